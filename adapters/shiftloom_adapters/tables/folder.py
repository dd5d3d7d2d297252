"""A folder or workbook of tables as one week's problem."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from shiftloom_adapters.errors import InputError, message_of, quoted
from shiftloom_adapters.files import Sheet, open_sheets
from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.files.code_pages import Hints
from shiftloom_adapters.importing import Notice
from shiftloom_adapters.messages import NAME_THE_KIND, SET_KIND, InputWarning, SourceName, warning
from shiftloom_adapters.tables.availability import read_availability
from shiftloom_adapters.tables.defaults import LOOK_BACK, choose_week, fitted_site, neighbouring_shifts, week_of_drivers
from shiftloom_adapters.tables.demand import DemandReader, Weekly
from shiftloom_adapters.tables.drivers import drivers_in
from shiftloom_adapters.tables.finding.kinds import tables_in
from shiftloom_adapters.tables.finding.layout import tables_on
from shiftloom_adapters.tables.history import HistoryReader
from shiftloom_adapters.tables.leave import Absence, read_leave
from shiftloom_adapters.tables.ledger import Ledger
from shiftloom_adapters.tables.options import TableOptions, table_hints
from shiftloom_adapters.tables.remarks import all_or_nothing
from shiftloom_adapters.tables.roster import read_roster
from shiftloom_adapters.tables.settings import Settings, settings_file, settings_sheet
from shiftloom_adapters.tables.shapes.legend import is_legend
from shiftloom_adapters.tables.staff import ANY_ROLE, Staff
from shiftloom_adapters.tables.table import Table
from shiftloom_adapters.tables.understood import told
from shiftloom_adapters.tables.words.naming import SETTINGS, is_pins, is_settings, named_kinds
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_adapters.tables.workers import Listed, read_workers
from shiftloom_schemas import Attendance, Demand, Leave, Problem, Shift, Site, Worker
from shiftloom_schemas.base import describe
from shiftloom_schemas.intervals import overlaps

MAX_FILES = 200
TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")


def read_tables(path: Path, timezone: str | None, week_start: date | None, options: Mapping[str, str]) -> Problem:
    """Return the week that a folder of tables, or the sheets of a workbook, describe."""
    files = _files(path)
    with ExitStack() as stack:
        encoding = options.get("encoding")
        found = [settings_file(file) for file in files if file.suffix.lower() in (".toml", ".json")]
        encoding = encoding or next((settings.options.get("encoding") for settings in found), None)
        hints = table_hints(timezone or next((str(settings.fields.get("timezone", "")) for settings in found), ""))
        sheets = [sheet for file in files for sheet in _sheets(file, encoding, hints, stack, alone=file == path)]
        found += [settings_sheet(sheet) for sheet in sheets if is_settings(sheet)]
        if len(found) > 1:
            raise InputError(
                path,
                None,
                "both "
                + SourceName(found[0].source)
                + " and "
                + SourceName(found[1].source)
                + " hold settings; keep one",
            )
        settings = found[0] if found else Settings()
        chosen = TableOptions.parse({**settings.options, **options})
        chosen = replace(chosen, kind=None, sheet=None, week_start=week_start or chosen.week_start)
        if not timezone and "timezone" not in settings.fields:
            warnings.warn(
                warning(path, "no time zone is given, so UTC is used; set timezone for the site"), stacklevel=3
            )
        defaults = {"id": path.resolve().stem or "site", "timezone": "UTC"}
        site = settings.site(defaults, {"timezone": timezone} if timezone else {})
        chosen = replace(chosen, drivers=chosen.drivers or site.drivers)
        tables = _sorted([sheet for sheet in sheets if not is_settings(sheet)], chosen, path, site)
        week = _Week(path, site, chosen.weeks, stack.enter_context(closing(Ledger())))
        try:
            return week.problem(tables, chosen.week_start)
        except ValidationError as error:
            raise InputError(path, None, describe(error)) from None


def read_forecast(path: Path, problem: Problem, options: Mapping[str, str] | None) -> list[Demand]:
    """Return the demand that a file holds for a problem's week."""
    chosen = replace(TableOptions.parse(options), kind="demand", week_start=problem.week_start, weeks=problem.weeks)
    staff = Staff(problem.workers)
    rows: list[Demand | Weekly] = []
    with open_sheets(path, encoding=chosen.encoding, hints=table_hints(problem.site.timezone)) as sheets:
        for _, table in all_or_nothing(tables_in(sheets, chosen)):
            rows += all_or_nothing(DemandReader(table, problem.site, staff))
    return choose_week(rows, problem.site, problem.week_start, str(path), problem.weeks)[1]


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = [
        file
        for file in sorted(path.iterdir())
        if file.is_file() and not file.name.startswith((".", "~$"))
        if file.suffix.lower() in TABLE_SUFFIXES
        or (file.suffix.lower() in (".toml", ".json") and SETTINGS.fullmatch(file.stem.lower()))
    ]
    if len(files) > MAX_FILES:
        raise InputError(path, None, f"the folder has {len(files):,} tables, over the limit of {MAX_FILES}")
    return files


