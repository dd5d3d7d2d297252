"""A legal roster of one week that changes one shift at a time. It is the proof that a design can be staffed."""

import numpy as np

from shiftloom.solver.design.matching import IDLE, Matching
from shiftloom.solver.linear.limits import RemainingLimits
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Placement

Cell = tuple[int, int]
"""A worker and a day."""


class PartialRoster:
    """New shifts, at most one for each worker and day, which break no hard rule that `linear` knows.

    It may leave demand open and miss minimums.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.limits = RemainingLimits(grid)
        self.matching = Matching(grid)
        self.shifts: dict[Cell, Placement] = {}

        worker_count = len(grid.workers)
        self.start = np.zeros((worker_count, 7), int)
        self.end = np.zeros((worker_count, 7), int)
        """[worker, day]: the times of their shift, or 0 and 0 on a day off."""
        self.works = np.zeros((worker_count, 7), bool)
        self.minutes = np.zeros(worker_count, int)
        """[worker]: the paid minutes of their new shifts."""
        self._incompatible_on_shift = np.zeros((worker_count, grid.slot_count), np.int16)
        """[worker, slot]: how many of those who are incompatible with them are on a new shift."""
        self._barred_days = np.zeros((worker_count, 7), bool)
        """[worker, day]: whether adding that day would make too many days, or too many in a row."""
        for worker in range(worker_count):
            self._update_barred_days(worker)

    # Questions.

    def shortfalls(self) -> tuple[Array, Array]:
        """Return the minutes and the days by which each worker is below their minimums."""
        minutes = np.maximum(0, self.limits.min_minutes - self.minutes)
        days = np.maximum(0, self.limits.min_days - self.works.sum(axis=1))
        return minutes, days

    def workers_below_minimums(self) -> Array:
        """Return the numbers of those who miss a minimum."""
        minutes, days = self.shortfalls()
        return np.flatnonzero((minutes > 0) | (days > 0))

    def places_left(self) -> Array:
        """Return, for each day, how many more people may work."""
        return np.asarray(self.limits.places_left - self.works.sum(axis=0))

    def is_spare(self, worker: int, slot: int) -> bool:
        """Tell whether the worker might be done without in a slot: they are not on duty, or somebody there is idle."""
        role_of = self.matching.role_of[slot]
        return worker not in role_of or IDLE in role_of.values()

    def may_work_on(self, workers: Array, day: int) -> Array:
        """Tell, for each worker, whether they have a shift on the day or may be given one."""
        day_has_place = np.count_nonzero(self.works[:, day]) < self.limits.places_left[day]
        return np.asarray(self.works[workers, day] | (day_has_place & ~self._barred_days[workers, day]))

    def legal_times(self, workers: Array, day: int, starts: Array, ends: Array) -> Array:
        """Return [worker, times]: whether those times could be their shift on the day. Weekly rest is not checked."""
        if not len(starts):
            return np.zeros((len(workers), 0), bool)
        limits = self.limits
        rows = workers[:, None]
        lengths = ends - starts

        # The shifts of their other days leave a window, after rest.
        rest = limits.rest_slots[rows]
        works = self.works[workers]
        no_limit = self.grid.slot_count
        earliest = np.where(works, self.end[workers] + rest, 0)[:, :day].max(axis=1, initial=0)
        latest = np.where(works, self.start[workers] - rest, no_limit)[:, day + 1 :].min(axis=1, initial=no_limit)

        replaced_minutes = limits.paid[workers, self.end[workers, day] - self.start[workers, day]]
        minutes_left = limits.max_minutes[workers] - self.minutes[workers] + replaced_minutes

        first = starts.min()
        clashes = span_sums(self._incompatible_on_shift[workers, first : ends.max()], starts - first, ends - first)
        return np.asarray(
            self.may_work_on(workers, day)[:, None]
            & limits.legal[rows, lengths]
            & (limits.paid[rows, lengths] <= minutes_left[:, None])
            & (starts >= earliest[:, None])
            & (ends <= np.minimum(self.grid.latest_end[rows, starts], latest[:, None]))
            & (clashes == 0)
        )

    # Changes.

    def try_shift(self, worker: int, day: int, start: int, end: int) -> bool:
        """Give the worker a shift at legal times, in place of any on that day. Refuse if it takes their weekly rest."""
        other_days = (self.shifts.get((worker, other)) for other in range(7) if other != day)
        spans = [(start, end), *((shift.start, shift.end) for shift in other_days if shift)]
        if not self.limits.has_weekly_rest(worker, spans):
            return False
        self.set_shift(worker, day, Placement(worker, start, end, self._best_breaks(worker, start, end)))
        return True

    def set_shift(self, worker: int, day: int, shift: Placement | None) -> None:
        """Set or clear the worker's shift on a day, with no checks."""
        old = self.shifts.pop((worker, day), None)
        old_slots = self._slots_on_duty(old)
        new_slots = self._slots_on_duty(shift)
        skills = int(self.grid.skills[worker])
        for slot in sorted(old_slots - new_slots):
            self.matching.remove(slot, worker)
        for slot in sorted(new_slots - old_slots):
            self.matching.add(slot, worker, skills)

        if old:
            self._count(old, -1)
        if shift:
            self._count(shift, 1)
            self.shifts[worker, day] = shift
        self.start[worker, day] = shift.start if shift else 0
        self.end[worker, day] = shift.end if shift else 0
        self.works[worker, day] = shift is not None
        self._update_barred_days(worker)

    def _count(self, shift: Placement, sign: int) -> None:
        self.minutes[shift.worker] += sign * self.limits.paid[shift.worker, shift.end - shift.start]
        for other in self.grid.incompatible[shift.worker]:
            self._incompatible_on_shift[other, shift.start : shift.end] += sign

    def _update_barred_days(self, worker: int) -> None:
        works = self.works[worker].tolist()
        self._barred_days[worker] = sum(works) >= self.limits.max_days[worker]
        for run in self.limits.barred_runs[worker]:
            days_off = [day for day in run if not works[day]]
            if len(days_off) == 1:
                self._barred_days[worker, days_off[0]] = True

    def _best_breaks(self, worker: int, start: int, end: int) -> tuple[int, ...]:
        """Put each break in turn where it loses the least cover, and among equals nearest the middle of its window."""
        rule = self.grid.lengths[self.grid.profile[worker], end - start]
        if not rule["breaks"]:
            return ()
        needed = np.array([[self._is_needed(worker, slot) for slot in range(start, end)]])
        breaks: list[int] = []
        for index in range(rule["breaks"]):
            earliest = breaks[-1] + rule["gap"][index - 1] if breaks else rule["first"][0]
            offsets = np.arange(earliest, rule["last"][index] + 1)
            cover_lost = span_sums(needed, offsets, offsets + rule["slots"][index])[0]
            from_middle = abs(2 * offsets - offsets[0] - offsets[-1])
            breaks.append(int(offsets[np.lexsort((from_middle, cover_lost))[0]]))
        return tuple(breaks)

    def _is_needed(self, worker: int, slot: int) -> bool:
        if worker in self.matching.role_of[slot]:
            return not self.is_spare(worker, slot)
        return bool(self.matching.useful_roles[slot] & self.grid.skills[worker])

    def _slots_on_duty(self, shift: Placement | None) -> set[int]:
        if shift is None:
            return set()
        slots = set(range(shift.start, shift.end))
        for index, offset in enumerate(shift.breaks):
            length = self.grid.lengths[self.grid.profile[shift.worker], shift.end - shift.start]["slots"][index]
            slots -= set(range(shift.start + offset, shift.start + offset + int(length)))
        return slots


def span_sums(values: Array, starts: Array, ends: Array) -> Array:
    """Return [row, span]: the sum of values[row, start:end]."""
    running = np.zeros((len(values), values.shape[1] + 1), int)
    np.cumsum(values, axis=1, out=running[:, 1:])
    return np.asarray(running[:, ends] - running[:, starts])
