"""The week model: the probability that a whole week's pattern is one that the manager would give the worker.

It is a binary classifier over the features f1 to f9 of Xue et al. (2025), section 4.1. The positive samples are the
weeks that people gave the worker. The negative samples are random weeks, and any that a search made without learning.
Only the `mlma` method and the descriptions read it.
"""

from collections.abc import Iterable
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from shiftloom.learning.history.decay import decayed
from shiftloom.learning.history.worker_history import WorkerHistory
from shiftloom.learning.models import Forest, Library
from shiftloom.learning.parameters import TrainingParameters
from shiftloom.learning.training import forests
from shiftloom.learning.units import DAY
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import MINUTE
from shiftloom.solver.model.preferences import WEEK_FEATURES
from shiftloom.solver.model.terms import unpopular_edges
from shiftloom_schemas import Shift, Site
from shiftloom_schemas.base import weekday
from shiftloom_schemas.public_holidays import with_public_holidays

WEEK_PATTERN = np.dtype([("start", "i4", 7), ("end", "i4", 7), ("late_after", "i4", 7), ("weekend", "?", 7)])
"""One worker's week, with at most one shift a day. Times are elapsed minutes from each business day's start.

`start` and `end` are 0 on a day off. A shift is late if it ends after `late_after`. `weekend` includes holidays.
"""


class DayShift(NamedTuple):
    """A shift on one day of the site's week."""

    day_of_week: int
    start: datetime
    end: datetime


class WeekEncoder:
    """Turns shifts into WEEK_PATTERN records, working out the calendar of each of the site's weeks only once."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._calendars: dict[date, tuple[list[datetime], Array]] = {}

    def encode(self, week_start: date, shifts: Iterable[DayShift]) -> Array:
        """Return the pattern of one worker's week. Of two shifts on one day, the longer counts."""
        if week_start not in self._calendars:
            self._calendars[week_start] = self._calendar(week_start)
        day_starts, week_off = self._calendars[week_start]

        pattern = week_off.copy()
        shortest_first = sorted(shifts, key=lambda shift: shift.end - shift.start)
        for day, start, end in shortest_first:
            pattern["start"][day] = (start - day_starts[day]) // MINUTE
            pattern["end"][day] = (end - day_starts[day]) // MINUTE
        return pattern

    def encode_roster(self, week_start: date, shifts: Iterable[Shift]) -> Array:
        """Return the pattern of one worker's rostered shifts. Those of other weeks are left out."""
        in_week = []
        for shift in shifts:
            day = (self._site.business_day(shift.start) - week_start).days
            if 0 <= day < 7:
                in_week.append(DayShift(day, shift.start, shift.end))
        return self.encode(week_start, in_week)

    def _calendar(self, week_start: date) -> tuple[list[datetime], Array]:
        """Return the moment at which each day of the week starts, and the pattern of that week with no shifts."""
        days = [week_start + day * DAY for day in range(7)]
        site = with_public_holidays(self._site, days[0], days[-1])
        day_starts = [site.day_start(day) for day in days]
        week_off = np.zeros((), WEEK_PATTERN)
        for index, day in enumerate(days):
            _, late_after = unpopular_edges(site, day)
            week_off["late_after"][index] = (late_after - day_starts[index]) // MINUTE
            week_off["weekend"][index] = weekday(day) in site.weekend or day in site.holidays
        return day_starts, week_off


def week_features(patterns: Array) -> Array:
    """Return a row of WEEK_FEATURES for each WEEK_PATTERN record, with 0 for the rank score."""
    hours = (patterns["end"] - patterns["start"]) / 60
    worked = hours > 0
    is_late = patterns["end"] > patterns["late_after"]
    shift_count = np.maximum(worked.sum(axis=1), 1)
    features = {
        "night_hours": np.where(is_late, hours, 0).sum(axis=1),
        "mean_finish": patterns["end"].sum(axis=1) / 60 / shift_count,
        "mean_start": patterns["start"].sum(axis=1) / 60 / shift_count,
        "longest_run": _longest_runs(worked),
        "weekend_hours": np.where(patterns["weekend"], hours, 0).sum(axis=1),
        "mean_hours": hours.sum(axis=1) / shift_count,
        "total_hours": hours.sum(axis=1),
        "rank_score": np.zeros(len(patterns)),
        "size": worked.sum(axis=1) / 7,
    }
    return np.column_stack([features[name] for name in WEEK_FEATURES]).astype(np.float32)


