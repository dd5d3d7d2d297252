"""The cells of a grid: 9-5, 17:00-01:00 Bar, or a start and an end in a column each."""

import re
from datetime import datetime, timedelta
from itertools import zip_longest
from typing import NamedTuple

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files import parse_clock, parse_range
from shiftloom_adapters.files.clocks import RANGE
from shiftloom_adapters.messages import option
from shiftloom_adapters.tables.finding.day_headers import Day
from shiftloom_adapters.tables.table import Line
from shiftloom_adapters.tables.words.marks import AWAY, OFF
from shiftloom_adapters.tables.words.phrases import plain

_AROUND_ROLE = " \t\r\n,;/&+|:()[]-"


class Stint(NamedTuple):
    """One range of times in a cell, from the day's midnight, and the words beside it."""

    start: timedelta
    end: timedelta
    label: str


def stints(text: str, first_hour: int | None) -> list[Stint]:
    """Return the ranges of times in a cell."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        raise ValueError(f"{text} is a date: the spreadsheet may have taken times like 9-5 for one; write 9:00-17:00")
    if len(lines := list(filter(str.strip, text.splitlines()))) > 1 and all(map(RANGE.search, lines)):
        return [stint for line in lines for stint in stints(line, first_hour)]
    found = list(RANGE.finditer(text)) if len(text) < 2000 else []
    if found and not found[0].start() and re.search(r";.+ from \d", text):  # One shift, with changes of role.
        return [Stint(*parse_range(found[0][0], first_hour), text[found[0].end() :].strip())]
    between = [text[a.end() : b.start() if b else None] for a, b in zip(found, [*found[1:], None], strict=False)]
    if found and text[: found[0].start()].strip(_AROUND_ROLE):  # Roles come before their times.
        between = [text[: found[0].start()], *between[:-2], "".join(between[-2:-1])][: len(found)] + between[-1:]
    labels = [re.sub(r"^and$", "", label.strip(_AROUND_ROLE)) for label in between]
    labels = [label + ")" * (label.count("(") - label.count(")")) for label in labels]
    if (
        not found
        or any(labels[len(found) :])
        or any(re.search(r"^[\W\d]+$|\d:\d|(?i:break|\bmins?\b)", label) for label in labels)
    ):
        cause = f"{quoted(text)} is not a shift, such as 9-5, 17:00-01:00 or OFF"
        if text[:1].isalpha() and not found:
            raise ValueError(cause + "; if it is a shift's name, give its times in " + option("shifts"))
        raise ValueError(cause)
    return [Stint(*parse_range(span[0], first_hour), label) for span, label in zip(found, labels, strict=False)]


def day_text(line: Line, day: Day) -> str:
    """Return a day's cell, or its cells of starts and ends as one."""
    if "end" not in day.parts and len(day.parts["start"]) == 1:
        return line.text(day.parts["start"][0])
    pairs = zip_longest(day.parts["start"], day.parts.get("end", ()))
    texts = [_as_range(line, *(line.clock(index) if index is not None else "" for index in pair)) for pair in pairs]
    return "; ".join(text for text in texts if plain(text) not in OFF) or texts[0]


def _as_range(line: Line, start: str, end: str) -> str:
    if not (start + end).strip("0"):
        return ""
    if not start and plain(end) not in OFF and plain(end) not in AWAY:
        raise ValueError(f"there is an end, {quoted(end)}, but no start")
    if not (start and end) or not start[0].isdigit():
        return start or end
    exact = r"\d+:\d\d:.*|0?[.,]\d{3,}|0[.,]\d+" if line.table.clocks.is_12_hour else r".*:.*|0[.,]\d+"
    return "-".join(
        f"{datetime.min + parse_clock(cell):%H:%M}" if re.fullmatch(exact, cell) else _halves(cell)
        for cell in (start, end)
    )


def _halves(cell: str) -> str:
    """In a range, 17.5 would be five past."""
    return re.sub(r"^(\d\d?)[.,](0|5|75)$", lambda found: f"{found[1]}:{float(f'.{found[2]}') * 60:02.0f}", cell)
