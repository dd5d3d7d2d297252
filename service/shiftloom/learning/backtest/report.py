"""Score the solved weeks against the real ones. `Report` is what `shiftloom backtest` writes as JSON."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from statistics import fmean, stdev
from typing import Literal

from shiftloom.learning.backtest.parameters import BacktestParameters
from shiftloom.learning.backtest.replay import Trial
from shiftloom.learning.backtest.weekly_history import WeeklyHistory, total_hours
from shiftloom.learning.similarity import match, overlap, overlap_coefficient, time_on_shift, total_seconds
from shiftloom.learning.units import SECONDS_PER_HOUR
from shiftloom_schemas import Problem, Result, Shift, Site
from shiftloom_schemas.result import Output

_TrialsByVariant = dict[str, Trial]
_ShiftTimes = tuple[tuple[str, ...], int, int]
"""A shift's first role, if it has one, and the slots of the clock nearest to its start and its end."""


class Figures(Output):
    """A week's figures, or their means over weeks. Each is by variant; the real roster is `actual`."""

    match: dict[str, float]
    """The hours shared with the real roster, over the larger of the two totals."""
    overlap: dict[str, float]
    """The same for each worker, over the smaller of their two totals, and averaged."""
    known_times: dict[str, float]
    """The share of the shifts whose role, start and end an earlier week had, to the nearest slot."""
    hours_error: dict[str, float]
    """By how many hours a worker's week differs from their real one, on average."""
    hours: dict[str, float]
    cost: dict[str, float]
    """Each shift's hours times its worker's hourly pay, with no premiums."""
    head_count: dict[str, float]
    open_hours: dict[str, float]
    """Hours of demand that nobody covers."""


class WeekFigures(Figures):
    """One tested week."""

    week_start: date


class Report(Figures):
    """A backtest's findings."""

    format: Literal[1] = 1
    skill: bool
    """Whether the trees beat, by more than luck, both no learning and their own rosters with names exchanged."""
    inferred: dict[str, str | int | float | None]
    """The settings that were worked out for the last week."""
    weeks: tuple[WeekFigures, ...]
    skipped: tuple[str, ...] = ()
    """The place and cause of each row of the history that could not be read."""


def summarise(history: WeeklyHistory, trials: Sequence[Trial]) -> Report:
    """Return the report of weeks that were each solved with the same variants."""
    trials_by_week: dict[date, _TrialsByVariant] = defaultdict(dict)
    for trial in trials:
        trials_by_week[trial.problem.week_start][trial.variant] = trial
    weeks = [_week_figures(history, week, week_trials) for week, week_trials in trials_by_week.items()]
    means = {figure: _means([getattr(week, figure) for week in weeks]) for figure in Figures.model_fields}

    site = trials[-1].problem.site
    inferred = site.model_dump(mode="json", include={"slot_minutes", "week_starts_on", "day_starts_at"})
    inferred |= site.rules.model_dump(mode="json", exclude_defaults=True)
    return Report(**means, skill=_has_skill(history, trials_by_week), inferred=inferred, weeks=tuple(weeks))


