"""Ways into the search's kernel, for tests."""

from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.state import SearchState


def kernel_objective(grid, placements):
    """Return the kernel's objective for the fixed shifts and those placements, leaving out any that break a rule."""
    problem = PackedProblem(grid)
    state = SearchState.empty(problem)
    state.place(problem.to_records(placements))
    return state.score.objective
