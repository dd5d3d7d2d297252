"""What the rules leave to each worker and each day, once the fixed shifts are counted."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from shiftloom.solver.model.arrays import Array, divide_up
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom.solver.model.preferences import WORKED


class Slack(NamedTuple):
    """The four ways in which a legal roster can fall short. The values are amounts, maximums or prices of them."""

    open_slots: float = 0
    """Positions left open, summed over all slots."""
    unworked_slots: float = 0
    """The total length of the designed shifts that nobody works."""
    minutes: float = 0
    """The minutes by which workers miss their minimum hours, summed over all workers."""
    days: float = 0
    """The days by which they miss their minimum days."""


class RemainingLimits:
    """Limits on new shifts, as arrays over workers. Minutes are paid minutes, which leave out unpaid breaks."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.legal = grid.lengths["legal"][grid.profile]
        """[worker, length in slots]: whether they may work a shift that long."""
        self.paid = grid.lengths["paid"][grid.profile].astype(int)
        """[worker, length in slots]: the paid minutes of such a shift."""
        self.minute_unit = int(np.gcd.reduce(self.paid[self.legal], initial=grid.slot_minutes))
        """Every shift's paid minutes are a multiple of this."""
        self._count_fixed_shifts()
        self._set_hours_and_days()
        self._set_rest()

    def _count_fixed_shifts(self) -> None:
        grid = self.grid
        minutes_by_day = np.zeros((len(grid.workers), grid.day_count))
        self.fixed_days = np.zeros(minutes_by_day.shape, bool)
        """[worker, day]: whether they have a fixed shift."""
        for shift in grid.fixed:
            worker = grid.worker_index[shift.worker_id or ""]
            day = grid.day_at(shift.start)
            minutes_by_day[worker, day] += shift.paid_time / MINUTE
            self.fixed_days[worker, day] = True
        self.fixed_minutes = minutes_by_day.sum(axis=1)
        """[worker]: the minutes of their fixed shifts."""
        self.places_left = np.maximum(0, grid.max_workers - self.fixed_days.sum(axis=0))
        """[day]: how many more people may work, under the day's cap on workers."""

    def _set_hours_and_days(self) -> None:
        grid = self.grid
        all_terms = grid.terms.workers
        self.min_minutes = np.maximum(0, [terms.min_minutes for terms in all_terms] - self.fixed_minutes)
        self.max_minutes = np.maximum(0, [terms.max_minutes for terms in all_terms] - self.fixed_minutes)

        days_fixed = self.fixed_days.sum(axis=1)
        weekly_days = [7 if terms.rules.max_days is None else terms.rules.max_days for terms in all_terms]
        self.min_days = np.maximum(0, [terms.min_days for terms in all_terms] - days_fixed)
        self.max_days = np.maximum(0, [grid.problem.weeks * days for days in weekly_days] - days_fixed)
        self.shifts_per_day = np.array([terms.rules.max_shifts_per_day or 1 for terms in all_terms], int)
        self.barred_runs = [self._barred_runs(worker) for worker in range(len(all_terms))]
        """[worker]: lists of days. Working all the days of any one list would make too many days in a row."""

    def _set_rest(self) -> None:
        grid = self.grid
        all_rules = [terms.rules for terms in grid.terms.workers]
        rest_minutes = [round(60 * (rules.min_rest_hours or 0)) for rules in all_rules]
        self.rest_slots = np.array([divide_up(minutes, grid.slot_minutes) for minutes in rest_minutes], int)
        """[worker]: the minimum from the end of one shift to the start of the next."""

        self.busy_spans: list[list[tuple[int, int]]] = [[] for _ in all_rules]
        """[worker]: the start and end of each of their existing shifts, in minutes from the week's start."""
        for worker, shift in grid.existing_shifts():
            end_rounded_up = grid.minute(shift.end + MINUTE - timedelta.resolution)
            self.busy_spans[worker].append((grid.minute(shift.start), end_rounded_up))
        self.week_minutes = grid.minute(grid.problem.end)
        self.weekly_rest_minutes = [
            min(round(60 * (rules.min_weekly_rest_hours or 0)), self._longest_rest(worker, ()))
            for worker, rules in enumerate(all_rules)
        ]
        """[worker]: the rest that they must keep. Where fixed shifts leave too little, it is what those leave."""

    def starts_on(self, day: int) -> Array:
        """Return the slots at which a shift of the day can start."""
        return np.arange(self.grid.day_first[day], self.grid.day_first[day + 1])

    def allowed_day_sets(self, worker: int) -> Array:
        """Return, for each set of one week's days (see `WORKED`), whether the worker may work just those."""
        allowed = WORKED.sum(axis=1) <= self.max_days[worker]
        for run in self.barred_runs[worker]:
            allowed &= ~WORKED[:, run].all(axis=1)
        return np.asarray(allowed)

    def has_weekly_rest(self, worker: int, spans: Iterable[tuple[int, int]]) -> bool:
        """Tell whether the worker keeps their weekly rest if they get new shifts with these start and end slots."""
        due = self.weekly_rest_minutes[worker]
        return not due or self._longest_rest(worker, spans) >= due

    def _longest_rest(self, worker: int, spans: Iterable[tuple[int, int]]) -> int:
        """Return the most minutes in a row that the worker has free within the week, with those new shifts."""
        slot_minutes = self.grid.slot_minutes
        new_spans = [(start * slot_minutes, end * slot_minutes) for start, end in spans]
        longest = 0
        free_from = 0
        for start, end in sorted(new_spans + self.busy_spans[worker]):
            longest = max(longest, min(start, self.week_minutes) - free_from)
            free_from = max(free_from, end)
        return max(longest, self.week_minutes - free_from)

    def _barred_runs(self, worker: int) -> list[list[int]]:
        """Slide a window of one day too many over the roster, and list the days in it that are not worked already."""
        max_run = self.grid.terms.workers[worker].rules.max_consecutive_days
        if max_run is None:
            return []
        day_count = self.grid.day_count
        run_before, run_after = self.grid.adjacent_runs[worker].tolist()
        is_fixed = self.fixed_days[worker].tolist()
        windows = set()
        for first in range(-run_before, day_count + run_after - max_run):
            days = range(max(first, 0), min(first + max_run + 1, day_count))
            windows.add(tuple(day for day in days if not is_fixed[day]))
        return [list(window) for window in sorted(windows) if window]
