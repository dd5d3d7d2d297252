from datetime import date, timedelta

import pytest
from pydantic import ValidationError

from shiftloom.solver.model.spans import paid_time
from tests.solver.rules.cases import broken, checked, daily, of, open_hours, solved
from tests.support.weeks import away, need, person, shift, week

DAYS = ("mon", "tue", "wed", "thu", "fri")


def test_weekly_limits_and_overtime_hold_in_each_week():
    rules = {"max_weekly_hours": 48, "overtime": {"weekly_after_hours": 40}}
    result = solved(week(["ana"], daily("9-17", weeks=3), weeks=3, rules=rules))
    assert (result.weeks, open_hours(result), result.cost.overtime_pay) == (3, 3 * 8, 3 * 8 * 5)


def test_a_broken_weekly_limit_names_its_week():
    result = checked(week(["ana"], weeks=2, rules={"max_days": 1}), "mon 9-13", "+mon 9-13", "+tue 9-13")
    assert [v.message for v in result.violations] == ["ana works 2 days in the week of Mon 12 Apr; the limit is 1."]


def test_each_weeks_contract_is_owed_less_that_weeks_leave():
    problem = week([person("ana", contract_hours=20)], weeks=2, leave=[away("ana", "mon 0-168")])
    assert [(m.week_start, m.missing) for m in checked(problem).shortfalls] == [(date(2027, 4, 12), 20)]
    assert paid_time(solved(problem).shifts) == timedelta(hours=20)


def test_the_periods_hours_may_fall_in_any_week():
    team = [person("ana", limits={"min_period_hours": 30, "max_period_hours": 32})]
    problem = week(team, [need(f"+{day} 9-17") for day in DAYS], weeks=2)
    result = solved(problem)
    assert (open_hours(result), result.shortfalls) == (8, ())
    assert broken(problem, "mon 9-21", "tue 9-21", "+mon 9-21") == [("max_period_hours", 4)]
    assert [(m.week_start, m.missing) for m in checked(problem, "mon 9-21").shortfalls] == [(None, 18)]


def test_an_average_runs_across_the_rosters_weeks():
    problem = week(["ana"], weeks=2, rules={"max_average_weekly_hours": 12})
    assert broken(problem, "mon 9-13", "+mon 9-21", "+tue 9-17") == []
    assert broken(problem, "mon 9-14", "+mon 9-21", "+tue 9-17") == [("max_average_weekly_hours", 1)]


def test_fairness_runs_over_all_the_weeks():
    result = solved(week(["ana", "ben"], [need("sat 9-12"), need("+sat 9-12")], weeks=2))
    assert (len(of(result, "ana")), len(of(result, "ben")), result.objective) == (1, 1, 60)


def test_rest_holds_from_one_week_into_the_next():
    assert broken(week(["ana"], weeks=2), "sun 15-23", "+mon 6-12") == [("min_rest_hours", 1)]


def test_there_are_one_to_five_weeks_and_other_weeks_lie_outside_them():
    with pytest.raises(ValidationError, match="less than or equal to 5"):
        week(["ana"], weeks=6)
    with pytest.raises(ValidationError, match="is inside the 2 weeks from 2027-04-05"):
        week(["ana"], weeks=2, other_weeks=[shift("ana", "+mon 9-13")])
