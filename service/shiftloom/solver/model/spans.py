"""Sets of time, as sorted lists of spans that neither overlap nor touch."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

from shiftloom_schemas import Shift
from shiftloom_schemas.intervals import overlaps

Span = tuple[datetime, datetime]


def merged(spans: Iterable[Span]) -> list[Span]:
    """Return the union of the spans, joining those that touch."""
    union: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if union and start <= union[-1][1]:
            last_start, last_end = union.pop()
            union.append((last_start, max(end, last_end)))
        else:
            union.append((start, end))
    return union


def inside(start: datetime, end: datetime, spans: Iterable[Span]) -> list[Span]:
    """Return the parts from start to end that lie in the spans."""
    return [
        (max(start, span_start), min(end, span_end))
        for span_start, span_end in spans
        if overlaps(span_start, span_end, start, end)
    ]


def outside(start: datetime, end: datetime, spans: Iterable[Span]) -> list[Span]:
    """Return the parts from start to end that lie in none of the spans."""
    # Along this list, each gap runs from an edge at an even place to the next edge.
    edges = [start, *(edge for span in inside(start, end, spans) for edge in span), end]
    return [
        (span_start, span_end)
        for span_start, span_end in zip(edges[::2], edges[1::2], strict=True)
        if span_start < span_end
    ]


def length(spans: Iterable[Span]) -> timedelta:
    """Return the time that the spans hold."""
    return sum((end - start for start, end in spans), timedelta())


def limit(hours: float | None) -> timedelta:
    """Return a limit in hours as a length of whole minutes. No limit gives 0."""
    return timedelta(minutes=round(60 * (hours or 0)))


def paid_time(shifts: Iterable[Shift]) -> timedelta:
    """Return the shifts' time less their unpaid breaks."""
    return sum((shift.paid_time for shift in shifts), timedelta())


def runs(days: Iterable[date]) -> list[tuple[date, date]]:
    """Return the first and last of each run of days in a row."""
    found: list[tuple[date, date]] = []
    for day in sorted(days):
        if found and (day - found[-1][1]).days == 1:
            first, _ = found.pop()
            found.append((first, day))
        else:
            found.append((day, day))
    return found
