"""Read the starts and ends of many rows quickly, by remembering each date and each time of day."""

from datetime import datetime, time, timedelta, tzinfo

from shiftloom_adapters.files.clocks import DAY, RANGE
from shiftloom_adapters.tables.periods import local_span
from shiftloom_adapters.tables.table import Line, Table

Span = tuple[datetime, datetime | None]

_MOST_REMEMBERED = 100_000


class Spans:
    """A table's pair of columns for a start and an end. What is out of the ordinary goes to `local_span`."""

    def __init__(self, table: Table, start: str, end: str) -> None:
        self.table, self.fields = table, (start, end)
        columns = table.columns
        dates = [columns[name] for name in ("start_date", "date", "day") if name in columns]
        self._start, self._end = columns.get(start, -1), columns.get(end, -1)
        self._date = dates[0] if dates else -1
        self._end_date = columns.get("end_date", -1)
        on_12_hours = table.clocks.is_12_hour or (12 in table.clocks.shown and table.profile(start).holds != "clock")
        plain = min(self._start, self._end) >= 0 and not on_12_hours
        self._width = max(self._start, self._end, self._date, self._end_date) + 1 if plain else 10_000
        self._midnights: dict[str, datetime] = {}
        self._clocks: dict[str, timedelta] = {}
        self._with_offsets: dict[str, tuple[timedelta, tzinfo]] = {}

    def of(self, line: Line) -> Span | None:
        """Return a row's start and end, with offsets only where it gives them; None if it has neither."""
        if span := self.known(line.cells):
            return span
        if len(line.cells) >= self._width:
            self._learn(line)
        return local_span(line, *self.fields)

    def known(self, cells: list[str]) -> tuple[datetime, datetime] | None:
        """Return a row's start and end, if their dates and their times of day have each been seen before."""
        if len(cells) < self._width:
            return None
        start, end, clocks = cells[self._start], cells[self._end], self._clocks
        try:
            if start in clocks and end in clocks and self._end_date < 0 <= self._date:
                midnight = self._midnights[cells[self._date]]
                first, last = midnight + clocks[start], midnight + clocks[end]
            else:
                first = self._moment(start, cells[self._date] if self._date >= 0 else "")
                if (day := cells[self._end_date] if self._end_date >= 0 else "") or end not in clocks or first.tzinfo:
                    return first, self._moment(end, day)
                last = datetime(first.year, first.month, first.day) + clocks[end]
        except KeyError:
            return None
        return (first, last) if first < last else (first, last + DAY) if last < first else None

    def _moment(self, text: str, day: str) -> datetime:
        if (at := text.find(":") - 2) > 0:
            day, text = text[:at], text[at:]
        if text in self._clocks:
            return self._midnights[day] + self._clocks[text]
        clock, offset = self._with_offsets[text]
        return datetime.combine(self._midnights[day] + clock, (datetime.min + clock).time(), offset)

    def _learn(self, line: Line) -> None:
        if len(self._clocks) + len(self._midnights) + len(self._with_offsets) > _MOST_REMEMBERED:
            self._clocks.clear()
            self._with_offsets.clear()
            self._midnights.clear()
        try:
            for index in (self._start, self._end, self._date, self._end_date):
                self._learn_cell(line, index)
        except ValueError:
            pass  # `local_span` says what is wrong.

    def _learn_cell(self, line: Line, index: int) -> None:
        if index < 0 or not (text := line.text(index)):
            return
        if index in (self._date, self._end_date):
            if text not in self._midnights:
                self._midnights[text] = datetime.combine(self.table.day(text), time())
            return
        at = max(text.find(":") - 2, 0)
        if (text[at:] in self._clocks and (not at or text[:at] in self._midnights)) or RANGE.fullmatch(text):
            return
        day, clock, offset = self.table.moment(line.clock(index))
        if clock is not None and clock < DAY and bool(day) == bool(at) and (day or not offset) and text.strip("0"):
            if offset:
                self._with_offsets[text[at:]] = clock, offset
            else:
                self._clocks[text[at:]] = clock
            if day:
                self._midnights[text[:at]] = datetime.combine(day, time())
