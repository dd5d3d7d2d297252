"""Describe the rota or cycle that a worker follows, and the week that comes next.

A rota is a list of weekly patterns, called lines, down which each worker moves one line a week. It shows either as a
cycle of whole weeks in the worker's own history, or sooner as a chain of colleagues who each follow another.

In every team here, worker 0 is the one being described.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import groupby

import numpy as np

from shiftloom.learning.descriptions.phrases import clock_time, weekday_list, word_list
from shiftloom.learning.forecasting.base_forecasts import BASE_FORECASTS, base_forecasts
from shiftloom.learning.forecasting.neighbours import compare_sequences
from shiftloom.learning.history.day_vectors import ENDS, STARTS
from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.models import WorkerModel
from shiftloom.learning.parameters import DescriptionParameters, LearningParameters
from shiftloom.learning.units import CELL_MINUTES, DAY
from shiftloom_schemas import Site

_WeekdaysByTimes = dict[tuple[int, int], list[int]]
"""A week's shifts: the weekdays that have each start and end, in minutes from midnight."""


def rota_rule(
    model: WorkerModel, site: Site, colleagues: Iterable[WorkerModel], parameters: LearningParameters
) -> str | None:
    """Return a sentence on the worker's rota or cycle, or None if they follow none. The model must have a log."""
    team = _team_around(model, site, colleagues, parameters.forecast.max_team_size)
    leaders = _leaders(team, parameters)
    if not model.cycle_days and 0 not in leaders:
        return None

    next_week_start = site.week_of(team.end + 6 * DAY)
    next_week = _forecast_week(team, site, next_week_start, parameters)
    shifts = [
        f"{clock_time(start)} to {clock_time(end)} on {weekday_list(weekdays)}"
        for (start, end), weekdays in next_week.items()
    ]
    details = f"from {next_week_start}: {word_list(shifts)}" if shifts else f"from {next_week_start}"

    if model.cycle_days and model.cycle_days % 7 != 0:
        cycle = f"a cycle of {model.cycle_days} days"
        runs = _runs_on_and_off(team, model.cycle_days)
        if 1 < len(runs) <= parameters.description.max_cycle_runs:
            cycle += f", {word_list(runs)}"
        return f"Follows {cycle}; next is the week {details}."

    line_count = model.cycle_days // 7 if model.cycle_days else _line_count(leaders)
    rota = f"a rota of {line_count} weeks" if line_count else "a rota, one week behind a colleague"
    return f"Follows {rota}; next is {_week_name(team, next_week, parameters.description)} {details}."


def _team_around(model: WorkerModel, site: Site, colleagues: Iterable[WorkerModel], max_size: int) -> TeamHistory:
    """Return the history of the worker and their colleagues. If there are too many, those who share a role stay."""
    roles = set(model.role_order)
    others = [other for other in colleagues if other.log and other.worker_id != model.worker_id]
    others.sort(key=lambda other: (roles.isdisjoint(other.role_order), other.worker_id))
    members = [model, *others][:max_size]
    return TeamHistory.from_logs([member.log for member in members], site.learning.window_weeks)


def _leaders(team: TeamHistory, parameters: LearningParameters) -> dict[int, int]:
    """Return, for each worker who clearly repeats a colleague's shifts one week later, that colleague."""
    if team.week_count < parameters.description.min_rota_weeks or team.worker_count < 2:
        return {}
    candidates = compare_sequences(team, team.day_count, parameters.forecast.long_neighbours)
    one_week_behind = candidates.distance[:, : team.worker_count]

    # The colleague must fit clearly better than both the worker's own earlier weeks and unrelated ones, which are at 1.
    baseline = np.minimum(one_week_behind.diagonal(), 1)
    follows = one_week_behind.min(axis=1) < parameters.description.max_follower_distance * baseline
    return {worker: int(one_week_behind[worker].argmin()) for worker in np.flatnonzero(follows).tolist()}


def _line_count(leaders: dict[int, int]) -> int | None:
    """Return the length of the chain of leaders from worker 0 back to worker 0, or None if it does not come back."""
    chain = [0]
    while chain[-1] in leaders:
        leader = leaders[chain[-1]]
        if leader in chain:
            return len(chain) if leader == 0 else None
        chain.append(leader)
    return None


def _forecast_week(team: TeamHistory, site: Site, week_start: date, parameters: LearningParameters) -> _WeekdaysByTimes:
    """Return the likeliest shift on each day that the `rota` forecast says the worker will probably work."""
    days = team.day_number(week_start) + np.arange(7)
    one_shared_role = np.ones((team.worker_count, 1))
    forecasts = base_forecasts(
        team, team.day_vectors(), one_shared_role, team.week_count, days, site.learning.half_life_weeks, parameters
    )
    week = defaultdict(list)
    for day, vector in enumerate(forecasts.own[BASE_FORECASTS.index("rota"), 0]):
        work_probability = vector[STARTS].sum()
        if work_probability >= 0.5:
            start = CELL_MINUTES * int(vector[STARTS].argmax())
            end = CELL_MINUTES * int(vector[ENDS].argmax())
            week[start, end].append((week_start + day * DAY).weekday())
    return week


def _week_name(team: TeamHistory, week: _WeekdaysByTimes, parameters: DescriptionParameters) -> str:
    """Name a week by how its starts compare with the worker's mean start."""
    if not week:
        return "the week off"
    start = np.mean([start for (start, _), weekdays in week.items() for _ in weekdays])
    usual_start = np.mean([shift.shift_type.start for shift in team.shifts if shift.worker == 0])
    if abs(start - usual_start) < parameters.early_or_late_minutes:
        return "the week"
    if start < usual_start:
        return "the early week"
    if start >= parameters.night_start_minutes:
        return "the night week"
    return "the late week"


def _runs_on_and_off(team: TeamHistory, cycle_days: int) -> list[str]:
    """Return the runs of the worker's cycle, such as "4 on" and "4 off", starting with days on."""
    day_of_cycle = np.arange(team.day_count) % cycle_days
    times_seen = np.bincount(day_of_cycle, team.known[0])
    times_worked = np.bincount(day_of_cycle, np.where(team.worked[0], team.known[0], 0))
    is_on = times_worked > times_seen / 2

    starts_a_run = is_on & ~np.roll(is_on, 1)
    from_first_run = np.roll(is_on, -int(np.argmax(starts_a_run)))
    return [f"{len(list(run))} {'on' if on else 'off'}" for on, run in groupby(from_first_run)]
