"""Tables of sales, footfall or calls: a row for each interval or for each sale, with days or hours across if wished."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Literal

from pydantic import ValidationError

from shiftloom_adapters.errors import InputError, message_of, quoted
from shiftloom_adapters.files import Source, open_sheets, parse_clock, parse_range
from shiftloom_adapters.files.clocks import DAY, RANGE
from shiftloom_adapters.files.dates import Moment
from shiftloom_adapters.messages import SourceName, option
from shiftloom_adapters.tables.finding.counts import count_columns, hour_columns, trade_word
from shiftloom_adapters.tables.finding.kinds import tables_in
from shiftloom_adapters.tables.grid.dates import grid_dates
from shiftloom_adapters.tables.intervals import Interval, misfit, step_of
from shiftloom_adapters.tables.options import TableOptions, table_hints
from shiftloom_adapters.tables.periods import WHEN, edges, first_day, placed
from shiftloom_adapters.tables.remarks import all_or_nothing
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.understood import told
from shiftloom_adapters.tables.words.naming import label
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Count, Driver, Site
from shiftloom_schemas.base import fixed_offset
from shiftloom_schemas.drivers import DAY_MINUTES, MAX_COUNTS

_FORECAST = re.compile(r"forecast|predict|budget|expected|prognose")
_ACTUAL = re.compile(r"actual|histor|\bpast\b|\blog\b")
_MONEY = re.compile(r"sales|revenue|takings|turnover")
_CALENDAR = re.compile(r"year|month|week(no|number)?|quarter")
_SALES_KEPT = 15
"""Sales are added up within this many minutes, so that a long log takes little room."""


def read_drivers(
    source: Source, site: Site, *, options: Mapping[str, str] | None = None, name: str | None = None
) -> list[Driver]:
    """Read the drivers in a CSV file or a workbook. Raises InputError for any bad row."""
    chosen = replace(TableOptions.parse(options), kind="drivers")
    with open_sheets(source, name, encoding=chosen.encoding, hints=table_hints(site.timezone)) as sheets:
        tables: list[tuple[str, Table]] = all_or_nothing(tables_in(sheets, chosen))
        return drivers_in([table for _, table in tables], site)


def drivers_in(tables: Sequence[Table], site: Site) -> list[Driver]:
    """Return the tables' drivers, warn of their notices and raise the first fault. No two may count one interval."""
    drivers: list[Driver] = []
    counted: dict[tuple[str, str, datetime], Table] = {}
    for table in tables:
        found: list[Driver] = all_or_nothing(told("drivers", table, DriverReader(table, site)))
        for driver, count in ((each, count) for each in found if each.step_minutes for count in each.counts):
            if (other := counted.setdefault((driver.name, driver.kind, count.start), table)) is not table:
                place = f" {other.sheet.place()}".rstrip()
                cause = (
                    SourceName(other.sheet.source) + f"{place} also has {driver.name} at {count.start:%Y-%m-%d %H:%M}"
                )
                raise table.fault(cause + "; keep one, or head each column of counts with its own driver's name")
        drivers += found
    return drivers


@dataclass(slots=True)
class _Entry:
    """What has been read for one driver and start."""

    row: int
    value: float
    low: float | None = None
    high: float | None = None
    minutes: int | None = None


