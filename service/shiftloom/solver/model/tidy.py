"""The preference costs of a site that has no history yet.

They ask for what most managers would: whole shifts, five days, days off together, steady starts and long rests.
"""

from dataclasses import dataclass

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import QUARTER_HOURS, WORK_PATTERN, WORKED, PreferenceCosts

FULL_REST = 11 * 60
"""The minutes between two days' work that count as a full rest."""


@dataclass(frozen=True)
class TidyParameters:
    """What an untidy week costs, in hours of pay at the site's mean rate."""

    shift_cost: float = 2.5
    """For any shift. It is more than cutting a shift in two can gain in evenness of hours, under the usual weights."""
    fragment_hours: int = 5
    fragment_cost: float = 3.0
    """For a shift that is shorter than `fragment_hours`."""
    short_hours: int = 7
    short_cost: float = 0.5
    """For each hour under `short_hours`. It is less for someone who is paid less, so it never buys an idle hour."""
    long_hours: int = 9
    long_cost: float = 0.5
    """For the square of the hours over `long_hours`."""
    full_week_days: int = 5
    extra_day_cost: float = 6.0
    """For the square of the days over `full_week_days`."""
    separate_days_off_cost: float = 0.6
    """For each run of days off after the first, taking the week to repeat."""
    lone_day_off_cost: float = 0.15
    """For each day off with no other beside it in the week."""
    short_rest_cost: float = 3.0
    """For a rest that is shorter than `FULL_REST`."""
    start_change_cost: float = 0.15
    """For starting at another time of day than on the previous shift."""
    hour_cost: float = 1.0
    """See `PreferenceCosts.hour_cost`."""


def is_tidy(grid: Grid) -> bool:
    """Tell whether the site wants a tidy week. By default it does, unless it uses the paper's objective."""
    wanted = grid.site.learning.tidy
    if wanted is None:
        return grid.site.objective.preset != "paper"
    return wanted


def tidy_week(grid: Grid) -> PreferenceCosts | None:
    """Return the preference costs of a site with no history, or None if it wants none."""
    return tidiness(grid, np.ones(len(grid.workers))) if is_tidy(grid) else None


def tidiness(grid: Grid, weights: Array, parameters: TidyParameters = TidyParameters()) -> PreferenceCosts:
    """Return the preference costs of a tidy week, with each worker's multiplied by their weight, from 0 to 1."""
    worker_count = len(weights)
    role_count = max(1, len(grid.roles))
    length_costs = weights[:, None] * _length_costs(grid, parameters)
    day_costs = np.outer(weights, _day_set_costs(parameters)).astype(np.float32)
    patterns = np.zeros(worker_count, WORK_PATTERN)
    patterns["rest"] = FULL_REST
    patterns["rest_price"] = parameters.short_rest_cost * weights
    patterns["start_change_price"] = parameters.start_change_cost * weights
    return PreferenceCosts(
        edges=np.zeros((worker_count, grid.slot_count + 1, 2), np.float32),
        lengths=length_costs.astype(np.float32),
        times=np.zeros((role_count, QUARTER_HOURS, grid.max_length + 1), np.float32),
        roles=np.zeros((worker_count, role_count), np.float32),
        days=day_costs[:, None].repeat(grid.problem.weeks, axis=1),
        patterns=patterns,
        likely_shifts=np.zeros((worker_count, grid.day_count, 0, 2), np.int16),
        hour_cost=parameters.hour_cost * float(weights.mean()),
    )


def _length_costs(grid: Grid, parameters: TidyParameters) -> Array:
    """Return [worker, length in slots]: the cost of a shift that long."""
    hours = np.arange(grid.max_length + 1) * grid.slot_minutes / 60
    fragment = np.where(hours < parameters.fragment_hours, parameters.fragment_cost, 0.0)
    too_long = parameters.long_cost * (hours - parameters.long_hours).clip(0) ** 2
    lowest_rate = np.where(grid.rate > 0, grid.rate, np.inf).min(axis=1, initial=grid.terms.mean_rate)
    hours_short = (parameters.short_hours - hours).clip(0)
    too_short = parameters.short_cost * np.outer(lowest_rate / grid.terms.mean_rate, hours_short)
    return np.asarray(parameters.shift_cost + fragment + too_long + too_short)


def _day_set_costs(parameters: TidyParameters) -> Array:
    """Return, for each set of a week's days, the cost of working just those."""
    extra_days = (WORKED.sum(axis=1) - parameters.full_week_days).clip(0)
    # In a week that repeats, each run of days off ends where a day worked follows a day off.
    runs_off = (np.roll(WORKED, 1, axis=1) < WORKED).sum(axis=1)
    # The days before and after the week count as worked.
    padded = np.pad(WORKED, ((0, 0), (1, 1)), constant_values=1)
    lone_days_off = ((1 - WORKED) * padded[:, :-2] * padded[:, 2:]).sum(axis=1)
    scattered = (
        parameters.separate_days_off_cost * (runs_off - 1).clip(0) + parameters.lone_day_off_cost * lone_days_off
    )
    return np.asarray(parameters.extra_day_cost * extra_days**2 + scattered)
