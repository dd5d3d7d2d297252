"""The start and end that a record gives, in whichever columns it has for them."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from itertools import combinations
from zoneinfo import ZoneInfo

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files import parse_range, place_in_zone
from shiftloom_adapters.files.clocks import DAY, RANGE
from shiftloom_adapters.files.dates import DAY_NAMES, Moment
from shiftloom_adapters.tables.table import Line
from shiftloom_adapters.tables.trusted import trusted
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Period, Site
from shiftloom_schemas.base import YEARS
from shiftloom_schemas.intervals import overlaps

WHEN = ("date", "day", "start_date", "end_date", "start", "end", "times", "hours")
"""The fields that can tell when."""

_SETS = {
    **dict.fromkeys(("daily", "every day", "everyday", "all", "any", "all days", "any day", "all week"), range(7)),
    **dict.fromkeys(("weekday", "weekdays"), range(5)),
    **dict.fromkeys(("weekend", "weekends"), range(5, 7)),
}
_PAST_MIDNIGHT = re.compile(r"(2[4-9]|3[0-5]):([0-5]\d)")
_BARE = re.compile(r"\d\d?:\d\d")
checked_period = trusted(Period, "start", "end")


def weekdays(text: str) -> list[int] | None:
    """Return the days, from 0 for Monday, that the likes of "Mon-Fri" or "Sat, Sun" name; None for other text."""
    days: list[int] = []
    for part in re.split(r"\s*(?:[,;/&+|]|\band\b)\s*", text.casefold().replace(".", "").strip()):
        ends = [DAY_NAMES.get(name) for name in re.split(r"\s*(?:[-\u2013\u2014]|\bto\b)\s*", part)]
        if part in _SETS:
            days += _SETS[part]
        elif len(ends) <= 2 and ends[0] is not None and ends[-1] is not None:
            days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
        elif part and all(name in DAY_NAMES for name in part.split()):
            days += [DAY_NAMES[name] for name in part.split()]
        else:
            return None
    return list(dict.fromkeys(days))


def named_days(line: Line) -> list[int] | None:
    """Return the weekdays of a record that has no date."""
    text = line.text("date") or line.text("start_date") or line.text("day")
    if text.isdigit() and len(text) == 1:
        raise ValueError(f"the day {quoted(text)} could count from Sunday or Monday, from 0 or 1; write its name")
    return weekdays(text)


def first_day(line: Line) -> date | None:
    """Return the date that a record has in a column of its own."""
    for field in ("start_date", "date", "day"):
        if text := line.text(field):
            return None if field == "day" and not any(map(str.isdigit, text)) else line.date(field)
    return None


def edges(line: Line, start: str = "start", end: str = "end") -> tuple[Moment | None, Moment | None]:
    """Return what a record says of its start and end: in two cells, as a range in one, or as a start and hours."""
    table = line.table
    if start == "start" and start not in table.columns:
        start = "times" if "times" in table.columns else "hours"
    first, last = line.clock(start), line.clock(end)
    if table.codes and not last:
        first = table.codes.get(plain(first), first)
    afternoon = table.clocks.is_12_hour and _BARE.fullmatch(first) and _BARE.fullmatch(last) and first != last
    if (
        (afternoon or (first.isdigit() and last.isdigit() and 12 in table.clocks.shown))
        if last
        else RANGE.fullmatch(first)
    ):
        opens, closes = parse_range(f"{first}-{last}" if last else first, table.first_hour)
        return Moment(None, opens), Moment(None, closes)
    if start == "hours":
        return None, None
    if late := _PAST_MIDNIGHT.fullmatch(last):
        return line.moment(start), Moment(None, timedelta(hours=int(late[1]), minutes=int(late[2])))
    begins, ends = line.moment(start), line.moment(end)
    if begins and begins.time is not None and end not in table.columns and (hours := line.hours("hours")):
        ends = begins._replace(time=begins.time + timedelta(hours=min(hours, 1000)))
    return begins, ends


def local_span(line: Line, start: str = "start", end: str = "end") -> tuple[datetime, datetime | None] | None:
    """Return a record's start and end, with offsets only where it gives them; None if it has neither.

    Where the end has no date, one before the start is on the next day.
    """
    if (
        (first_cell := line.clock(start))
        and first_cell[0] == "0"
        and not (first_cell + (line.clock(end) or "?")).strip("0:")
    ):
        return None
    begins, ends = edges(line, start, end)
    if begins is None:
        if ends is not None:
            raise ValueError("the row has an end but no start")
        return None
    day = begins.day or first_day(line)
    if day is None:
        raise ValueError("the row has no date")
    if begins.time is None:
        raise ValueError(f"the start, {day}, has no time of day")
    first = datetime.combine(day, time(), begins.offset) + begins.time
    if ends is None:
        return first, None
    if ends.time is None and ends.day != day + DAY:  # Spreadsheets show midnight as a bare date.
        raise ValueError(f"the end, {ends.day}, has no time of day")
    last_day = ends.day or line.date("end_date")
    last = datetime.combine(last_day or day, time(), ends.offset) + (ends.time or timedelta())
    return first, last + DAY if last_day is None and (ends.time or timedelta()) < begins.time else last


def placed(moment: datetime, site: Site, repeated_hour: str | None) -> datetime:
    """Return a moment as the site's clocks show it. One with no offset is in the site's zone."""
    if steady := steady_day(moment.date(), site.timezone):
        return steady[1] + (moment - steady[moment.tzinfo is not None])
    return site.local(moment) if moment.tzinfo else place_in_zone(moment, site.zone, repeated_hour)


@lru_cache(8192)
def steady_day(day: date, zone: str) -> tuple[datetime, datetime] | None:
    """Return a day's midnight without and with its offset, unless the clocks change near it."""
    if day.year - 1 not in YEARS or day.year + 1 not in YEARS:
        return None
    midnight = datetime.combine(day, time())
    offset, *others = {ZoneInfo(zone).utcoffset(midnight + days * DAY) for days in range(-2, 5)}
    return None if others or offset is None else (midnight, midnight.replace(tzinfo=timezone(offset)))


def period(start: datetime, end: datetime, site: Site, repeated_hour: str | None) -> Period:
    """Return the period from one time to another, or raise ValueError if it does not run forward."""
    first, last = placed(start, site, repeated_hour), placed(end, site, repeated_hour)
    if last <= first:
        order = "before" if last < first else "the same as"
        raise ValueError(f"out at {last:%Y-%m-%d %H:%M} is {order} in at {first:%Y-%m-%d %H:%M}")
    if first.year in YEARS and last.year in YEARS:
        return checked_period({"start": first, "end": last})
    return Period(start=first, end=last)


def any_overlap(periods: Sequence[Period]) -> bool:
    """Tell whether any two periods share a moment."""
    return any(overlaps(first.start, first.end, second.start, second.end) for first, second in combinations(periods, 2))


def on_clock(site: Site, day: date, since_midnight: timedelta) -> datetime:
    """Return the moment of a time that recurs each week. As in a `Window`, a clock change raises no question."""
    return site.local(datetime.combine(day, time(), site.zone) + since_midnight)
