"""Times, amounts and names as a manager would say them."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from shiftloom.solver.model.spans import limit
from shiftloom_schemas import Shortfall, Site, Worker


def hours(time: timedelta) -> str:
    """Return a length of time, such as "2 h", "20 min" or "7 h 40 min"."""
    whole, minutes = divmod(-(-time // timedelta(minutes=1)), 60)
    if not minutes:
        return f"{whole} h"
    return f"{whole} h {minutes} min" if whole else f"{minutes} min"


def count(number: float, one: str, many: str = "") -> str:
    """Return a number with its noun, such as "1 day" or "2 people"."""
    return f"{number:g} {one if number == 1 else many or one + 's'}"


def day(when: date) -> str:
    """Return a day, such as "Mon 5 Apr"."""
    return f"{when:%a} {when.day} {when:%b}"


def moment(site: Site, when: datetime) -> str:
    """Return a local time, such as "Mon 5 Apr 09:00"."""
    local = site.local(when)
    return f"{day(local)} {local:%H:%M}"


def period(site: Site, start: datetime, end: datetime) -> str:
    """Return a stretch of local time, such as "Mon 5 Apr 09:00 to 17:00"."""
    closing = f"{site.local(end):%H:%M}" if end - start < timedelta(hours=23) else moment(site, end)
    return f"{moment(site, start)} to {closing}"


def name(worker: Worker) -> str:
    """Return what a worker is called. A bare number would not read as a person."""
    return worker.name or (f"Worker {worker.id}" if worker.id.isdigit() else worker.id)


def shortfall(missed: Shortfall) -> str:
    """Return what is said of someone who misses a minimum, such as "is 2 h short of the minimum of 20 h"."""
    missing, least = (
        count(n, "day") if missed.unit == "days" else hours(limit(n)) for n in (missed.missing, missed.minimum)
    )
    week = f" in the week of {day(missed.week_start)}" if missed.week_start else ""
    return f"is {missing} short of the minimum of {least}{week}"


def listed(items: Sequence[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))
