"""Read a file only to say what is understood of it."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from shiftloom_adapters.errors import InputError
from shiftloom_adapters.files import Sheet, Source, open_sheets
from shiftloom_adapters.importing import Notice
from shiftloom_adapters.tables.availability import read_availability
from shiftloom_adapters.tables.demand import DemandReader, Weekly
from shiftloom_adapters.tables.drivers import DriverReader
from shiftloom_adapters.tables.finding.kinds import chosen_sheets, kind_of
from shiftloom_adapters.tables.finding.layout import tables_on
from shiftloom_adapters.tables.history import HistoryReader
from shiftloom_adapters.tables.leave import Absence, read_leave
from shiftloom_adapters.tables.ledger import Ledger
from shiftloom_adapters.tables.options import TableOptions, table_hints
from shiftloom_adapters.tables.shapes.legend import is_legend
from shiftloom_adapters.tables.staff import Staff
from shiftloom_adapters.tables.table import Table
from shiftloom_adapters.tables.understood import Tally
from shiftloom_adapters.tables.words.columns import FIELDS
from shiftloom_adapters.tables.words.naming import is_settings
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_adapters.tables.workers import Listed, read_workers
from shiftloom_schemas import Attendance, Demand, Driver, Period, Site, Worker
from shiftloom_schemas.base import WEEKDAYS

MOST_RECORDS = 5
MOST_REMARKS = 20

_SORTS = {
    "": "nothing",
    "flag": "yes or no",
    "whole": "whole numbers",
    "number": "numbers",
    "email": "email addresses",
    "pair": "ranges",
    "range": "ranges of times",
    "date": "dates",
    "stamp": "dates with times",
    "clock": "times",
}


class Column(NamedTuple):
    """What one column holds, and what it was taken for: a field of the option `columns`, or a day's part, or ""."""

    header: str
    holds: str
    example: str
    taken_for: str


@dataclass
class Understood:
    """What was made of one table, or of a sheet that holds none."""

    source: str
    place: str
    kind: str | None = None
    shape: str = ""
    columns: list[Column] = field(default_factory=list)
    first_records: list[str] = field(default_factory=list)
    totals: dict[str, float] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    bad_records: int = 0
    refusal: str | None = None
    """Why the table cannot be read as it stands."""
    asks: list[str] = field(default_factory=list)
    """The options, any one of which may lift the refusal."""
    options: dict[str, str] = field(default_factory=dict)
    """The options that would read it this way again."""


def inspect_tables(
    source: Source,
    site: Site,
    *,
    options: Mapping[str, str] | None = None,
    name: str | None = None,
    word_refusal: Callable[[InputError], str] = str,
) -> list[Understood]:
    """Return what is understood of each table in a file. Raises InputError only if the file cannot be opened.

    `word_refusal` gives the text of a table's refusal.
    """

    def refuse(understood: Understood, error: InputError) -> None:
        understood.refusal = word_refusal(error)
        understood.asks = error.message.options

    chosen, found = TableOptions.parse(options), []
    hints = table_hints(site.timezone)
    with open_sheets(source, name, encoding=chosen.encoding, hints=hints) as sheets, closing(Ledger()) as ledger:
        legends = [sheet for sheet in sheets if len(sheets) > 1 and is_legend(sheet)]
        pending: list[tuple[Understood, Table]] = []
        for sheet in chosen_sheets(sheets, chosen.sheet):
            if aside := _aside(sheet, sheet in legends, chosen):
                found.append(Understood(sheet.source, sheet.place(), left_out=[aside]))
                continue
            try:
                for table in tables_on(sheet, chosen, legends):
                    found.append(Understood(sheet.source, sheet.place(), options=dict(options or {})))
                    pending.append((found[-1], table))
            except InputError as error:
                found.append(Understood(sheet.source, sheet.place()))
                refuse(found[-1], error)
        for understood, table in pending:
            try:
                understood.kind = kind_of(table)
            except InputError as error:
                refuse(understood, error)
        staff = Staff()
        for understood, table in sorted(pending, key=lambda pair: pair[0].kind != "workers"):
            if refusal := _read(understood, table, site, staff, ledger):
                refuse(understood, refusal)
            _describe(understood, table)
    return found


def _aside(sheet: Sheet, is_legend: bool, options: TableOptions) -> str:
    if is_legend:
        return "the sheet is a legend of shift codes"
    if not (options.sheet or options.kind) and is_settings(sheet):
        return "the sheet holds settings"
    return "the sheet is hidden" if sheet.hidden and not options.sheet else ""


