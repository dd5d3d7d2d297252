"""A cause must be true, so each is compared with a trial of every shift that could cover the slot."""

from itertools import product
from random import Random

import pytest

import shiftloom
from shiftloom.solver.explain.room import ON_BREAK, WORKING, Room
from shiftloom.solver.explain.trials import Trials, offered
from shiftloom.solver.rules.apply import index_problem
from shiftloom_schemas import Shift
from tests.support.random_sites import random_problem


def could_work(week, roster, person, slot, lengths):
    for day, held in ((day, week.by_day(roster[person.id]).get(day, [])) for day in week.days):
        trials = Trials(week, roster)
        ways = [[], *([one] for one in held if not week.is_fixed(one))]
        for length, stretched in product(lengths, ways):
            for first in range(slot - length + 1, slot + 1):
                start, end = week.start + first * week.step, week.start + (first + length) * week.step
                tried = Shift.model_construct(start=start, end=end)
                if week.day_of(tried) != day or any(one.start < start or one.end > end for one in stretched):
                    continue
                if not any(trials.bars(person, offered(person, tried), stretched)):
                    return True
    return False


@pytest.mark.parametrize("seed", [28, 29, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(28))])
def test_a_worker_is_said_to_be_barred_only_if_no_new_or_longer_shift_is_legal(seed):
    problem, chance = random_problem(seed, every_rule=seed % 2), Random(seed)
    problem = problem.model_copy(update={"site": problem.site.model_copy(update={"slot_minutes": 60}), "pinned": ()})
    problem = problem.model_copy(update={"design": None})
    week = index_problem(problem)
    roster = week.roster(shiftloom.solve(problem, iterations=10_000).shifts)
    for _ in range(15):
        person, slot = chance.choice(list(week.people.values())), chance.randrange(167)
        room = Room(Trials(week, roster), person)
        if (rule := room.obstacle(slot)) not in (WORKING, ON_BREAK):
            assert could_work(week, roster, person, slot, room.lengths) == (rule is None), (person.id, slot, rule)
