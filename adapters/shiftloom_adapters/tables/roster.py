"""Tables of rostered shifts, one to a row or as a rota grid."""

from collections.abc import Iterator, Sequence

from shiftloom_adapters.errors import InputError, UnknownWorker, message_of, quoted
from shiftloom_adapters.files import Sheet
from shiftloom_adapters.messages import option
from shiftloom_adapters.tables.cells import parse_duties
from shiftloom_adapters.tables.clocked.breaks import break_fields, breaks_of
from shiftloom_adapters.tables.finding.kinds import chosen_sheets
from shiftloom_adapters.tables.finding.layout import tables_on
from shiftloom_adapters.tables.grid.reading import read_grid
from shiftloom_adapters.tables.options import TableOptions
from shiftloom_adapters.tables.periods import WHEN, local_span, period
from shiftloom_adapters.tables.shapes.legend import is_legend, name_shifts, site_shifts
from shiftloom_adapters.tables.shapes.rota_grid import Cell
from shiftloom_adapters.tables.staff import PERSON, Staff
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.words.marks import NOBODY
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Duty, Period, Shift, Site


def read_roster(
    table: Table, site: Site, staff: Staff, *, strict: bool = False
) -> Iterator[tuple[int, Shift] | Remark]:
    """Yield each shift with its row. One with no worker is a designed shift.

    An unknown worker is a fault only if `strict`; otherwise the audit reports them.
    """

    def worker(line: Line, name: str | None = None) -> str | None:
        text = line.raw(table.columns["worker_id"]) if table.has("worker_id") else ""
        if text in staff.known:
            return text
        if table.has("worker_id") and table.has("pinned") and not (text and staff.closed):
            return text or None  # In a roster that Shiftloom wrote, the name is only there to be read.
        if not (text := name or line.text("worker_id") or line.name) or (
            plain(text) in NOBODY and text not in staff.known
        ):
            return None
        try:
            return staff.find(name=name) if name else staff.of(line)
        except UnknownWorker:
            if strict:
                raise
            return text

    def duties(text: str, span: Period) -> tuple[Duty, ...]:
        found = parse_duties(text, span, site)
        return tuple(
            duty.model_copy(update={"role": staff.role(duty.role)}) if staff.closed else duty for duty in found
        )

    def read(line: Line) -> Iterator[tuple[int, Shift] | Remark]:
        times = local_span(line, *edges)
        if times is None or times[1] is None:
            raise ValueError("the shift needs a start and an end")
        span = period(times[0], times[1], site, table.options.repeated_hour)
        breaks, remarks = breaks_of(line, span, site)
        roles = line.parsed("role", lambda text: duties(text, span)) or ()
        shift = Shift(**dict(span), worker_id=worker(line), duties=roles, breaks=breaks, pinned=line.flag("pinned"))
        yield line.number, shift
        yield from (table.notice(line.number, remark) for remark in remarks)

    name_shifts(table, site_shifts(site))
    if not table.days:
        pairs = (("start", "end"), ("rostered_start", "rostered_end"), ("clock_in", "clock_out"))
        edges = next((pair for pair in pairs if table.has(pair[0])), pairs[0])
        if not table.has(edges[0], "times", "hours"):
            raise table.fault("a roster needs the columns worker_id, start and end, or days across")
        yield from table.uses(
            *PERSON, *WHEN, *edges, *break_fields(table), "role", "pinned", "record_id", "named_shift"
        )
        yield from table.each(read)
        return
    for item in read_grid(table, site, staff):
        if not isinstance(item, Cell):
            yield item
            continue
        try:
            for span, label, breaks in item.shifts:
                text = label or item.line.text("role")
                is_list = "," in text and " from " not in text  # It does not say which role is when.
                roles, worker_id = () if is_list else duties(text, span), worker(item.line, item.name)
                yield item.line.number, Shift(**dict(span), worker_id=worker_id, duties=roles, breaks=breaks)
        except ValueError as error:
            yield table.sheet.fault(item.line.number, f"{item.day:%a} {item.day}: " + message_of(error))


def roster_table(sheets: Sequence[Sheet], options: TableOptions) -> Table:
    """Return the one table of shifts in a file. Unlike a history, it need not name anyone."""
    tables, faults = [], []
    legends = [sheet for sheet in sheets if len(sheets) > 1 and is_legend(sheet)]
    for sheet in chosen_sheets(sheets, options.sheet):
        try:
            if (not sheet.hidden or options.sheet) and sheet not in legends:
                tables += tables_on(sheet, options, legends)
        except InputError as error:
            faults.append(error)
    timed = [table for table in tables if table.days or table.has("start", "times", "rostered_start", "clock_in")]
    if len(timed) > 1:
        titles = ", ".join(quoted(table.sheet.title) for table in timed)
        raise InputError(sheets[0].source, None, f"the roster could be on any of {titles}; set " + option("sheet"))
    if not tables:
        raise faults[0] if faults else InputError("roster", None, "the workbook has no sheet to read")
    return (timed or tables)[0]
