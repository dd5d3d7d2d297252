"""How far an audited roster falls short. A bound holds for the rosters that fall no further short."""

from collections import Counter

from shiftloom.solver.linear.catalogue import designed_times
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.model.arrays import divide_up
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom_schemas import Result

_HOURS_PRECISION = 1e-4
"""A result's missing hours are rounded to this."""


def slack_of(grid: Grid, result: Result) -> Slack:
    """Return how far a roster falls short, rounded up."""
    open_minutes = sum(gap.people * gap.duration / MINUTE for gap in result.open_shifts)
    missed_hours = [missed.missing for missed in result.shortfalls if missed.unit == "hours"]
    missed_days = [missed.missing for missed in result.shortfalls if missed.unit == "days"]
    return Slack(
        open_slots=divide_up(open_minutes, grid.slot_minutes),
        unworked_slots=_unworked_slots(grid, result),
        minutes=sum(60 * (hours + _HOURS_PRECISION) for hours in missed_hours),
        days=sum(missed_days),
    )


def _unworked_slots(grid: Grid, result: Result) -> int:
    """Return the total length of the problem's designed shifts that no new shift works."""
    worked = Counter((grid.slot_at(shift.start), grid.slot_at(shift.end)) for shift in result.shifts)
    worked -= Counter((grid.slot_at(shift.start), grid.slot_at(shift.end)) for shift in grid.fixed)
    design = designed_times(grid) or ()
    return sum(max(0, group.copies - worked[group.start, group.end]) * group.length for group in design)
