"""The kernel and the audit are written apart. Over random sites they must agree on what is legal and what it costs."""

import pytest

import shiftloom
from shiftloom.solver.audit import audit
from shiftloom.solver.explain import assess
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search import joint
from shiftloom.solver.search.roles import to_shifts
from tests.support.kernel import kernel_objective
from tests.support.random_sites import PRESETS, random_problem, random_replan, random_roster

QUICK = range(len(PRESETS))
SEEDS = [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(len(QUICK), 150))]


def audited_roster(problem, seed):
    grid = build_grid(problem)
    placements = joint.search(grid, Run(Budget(iterations=30000), seed=seed, threads=1)).placements
    shifts = to_shifts(grid, placements)
    found = audit(problem, shifts)
    assert [violation.message for violation in found.violations if not violation.pinned] == []
    assert kernel_objective(grid, placements) == pytest.approx(found.objective, abs=0.005)
    result = assess(problem, shifts)
    assert all(gap.cause and gap.message for gap in (*result.open_shifts, *result.shortfalls))
    return shifts


@pytest.mark.parametrize("seed", SEEDS)
def test_the_audit_accepts_a_roster_and_its_replan_at_the_kernels_price(seed):
    problem = random_problem(seed, every_rule=True)
    audited_roster(random_replan(seed, problem, audited_roster(problem, seed)), seed)


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 60))])
def test_a_hand_made_roster_that_breaks_rules_is_replanned_into_a_legal_one(seed):
    problem = random_problem(seed, every_rule=True)
    audited_roster(random_replan(seed, problem, random_roster(seed, problem)), seed)


@pytest.mark.parametrize("seed", range(4))
def test_the_default_objective_gives_the_same_roster_in_pounds_and_in_yen(seed):
    def roster(wage_scale):
        problem = random_problem(seed, wage_scale=wage_scale, every_rule=True)
        site = problem.site.model_copy(update={"objective": type(problem.site.objective)()})
        return shiftloom.solve(problem.model_copy(update={"site": site}), iterations=30_000)

    pounds, yen = roster(1), roster(100)
    assert pounds.shifts == yen.shifts
    assert yen.objective == pytest.approx(100 * pounds.objective, abs=0.51)