class DriverReader:
    """Reads one table's drivers. They come last, since only the whole table shows its step."""

    def __init__(self, table: Table, site: Site, as_of: datetime | None = None) -> None:
        self.table, self.site, self.fields, self._as_of = table, site, count_columns(table), as_of
        self._hours = {} if table.has("start", "times") or table.days else hour_columns(table)
        self._days: dict[int, date] = {}
        self._entries: dict[str, dict[datetime, _Entry]] = defaultdict(dict)
        self._parts: set[tuple[object, ...]] = set()
        self._refunds: list[int] = []
        self._skipped: list[int] = []
        self._is_log, self._counted = False, ""
        self._values: dict[int, str] = {}
        """The driver that each column of counts holds."""
        self._last_sale = datetime.min, datetime.min
        self._tills: list[int] = []
        self._labels: list[int] = []
        """The columns, such as Till or Category, that part one interval into several rows."""

    def __iter__(self) -> Iterator[Driver | Remark]:
        table = self.table
        table.runs_daily = True
        self._days = {**grid_dates(table)} if table.days else {}
        if (
            table.has("end")
            and plain(table.headers[table.columns["end"]]) == "till"
            and not table.profile("end").is_timed
        ):
            self._tills = [table.columns.pop("end")]
        self._is_log = not (self._days or self._hours) and self._looks_like_sales()
        self._values = self._value_columns()
        self._counted = self._name()
        taken = {index: name for name, index in self.fields.items() if name != "driver_value"}
        taken |= {i: "driver_value" if len(self._values) == 1 else f"count: {n}" for i, n in self._values.items()}
        self._labels = [i for i, profile in enumerate(table.profiles) if profile.holds == "text" and i not in taken]
        self._labels += self._tills
        table.columns.pop("hours", None)
        if self._is_log:  # A log has many other columns, some with times, and none is missed.
            table.columns.pop("end", None)
            when = {table.columns.get(name) for name in WHEN}
            taken = {index: "" for index in range(len(table.headers)) if index not in when} | taken
            each = "receipt" if "receipt_id" in self.fields else "row"
            summed = " and ".join(quoted(table.headers[index]) for index in self._values)
            table.shape = "a log of sales, " + (f"adding up {summed}" if summed else f"counting each {each}")
        else:
            table.shape = "a count for each interval"
        yield from table.uses(*WHEN, columns=taken)
        if self._is_log and not self._values and _MONEY.search(self._counted.casefold()) and self._numbers():
            advice = f"to add up a column, set the option columns to {table.headers[self._numbers()[-1]]}:driver_value"
            yield table.notice(None, f"{self._counted} are counted, one for each sale; {advice}")
        yield from table.each(self._read, most=None)
        for rows, cause in ((self._refunds, "a refund is no work"), (self._skipped, "the clocks skip its time")):
            if rows:
                yield table.notice(rows[0], f"left out: {cause}" + f" (and {len(rows) - 1:,} more)" * (len(rows) > 1))
        for name, entries in self._entries.items():
            yield from self._driver(name, entries)

    def _looks_like_sales(self) -> bool:
        """Sales come at any minute, have receipts, or have no number beside them."""
        times = []
        for text in self.table.values("start", "times")[:500]:
            with suppress(ValueError):
                times.append(self.table.moment(text).time or timedelta())
        odd = sum(bool(clock % timedelta(minutes=5)) for clock in times)
        if 2 * odd > len(times):
            return True
        return bool(times) and ("receipt_id" in self.fields or not self._numbers())

    def _numbers(self) -> list[int]:
        """Return the columns that could hold counts."""
        table = self.table
        taken = {table.columns.get(name) for name in (*WHEN, "site", "id", "worker_id", "record_id")}
        taken |= {*self._tills, *(index for name, index in self.fields.items() if name != "driver_value")}
        return [
            index
            for index, (header, profile) in enumerate(zip(table.headers, table.profiles, strict=True))
            if index == self.fields.get("driver_value")
            or (
                index not in taken
                and not table.is_chosen(index)
                and profile.holds in ("whole", "number", "money")
                and not (profile.is_index and len(profile.cells) > 2)
                and not _CALENDAR.fullmatch(plain(header))
            )
        ]

    def _value_columns(self) -> dict[int, str]:
        table = self.table
        if self._days or self._hours:
            return dict.fromkeys(self._days or self._hours, self._name())
        expected, numbers = {plain(name): name for name in table.options.drivers}, self._numbers()
        if table.has("driver_value"):
            return {table.columns["driver_value"]: self._name(table.headers[table.columns["driver_value"]])}
        if named := {i: expected[plain(table.headers[i])] for i in numbers if plain(table.headers[i]) in expected}:
            return named
        if (index := self.fields.get("driver_value")) is not None and "receipt_id" not in self.fields:
            return {index: self._name()}
        if self._is_log:
            return {}
        if not numbers:
            raise table.fault("no column holds the counts; head one 'value', or set " + option("columns"))
        if len(numbers) == 1:
            return {numbers[0]: self._name(table.headers[numbers[0]])}
        return {index: table.headers[index].casefold() or f"column {index + 1}" for index in numbers}

    def _name(self, header: str = "") -> str:
        """Name a driver as it is expected, unless the header names another; or else after its header or file."""
        expected, file = self.table.options.drivers, label(self.table.sheet)
        header = "" if re.fullmatch(r"column \d+", header) else header.casefold()
        if found := [name for text in (header, file) for name in expected if plain(name) in plain(text)]:
            return found[0]
        if len(expected) == 1 and (self.table.has("driver_value") or not trade_word(header)):
            return expected[0]
        return header or trade_word(file) or ("transactions" if self._is_log else "count")

    def _read(self, line: Line) -> tuple[()]:
        """Take a row in. It yields no record of its own."""
        given = line.text(self.fields["driver_name"]) if "driver_name" in self.fields else ""
        given = next((name for name in self.table.options.drivers if plain(name) == plain(given)), given)
        if self._is_log:
            self._read_sale(line, given)
            return ()
        low, high = (self._amount(line, self.fields.get(name)) for name in ("driver_low", "driver_high"))
        for index, name in self._values.items():
            if (value := self._amount(line, index)) is None:
                continue
            if value < 0:
                raise line.wrong(index, f"a count cannot be negative, as {value:g} is")
            local, minutes = self._when(line, index)
            self._add(line, given or name, local, _Entry(line.number, value, low, high, minutes))
        return ()

    def _amount(self, line: Line, index: int | None) -> float | None:
        if index is None or line.raw(index).casefold() in ("na", "nan", "null"):
            return None
        return None if (amount := line.amount(index)) is None else float(amount)

    def _when(self, line: Line, index: int | None = None) -> tuple[datetime, int | None]:
        """Return a count's start, with an offset only if it has one, and its minutes if it has an end."""
        begins, ends = edges(line) if self.table.has("start", "times") else (None, None)
        if header := self._hours.get(-1 if index is None else index):
            clocks = parse_range(header, 0) if RANGE.fullmatch(header) else (parse_clock(header), None)
            begins, ends = Moment(None, clocks[0]), None if clocks[1] is None else Moment(None, clocks[1])
        elif begins is None and self.table.has("start", "times"):
            raise ValueError("the row has no time")
        begins = begins or Moment(None, None)
        if not (day := self._days.get(-1 if index is None else index) or begins.day or first_day(line)):
            raise ValueError("the row has no date")
        clock = begins.time or timedelta()
        minutes = None
        if ends:
            apart = (ends.time or timedelta()) - clock
            if ends.offset and begins.offset:
                apart += (begins.offset.utcoffset(None) or timedelta()) - (ends.offset.utcoffset(None) or timedelta())
            minutes = round(apart % DAY / timedelta(minutes=5)) * 5 or DAY_MINUTES  # 09:59 ends an hour too.
        return datetime.combine(day, time(), begins.offset) + clock, minutes

    def _starts(self, local: datetime) -> list[datetime]:
        """Return the moments that a time can be: two if the clocks repeat it, and none if they skip it."""
        if local.tzinfo:
            return [placed(local, self.site, None)]
        first, second = (fixed_offset(local.replace(tzinfo=self.site.zone, fold=fold)) for fold in (0, 1))
        return [first] if first == second else [first, second] * (first < second)

    def _read_sale(self, line: Line, given: str) -> None:
        local = self._when(line)[0]
        local = local.replace(minute=local.minute - local.minute % _SALES_KEPT, second=0, microsecond=0)
        if local != self._last_sale[0]:  # Most sales share their start with the one before.
            starts = self._starts(local) or self._starts(local + timedelta(hours=1))
            self._last_sale = local, starts[0] if starts else self.site.local(local)
        start = self._last_sale[1]
        amounts = {name: self._amount(line, index) or 0.0 for index, name in self._values.items()}
        if not amounts:
            receipt = line.text(self.fields["receipt_id"]) if "receipt_id" in self.fields else ""
            if receipt and (start, receipt) in self._parts:
                return
            self._parts.update([(start, receipt)] * bool(receipt))
        for name, amount in (amounts or {self._counted: 1.0}).items():
            if amount < 0:
                self._refunds.append(line.number)
            else:
                self._entries[given or name].setdefault(start, _Entry(line.number, 0)).value += amount

    def _add(self, line: Line, name: str, local: datetime, entry: _Entry) -> None:
        """Rows for one interval add up if another column tells them apart. A repeated hour may come twice."""
        entries, part = self._entries[name], tuple(map(line.raw, self._labels))
        starts = self._starts(local) or ([] if local.hour else [self.site.day_start(local.date())])
        if not starts:
            self._skipped += [line.number] * bool(entry.value)
            return
        start = next((start for start in starts if (name, start, part) not in self._parts), None)
        if start is None:
            raise ValueError(f"{local:%Y-%m-%d %H:%M} is also on {self.table.sheet.place(entries[starts[0]].row)}")
        self._parts.add((name, start, part))
        if (earlier := entries.setdefault(start, entry)) is not entry:
            earlier.value, earlier.low, earlier.high = earlier.value + entry.value, None, None

    def _driver(self, name: str, entries: dict[datetime, _Entry]) -> Iterator[Driver | InputError]:
        sheet, step = self.table.sheet, None
        if len(entries) > MAX_COUNTS:
            raise self.table.fault(f"there are over {MAX_COUNTS:,} counts of {name}; give fewer years")
        if not self._is_log:
            rows = sorted(Interval(start.replace(tzinfo=None), e.row, e.minutes) for start, e in entries.items())
            step = step_of(rows)
            if step < 5 or DAY_MINUTES % step:
                apart = f"{step // DAY_MINUTES} days" if step % DAY_MINUTES == 0 else f"{step} minutes"
                raise self.table.fault(f"the rows are {apart} apart; a step divides a day, and is 5 minutes or more")
            if found := misfit(rows, step):
                raise sheet.fault(*found)
        counts = []
        for start, entry in sorted(entries.items()):
            try:
                counts.append(Count(start=start, value=entry.value, low=entry.low, high=entry.high))
            except ValidationError as error:
                yield sheet.fault(entry.row, message_of(error))
        yield Driver(name=name, kind=self._kind(min(entries), max(entries)), step_minutes=step, counts=tuple(counts))

    def _kind(self, first: datetime, last: datetime) -> Literal["forecast", "actual"]:
        """Unless a name says, counts are a forecast if they have an interval, or else if they seem to lie ahead.

        That is, if they lie mostly after the file's time; or with no such time, last no longer than the roster.
        """
        names = " ".join([label(self.table.sheet), *(self.table.headers[i].casefold() for i in self._values)])
        if "driver_high" in self.fields or _FORECAST.search(names):
            return "forecast"
        span = last - first
        ahead = first + span / 2 > self._as_of if self._as_of else span < (7 * self.table.options.weeks + 1) * DAY
        return "forecast" if ahead and not self._is_log and not _ACTUAL.search(names) else "actual"
