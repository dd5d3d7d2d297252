"""What the rules leave to each worker and each day once the fixed shifts are counted."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import MINUTE, Grid


class Slack(NamedTuple):
    """How far a roster falls short, or a price for each way of doing so."""

    open_slots: float = 0
    """Positions left open, over all slots."""
    unworked_slots: float = 0
    """The length of the designed shifts that nobody works."""
    minutes: float = 0
    days: float = 0
    """These two are the minimums missed, over all workers."""


class Allowance:
    """Limits on new shifts, as arrays over workers. Minutes leave out unpaid breaks."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        own = grid.terms.workers
        self.legal = grid.lengths["legal"][grid.profile]
        self.paid = grid.lengths["paid"][grid.profile].astype(int)
        """legal[worker, length] and paid[worker, length] describe one shift."""
        self.unit = int(np.gcd.reduce(self.paid[self.legal], initial=grid.slot_minutes))
        """Every shift's paid minutes are a multiple of this."""
        self.fixed_by_day = np.zeros((len(own), grid.day_count))
        self.fixed_days = np.zeros((len(own), grid.day_count), bool)
        for shift in grid.fixed:
            worker = grid.worker_index[shift.worker_id or ""]
            day = grid.day_of[grid.slot_at(shift.start)]
            self.fixed_by_day[worker, day] += shift.paid_time / MINUTE
            self.fixed_days[worker, day] = True
        minutes, days = self.fixed_by_day.sum(axis=1), self.fixed_days.sum(axis=1)
        self.room = np.maximum(0, grid.max_workers - self.fixed_days.sum(axis=0))
        """How many more people may work on each day."""
        self.max_minutes = np.maximum(0, [terms.max_minutes for terms in own] - minutes)
        self.min_minutes = np.maximum(0, [terms.min_minutes for terms in own] - minutes)
        most_days = [grid.problem.weeks * (7 if t.rules.max_days is None else t.rules.max_days) for t in own]
        self.max_days = np.maximum(0, most_days - days)
        self.shifts_a_day = np.array([t.rules.max_shifts_per_day or 1 for t in own], int)
        self.min_days = np.maximum(0, [terms.min_days for terms in own] - days)
        self.rest = np.array([-(-round(60 * (t.rules.min_rest_hours or 0)) // grid.slot_minutes) for t in own], int)
        """Slots between one shift and the next."""
        self.runs = [self._runs(worker) for worker in range(len(own))]
        """For each worker, the sets of days that they must not work all of, lest they work too many in a row."""
        self.busy: list[list[tuple[int, int]]] = [[] for _ in own]
        """For each worker, the spans of their fixed shifts and other weeks, in minutes from the week's start."""
        for shift in (*grid.fixed, *grid.neighbours):
            if shift.worker_id in grid.worker_index:
                span = grid.minute(shift.start), grid.minute(shift.end + MINUTE - timedelta.resolution)
                self.busy[grid.worker_index[shift.worker_id]].append(span)
        self.week_minutes = (grid.problem.end - grid.origin) // MINUTE
        due = [round(60 * (terms.rules.min_weekly_rest_hours or 0)) for terms in own]
        self.weekly_rest = [min(minutes, self._longest_rest(worker, ())) for worker, minutes in enumerate(due)]
        """In minutes. Where fixed shifts leave too little, new ones may not shorten it further."""

    def days(self, day: int) -> Array:
        """Return the slots at which a shift of the day can start."""
        return np.arange(self.grid.day_first[day], self.grid.day_first[day + 1])

    def has_weekly_rest(self, worker: int, spans: Iterable[tuple[int, int]]) -> bool:
        """Tell whether the worker keeps their weekly rest with new shifts over these slots."""
        return not self.weekly_rest[worker] or self._longest_rest(worker, spans) >= self.weekly_rest[worker]

    def _longest_rest(self, worker: int, spans: Iterable[tuple[int, int]]) -> int:
        step, week = self.grid.slot_minutes, self.week_minutes
        longest = free_from = 0
        for start, end in sorted(
            [*((start * step, end * step) for start, end in spans), *self.busy[worker], (week, week)]
        ):
            longest, free_from = max(longest, min(start, week) - free_from), max(free_from, end)
        return longest

    def _runs(self, worker: int) -> list[list[int]]:
        most = self.grid.terms.workers[worker].rules.max_consecutive_days
        if most is None:
            return []
        before, after = self.grid.adjacent_runs[worker].tolist()
        fixed = self.fixed_days[worker].tolist()
        windows = {
            tuple(day for day in range(max(first, 0), min(first + most + 1, len(fixed))) if not fixed[day])
            for first in range(-before, len(fixed) + after - most)
        }
        return [list(window) for window in sorted(windows) if window]
