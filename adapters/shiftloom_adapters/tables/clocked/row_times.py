"""The shifts that a timecard's row holds, as rostered and as worked."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from shiftloom_adapters.files.clocks import DAY, HALF_DAY
from shiftloom_adapters.messages import option
from shiftloom_adapters.tables.clocked.breaks import break_label
from shiftloom_adapters.tables.clocked.spans import Span, Spans
from shiftloom_adapters.tables.clocked.totals import Sampled
from shiftloom_adapters.tables.shapes.legend import is_code, undefined
from shiftloom_adapters.tables.table import Line, Table
from shiftloom_adapters.tables.words.columns import LOOSE
from shiftloom_adapters.tables.words.marks import AWAY, OFF
from shiftloom_adapters.tables.words.phrases import plain

Times = tuple[Span | None, Span | None]
"""One shift as rostered and as worked."""

_TOO_LONG, _ROUND_THE_CLOCK = 16, 22
"""Between these hours, a shift that ends the next day more likely has am for pm, or its start and end exchanged."""


class RowTimes:
    """The columns of a table's starts and ends."""

    def __init__(self, table: Table) -> None:
        self.table, self._measures = table, _measures(table)
        self.pairs = [spans for pair in self._measures for spans in pair if spans]
        self.has_worked = self._measures[0][1] is not None
        self.first = self.pairs[0].fields[0]
        """The field that a row begins with, which may hold OFF in place of a time."""
        self.edges = (self._measures[0][1] or self.pairs[0]).fields
        """The fields of the times that count: the worked ones, if there are any."""

    def of(self, line: Line) -> list[Times]:
        """Return a row's shifts."""
        shifts = []
        for planned, punched in self._measures:
            rostered, worked = planned.of(line) if planned else None, punched.of(line) if punched else None
            if rostered and worked and punched:
                apart = worked[0].replace(tzinfo=None) - rostered[0].replace(tzinfo=None)
                if abs(apart) > HALF_DAY and not (line.moment(punched.fields[0]) or [None])[0]:
                    move = DAY if apart.days < 0 else -DAY  # In at 23:55 for a shift at 00:00.
                    worked = worked[0] + move, worked[1] and worked[1] + move
            if rostered or worked:
                shifts.append((rostered, worked))
        return shifts

    def sample(self) -> Iterator[Sampled]:
        """Yield the first rows that have shifts."""
        for line in self.table.sample[:300]:
            with suppress(ValueError, OverflowError, TypeError):
                sides = [spans for side in zip(*self.of(line), strict=True) if (spans := list(filter(None, side)))]
                hours = [sum((end - start) / timedelta(hours=1) for start, end in side if end) for side in sides]
                if any(hours) and not break_label(line):
                    yield Sampled(line, sides[-1][0][0].date(), hours[::-1])

    def check_names(self) -> None:
        """Refuse a table of shift names that have no times."""
        table = self.table
        names = [text for text in table.values("times") if plain(text) not in (*OFF, *AWAY)]
        unknown = [text for text in names if is_code(text) and plain(text) not in table.codes]
        if 2 * len(unknown) > len(names) and not table.has(self.first):
            raise table.fault(undefined(unknown))

    def check_lengths(self, sample: list[Sampled]) -> None:
        """Refuse a table in which most shifts are very long, and only because they are taken to end the next day."""
        table, allowed = self.table, (self.table.options.longest_shift or timedelta()) / timedelta(hours=1)
        long = [row for row in sample if _TOO_LONG <= row.hours[0] <= _ROUND_THE_CLOCK and row.hours[0] > allowed]
        dated = table.has("end_date") or table.profile(self.edges[1]).holds in ("stamp", "range", "")
        if 2 * len(long) > len(sample) and not dated:
            cause = f"most shifts would last {long[0].hours[0]:g} hours or so; check am, pm and which is the start"
            raise table.sheet.fault(long[0].line.number, f"{cause}, or set " + option("longest_shift") + " to 24")


def _usual_times(table: Table) -> str:
    """A duty list, which has shifts by name or one range that no header calls a time, is a plan and not a record."""
    if table.has("start") or table.profile("times").holds not in ("text", "pair", "range"):
        return "worked"
    loose = table.meant.get(table.columns["times"], ("", LOOSE))[1] >= LOOSE
    return "rostered" if loose or (table.codes and table.profile("times").holds == "text") else "worked"


def _measures(table: Table) -> list[tuple[Spans | None, Spans | None]]:
    """Return the columns of the rostered and the worked times, for each shift that a row may hold."""
    planned, punched, general = table.has("rostered_start"), table.has("clock_in"), ("start", "end")
    rostered = ("rostered_start", "rostered_end") if planned else None
    worked = ("clock_in", "clock_out" if table.has("clock_out") else "end") if punched else None
    if table.has("start", "times") and (table.has("start") or not (planned or punched)):
        if punched or ((table.options.times or _usual_times(table)) == "rostered" and not planned):
            rostered = rostered or general
        else:
            worked = ("start", "end" if table.has("end") or not table.has("clock_out") else "clock_out")
    elif not planned and not punched:
        worked = general

    def spans(pair: tuple[str, str] | None, turn: str) -> Spans | None:
        if pair is None or (turn and not table.has(pair[0] + turn)):
            return None
        return Spans(table, pair[0] + turn, pair[1] + turn)

    turns = ["", *sorted({name[name.index("#") :] for name in table.columns if "#" in name})]
    return [pair for turn in turns if any(pair := (spans(rostered, turn), spans(worked, turn)))]
