import random
from datetime import time, timedelta
from decimal import Decimal

import numpy as np
import pytest

from shiftloom.learning.backtest import WeeklyHistory, available_variants, replay_week, summarise
from shiftloom.learning.backtest.replay import preferences_for
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from tests.learning.cases import FRI, MON, MONDAY, SUN, THU, TUE, WED, at, habit, record

NAMES = [f"w{number}" for number in range(8)]


def history(weeks, names=lambda week: NAMES):
    """Each of eight workers has their own three days, early or late."""
    return [
        record(name, week, (number + 2 * day) % 7, *((7, 15), (14, 22))[number % 2])
        for week in weeks
        for number, name in enumerate(names(week))
        for day in range(3)
    ]


def past(records, **options):
    return WeeklyHistory(records, "Europe/London", **options)


def backtest(records, ways):
    cut = past(records)
    run = Run(Budget(iterations=60000), threads=1)
    return summarise(cut, [trial for week in cut.testable_weeks() for trial in replay_week(cut, week, ways, run)])


def test_nothing_of_the_tested_week_is_used_but_its_demand_and_who_was_employed():
    before = history(range(-3, 0)) + habit("w0", [-1], [SUN], role="bar")
    real = [*history([0]), record("new", 0, SUN, 8, 20, role="bar"), record("w1", 0, SUN, 8, 12, role="bar")]
    # The same cover by the same people, with other names on other shifts: shorter, and off the hour.
    other = [
        *history([0], lambda week: [*NAMES[:1:-1], "new", "w1"]),
        *(record("w0", 0, SUN, *hours, role="bar") for hours in ((8, 9.25), (11, 20))),
        record("w2", 0, SUN, 9.25, 12, role="bar"),
        record("w3", 0, SUN, 8, 11, role="bar"),
    ]
    other = [r for r in other if r.id != "w3/0/6/8"] + [record("w7", 0, SUN, 8, 11, role="bar")]
    one, two = past(before + real), past(before + other + history([1, 2], lambda week: NAMES[::-1]))
    assert one.rosters[MONDAY] != two.rosters[MONDAY]
    assert one.problem(MONDAY) == two.problem(MONDAY)
    for way in available_variants()[1:]:
        first, second = (preferences_for(build_grid(cut.problem(MONDAY)), way) for cut in (one, two))
        assert all(map(np.array_equal, first.costs, second.costs))


def test_slots_days_and_limits_are_inferred_from_earlier_weeks():
    weeks = range(-2, 1)
    records = habit("ann", weeks, [WED, THU], 9.5, 14) + habit("bob", weeks, [THU, FRI], 18, 26.5)
    site = past(records).problem(MONDAY + timedelta(2)).site
    assert (site.slot_minutes, site.day_starts_at, site.week_starts_on) == (30, time(3), "wed")
    assert (site.rules.min_shift_hours, site.rules.max_shift_hours, site.rules.min_rest_hours) == (4.5, 8.5, 11)


def test_demand_is_the_number_at_work_with_repeats_and_swapped_shifts_left_out():
    week = [record("ann", 0, MON), record("ann", 0, MON, id="again"), record("bob", 0, MON, 13, 21)]
    problem = past([*habit("ann", [-1], [MON]), *week, record("cat", 0, MON, missed="swapped")]).problem(MONDAY)
    assert [(row.start.hour, row.end.hour, row.people) for row in problem.demand] == [
        (9, 13, 1),
        (13, 17, 2),
        (17, 21, 1),
    ]


def test_staff_are_those_seen_in_the_week_or_on_both_sides_of_it():
    records = habit("away", [-1, 1], [MON]) + habit("left", [-1], [MON]) + habit("later", [1], [MON])
    records += habit("ann", [-1], [TUE]) + habit("ann", [0], [TUE], role="bar") + habit("new", [0], [MON])
    problem = past(records, rates={"ann": Decimal(15), "new": Decimal(11)}).problem(MONDAY)
    assert {worker.id: (set(worker.roles), worker.hourly_rate) for worker in problem.workers} == {
        "ann": ({"till", "bar"}, 15),
        "away": ({"till", "bar"}, 13),
        "new": ({"till", "bar"}, 11),
    }


def test_stray_records_and_a_week_cut_short_are_not_tested():
    records = [record("w0", -300, MON), *history(range(-2, 1)), record("w0", 1, MON), record("w0", 500, MON)]
    assert past(records, week_starts_on="mon").testable_weeks() == [MONDAY - timedelta(7), MONDAY]
    assert at(0, MON, 0).date() in past(records[1:]).testable_weeks()


def test_every_way_of_learning_reproduces_a_fixed_rota():
    report = backtest(history(range(-2, 1)), available_variants())
    assert report.skill
    assert report.overlap["none"] < 0.6
    assert report.match["none"] <= report.overlap["none"]
    for way in available_variants()[1:]:
        assert min(report.match[way], report.overlap[way]) > 0.95
        assert (report.known_times[way], report.hours_error[way]) == (1, 0)
    assert set(report.hours.values()) == {192}
    assert set(report.head_count.values()) == {8}
    assert set(report.open_hours.values()) == {0}


@pytest.mark.parametrize("seed", range(2))
def test_no_skill_is_claimed_on_shuffled_history(seed):
    records = history(range(-4, 1), lambda week: random.Random(100 * seed + week + 9).sample(NAMES, len(NAMES)))
    assert not backtest(records, ("none", "trees")).skill
