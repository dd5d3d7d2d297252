"""A bound above the objective is reported, whichever source it comes from, and real bounds never are."""

import subprocess
import sys
from dataclasses import replace

import pytest

import shiftloom
from shiftloom.solver.baselines.mip import cores
from shiftloom.solver.bounds import proof
from shiftloom.solver.bounds.columns.master import Master
from shiftloom.solver.bounds.lagrangian.dual import Dual
from shiftloom.solver.bounds.parameters import ProofParameters
from shiftloom.solver.model.run import Outcome, Placement, UnsupportedProblem
from shiftloom.solver.solve import InvalidBoundWarning, finish, solve
from tests.solver.baselines.mip.test_methods import FOUR_HOURS, seeds
from tests.solver.baselines.paper.weeks import hours, week
from tests.solver.linear.tiny import need, repeatable
from tests.support.random_sites import random_problem, random_replan

OPTIMUM = 85
ROSTER = [Placement(0, *hours(0, 4, 8))]
TOO_MUCH = 1000


def one_early_shift():
    """Only an exact program or column generation can prove it, so `prove` goes through every source."""
    return week(4, FOUR_HOURS, demand=[need(0, 4, 8)])


def higher_number(bound):
    return bound + TOO_MUCH


def higher_solution(solution):
    return solution._replace(bound=solution.bound + TOO_MUCH)


def higher_evaluation(bound_and_gradient):
    return bound_and_gradient[0] + TOO_MUCH, bound_and_gradient[1]


SOURCES = {
    "totals": (proof, "totals_bound", higher_number),
    "exact": (proof, "solve_by_scip", higher_solution),
    "lagrangian": (Dual, "evaluate", higher_evaluation),
    "columns": (Master, "lagrangian_bound", higher_number),
}


def spoil(monkeypatch, owner, name, change):
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **named: change(original(*given, **named)))


def skip_the_exact_program(monkeypatch):
    prove = proof.prove
    monkeypatch.setattr(proof, "prove", lambda *given: prove(*given, replace(ProofParameters(), max_exact_shifts=0)))


def assert_roster_kept_and_bound_withheld(result):
    assert (len(result.shifts), result.objective) == (1, OPTIMUM)
    assert (result.status, result.lower_bound, result.gap) == ("feasible", None, None)
    assert "above the roster's objective of 85.00" in result.warnings[-1]
    assert "report it" in result.warnings[-1]


@pytest.mark.parametrize("exactly", [True, False])
def test_sound_bounds_prove_the_roster_optimal(exactly, monkeypatch):
    if not exactly:
        skip_the_exact_program(monkeypatch)
    result = finish(one_early_shift(), repeatable(), Outcome(ROSTER), "joint", prove=600)
    assert (result.status, result.lower_bound, result.gap, result.warnings) == ("optimal", OPTIMUM, 0, ())


@pytest.mark.parametrize("source", SOURCES)
def test_an_overshooting_proof_is_reported_and_not_called_optimal(source, monkeypatch):
    spoil(monkeypatch, *SOURCES[source])
    if source != "exact":
        skip_the_exact_program(monkeypatch)
    with pytest.warns(InvalidBoundWarning):
        result = finish(one_early_shift(), repeatable(), Outcome(ROSTER), "joint", prove=600)
    assert_roster_kept_and_bound_withheld(result)


def test_an_overshooting_integer_program_is_reported_and_not_called_optimal(monkeypatch):
    spoil(monkeypatch, cores, "solve_by_scip", higher_solution)
    grid = week(4, FOUR_HOURS | {"opening_hours": [{"start": "04:00", "end": "09:00"}]}, demand=[need(0, 4, 8)])
    with pytest.warns(InvalidBoundWarning):
        result = solve(grid, repeatable(), "mip-one-stage")
    assert_roster_kept_and_bound_withheld(result)


def test_a_bound_that_differs_only_by_rounding_is_sound():
    result = finish(one_early_shift(), repeatable(), Outcome(ROSTER, OPTIMUM + 0.01), "joint")
    assert (result.status, result.lower_bound) == ("optimal", OPTIMUM)


def finish_with_a_bound_two_cents_too_high():
    finish(one_early_shift(), repeatable(), Outcome(ROSTER, OPTIMUM + 0.02), "joint")


def test_an_invalid_bound_fails_any_test_even_from_a_subprocess(request):
    with pytest.raises(InvalidBoundWarning):
        finish_with_a_bound_two_cents_too_high()
    code = f"import {__name__} as tests; tests.finish_with_a_bound_two_cents_too_high()"
    child = subprocess.run([sys.executable, "-c", code], cwd=request.config.rootpath, capture_output=True, text=True)
    assert child.returncode == 1
    assert "InvalidBoundWarning" in child.stderr


@pytest.mark.parametrize("every_rule", [False, True])
@pytest.mark.parametrize("seed", seeds(1, 12))
def test_no_bound_overshoots_at_a_random_site_or_its_replan(seed, every_rule):
    problem = random_problem(seed, every_rule=every_rule)
    for _ in ("plan", "replan"):
        result = shiftloom.solve(problem, iterations=100_000, prove=0.5)
        assert result.lower_bound <= result.objective
        problem = random_replan(seed, problem, result.shifts)


@pytest.mark.parametrize("seed", seeds(2, 24))
def test_no_bound_of_an_integer_program_overshoots_at_a_random_site(seed):
    problem = random_problem(seed)
    workers = [worker.model_copy(update={"role_rates": {}}) for worker in problem.workers]
    try:
        result = shiftloom.solve(
            problem.model_copy(update={"workers": workers}), method="mip-one-stage", iterations=10**5
        )
    except UnsupportedProblem:
        return
    assert result.lower_bound <= result.objective
