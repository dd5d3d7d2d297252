"""The `table` format: any CSV or workbook of workers, availability, leave, demand, drivers or history, as events."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import date, datetime
from pathlib import PurePath

from shiftloom_adapters.errors import InputError
from shiftloom_adapters.files import open_sheets
from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.importing import Document, ImportContext, Importer, Notice, Outcome, Record
from shiftloom_adapters.messages import SET_WEEK_START
from shiftloom_adapters.tables.availability import read_availability
from shiftloom_adapters.tables.demand import DemandReader, Weekly
from shiftloom_adapters.tables.drivers import DriverReader
from shiftloom_adapters.tables.finding.kinds import tables_in
from shiftloom_adapters.tables.history import HistoryReader
from shiftloom_adapters.tables.leave import Absence, read_leave
from shiftloom_adapters.tables.ledger import Ledger
from shiftloom_adapters.tables.options import OPTIONS, TableOptions, table_hints
from shiftloom_adapters.tables.recorder import Deleted
from shiftloom_adapters.tables.staff import Staff
from shiftloom_adapters.tables.table import Remark, Table
from shiftloom_adapters.tables.understood import told
from shiftloom_adapters.tables.words.naming import SETTINGS, is_pins, is_settings
from shiftloom_adapters.tables.workers import Listed, read_workers
from shiftloom_schemas import Attendance, Demand, Driver, Site, Worker
from shiftloom_schemas.base import MAX_ROWS
from shiftloom_schemas.events import AttendanceRecorded, DemandForecasted, DriverRecorded, LeaveRecorded, WorkerUpdated

BATCH = 500
"""Records an event, which keeps it well under a broker's usual limit of 1 MB."""


def read(documents: Sequence[Document], context: ImportContext) -> Iterator[Outcome]:
    """Read tables of workers first, so that the others may refer to people by name."""
    options = TableOptions.parse(context.options)
    options = replace(options, drivers=options.drivers or context.site.drivers)
    with ExitStack() as stack:
        found: list[tuple[str, Table, Document]] = []
        for document in documents:
            try:
                for item in _tables(document, options, context.site, stack):
                    if isinstance(item, tuple):
                        found.append((*item, document))
                    else:
                        yield item
            except InputError as error:
                if len(documents) == 1:
                    raise
                yield error
        run = _Import(context, options)
        for document in {id(document): document for _, _, document in found}.values():
            run.ledgers[id(document)] = stack.enter_context(closing(Ledger()))
        for kind, table, document in sorted(found, key=lambda entry: entry[0] != "workers"):
            try:
                yield from run.table(kind, table, document)
            except InputError as error:
                if len(found) == 1:
                    raise
                yield error
        yield from run.forecasts()
        yield from run.sales()


IMPORTER = Importer(read, options=OPTIONS)


def _tables(
    document: Document, options: TableOptions, site: Site, stack: ExitStack
) -> Iterator[tuple[str, Table] | Remark]:
    """Yield a document's tables. The settings and pins of a week's folder are not events of this format."""
    aside = "left out: settings and pins are read by `shiftloom solve`, not imported"
    path = PurePath(document.name)
    if path.suffix.lower() in (".toml", ".json") and SETTINGS.fullmatch(path.stem.lower()):
        yield Notice(document.name, "", aside)
        return
    sheets = stack.enter_context(
        open_sheets(document.stream, document.name, encoding=options.encoding, hints=table_hints(site.timezone))
    )
    others = [
        sheet for sheet in sheets if not (options.kind or options.sheet) and (is_settings(sheet) or is_pins(sheet))
    ]
    yield from (Notice(sheet.source, sheet.place(), aside) for sheet in others)
    if len(others) < len(sheets) or not sheets:
        yield from tables_in([sheet for sheet in sheets if sheet not in others], options)


