import random
from itertools import product

import numpy as np
import pytest

from benchmarks import instances
from shiftloom.solver.baselines.paper.methods import ga, gate_report, ma, mlma, sample
from shiftloom.solver.baselines.paper.parameters import PaperParameters, WorkParameters
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.preferences import FOREST, NODE, WEEK_FEATURES, LearnedPreferences
from shiftloom.solver.model.run import Placement, Run, UnsupportedProblem
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.solve import solve
from tests.solver.baselines.paper.weeks import audited, hours, period, week

VARIANTS = [
    (ga, PaperParameters()),
    (ga, PaperParameters(crossover="two-point")),
    (ga, PaperParameters(crossover="uniform", population=2, mutation_rate=0.1)),
    (ma, PaperParameters()),
    (ma, PaperParameters(local_search="greedy")),
]


def budget(iterations=20_000, **fields):
    return Run(Budget(iterations=iterations), **fields)


def shop(workers=8, site=None):
    team = [{"hourly_rate": 7 + n % 4} for n in range(workers)]
    return week(team, site, design=[period(day, h, h + 4 + day % 3) for day in range(7) for h in (6, 11, 17)])


def habits(grid, feature, threshold, at_most, above, rank_scores=()):
    """Worker 0 has a tree with one split."""
    forests = np.zeros(len(grid.workers), FOREST)
    forests[0] = (0, 1, False)
    nodes = np.array([(WEEK_FEATURES.index(feature), 1, 2, threshold), (-1, 0, 0, at_most), (-1, 0, 0, above)], NODE)
    unused = np.zeros((0, 0, 0), np.float32)
    return LearnedPreferences(None, unused, forests, np.zeros(1, np.int32), nodes, rank_scores)


def random_week(seed):
    draw = random.Random(seed)
    choices = {
        "max_weekly_hours": [12, 20, 40],
        "max_daily_hours": [6, 10],
        "min_daily_hours": [0, 5],
        "max_days": [2, 5],
        "max_consecutive_days": [1, 3],
        "min_rest_hours": [0, 11.5, 30],
    }
    team = [
        {
            "hourly_rate": draw.randint(7, 15),
            "roles": draw.sample(["till", "oven"], draw.randint(1, 2)),
            "contract_hours": draw.choice([None, 8, 20]),
            "limits": {name: draw.choice(values) for name, values in choices.items()},
            "incompatible_with": [str(n + 1)] * (n in (0, 3)),
            "preferences": [{"kind": "avoid", "start": "06:30", "end": "12:00"}] * (n % 2),
        }
        for n in range(draw.randint(5, 9))
    ]
    starts = [(day, draw.randint(5, 20)) for day in range(7) for _ in range(draw.randint(1, 4))]
    shifts = [period(day, start, start + draw.randint(4, 8)) for day, start in starts]
    return week(
        team,
        {"objective": {"preset": draw.choice(["paper", "contract"])}, "max_workers_per_day": {"wed": 2}},
        demand=[{**shift, "role": draw.choice(["till", "oven"]), "people": 1} for shift in shifts],
        design=shifts if seed % 2 else None,
        pinned=[period(2, 9, 15, worker_id="1")],
        other_weeks=[period(-1, 16, 23, worker_id="2"), period(7, 5, 11, worker_id="3")],
        leave=[period(3, 0, 48, worker_id="0")],
    )


@pytest.mark.parametrize(("method", "parameters"), VARIANTS)
@pytest.mark.parametrize("seed", range(8))
def test_rosters_break_no_rule_and_cost_what_the_audit_says(method, parameters, seed):
    grid, reports = random_week(seed), []
    audit = audited(grid, method(grid, budget(5000, progress=reports.append), parameters).placements)
    assert [rule.message for rule in audit.violations if not rule.pinned] == []
    assert reports[-1].objective == pytest.approx(audit.objective)


