import threading
from random import Random

import numpy as np
import pytest

from shiftloom.solver.baselines.mip.methods import one_stage
from shiftloom.solver.bounds.columns.branch import column_bound
from shiftloom.solver.bounds.columns.node import ColumnNode
from shiftloom.solver.bounds.lagrangian.ascent import AscentNode, climb
from shiftloom.solver.bounds.lagrangian.dual import Dual
from shiftloom.solver.bounds.proof import cheap_bound, prove
from shiftloom.solver.bounds.slack import slack_of
from shiftloom.solver.linear.costs import LinearCosts
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Placement, Run
from shiftloom.solver.model.terms import is_unpopular, is_weekend
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search import joint
from shiftloom_schemas import Problem
from tests.solver.baselines.mip.test_methods import FOUR_HOURS, seeds
from tests.solver.baselines.paper.weeks import hours, period, week
from tests.solver.linear.tiny import assessed, need, repeatable, tiny_week
from tests.support.random_sites import random_problem, random_replan


def by_columns(grid, result, placements, cancel=None):
    """The objective is overstated, so that the bound does not stop as soon as it gets there."""
    costs = LinearCosts(grid)
    budget = Budget(cancel=cancel or threading.Event())
    return column_bound(costs, slack_of(grid, result), placements, 0, 2 * result.objective + 1, budget)


def by_prices(grid, result, steps=60):
    """Climb in the widest box, and in one that holds nothing but the roster's own totals."""
    costs = LinearCosts(grid)
    dual = Dual(costs, slack_of(grid, result))
    totals = [
        sum(counts(grid.site, s) for s in result.shifts) - sum(counts(grid.site, s) for s in grid.fixed)
        for counts in (is_unpopular, is_weekend)
    ]
    boxes = (np.array([[0, 7 * len(grid.workers)]] * 2), np.transpose([totals, totals]))
    return max(climb(dual, AscentNode(-np.inf, box, dual.start, steps), 0.3, Budget()).bound for box in boxes)


def stop_after(rounds, monkeypatch):
    cancel, improve, left = threading.Event(), ColumnNode.improve, iter(range(rounds))

    def counted(node, budget):
        if next(left, None) is None:
            cancel.set()
        return improve(node, budget)

    monkeypatch.setattr(ColumnNode, "improve", counted)
    return cancel


@pytest.mark.parametrize("seed", seeds(4, 30))
def test_no_bound_passes_a_proven_optimum_and_a_tiny_week_is_proven(seed):
    grid = tiny_week(seed, workers=4, days=3)
    placements = one_stage(grid, repeatable(500)).placements
    result = assessed(grid, placements)
    assert cheap_bound(grid, result) <= result.objective + 0.01
    assert by_columns(grid, result, placements) <= result.objective + 0.01
    assert by_prices(grid, result) <= result.objective + 0.01
    assert prove(grid, result, placements, 600, threading.Event()) == pytest.approx(result.objective, abs=0.01)


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_a_bound_that_is_stopped_early_is_below_the_searchs_roster_under_any_rules(seed, monkeypatch):
    problem = random_problem(seed)
    for _ in ("plan", "replan"):
        grid = build_grid(problem)
        placements = joint.search(grid, Run(Budget(iterations=100000), threads=1)).placements
        result = assessed(grid, placements)
        assert cheap_bound(grid, result) <= result.objective + 0.01
        assert by_prices(grid, result) <= result.objective + 0.01
        with monkeypatch.context() as patch:
            assert by_columns(grid, result, placements, stop_after(20, patch)) <= result.objective + 0.01
        problem = random_replan(seed, problem, result.shifts)


def test_whole_weeks_see_that_one_shift_cannot_be_shared():
    grid = week(4, FOUR_HOURS, demand=[need(0, 4, 8)])
    placements = [Placement(0, *hours(0, 4, 8))]
    result = assessed(grid, placements)
    assert result.objective == 40 + 5 * 6 + 10 * 1.5
    assert cheap_bound(grid, result) == pytest.approx(40)
    assert by_columns(grid, result, placements) == pytest.approx(result.objective, abs=0.01)


def test_a_bound_does_not_vouch_for_a_dear_roster():
    grid = week([{}, {"hourly_rate": 20}], FOUR_HOURS, demand=[need(0, 12, 16)])
    placements = [Placement(1, *hours(0, 12, 16))]
    result = assessed(grid, placements)
    assert prove(grid, result, placements, 600, threading.Event()) == pytest.approx(result.objective - 40)


def test_pay_by_role_is_in_both_bounds():
    worker = {"roles": ["till", "bar"], "role_rates": {"bar": 15}}
    grid = week([worker], FOUR_HOURS, demand=[need(0, 12, 14), need(0, 14, 16, role="bar")])
    placements = [Placement(0, *hours(0, 12, 16), duties=((12, 1), (14, 0)))]
    result = assessed(grid, placements)
    assert cheap_bound(grid, result) == pytest.approx(50)
    assert by_columns(grid, result, placements) == pytest.approx(50, abs=0.01)


