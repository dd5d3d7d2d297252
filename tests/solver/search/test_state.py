"""What the kernel keeps up move by move must equal what is worked out afresh."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search.kernel.anneal import run_kernel
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.parameters import ScheduleParameters
from shiftloom.solver.search.schedule import make_schedule
from shiftloom.solver.search.state import SearchState
from tests.support.random_sites import random_problem
from tests.support.weeks import need, person, week


def wandered(problem, seed):
    packed = PackedProblem(build_grid(problem))
    schedule = make_schedule(packed.model, ScheduleParameters())
    state = SearchState.empty(packed).copy(seed)
    schedule.begin(state)
    state.anneal(20_000, 5 * schedule.levels.hot, 5 * schedule.levels.hot)
    return packed, state


def matched(need, masks):
    positions = np.repeat(np.arange(len(need)), need)
    able = np.array(masks, np.int64)[:, None] >> positions & 1
    return able[linear_sum_assignment(able, maximize=True)].sum()


@pytest.mark.parametrize("seed", range(40))
def test_running_totals_equal_those_of_the_same_roster_built_afresh(seed):
    problem = random_problem(seed, every_rule=seed > 11)
    packed, state = wandered(problem, seed)
    if problem.design and not state.search["accepted"]:  # A random design may suit nobody.
        packed, state = wandered(problem.model_copy(update={"design": None}), seed)
    fresh = SearchState.empty(packed)
    fresh.load(state.arrays.shifts)
    assert state.search["accepted"] > 0
    for total in ("missing", "shortfall", "violation", "over_cover", "wages", "pay", "preference_cost", "guidance"):
        assert state.search[total] == pytest.approx(fresh.search[total], abs=1e-6), total
    assert (state.arrays.loads == fresh.arrays.loads).all()
    assert (state.arrays.presence["skills"] == fresh.arrays.presence["skills"]).all()
    assert (state.arrays.role_counts["count"] == fresh.arrays.role_counts["count"]).all()
    assert (state.arrays.head_counts == fresh.arrays.head_counts).all()


@pytest.mark.parametrize("seed", range(3))
def test_each_slot_knows_its_gaps_who_can_be_spared_and_which_roles_would_help(seed):
    chance, roles = np.random.default_rng(seed), [f"role{index:02}" for index in range(6)]
    team = [person(f"w{index}", " ".join(chance.choice(roles, 2, replace=False))) for index in range(12)]
    demand = [need(f"mon {hour}-{hour + 1}", chance.integers(3), role) for hour in range(9, 15) for role in roles]
    packed, state = wandered(week(team, demand), seed)
    arrays = state.arrays
    for slot in range(18, 30):
        needed, present = packed.grid.need[slot], np.flatnonzero(arrays.presence["skills"][:, slot])
        masks = list(arrays.presence["skills"][present, slot])
        size = matched(needed, masks)
        assert arrays.slots[slot]["missing"] == needed.sum() - size
        for role in range(len(roles)):
            assert arrays.slots[slot]["wanted"] >> role & 1 == matched(needed, [*masks, 1 << role]) - size
        for place, worker in enumerate(present):
            others = masks[:place] + masks[place + 1 :]
            assert bool(arrays.presence["wanted_without"][worker, slot]) == (matched(needed, others) < size)


def test_every_problem_runs_on_the_same_compiled_code():
    for problem in (week(["ana"]), week([person("ana", "")]), *(random_problem(n, every_rule=True) for n in range(8))):
        wandered(problem, 0)
    assert len(run_kernel.signatures) == 1
