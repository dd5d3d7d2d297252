"""A legal roster built shift by shift. It is the proof that a design can be staffed."""

from collections.abc import Callable

import numpy as np

from shiftloom.solver.design.flow.cover import Cover
from shiftloom.solver.linear.allowance import Allowance
from shiftloom.solver.linear.flow import fewest_hours, role_pools
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Placement

_CANDIDATES = 24
"""How many workers are tried for each gap in the cover."""


class Draft:
    """New shifts with a worker each, which break no hard rule."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.allowance, self.cover = grid, Allowance(grid), Cover(grid)
        self.shifts: dict[tuple[int, int], Placement] = {}
        """By worker and day."""
        count = len(grid.workers)
        self.start, self.end = np.zeros((count, 7), int), np.zeros((count, 7), int)
        self.minutes = np.zeros(count, int)
        self._clashes = np.zeros((count, grid.slot_count), np.int16)
        self._barred = np.zeros((count, 7), bool)
        for worker in range(count):
            self._bar_days(worker)

    def shortfalls(self) -> tuple[Array, Array]:
        """Return the minutes and the days by which each worker is below their minimums."""
        minutes, days = self.allowance.min_minutes, self.allowance.min_days
        return np.maximum(0, minutes - self.minutes), np.maximum(0, days - (self.end > 0).sum(axis=1))

    def put(self, worker: int, day: int, shift: Placement | None) -> None:
        """Set or clear the worker's shift on a day."""
        old = self.shifts.pop((worker, day), None)
        before, after, skills = self._on_duty(old), self._on_duty(shift), int(self.grid.skills[worker])
        for slot in sorted(before - after):
            self.cover.leave(slot, worker)
        for slot in sorted(after - before):
            self.cover.arrive(slot, worker, skills)
        for changed, sign in ((old, -1), (shift, 1)):
            if changed:
                self.minutes[worker] += sign * self.allowance.paid[worker, changed.end - changed.start]
                for rival in self.grid.incompatible[worker]:
                    self._clashes[rival, changed.start : changed.end] += sign
        self.start[worker, day], self.end[worker, day] = (shift.start, shift.end) if shift else (0, 0)
        if shift:
            self.shifts[worker, day] = shift
        self._bar_days(worker)

    def lay_out(self, stop: Callable[[], bool]) -> None:
        """Design shifts for each pool of roles, and give each to whoever adds the most cover on it."""
        grid = self.grid
        for pool in role_pools(grid):
            workers = np.flatnonzero(grid.skills & sum(1 << role for role in pool))
            need = np.array(self.cover.left)[:, pool].sum(axis=1)
            spans = fewest_hours(grid, need, workers, self.allowance.room - (self.end > 0).sum(axis=0))
            for start, end in sorted(spans, key=lambda span: (span[0] - span[1], span[0])):
                if stop():
                    return
                day = int(grid.day_of[start])
                free = workers[self.end[workers, day] == 0]
                gain = (grid.skills[free, None] & self.cover.wanted[start:end] != 0).sum(axis=1)
                legal = self._legal(free, day, np.array([start]), np.array([end]))[:, 0] & (gain > 0)
                ranks = np.lexsort((self._load(free), -gain))
                any(self._try(worker, day, start, end) for worker in free[ranks[legal[ranks]]].tolist())

    def fill_gaps(self, stop: Callable[[], bool]) -> None:
        """Cover what is still open by lengthening a shift or adding one, wherever that wastes least."""
        for slot in np.flatnonzero(self.cover.wanted).tolist():
            while self.cover.wanted[slot] and not stop() and self._fill(slot):
                pass

    def trim(self, stop: Callable[[], bool]) -> None:
        """Drop and shorten shifts as far as that costs no cover and no minimum."""
        for worker, day in list(self.shifts):
            while not stop() and (shift := self.shifts.get((worker, day))) and self._shorten(shift, day):
                pass

    def meet_minimums(self, stop: Callable[[], bool]) -> None:
        """Add the least work that brings each worker up to their minimum hours and days."""
        for worker in np.flatnonzero(np.add(*self.shortfalls())).tolist():
            crowd = (self.end > 0).sum(axis=0) - self.allowance.room
            for day in np.lexsort((crowd, self.end[worker] == 0)).tolist():
                minutes, days = (int(missing[worker]) for missing in self.shortfalls())
                if stop() or not (minutes or days):
                    break
                starts, ends = self._spans(self.allowance.days(day))
                legal = self._legal(np.array([worker]), day, starts, ends)[0]
                if self.end[worker, day]:
                    legal &= (starts <= self.start[worker, day]) & (ends >= self.end[worker, day])
                if legal.any():
                    paid = self.allowance.paid[worker]
                    over = paid[ends - starts] - paid[self.end[worker, day] - self.start[worker, day]] - minutes
                    best = np.where(legal, np.where(over < 0, -100 * over, over), np.inf).argmin()
                    self._try(worker, day, int(starts[best]), int(ends[best]))

    def _fill(self, slot: int) -> bool:
        grid, options = self.grid, []
        near = np.arange(max(0, slot + 1 - grid.max_length), min(slot + 1, grid.day_first[7]))
        skilled = np.flatnonzero(grid.skills & self.cover.wanted[slot])
        skilled = skilled[~((self.start[skilled] <= slot) & (slot < self.end[skilled])).any(axis=1)]
        for day in np.unique(grid.day_of[near]).tolist():
            first = near[grid.day_of[near] == day]
            workers = skilled[
                (grid.latest_end[skilled[:, None], first] > slot).any(axis=1) & self._may_work(skilled, day)
            ]
            if not len(workers):
                continue
            away = np.maximum(self.start[workers, day] - slot, slot - self.end[workers, day])
            away[self.end[workers, day] == 0] = grid.max_length // 4
            workers = workers[np.lexsort((self._load(workers), away))[:_CANDIDATES]]
            starts, ends = self._spans(first[(grid.latest_end[workers[:, None], first] > slot).any(axis=0)], slot)
            if not len(starts):
                continue
            start, end = self.start[workers, day, None], self.end[workers, day, None]
            legal = self._legal(workers, day, starts, ends) & ((end == 0) | ((starts <= start) & (ends >= end)))
            window = np.arange(starts.min(), ends.max())
            useful = (grid.skills[workers, None] & self.cover.wanted[window] != 0) & (
                (window < start) | (window >= end)
            )
            gain = _sums(useful, starts - window[0], ends - window[0])
            worth = np.where(legal, 2 * gain - (ends - starts) + (end - start), -np.inf)
            for row, best in enumerate(worth.argmax(axis=1)):
                if legal[row, best]:
                    options.append((-worth[row, best], row, int(workers[row]), day, int(starts[best]), int(ends[best])))
        for _, _, worker, day, opens, closes in sorted(options):
            old, missing = self.shifts.get((worker, day)), self.cover.missing
            if self._try(worker, day, opens, closes):
                if self.cover.missing < missing:
                    return True
                self.put(worker, day, old)
        return False

    def _shorten(self, shift: Placement, day: int) -> bool:
        worker, start, end = shift[:3]
        spare = self.minutes[worker] - self.allowance.min_minutes[worker]
        paid, missing = self.allowance.paid[worker], self.cover.missing
        for opens, closes in ((end, end), (start + 1, end), (start, end - 1)):
            freed = [slot for slot in range(start, end) if not opens <= slot < closes]
            if paid[end - start] - paid[closes - opens] > spare or not all(self._spare(worker, s) for s in freed):
                continue
            if opens == closes and (self.end[worker] > 0).sum() > self.allowance.min_days[worker]:
                self.put(worker, day, None)
            elif not (
                self.grid.day_of[opens] == day
                and self.grid.can_work(worker, opens, closes)
                and paid[closes - opens] <= paid[end - start]
                and self._try(worker, day, opens, closes)
            ):
                continue
            if self.cover.missing <= missing:
                return True
            self.put(worker, day, shift)
        return False

    def _spare(self, worker: int, slot: int) -> bool:
        return worker not in self.cover.role[slot] or min(self.cover.role[slot].values()) < 0

    def _spans(self, starts: Array, past: int = -1) -> tuple[Array, Array]:
        """Return the starts and ends of all shifts from these starts that end after the slot `past`."""
        ends = starts[:, None] + np.flatnonzero(self.grid.lengths["legal"].any(axis=0))
        inside = (ends > past) & (ends <= self.grid.slot_count)
        return np.broadcast_to(starts[:, None], ends.shape)[inside], ends[inside]

    def _load(self, workers: Array) -> Array:
        """Rank workers: those furthest below their minimums first, then those with the most days to spare."""
        allowance, days = self.allowance, (self.end[workers] > 0).sum(axis=1)
        below = np.maximum(allowance.min_minutes[workers] - self.minutes[workers], 0)
        below += 240 * (days < allowance.min_days[workers])
        return np.asarray(days - allowance.max_days[workers] + np.bitwise_count(self.grid.skills[workers]) - below)

    def _may_work(self, workers: Array, day: int) -> Array:
        has_room = np.count_nonzero(self.end[:, day]) < self.allowance.room[day]
        return np.asarray((self.end[workers, day] > 0) | (has_room & ~self._barred[workers, day]))

    def _legal(self, workers: Array, day: int, starts: Array, ends: Array) -> Array:
        """Tell, for each worker and span, whether it could be their shift on the day, weekly rest aside."""
        allowance, rows = self.allowance, workers[:, None]
        if not len(starts):
            return np.zeros((len(workers), 0), bool)
        rest, works = allowance.rest[rows], self.end[workers] > 0
        earliest = np.where(works, self.end[workers] + rest, 0)[:, :day].max(axis=1, initial=0)
        latest = np.where(works, self.start[workers] - rest, 2**15)[:, day + 1 :].min(axis=1, initial=2**15)
        own = allowance.paid[workers, self.end[workers, day] - self.start[workers, day]]
        spare, first = allowance.max_minutes[workers] - self.minutes[workers] + own, starts.min()
        return np.asarray(
            self._may_work(workers, day)[:, None]
            & allowance.legal[rows, ends - starts]
            & (allowance.paid[rows, ends - starts] <= spare[:, None])
            & (starts >= earliest[:, None])
            & (ends <= np.minimum(self.grid.latest_end[rows, starts], latest[:, None]))
            & (_sums(self._clashes[workers, first : ends.max()], starts - first, ends - first) == 0)
        )

    def _try(self, worker: int, day: int, start: int, end: int) -> bool:
        """Give the worker a shift, with breaks where they cost least cover, unless it takes their weekly rest."""
        others = (shift[1:3] for other in range(7) if other != day and (shift := self.shifts.get((worker, other))))
        if not self.allowance.has_weekly_rest(worker, [(start, end), *others]):
            return False
        row = self.grid.lengths[self.grid.profile[worker], end - start]
        breaks: list[int] = []
        if row["breaks"]:
            needed = np.array([self._needed(worker, slot) for slot in range(start, end)])
            for index in range(row["breaks"]):
                earliest = breaks[-1] + row["gap"][index - 1] if breaks else row["first"][0]
                offsets = np.arange(earliest, row["last"][index] + 1)
                lost = _sums(needed[None], offsets, offsets + row["slots"][index])[0]
                breaks.append(int(offsets[np.lexsort((abs(2 * offsets - offsets[0] - offsets[-1]), lost))[0]]))
        self.put(worker, day, Placement(worker, start, end, tuple(breaks)))
        return True

    def _needed(self, worker: int, slot: int) -> bool:
        if worker in self.cover.role[slot]:
            return not self._spare(worker, slot)
        return bool(self.cover.wanted[slot] & self.grid.skills[worker])

    def _on_duty(self, shift: Placement | None) -> set[int]:
        if shift is None:
            return set()
        slots = set(range(shift.start, shift.end))
        for index, offset in enumerate(shift.breaks):
            length = self.grid.lengths[self.grid.profile[shift.worker], shift.end - shift.start]["slots"][index]
            slots -= set(range(shift.start + offset, shift.start + offset + int(length)))
        return slots

    def _bar_days(self, worker: int) -> None:
        works = (self.end[worker] > 0).tolist()
        self._barred[worker] = sum(works) >= self.allowance.max_days[worker]
        for run in self.allowance.runs[worker]:
            if len(off := [day for day in run if not works[day]]) == 1:
                self._barred[worker, off[0]] = True


def _sums(values: Array, starts: Array, ends: Array) -> Array:
    """Return, for each row, the sums of its values over the spans."""
    running = np.zeros((len(values), values.shape[1] + 1), int)
    np.cumsum(values, axis=1, out=running[:, 1:])
    return np.asarray(running[:, ends] - running[:, starts])