def _sheets(file: Path, encoding: str | None, hints: Hints, stack: ExitStack, *, alone: bool) -> list[Sheet]:
    if file.suffix.lower() in (".toml", ".json") and not alone:
        return []
    try:
        return stack.enter_context(open_sheets(file, encoding=encoding, hints=hints))
    except InputError as error:
        stand_in = Sheet(str(file), lambda: iter(()))
        if alone or named_kinds(stand_in) or is_settings(stand_in) or is_pins(stand_in):
            raise
        warnings.warn(InputWarning(message_of(error) + "; the file is left out"), stacklevel=2)
        return []


def _sorted(sheets: Sequence[Sheet], options: TableOptions, path: Path, site: Site) -> dict[str, list[Table]]:
    """Return the tables by kind. Of workers and demand, those named as such put any others aside."""
    tables: dict[str, list[Table]] = defaultdict(list)
    legends = [sheet for sheet in sheets if is_legend(sheet)]
    for sheet in sheets:
        if sheet.hidden:
            warnings.warn(
                Notice(sheet.source, sheet.place(), "left out: the sheet is hidden").as_warning(), stacklevel=2
            )
        elif sheet in legends or next(sheet.rows(), None) is None:
            continue
        elif is_pins(sheet):
            tables["pins"] += tables_on(sheet, options, legends)
        else:
            try:
                for kind, table in all_or_nothing(tables_in([sheet], options, legends)):
                    tables[kind].append(table)
            except InputError as error:
                meant = named_kinds(sheet) and (sheet.title is None or named_kinds(replace(sheet, source="")))
                if meant or SET_KIND in error.message.parts:
                    cause = error.message.reworded(lambda part: NAME_THE_KIND if part == SET_KIND else part)
                    raise InputError(error.source, error.place, cause) from None
                warnings.warn(Notice.left_out(error).as_warning(), stacklevel=2)
    for kind in ("workers", "demand"):
        if not tables[kind] and (kind == "workers" or not site.standards):
            advice = ", or standards in its settings to turn counts into people" * bool(tables["drivers"])
            raise InputError(path, None, f"there is no table of {kind}; a week needs workers and demand{advice}")
        named = [table for table in tables[kind] if kind in named_kinds(table.sheet)] or tables[kind]
        for table in tables[kind]:
            if table not in named:
                warnings.warn(
                    table.notice(None, f"left out: another table is named for {kind}").as_warning(), stacklevel=2
                )
        tables[kind] = named
    for table in tables.pop("drivers", ()) if not site.standards else ():
        warnings.warn(
            table.notice(None, "left out: no standards turn its counts into people").as_warning(), stacklevel=2
        )
    return tables


