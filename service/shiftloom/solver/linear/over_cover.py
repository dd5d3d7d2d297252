"""A lower bound on the cost of over-cover, which the bounds report and at which the search stops."""

import math

import numpy as np

from shiftloom.solver.linear.allowance import Allowance, Slack
from shiftloom.solver.model.demand import slot_maximums


def least_over_cover(allowance: Allowance, slack: Slack) -> float:
    """Return the price of the minimum hours that no most has room for, spread as evenly as can be."""
    grid = allowance.grid
    if not grid.site.rules.over_cover_price or not grid.skills.all() or grid.lengths["breaks"].any():
        return 0.0
    workable = np.maximum.accumulate(grid.latest_end.max(axis=0)) > np.arange(grid.slot_count)
    held = [role for index, role in enumerate(grid.roles) if (grid.skills >> index & 1).any()]
    most = slot_maximums(grid.problem, grid.tiers[-1])
    room = [most.get((role, slot), math.inf) for slot in np.flatnonzero(workable).tolist() for role in held]
    if not room or (excess := (allowance.min_minutes.sum() - slack.minutes) / grid.slot_minutes - sum(room)) <= 0:
        return 0.0
    each, more = divmod(math.ceil(excess - 1e-6), len(room))
    return float(grid.site.rules.over_cover_price * (len(room) * each**2 + more * (2 * each + 1)))
