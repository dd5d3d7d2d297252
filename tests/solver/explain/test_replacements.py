from datetime import date, timedelta

import pytest

from shiftloom.solver.audit import audit
from shiftloom.solver.explain import replacements
from tests.support.weeks import away, need, person, shift, week

HERS = shift("ana", "tue 8-14", "floor")
ROSTER = [HERS, shift("late", "mon 17-23"), shift("cook", "tue 9-13")]
PROBLEM = week(
    [
        "ana",
        person("dear", rate=14),
        person("young", rate=9, birth_date=date(2010, 1, 1)),
        person("cook", "kitchen"),
        person("rival", incompatible_with=["cook"]),
        person("friend", rate=11, incompatible_with=["ana"]),
        "late",
        "sick",
    ],
    [need("tue 8-14")],
    rules={"presets": ["uk"]},
    leave=[away("sick", "tue 0-24", "sick")],
)


def test_replacements_are_ranked_by_what_the_audit_would_add():
    ranked = replacements(PROBLEM, ROSTER, HERS).ranked
    assert [(one.worker_id, one.extra_wages) for one in ranked] == [("young", -10.5), ("friend", 6), ("dear", 24)]
    for one in ranked:
        after = audit(PROBLEM, [one.shift, *ROSTER[1:]])
        assert after.violations == ()
        assert float(one.extra_cost) == pytest.approx(after.objective - audit(PROBLEM, ROSTER).objective, abs=0.005)


def test_a_young_replacement_gets_the_break_that_they_are_due():
    [pause] = replacements(PROBLEM, ROSTER, HERS).ranked[0].shift.breaks
    assert pause.duration == timedelta(minutes=30)


def test_everyone_else_is_barred_by_a_named_rule():
    barred = {one.worker_id: one for one in replacements(PROBLEM, ROSTER, HERS).barred}
    rules = {"cook": "skills", "rival": "incompatible", "late": "min_rest_hours", "sick": "leave"}
    assert {worker_id: one.rule for worker_id, one in barred.items()} == rules
    assert barred["late"].message.startswith("late would have 9 h of rest before Tue 6 Apr 08:00, 2 h short")


def test_a_shift_that_names_no_role_needs_someone_who_covers_as_much():
    problem = week([person("ana", "floor bar"), "bo", person("cy", "bar")], [need("mon 9-13", role="bar")])
    found = replacements(problem, [shift("ana", "mon 9-13")], shift("ana", "mon 9-13"))
    assert ([one.worker_id for one in found.ranked], [one.rule for one in found.barred]) == (["cy"], ["skills"])


def test_an_open_shift_costs_its_whole_wage_and_counts_against_the_daily_cap():
    roster, offer = [shift("ana", "mon 9-13")], shift(None, "mon 13-17", "floor")
    assert [one.extra_wages for one in replacements(week(["ana", "bo"]), roster, offer).ranked] == [40]
    capped = week(["ana", "bo"], site={"max_workers_per_day": {"mon": 1}})
    assert [one.rule for one in replacements(capped, roster, offer).barred] == [
        "one_shift_a_day",
        "max_workers_per_day",
    ]
