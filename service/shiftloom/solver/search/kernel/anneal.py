"""The kernel's entry point, and the loop of simulated annealing."""

from shiftloom.solver.jit import by_reference, entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.search.kernel import draws
from shiftloom.solver.search.kernel.fairness import measure_balance, unfairness
from shiftloom.solver.search.kernel.guidance import update_week_guidance
from shiftloom.solver.search.kernel.layout import (
    FAIRNESS_TERMS,
    FIXED_CELL,
    FULL_SHARE,
    HOURS,
    KernelModel,
    KernelState,
)
from shiftloom.solver.search.kernel.matching import rematch
from shiftloom.solver.search.kernel.moves.propose import propose
from shiftloom.solver.search.kernel.parameters import KERNEL
from shiftloom.solver.search.kernel.penalties import adapt_prices
from shiftloom.solver.search.kernel.presence import arrive
from shiftloom.solver.search.kernel.role_counts import sum_up_role
from shiftloom.solver.search.kernel.trial import ROUNDING_ERROR, try_move
from shiftloom.solver.search.kernel.worker import add_shift, evaluate_worker, sum_up_day

# What `run_kernel` can be asked to do.
PREPARE = 0
PLACE = 1
ANNEAL = 2

_ANY_COST = 1e200
"""A tolerance that accepts every legal move. It is finite because an illegal move costs infinity."""


@entry_point
def run_kernel(
    packed_model: KernelModel,
    packed_state: KernelState,
    task: int,
    existing_cover: Array,
    shifts: Array,
    moves: int,
    hot: float,
    cold: float,
) -> None:
    """Do one of three tasks, each of which reads only its own arguments. `search.state.SearchState` is the caller.

    They share one entry point because each entry point would compile all the rules again.
    """
    model = by_reference(packed_model)
    state = by_reference(packed_state)
    if task == PREPARE:
        _prepare(model, state, existing_cover)
        return
    for term in range(FAIRNESS_TERMS):  # The caller may have changed a term's target.
        measure_balance(model, state, term)
    if task == PLACE:
        _place(model, state, shifts)
    _keep_if_best(model, state)
    if task == ANNEAL:
        _anneal(model, state, moves, hot, cold)


@inline
def _anneal(model: KernelModel, state: KernelState, moves: int, hot: float, cold: float) -> None:
    """Try so many moves, while the temperature falls geometrically from `hot` to `cold`. Both are in currency."""
    search = state.search[0]
    temperature = hot
    cooling = (cold / hot) ** (KERNEL.moves_per_temperature / max(moves, 1))
    for move in range(1, moves + 1):
        tolerance = draws.tolerance(search, temperature)
        search.edit_count = 0
        propose(model, state)
        if move % KERNEL.moves_per_temperature == 0:
            temperature *= cooling
            search.moves_since_pricing += KERNEL.moves_per_temperature
            if search.moves_since_pricing >= search.price_period:
                search.moves_since_pricing = 0
                adapt_prices(model, state)
        if search.edit_count and try_move(model, state, tolerance):
            _keep_if_best(model, state)


@inline
def _place(model: KernelModel, state: KernelState, shifts: Array) -> None:
    """Put each of those SHIFT records into its cell, whatever it costs, unless it would break a rule."""
    for index in range(len(shifts)):
        state.edits[0] = shifts[index]
        state.search[0].edit_count = 1
        try_move(model, state, _ANY_COST)


@subroutine
def _prepare(model: KernelModel, state: KernelState, existing_cover: Array) -> None:
    """Work out all the sums of a new state, which holds only the fixed shifts. See `Grid.existing_cover`."""
    for worker in range(len(model.workers)):
        _prepare_worker(model, state, worker)
    for slot in range(len(state.slots)):
        for worker in range(len(model.workers)):
            if existing_cover[slot, worker]:
                presence = state.presence[worker, slot]
                roles = existing_cover[slot, worker]
                arrive(state.slots[slot], state.present[slot], presence, worker, FIXED_CELL, roles)
        if model.site[0].names_duties:
            for role in range(len(state.role_counts)):
                sum_up_role(model, state, role, slot)
        else:
            rematch(model, state, slot)


@inline
def _prepare_worker(model: KernelModel, state: KernelState, worker: int) -> None:
    site = model.site[0]
    totals = state.totals[worker]
    shifts = state.shifts[worker]
    totals.worker = worker
    for cell in range(len(shifts)):
        add_shift(totals, shifts[cell], model.days[shifts[cell].day].weekend, 1)
    for day in range(len(model.days)):
        workday = state.days[worker, site.first_day + day]
        sum_up_day(site, shifts, day, workday, state.periods[worker, site.first_day + day])
        if workday.count:
            totals.days[day // 7] += 1
            totals.day_set[day // 7] |= 1 << (day % 7)
            state.head_counts[day] += 1
    if site.learned:
        update_week_guidance(model, totals)
    evaluate_worker(model, state, totals)

    search = state.search[0]
    search.wages += totals.wages
    search.shortfall += totals.shortfall
    search.preference_cost += totals.preference_cost
    search.guidance += totals.guidance
    for week in range(site.weeks):
        search.pay[week] += totals.pay[week]
    for term in range(FAIRNESS_TERMS):
        state.loads[term, worker] = totals.load[term]
        state.balances[term].total += totals.load[term]


@subroutine
def _keep_if_best(model: KernelModel, state: KernelState) -> None:
    """Remember the roster if it is legal and better than the best so far. `search.state.Score` gives the order."""
    site = model.site[0]
    search = state.search[0]
    best = state.best_score[0]
    if not search.comparable or search.violation or search.missing > best.missing:
        return

    unfair = unfairness(model, state)
    objective = site.wage_unit * search.wages + search.preference_cost + site.over_cover_price * search.over_cover
    objective += site.fairness_weights[HOURS] * state.balances[HOURS].deviation / FULL_SHARE + unfair
    excess = max(0, search.wages - search.wage_cap)
    excess += int(max(0.0, unfair - search.unfairness_cap) / site.wage_unit)
    shortfall = search.shortfall
    guidance = search.guidance
    if site.replanning:
        # A missed minimum is no reason to change a published week, so it is priced below a change and not ranked.
        guidance += shortfall * state.prices[0].shortfall
        shortfall = 0

    cost_to_beat = best.objective + best.guidance - ROUNDING_ERROR * site.mean_rate
    to_beat = (best.missing, best.shortfall, best.excess, cost_to_beat)
    if (search.missing, shortfall, excess, objective + guidance) >= to_beat:
        return
    best.missing = search.missing
    best.shortfall = shortfall
    best.excess = excess
    best.wages = search.wages
    best.objective = objective
    best.guidance = guidance
    for worker in range(len(state.differs_from_best)):
        if state.differs_from_best[worker]:
            state.differs_from_best[worker] = False
            for cell in range(state.shifts.shape[1]):
                state.best[worker, cell] = state.shifts[worker, cell]
