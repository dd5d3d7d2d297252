"""The kernel's state before any search: the fixed shifts and the other weeks, and nothing new."""

from collections import Counter
from datetime import timedelta

import numpy as np

from shiftloom.solver.model.arrays import Array, pack_bits, unpack_bits
from shiftloom.solver.model.demand import slot_maximums
from shiftloom.solver.rules.kernel_view import MARGIN_DAYS, TOTALS, WORK_PERIOD, WORKDAY
from shiftloom.solver.search.kernel import layout
from shiftloom.solver.search.kernel.layout import FAIRNESS_TERMS, MAX_EDITS, UNBOUNDED, KernelState
from shiftloom.solver.search.kernel.rule_checks import COUNTING_RULES
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.packing.records import copy_records

_NO_MAXIMUM = 30_000
"""More people than any role can have, and within a 16-bit integer."""
_MAX_ROLES = 64


def new_state(problem: PackedProblem) -> KernelState:
    """Return arrays that the kernel has yet to prepare."""
    grid = problem.grid
    model = problem.model
    worker_count, cells_per_worker = problem.fixed_roster.shape

    slots = np.zeros(grid.slot_count, layout.SLOT)
    slots["needed"] = pack_bits(grid.need > 0)
    slots["day"] = np.searchsorted(grid.day_first, np.arange(grid.slot_count), "right") - 1
    team_counters = tuple(rule.counters(grid, slots) for rule in COUNTING_RULES)

    search = np.zeros(1, layout.SEARCH)
    search["fairness_weights"] = model.site["fairness_weights"]
    search["comparable"] = True
    search["wage_penalty"] = 1
    search["fairness_penalty"] = 1
    search["wage_cap"] = UNBOUNDED
    search["unfairness_cap"] = np.inf
    search["price_period"] = UNBOUNDED
    search["team_charges"] = slots["fixed_violation"].sum()
    designed_slots = (model.designs["end"] - model.designs["start"]).sum()
    search["missing"] = designed_slots + search["team_charges"]  # Preparing adds the open positions.

    balances = np.zeros(FAIRNESS_TERMS, layout.BALANCE)
    balances["target"] = layout.NO_TARGET
    totals = np.zeros(worker_count, TOTALS)
    totals["load"] = model.workers["past_load"]
    presence = np.zeros((worker_count, grid.slot_count), layout.PRESENCE)
    presence["role"] = layout.NO_ROLE
    days, periods = _other_weeks(problem)
    return KernelState(
        search=search,
        shifts=copy_records(problem.fixed_roster),
        days=days,
        periods=periods,
        totals=totals,
        prices=np.zeros(worker_count, layout.WORKER_PRICES),
        team_counters=team_counters,
        occupants=np.zeros((cells_per_worker, 1 + worker_count), np.int16),
        head_counts=np.zeros(grid.day_count, np.int64),
        design_taken=np.zeros(len(model.designs), np.int8),
        loads=np.zeros((FAIRNESS_TERMS, worker_count), np.int64),
        balances=balances,
        slots=slots,
        day_missing=np.zeros(grid.day_count + 1, np.int64),
        present=np.zeros((grid.slot_count, worker_count), np.int16),
        presence=presence,
        role_counts=_role_counts(problem),
        edits=np.zeros(MAX_EDITS + 1, layout.SHIFT),
        drafts=np.zeros(MAX_EDITS + 1, TOTALS),
        # At worst, each slot of each edit has one role left and another taken up.
        count_changes=np.zeros(2 * MAX_EDITS * (grid.max_length + 1), layout.COUNT_CHANGE),
        stale_slots=np.zeros(grid.slot_count, np.int16),
        scratch=np.zeros((3, _MAX_ROLES), np.int64),
        best=copy_records(problem.fixed_roster),
        best_score=np.zeros(1, layout.SCORE),
        differs_from_best=np.zeros(worker_count, bool),
    )


def copy_state(state: KernelState) -> KernelState:
    """Return a copy that shares no array with the original."""
    copies = {name: copy_records(part) for name, part in state._asdict().items() if name != "team_counters"}
    return KernelState(team_counters=tuple(map(copy_records, state.team_counters)), **copies)


def _other_weeks(problem: PackedProblem) -> tuple[Array, Array]:
    """Return the state's `days` and `periods`, with those outside the roster filled in."""
    grid = problem.grid
    limits = problem.limits
    shifts_per_day = Counter((worker, day) for worker, day, _ in limits.other_weeks)
    places = max([problem.model.site[0]["cells_per_day"], *shifts_per_day.values()])
    days = np.zeros((len(grid.workers), len(limits.calendar)), WORKDAY)
    periods = np.zeros((*days.shape, places), WORK_PERIOD)

    # Each field is taken out once, since reading one from a single record is slow.
    counts = days["count"]
    starts = periods["start_minute"]
    ends = periods["end_minute"]
    for worker, day, shift in limits.other_weeks:
        place = counts[worker, day]
        starts[worker, day, place] = grid.minute(shift.start)
        ends[worker, day, place] = grid.minute(shift.end)
        counts[worker, day] = place + 1
    in_use = np.arange(places) < counts[..., None]
    latest_ends = ends.max(axis=2, where=in_use, initial=-layout.NEVER)
    days["start_minute"] = starts[:, :, 0]
    days["end_minute"] = np.where(counts > 0, latest_ends, 0)

    offsets = range(-MARGIN_DAYS, grid.day_count + MARGIN_DAYS)
    dates = [grid.problem.week_start + timedelta(days=offset) for offset in offsets]
    near_the_roster = slice(limits.first_day + offsets.start, limits.first_day + offsets.stop)
    for worker in np.flatnonzero(limits.reads_absence).tolist():
        days["away"][worker, near_the_roster] = [grid.terms.workers[worker].is_away(date) for date in dates]
    return days, periods


def _role_counts(problem: PackedProblem) -> Array:
    """Return the counts of the fixed shifts where duties are named, and otherwise an array with no roles."""
    grid = problem.grid
    if not grid.names_duties:
        return np.zeros((0, grid.slot_count), layout.ROLE_COUNT)
    counts = np.zeros((len(grid.roles), grid.slot_count), layout.ROLE_COUNT)
    counts["need"] = grid.need.T
    counts["maximum"] = _NO_MAXIMUM
    for (name, slot), maximum in slot_maximums(grid.problem, grid.tiers[-1]).items():
        counts["maximum"][grid.role_index[name], slot] = min(maximum, _NO_MAXIMUM)

    cover = grid.existing_cover
    for role in range(len(grid.roles)):
        counts["count"][role] = (cover == 1 << role).sum(axis=1)
    # Someone who has begun a shift that names no role fills whichever is most lacking, and counts toward no maximum.
    for slot, worker in np.argwhere(np.bitwise_count(cover) > 1):
        holds = unpack_bits(cover[slot, worker], len(grid.roles))
        lacking = np.where(holds, counts["need"][:, slot] - counts["count"][:, slot], 0)
        if lacking.max() > 0:
            counts["need"][lacking.argmax(), slot] -= 1

    if problem.model.site[0]["over_cover_price"] == layout.FORBIDDEN:
        # Where the fixed shifts are above a maximum already, new ones must only not add to them.
        counts["maximum"] = np.maximum(counts["maximum"], counts["count"])
    return counts
