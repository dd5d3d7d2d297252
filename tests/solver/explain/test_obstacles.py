"""A cause must be true, so each is compared with a trial of every shift that could cover the slot."""

from itertools import product
from random import Random

import pytest

import shiftloom
from shiftloom.solver.explain.obstacles import ON_BREAK, WORKING, ObstacleFinder
from shiftloom.solver.explain.what_if import assigned_to, newly_broken
from shiftloom.solver.model.index import IndexedRoster
from shiftloom.solver.rules.apply import index_problem
from shiftloom_schemas import Shift
from tests.support.random_sites import random_problem


def could_work(index, shifts, person, slot):
    """Try every new shift, and every extension of one of theirs, that covers the slot."""
    roster = IndexedRoster(index, shifts)
    by_day = index.by_day(shifts[person.id])
    for day in index.days:
        movable = [shift for shift in by_day.get(day, []) if not index.is_fixed(shift)]
        for length, extended in product(person.lengths, [None, *movable]):
            for first in range(slot - length + 1, slot + 1):
                tried = Shift.model_construct(start=index.slot_start(first), end=index.slot_start(first + length))
                if index.day_of(tried) != day:
                    continue
                if extended and (extended.start < tried.start or extended.end > tried.end):
                    continue
                if not any(newly_broken(roster, person, assigned_to(person, tried), instead_of=extended)):
                    return True
    return False


@pytest.mark.parametrize("seed", [28, 29, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(28))])
def test_a_worker_is_said_to_be_barred_only_if_no_new_or_longer_shift_is_legal(seed):
    random = Random(seed)
    problem = random_problem(seed, every_rule=seed % 2)
    site = problem.site.model_copy(update={"slot_minutes": 60})
    problem = problem.model_copy(update={"site": site, "pinned": (), "design": None})
    index = index_problem(problem)
    shifts = index.roster(shiftloom.solve(problem, iterations=10_000).shifts)
    for _ in range(15):
        person = random.choice(list(index.people.values()))
        slot = random.randrange(167)
        obstacle = ObstacleFinder(IndexedRoster(index, shifts), person).obstacle(slot)
        if obstacle not in (WORKING, ON_BREAK):
            assert could_work(index, shifts, person, slot) == (obstacle is None), (person.id, slot, obstacle)
