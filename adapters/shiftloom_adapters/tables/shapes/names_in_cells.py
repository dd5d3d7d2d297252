"""Rota grids with shifts, times or roles down the side, and people's names in the cells."""

import re
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from itertools import pairwise

from shiftloom_adapters.errors import message_of, quoted
from shiftloom_adapters.files import parse_clock
from shiftloom_adapters.files.clocks import RANGE
from shiftloom_adapters.tables.finding.day_headers import is_shift_name
from shiftloom_adapters.tables.finding.profile import sort_of
from shiftloom_adapters.tables.grid.cells import stints
from shiftloom_adapters.tables.grid.weeks import Weeks
from shiftloom_adapters.tables.shapes.legend import undefined
from shiftloom_adapters.tables.shapes.rota_grid import Cell, Rostered, on_day
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.words.marks import AWAY, OFF, is_summary
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Period, Site

_BETWEEN = re.compile(r"\s*(?:[;\n/&+|]| and )\s*")
_SLOT = timedelta(hours=2)
"""Rows no longer than this are slots of the day, and a person's run of them is one shift."""


def has_names_in_cells(table: Table) -> bool:
    """Tell this from a grid of people, by what is down the side and in the cells."""
    cells = [cell for index in table.days for cell in table.profiles[index].cells if plain(cell) not in OFF]
    if 2 * sum(len(re.findall(r"[^\W\d_]", RANGE.sub("", cell))) > 1 or cell[0] > "\u2e80" for cell in cells) <= len(
        cells
    ):
        return False
    if table.has("worker_id", "first_name", "last_name", "email") or table.columns.get("name") in table.meant:
        return False
    if not table.has("name") or re.match("(?i)shifts", table.headers[table.columns["name"]]):
        return table.has("name", "start", "times", "role")
    labels = table.values("name")
    return 2 * sum(
        is_shift_name(text) or sort_of(text) == "clock" or plain(text) in table.codes for text in labels
    ) > len(labels)


def staffed(table: Table, site: Site, known: Collection[str]) -> Iterator[Cell | Remark]:
    """Yield each shift with the name in its cell. `known` holds any known names, in plain form."""
    table.shape = "a grid of shifts and days, with names in the cells"
    weeks, label, slots = Weeks(table), "", dict[tuple[str, date], list[Cell]]()
    if table.has("name"):
        table.columns.setdefault("times", table.columns.pop("name"))
    rows = [line for line in table.sample if not weeks.turn(line) and not is_summary(_label(line))]
    untimed = [
        line
        for line in rows
        if any(plain(text) not in OFF and not RANGE.search(text) for text in map(line.raw, table.days))
    ]
    if unknown := [
        text for text in map(_label, untimed) if text and not _times(text, table) and plain(text) not in (*OFF, *AWAY)
    ]:
        raise table.fault(undefined(unknown))
    weeks, commas_part = Weeks(table), _commas_part_people(table, rows, known)

    def read(line: Line) -> Iterator[Cell | Remark]:
        nonlocal label
        if weeks.turn(line) or is_summary(label := _label(line) or label):
            return
        for index, day in weeks.dates.items():
            parts = _BETWEEN.split(line.text(index))
            for text in (name.strip() for part in parts for name in (part.split(",") if commas_part else [part])):
                try:
                    cell = _cell(line, day, label, text, site) if plain(text) not in OFF else None
                except ValueError as error:
                    yield table.sheet.fault(line.number, f"{day:%a} {day}: " + message_of(error))
                    continue
                if cell and len(cell.shifts) == 1 and cell.shifts[0].span.duration <= _SLOT:
                    slots.setdefault((cell.name or "", day), []).append(cell)
                elif cell:
                    yield cell

    yield from table.each(read)
    yield from map(_joined, slots.values())


def _label(line: Line) -> str:
    if line.text("start") and line.text("end"):
        return f"{line.clock('start')}-{line.clock('end')}"
    return line.text("start") or line.text("times")


def _times(label: str, table: Table) -> str | None:
    """Return the range that a row's label stands for. A bare time lasts until the next row's."""
    if sort_of(label) != "clock":
        return table.codes.get(plain(label)) or (label if RANGE.search(label) else None)
    starts = sorted({*table.profile("start").clocks, *table.profile("times").clocks})
    step = min((later - earlier for earlier, later in pairwise(starts)), default=_SLOT * 2)
    edges = (edge.seconds // 60 for edge in (parse_clock(label), parse_clock(label) + step))
    return "-".join(f"{minutes // 60:02}:{minutes % 60:02}" for minutes in edges) if step <= _SLOT else None


def _commas_part_people(table: Table, rows: list[Line], known: Collection[str]) -> bool:
    """Tell "Ann, Bo" from "Example, Ann"."""
    parts = [
        part
        for line in rows
        for index in table.days
        for part in _BETWEEN.split(line.raw(index))
        if plain(part) not in OFF
    ]
    pairs = {tuple(map(plain, RANGE.sub("", part).split(","))) for part in parts}
    if any(len(pair) != 2 for pair in pairs) or {pair[0] for pair in pairs} & {pair[1] for pair in pairs}:
        return True
    if known or len(parts) > sum(bool(line.raw(index)) for line in rows for index in table.days):
        return any(name in known for pair in pairs for name in pair)
    if all(" " in name.strip() for part in parts for name in part.split(",")):
        return True
    cause = "could be one person or two; put a semicolon between people, or import the staff list with it"
    raise table.fault(f"{quoted(parts[0])} {cause}")


def _cell(line: Line, day: date, label: str, text: str, site: Site) -> Cell | None:
    """Times beside a name outrank the row's."""
    table, role = line.table, line.text("role")
    if plain(label) in OFF and label:
        return None
    if plain(label) in AWAY:
        return Cell(line, day, [], AWAY[plain(label)], text)
    if RANGE.search(text):
        found = stints(text, table.first_hour)
        text, role = found[0].label, role or ("" if _times(label, table) else label)
    elif times := _times(label, table):
        found = stints(times, table.first_hour)
    else:
        raise ValueError(f"{quoted(text)} has no times, and nor has the row")
    if not text:
        raise ValueError("the cell has times but names nobody")
    return Cell(line, day, [Rostered(on_day(day, start, end, table, site), role) for start, end, _ in found], name=text)


def _joined(cells: list[Cell]) -> Cell:
    shifts: list[Rostered] = []
    for shift in sorted((cell.shifts[0] for cell in cells), key=lambda shift: shift.span.start):
        if shifts and shifts[-1].span.end == shift.span.start and shifts[-1].role == shift.role:
            shift = shift._replace(span=Period(start=shifts.pop().span.start, end=shift.span.end))
        shifts.append(shift)
    return cells[0]._replace(shifts=shifts)