def _means(weeks: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """Return each variant's mean of one figure, given its values by variant in each week."""
    return {variant: round(fmean(week[variant] for week in weeks), 4) for variant in weeks[0]}


def _week_figures(history: WeeklyHistory, week: date, trials: _TrialsByVariant) -> WeekFigures:
    actual = history.rosters[week]
    solved = {variant: trial.result.shifts for variant, trial in trials.items()}
    rosters: dict[str, Sequence[Shift]] = {"actual": actual, **solved}

    site = next(iter(trials.values())).problem.site
    earlier_shifts = [shift for earlier in history.earlier_weeks(week) for shift in history.rosters[earlier]]
    known_times = {_shift_times(site, shift) for shift in earlier_shifts}
    return WeekFigures(
        week_start=week,
        match={variant: round(match(shifts, actual), 4) for variant, shifts in solved.items()},
        overlap={variant: round(overlap(shifts, actual), 4) for variant, shifts in solved.items()},
        known_times={name: round(_known_share(site, shifts, known_times), 4) for name, shifts in rosters.items()},
        hours_error={variant: round(_hours_error(shifts, actual), 2) for variant, shifts in solved.items()},
        hours={name: round(total_hours(shifts), 2) for name, shifts in rosters.items()},
        cost={name: round(_wages(history, shifts), 2) for name, shifts in rosters.items()},
        head_count={name: len({shift.worker_id for shift in shifts}) for name, shifts in rosters.items()},
        open_hours={variant: round(_open_hours(trial.result), 2) for variant, trial in trials.items()},
    )


def _shift_times(site: Site, shift: Shift) -> _ShiftTimes:
    def nearest_slot(moment: datetime) -> int:
        local = site.local(moment + timedelta(minutes=site.slot_minutes / 2))
        return (60 * local.hour + local.minute) // site.slot_minutes

    return shift.roles[:1], nearest_slot(shift.start), nearest_slot(shift.end)


def _known_share(site: Site, shifts: Sequence[Shift], known_times: set[_ShiftTimes]) -> float:
    known = [shift for shift in shifts if _shift_times(site, shift) in known_times]
    return len(known) / len(shifts) if shifts else 0


def _hours_error(shifts: Sequence[Shift], actual: Sequence[Shift]) -> float:
    solved_time = time_on_shift(shifts)
    actual_time = time_on_shift(actual)
    errors = [
        abs(total_seconds(solved_time[worker]) - total_seconds(actual_time[worker])) / SECONDS_PER_HOUR
        for worker in sorted({*solved_time, *actual_time})
    ]
    return fmean(errors) if errors else 0


def _wages(history: WeeklyHistory, shifts: Sequence[Shift]) -> float:
    return sum(total_hours([shift]) * float(history.rate(shift.worker_id)) for shift in shifts)


def _open_hours(result: Result) -> float:
    return sum(gap.people * gap.duration.total_seconds() / SECONDS_PER_HOUR for gap in result.open_shifts)


def _has_skill(history: WeeklyHistory, trials_by_week: Mapping[date, _TrialsByVariant]) -> bool:
    """Tell whether the trees' overlap with the real rosters is significantly higher than two baselines.

    The first baseline is the roster without learning. But overlap also rises when hours are merely shared out
    unevenly. So the second is the overlap of a worker's learned week with the real week of anyone in the same roles.
    """
    gains_over_none = defaultdict(list)
    gains_over_chance = defaultdict(list)
    for week, trials in trials_by_week.items():
        if "none" not in trials or "trees" not in trials:
            return False
        actual = time_on_shift(history.rosters[week])
        unlearned = time_on_shift(trials["none"].result.shifts)
        learned = time_on_shift(trials["trees"].result.shifts)
        for group in _workers_with_same_roles(trials["trees"].problem):
            for worker in group:
                score = overlap_coefficient(learned[worker], actual[worker])
                gains_over_none[worker].append(score - overlap_coefficient(unlearned[worker], actual[worker]))
                if len(group) > 1:
                    by_chance = fmean(overlap_coefficient(learned[worker], actual[other]) for other in group)
                    gains_over_chance[worker].append(score - by_chance)
    return all(_is_significant(gains.values(), history.parameters) for gains in (gains_over_none, gains_over_chance))


def _workers_with_same_roles(problem: Problem) -> list[list[str]]:
    groups = defaultdict(list)
    for worker in problem.workers:
        groups[frozenset(worker.roles)].append(worker.id)
    return list(groups.values())


def _is_significant(weekly_gains_by_worker: Iterable[list[float]], parameters: BacktestParameters) -> bool:
    """Apply a one-sided t-test to the workers' mean gains. One worker's weeks are not independent samples."""
    gains = [fmean(weekly_gains) for weekly_gains in weekly_gains_by_worker]
    if len(gains) < parameters.min_skill_workers:
        return False
    threshold: float = parameters.skill_standard_errors * stdev(gains) / len(gains) ** 0.5
    return fmean(gains) > threshold
