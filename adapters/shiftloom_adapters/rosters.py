"""Rosters as files that a manager can edit and Shiftloom can read back."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from shiftloom_adapters.errors import InputError
from shiftloom_adapters.files import csv_bytes, open_sheets, read_text, xlsx_bytes
from shiftloom_adapters.files.text import first_characters, opened
from shiftloom_adapters.json_files import located, parse_json
from shiftloom_adapters.tables.cells import breaks_cell, roles_cell
from shiftloom_adapters.tables.options import TableOptions
from shiftloom_adapters.tables.remarks import all_or_nothing
from shiftloom_adapters.tables.roster import read_roster, roster_table
from shiftloom_adapters.tables.staff import Staff
from shiftloom_schemas import Problem, Shift, Site, Worker
from shiftloom_schemas.naming import named
from shiftloom_schemas.problem import localized

_SHIFTS = TypeAdapter(list[Shift])


def roster_rows(shifts: Iterable[Shift], site: Site, workers: Iterable[Worker] = ()) -> list[list[str]]:
    """Return a header and a row for each shift. Workers' and shifts' names have columns if there are any."""
    names = {worker.id: worker.name for worker in workers if worker.name}
    shifts = named(site, shifts)
    known = any(shift.name for shift in shifts)
    rows = [
        ["worker_id", "start", "end", "roles", "breaks", "pinned", *["name"] * bool(names), *["named_shift"] * known]
    ]
    for shift in shifts:
        start, end = site.local(shift.start).isoformat(), site.local(shift.end).isoformat()
        cells = [shift.worker_id or "", start, end, roles_cell(shift, site), breaks_cell(shift, site)]
        rows.append(
            [*cells, "yes" * shift.pinned, *[names.get(shift.worker_id or "", "")] * bool(names), *[shift.name] * known]
        )
    return rows


def roster_csv(shifts: Iterable[Shift], site: Site, workers: Iterable[Worker] = ()) -> bytes:
    """Return a roster as CSV. It has a byte-order mark only if Excel needs one to show its letters."""
    rows = roster_rows(shifts, site, workers)
    return csv_bytes(rows, bom=not all(cell.isascii() for row in rows for cell in row))


def write_shifts(path: str | Path, shifts: Iterable[Shift], site: Site, workers: Iterable[Worker] = ()) -> None:
    """Write a roster as a workbook if the path ends in .xlsx, and otherwise as CSV."""
    if Path(path).suffix.lower() == ".xlsx":
        Path(path).write_bytes(xlsx_bytes(roster_rows(shifts, site, workers), "Roster"))
    else:
        Path(path).write_bytes(roster_csv(shifts, site, workers))


def read_shifts(path: str | Path, of: Problem | Site, *, options: Mapping[str, str] | None = None) -> list[Shift]:
    """Read a roster: a table of shifts, a rota grid, a result as JSON or a schedule-published event.

    Given the problem, a table may name people by name, and days by weekday. Roles and breaks that an edit has left
    outside their shift are cut to fit. Raises InputError for any row that cannot be read.
    """
    site, chosen = of.site if isinstance(of, Problem) else of, TableOptions.parse(options)
    with opened(path) as stream:
        if re.match(r"\s*[{[]", first_characters(stream)):
            return _from_json(read_text(stream, str(path), encoding=chosen.encoding), str(path), site)
        staff = Staff()
        if isinstance(of, Problem):
            staff, chosen = (
                Staff(of.workers, closed=True),
                replace(chosen, week_start=chosen.week_start or of.week_start, weeks=of.weeks),
            )
            staff.add_roles(row.role for row in of.demand)
        with open_sheets(stream, str(path), encoding=chosen.encoding) as sheets:
            table = roster_table(sheets, chosen)
            table.expect_week(chosen.week_start)
            return [shift for _, shift in all_or_nothing(read_roster(table, site, staff))]


def _from_json(text: str, source: str, site: Site) -> list[Shift]:
    found: Any = parse_json(text, source)
    path = []
    for key in ("data", "result", "shifts"):
        if isinstance(found, dict) and key in found:
            found = found[key]
            path.append(key)
    if not isinstance(found, list):
        raise InputError(source, None, "the JSON is not a result, a schedule-published event or a list of shifts")
    try:
        return _SHIFTS.validate_python(localized(found, site.zone, ("shifts",)))
    except ValidationError as error:
        raise located(error, text, source, path) from None
    except ValueError as error:
        raise InputError(source, None, str(error)) from None
