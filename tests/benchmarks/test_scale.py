import pytest

from benchmarks import instances
from benchmarks.scale import multiplied
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.solve import solve


def test_copies_of_a_roster_are_accepted_on_the_multiplied_instance_at_that_many_times_the_cost(shared):
    data = shared / "benchmark"
    problem = instances.load(data, "4_6")
    result = solve(build_grid(problem), Run(Budget(iterations=400000)), "ma")
    shifts = [
        shift.model_copy(update={"worker_id": str(int(shift.worker_id) + copy * len(problem.workers))})
        for copy in range(3)
        for shift in result.shifts
    ]
    large = multiplied(instances.sections(data, "4_6"), 3)
    score = instances.score(data, "4_6", result.model_copy(update={"shifts": shifts}), large)
    assert score == (pytest.approx(3 * result.objective, abs=0.05), {})
    assert "uncovered" in instances.score(data, "4_6", result, large).violations
