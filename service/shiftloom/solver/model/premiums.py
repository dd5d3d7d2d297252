"""A site's pay premiums, minute by minute from the roster's start."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom_schemas.presets import site_rules

PLAIN_RATE = 1000
"""Multipliers are whole thousandths, so this one leaves a rate as it is."""
FLAT_SCALE = 10_000
"""Flat premiums are whole numbers of one over this much currency."""


class Premiums(NamedTuple):
    """Each array has a value for every minute of the grid, and for a day more, which a very long pin may reach."""

    multiplier: Array
    """What the worker's rate is multiplied by, in thousandths."""
    regular: Array
    """The same, for only those premiums that count toward the weighted rate on which overtime may be paid."""
    flat: Array
    """The flat pay for an hour, times `FLAT_SCALE`."""


def by_minute(grid: Grid) -> Premiums:
    """Return what the premiums pay in each minute.

    Where multipliers overlap the highest counts, except that those marked `adds` come on top of it.
    """
    site = grid.site
    minutes = grid.slot_count * grid.slot_minutes + 24 * 60
    days = [grid.problem.week_start + timedelta(days=offset) for offset in range(-2, grid.day_count + 4)]
    # Row 0 counts every premium, and row 1 only those that are in the regular rate.
    highest = np.full((2, minutes), PLAIN_RATE, np.int64)
    added = np.zeros((2, minutes), np.int64)
    flat = np.zeros(minutes, np.int64)
    for premium in site_rules(site.rules).premiums or ():
        applies = np.zeros(minutes, bool)
        for day in days:
            for window in premium.windows_on(day, site.holidays):
                if span := window.on(day, site.zone):
                    applies[grid.minutes_between(*span)] = True
        thousandths = int(PLAIN_RATE * premium.multiplier)
        for row in (0, 1) if premium.in_regular_rate else (0,):
            if premium.adds:
                added[row, applies] += thousandths - PLAIN_RATE
            else:
                highest[row, applies] = np.maximum(highest[row, applies], thousandths)
        flat[applies] += int(premium.per_hour * FLAT_SCALE)
    return Premiums(multiplier=highest[0] + added[0], regular=highest[1] + added[1], flat=flat)