def _read(understood: Understood, table: Table, site: Site, staff: Staff, ledger: Ledger) -> InputError | None:
    """Note what a table's records come to. Return the error that ended the reading, if one did."""
    tally, remarks = Tally(), 0
    refusal = None
    try:
        for item in _items(understood.kind, table, site, staff, ledger):
            tally.add(item)
            if isinstance(item, InputError | Notice):
                remarks += 1
                understood.left_out += [f"{item.place}: {item.cause}".lstrip(": ")] * (remarks <= MOST_REMARKS)
            elif len(understood.first_records) < MOST_RECORDS and (text := _in_words(item)):
                understood.first_records.append(text)
    except InputError as error:
        refusal = error
    understood.left_out += [f"and {remarks - MOST_REMARKS:,} more remarks"] * (remarks > MOST_REMARKS)
    understood.totals, understood.bad_records = tally.totals(), tally.faults
    return refusal


def _items(kind: str | None, table: Table, site: Site, staff: Staff, ledger: Ledger) -> Iterable[object]:
    if kind == "workers":
        return read_workers(table, staff)
    if kind == "demand":
        return DemandReader(table, site, staff)
    if kind == "drivers":
        return DriverReader(table, site)
    if kind == "history":
        return HistoryReader(table, site, staff, ledger)
    return (read_leave if kind == "leave" else read_availability)(table, site, staff, ledger) if kind else ()


def _describe(understood: Understood, table: Table) -> None:
    taken = table.taken or {index: name for name, index in table.columns.items()} | table.day_columns
    for index, (header, profile) in enumerate(zip(table.headers, table.profiles, strict=True)):
        holds = _SORTS.get(profile.holds, profile.holds)
        understood.columns.append(Column(header, holds, "".join(profile.cells[:1]), taken.get(index, "")))
    if understood.kind:
        understood.shape = table.shape + ", on its side" * table.sheet.turned
        understood.options["kind"] = understood.kind
    understood.left_out += [f"{what}: {count:,}" for what, count in table.left_out.items() if count]
    if not understood.refusal and table.date_order:
        understood.options["date_order"] = table.date_order
    headers = [plain(header) for header in table.headers]
    choices = {}
    for index, column in enumerate(understood.columns):
        name, unique = column.taken_for.partition("#")[0], headers[index] and headers.count(headers[index]) == 1
        header = re.sub(r"[,:\s]+", " ", column.header) if unique else f"column {index + 1}"
        if name in (*FIELDS, "tick") and (name == "tick" or table.columns.get(column.taken_for) == index):
            choices[header] = name
        elif table.is_chosen(index):
            choices[header] = table.meant[index][0]
    understood.options["columns"] = ",".join(f"{header}:{name}" for header, name in choices.items())


def _in_words(item: object) -> str:
    if isinstance(item, Attendance):
        parts = [
            f"{name} {_span(span)}" for name, span in (("rostered", item.rostered), ("worked", item.worked)) if span
        ]
        parts += [f"{'paid' if b.paid else 'unpaid'} break {b.start:%H:%M}-{b.end:%H:%M}" for b in item.breaks]
        parts += [f"not worked ({item.missed.replace('_', ' ')})"] if item.missed else []
        return f"{item.worker_id}{f' as {item.role}' if item.role else ''}: {', '.join(parts)}"
    if isinstance(item, Demand):
        return f"{item.people:g} {item.role}: {_span(item)}"
    if isinstance(item, Driver):
        first = ", ".join(f"{count.value:g} at {count.start:%a %Y-%m-%d %H:%M}" for count in item.counts[:3])
        return f"{item.name}, {f'every {item.step_minutes} minutes' if item.step_minutes else 'by the sale'}: {first}"
    if isinstance(item, Weekly):
        start, end = (datetime.min + edge for edge in (item.start, item.end))
        return f"{item.people:g} {item.role}: {WEEKDAYS[item.weekday].title()} {start:%H:%M}-{end:%H:%M}"
    if isinstance(item, Absence) and item.leave:
        away = item.leave
        return f"{away.worker_id}: {away.kind} from {away.start:%Y-%m-%d %H:%M} to {away.end:%Y-%m-%d %H:%M}"
    worker = item.worker if isinstance(item, Listed) else item
    if not isinstance(worker, Worker):
        return ""
    parts = [worker.name] * (worker.name not in ("", worker.id)) + ["/".join(worker.roles)] * bool(worker.roles)
    parts += [f"{worker.hourly_rate} an hour"] * (worker.hourly_rate is not None)
    parts += [f"{worker.contract_hours:g} contract hours"] if worker.contract_hours is not None else []
    parts += [f"{' '.join(w.days).title()} {w.start:%H:%M}-{w.end:%H:%M}" for w in worker.availability or ()]
    parts += ["never available"] * (worker.availability == ())
    return f"{worker.id}: {', '.join(parts)}".removesuffix(": ")


def _span(span: Period) -> str:
    return f"{span.start:%a %Y-%m-%d %H:%M}-{span.end:%H:%M} ({span.duration / timedelta(hours=1):.4g} h)"
