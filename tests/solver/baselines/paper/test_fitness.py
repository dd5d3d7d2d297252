import pytest

from shiftloom.solver.baselines.paper import problem as terms
from shiftloom.solver.baselines.paper.fitness import FITNESS, OBJECTIVE, OPEN_HOURS, SHORTFALLS, VIOLATIONS
from shiftloom.solver.baselines.paper.methods import worker_costs
from shiftloom.solver.baselines.paper.problem import NOBODY
from shiftloom.solver.model.run import Placement
from tests.solver.baselines.paper.weeks import hours, individual, period, week

FOUR_DAYS = [(0, day, 9, 15) for day in range(4)]


def test_the_objective_is_wages_and_weighted_deviations_from_the_means():
    _, roster, score = individual(week([{}, {"hourly_rate": 7}]), (0, 0, 6, 14), (1, 0, 12, 16))
    assert roster.terms[:, terms.HOURS].tolist() == [2, 2]
    assert roster.terms[:, terms.UNPOPULAR].tolist() == [0.5, 0.5]
    assert score[OBJECTIVE] == score[FITNESS] == 80 + 28 + 5 * 4 + 10 * 1


@pytest.mark.parametrize(
    ("limit", "kept", "missed", "part", "penalty"),
    [
        ("max_weekly_hours", 24, 21, VIOLATIONS, 3 * 50),
        ("min_weekly_hours", 24, 26, SHORTFALLS, 2 * 50),
        ("max_daily_hours", 6, 5.5, VIOLATIONS, 4 * 0.5 * 100),
        ("min_daily_hours", 6, 7, VIOLATIONS, 4 * 100),
        ("max_days", 4, 3, VIOLATIONS, 200),
        ("min_days", 4, 6, SHORTFALLS, 2 * 200),
        ("max_consecutive_days", 4, 2, VIOLATIONS, 2 * 150),
        ("min_rest_hours", 18, 18.5, VIOLATIONS, 3 * 50),
    ],
)
def test_each_limit_costs_its_tuned_weight_once_it_is_passed(limit, kept, missed, part, penalty):
    *_, within = individual(week([{"limits": {limit: kept}}]), *FOUR_DAYS)
    *_, beyond = individual(week([{"limits": {limit: missed}}]), *FOUR_DAYS)
    assert within[FITNESS] == within[OBJECTIVE] == beyond[OBJECTIVE] == 240
    assert beyond[part] == beyond[FITNESS] - 240 == penalty


@pytest.mark.parametrize(("other", "periods"), [((1, 0, 20, 23), 3), ((1, 1, 0, 6), 2), ((1, 1, 2, 6), 0)])
def test_incompatible_workers_cost_each_period_that_they_share(other, periods):
    *_, score = individual(week([{"incompatible_with": ["1"]}, {}]), (0, 0, 18, 26), other)
    assert score[VIOLATIONS] == score[FITNESS] - score[OBJECTIVE] == 50 * periods


def test_days_in_a_row_count_fixed_shifts_and_the_week_before():
    fixed = {"other_weeks": [period(-1, 9, 15, worker_id="0")], "pinned": [period(0, 9, 15, worker_id="0")]}
    grid = week([{"limits": {"max_consecutive_days": 1}}], **fixed)
    assert individual(grid, (0, 1, 9, 15))[2][VIOLATIONS] == 2 * 150
    assert individual(grid, (0, 2, 9, 15))[2][VIOLATIONS] == 0


def test_an_open_shift_costs_more_than_working_it_beyond_a_limit():
    grid = week([{"limits": {"max_weekly_hours": 1}}])
    left, worked = (individual(grid, (worker, 0, 9, 15))[2] for worker in (NOBODY, 0))
    assert left[OPEN_HOURS] == 6
    assert left[FITNESS] > worked[FITNESS]


def test_the_employee_cost_is_paid_once_for_each_worker_with_a_shift():
    *_, score = individual(week(3), *FOUR_DAYS, (1, 5, 9, 15), employee_cost=300)
    assert score[FITNESS] - score[OBJECTIVE] == 600


def test_a_workers_own_cost_has_every_penalty_but_incompatibility():
    grid = week([{"incompatible_with": ["1"], "limits": {"max_weekly_hours": 7}}, {}])
    costs = worker_costs(grid, [Placement(1, *hours(0, 10, 14)), Placement(0, *hours(0, 9, 17))])
    assert costs.tolist() == [80 + 5 * 2 + 50, 40 + 5 * 2]
