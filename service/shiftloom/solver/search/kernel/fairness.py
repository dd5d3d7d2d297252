"""Fairness: for hours, unpopular shifts and weekend shifts, the sum over workers of |load - share x total load|.

A move that changes the total moves everyone's term, and the full sum takes a pass over all workers. But the sum is
convex in the total, so its slope gives a lower bound on that effect in constant time. Only the moves that pass every
other test pay for the full sum.
"""

from shiftloom.solver.jit import inline, subroutine
from shiftloom.solver.search.kernel.layout import (
    FAIRNESS_TERMS,
    FULL_SHARE,
    NO_TARGET,
    UNPOPULAR,
    WEEKEND,
    KernelModel,
    KernelState,
)

_ON_SHARE = 2**20
"""Shares are rounded, so a load counts as on its share within this distance, out of FULL_SHARE."""


@inline
def estimate_fairness(model: KernelModel, state: KernelState, term: int) -> float:
    """Return a lower bound on the change that the drafts make to one term's cost."""
    search = state.search[0]
    balance = state.balances[term]
    total = balance.target
    growth = 0  # Of the total that shares are taken of.
    if balance.target == NO_TARGET:
        total = balance.total
        for index in range(search.draft_count):
            growth += state.drafts[index].load[term] - state.loads[term, state.drafts[index].worker]

    # First take everyone's load to stay as it is, while the total grows.
    change = balance.slope * growth + balance.kink * abs(growth)
    # Then, for the workers whose load does change, put the exact change in place of what that counted for them.
    for index in range(search.draft_count):
        worker = state.drafts[index].worker
        share = model.shares[term, worker]
        before = state.loads[term, worker] * FULL_SHARE - share * total
        after = state.drafts[index].load[term] * FULL_SHARE - share * (total + growth)
        if abs(before) < _ON_SHARE:
            counted = abs(growth)
        elif before < 0:
            counted = growth
        else:
            counted = -growth
        change += abs(after) - abs(before) - share * counted
    return search.fairness_weights[term] * change / FULL_SHARE


@inline
def unfairness(model: KernelModel, state: KernelState) -> float:
    """Return what the sharing of unpopular and weekend shifts costs, at the site's own weights."""
    weights = model.site[0].fairness_weights
    unpopular = weights[UNPOPULAR] * state.balances[UNPOPULAR].deviation
    weekend = weights[WEEKEND] * state.balances[WEEKEND].deviation
    return (unpopular + weekend) / FULL_SHARE


@subroutine
def measure_balance(model: KernelModel, state: KernelState, term: int) -> None:
    """Work out a term's deviation, slope and kink afresh from its loads."""
    balance = state.balances[term]
    loads = state.loads[term]
    shares = model.shares[term]
    total = balance.total if balance.target == NO_TARGET else balance.target
    deviation = 0
    shares_above = 0
    shares_below = 0
    for worker in range(len(loads)):
        share = shares[worker]
        distance = loads[worker] * FULL_SHARE - share * total
        deviation += abs(distance)
        shares_above += share if distance >= _ON_SHARE else 0
        shares_below += share if distance <= -_ON_SHARE else 0
    balance.deviation = deviation
    # A larger total takes those who are below their share further from it, and brings those who are above it nearer.
    balance.slope = shares_below - shares_above
    balance.kink = max(0, FULL_SHARE - shares_below - shares_above)


@inline
def update_fairness(model: KernelModel, state: KernelState) -> float:
    """Take on the loads of the drafts. Return the exact change in cost."""
    search = state.search[0]
    change = 0.0
    for term in range(FAIRNESS_TERMS):
        balance = state.balances[term]
        any_load_changed = False
        for index in range(search.draft_count):
            draft = state.drafts[index]
            growth = draft.load[term] - state.loads[term, draft.worker]
            any_load_changed |= growth != 0
            balance.total += growth
            state.loads[term, draft.worker] += growth
        if any_load_changed and search.fairness_weights[term]:
            before = balance.deviation
            measure_balance(model, state, term)
            change += search.fairness_weights[term] * (balance.deviation - before) / FULL_SHARE
    return change
