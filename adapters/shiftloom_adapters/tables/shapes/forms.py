"""The exports of online forms that ask when people can work."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files import parse_moment
from shiftloom_adapters.files.clocks import RANGE
from shiftloom_adapters.tables.finding.day_headers import PART_OF_DAY, weekday_in
from shiftloom_adapters.tables.periods import weekdays
from shiftloom_adapters.tables.table import Line, Table
from shiftloom_adapters.tables.words.marks import ALL_DAY, NO, YES
from shiftloom_adapters.tables.words.phrases import plain


class Slot(NamedTuple):
    """A column that asks about one stretch of the day. Its cells list weekdays, or tick the one in its header."""

    weekday: int | None
    times: str
    """A range, or a shift's name."""


def slot_columns(table: Table) -> dict[int, Slot]:
    """Return the columns headed like "Availability [9:00-12:00]" or "Monday morning"."""
    slots = {}
    asking = {index: table.headers[index] for index, meant in table.meant.items() if meant[0] == "available"}
    for index, header in (table.others | asking).items():
        times, day, profile = (
            RANGE.search(header) or PART_OF_DAY.search(header),
            weekday_in(header),
            table.profiles[index],
        )
        ticked = all(cell.casefold() in YES | NO or plain(cell) in (*ALL_DAY, "unavailable") for cell in profile.cells)
        if times and (profile.holds in ("days", "") if day is None else ticked):
            slots[index] = Slot(day, times[0])
    return slots if table.names_people and any(table.profiles[index].cells for index in slots) else {}


def ticked_slots(line: Line, slots: dict[int, Slot]) -> Iterator[tuple[int, int, str]]:
    """Yield the column, the weekday and the times of each slot that an answer ticks."""
    for index, slot in slots.items():
        if not (text := line.text(index).strip(";, ")) or plain(text) in ("unavailable", "notavailable"):
            continue
        if slot.weekday is not None:
            yield from [(index, slot.weekday, slot.times)] * (plain(text) in ALL_DAY or line.flag(index))
        elif (days := weekdays(text)) is None:
            raise line.wrong(index, f"{quoted(text)} is not a list of days, such as Monday, Tuesday")
        else:
            yield from ((index, day, slot.times) for day in days)


def is_newer(line: Line, other: Line) -> bool:
    """Tell whether an answer was sent after one above it. Failing their times, forms add answers at the bottom."""
    verdicts = set()
    for order in [line.table.options.date_order] if line.table.options.date_order else ["dmy", "mdy"]:
        with suppress(ValueError, TypeError):
            mine, theirs = (
                parse_moment(re.sub(r" [A-Z]{3}\S*$", "", each.text("submitted")), order) for each in (line, other)
            )
            verdicts.add(mine[:2] >= theirs[:2])
    return verdicts != {False}
