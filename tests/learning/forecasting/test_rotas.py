from datetime import UTC, timedelta

import pytest

import shiftloom
from benchmarks.learning_rotas import KINDS, rota
from shiftloom.learning import WorkerModel, compile_preferences, describe
from shiftloom.learning.backtest import WeeklyHistory
from shiftloom.learning.similarity import match
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.solve import solve
from shiftloom_schemas import Attendance, Period
from tests.learning.cases import MON, MONDAY, SITE, TUE, habit, need, problem, record, train

EARLY, MIDDLE, LATE = (6, 14), (10, 18), (14, 22)


@pytest.mark.parametrize("kind", KINDS)
def test_a_rota_is_carried_on_through_swaps_leave_and_newcomers(kind):
    rows = rota(kind, 8, 11, seed=3, unsettled=True)
    opens = min(row[2] for row in rows).replace(hour=0) + timedelta(weeks=10)
    planned = rota(kind, 8, 11, seed=3, swapped=0)
    names = {name.rstrip("+"): name for name, *_ in rows}
    rows = [row for row in rows if row[2] < opens] + [(names[w], *rest) for w, *rest in planned if rest[1] >= opens]
    periods = [Period(start=start.replace(tzinfo=UTC), end=end.replace(tzinfo=UTC)) for *_, start, end in rows]
    history = [
        Attendance(id=str(n), worker_id=row[0], role=row[1], rostered=period)
        for n, (row, period) in enumerate(zip(rows, periods, strict=True))
    ]
    past = WeeklyHistory(history, "UTC", week_starts_on="mon")
    result = shiftloom.solve(past.problem(opens.date()), iterations=200_000, threads=1)
    assert match(result.shifts, past.rosters[opens.date()]) > 0.9
    assert not result.open_shifts


def moving_down(lines, weeks):
    return [
        record(f"w{one}", week, day, *lines[(one + week) % len(lines)])
        for one in range(len(lines))
        for week in range(-weeks, 0)
        for day in range(5)
    ]


def test_a_rota_is_told_in_words_with_the_week_that_comes_next():
    models = train(moving_down([EARLY, MIDDLE, LATE], 9)).models
    assert describe(models["w0"], SITE).rules[0] == (
        "Follows a rota of 3 weeks; next is the early week from 2027-02-01: "
        "06:00 to 14:00 on Mon, Tue, Wed, Thu and Fri."
    )


def test_colleagues_show_a_rota_before_anyone_has_been_round_it():
    models = train(moving_down([EARLY, (12, 20), (7, 15), MIDDLE, (8, 16), LATE], 4)).models
    assert not describe(models["w0"], SITE).rules[0].startswith("Follows")
    assert (
        describe(models["w0"], SITE, models.values())
        .rules[0]
        .startswith("Follows a rota of 6 weeks; next is the early")
    )


def test_a_cycle_that_ignores_the_week_is_told_by_its_days():
    history = [record("ann", 0, day) for day in range(-56, 0) if day % 8 < 4]
    assert describe(train(history).models["ann"], SITE).rules[0] == (
        "Follows a cycle of 8 days, 4 on and 4 off; next is the week from 2027-02-01: "
        "09:00 to 17:00 on Mon, Tue, Wed and Thu."
    )


def test_the_sites_own_times_are_used_where_others_cost_the_same():
    history = habit("gone", range(-4, 0), range(7), 8, 13) + habit("ann", range(-4, 0), [MON], 8, 13)
    history += habit("bob", range(-4, 0), [TUE], 13, 22)
    week = problem(history, ["ann", "bob", "cat", "dan"], demand=need(range(2, 6), 8, 22))
    result = shiftloom.solve(week, iterations=60_000, threads=1)
    assert {(shift.start.hour, shift.end.hour) for shift in result.shifts} == {(8, 13), (13, 22)}


def test_a_model_of_the_first_format_still_steers_the_roster():
    def first_format(model):
        body = model.model_dump(exclude={"log", "validation_model", "cycle_days"}) | {"format": 1}
        body["shift_forest"]["importances"] = body["shift_forest"]["importances"][:4]
        return WorkerModel.model_validate(body)

    models = train(habit("ann", range(-6, 0), [TUE]) + habit("bob", range(-6, 0), [MON])).models
    old, grid = (
        {name: first_format(model) for name, model in models.items()},
        build_grid(problem(demand=need([MON, TUE]))),
    )
    result = solve(grid, Run(Budget(iterations=20000), threads=1, preferences=compile_preferences(grid, old)))
    assert {shift.worker_id: (shift.start.date() - MONDAY).days for shift in result.shifts} == {"ann": TUE, "bob": MON}
    assert describe(old["ann"], SITE).rules[0].startswith("Usually works 09:00 to 17:00 as till on Tue")
