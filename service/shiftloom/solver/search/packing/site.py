"""Pack the SITE record: the weights of the objective, the prices of guidance, and which features are in use."""

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.preferences import PreferenceCosts
from shiftloom.solver.model.premiums import FLAT_SCALE, PLAIN_RATE
from shiftloom.solver.search.kernel.layout import FORBIDDEN, SITE
from shiftloom.solver.search.kernel.rule_checks import TEAM_RULES
from shiftloom.solver.search.packing.limits import PackedLimits
from shiftloom.solver.search.packing.pay import PayPacker
from shiftloom.solver.search.parameters import GuidanceParameters


def pack_site(
    grid: Grid,
    pay: PayPacker,
    limits: PackedLimits,
    cells_per_day: int,
    costs: PreferenceCosts | None,
    guidance: GuidanceParameters,
) -> Array:
    """Return an array of one SITE record. The preference costs are in hours of pay."""
    table = np.zeros(1, SITE)
    site = table[0]
    weights = grid.terms.weights
    mean_rate = grid.terms.mean_rate

    site["wage_unit"] = pay.wage_unit
    site["mean_rate"] = mean_rate
    site["fairness_weights"] = weights.hours / 60, weights.unpopular, weights.weekend
    site["preference_weight"] = weights.preference / 60
    over_cover_price = grid.site.rules.over_cover_price
    site["over_cover_price"] = FORBIDDEN if over_cover_price is None else over_cover_price

    learned_hour_cost = mean_rate * costs.hour_cost if costs else 0.0
    site["learned_hour_cost"] = learned_hour_cost
    site["change_price"] = _change_price(grid, pay, limits, costs)
    site["unusual_price"] = guidance.unusual_times * mean_rate
    if grid.site.objective.preset != "paper":  # In the paper, anyone may change role at any time for nothing.
        site["flexible_price"] = guidance.flexible_share * (mean_rate + learned_hour_cost) * grid.slot_minutes / 60
    site["role_change_price"] = learned_hour_cost / 2
    if grid.rate.any():  # With no wages, a price in hours of pay would outweigh the site's real costs.
        site["role_change_price"] += mean_rate * (
            guidance.named_role_change if grid.names_duties else guidance.role_change
        )

    site["slot_minutes"] = grid.slot_minutes
    site["weeks"] = grid.problem.weeks
    site["first_day"] = limits.first_day
    site["cells_per_day"] = cells_per_day
    site["open_cells_per_day"] = cells_per_day if grid.max_shifts_per_day > 1 else 1

    for number, rule in enumerate(TEAM_RULES):
        if rule.in_use(grid):
            site["team_rules"] |= 1 << number
            site["has_counting_rules"] |= rule.count is not None
    site["names_duties"] = grid.names_duties
    site["has_premiums"] = pay.has_premiums
    site["learned"] = costs is not None
    site["replanning"] = grid.problem.published is not None
    site["designed"] = grid.problem.design is not None
    return table


def _change_price(grid: Grid, pay: PayPacker, limits: PackedLimits, costs: PreferenceCosts | None) -> float:
    """Return more than any one shift can cost or save, so that a replan never changes a shift only to save money.

    Each part is a generous estimate. Those of fairness count twice, since a shift moves its worker and the mean.
    """
    weights = grid.terms.weights
    mean_rate = grid.terms.mean_rate
    half_the_plain_rate = PLAIN_RATE / 2  # Dividing by this allows for double time on top of the highest premium.
    hourly = grid.rate.max(initial=mean_rate) * pay.premiums.multiplier.max() / half_the_plain_rate
    hourly += 2 * (weights.hours + pay.premiums.flat.max() / FLAT_SCALE)
    max_hours = grid.max_length * grid.slot_minutes / 60
    price = (hourly + weights.preference) * max_hours + 2 * (weights.unpopular + weights.weekend)
    price += limits.max_wish_cost
    third_person_over = 3**2 - 2**2  # Over-cover is priced by its square.
    price += third_person_over * grid.max_length * float(grid.site.rules.over_cover_price or 0)
    if costs:
        price += mean_rate * _max_preference_cost(grid, costs)
    return float(price)


def _max_preference_cost(grid: Grid, costs: PreferenceCosts) -> float:
    """Return roughly the most that one shift can change its worker's preference costs, in hours of pay."""
    patterns = costs.patterns
    minutes = grid.max_length * grid.slot_minutes
    # Each of these prices can double. A shift has a rest on both sides.
    of_the_week = (
        2 * minutes * patterns["hours_price"] + 4 * patterns["rest_price"] + 2 * patterns["start_change_price"]
    )
    of_the_tables = sum(np.ptp(table) for table in (costs.lengths, costs.times, costs.days))
    # Its two edges, and its hours and roles, are reckoned by the typical cost of an hour.
    return float(of_the_week.max() + of_the_tables + costs.hour_cost * (2 + 1.5 * minutes / 60))
