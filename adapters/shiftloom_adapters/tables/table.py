"""A sheet as a table: its header, its records, and how it writes dates and numbers.

A `Table` makes its `Line`s, and a line reads its cells by its table's columns and conventions. So they share a file.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import dropwhile, islice
from typing import TypeVar

from shiftloom_adapters.errors import InputError, message_of, quoted
from shiftloom_adapters.files import Row, Sheet, parse_moment, parse_number
from shiftloom_adapters.files.clocks import RANGE
from shiftloom_adapters.files.dates import Moment
from shiftloom_adapters.files.numbers import decimal_mark
from shiftloom_adapters.importing import Notice
from shiftloom_adapters.messages import Text, as_message, option
from shiftloom_adapters.tables.finding.clock_style import ClockStyle, clock_style, whole
from shiftloom_adapters.tables.finding.date_order import DateSurvey
from shiftloom_adapters.tables.finding.dropped import dropped_times
from shiftloom_adapters.tables.finding.headers import find_header
from shiftloom_adapters.tables.finding.profile import Profile
from shiftloom_adapters.tables.options import TableOptions
from shiftloom_adapters.tables.words.columns import PAIRS, is_remark, match_columns, meanings
from shiftloom_adapters.tables.words.marks import NO, NOTHING, YES
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas.base import MAX_ROWS

T = TypeVar("T")
Remark = InputError | Notice

SAMPLE_ROWS = 2000
HEADER_ROWS = 50

_TOTALS = re.compile(
    r"(grand |sub-? ?)?totals?( (for|hours|hrs|staff|cost)\b.*)?:?|.+ total|sum|summe|gesamt|合計|合计", re.I
)
_FAILED_FORMULA = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+)")
_STARTS = ("start", "times", "clock_in", "rostered_start")
_KEYS = (*_STARTS, "worker_id", "name")


class Line:
    """One record of a table. A cell that cannot be read raises ValueError with its column's name."""

    __slots__ = ("below", "cells", "number", "table")

    def __init__(self, table: "Table", number: int, cells: list[str]) -> None:
        self.table = table
        self.number = number
        self.cells = cells
        self.below: Sequence[Line] = ()
        """The rows under it that belong to the same record."""

    def raw(self, index: int) -> str:
        """Return a cell as it stands."""
        return self.cells[index] if index < len(self.cells) else ""

    def text(self, field: str | int) -> str:
        """Return a field's or a column's cell, or "" if it holds nothing."""
        index = field if isinstance(field, int) else self.table.columns.get(field)
        if index is None or index >= len(self.cells) or (cell := self.cells[index]) in NOTHING:
            return ""
        if cell[:1] == "#" and _FAILED_FORMULA.fullmatch(cell):
            raise self.wrong(field, f"the cell holds a formula with no result ({cell})")
        return cell

    def wrong(self, field: str | int, cause: Text) -> ValueError:
        """Return an error about one cell."""
        index = field if isinstance(field, int) else self.table.columns[field]
        return ValueError(f"column {quoted(self.table.headers[index] or index + 1)}: " + as_message(cause))

    def parsed(self, field: str | int, parse: Callable[[str], T]) -> T | None:
        """Return a cell's value, or None if it is empty."""
        if not (text := self.text(field)):
            return None
        try:
            return parse(text)
        except ValueError as error:
            raise self.wrong(field, message_of(error)) from None

    @property
    def name(self) -> str:
        """The person's name, from one cell or two."""
        columns = self.table.columns
        whole = self.raw(columns["name"]) if "name" in columns else ""
        if "last_name" in columns or "first_name" in columns:
            first, last = (self.raw(columns[part]) if part in columns else "" for part in ("first_name", "last_name"))
            whole = whole if whole and last in whole else f"{first or whole} {last}"
        return "" if whole in NOTHING else " ".join(whole.split())

    def clock(self, field: str | int) -> str:
        """Return a cell that holds a time. Where the table writes 1700 and 30, these become 1700 and 0030."""
        text = whole(self.text(field))
        return text.zfill(4) if text.isdigit() and len(text) < self.table.clocks.padded_below else text

    def moment(self, field: str) -> Moment | None:
        """Return a date, a time or both."""
        return self.parsed(field, lambda _: self.table.moment(self.clock(field)))

    def date(self, field: str) -> date | None:
        """Return a date."""
        return self.parsed(field, self.table.day)

    def amount(self, field: str | int) -> Decimal | None:
        """Return a number."""
        usual = {";": ",", "": None}.get(self.table.sheet.delimiter, ".")
        return self.parsed(field, lambda text: parse_number(text, self.table.decimal or _if_in(usual, text)))

    def hours(self, field: str | int) -> float | None:
        """Return a number of hours, which may be written like 37:30."""
        if clock := re.fullmatch(r"(\d{1,3}):([0-5]\d)(:00)?", self.text(field)):
            return timedelta(hours=int(clock[1]), minutes=int(clock[2])) / timedelta(hours=1)
        return None if (hours := self.amount(field)) is None else float(hours)

    def flag(self, field: str | int) -> bool:
        """Return a yes or no. An empty cell is no."""
        if (text := self.text(field).casefold()) not in YES and text not in NO:
            raise self.wrong(field, f"{quoted(text)} is neither yes nor no")
        return text in YES


