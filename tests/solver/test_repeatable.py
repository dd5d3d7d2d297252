"""One problem, seed and iteration budget give one roster, whatever the process has done before."""

import numpy as np
import pytest

import shiftloom
from shiftloom.solver.model.run import Placement
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.state import SearchState
from tests.support.random_sites import random_problem
from tests.support.weeks import need, week


def litter_the_heap(random):
    """Free blocks of random bytes in many sizes, so that memory which is allocated but not set holds rubbish."""
    sizes = np.unique(np.geomspace(8, 120_000, 150).astype(int))
    blocks = [random.integers(256, size=size, dtype=np.uint8) for size in sizes.repeat(3)]
    blocks.clear()


def rosters_on_a_littered_heap(problem, runs):
    random = np.random.default_rng(0)
    rosters = set()
    for _ in range(runs):
        litter_the_heap(random)
        result = shiftloom.solve(
            problem, iterations=30_000, seed=1, threads=1, progress=lambda _: litter_the_heap(random)
        )
        rosters.add(result.shifts)
    return rosters


@pytest.mark.parametrize("seed", range(4))
def test_a_random_site_has_one_roster_on_a_littered_heap(seed):
    assert len(rosters_on_a_littered_heap(random_problem(seed, every_rule=True), runs=4)) == 1


def test_the_site_that_is_known_to_be_sensitive_has_one_roster_on_a_littered_heap(shared):
    problem = shiftloom.read_problem(shared / "faults" / "same-seed.json")
    assert len(rosters_on_a_littered_heap(problem, runs=12)) == 1


def test_the_padding_between_a_records_fields_does_not_make_a_shift_look_changed():
    packed = PackedProblem(build_grid(week(["ana"], [need("mon 9-17")])))
    state = SearchState.empty(packed)
    state.place(packed.to_records([Placement(0, packed.grid.day_first[0] + 20, packed.grid.day_first[0] + 36)]))
    held = state.arrays.shifts
    assert held["worked"].sum() == 1
    littered = np.full(held.nbytes, 0xAB, np.uint8).view(held.dtype).reshape(held.shape)
    for name in held.dtype.names:
        littered[name] = held[name]
    assert littered.tobytes() != held.tobytes()
    accepted = state.search["accepted"]
    state.load(littered)
    assert state.search["accepted"] == accepted
