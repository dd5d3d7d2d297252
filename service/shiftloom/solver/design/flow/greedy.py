"""The greedy steps that build a legal roster from nothing. Each stops early if its budget's time runs out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shiftloom.solver.design.flow.partial_roster import PartialRoster, span_sums
from shiftloom.solver.design.parameters import GreedyParameters
from shiftloom.solver.linear.flow import fewest_hours, role_pools
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Placement


class _GapOption(NamedTuple):
    """A new or longer shift that could fill a gap. Options sort from the best."""

    waste: float
    """The slots that it adds in which the worker is not useful, less those in which they are."""
    rank: int
    """The worker's place among the candidates."""
    worker: int
    day: int
    start: int
    end: int


def staff_flow(roster: PartialRoster, budget: Budget, parameters: GreedyParameters) -> None:
    """Lay out shifts for each pool of roles by minimum-cost flow, and staff them from the longest."""
    grid = roster.grid
    for pool in role_pools(grid):
        workers = np.flatnonzero(grid.skills & sum(1 << role for role in pool))
        need = np.array(roster.matching.open_positions)[:, pool].sum(axis=1)
        spans = fewest_hours(grid, need, workers, roster.places_left())
        for _, start, end in sorted((start - end, start, end) for start, end in spans):
            if budget.seconds_left <= 0:
                return
            _staff_shift(roster, workers, start, end, parameters)


def fill_gaps(roster: PartialRoster, budget: Budget, parameters: GreedyParameters) -> None:
    """Cover what breaks and scarce skills left open, by a longer shift or a new one, wherever that wastes least."""
    useful_roles = roster.matching.useful_roles
    for slot in np.flatnonzero(useful_roles).tolist():
        while useful_roles[slot] and budget.seconds_left > 0:
            if not _fill_gap(roster, slot, parameters):
                break


def trim(roster: PartialRoster, budget: Budget) -> None:
    """Drop and shorten shifts, as far as that loses no cover and misses no minimum."""
    for worker, day in list(roster.shifts):
        while budget.seconds_left > 0 and (worker, day) in roster.shifts:
            if not _shorten(roster, roster.shifts[worker, day], day):
                break


def meet_minimums(roster: PartialRoster, budget: Budget, parameters: GreedyParameters) -> None:
    """Add the least work that brings each worker up to their minimum hours and days."""
    for worker in roster.workers_below_minimums().tolist():
        # The days that they work already come first, and among equals those with the most places left.
        for day in np.lexsort((-roster.places_left(), ~roster.works[worker])).tolist():
            minutes_short, days_short = (int(missed[worker]) for missed in roster.shortfalls())
            if budget.seconds_left <= 0 or not (minutes_short or days_short):
                break
            _add_minutes(roster, worker, day, minutes_short, parameters)


def _staff_shift(roster: PartialRoster, workers: Array, start: int, end: int, parameters: GreedyParameters) -> None:
    """Give a shift to whichever free worker adds the most cover on it, if anyone adds some."""
    grid = roster.grid
    day = int(grid.day_of[start])
    free = workers[~roster.works[workers, day]]
    useful_slots = np.count_nonzero(grid.skills[free, None] & roster.matching.useful_roles[start:end], axis=1)
    suitable = roster.legal_times(free, day, np.array([start]), np.array([end]))[:, 0] & (useful_slots > 0)
    order = np.lexsort((_reluctance(roster, free, parameters), -useful_slots))
    for worker in free[order[suitable[order]]].tolist():
        if roster.try_shift(worker, day, start, end):
            return


def _fill_gap(roster: PartialRoster, slot: int, parameters: GreedyParameters) -> bool:
    """Add cover by one new or longer shift that holds the slot. Return whether that was possible."""
    grid = roster.grid
    skilled = np.flatnonzero(grid.skills & roster.matching.useful_roles[slot])
    on_shift = ((roster.start[skilled] <= slot) & (slot < roster.end[skilled])).any(axis=1)
    skilled = skilled[~on_shift]
    starts = np.arange(max(0, slot + 1 - grid.max_length), min(slot + 1, grid.day_first[7]))
    options: list[_GapOption] = []
    for day in np.unique(grid.day_of[starts]).tolist():
        options += _gap_options(roster, slot, day, skilled, starts[grid.day_of[starts] == day], parameters)

    for option in sorted(options):
        old = roster.shifts.get((option.worker, option.day))
        open_before = roster.matching.open_total
        if roster.try_shift(option.worker, option.day, option.start, option.end):
            if roster.matching.open_total < open_before:
                return True
            roster.set_shift(option.worker, option.day, old)
    return False