class Table:
    """The records under a sheet's header. Rows are streamed, so each pass reads the file again.

    Its columns start out as the headers name them. `layout.tables_on` gives tables whose cells have had their say too.
    """

    def __init__(self, sheet: Sheet, options: TableOptions) -> None:
        self.sheet, self.options = sheet, options
        top = list(islice(sheet.rows(), SAMPLE_ROWS))
        first, end, self.headers, self.days = find_header(sheet, top[:HEADER_ROWS], options.by_header)
        self.titles = [" ".join(row.cells) for row in top[:first]]
        self.header_row = top[first].number
        self.last_header_row = top[end - 1].number if end else 0
        self.meant = meanings(self.headers, options.columns)
        """The field that each header names and its rank, also where a better name took the field."""
        self.days = {index: day for index, day in self.days.items() if self.meant.get(index, ("", 0))[1] > -2}
        """A grid's days, by the first column of each."""
        taken = self.day_columns
        self.columns = match_columns(["" if i in taken else h for i, h in enumerate(self.headers)], options.columns)
        self.sample = [Line(self, *row) for row in top[end:] if not self.is_layout(row.cells)]
        self.profiles = [Profile(line.raw(i) for line in self.sample) for i in range(len(self.headers))]
        self.taken: dict[int, str] = {}
        """What its reader takes each column for."""
        self.codes: dict[str, str] = {}
        """What each shift code stands for, by its plain form."""
        self.refusal: InputError | None = None
        """Why it cannot be read as it stands, whatever its kind."""
        self.shape = "a row for each record"
        self.left_out: Counter[str] = Counter()
        """How many rows were passed over for each cause that needs no remark."""
        self.runs_daily = False
        """Whether its dates are expected to follow one another."""
        self._span: tuple[date, date] | None = None
        self._skipped: set[int] = set()
        self._units: dict[int, str] = {}

    def skip(self, rows: set[int], what: str) -> None:
        """Take rows that are no records out of the table."""
        self._skipped |= rows
        self.sample = [line for line in self.sample if line.number not in rows]
        self.left_out[what] += len(rows)

    def expect_week(self, first_day: date | None) -> None:
        """Say which week the table is about, which may settle the order of its dates."""
        days = timedelta(days=7 * self.options.weeks + 1)
        self._span = (first_day - timedelta(days=1), first_day + days) if first_day else None

    def has(self, *names: str) -> bool:
        """Tell whether there is a column for any of the fields."""
        return not self.columns.keys().isdisjoint(names)

    def profile(self, name: str) -> Profile:
        """Return what a field's column holds, which is nothing if there is none."""
        return self.profiles[self.columns[name]] if name in self.columns else Profile(())

    @property
    def day_columns(self) -> dict[int, str]:
        """The columns of a grid's days, with what each holds."""
        return {
            index: f"{day.label}: {part if 'end' in day.parts or part != 'start' else 'times'}"
            for day in self.days.values()
            for part, indices in day.parts.items()
            for index in indices
        }

    @property
    def names_people(self) -> bool:
        """Whether a column tells whom each row is about."""
        return self.has("worker_id", "id", "name", "first_name", "last_name", "email")

    @property
    def others(self) -> dict[int, str]:
        """The headers that name no field and no day, by column."""
        taken = {*self.columns.values(), *self.day_columns}
        return {
            index: header
            for index, header in enumerate(self.headers)
            if index not in taken and not is_remark(header) and not self.is_chosen(index)
        }

    def is_chosen(self, index: int) -> bool:
        """Tell whether the user has said what a column is."""
        return self.meant.get(index, ("", 0))[1] < -1

    def values(self, *names: str) -> list[str]:
        """Return what the first rows hold in those fields."""
        indices = [self.columns[name] for name in names if name in self.columns]
        return [line.cells[i] for line in self.sample for i in indices if i < len(line.cells) and line.cells[i]]

    def fault(self, cause: Text) -> InputError:
        """Return an error about the whole table, placed at its header."""
        return self.sheet.fault(self.header_row, cause)

    def notice(self, row: int | None, cause: str) -> Notice:
        """Return a remark about a row, or about the whole table."""
        return Notice(self.sheet.source, self.sheet.place(row), cause)

    def uses(self, *fields: str, columns: Mapping[int, str] | None = None) -> Iterator[Notice]:
        """Declare what a reader takes, and name the other columns. Refuse to go on if they look like its times."""
        if self.refusal:
            raise self.refusal
        fields += ("site",) * bool(self.options.site)
        self.taken = {self.columns[name]: name for name in fields if name in self.columns} | dict(columns or {})
        spare = [index for index in range(len(self.headers)) if index not in self.taken and not self.is_chosen(index)]
        for index in (i for i in self.taken.keys() - (columns or {}).keys() if not self.is_chosen(i)):
            header, cells = self.headers[index], self.profiles[index].cells
            if header and any(
                plain(self.headers[i]) == plain(header) and self.profiles[i].cells != cells for i in spare
            ):
                raise self.fault(f"two columns are headed {quoted(header)}; rename one")
        if dropped := dropped_times(self, self.taken):
            named = [self.headers[index] or f"column {index + 1}" for index in dropped]
            hint = "set " + option("columns") + f" to say what each is, or to leave it out: {named[0]}:ignore"
            raise self.fault(f"times or days in {', '.join(map(quoted, named))} would not be read; " + hint)
        if self.sheet.doubt:
            yield self.notice(None, self.sheet.doubt)
        unread = [
            quoted(header)
            for index, header in enumerate(self.headers)
            if index not in self.taken and not is_remark(header) and self.meant.get(index, ("",))[0] != "ignore"
        ]
        if unread:
            yield self.notice(self.header_row, f"columns not read: {', '.join(unread)}")

    def each(
        self,
        read: Callable[[Line], Iterable[T]],
        most: int | None = MAX_ROWS,
        joins: Callable[[Line, Line], bool] | None = None,
        quickly: Callable[[int, list[str]], T | None] | None = None,
    ) -> Iterator[T | Remark]:
        """Yield what `read` makes of each record. If it raises ValueError, yield that with its place and go on.

        `joins` tells whether a row belongs to the record above it. `quickly` may read an ordinary row from its number
        and cells, in which case `read` does not see it.
        """
        _ = self.date_order  # An ambiguous table is refused before any of it is taken.
        width, previous = len(self.headers), self.last_header_row
        rows: Iterator[Row] = dropwhile(lambda row: row.number <= self.last_header_row, self.sheet.rows())
        rows = (row for row in rows if row.number not in self._skipped) if self._skipped else rows
        following = next(rows, None)
        count = 0
        if following is None:
            yield self.notice(self.header_row, "there are no rows under the header")
        while following:
            number, cells = following
            following, count = next(rows, None), count + 1
            if most and count > most:
                raise self.sheet.fault(number, f"the table is over the limit of {most:,} rows")
            if quickly and (item := quickly(number, cells)):
                previous = number
                yield item
                continue
            line, apart, previous = Line(self, number, cells), number > previous + 1, number
            if self.is_layout(cells):
                self.left_out["totals, rules and repeated headers"] += 1
                continue
            if following is None and count > 1 and width > 1 and self._is_footer(cells, apart):
                yield self.notice(number, "left out: the last row is taken for a footer")
                continue
            while joins and following and len(line.below) < 50 and joins(line, below := Line(self, *following)):
                line.below, previous, following = [*line.below, below], below.number, next(rows, None)
            try:
                if len(cells) > width and self.sheet.delimiter and any(cells[width:]):
                    cause = f"put quotes around a value that holds {self.sheet.delimiter!r}"
                    raise ValueError(f"the row has {len(cells)} cells and the header {width}; {cause}")
                yield from read(line)
            except InputError:
                raise
            except (ValueError, OverflowError) as error:
                yield self.sheet.fault(number, message_of(error))

    @cached_property
    def date_order(self) -> str | None:
        """Whether days or months come first, if any date needs that known. Raises InputError if nothing settles it."""
        if self.options.date_order:
            return self.options.date_order
        survey = DateSurvey(self.sheet, self.columns, self.options.week_start)
        return survey.order(self.titles, self._span, self.runs_daily)

    def moment(self, text: str) -> Moment:
        """Read a date, a time or both, as the table writes them."""
        return parse_moment(text, self.date_order, self.options.week_start)

    def day(self, text: str) -> date:
        """Read a date, as the table writes them."""
        if text[4:5] and not text.isalpha() and (day := self.moment(text).day):
            return day
        raise ValueError(f"{quoted(text)} is not a date, such as 2027-03-28")

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark, as the option or the table's other numbers or its delimiter show it."""
        marks = {mark for line in self.sample for index in self.taken if (mark := decimal_mark(line.raw(index)))}
        return self.options.decimal or (marks.pop() if len(marks) == 1 else None)

    @cached_property
    def clocks(self) -> ClockStyle:
        """How its times of day are written."""
        at = self.columns
        edges = [(at[start], at[end]) for start, end in PAIRS[:3] if start in at and end in at]
        ranges = [found[0] for line in self.sample for cell in line.cells for found in RANGE.finditer(cell[:200])]
        ranges = [] if edges else [text for text in ranges if not re.fullmatch(r"\d{4}-\d\d", text)]
        edges += [
            pair
            for day in self.days.values()
            for pair in zip(day.parts["start"], day.parts.get("end", ()), strict=False)
        ]
        return clock_style([(line.raw(start), line.raw(end)) for line in self.sample for start, end in edges], ranges)

    def break_unit(self, index: int) -> str:
        """Return a column's header, with "hours" added if its numbers are too small to be a break's minutes."""
        if index not in self._units:
            cells = self.profiles[index].cells
            small = all(re.fullmatch(r"[0-4]?([.,]\d+)?", cell) for cell in cells)
            self._units[index] = self.headers[index] + " hours" * (small and not all(map(str.isdigit, cells)))
        return self._units[index]

    @cached_property
    def first_hour(self) -> int | None:
        """The hour before which a start with no am or pm is in the afternoon, if that is known."""
        if self.options.first_hour is None and self.clocks.shown - {None} == {24}:
            return 0
        return self.options.first_hour

    def is_layout(self, cells: list[str]) -> bool:
        """Tell a total, a ruled line, a comment or the header again from a record."""
        first = cells[0] or next(cell for cell in cells if cell)
        if first[0].isdigit() and first[-1].isdigit():  # Most records.
            return cells == self.headers
        if first.startswith("```") or (first[0] in "-=_*" and not "".join(cells).strip("-=_* ")):
            return True
        if first[0] == "#" and not any(cells[1:]) and len(self.headers) > 1:
            return True
        if first.startswith("# ") or _TOTALS.fullmatch(first):
            line = Line(self, 0, cells)
            timed = any(":" in line.raw(index) for name, index in self.columns.items() if name in _STARTS)
            skilled = self.columns.get("role") and line.raw(self.columns["role"]) not in ("", first)
            return not timed and not (skilled and first.lower().endswith(" total"))  # It may be someone's name.
        return cells == self.headers

    def _is_footer(self, cells: list[str], apart: bool) -> bool:
        """Tell a closing note, or totals with no label, from a record."""
        filled = [cell for cell in cells if cell]
        if not cells[0] and all(re.fullmatch(r"[£$€]?[\d., ]+", cell) for cell in filled):
            return not any(Line(self, 0, cells).raw(self.columns[name]) for name in _KEYS if name in self.columns)
        return apart and len(filled) == 1 and len(filled[0].split()) > 2


def _if_in(mark: str | None, text: str) -> str | None:
    return mark if mark and mark in text else None