@pytest.mark.parametrize(("method", "parameters"), VARIANTS)
def test_a_small_week_is_solved_to_its_optimum(method, parameters):
    shifts = [(0, 6, 12), (0, 14, 23), (1, 6, 10), (1, 12, 18)]
    team = [{"hourly_rate": rate, "limits": {"min_rest_hours": 8}} for rate in (7, 9, 14)]
    grid = week(team, design=[period(*shift) for shift in shifts])
    audits = [
        audited(grid, [Placement(worker, *hours(*shift)) for worker, shift in zip(workers, shifts, strict=True)])
        for workers in product(range(3), repeat=4)
    ]
    best = min(audit.objective for audit in audits if not audit.violations)
    assert audited(grid, method(grid, budget(), parameters).placements).objective == pytest.approx(best)


def test_designed_shifts_cover_the_demand():
    demand = [period(day, 8, 20, role=role, people=1) for day in range(7) for role in ("till", "oven")]
    team = [{"roles": roles} for roles in (["till"], ["oven"], ["till", "oven"])] * 3
    grid = week(team, {"rules": {"max_shift_hours": 8, "max_days": 5}}, demand=demand)
    audit = audited(grid, ma(grid, budget()).placements)
    assert (audit.violations, audit.open_shifts) == ((), ())


def test_a_given_shift_goes_only_to_a_holder_of_its_roles():
    design = [period(day, 9, 15, duties=[period(day, 9, 15, role=role)]) for day, role in enumerate(["oven", "bar"])]
    grid = week([{}, {"roles": ["oven"], "hourly_rate": 99}], design=design)
    assert ga(grid, budget()).placements == [Placement(1, *hours(0, 9, 15), design=0)]


def test_a_given_shift_keeps_its_duties():
    design = [period(0, 9, 15, duties=[period(0, 9, 11, role="oven"), period(0, 11, 15, role="till")])]
    grid = week([{"roles": ["till", "oven"]}], design=design)
    assert solve(grid, budget(), "ma").shifts[0].duties == grid.problem.design[0].duties


@pytest.mark.parametrize("method", [ga, ma])
def test_elitism_makes_more_generations_no_worse(method):
    grid = shop()
    rosters = [method(grid, budget(None), PaperParameters(generations=count)).placements for count in (0, 3, 30, 300)]
    costs = [audited(grid, roster).objective for roster in rosters]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]


def test_the_local_search_beats_the_plain_algorithm_over_the_same_few_generations():
    grid, few = shop(16), PaperParameters(generations=5)
    plain, memetic = (audited(grid, method(grid, budget(None), few).placements).objective for method in (ga, ma))
    assert memetic < plain


@pytest.mark.parametrize("method", [ga, ma, mlma])
def test_the_roster_depends_only_on_the_seed_and_the_iterations(method):
    grid = shop()
    learned = habits(grid, "total_hours", 25, 0, 1)
    first = method(grid, budget(preferences=learned, threads=1))
    short_calls = PaperParameters(work=WorkParameters(weeks_per_call=5000))
    assert method(grid, budget(preferences=learned, threads=4), short_calls) == first
    assert method(grid, budget(preferences=learned, seed=1), short_calls) != first


def test_cancelling_returns_the_best_so_far():
    grid, reports = shop(), []

    def stop(report):
        if report.stage == "searching":
            reports.append(report)
            run.budget.cancel.set()

    run = Run(Budget(3600), progress=stop)
    assert audited(grid, ma(grid, run).placements).objective <= reports[0].objective + 1e-6


def test_a_run_with_no_time_left_still_staffs_the_shifts():
    grid = shop()
    audit = audited(grid, ma(grid, Run(Budget(0))).placements)
    assert (audit.violations, audit.open_shifts) == ((), ())


@pytest.mark.parametrize("grid", [week(2), week(0, design=[period(0, 9, 15)])])
def test_a_week_with_no_shifts_or_no_workers_gives_an_empty_roster(grid):
    assert ma(grid, budget()).placements == []


