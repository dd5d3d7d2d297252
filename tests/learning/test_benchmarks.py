from itertools import pairwise

import pytest

from benchmarks import learning_manager
from shiftloom.learning.similarity import time_on_shift


def test_the_simulated_manager_is_repeatable_and_gives_eleven_hours_of_rest():
    simulation = learning_manager.simulate(12, 1, 3, seed=1)
    assert simulation == learning_manager.simulate(12, 1, 3, seed=1)
    for roster in simulation.past().rosters.values():
        for spans in time_on_shift(roster).values():
            assert all(later[0] - earlier[1] >= 11 * 3600 for earlier, later in pairwise(spans))


def test_shuffling_keeps_the_shifts_and_changes_who_works_them():
    simulation = learning_manager.simulate(12, 1, 3, seed=1)
    pairs = list(zip(simulation.history, learning_manager.shuffled(simulation, 0).history, strict=True))
    assert {one.id for one, _ in pairs} == {other.id for _, other in pairs}
    names = {one.id: one.worker_id for one, _ in pairs}
    assert sum(names[other.id] == other.worker_id for _, other in pairs) / len(pairs) == pytest.approx(1 / 12, abs=0.08)
