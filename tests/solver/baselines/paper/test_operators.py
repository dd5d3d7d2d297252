from itertools import pairwise

import numpy as np
import pytest

from shiftloom.solver.baselines.paper.operators import ONE_POINT, TWO_POINT, UNIFORM, cross, mutate, randomise
from shiftloom.solver.baselines.paper.problem import NO_SHIFT, NOBODY, ShiftToAssign, build_problem, empty_individual
from tests.solver.baselines.paper.weeks import generator, hours, individual, week

KINDS = (ONE_POINT, TWO_POINT, UNIFORM)


def inheritance(kind):
    """For many children of parents with no worker in common: by day, whether each gene is the father's."""
    problem = build_problem(week(12), [ShiftToAssign(*hours(day, 9, 15)) for day in range(2) for _ in range(6)])
    mother = np.tile(np.arange(6, dtype=np.int32), 2)
    roster, random, children = empty_individual(problem), generator(), []
    for _ in range(300):
        cross(problem, roster, mother, mother + 6, kind, random)
        assert (roster.genes % 6 == mother).all()
        children.append([tuple(day) for day in (roster.genes >= 6).reshape(2, 6).tolist()])
    return children


@pytest.mark.parametrize(("kind", "cuts"), [(ONE_POINT, {1}), (TWO_POINT, {0, 2}), (UNIFORM, {0, 1, 2, 3, 4, 5})])
def test_each_crossover_cuts_a_day_as_often_as_its_name_says(kind, cuts):
    assert {sum(a != b for a, b in pairwise(day)) for child in inheritance(kind) for day in child} == cuts


def test_each_day_is_crossed_on_its_own():
    assert len({tuple(child) for child in inheritance(ONE_POINT)}) == 5 * 5


@pytest.mark.parametrize("kind", KINDS)
def test_operators_keep_to_allele_sets_and_one_shift_a_day(kind):
    mornings = {"availability": [{"start": "06:00", "end": "14:00"}]}
    grid = week([{}, {}, mornings, {"roles": ["oven"]}, {"roles": ["oven", "till"]}])
    wanted = [(6, 12, "till"), (8, 14, "oven"), (12, 18, "till"), (14, 20, "till")]
    problem = build_problem(
        grid, [ShiftToAssign(*hours(day, a, b), grid.mask([role])) for day in range(3) for a, b, role in wanted]
    )
    alleles = [{0, 1, 2, 4}, {3, 4}, {0, 1, 4}, {0, 1, 4}] * 3
    assert [
        set(row[:count]) for row, count in zip(problem.alleles, problem.shifts["allele_count"], strict=True)
    ] == alleles
    roster, random = empty_individual(problem), generator()

    def checked():
        held = np.full((5, 7), NO_SHIFT)
        for shift, worker in enumerate(roster.genes):
            if worker != NOBODY:
                assert worker in alleles[shift]
                assert held[worker, shift // 4] == NO_SHIFT
                held[worker, shift // 4] = shift
        assert (held == roster.shift_of).all()
        return roster.genes.copy()

    for _ in range(50):
        parents = []
        for _ in range(2):
            randomise(problem, roster, random)
            parents.append(checked())
        cross(problem, roster, *parents, kind, random)
        before = checked()
        mutate(problem, roster, 0.5, random)
        assert (checked() == NOBODY).sum() <= (before == NOBODY).sum()


@pytest.mark.parametrize("rate", [0, 0.1, 0.5])
def test_genes_mutate_at_the_given_rate(rate):
    problem, roster, _ = individual(week(50), *[(0, day, 9, 15) for day in range(7)])
    random, changed = generator(), 0
    for _ in range(500):
        before = roster.genes.copy()
        mutate(problem, roster, rate, random)
        changed += (before != roster.genes).sum()
    assert changed / 3500 == pytest.approx(rate * 49 / 50, rel=0.15)


def test_mutation_frees_the_only_worker_who_can_take_an_open_shift():
    grid = week([{}, {"availability": [{"start": "06:00", "end": "14:00"}]}])
    problem, roster, _ = individual(grid, (0, 0, 6, 12), (NOBODY, 0, 14, 20))
    mutate(problem, roster, 0.0, generator())
    assert roster.genes.tolist() == [1, 0]
