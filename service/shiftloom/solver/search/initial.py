"""Choose and make the roster from which the search starts."""

import math
from typing import NamedTuple

import numpy as np

from shiftloom.solver.design.flow.design import staffed_design
from shiftloom.solver.design.lagrangian.design import Caps, LagrangianDesign, rough_wages
from shiftloom.solver.linear.costs import LinearCosts
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.run import Run
from shiftloom.solver.search.kernel.layout import FULL_SHARE, SHIFT, UNPOPULAR
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.parameters import InitialParameters, SearchParameters
from shiftloom.solver.search.schedule import fairness_target, make_schedule, shares_are_equal
from shiftloom.solver.search.state import Score, SearchState


class InitialRoster(NamedTuple):
    """The shifts to start from."""

    shifts: Array
    """SHIFT records. Some may break a rule, and are then left out."""
    near_optimal: bool = False
    """Whether they are so good that the search should only polish them, at a low temperature."""


def initial_roster(
    problem: PackedProblem, run: Run, share: float = 1, parameters: SearchParameters = SearchParameters()
) -> InitialRoster:
    """Return the published roster, a design, or no shifts, for a search that has that share of the run's budget."""
    grid = problem.grid
    nothing = InitialRoster(np.zeros(0, SHIFT))
    if grid.problem.published is not None:
        return InitialRoster(problem.model.published)
    # Neither design covers several weeks, and there is nothing to design where the problem gives the shifts.
    if grid.problem.weeks > 1 or grid.problem.design is not None or not parameters.use_design:
        return nothing

    if grid.need.sum() >= parameters.initial.min_positions:
        shifts = _lagrangian_design(problem, run, share, parameters.initial)
        if shifts is None:
            return nothing
        return InitialRoster(_fairer_design(problem, run, share, shifts, parameters), near_optimal=True)

    run.report("designing")
    whole_budget = run.budget.time_limit or run.budget.work
    seconds = parameters.initial.flow_share * whole_budget
    roster = staffed_design(grid, run, seconds, quick=True, parameters=parameters.initial.flow)
    return InitialRoster(problem.to_records(roster.shifts.values()))


def tidy_design(problem: PackedProblem, state: SearchState, run: Run, parameters: SearchParameters) -> bool:
    """Replace the plain roster in a state by a design that follows the preference costs within the state's caps.

    Return False, and leave the state as it is, if there is too little budget for that.
    """
    share = 1 - parameters.plain_share
    shifts = _lagrangian_design(problem, run, share, parameters.initial, plain=state)
    if shifts is None:
        return False
    state.load(shifts)
    return True


def _fairer_design(
    problem: PackedProblem, run: Run, share: float, shifts: Array, parameters: SearchParameters
) -> Array:
    """Return the design, or a cheaper one that aims at the next total of unpopular shifts that shares out evenly.

    See `schedule.fairness_target` for why the first design may be stuck between two such totals.
    """
    if not shares_are_equal(problem.model):
        return shifts
    site = problem.model.site[0]
    state = SearchState.empty(problem)
    state.load(shifts)
    first_score = state.score
    unevenness = site["fairness_weights"][UNPOPULAR] * state.arrays.balances[UNPOPULAR]["deviation"] / FULL_SHARE
    if unevenness <= parameters.initial.uneven_share * first_score.objective:
        return shifts

    second = _lagrangian_design(problem, run, share, parameters.initial, unpopular_total=fairness_target(state, 1))
    if second is None:
        return shifts
    state.forget_best()
    state.load(second)

    # Either design may leave a little undone. The search can mend that, at about the price of open demand.
    open_price = make_schedule(state.model, parameters.schedule).levels.last_price

    def likely_cost(score: Score) -> float:
        return float(score.cost + open_price * (score.missing + score.shortfall / site["slot_minutes"]))

    return second if likely_cost(state.score) < likely_cost(first_score) else shifts


def _lagrangian_design(
    problem: PackedProblem,
    run: Run,
    share: float,
    parameters: InitialParameters,
    plain: SearchState | None = None,
    unpopular_total: int | None = None,
) -> Array | None:
    """Design a roster for a search that has that share of the budget. Return None if that allows too few rounds.

    With a `plain` roster, the design keeps to its caps. Under an iteration budget, its rounds come on top of the moves.
    """
    grid = problem.grid
    budget = run.budget
    moves_per_round = parameters.moves_per_cell_and_round * len(grid.workers) * grid.day_count
    seconds_per_round = moves_per_round / parameters.moves_per_second
    moves = parameters.lagrangian_share * share * (budget.iterations or math.inf)
    rounds = int(min(parameters.max_rounds, moves / moves_per_round))
    # The second search has all the time that is left.
    seconds = parameters.lagrangian_share * budget.seconds_left * (1 if plain else share)
    if min(rounds, seconds / seconds_per_round - parameters.overhead_rounds) < parameters.min_rounds:
        return None

    if not plain:
        run.report("designing")
    design_budget = budget.with_seconds(seconds - parameters.closing_rounds * seconds_per_round)
    costs = LinearCosts(grid)
    design = LagrangianDesign(
        costs,
        run.seed,
        unusual_price=float(problem.model.site[0]["unusual_price"]),
        preferences=problem.preference_costs,
        caps=_caps_for_design(costs, plain, parameters) if plain else None,
        unpopular_total=unpopular_total,
        parameters=parameters.lagrangian,
    )
    design.run(rounds, design_budget, run.parallel_parts)
    return problem.to_records(design.placements())


def _caps_for_design(costs: LinearCosts, plain: SearchState, parameters: InitialParameters) -> Caps:
    """Return a state's caps in the design's own, rougher reckoning of wages."""
    shifts = plain.arrays.shifts
    shifts = shifts[(shifts["worked"] > 0) & ~shifts["fixed"]]
    start = shifts["start"]
    length = shifts["end"] - start
    role_change = np.where(shifts["duties"] > 1, shifts["duty_start"][:, 1] - start, length)
    first_role = shifts["role"][:, 0]
    later_role = shifts["role"][:, 1]
    plain_wages = rough_wages(costs, shifts["worker"], start, length, first_role, role_change, later_role)
    allowance = (plain.search["wage_cap"] - plain.search["wages"]) * plain.model.site[0]["wage_unit"]
    return Caps(plain_wages + parameters.allowance_spent * allowance, float(plain.search["unfairness_cap"]))
