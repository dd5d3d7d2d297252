"""The two calculations on stretches of time that all the packages share."""

from datetime import date, datetime, time, timedelta
from typing import TypeVar

Point = TypeVar("Point", datetime, float)

_DAY = timedelta(days=1)


def overlaps(start: Point, end: Point, other_start: Point, other_end: Point) -> bool:
    """Tell whether two stretches of time overlap. Each leaves out its end, so two that only touch do not."""
    return start < other_end and other_start < end


def window_length(start: time, end: time) -> timedelta:
    """Return the time on the clock from `start` to the next `end`. If the two are equal, that is a whole day."""
    difference = datetime.combine(date.min, end) - datetime.combine(date.min, start)
    return difference % _DAY or _DAY
