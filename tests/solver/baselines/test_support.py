import pytest

import shiftloom
from shiftloom.solver.baselines.support import LINEAR, PLAIN, beyond, refuse
from shiftloom.solver.model.run import UnsupportedProblem
from tests.solver.baselines.paper.weeks import week

LUNCH = [{"after_hours": 6, "minutes": 30}]
HOLIDAY_PAY = [{"name": "holiday", "multiplier": 2, "holidays": True}]
OVERTIME = {"weekly_after_hours": 40}


def ruled(**rules):
    return week(2, {"rules": rules})


@pytest.mark.parametrize(
    ("title", "grid"),
    [
        ("breaks", ruled(breaks=LUNCH)),
        ("overtime", ruled(overtime=OVERTIME)),
        ("premium pay", week(2, {"rules": {"premiums": HOLIDAY_PAY}, "holidays": ["2030-01-14"]})),
        ("pay rates by role", week([{"roles": ["till", "oven"], "role_rates": {"oven": 12}}])),
        ("weekly rest", ruled(min_weekly_rest_hours=24)),
        ("replanning a published roster", week(2, published=[])),
        ("several weeks", week(2, weeks=2)),
        ("split shifts", ruled(max_shifts_per_day=2)),
        ("wishes", ruled(wishes=[{"max_days": 3, "price": 1}])),
        ("a wage budget", ruled(wage_budget=100)),
        ("whole weekends", ruled(whole_weekends=True)),
    ],
)
def test_each_thing_beyond_the_plain_rules_is_found_alone(title, grid):
    assert beyond(grid, PLAIN) == [title]


def test_a_seventh_day_is_beyond_the_integer_programs():
    assert beyond(ruled(overtime={"seventh_day": True}), LINEAR) == ["seventh-day overtime"]


@pytest.mark.parametrize("method", ["ga", "ma", "mlma", "mip-one-stage", "mip-two-stage"])
def test_a_method_refuses_a_rule_that_it_was_never_told_of(method):
    with pytest.raises(UnsupportedProblem, match=f"{method} cannot honour rest after nights; use the method joint"):
        shiftloom.solve(ruled(rest_after_nights_hours=24).problem, method=method, iterations=100)


@pytest.mark.parametrize(
    "grid",
    [
        week(0),
        ruled(breaks=LUNCH, max_shift_hours=6),
        ruled(overtime=OVERTIME, max_weekly_hours=40),
        ruled(premiums=HOLIDAY_PAY),
    ],
)
def test_a_rule_that_cannot_apply_this_week_is_no_feature(grid):
    assert beyond(grid, PLAIN) == []


def test_a_refusal_names_only_what_the_method_lacks_and_suggests_joint():
    grid = ruled(breaks=LUNCH, overtime=OVERTIME, min_weekly_rest_hours=24)
    with pytest.raises(UnsupportedProblem) as refusal:
        refuse(grid, "ga", PLAIN | {"min_weekly_rest_hours"})
    assert str(refusal.value) == "the method ga cannot honour breaks or overtime; use the method joint"
