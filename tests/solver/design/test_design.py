from random import Random

import numpy as np
import pytest

from shiftloom.solver.audit.cover import unfilled
from shiftloom.solver.design.flow.design import design_shifts, staffed_design
from shiftloom.solver.design.matching import Matching, roles_in
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom_adapters.problems import read_problem
from tests.solver.baselines.mip.test_methods import FOUR_HOURS, seeds
from tests.solver.baselines.paper.weeks import period, week
from tests.solver.linear.tiny import assessed, falls_short, need, repeatable, tiny_week
from tests.support.random_sites import random_problem

ANY_EFFORT = pytest.mark.parametrize("quick", [True, False])
FOUR_TO_EIGHT = {"rules": {"min_shift_hours": 4, "max_shift_hours": 8}}


def times(grid, quick):
    return [shift[:2] for shift in design_shifts(grid, repeatable(), 1, quick=quick)]


@ANY_EFFORT
def test_a_short_need_at_opening_time_gets_a_shift_inside_the_hours(quick):
    site = FOUR_TO_EIGHT | {"opening_hours": [{"start": "06:00", "end": "22:00"}]}
    [shift] = design_shifts(week(2, site, demand=[need(0, 6, 8)]), repeatable(), quick=quick)
    assert shift == (6, 10, (0, 0, -1, -1), 1, 0)


@ANY_EFFORT
def test_two_shifts_overlap_on_a_peak_with_no_surplus(quick):
    assert times(week(3, FOUR_HOURS, demand=[need(0, 9, 15), need(0, 11, 13)]), quick) == [(9, 13), (11, 15)]


@ANY_EFFORT
def test_demand_that_nobody_can_work_gives_way(quick):
    by_day = {"availability": [{"start": "08:00", "end": "20:00"}]}
    demand = [need(0, 3, 4), need(0, 9, 17), need(0, 9, 17, role="bar")]
    assert times(week([by_day] * 3, FOUR_TO_EIGHT, demand=demand), quick) == [(9, 17)]


@ANY_EFFORT
def test_a_shift_changes_role_only_where_someone_holds_both(quick):
    demand = [need(0, 9, 11), need(0, 11, 13, role="bar")]
    both = week([{"roles": ["till", "bar"]}, {}, {"roles": ["bar"]}], FOUR_HOURS, demand=demand)
    assert design_shifts(both, repeatable(), quick=quick) == [(9, 13, (1, 1, 0, 0), 0b11, 0)]
    apart = week([{}, {"roles": ["bar"]}], FOUR_HOURS, demand=demand)
    assert sorted(shift.roles for shift in design_shifts(apart, repeatable(), quick=quick)) == [0b01, 0b10]


@ANY_EFFORT
def test_the_daily_cap_counts_pins_and_their_cover_is_not_designed_again(quick):
    site = FOUR_HOURS | {"max_workers_per_day": {"mon": 2}}
    demand, pin = [need(0, 8, 16), need(0, 20, 21)], period(0, 8, 12, worker_id="0")
    assert times(week(4, site, demand=demand, pinned=[pin]), quick) == [(12, 16)]


@ANY_EFFORT
def test_a_site_that_never_closes_is_covered_across_midnight(quick):
    site = {"rules": {"min_shift_hours": 8, "max_shift_hours": 8, "min_rest_hours": 11}}
    grid = week(5, site, demand=[need(0, 6, 6 + 7 * 24)])
    assert times(grid, quick) == [(start, start + 8) for start in range(6, 6 + 7 * 24, 8)]


@ANY_EFFORT
def test_someone_covers_the_break(quick):
    rules = {"min_shift_hours": 2, "max_shift_hours": 8, "breaks": [{"after_hours": 4, "minutes": 60}]}
    grid = week(2, {"rules": rules}, demand=[need(0, 8, 18)])
    roster = staffed_design(grid, repeatable(), 1, quick=quick)
    assert assessed(grid, list(roster.shifts.values())).open_shifts == ()


@ANY_EFFORT
def test_the_design_holds_enough_hours_for_the_contracts(quick):
    grid = week([{"contract_hours": 12}] * 2, FOUR_TO_EIGHT, demand=[need(0, 9, 13)])
    assert sum(end - start for start, end in times(grid, quick)) == 24


@pytest.mark.parametrize("seed", seeds(2, 16))
def test_a_design_comes_from_a_legal_roster_under_any_rules(seed):
    grid = build_grid(random_problem(seed).model_copy(update={"design": None}))
    assessed(grid, list(staffed_design(grid, repeatable(), 0.3).shifts.values()))


@pytest.mark.parametrize("seed", range(8))
def test_the_designs_roster_counts_open_positions_as_the_audit_does(seed):
    grid = tiny_week(seed, workers=4)
    roster = staffed_design(grid, repeatable())
    assert falls_short(assessed(grid, list(roster.shifts.values())))[0] == roster.matching.open_total


def test_the_matching_stays_a_maximum_as_people_come_and_go():
    chance, roles = Random(0), {f"r{n}": 1 + n % 2 for n in range(5)}
    grid = week(1, demand=[need(0, 0, 1, people, role) for role, people in roles.items()])
    matching, present = Matching(grid), {}
    for step in range(400):
        if (person := chance.randrange(14)) in present:
            del present[person]
            matching.remove(0, person)
        else:
            present[person] = chance.randrange(1, 32) & chance.randrange(1, 32)
            matching.add(0, person, present[person])
        if step % 50 == 0:
            matching.reduce_role_changes()
        held = [frozenset(grid.roles[role] for role in roles_in(mask)) for mask in present.values()]
        assert matching.open_total == sum(unfilled(roles, held).values())


def test_a_work_budget_gives_the_same_design_each_time():
    grid = build_grid(random_problem(3))
    assert design_shifts(grid, repeatable(), 0.3) == design_shifts(grid, repeatable(), 0.3)


def test_a_cancelled_run_designs_nothing_more():
    run = Run(Budget(10))
    run.budget.cancel.set()
    assert design_shifts(week(1, FOUR_HOURS, demand=[need(0, 9, 13)]), run) == []


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_every_benchmark_design_can_be_staffed_in_full(shared):
    paths = sorted((shared / "benchmark" / "instances").glob("*.txt"))
    assert len(paths) == 30
    for path in paths:
        grid = build_grid(read_problem(path, minimums=int(path.stem.rpartition("_")[2]) > 5))
        roster = staffed_design(grid, repeatable(), quick=True)
        if roster.matching.open_total or np.any(roster.shortfalls()):
            roster = staffed_design(grid, repeatable(), 2)
        assert assessed(grid, list(roster.shifts.values())).status == "feasible", path.name
