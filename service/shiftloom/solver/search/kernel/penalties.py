"""Adaptive penalties, which let the search pass through rosters that it could not publish.

Each fault has its own price: every slot's open demand, and every worker's missed minimums and violations. A price rises
by a factor while its fault lasts, and falls once it is mended. So a gap can be opened cheaply on the way to a better
roster, and a gap that stays becomes dear enough for the search to close it, whatever that costs elsewhere.
"""

from shiftloom.solver.jit import inline, subroutine
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.search.kernel.fairness import unfairness
from shiftloom.solver.search.kernel.layout import UNPOPULAR, WEEKEND, KernelModel, KernelState
from shiftloom.solver.search.kernel.parameters import KERNEL


@subroutine
def adapt_prices(model: KernelModel, state: KernelState) -> None:
    """Raise the price of every fault that the roster has now, and lower the others."""
    _adapt_slot_prices(model, state)
    _adapt_worker_prices(model, state)
    _adapt_site_prices(model, state)


@inline
def _adapt_slot_prices(model: KernelModel, state: KernelState) -> None:
    site = model.site[0]
    search = state.search[0]
    for role in range(len(state.role_counts)):
        for counted in state.role_counts[role]:
            counted.price = _adapted(search, counted.price, counted.missing > 0, search.min_price, search.max_price)
    for slot in state.slots:
        slot.price = _adapted(search, slot.price, slot.missing > 0, search.min_price, search.max_price)
        if site.has_counting_rules or site.names_duties:
            price = slot.violation_price
            if slot.violation:  # It rises twice, since a rule must in the end outbid the demand that it keeps open.
                price *= search.price_rise
            broken = slot.violation + slot.fixed_violation > 0
            slot.violation_price = _adapted(search, price, broken, search.min_price, search.max_violation_price)


@inline
def _adapt_worker_prices(model: KernelModel, state: KernelState) -> None:
    site = model.site[0]
    search = state.search[0]
    # The search's range of prices is for a slot, and a worker's prices are for a minute.
    lowest = search.min_price / site.slot_minutes
    highest_for_shortfall = search.max_price / site.slot_minutes / KERNEL.cover_before_minimums
    highest_for_violation = search.max_violation_price / site.slot_minutes
    for worker in range(len(state.totals)):
        totals = state.totals[worker]
        prices = state.prices[worker]
        price = prices.violation
        if totals.violation:  # It rises twice, as a slot's does.
            price *= search.price_rise
        prices.violation = _adapted(search, price, totals.violation > 0, lowest, highest_for_violation)
        if not site.replanning:
            prices.shortfall = _adapted(search, prices.shortfall, totals.shortfall > 0, lowest, highest_for_shortfall)


@inline
def _adapt_site_prices(model: KernelModel, state: KernelState) -> None:
    search = state.search[0]
    # While the wage budget keeps demand open, cheaper shifts elsewhere would make room to cover it.
    needs_room = search.budget_binding and search.missing > 0
    search.wage_penalty = _adapted(search, search.wage_penalty, needs_room, 1.0, KERNEL.max_wage_penalty)
    search.budget_binding = False

    search.design_price = min(search.design_price * search.price_rise, search.max_price)

    factor = search.price_rise if search.wages > search.wage_cap else 1 / search.price_rise
    search.excess_price = min(max(search.excess_price * factor, KERNEL.min_excess_price), KERNEL.max_excess_price)

    too_unfair = unfairness(model, state) > search.unfairness_cap
    penalty = _adapted(search, search.fairness_penalty, too_unfair, 1.0, KERNEL.max_fairness_penalty)
    search.fairness_weights[UNPOPULAR] *= penalty / search.fairness_penalty
    search.fairness_weights[WEEKEND] *= penalty / search.fairness_penalty
    search.fairness_penalty = penalty


@inline
def _adapted(search: Record, price: float, at_fault: bool, lowest: float, highest: float) -> float:
    factor = search.price_rise if at_fault else search.price_fall
    return min(max(price * factor, lowest), highest)
