"""Times, amounts and names as a manager would say them. The wordings of messages are built from these."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from shiftloom.solver.model.arrays import divide_up
from shiftloom.solver.model.spans import Span, limit
from shiftloom_schemas import Shortfall, Site, Worker

_SHORTEST_DAY = timedelta(hours=23)
"""A period that is shorter than any day needs no date on its end."""


def hours(time: timedelta) -> str:
    """Return a length of time, rounded up to the minute, such as "2 h", "20 min" or "7 h 40 min"."""
    whole_hours, minutes = divmod(divide_up(time, timedelta(minutes=1)), 60)
    if not minutes:
        return f"{whole_hours} h"
    return f"{whole_hours} h {minutes} min" if whole_hours else f"{minutes} min"


def count(number: float, singular: str, plural: str = "") -> str:
    """Return a number with its noun, such as "1 day" or "2 people". By default the plural ends in s."""
    if number == 1:
        return f"1 {singular}"
    return f"{number:g} {plural or singular + 's'}"


def people(number: int) -> str:
    """Return "1 person", "2 people" and so on."""
    return count(number, "person", "people")


def day(when: date) -> str:
    """Return a day, such as "Mon 5 Apr"."""
    return f"{when:%a} {when.day} {when:%b}"


def week(label: date | None) -> str:
    """Return "the week of Mon 5 Apr", or just "the week" if the roster has no other. See `RosterWeek.label`."""
    return f"the week of {day(label)}" if label else "the week"


def local_moment(when: datetime) -> str:
    """Return a moment that is already in local time, such as "Mon 5 Apr 09:00"."""
    return f"{day(when)} {when:%H:%M}"


def span(times: Span) -> str:
    """Return a start and end that are already in local time, such as "Mon 5 Apr 09:00 to 17:00"."""
    start, end = times
    ending = f"{end:%H:%M}" if end - start < _SHORTEST_DAY else local_moment(end)
    return f"{local_moment(start)} to {ending}"


def spans(times: Sequence[Span]) -> str:
    """Like `span`, for several."""
    return listed([span(one) for one in times])


def moment(site: Site, when: datetime) -> str:
    """Like `local_moment`, for a moment in any time zone."""
    return local_moment(site.local(when))


def period(site: Site, start: datetime, end: datetime) -> str:
    """Like `span`, for moments in any time zone."""
    return span((site.local(start), site.local(end)))


def name(worker: Worker) -> str:
    """Return what a worker is called. An id that is a bare number would not read as a person."""
    if worker.name:
        return worker.name
    return f"Worker {worker.id}" if worker.id.isdigit() else worker.id


def shortfall(missed: Shortfall) -> str:
    """Return what is said of someone who misses a minimum, such as "is 2 h short of the minimum of 20 h"."""

    def amount(number: float) -> str:
        return count(number, "day") if missed.unit == "days" else hours(limit(number))

    when = f" in {week(missed.week_start)}" if missed.week_start else ""
    return f"is {amount(missed.missing)} short of the minimum of {amount(missed.minimum)}{when}"


def listed(items: Sequence[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"
