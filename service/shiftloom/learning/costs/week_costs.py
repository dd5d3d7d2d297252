"""What a worker's week costs as a whole: for its number of days, and for hours that are not their usual."""

from collections.abc import Sequence

import numpy as np

from shiftloom.learning.forecasting.blending import TeamForecast, held_roles
from shiftloom.learning.forecasting.usual_week import DAY_COUNTS, day_count_surprise
from shiftloom.learning.history.day_vectors import LENGTHS, ROLES
from shiftloom.learning.parameters import CostParameters, LearningParameters
from shiftloom.learning.units import CELL_MINUTES, EPSILON
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid

_ROLE_SMOOTHING = 1e-3
"""Shares a worker's time evenly among their roles if they have worked none of them."""
_WHOLE_WEEK = 0.99
"""A worker who is present for more than this share of a week is there for all of it."""


def day_count_costs(grid: Grid, forecast: TeamForecast, parameters: LearningParameters) -> Array:
    """Return [worker, week, number of days worked], in unfamiliar hours."""
    team = forecast.team
    costs = parameters.costs.day_count_cost * day_count_surprise(team.history, parameters.forecast)
    is_fewer_than_usual = np.arange(DAY_COUNTS) < costs.argmin(axis=1)[:, None]

    # One more day must never save more than its shift costs, or a needless shift would pay for itself.
    cheapest_shift = parameters.costs.any_hour_cost * _mean_shift_hours(forecast)
    for days in reversed(range(DAY_COUNTS - 1)):
        costs[:, days] = np.minimum(costs[:, days], costs[:, days + 1] + cheapest_shift)

    # Working fewer days is free in a week that leave cuts short.
    is_cut_short = np.array([grid.terms.workers[worker].present for worker in team.workers]) <= _WHOLE_WEEK
    is_free = is_cut_short[..., None] & is_fewer_than_usual[:, None]
    return np.where(is_free, 0, costs[:, None])


def target_minutes(grid: Grid, forecasts: Sequence[TeamForecast], parameters: CostParameters) -> Array:
    """Return [worker, week]: the minutes toward which each worker is drawn.

    These are their forecast hours, scaled so that each week's add up to the demand. In a busy week everyone is thus
    expected to work a little more, and above all those whose roles are busy.
    """
    minutes = np.zeros((len(grid.workers), grid.problem.weeks))
    role_shares = np.zeros((len(grid.workers), len(grid.roles)))
    for forecast in forecasts:
        minutes[forecast.team.workers] = 60 * forecast.weekly_hours
        role_shares[forecast.team.workers] = forecast.day_vectors[..., ROLES].sum(axis=1)
    minutes *= [terms.present for terms in grid.terms.workers]
    role_shares = (role_shares + _ROLE_SMOOTHING) * held_roles(grid)
    role_shares /= np.maximum(role_shares.sum(axis=1, keepdims=True), EPSILON)

    week_first_slots = grid.day_first[:-1:7]
    demand_minutes = np.add.reduceat(grid.need, week_first_slots, axis=0) * grid.slot_minutes
    for week, demand in enumerate(demand_minutes):
        supply = minutes[:, week]  # A view, so scaling it changes `minutes`.
        site_scale = demand.sum() / max(supply.sum(), 1)
        role_scales = demand / np.maximum(supply @ role_shares, 1)

        # Those with several roles can move to whichever is short, so a role's own scale is drawn toward the site's:
        # it is limited, and then the geometric mean of the two is taken.
        role_scales = role_scales.clip(site_scale / parameters.max_role_scale, site_scale * parameters.max_role_scale)
        supply *= role_shares @ np.sqrt(role_scales * site_scale)
        supply *= demand.sum() / max(supply.sum(), 1)
    return minutes


def _mean_shift_hours(forecast: TeamForecast) -> Array:
    """Return [worker]: the mean length of the shifts that are forecast."""
    frequencies = forecast.day_vectors[..., LENGTHS].sum(axis=1)
    total_cells = frequencies @ np.arange(frequencies.shape[1])
    return np.asarray(total_cells * CELL_MINUTES / 60 / np.maximum(frequencies.sum(axis=1), EPSILON))
