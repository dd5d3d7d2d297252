"""The logs of several workers on one timeline, as arrays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shiftloom.learning.history.day_vectors import PROFILE_HOURS, ROLES, add_shifts
from shiftloom.learning.models import DayLog, ShiftType
from shiftloom.learning.units import DAY
from shiftloom.solver.model.arrays import Array


class TeamShift(NamedTuple):
    """A past shift on a team's timeline."""

    worker: int
    day: int
    shift_type: ShiftType


@dataclass(frozen=True)
class TeamHistory:
    """A whole number of weeks of some workers' days, numbered from 0.

    The weeks are counted back from `end`, so they need not start on the same weekday as the site's.
    """

    logs: Sequence[DayLog | None]
    """One for each worker, or None for a worker with no history."""
    end: date
    """The day after the last."""
    week_count: int

    @classmethod
    def from_logs(cls, logs: Sequence[DayLog | None], max_weeks: int) -> "TeamHistory":
        """Return the history on a timeline that ends with the newest log. There must be at least one log."""
        first_day = min(log.first_day for log in logs if log)
        end = max(log.first_day + log.day_count * DAY for log in logs if log)
        weeks_covered = math.ceil((end - first_day).days / 7)
        return cls(logs, end, max(1, min(max_weeks, weeks_covered)))

    @property
    def worker_count(self) -> int:
        """The number of workers, with or without a log."""
        return len(self.logs)

    @property
    def day_count(self) -> int:
        """The number of days on the timeline."""
        return 7 * self.week_count

    def day_number(self, day: date) -> int:
        """Return a date's number on the timeline. It may lie beyond either end."""
        return self.day_count + (day - self.end).days

    @cached_property
    def manual_weights(self) -> Array:
        """[worker, day]: the weight of each day that people decided, before decay."""
        return self._on_timeline([log.manual_weights if log else () for log in self.logs])

    @cached_property
    def automatic_weights(self) -> Array:
        """[worker, day]: the weight of each day that Shiftloom decided, before decay."""
        return self._on_timeline([log.automatic_weights if log else () for log in self.logs])

    @cached_property
    def known(self) -> Array:
        """[worker, day]: how certain it is, from 0 to 1, that the log shows what they were given that day."""
        return np.asarray((self.manual_weights + self.automatic_weights).clip(0, 1))

    @cached_property
    def shifts(self) -> list[TeamShift]:
        """The shifts on the timeline, in order of worker and then of time."""
        shifts = []
        for worker, log in enumerate(self.logs):
            if log is None:
                continue
            offset = self.day_number(log.first_day)
            for day, shift_type in log.shifts:
                if 0 <= offset + day < self.day_count:
                    shifts.append(TeamShift(worker, offset + day, shift_type))
        return shifts

    @cached_property
    def profiles(self) -> Array:
        """[worker, day, hour]: the hourly profiles, which have the share of each hour that was spent at work."""
        profiles = np.zeros((self.worker_count, self.day_count, PROFILE_HOURS), np.float32)
        hours = np.arange(PROFILE_HOURS)
        starts = np.array([shift.shift_type.start for shift in self.shifts]) / 60
        ends = np.array([shift.shift_type.end for shift in self.shifts]) / 60
        share_before_start = (starts[:, None] - hours).clip(0, 1)
        share_before_end = (ends[:, None] - hours).clip(0, 1)
        np.add.at(profiles, self._shift_indices, share_before_end - share_before_start)
        return profiles

    @cached_property
    def worked(self) -> Array:
        """[worker, day]: whether they had a shift."""
        return np.asarray(self.profiles.any(axis=2))

    def day_vectors(self, roles: Sequence[str] = ()) -> Array:
        """Return [worker, day, entry]: the day vectors, in which only the given roles are counted."""
        vectors = np.zeros((self.worker_count, self.day_count, ROLES.start + len(roles)), np.float32)
        add_shifts(vectors, self._shift_indices, [shift.shift_type for shift in self.shifts], roles)
        return vectors

    @cached_property
    def _shift_indices(self) -> tuple[Array, Array]:
        """The worker and the day of each shift."""
        workers = np.array([shift.worker for shift in self.shifts], int)
        days = np.array([shift.day for shift in self.shifts], int)
        return workers, days

    def _on_timeline(self, values_by_worker: Sequence[Sequence[float]]) -> Array:
        """Return [worker, day], given a value for each day of each log. Days outside a log have 0."""
        result = np.zeros((self.worker_count, self.day_count), np.float32)
        for worker, (log, values) in enumerate(zip(self.logs, values_by_worker, strict=True)):
            if log:
                days = self.day_number(log.first_day) + np.arange(log.day_count)
                inside = (days >= 0) & (days < self.day_count)
                result[worker, days[inside]] = np.array(values)[inside]
        return result
