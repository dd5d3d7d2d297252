"""Tables of how many people are needed: a row for each period, with roles, days or hours across if wished."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import pairwise
from typing import Any

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files import parse_clock, parse_number, parse_range
from shiftloom_adapters.files.clocks import DAY, RANGE
from shiftloom_adapters.files.dates import Moment
from shiftloom_adapters.messages import SET_KIND, option
from shiftloom_adapters.tables.finding.counts import hour_columns
from shiftloom_adapters.tables.grid.dates import grid_dates
from shiftloom_adapters.tables.periods import WHEN, edges, first_day, named_days, on_clock, placed, weekdays
from shiftloom_adapters.tables.staff import ANY_ROLE, Staff
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.words.marks import NOTHING
from shiftloom_adapters.tables.words.naming import named_kinds
from shiftloom_schemas import Demand, Site

HOUR = timedelta(hours=1)
MOST_PEOPLE = 5000
_MANY_PEOPLE = 200
_PRIORITIES = {"highest": 1, "high": 2, "normal": 3, "medium": 3, "low": 4, "lowest": 5} | {
    str(n): n for n in range(1, 6)
}

_Edges = tuple[Moment | None, Moment | None]


@dataclass(frozen=True)
class Weekly:
    """Demand that recurs on a weekday."""

    weekday: int
    start: timedelta
    end: timedelta
    role: str
    people: float
    most: int | None = None
    priority: int = 3

    @property
    def duration(self) -> timedelta:
        """How long it lasts by the clock."""
        return self.end - self.start

    def in_week(self, week_start: date, site: Site) -> list[Demand]:
        """Return it in one week: nothing, if the clocks skip it."""
        day = week_start + (self.weekday - week_start.weekday()) % 7 * DAY
        if on_clock(site, day, self.start) < site.day_start(week_start):
            day += 7 * DAY
        start, end = on_clock(site, day, self.start), on_clock(site, day, self.end)
        wanted = {"role": self.role, "people": self.people, "most": self.most, "priority": self.priority}
        return [Demand.model_validate(wanted | {"start": start, "end": end})] if start < end else []


class DemandReader:
    """Reads one table's demand. A row for nobody is kept, since it tells which days are forecast."""

    def __init__(self, table: Table, site: Site, staff: Staff) -> None:
        self.table, self.site, self.staff = table, site, staff
        self._in_hours = table.has("labour_hours") and not table.has("people")
        if self._in_hours:
            table.columns["people"] = table.columns["labour_hours"]
        elif not table.has("people") and table.has("name") and not table.days:
            table.columns["people"] = table.columns.pop("name")
        elif table.days and table.has("name") and not table.has("start", "times"):
            table.columns["times"] = table.columns.pop("name")
        others = {} if table.has("people") or table.days else table.others
        if table.profiles[0].is_index and len(table.sample) > 2:
            others.pop(0, None)
        self._hours = {index: header for index, header in hour_columns(table).items() if index in others}
        self._roles = {} if self._hours or table.has("role") else {i: h for i, h in others.items() if self._counts(i)}
        counts = [index for index in others if table.profiles[index].is_numeric]
        if table.has("role") and not self._hours and len(counts) == 1 and self._is_named_demand:
            table.columns["people"] = counts[0]
        self._days: dict[int, date | list[int]] = {}
        self._seen: dict[tuple[object, ...], int] = {}
        self._day_above: Line | None = None

    def __iter__(self) -> Iterator[Demand | Weekly | Remark]:
        table = self.table
        if not (table.has("people") or table.days or self._hours or self._roles):
            raise table.fault("no column holds the people needed; head one 'people', or set " + option("columns"))
        named = {index: weekdays(day.label) for index, day in table.days.items()}
        self._days = {**grid_dates(table)} if None in named.values() else {i: d for i, d in named.items() if d}
        table.expect_week(table.options.week_start)
        table.runs_daily = True
        across = {index: day.label for index, day in table.days.items()} | self._hours | self._roles
        columns = {index: f"people: {label}" for index, label in across.items()}
        yield from table.uses(*WHEN, "role", "people", "labour_hours", "most", "priority", columns=columns)
        self._check_sense()
        yield from table.each(self._read)

    @property
    def _is_named_demand(self) -> bool:
        return self.table.options.kind == "demand" or "demand" in named_kinds(self.table.sheet)

    def _check_sense(self) -> None:
        """Where only their place says that numbers are people, refuse those that look like ids or sales."""
        table = self.table
        for index, header in () if self._is_named_demand else self._roles.items():
            large = [cell for cell in table.profiles[index].cells if cell.isdigit() and int(cell) > _MANY_PEOPLE]
            if 2 * len(large) > len(table.profiles[index].cells) or "history" in named_kinds(table.sheet):
                cause = f"the numbers in the column {quoted(header)} may be ids or sales, and not people needed"
                raise table.fault(
                    f"{cause}; " + SET_KIND + " to demand, or " + option("columns") + f" to {header}:worker_id"
                )

    def _counts(self, index: int) -> bool:
        """Tell whether a column is mostly numbers."""
        cells, numbers = [line.raw(index) for line in self.table.sample if line.raw(index) not in ("", *NOTHING)], 0
        for cell in cells:
            with suppress(ValueError):
                numbers += parse_number(cell, ".") is not None
        return 2 * numbers >= len(cells)

    @cached_property
    def _step(self) -> timedelta:
        """How long a period with no end lasts: the shortest gap between starts, and an hour at most."""
        starts = set()
        for text in self._hours.values() or self.table.values("start", "times"):
            with suppress(ValueError):
                starts.add(self.table.moment(text).time or timedelta())
        return min([HOUR, *(later - earlier for earlier, later in pairwise(sorted(starts)))])

    def _read(self, line: Line) -> Iterator[Demand | Weekly | Remark]:
        table = self.table
        dated = line if any(map(line.text, ("date", "start_date", "day"))) else self._day_above or line
        self._day_above = dated
        role = line.text("role")
        if table.has("role") and not role:
            raise line.wrong("role", "the role is missing")
        if table.has("people") and not table.days and not line.text("people"):
            raise line.wrong("people", "the number of people is missing")
        rows = []
        for index in self._days or self._hours or self._roles or [table.columns["people"]]:
            if (people := line.amount(index)) is None:
                if any(map(str.isalpha, line.raw(index))):  # A forecast that failed is not one of nobody.
                    raise line.wrong(index, f"{quoted(line.raw(index))} is not a number")
                continue
            if not 0 <= people <= MOST_PEOPLE:
                raise line.wrong(index, f"the people needed must be from 0 to {MOST_PEOPLE:,}, not {people}")
            name = self.staff.role(self._roles.get(index) or role or ANY_ROLE)
            times = self._hour_edges(index) if self._hours else edges(line)
            rows += self._rows(line, times, self._days.get(index) or self._when(dated, times[0]), name, float(people))
        if self._in_hours:
            rows = [_changed(row, people=row.people / (row.duration / HOUR)) for row in rows]
        if (most := line.amount("most")) is not None:
            if most % 1 or any(most < row.people for row in rows) or not 0 <= most <= MOST_PEOPLE:
                raise line.wrong("most", "the most must be a whole number, and no fewer than the people needed")
            rows = [_changed(row, most=int(most)) for row in rows]
        if priority := line.parsed("priority", _priority):
            rows = [_changed(row, priority=priority) for row in rows]
        yield from rows
        key = tuple((row.start, row.end, row.role, getattr(row, "weekday", 0)) for row in rows)
        if rows and (earlier := self._seen.setdefault(key, line.number)) != line.number:
            yield table.notice(line.number, f"row {earlier} has the same role and times; the two add up")

    def _hour_edges(self, index: int) -> _Edges:
        if RANGE.fullmatch(header := self._hours[index]):
            opens, closes = parse_range(header, self.table.first_hour)
            return Moment(None, opens), Moment(None, closes)
        return Moment(None, parse_clock(header)), None

    def _when(self, line: Line, begins: Moment | None) -> date | list[int]:
        if when := (begins.day if begins else None) or named_days(line) or first_day(line):
            return when
        if self.table.has("date", "start_date", "day"):
            raise ValueError(f"{quoted(line.text('day'))} is not a date or a day, such as Mon or Mon-Fri")
        return list(range(7))

    def _rows(
        self, line: Line, times: _Edges, when: date | list[int], role: str, people: float
    ) -> list[Demand | Weekly]:
        begins, ends = times
        if begins is None or (begins.time is None and self.table.has("end") and not (ends and ends.time)):
            raise ValueError("the row has no start time")
        if ends is None and self.table.has("end") and not self._hours:
            raise ValueError("the row has no end time")
        start = begins.time or timedelta()  # Spreadsheets show midnight as a bare date.
        end = start + self._step if ends is None else ends.time or timedelta()
        last_day = (ends.day if ends else None) or line.date("end_date")
        if last_day is None and end <= start:
            end += DAY
        if isinstance(when, list):
            return [Weekly(day, start, end, role, people) for day in when]
        first = self._placed(when, start, begins)
        last = first + self._step if ends is None else self._placed(last_day or when, end, ends)
        if not timedelta() <= last - first <= DAY + HOUR or (first == last and start == end):
            raise ValueError(f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} must run forward, for a day at most")
        skipped = begins.offset is None and first.time() != (datetime.min + start).time() and ends is None
        return [] if first == last or skipped else [Demand(start=first, end=last, role=role, people=people)]

    def _placed(self, day: date, clock: timedelta, moment: Moment) -> datetime:
        """A forecast may list the hour that the clocks skip, which is no fault."""
        local = datetime.combine(day, time(), moment.offset) + clock
        usual = on_clock(self.site, day, clock)
        if moment.offset is None and usual.replace(tzinfo=None) != local:
            return usual.replace(minute=0)
        return placed(local, self.site, self.table.options.repeated_hour)


def _changed(row: Demand | Weekly, **fields: Any) -> Demand | Weekly:
    return replace(row, **fields) if isinstance(row, Weekly) else Demand(**dict(row) | fields)


def _priority(text: str) -> int:
    if (priority := _PRIORITIES.get(text.casefold().removesuffix(".0"))) is None:
        raise ValueError(f"{quoted(text)} is not a priority: give 1 (covered first) to 5, or high, normal or low")
    return priority