def test_the_cheap_bound_counts_the_weekends_that_this_week_cannot_even_out():
    site = FOUR_HOURS | {"objective": {"preset": "contract", "hours_weight": 0, "unpopular_weight": 0}}
    past = [period(day, 12, 16, worker_id="0") for day in (-9, -8, -2, -1)]
    past += [period(day, 12, 16, worker_id="1") for day in (-14, -7)]
    grid = week(2, site, demand=[need(day, 12, 16) for day in (5, 6)], other_weeks=past)
    result = assessed(grid, [Placement(1, *hours(day, 12, 16)) for day in (5, 6)])
    assert result.objective == 80 + 5 * 2
    assert cheap_bound(grid, result) == pytest.approx(result.objective)


def test_the_cheap_bound_counts_late_shifts_that_a_colleague_cannot_take():
    objective = {"preset": "contract", "hours_weight": 0, "weekend_weight": 0}
    site = FOUR_HOURS | {"objective": objective, "unpopular": {"starts_before": None, "ends_after": "20:00"}}
    past = [period(day, 18, 22, worker_id="0") for day in (-7, -6, -5, -4)] + [period(-7, 12, 16, worker_id="1")]
    team = [{}, {"availability": [{"start": "08:00", "end": "20:00"}]}]
    grid = week(team, site, demand=[need(0, 12, 16)], other_weeks=past)
    result = assessed(grid, [Placement(1, *hours(0, 12, 16))])
    assert result.objective == 40 + 5 * 4
    assert cheap_bound(grid, result) == pytest.approx(result.objective)


@pytest.mark.parametrize("seed", seeds(3, 12))
def test_the_cheap_bound_is_below_the_optimum_after_uneven_weeks(seed):
    chance, problem = Random(seed), tiny_week(seed, workers=3).problem.model_dump(mode="json")
    problem["site"]["objective"]["preset"] = "contract"
    problem["other_weeks"] = [
        period(day, start := chance.choice([7, 22]), start + 2, worker_id=chance.choice("00012"))
        for day in chance.sample(range(-21, 0), 12)
    ]
    grid = build_grid(Problem.model_validate(problem))
    result = assessed(grid, one_stage(grid, repeatable(500)).placements)
    assert cheap_bound(grid, result) <= result.objective + 0.01


def test_a_short_need_costs_a_whole_shift():
    grid = week(1, FOUR_HOURS, demand=[need(0, 12, 13)])
    assert cheap_bound(grid, assessed(grid, [Placement(0, *hours(0, 12, 16))])) == pytest.approx(40)


def test_demand_that_is_left_open_is_not_charged_for():
    grid = week(1, FOUR_HOURS, demand=[need(0, 12, 16, people=3)])
    placements = [Placement(0, *hours(0, 12, 16))]
    result = assessed(grid, placements)
    assert cheap_bound(grid, result) == pytest.approx(40)
    assert by_columns(grid, result, placements) == pytest.approx(40, abs=0.01)


def test_a_given_design_must_be_paid_for_with_no_demand():
    grid = week(1, FOUR_HOURS, design=[period(0, 12, 16), period(1, 12, 16)])
    placements = [Placement(0, *hours(day, 12, 16), design=day) for day in (0, 1)]
    result = assessed(grid, placements)
    assert cheap_bound(grid, result) == pytest.approx(80)
    assert by_columns(grid, result, placements) == pytest.approx(80, abs=0.01)


def test_a_cancelled_proof_gives_the_cheap_bound():
    grid, cancel = tiny_week(0), threading.Event()
    placements = one_stage(grid, repeatable()).placements
    result = assessed(grid, placements)
    cancel.set()
    assert prove(grid, result, placements, 600, cancel) == cheap_bound(grid, result)


@pytest.mark.parametrize("overtime", [{"daily_after_hours": 4}, {"weekly_after_hours": 4}])
def test_no_bound_charges_overtime_that_a_fixed_workday_cuts_away(overtime):
    rules = {"min_shift_hours": 8, "max_shift_hours": 8, "overtime": overtime | {"workday": "fixed"}}
    grid = week(1, {"rules": rules}, demand=[need(6, 20, 28)])
    placements = one_stage(grid, repeatable(500)).placements
    result = assessed(grid, placements)
    assert (result.cost.wages, result.open_shifts) == (80, ())
    assert cheap_bound(grid, result) <= result.objective + 0.01
    assert by_columns(grid, result, placements) <= result.objective + 0.01
    assert by_prices(grid, result) <= result.objective + 0.01
