"""The trial of a move. Most moves are refused, so the work is ordered to refuse them as early as it can.

1. Fit each new shift to its worker, and price it.
2. Estimate the cost from the workers' totals and from cover, without changing the roster. The estimate is optimistic,
   so a move that fails here would also fail the full evaluation.
3. Swap the new shifts in, check every rule, and work out the exact cost. Swap them out again if it is too high.
4. Update the lists from which moves are drawn.
"""

import math

from shiftloom.solver.jit import as_int, inline, subroutine
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.run import NO_DESIGN
from shiftloom.solver.search.kernel.fairness import estimate_fairness, update_fairness
from shiftloom.solver.search.kernel.guidance import update_week_guidance
from shiftloom.solver.search.kernel.layout import FAIRNESS_TERMS, HARD, SPARE, KernelModel, KernelState
from shiftloom.solver.search.kernel.matching import estimate_cover, may_cover_more, update_cover
from shiftloom.solver.search.kernel.role_counts import commit_counts, count_in, count_out
from shiftloom.solver.search.kernel.rule_checks import check_totals, count_for_team, team_refusals
from shiftloom.solver.search.kernel.shift import fit_shift
from shiftloom.solver.search.kernel.worker import add_shift, evaluate_worker, schedule_of, sum_up_day

ROUNDING_ERROR = 1e-9
"""Costs that differ by less than this part of an hour's pay are equal. So ties fall alike in any currency."""


@subroutine
def try_move(model: KernelModel, state: KernelState, tolerance: float) -> bool:
    """Make the move in `state.edits` if it is legal and raises the cost by no more than the tolerance."""
    site = model.site[0]
    search = state.search[0]
    for index in range(search.edit_count):
        new = state.edits[index]
        if state.shifts[new.worker, new.cell].fixed or not fit_shift(model, search, new):
            return False

    # The allowance is what the exact evaluation may come to. The headroom is what the estimates leave of it.
    unworked_change = _change_in_unworked_designs(state) if site.designed else 0
    allowance = tolerance + ROUNDING_ERROR * site.mean_rate - unworked_change * search.design_price
    estimate = _estimate_from_totals(model, state)
    if estimate == math.inf:
        return False
    headroom = allowance - estimate
    if search.team_charges:  # The move may mend a team rule, such as by bringing a keyholder, which no estimate sees.
        headroom = math.inf

    may_gain_cover = False
    if site.names_duties:
        cover_cost = count_in(model, state)  # This is exact, so the evaluation leaves cover out.
        allowance -= cover_cost
        headroom -= cover_cost
    else:
        may_gain_cover = may_cover_more(model, state)
        if headroom >= 0 or may_gain_cover:
            headroom -= estimate_cover(model, state, math.inf if may_gain_cover else headroom)

    if headroom >= 0 and _apply_if_within(model, state, allowance, may_gain_cover):
        _commit(model, state, unworked_change)
        return True
    if site.names_duties:
        count_out(state)
    return False


@inline
def _change_in_unworked_designs(state: KernelState) -> int:
    """Return by how many slots the move lengthens the designed shifts that nobody works."""
    change = 0
    for index in range(state.search[0].edit_count):
        new = state.edits[index]
        old = state.shifts[new.worker, new.cell]
        if old.design != NO_DESIGN:
            change += old.end - old.start
        if new.design != NO_DESIGN:
            change -= new.end - new.start
    return change