class _Week:
    """Gathers the tables of one week."""

    def __init__(self, path: Path, site: Site, weeks: int, ledger: Ledger) -> None:
        self.weeks, self.length = weeks, timedelta(weeks=weeks)
        self.path, self.site, self.ledger, self.staff = path, site, ledger, Staff()
        self.workers: dict[str, Worker] = {}
        self.leave: list[Leave] = []

    def problem(self, tables: dict[str, list[Table]], week_start: date | None) -> Problem:
        self._read_workers(tables["workers"])
        rows: list[Demand | Weekly] = []
        for table in tables["demand"]:
            rows += all_or_nothing(told("demand", table, DemandReader(table, self.site, self.staff)))
        drivers = drivers_in(tables["drivers"], self.site)
        standards = tuple(s.model_copy(update={"role": self.staff.role(s.role)}) for s in self.site.standards)
        self.site = self.site.model_copy(update={"standards": standards})
        if not any(isinstance(row, Demand) for row in rows):
            week_start = week_start or week_of_drivers(drivers, self.site, self.weeks, str(self.path))
        week_start, demand = choose_week(rows, self.site, week_start, str(self.path), self.weeks)
        self._match_roles([*(row.role for row in demand), *(standard.role for standard in standards)])
        for table in (table for kind in ("availability", "leave", "history", "pins") for table in tables[kind]):
            if table not in tables["history"]:  # A past rota's days must not be taken for this week's.
                table.options = replace(table.options, week_start=week_start)
            if table in tables["availability"] or table in tables["pins"]:
                table.expect_week(week_start)
        self._read_absences(tables["availability"], tables["leave"])
        site = fitted_site(self._with_known_tags(), demand, week_start, self.workers.values())
        start, end = site.day_start(week_start), site.day_start(week_start + self.length)
        history = self._read_history(tables["history"])
        if inside := sum(start <= record.period.start < end for record in history):
            cause = f"{inside} shifts of the history fall in the week itself and are left out"
            warnings.warn(warning(self.path, f"{cause}; to keep them, put them in a table named pins"), stacklevel=2)
        return Problem(
            site=site,
            week_start=week_start,
            weeks=self.weeks,
            workers=tuple(self.workers.values()),
            demand=tuple(demand),
            drivers=tuple(drivers),
            leave=tuple(
                leave for leave in self.leave if overlaps(leave.start, leave.end, start - LOOK_BACK, end + 7 * DAY)
            ),
            pinned=tuple(shift for table in tables["pins"] for shift in all_or_nothing(self._pins(table, week_start))),
            history=tuple(record for record in history if record.period.start < start),
            other_weeks=neighbouring_shifts([r for r in history if r.worker_id in self.workers], start, end),
        )

    def _with_known_tags(self) -> Site:
        """Spell the roles and tags that must always be present as the staff list does."""
        if not (names := self.site.rules.always_present):
            return self.site
        rules = self.site.rules.model_copy(update={"always_present": tuple(map(self.staff.role, names))})
        return self.site.model_copy(update={"rules": rules})

    def _read_workers(self, tables: list[Table]) -> None:
        places = {}
        for table in tables:
            listed: list[Listed] = all_or_nothing(told("workers", table, read_workers(table, self.staff)))
            for row, worker in listed:
                self._update(worker)
                places[worker.id] = table.sheet, row
        if not self.workers:
            raise tables[0].fault("the table lists no workers")
        if not any(worker.hourly_rate is not None or worker.role_rates for worker in self.workers.values()):
            warnings.warn(warning(self.path, "no pay rates are given, so an hour of anyone costs 1"), stacklevel=2)
            self._update_all(hourly_rate=Decimal(1))
        for worker in self.workers.values():
            if any(worker.rate(role) is None for role in worker.roles):
                raise places[worker.id][0].fault(places[worker.id][1], f"{quoted(worker.id)} has no hourly rate")

    def _update(self, worker: Worker) -> None:
        given = {name: getattr(worker, name) for name in worker.model_fields_set}
        self.workers[worker.id] = self.workers.get(worker.id, worker).model_copy(update=given)

    def _update_all(self, **facts: Any) -> None:
        self.workers = {key: worker.model_copy(update=facts) for key, worker in self.workers.items()}

    def _match_roles(self, roles: list[str]) -> None:
        """Where one side names no roles, anyone can do anything."""
        needed = tuple(dict.fromkeys(roles))
        held = {role for worker in self.workers.values() for role in worker.roles}
        for worker in list(self.workers.values()):
            if "roles" not in worker.model_fields_set:
                self._update(Worker(id=worker.id, roles=needed))
                held.update(needed)
            elif needed == (ANY_ROLE,) and ANY_ROLE not in held and worker.roles:
                self._update(Worker(id=worker.id, roles=(*worker.roles, ANY_ROLE), hourly_rate=worker.rate()))

    def _read_absences(self, availability: list[Table], leave: list[Table]) -> None:
        listed: set[str] = set()
        for table in (*availability, *leave):
            kind, read = ("leave", read_leave) if table in leave else ("availability", read_availability)
            items: list[Worker | Absence] = all_or_nothing(
                told(kind, table, read(table, self.site, self.staff, self.ledger))
            )
            for item in items:
                if isinstance(item, Absence):
                    self.leave += [item.leave] if item.leave else []
                elif item.id in listed:
                    raise table.fault(f"{quoted(item.id)} is in two tables of availability; keep them in one")
                else:
                    listed.add(item.id)
                    self._update(item)
        unlisted = [w.name or w.id for w in self.workers.values() if w.id not in listed and w.availability is None]
        if listed and unlisted:
            names = ", ".join(unlisted[:5]) + f" and {len(unlisted) - 5} more" * (len(unlisted) > 5)
            warnings.warn(
                warning(self.path, f"no availability is listed for {names}, who can work any time"), stacklevel=2
            )

    def _read_history(self, tables: list[Table]) -> list[Attendance]:
        """A bad row in the past is no reason to leave a week without its roster. People may have left since."""
        self.staff.closed, self.staff.listed = False, True
        records = []
        for table in tables:
            table.options = replace(table.options, week_start=None)
            if self._is_about_others(table):
                warnings.warn(table.notice(None, "left out: it names none of the workers").as_warning(), stacklevel=2)
                continue
            reader = HistoryReader(table, self.site, self.staff, self.ledger)
            items: list[object] = all_or_nothing(told("history", table, reader), lenient=True)
            records += [item for item in items if isinstance(item, Attendance)]
            self.leave += [
                item.leave
                for item in items
                if isinstance(item, Absence) and item.leave and item.leave.worker_id in self.workers
            ]
        if gone := sorted({record.worker_id for record in records} - self.workers.keys()):
            names = ", ".join(map(quoted, gone[:5])) + f" and {len(gone) - 5} more" * (len(gone) > 5)
            warnings.warn(warning(self.path, f"the history names people who are not workers: {names}"), stacklevel=2)
        return records

    def _is_about_others(self, table: Table) -> bool:
        """Tell a table of deliveries or bookings from history, where no header or name says that it is of workers."""
        guessed = [
            index for name, index in table.columns.items() if name in ("name", "worker_id") and index not in table.meant
        ]
        if not guessed or table.days or named_kinds(table.sheet):
            return False
        return {plain(cell) for index in guessed for cell in table.profiles[index].cells}.isdisjoint(
            map(plain, self.staff.names)
        )

    def _pins(self, table: Table, week_start: date) -> Iterator[Any]:
        staff = Staff(self.workers.values(), closed=True)
        for item in read_roster(table, self.site, staff, strict=True):
            if not isinstance(item, tuple):
                yield item
                continue
            row, shift = item
            if shift.worker_id is None:
                yield table.sheet.fault(row, "a pinned shift needs a worker")
            elif not week_start <= self.site.business_day(shift.start) < week_start + self.length:
                yield table.notice(row, f"left out: the shift is outside the week of {week_start}")
            else:
                yield Shift(**{**dict(shift), "pinned": True})
