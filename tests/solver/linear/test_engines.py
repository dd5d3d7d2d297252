import signal
import threading

import numpy as np
import pytest

from shiftloom.solver.linear.engines import solve_by_cp_sat, solve_by_scip, solve_relaxation
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.budget import Budget


def market_split():
    """An integer program that neither engine finishes for hours."""
    program, weights = Program(), np.random.default_rng(0).integers(1, 100, (7, 60))
    halves = weights.sum(axis=1) // 2
    rows = program.add_equations(7, halves)
    program.add_terms(rows[:, None], program.add_variables(60, upper=1, integer=True), weights)
    program.add_terms(rows, program.add_variables(7, 1, upper=halves, integer=True))
    return program


@pytest.mark.parametrize("engine", [solve_by_scip, solve_by_cp_sat])
def test_ctrl_c_reaches_our_own_handler_and_stops_the_engine(engine):
    cancel = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: cancel.set())
    press = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    try:
        press.start()
        solution = engine(market_split(), Budget(cancel=cancel))
    finally:
        press.join()
        signal.signal(signal.SIGINT, before)
    assert cancel.is_set()
    assert solution is None or not solution.optimal


@pytest.mark.parametrize("engine", [solve_by_scip, solve_by_cp_sat])
def test_a_work_budget_gives_the_same_answer_with_any_threads(engine):
    options = ({"threads": 1}, {"threads": 2}) if engine is solve_by_cp_sat else ({}, {})  # SCIP always has one.
    one, two = (engine(market_split(), Budget().with_work(0.05), **own) for own in options)
    assert not one.optimal
    assert one.values.tolist() == two.values.tolist()


def test_any_duals_give_a_true_bound_and_the_best_give_the_optimum():
    program, chance = Program(), np.random.default_rng(0)
    chosen = program.add_variables(8, chance.random(8), upper=3)
    program.add_terms(program.add_rows(4, lower=2)[:, None], chosen, chance.random((4, 8)))
    best = solve_relaxation(program, Budget())
    assert program.dual_bound(best.duals) == pytest.approx(best.objective)
    assert all(
        program.dual_bound(program.with_valid_signs(duals)) <= best.objective for duals in chance.normal(size=(50, 4))
    )
