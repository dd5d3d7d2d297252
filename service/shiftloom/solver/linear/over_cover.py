"""A lower bound on the cost of over-cover, which the bounds report and at which the search stops."""

import math

import numpy as np

from shiftloom.solver.linear.limits import RemainingLimits, Slack
from shiftloom.solver.model.demand import slot_maximums

_ROUNDING_ERROR = 1e-6


def min_over_cover_cost(limits: RemainingLimits, slack: Slack) -> float:
    """Return what it costs, at the least, to work the minimum hours that do not fit under the roles' maximums.

    A role and slot with n people above its maximum costs the site's price times n squared. So the excess is cheapest
    when it is spread evenly over every role and slot that can be worked.
    """
    grid = limits.grid
    price = grid.site.rules.over_cover_price
    # Paid time on a break, or in no role, counts toward a minimum without filling any role.
    if not price or not grid.skills.all() or grid.lengths["breaks"].any():
        return 0.0

    workable = np.maximum.accumulate(grid.latest_end.max(axis=0)) > np.arange(grid.slot_count)
    held_roles = [role for index, role in enumerate(grid.roles) if (grid.skills & (1 << index)).any()]
    maximums = slot_maximums(grid.problem, grid.tiers[-1])
    capacities = [
        maximums.get((role, slot), math.inf) for slot in np.flatnonzero(workable).tolist() for role in held_roles
    ]
    excess = (limits.min_minutes.sum() - slack.minutes) / grid.slot_minutes - sum(capacities)
    if not capacities or excess <= 0:
        return 0.0

    even_excess, with_one_more = divmod(math.ceil(excess - _ROUNDING_ERROR), len(capacities))
    squares = (len(capacities) - with_one_more) * even_excess**2 + with_one_more * (even_excess + 1) ** 2
    return float(price * squares)