def _gap_options(
    roster: PartialRoster, slot: int, day: int, skilled: Array, possible_starts: Array, parameters: GreedyParameters
) -> Iterator[_GapOption]:
    """Yield, for each of the likeliest workers, their best shift on the day that holds the slot."""
    grid = roster.grid
    can_reach = (grid.latest_end[skilled[:, None], possible_starts] > slot).any(axis=1)
    workers = skilled[can_reach & roster.may_work_on(skilled, day)]
    if not len(workers):
        return
    distance = np.maximum(roster.start[workers, day] - slot, slot - roster.end[workers, day])
    distance[~roster.works[workers, day]] = int(parameters.new_shift_distance * grid.max_length)
    workers = workers[np.lexsort((_reluctance(roster, workers, parameters), distance))[: parameters.candidates]]

    someone_reaches = (grid.latest_end[workers[:, None], possible_starts] > slot).any(axis=0)
    starts, ends = _all_times(grid, possible_starts[someone_reaches], min_end=slot + 1)
    if not len(starts):
        return
    # The arrays below are [worker, times]. A shift that the worker has already may only grow.
    old_start = roster.start[workers, day, None]
    old_end = roster.end[workers, day, None]
    keeps_old = ~roster.works[workers, day, None] | ((starts <= old_start) & (ends >= old_end))
    legal = roster.legal_times(workers, day, starts, ends) & keeps_old

    window = np.arange(starts.min(), ends.max())
    is_useful = (grid.skills[workers, None] & roster.matching.useful_roles[window]) != 0
    is_new = (window < old_start) | (window >= old_end)
    useful_slots = span_sums(is_useful & is_new, starts - window[0], ends - window[0])
    wasted_slots = (ends - starts) - (old_end - old_start) - useful_slots
    waste = np.where(legal, wasted_slots - useful_slots, np.inf)
    for rank, best in enumerate(waste.argmin(axis=1)):
        if legal[rank, best]:
            yield _GapOption(waste[rank, best], rank, int(workers[rank]), day, int(starts[best]), int(ends[best]))


def _shorten(roster: PartialRoster, shift: Placement, day: int) -> bool:
    """Drop a shift, or else its first slot, or else its last. Return whether any of those could be done."""
    open_before = roster.matching.open_total
    nothing = (shift.end, shift.end)
    for start, end in (nothing, (shift.start + 1, shift.end), (shift.start, shift.end - 1)):
        if _try_shorter(roster, shift, day, start, end):
            if roster.matching.open_total <= open_before:
                return True
            roster.set_shift(shift.worker, day, shift)
    return False


def _try_shorter(roster: PartialRoster, shift: Placement, day: int, start: int, end: int) -> bool:
    """Cut a shift down to those times if that is legal, keeps the minimums and seems to lose no cover."""
    worker = shift.worker
    limits = roster.limits
    minutes_lost = limits.paid[worker, shift.end - shift.start] - limits.paid[worker, end - start]
    if minutes_lost > roster.minutes[worker] - limits.min_minutes[worker]:
        return False
    freed = (slot for slot in range(shift.start, shift.end) if not start <= slot < end)
    if not all(roster.is_spare(worker, slot) for slot in freed):
        return False

    if start == end:
        has_spare_day = bool(roster.works[worker].sum() > limits.min_days[worker])
        if has_spare_day:
            roster.set_shift(worker, day, None)
        return has_spare_day
    # A shorter shift that is due no unpaid break can be paid for more minutes.
    if minutes_lost < 0 or roster.grid.day_of[start] != day or not roster.grid.can_work(worker, start, end):
        return False
    return roster.try_shift(worker, day, start, end)


def _add_minutes(roster: PartialRoster, worker: int, day: int, minutes: int, parameters: GreedyParameters) -> None:
    """Add or lengthen the worker's shift on a day, by as little above so many paid minutes as can be."""
    old_start = roster.start[worker, day]
    old_end = roster.end[worker, day]
    starts, ends = _all_times(roster.grid, roster.limits.starts_on(day))
    legal = roster.legal_times(np.array([worker]), day, starts, ends)[0]
    if roster.works[worker, day]:
        legal &= (starts <= old_start) & (ends >= old_end)
    if not legal.any():
        return
    paid = roster.limits.paid[worker]
    overshoot = paid[ends - starts] - paid[old_end - old_start] - minutes
    misfit = np.where(overshoot < 0, -parameters.undershoot_weight * overshoot, overshoot)
    best = np.where(legal, misfit, np.inf).argmin()
    roster.try_shift(worker, day, int(starts[best]), int(ends[best]))


def _all_times(grid: Grid, starts: Array, min_end: int = 0) -> tuple[Array, Array]:
    """Return the start and end of each shift from these starts whose length is legal for anyone."""
    ends = starts[:, None] + np.flatnonzero(grid.lengths["legal"].any(axis=0))
    kept = (ends >= min_end) & (ends <= grid.slot_count)
    return np.broadcast_to(starts[:, None], ends.shape)[kept], ends[kept]


def _reluctance(roster: PartialRoster, workers: Array, parameters: GreedyParameters) -> Array:
    """Return a number for each worker, which is lowest for those who should be given a shift first.

    Those are the furthest below their minimums, and then those with the most days to spare and the fewest roles.
    """
    limits = roster.limits
    days = roster.works[workers].sum(axis=1)
    minutes_short = np.maximum(limits.min_minutes[workers] - roster.minutes[workers], 0)
    minutes_short += np.where(days < limits.min_days[workers], parameters.minutes_per_missed_day, 0)
    days_to_spare = limits.max_days[workers] - days
    return np.asarray(np.bitwise_count(roster.grid.skills[workers]) - days_to_spare - minutes_short)