def _longest_runs(worked: Array) -> Array:
    """Return the maximum number of days in a row, for each week of `worked[week, day]`."""
    run = np.zeros(len(worked), int)
    longest = run
    for day in range(7):
        run = np.where(worked[:, day], run + 1, 0)
        longest = np.maximum(longest, run)
    return longest


def fit_week_forest(
    history: WorkerHistory,
    encoder: WeekEncoder,
    searched: Array,
    library: Library,
    half_life_weeks: float,
    parameters: TrainingParameters,
) -> Forest | None:
    """Return the worker's week forest, or None if people have given them too few whole weeks.

    `searched` holds the WEEK_PATTERN records that a search without learning gave the worker. It may be empty.
    """
    positives, positive_weights = _manual_weeks(history, encoder)
    if positive_weights.sum() < parameters.min_manual_weeks or not positives["end"].any():
        return None
    positive_weights = decayed(positive_weights, half_life_weeks)

    # The two classes get the same total weight, and the groups of negative samples share theirs equally.
    negative_groups = [_random_weeks(positives, parameters)]
    if len(searched):
        negative_groups.append(searched)
    group_weight = positive_weights.sum() / len(negative_groups)
    negative_weights = [np.full(len(group), group_weight / len(group)) for group in negative_groups]

    patterns = np.concatenate([positives, *negative_groups])
    samples = forests.Samples(
        features=week_features(patterns),
        labels=np.arange(len(patterns)) < len(positives),
        weights=np.concatenate([positive_weights, *negative_weights]),
    )
    return forests.fit(samples, library, parameters.week_tree)


def _manual_weeks(history: WorkerHistory, encoder: WeekEncoder) -> tuple[Array, Array]:
    """Return the patterns of the whole weeks that people made or changed, oldest first, and their weights.

    A week that was cut short by leave is left out, and so is one in which a shift was refused.
    """
    is_whole = (history.manual_weights + history.automatic_weights).min(axis=1) > 0
    is_whole[[shift.week for shift in history.shifts if shift.record.refused]] = False
    weights = np.where(is_whole, np.minimum(history.manual_weights.mean(axis=1), 1), 0)

    shifts_by_week: dict[int, list[DayShift]] = {week: [] for week in np.flatnonzero(weights).tolist()}
    for shift in history.shifts:
        if shift.week in shifts_by_week:
            shifts_by_week[shift.week].append(DayShift(shift.day_of_week, shift.record.start, shift.record.end))
    patterns = [encoder.encode(history.date_of(7 * week), shifts) for week, shifts in shifts_by_week.items()]
    return np.array(patterns, WEEK_PATTERN), weights[weights > 0]


def _random_weeks(patterns: Array, parameters: TrainingParameters) -> Array:
    """Return weeks that a search without learning might give: the worker's shifts on any days, moved and resized."""
    random = np.random.default_rng(0)
    count = parameters.random_weeks
    step = parameters.random_step_minutes
    worked = patterns["end"] > patterns["start"]
    real_starts = patterns["start"][worked]
    real_lengths = patterns["end"][worked] - real_starts

    # Draw one of their real shifts for each day. All the shifts of a week are moved and resized alike.
    drawn = random.integers(len(real_starts), size=(count, 7))
    moved_by = step * random.integers(*parameters.random_start_steps, size=(count, 1), endpoint=True)
    lengthened_by = step * random.integers(*parameters.random_length_steps, size=(count, 1), endpoint=True)
    starts = np.maximum(real_starts[drawn] + moved_by, 0)
    lengths = np.maximum(real_lengths[drawn] + lengthened_by, step)

    # Each week has its own probability of working a day, so that both light and heavy weeks occur.
    day_draws = random.random((count, 7))
    work_probability = random.uniform(*parameters.random_work_probability, size=(count, 1))
    works = day_draws < work_probability

    weeks = np.repeat(patterns[-1:], count)  # They take the calendar of the newest real week.
    weeks["start"] = np.where(works, starts, 0)
    weeks["end"] = np.where(works, starts + lengths, 0)
    return weeks
