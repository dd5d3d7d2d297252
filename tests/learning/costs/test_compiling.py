from datetime import time, timedelta

import numpy as np
import pytest

from benchmarks.learning_manager import shift_prices
from shiftloom.learning import compile_preferences
from shiftloom.solver.rules.apply import build_grid
from shiftloom_schemas import Leave, Preference
from tests.learning.cases import FRI, MON, MONDAY, SUN, TUE, WED, at, habit, prices, problem, site, train, worker

WEEKS = range(-8, 0)
HISTORY = habit("ann", WEEKS, [MON, TUE]) + habit("bob", WEEKS, [FRI], 14, 22, role="bar")


def test_a_shift_costs_more_the_further_it_is_from_a_habit():
    price = prices(HISTORY)
    usual, near, far = (price("ann", MON, start, start + 8) for start in (9, 10, 15))
    assert usual < near < far
    assert near - usual < (price("ann", WED) - usual) / 3


def test_splitting_a_habitual_shift_costs_more_than_keeping_it_whole():
    price = prices(HISTORY + habit("cat", WEEKS, [MON, TUE]), ("ann", "cat"))
    assert price("ann", MON, 9, 13) + price("cat", MON, 13, 17) > price("ann", MON) + 1


def test_even_the_most_habitual_shift_has_a_price():
    price = prices(habit("ann", range(-26, 0), range(7)))
    assert (
        min(price("ann", day, start, start + hours) for day in range(7) for start in range(24) for hours in (4, 8)) > 0
    )


def test_a_newcomer_leans_on_their_role_and_a_new_role_on_the_site():
    staff = ["ann", worker("bob", roles=["bar"]), worker("new", roles=["bar"]), worker("cook", roles=["stove"])]
    price = prices(HISTORY, staff)
    assert price("new", FRI, 14, 22) < price("new", MON)
    assert price("cook", MON) < price("cook", WED)
    assert price("cook", FRI, 14, 22) < price("cook", WED, 14, 22)


def test_a_workers_own_habit_takes_over_from_the_roles_week_by_week():
    costs = [prices(HISTORY[:16] + habit("bob", range(-n, 0), [FRI]))("bob", FRI) for n in (0, 1, 2, 4, 8)]
    assert costs == sorted(set(costs), reverse=True)


def test_a_stated_preference_outranks_a_habit():
    ann = worker("ann", preferences=[Preference(kind="avoid", days=["mon"], start=time(0), end=time(0))])
    price = prices(HISTORY, [ann])
    assert price("ann", MON) > price("ann", WED) > price("ann", TUE)


def test_a_sunday_night_habit_runs_past_the_weeks_end():
    price = prices(habit("ann", WEEKS, [SUN], 22, 30))
    assert price("ann", SUN, 22, 30) == pytest.approx(
        prices(habit("ann", WEEKS, [WED], 22, 30))("ann", WED, 22, 30), rel=1e-3
    )
    assert price("ann", SUN, 22, 30) < price("ann", SUN, 16, 24) / 2


def test_habits_follow_the_weekday_when_the_week_starts_on_another_day():
    grid = build_grid(problem(workers=["ann", worker("bob", roles=["till", "bar"])], week_start=MONDAY + timedelta(2)))
    habits = compile_preferences(grid, train(HISTORY + habit("bob", WEEKS, [WED])).models)
    assert set(np.argsort([shift_prices(habits.costs, at, at + 8)[0] for at in range(9, 168, 24)])[:2]) == {5, 6}
    assert [grid.roles[habits.role_appeal[1, day].argmax()] for day in (0, 2)] == ["till", "bar"]


def test_a_week_cut_short_by_leave_is_not_judged_as_a_whole():
    grid = build_grid(problem(leave=[Leave(worker_id="ann", start=at(0, MON, 0), end=at(0, TUE, 0))]))
    assert compile_preferences(grid, train(HISTORY).models).forests["count"].tolist() == [0, 1]


def test_habits_name_the_versions_of_the_grids_own_workers():
    models = train(HISTORY).models
    assert compile_preferences(build_grid(problem(workers=["ann", "new"])), models).versions == {
        "ann": models["ann"].version
    }


@pytest.mark.parametrize("fields", [{"workers": ["new"]}, {"workers": []}, {"site": site(model="none")}])
def test_there_are_no_habits_without_a_model_or_with_learning_off(fields):
    assert compile_preferences(build_grid(problem(**fields)), train(HISTORY).models) is None


@pytest.mark.parametrize("library", ["trees", "lightgbm"])
def test_early_on_one_day_and_late_on_another_is_learned(library):
    pytest.importorskip({"trees": "sklearn"}.get(library, library))
    price = prices(habit("ann", WEEKS, [MON], 6, 14) + habit("ann", WEEKS, [TUE], 14, 22), site=site(model=library))
    assert price("ann", MON, 6, 14) < price("ann", MON, 14, 22) / 2
    assert price("ann", TUE, 14, 22) < price("ann", TUE, 6, 14) / 2
