import pytest

import shiftloom
from benchmarks.learning_manager import shift_prices
from shiftloom.learning import learn
from shiftloom.solver.model import clock
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom_schemas import Leave, Limits
from tests.learning.cases import FRI, MON, SITE, THU, TUE, at, habit, need, problem, site, train, worker

WEEKS = range(-6, 0)
HISTORY = habit("ann", WEEKS, [MON, TUE]) + habit("bob", WEEKS, [THU, FRI])
DEMAND = need([MON, TUE, THU, FRI])


def solved(history=HISTORY, **fields):
    return shiftloom.solve(problem(history, demand=DEMAND, **fields), iterations=40_000, threads=1)


def days(result, name):
    return {shift.start.weekday() for shift in result.shifts if shift.worker_id == name}


@pytest.mark.parametrize("model", ["trees", "lightgbm"])
def test_the_roster_follows_the_history_and_names_its_models(model):
    pytest.importorskip({"trees": "sklearn"}.get(model, model))
    for first, second in (("ann", "bob"), ("bob", "ann")):
        history = habit(first, WEEKS, [MON, FRI]) + habit(second, WEEKS, [TUE, THU])
        result = solved(history, site=site(model=model))
        assert (days(result, first), days(result, second)) == ({MON, FRI}, {TUE, THU})
        stored = train(history, site(model=model), through=at(-1, FRI, 0).date()).models
        assert result.models == {name: own.version for name, own in stored.items()}


def test_a_habit_never_overrides_a_rule():
    leave = [Leave(worker_id="ann", start=at(0, MON, 0), end=at(0, TUE, 0))]
    result = solved(leave=leave, workers=["ann", worker("bob", limits=Limits(max_days=2))])
    assert MON not in days(result, "ann")
    assert len(days(result, "bob")) == 2
    assert (result.violations, result.open_shifts) == ((), ())


def test_habit_spends_no_more_than_the_wage_allowance():
    staff = [worker("ann", hourly_rate=24), worker("bob", hourly_rate=12)]
    history = habit("ann", WEEKS, [MON, TUE, THU, FRI]) + habit("bob", WEEKS, [5])
    plain = float(solved((), workers=staff).cost.wages)
    wages = [
        float(solved(history, workers=staff, site=site(max_extra_wages_percent=p)).cost.wages) for p in (0, 30, 100)
    ]
    assert wages[0] <= plain < wages[1] <= 1.3 * plain < wages[2]


def test_no_history_or_only_later_or_strangers_history_is_not_an_error():
    for history in ([], habit("ann", [0, 1], [MON]), habit("gone", WEEKS, [MON])):
        assert learn(build_grid(problem(history)), Run(Budget(10))) is None
    assert learn(build_grid(problem(HISTORY)), Run(Budget(10)), "ma") is None


def test_short_of_time_no_tree_is_fitted_and_the_other_sources_still_tell_the_habit():
    habits = learn(build_grid(problem(HISTORY)), Run(Budget(10, started=clock.now() - 5)))
    assert habits.versions == {}
    ann, bob = shift_prices(habits.costs, 9, 17)
    assert ann < bob / 2


def test_a_habit_adds_no_shift_that_demand_does_not_need():
    history = habit("ann", WEEKS, range(5)) + habit("bob", WEEKS, range(5))
    result = solved(history, site=site(max_extra_wages_percent=100))
    assert sum(shift.duration.seconds for shift in result.shifts) == 4 * 8 * 3600


@pytest.mark.parametrize(("percent", "late"), [(100, 4), (0, 2)])
def test_the_manager_says_how_far_habit_may_keep_the_late_shifts_with_one_person(percent, late):
    history = habit("ann", WEEKS, range(4), 16, 24) + habit("bob", WEEKS, range(4), 9, 17)
    rules = SITE.rules.model_copy(update={"min_shift_hours": 8})
    own = site(max_extra_unfairness_percent=percent).model_copy(update={"rules": rules})
    week = problem(history, demand=need(range(4), 16, 24) + need(range(4), 9, 17), site=own)
    result = shiftloom.solve(week, iterations=60_000, threads=1)
    assert sum(shift.worker_id == "ann" and shift.start.hour == 16 for shift in result.shifts) == late
    assert not result.open_shifts
