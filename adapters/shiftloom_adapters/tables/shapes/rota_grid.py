"""Rota grids: people down, days across, and cells of times or shift codes."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from shiftloom_adapters.errors import message_of
from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.messages import option
from shiftloom_adapters.tables.cells import parse_breaks
from shiftloom_adapters.tables.finding.profile import sort_of
from shiftloom_adapters.tables.grid.cells import day_text, stints
from shiftloom_adapters.tables.grid.totals import check_total, total_column
from shiftloom_adapters.tables.grid.weeks import Weeks
from shiftloom_adapters.tables.periods import any_overlap, period
from shiftloom_adapters.tables.shapes.legend import is_code, undefined
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.words.marks import AWAY, OFF, is_summary
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_adapters.vendors.breaks import fit_breaks
from shiftloom_schemas import Break, Period, Site

_TIMED_NOTE = re.compile(r"(?i)hours|hrs|times|zeiten|note|comment|event|deliver")


class Rostered(NamedTuple):
    """One shift in a rota."""

    span: Period
    role: str
    """Or "" if none is named."""
    breaks: tuple[Break, ...] = ()


class Cell(NamedTuple):
    """One person's day in a rota."""

    line: Line
    day: date
    shifts: list[Rostered]
    away: Literal["leave", "sick"] | None = None
    name: str | None = None
    """Whose it is, where the cell says so and not the row."""


def on_day(day: date, start: timedelta, end: timedelta, table: Table, site: Site) -> Period:
    """Return the period of a business day. The small hours belong to the evening before."""
    midnight = datetime.combine(day, time())
    if (midnight + start).time() < site.day_starts_at:
        midnight += DAY
    return period(midnight + start, midnight + end, site, table.options.repeated_hour)


def rota(table: Table, site: Site) -> Iterator[Cell | Remark]:
    """Yield each person's days. A person whose shifts disagree with their own total is a fault."""
    weeks, total = Weeks(table), total_column(table)
    table.shape = "a grid of people and days" + ", with shift codes" * _check_codes(table)

    def read(line: Line) -> Iterator[Cell | Remark]:
        if weeks.turn(line):
            return
        if not any(map(line.raw, table.day_columns)) and not line.below:
            table.left_out["section rows, and people with no shifts"] += 1
        elif _is_summary(line):
            table.left_out["rows of costs, hours or notes"] += 1
        else:
            rows = [line, *(row for row in line.below if row.name)]
            roles = next((row for row in line.below if not row.name), None)
            items = [item for row in rows for item in _days(row, roles, weeks.dates, site)]
            if len(cells := [item for item in items if isinstance(item, Cell)]) == len(items) and total is not None:
                spans = [shift.span for cell in cells for shift in cell.shifts]
                check_total(line, total, spans, sum(bool(cell.away) for cell in cells))
            yield from items

    def joins(line: Line, below: Line) -> bool:
        if not line.name or below.number != line.number + len(line.below) + 1:
            return False
        return total is not None if below.name == line.name else _holds_roles(below, line)

    return table.each(read, most=None, joins=joins)


def _holds_roles(line: Line, above: Line) -> bool:
    """Tell whether a row with no name only says in which role each of the shifts above it is."""
    days = {index: text for index in line.table.days if (text := line.raw(index))}
    return len(days) == sum(map(bool, line.cells)) and all(
        is_code(text) and plain(text) not in (*line.table.codes, *OFF, *AWAY) and above.raw(index)[:1].isdigit()
        for index, text in days.items()
    )


def _check_codes(table: Table) -> bool:
    """Tell whether a grid is mostly of codes. If so, refuse it once for all the codes that have no times."""
    weeks, cells = Weeks(table), []
    for line in table.sample:
        with suppress(ValueError):
            cells += (
                []
                if weeks.turn(line) or _is_summary(line) or not _is_named(line)
                else [day_text(line, day) for day in table.days.values()]
            )
    worked = [
        cell for cell in cells if plain(cell) in table.codes or (plain(cell) not in OFF and plain(cell) not in AWAY)
    ]
    codes = [cell for cell in worked if is_code(cell) or plain(cell) in table.codes]
    if 2 * len(codes) <= len(worked):
        return False
    codes += [cell for cell in cells if plain(cell) == "n"]  # Among codes, N is more often a night than a no.
    if unknown := [code for code in codes if not _coded(code, table)]:
        raise table.fault(undefined(unknown))
    return True


def _is_named(line: Line) -> bool:
    return bool(
        line.name or line.raw(line.table.columns.get("worker_id", len(line.cells))) or line.table.options.worker
    )


def _coded(text: str, table: Table) -> str | None:
    """Return what a code stands for. Several may share a cell, as in E+L, and a role may follow one."""
    if plain(text) in table.codes:
        return table.codes[plain(text)]
    parts = [table.codes.get(plain(part)) for part in re.split(r"[+/,&\n]", text)]
    if all(parts):
        return "; ".join(filter(None, parts))
    code, role = (*re.split(r"[\s(]+", text, maxsplit=1), "")[:2]
    return f"{table.codes[plain(code)]} {role}" if is_code(text) and plain(code) in table.codes else None


def _is_summary(line: Line) -> bool:
    """Tell a row about the whole day from a person's, by its label or by holding only amounts."""
    cells = [cell for index in line.table.day_columns if (cell := line.raw(index))]
    if is_summary(label := line.name or next(filter(None, line.cells))):
        return bool(_TIMED_NOTE.search(label)) or not any(sort_of(cell) in ("range", "pair") for cell in cells)
    sorts = {"percent" if cell.endswith("%") else sort_of(cell) for cell in cells} - {""}
    counts = not _is_named(line) and not any("end" in day.parts for day in line.table.days.values())
    return bool(sorts) and sorts <= {"money", "percent", *(("whole", "number") if counts else ())}


def _days(line: Line, roles: Line | None, dates: dict[int, date], site: Site) -> Iterator[Cell | Remark]:
    for index, day in dates.items():
        try:
            yield _cell(line, index, day, roles.raw(index) if roles else "", site)
        except ValueError as error:
            yield line.table.sheet.fault(line.number, f"{day:%a} {day}: " + message_of(error))


def _cell(line: Line, index: int, day: date, role: str, site: Site) -> Cell:
    table, parts = line.table, line.table.days[index].parts
    text = day_text(line, table.days[index])
    if table.codes and text:
        text = re.sub(r"(?m)(?<=\S) \((.+)\)$", lambda name: "" if plain(name[1]) in table.codes else name[0], text)
        text = _coded(text, table) or text
    if plain(text) in OFF or plain(text) in AWAY or text == "00:00-00:00":
        return Cell(line, day, [], AWAY.get(plain(text)))
    role = next((line.text(at) for at in parts.get("role", ())), role)
    found = stints(text, table.first_hour)
    shifts = [Rostered(on_day(day, start, end, table, site), label or role) for start, end, label in found]
    if len(parts["start"]) > 1 and any_overlap([shift.span for shift in shifts]):
        raise ValueError("the day's starts and ends overlap; set " + option("columns") + " to ignore all but one pair")
    for at in parts.get("breaks", ()):
        reported = parse_breaks(line.text(at), shifts[0].span, site, table.break_unit(at))
        shifts[0] = shifts[0]._replace(breaks=fit_breaks(shifts[0].span, reported)[0])
    return Cell(line, day, shifts)