@inline
def _estimate_from_totals(model: KernelModel, state: KernelState) -> float:
    """Draft the totals of the workers whom the move touches, and return a lower bound on its cost, cover aside.

    The bound is infinite if the totals alone break a rule.
    """
    site = model.site[0]
    search = state.search[0]
    search.draft_count = 0
    cost = 0.0
    wage_change = 0
    for index in range(search.edit_count):
        new = state.edits[index]
        old = state.shifts[new.worker, new.cell]
        draft = _draft_of(search, state.drafts, state.totals, new.worker)
        add_shift(draft, new, model.days[new.day].weekend, 1)
        add_shift(draft, old, model.days[new.day].weekend, -1)
        shifts_before = as_int(old.worked) if site.cells_per_day == 1 else _shifts_that_day(site, state, index)
        shifts_after = shifts_before + new.worked - old.worked
        if (shifts_before > 0) != (shifts_after > 0):  # A day off becomes a day worked, or the other way round.
            draft.days[new.week] += 1 if shifts_after > 0 else -1
            day_of_week = new.day - 7 * new.week
            draft.day_set[new.week] ^= 1 << day_of_week  # This flips that day's bit.
        wage_change += new.wages - old.wages
        cost += new.preference_cost - old.preference_cost + new.guidance - old.guidance

    for index in range(search.draft_count):
        draft = state.drafts[index]
        verdict = check_totals(model.limits[draft.worker, HARD], schedule_of(model, state, draft))
        if verdict.illegal:
            return math.inf
        # Costs that depend on the order of the worker's days are not worked out yet. At best they all vanish.
        prices = state.prices[draft.worker]
        cost += (verdict.shortfall - draft.shortfall) * prices.shortfall - draft.violation * prices.violation
        cost -= draft.wish_cost + draft.sequence_guidance
        wage_change -= draft.extra_wages
        if site.learned:
            cost += update_week_guidance(model, draft)

    for term in range(FAIRNESS_TERMS):
        if search.fairness_weights[term]:
            cost += estimate_fairness(model, state, term)
    return cost + _wage_cost(site, search, wage_change)


@inline
def _shifts_that_day(site: Record, state: KernelState, index: int) -> int:
    """Return how many shifts an edit's worker has on its day, once the move's earlier edits are made."""
    edit = state.edits[index]
    count = as_int(state.days[edit.worker, site.first_day + edit.day].count)
    for earlier in range(index):
        new = state.edits[earlier]
        if new.worker == edit.worker and new.day == edit.day:
            count += new.worked - state.shifts[new.worker, new.cell].worked
    return count


@inline
def _draft_of(search: Record, drafts: Array, totals: Array, worker: int) -> Record:
    """Return the worker's draft, which starts as a copy of their totals."""
    for index in range(search.draft_count):
        if drafts[index].worker == worker:
            return drafts[index]
    drafts[search.draft_count] = totals[worker]
    search.draft_count += 1
    return drafts[search.draft_count - 1]


@inline
def _wage_cost(site: Record, search: Record, change: int) -> float:
    """Return what a change in wages costs the search, with its penalties for a binding budget and for the cap."""
    excess_before = max(0, search.wages - search.wage_cap)
    excess_after = max(0, search.wages + change - search.wage_cap)
    return site.wage_unit * (search.wage_penalty * change + search.excess_price * (excess_after - excess_before))


@inline
def _apply_if_within(model: KernelModel, state: KernelState, allowance: float, may_gain_cover: bool) -> bool:
    """Put the move in place and evaluate it in full. Undo it, and return False, if it is illegal or costs too much.

    Each stage swaps the new with the old, so doing the same stages again in the same order undoes them.
    """
    _swap_shifts(model, state)
    if not _is_legal(model, state):
        _swap_shifts(model, state)
        return False

    cost = _swap_sums(model, state)
    # The matching is the dearest stage. It is skipped if the move costs too much already and cannot gain cover.
    rematched = not model.site[0].names_duties and (cost <= allowance or may_gain_cover)
    if rematched:
        cost += update_cover(model, state)
    if cost <= allowance:
        return True

    _swap_shifts(model, state)
    _swap_sums(model, state)
    if rematched:
        update_cover(model, state)
    return False


@inline
def _swap_shifts(model: KernelModel, state: KernelState) -> None:
    """Swap each edit with the shift in its cell, and sum up that day afresh."""
    site = model.site[0]
    for index in range(state.search[0].edit_count):
        worker = state.edits[index].worker
        cell = state.edits[index].cell
        day = state.edits[index].day
        state.edits[SPARE] = state.shifts[worker, cell]
        state.shifts[worker, cell] = state.edits[index]
        state.edits[index] = state.edits[SPARE]

        workday = state.days[worker, site.first_day + day]
        if workday.count:
            state.head_counts[day] -= 1
        sum_up_day(site, state.shifts[worker], day, workday, state.periods[worker, site.first_day + day])
        if workday.count:
            state.head_counts[day] += 1


