import math

import pytest

from shiftloom.solver.model import clock
from shiftloom.solver.model.budget import Budget


@pytest.fixture
def wait(monkeypatch):
    """Let a number of seconds pass."""
    now = [1000.0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])
    monkeypatch.setattr(clock, "_lost_seconds", 0.0)
    return lambda seconds: now.__setitem__(0, now[0] + seconds)


def test_time_spent_loading_code_is_not_spent(wait):
    budget = Budget(10)
    wait(1)
    with clock.stopped():
        wait(50)
        with clock.stopped():
            wait(5)
        assert budget.seconds_left == 9
    wait(2)
    assert (budget.elapsed, budget.seconds_left) == (3, 7)


def test_a_part_has_its_share_of_what_is_left_and_is_cancelled_with_the_whole(wait):
    whole = Budget(10, iterations=1000)
    wait(2)
    part = whole.part(0.25)
    assert (part.seconds_left, part.iterations, part.spent) == (2, 250, False)
    whole.cancel.set()
    assert part.spent


def test_no_step_outlasts_the_whole(wait):
    whole = Budget(10)
    wait(8)
    assert whole.with_seconds(5).seconds_left == 2
    assert whole.keeping_back(1).seconds_left == 1
    assert whole.with_seconds(-1).spent


def test_a_budget_of_iterations_never_gains_a_time_limit():
    whole = Budget(iterations=4_000_000)
    assert whole.work == 2
    assert not any(part.timed for part in (whole.part(0.5), whole.with_seconds(math.inf), whole.keeping_back(1)))
