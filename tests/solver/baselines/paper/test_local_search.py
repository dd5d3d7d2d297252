import numpy as np
import pytest

from shiftloom.solver.baselines.paper.fitness import FITNESS, SHORTFALLS, VIOLATIONS
from shiftloom.solver.baselines.paper.local_search import MOVE, greedy_search, is_cycling, jaccard_search, make_legal
from shiftloom.solver.baselines.paper.operators import randomise
from shiftloom.solver.baselines.paper.problem import NOBODY
from tests.solver.baselines.paper.weeks import generator, individual, scored, week

LAMBDA = -0.0671
FOUR_DAYS = [(0, day, 9, 15) for day in range(4)]


def jaccard(problem, roster, seed=0):
    return jaccard_search(problem, roster, np.zeros(problem.alleles.size, MOVE), LAMBDA, 500_000, generator(seed))


@pytest.mark.parametrize("search", [greedy_search, jaccard])
def test_shifts_pass_from_above_duty_hours_to_below_until_both_are_there(search):
    problem, roster, _ = individual(week(2), *FOUR_DAYS)
    search(problem, roster)
    assert np.bincount(roster.genes).tolist() == [2, 2]


@pytest.mark.parametrize("search", [greedy_search, jaccard])
def test_a_minimum_above_the_fair_share_is_repaired(search):
    grid = week([{"limits": {"max_weekly_hours": 6}}, {"limits": {"min_weekly_hours": 18}}])
    problem, roster, _ = individual(grid, *FOUR_DAYS)
    search(problem, roster)
    assert scored(problem, roster)[[VIOLATIONS, SHORTFALLS]].tolist() == [0, 0]


@pytest.mark.parametrize("search", [greedy_search, jaccard])
@pytest.mark.parametrize(
    "team",
    [
        [{"limits": {"min_weekly_hours": 20}}, {}],
        [{}, {"limits": {"max_weekly_hours": 5}}],
        [{}, {"limits": {"max_daily_hours": 5}}],
        [{}, {"availability": []}],
    ],
)
def test_no_shift_passes_if_the_giver_cannot_spare_it_or_the_taker_cannot_work_it(search, team):
    problem, roster, _ = individual(week(team), *FOUR_DAYS)
    assert search(problem, roster) == 0
    assert roster.genes.tolist() == [0] * 4


def test_only_the_second_algorithm_heeds_the_objective_and_it_gives_failed_moves_back():
    problem, roster, _ = individual(week([{}, {"hourly_rate": 90}]), *FOUR_DAYS)
    assert 4 <= jaccard(problem, roster) < 20
    assert roster.genes.tolist() == [0] * 4
    assert greedy_search(problem, roster) == 2


def test_the_second_algorithm_never_makes_an_individual_less_fit():
    grid = week([{"hourly_rate": 7 + n, "incompatible_with": [str(n ^ 1)]} for n in range(8)])
    problem, roster, _ = individual(grid, *[(NOBODY, d, h, h + 4 + d % 3) for d in range(7) for h in (6, 9, 12, 17)])
    gains = []
    for seed in range(40):
        randomise(problem, roster, generator(seed))
        before = scored(problem, roster)[FITNESS]
        jaccard(problem, roster, seed)
        gains.append(before - scored(problem, roster)[FITNESS])
    assert min(gains) >= 0
    assert np.median(gains) > 0


@pytest.mark.parametrize(("common", "cycling"), [(10, True), (6, True), (5, False), (0, False)])
def test_pools_cycle_when_their_jaccard_distance_is_within_the_threshold(common, cycling):
    # J(10) is 0.662, between the distances 1 - 6/14 and 1 - 5/15.
    assert is_cycling(10, 10, common, LAMBDA) == cycling


def test_the_repair_opens_the_offending_shift_and_no_other():
    problem, roster, _ = individual(week([{"limits": {"max_consecutive_days": 2}}]), *FOUR_DAYS, (0, 4, 9, 15))
    make_legal(problem, roster)
    assert roster.genes.tolist() == [0, 0, NOBODY, 0, 0]


def test_the_repair_hands_an_opened_shift_to_the_cheapest_legal_worker():
    grid = week([{"limits": {"max_days": 3}}, {"hourly_rate": 20}, {}, {"hourly_rate": 1, "limits": {"max_days": 0}}])
    problem, roster, _ = individual(grid, *FOUR_DAYS)
    make_legal(problem, roster)
    assert sorted(roster.genes) == [0, 0, 0, 2]