@inline
def _is_legal(model: KernelModel, state: KernelState) -> bool:
    """Check the shifts that are now in place against every rule, and finish their workers' drafts."""
    search = state.search[0]
    for index in range(search.draft_count):
        if not evaluate_worker(model, state, state.drafts[index]):
            return False
    if model.site[0].team_rules:
        for index in range(search.edit_count):
            new = state.shifts[state.edits[index].worker, state.edits[index].cell]
            if new.worked and team_refusals(model, state, new):
                return False
    return True


@inline
def _swap_sums(model: KernelModel, state: KernelState) -> float:
    """Bring fairness, the totals and the team's counters in line with the swapped shifts. Return the change in cost."""
    site = model.site[0]
    cost = update_fairness(model, state)
    cost += _swap_totals(site, state)
    if site.has_counting_rules:
        for index in range(state.search[0].edit_count):
            old = state.edits[index]
            cost += count_for_team(model, state, state.shifts[old.worker, old.cell], as_int(1))
            cost += count_for_team(model, state, old, as_int(-1))
    return cost


@inline
def _swap_totals(site: Record, state: KernelState) -> float:
    """Swap each draft with its worker's totals, and update the search's sums. Return the change in cost."""
    search = state.search[0]
    cost = 0.0
    wage_change = 0
    for index in range(search.draft_count):
        new = state.drafts[index]
        worker = new.worker
        old = state.totals[worker]
        prices = state.prices[worker]
        shortfall_change = new.shortfall - old.shortfall
        violation_change = new.violation - old.violation

        wage_change += new.wages - old.wages
        search.preference_cost += new.preference_cost - old.preference_cost
        search.guidance += new.guidance - old.guidance
        search.shortfall += shortfall_change
        search.violation += violation_change
        for week in range(site.weeks):
            search.pay[week] += new.pay[week] - old.pay[week]
        cost += new.preference_cost - old.preference_cost + new.guidance - old.guidance
        cost += shortfall_change * prices.shortfall + violation_change * prices.violation

        state.drafts[SPARE] = old
        state.totals[worker] = new
        state.drafts[index] = state.drafts[SPARE]
    cost += _wage_cost(site, search, wage_change)
    search.wages += wage_change
    return cost


@inline
def _commit(model: KernelModel, state: KernelState, unworked_change: int) -> None:
    """Finish a move that has been accepted. `state.edits` now holds the shifts that it replaced."""
    search = state.search[0]
    search.missing += unworked_change  # An unworked slot of a designed shift ranks as an open position does.
    search.accepted += 1
    if model.site[0].names_duties:
        commit_counts(model, state)
    for index in range(search.edit_count):
        old = state.edits[index]
        new = state.shifts[old.worker, old.cell]
        state.differs_from_best[old.worker] = True
        if old.design != NO_DESIGN:
            state.design_taken[old.design] -= 1
        if new.design != NO_DESIGN:
            state.design_taken[new.design] += 1
        occupants = state.occupants[old.cell]
        if new.worked and not old.worked:
            _append(occupants, old.worker)
        elif old.worked and not new.worked:
            _remove(occupants, old.worker)


@inline
def _append(counted_row: Array, item: int) -> None:
    """Add an item to a counted row, which holds the number of its items and then the items."""
    count = counted_row[0] + 1
    counted_row[0] = count
    counted_row[count] = item


@inline
def _remove(counted_row: Array, item: int) -> None:
    """Take an item out of a counted row, by moving the last into its place."""
    last = counted_row[0]
    for place in range(1, last):
        if counted_row[place] == item:
            counted_row[place] = counted_row[last]
            break
    counted_row[0] -= 1
