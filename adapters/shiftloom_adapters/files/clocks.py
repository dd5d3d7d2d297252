"""Clock times and ranges of them, as people write them."""

import re
import unicodedata
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.messages import option

DAY, HALF_DAY = timedelta(days=1), timedelta(hours=12)
MORNING_FROM = 6
"""A start from this hour to 11 that has neither am nor pm is in the morning."""

_TIME = r"(?:\d{1,4}(?:[:.h]\d{1,2}){0,2}h?(?:\s*[ap]\.?(?:m\.?)?(?![^\W\d]))?|noon|midday|midnight)"
RANGE = re.compile(rf"({_TIME})\s*(?:[-~\u2010-\u2015\u2212]|to|until|till?|bis|tot|à|\u301c|\uff5e)\s*({_TIME})", re.I)
"""Finds the likes of 9-5 and 17:00 to 01:00."""

_CLOCK = re.compile(r"(\d\d?)(?:([:.h]?)(\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)?)?\s*(?:([ap])\.?\s?m?\.?|h|hrs|uhr)?")
_WORDS = {"noon": "12pm", "midday": "12pm", "12 noon": "12pm", "midnight": "12am", "12 midnight": "12am"}


class _Reading(NamedTuple):
    time: timedelta
    certain: bool
    """It has am or pm, or it is plainly on the 24-hour clock."""


def parse_clock(text: str) -> timedelta:
    """Return the time since midnight. Reads 17:30, 5:30 pm, 1730, 17h30, 24:00 and a spreadsheet's part of a day."""
    return _read(text).time


def parse_range(text: str, first_hour: int | None = None) -> tuple[timedelta, timedelta]:
    """Return the start and end of the likes of 9-5 or 17:00-01:00, from one midnight. The end may be past 24 hours.

    A start before `first_hour` that has neither am nor pm is in the afternoon. Without it, 2-10 is refused.
    """
    found = RANGE.fullmatch(text.strip())
    if not found:
        raise ValueError(f"{quoted(text)} is not a start and an end, such as 9-5 or 17:00-01:00")
    (start, start_certain), (end, end_certain) = _read(found[1]), _read(found[2])
    if not start_certain and end_certain and re.search("(?i)[a-gi-z]", found[2]):
        start = (end - ((end - start) % HALF_DAY or HALF_DAY)) % DAY
    elif not start_certain and not end_certain:
        hour = start // timedelta(hours=1)
        if first_hour is None and hour < MORNING_FROM:
            cause = "add am or pm, or set " + option("first_hour") + " to the earliest hour at which anyone starts"
            raise ValueError(f"{quoted(text)} could start at {hour} am or {hour} pm; " + cause)
        if hour < min(first_hour or 0, 12):
            start += HALF_DAY
    on_24_hours = start_certain and start > HALF_DAY and not re.search("(?i)[a-gi-z]", found[1])
    turn = DAY if end_certain or on_24_hours else HALF_DAY
    return start, start + ((end - start) % turn or turn)


def clock_shown(text: str) -> int | None:
    """Return 12 or 24 if a range with no am or pm shows which clock its writer uses."""
    found = RANGE.fullmatch(text)
    try:
        if not found or re.search("(?i)[a-gi-z]", found[1] + found[2]):
            return None
        start, end = _read(found[1]), _read(found[2])
    except ValueError:
        return None
    return 24 if start.certain or end.certain else 12 if end.time <= start.time else None


@lru_cache(4096)
def _read(text: str) -> _Reading:
    plain = unicodedata.normalize("NFKC", text).strip().lower()
    plain = _WORDS.get(plain, plain)
    if re.fullmatch(r"0?[.,]\d+(e-\d\d?)?|\d[.,]\d+e-\d\d?", plain) and not re.fullmatch(r"0\.(15|30|45)", plain):
        return _Reading(timedelta(seconds=round(float(plain.replace(",", ".")) * 86400)), True)
    if re.fullmatch(r"(1?\d|2[0-3])[.,](0|5|75)", plain):
        hours = float(plain.replace(",", "."))
        return _Reading(timedelta(hours=hours), hours >= 13)
    found = _CLOCK.fullmatch(plain)
    if found:
        hour, minute, second = (int(found[group] or 0) for group in (1, 3, 4))
        padded = plain[0] == "0"
        if found[2] == "." and not (found[4] or found[6] or padded) and (minute % 5 or minute in (25, 50)):
            raise ValueError(f"{quoted(text)} could be hours and minutes or decimal hours; write it with a colon")
        if minute < 60 and second < 60 and (hour <= 12 if found[6] else (hour, minute, second) <= (24, 0, 0)):
            if found[6]:
                hour = hour % 12 + 12 * (found[6] == "p")
            time = timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{found[5] or 0}"))
            return _Reading(time, bool(found[6]) or padded or hour > 12)
    raise ValueError(f"{quoted(text)} is not a time of day, such as 17:30 or 5:30 pm")