class _Import:
    """What one import's tables share."""

    def __init__(self, context: ImportContext, options: TableOptions) -> None:
        self.site, self.options = context.site, options
        self.staff = Staff(ids=context.ids, closed=context.workers is not None)
        names = context.workers if isinstance(context.workers, Mapping) else {}
        for worker_id in context.workers or ():
            self.staff.add(worker_id, names.get(worker_id, ""))
        self.ledgers: dict[int, Ledger] = {}
        self.weeks: dict[date, list[Demand]] = defaultdict(list)
        self.sources: dict[date, Document] = {}
        self.logs: dict[tuple[str, str], list[tuple[Driver, datetime]]] = defaultdict(list)

    def table(self, kind: str, table: Table, document: Document) -> Iterator[Outcome]:
        site, staff, ledger = self.site, self.staff, self.ledgers[id(document)]
        if kind == "demand":
            yield from self._demand(table, document)
        elif kind == "drivers":
            yield from self._drivers(table, document)
        elif kind == "history":
            reader = HistoryReader(table, site, staff, ledger)
            yield from self._records(told(kind, table, reader), document.as_of)
            if self.options.replace:
                yield from self._records(reader.withdrawn(), document.as_of)
        elif kind == "workers":
            yield from self._records(told(kind, table, read_workers(table, staff)), document.as_of)
        else:
            reading = read_leave if kind == "leave" else read_availability
            yield from self._records(told(kind, table, reading(table, site, staff, ledger)), document.as_of)

    def _records(self, items: Iterable[object], time: datetime) -> Iterator[Outcome]:
        site_id = self.site.id
        records: list[Attendance] = []
        deleted: list[str] = []

        def flush() -> Iterator[Record]:
            if records or deleted:
                batch = AttendanceRecorded(site_id=site_id, deleted=tuple(deleted))
                yield Record(batch.model_copy(update={"records": tuple(records)}), time)  # Each is checked already.
                records.clear()
                deleted.clear()

        try:
            for item in items:
                if type(item) is Attendance:  # For a model, isinstance is slow.
                    records.append(item)
                elif isinstance(item, Deleted):
                    deleted.append(item.id)
                elif isinstance(item, Absence):
                    yield Record(LeaveRecorded(site_id=site_id, leave_id=item.id, leave=item.leave), time)
                elif isinstance(item, Listed | Worker):
                    worker = item.worker if isinstance(item, Listed) else item
                    yield Record(WorkerUpdated(site_id=site_id, worker=worker), time)
                elif isinstance(item, InputError | Notice):
                    yield item
                if len(records) + len(deleted) >= BATCH:
                    yield from flush()
        except InputError:
            yield from flush()  # What was read before the file broke off is good.
            raise
        yield from flush()

    def _demand(self, table: Table, document: Document) -> Iterator[Outcome]:
        site, first = self.site, self.options.week_start
        outranked = {standard.role.casefold() for standard in site.standards}  # There, nobody is a forecast too.
        for item in told("demand", table, DemandReader(table, site, self.staff)):
            if isinstance(item, Weekly):
                if first is None:
                    raise table.fault("the demand has weekdays and no dates; " + SET_WEEK_START)
                rows = item.in_week(first, site)
            elif isinstance(item, Demand):
                rows = [item]
            else:
                yield item
                continue
            for row in rows:
                day = site.business_day(row.start)
                week = day - (day - first).days % 7 * DAY if first else site.week_of(day)
                is_kept = row.people or row.most is not None or row.role.casefold() in outranked
                self.weeks[week] += [row] if is_kept else []
                self.sources[week] = max(document, self.sources.get(week, document), key=lambda d: d.as_of)

    def _drivers(self, table: Table, document: Document) -> Iterator[Outcome]:
        for item in told("drivers", table, DriverReader(table, self.site, document.as_of)):
            if not isinstance(item, Driver):
                yield item
            elif item.step_minutes is None:
                self.logs[item.name, item.kind].append((item, document.as_of))
            else:
                yield from (Record(batch, document.as_of) for batch in DriverRecorded.batches(self.site.id, item))

    def sales(self) -> Iterator[Outcome]:
        """Yield the sales of all the logs together, since those of one till would replace another's."""
        for logs in self.logs.values():
            counts = tuple(count for log, _ in logs for count in log.counts)
            whole, time = logs[0][0].model_copy(update={"counts": counts}), max(time for _, time in logs)
            yield from (Record(batch, time) for batch in DriverRecorded.batches(self.site.id, whole))

    def forecasts(self) -> Iterator[Outcome]:
        """Yield each week's demand from all the tables together, since a forecast replaces the one before."""
        for week, rows in sorted(self.weeks.items()):
            document = self.sources[week]
            if len(rows) > MAX_ROWS:
                yield InputError(document.name, None, f"the week of {week} is over the limit of {MAX_ROWS:,} periods")
                continue
            demand = tuple(sorted(rows, key=lambda row: (row.start, row.role, row.end, row.people)))
            yield Record(DemandForecasted(site_id=self.site.id, week_start=week, demand=demand), document.as_of)