def test_mlma_with_no_habits_is_ma_with_a_warning():
    outcome = mlma(shop(), budget())
    assert outcome.placements == ma(shop(), budget()).placements
    assert [one.text() for one in outcome.warnings] == ["mlma has no learned habits to follow, so it ran as ma"]


def test_the_gate_keeps_only_weeks_that_the_tree_accepts():
    grid = shop()
    run = budget(200_000, preferences=habits(grid, "mean_start", 12, 0.4, 0.6))
    starts = {method: [p.start % 24 for p in method(grid, run).placements if p.worker == 0] for method in (ma, mlma)}
    assert np.mean(starts[mlma]) > 12
    run.preferences = habits(grid, "mean_start", 9, 0.6, 0.4)
    assert np.mean([p.start % 24 for p in mlma(grid, run).placements if p.worker == 0]) <= 9


@pytest.mark.parametrize("day", [0, 1])
def test_the_rank_score_is_looked_up_by_the_weeks_pattern(day):
    grid = week([{}, {"limits": {"max_days": 1}}], design=[period(0, 9, 15), period(1, 9, 15)])
    patterns = [(0, 0) * n + (540, 900) + (0, 0) * (6 - n) for n in range(7)]
    scores = ({pattern: float(n == day) for n, pattern in enumerate(patterns)}, {patterns[1 - day]: 1.0})
    outcome = mlma(grid, budget(preferences=habits(grid, "rank_score", 0.5, 0, 1, scores)))
    assert [p.start // 24 for p in outcome.placements if p.worker == 0] == [day]


def test_a_tree_that_accepts_nothing_neither_stalls_the_search_nor_opens_a_shift():
    grid = shop(3)
    outcome = mlma(grid, budget(None, preferences=habits(grid, "size", 0, 0, 0)), PaperParameters(generations=5))
    assert len(outcome.placements) == 21


def test_samples_differ_and_an_employee_cost_lowers_their_head_count():
    grid = shop(12)
    plain, lean = (sample(grid, budget(), 3, PaperParameters(employee_cost=cost)) for cost in (0, 500))
    assert len({tuple(roster) for roster in plain}) == 3
    heads = [[len({shift.worker for shift in roster}) for roster in rosters] for rosters in (plain, lean)]
    assert max(heads[1]) < min(heads[0])


@pytest.mark.parametrize("method", [ga, ma, mlma])
def test_a_rule_beyond_the_method_is_refused_by_name(method):
    grid = shop(site={"rules": {"breaks": [{"after_hours": 4, "minutes": 30}]}})
    with pytest.raises(UnsupportedProblem, match=f"the method {method.__name__} cannot honour breaks"):
        method(grid, budget())


@pytest.mark.parametrize(
    "wrong",
    [{"crossover": "three"}, {"population": 1}, {"mutation_rate": 2}, {"tries": 0}, {"employee_cost": float("nan")}],
)
def test_a_bad_parameter_is_named(wrong):
    with pytest.raises(ValueError, match=f"{next(iter(wrong))} must be"):
        PaperParameters(**wrong)


@pytest.mark.parametrize(("method", "name"), [("ga", "4_8"), ("ma", "8_8"), ("mlma", "4_10")])
def test_minimums_that_leave_no_spare_hour_are_met(shared, method, name):
    data = shared / "benchmark"
    result = solve(build_grid(instances.load(data, name)), budget(200_000), method)
    assert instances.score(data, name, result).violations == {}


def test_the_trees_steer_mlma_and_only_watch_ma():
    grid = shop()
    run = budget(preferences=habits(grid, "total_hours", 5, 1, 0))
    watched, steered = (gate_report(grid, run, method) for method in ("ma", "mlma"))
    assert watched.placements == ma(grid, budget()).placements
    assert (watched.accepted, steered.accepted) == (7 / 8, 1)
    assert 0 < steered.passed < 1
