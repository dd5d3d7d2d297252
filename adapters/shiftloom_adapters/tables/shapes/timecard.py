"""Timecards and lists of shifts: a row for each shift, as rostered, as worked or both."""

from collections.abc import Iterator
from datetime import date, timedelta

from shiftloom_adapters.messages import option
from shiftloom_adapters.tables.clocked.breaks import break_fields, break_label, breaks_of
from shiftloom_adapters.tables.clocked.plain_rows import PlainRows
from shiftloom_adapters.tables.clocked.row_times import RowTimes, Times
from shiftloom_adapters.tables.clocked.spans import Span
from shiftloom_adapters.tables.clocked.totals import TOTALS, Totals
from shiftloom_adapters.tables.ledger import Repeated
from shiftloom_adapters.tables.periods import WHEN, any_overlap, period
from shiftloom_adapters.tables.recorder import Deleted, Missed, Past, Recorder
from shiftloom_adapters.tables.staff import PERSON
from shiftloom_adapters.tables.table import Line
from shiftloom_adapters.tables.words.marks import AWAY, NOBODY, OFF
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_adapters.vendors.breaks import Untimed, fit_breaks
from shiftloom_schemas import Break, Period

_MISSED: dict[str, Missed] = {
    **dict.fromkeys(("noshow", "absent", "missed", "ncns", "awol"), "no_show"),
    **dict.fromkeys(("swapped", "swap", "traded", "covered"), "swapped"),
    **AWAY,
}
_UNCLOCKED = "nobody clocked in, and no status says why, so the shift counts as worked as rostered"
_DELETED = frozenset(("deleted", "void", "voided", "cancelled", "canceled", "removed", "rejected"))


class Timecard:
    """Streams a table's rows as attendance records."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder, self.table, self.site = recorder, recorder.table, recorder.site
        table = self.table
        self._times = RowTimes(table)
        self._breaks = break_fields(table)
        self._break_rows = any(map(break_label, table.sample))
        self._marked = table.has("status", "record_id", "deleted")
        self._people = [table.columns[name] for name in PERSON if name in table.columns]
        self._known: dict[object, str] = {}
        self._heading: Line | None = None
        self._implied = 0
        self._plain: PlainRows | None = None
        recorder.kind = "punch" if self._times.has_worked else "shift"

    def __iter__(self) -> Iterator[Past]:
        table, times = self.table, self._times
        table.shape = "a row for each shift"
        fields = [name for spans in times.pairs for name in spans.fields]
        others = ("role", "record_id", "status", "deleted", "pinned", *TOTALS, *["reason"] * self._break_rows)
        notices = list(table.uses(*PERSON, *WHEN, *fields, *self._breaks, *others))
        _ = table.date_order
        times.check_names()
        sample = list(times.sample())
        self._totals = Totals(table, TOTALS if table.has(times.edges[1], "times") else TOTALS[:2], sample)
        if not self._totals.units:
            times.check_lengths(sample)
        self._is_headed = not any(row.line.raw(index) for row in sample for index in self._people)
        yield from notices
        joins = self._is_break if self._breaks or self._break_rows else None
        if self._people and len(times.pairs) == 1 and not (joins or self._marked or self._totals.units):
            self._plain = PlainRows(self.recorder, times.pairs[0], self._people)
        yield from table.each(self._read, most=None, joins=joins, quickly=self._plain.read if self._plain else None)
        if self._implied:
            cause = "the stated hours are fewer than the times give, and the difference is taken as an unpaid break"
            yield table.notice(None, f"{cause} (rows: {self._implied:,})")

    def _is_break(self, line: Line, below: Line) -> bool:
        """Tell whether a row only adds a break to the shift above it."""
        if any(below.raw(index) not in ("", line.raw(index)) for index in self._people):
            return False
        if self._break_rows and break_label(below):
            return all(below.text(name) in ("", line.text(name)) for name in ("date", "start_date"))
        when = [
            index for name in (*WHEN[:4], *self._times.edges) if (index := self.table.columns.get(name)) is not None
        ]
        if any(below.raw(index) not in ("", line.raw(index)) for index in when):
            return False
        cells = [[row.raw(self.table.columns[name]) for name in self._breaks] for row in (below, line, *line.below)]
        return any(cell.strip("0.:") for cell in cells[0]) and cells[0] not in cells[1:]

    def _read(self, line: Line) -> list[Past]:
        table, recorder = self.table, self.recorder
        status = own_id = ""
        deleted = False
        if self._marked:
            status, own_id = plain(text) if (text := line.text("status")) else "", line.text("record_id")
            deleted = status in _DELETED or line.flag("deleted")
        try:
            if deleted and own_id:
                return [Deleted(recorder.ledger.given(recorder.kind, own_id, "deleted", line.number))]
            who = tuple(map(line.raw, self._people))
            if (reason := self._no_shift(line, who in self._known)) is not None:
                table.left_out["days off"] += not reason
                return [table.notice(line.number, f"left out: {reason}")] if reason else []
            if not (shifts := self._times.of(line)):
                return self._untimed(line, status)
            worker_id, ids = self._known.get(who) or self._person(line, who), list[str]()
            for rostered, worked in shifts:
                start = (rostered or worked)[0]  # type: ignore[index]
                recorder.days.add(day := (self.site.local(start) if start.tzinfo else start).date())
                ids.append(self._id(line, own_id, len(ids), worker_id, day, (rostered, worked, status)))
        except Repeated as repeat:
            return [table.notice(line.number, str(repeat))]
        return list(map(Deleted, ids)) if deleted else self._records(line, worker_id, ids, shifts, _MISSED.get(status))

    def _id(self, line: Line, own_id: str, turn: int, worker_id: str, day: date, facts: object) -> str:
        """It is taken before the checks, so that a bad row does not hand its id to the day's next shift."""
        ledger, kind = self.recorder.ledger, self.recorder.kind
        if own_id:
            return ledger.given(kind, f"{own_id}#{turn + 1}" if turn else own_id, facts, line.number)
        return ledger.by_day(kind, worker_id, day, facts, line.number)

    def _person(self, line: Line, who: tuple[str, ...]) -> str:
        if not any(who) and self._heading:
            return self.recorder.person(self._heading)
        return self._known.setdefault(who, self.recorder.person(line))

    def _no_shift(self, line: Line, is_known: bool) -> str | None:
        """Return why a row is no one's shift: "" for a day off, which needs no remark."""
        start = line.text(self._times.first) or line.text("times")
        if start and not start[0].isdigit():
            if self.table.codes:
                start = self.table.codes.get(plain(start), start)
            if plain(start) in OFF or plain(start) in AWAY:
                return start if plain(start) in AWAY else ""
        if self._break_rows and break_label(line):
            raise ValueError("the break has no shift in the row above it")
        if is_known:
            return None
        who = line.text("worker_id") or line.name
        return "an open shift" if who not in self.recorder.staff.known and plain(who) in NOBODY else None

    def _untimed(self, line: Line, status: str) -> list[Past]:
        """A row with no times is a day off, or heads the rows of one person."""
        if status in _MISSED:
            return [self.table.notice(line.number, f"left out: {line.text('status')}, with no times")]
        if any(line.text(name).strip("0.,:") for name in ("break_start", *self._totals.units)):
            raise ValueError("the row has hours or breaks, but no start or end")
        if not self.table.has(self._times.first, "times") and line.text("hours"):
            raise ValueError("the row has no start or end")
        heads = sum(map(bool, line.cells)) == sum(bool(line.raw(index)) for index in self._people)
        self._heading = line if heads and self._is_headed else self._heading
        self.table.left_out["headings" if heads else "days off"] += 1
        return []

    def _records(
        self, line: Line, worker_id: str, ids: list[str], shifts: list[Times], missed: Missed | None
    ) -> list[Past]:
        periods = [
            (self._period(worked, "the shift has no end"), None)
            if missed and not rostered
            else (self._period(rostered, "the shift has no end"), self._period(worked, "still clocked in"))
            for rostered, worked in shifts
        ]
        spans: list[Period] = [actual or planned for planned, actual in periods]  # type: ignore[misc]
        breaks: tuple[Break, ...] = ()
        remarks: list[str] = []
        if len(spans) > 1 or self._breaks or self._break_rows or self._totals.units:
            as_rostered = [planned for planned, actual in periods if planned and actual]
            breaks, remarks = self._checked_breaks(line, spans, as_rostered)
        items: list[Past] = []
        for record_id, (planned, actual), span in zip(ids, periods, spans, strict=True):
            why = missed
            if not actual and not missed and self._times.has_worked:
                if line.text(self._times.edges[0]):  # Times of 0 and 0 say outright that it was not worked.
                    why = "no_show"
                else:
                    remarks.append(_UNCLOCKED)
            own = breaks and tuple(pause for pause in breaks if span.start <= pause.start < span.end)
            role = self.recorder.role(line.text("role"), span)
            items.append(record := self.recorder.record(record_id, worker_id, role, planned, actual, own, why))
            if self._plain and not self._heading:
                self._plain.learn(line, record)
        return items + [self.table.notice(line.number, remark) for remark in remarks] if remarks else items

    def _checked_breaks(
        self, line: Line, spans: list[Period], planned: list[Period]
    ) -> tuple[tuple[Break, ...], list[str]]:
        """Return a row's breaks, once its times have been held to one another and to its totals."""
        if any_overlap(spans):
            raise ValueError(
                "the row's starts and ends overlap; set " + option("columns") + " to say which are rostered"
            )
        longest = max(spans, key=lambda span: span.duration)
        breaks: tuple[Break, ...] = ()
        remarks: list[str] = []
        unpaid = None
        if self._breaks or self._break_rows:
            paid = self._totals.stated(line, "paid_hours") if len(spans) == 1 else None
            whole = longest
            if len(spans) > 1 and self.table.has("break_start"):
                whole = Period(start=min(span.start for span in spans), end=max(span.end for span in spans))
            breaks, remarks = breaks_of(
                line, whole, self.site, self._times.edges, timedelta(hours=paid) if paid else None
            )
            breaks = tuple(pause for pause in breaks if any(span.start <= pause.start < span.end for span in spans))
            unpaid = sum((pause.duration for pause in breaks if not pause.paid), timedelta())
        if self._totals.units and (short := self._totals.shortfall(line, spans, planned, unpaid)):
            self._implied += 1
            return fit_breaks(longest, [Untimed(short, False)])
        return breaks, remarks

    def _period(self, span: Span | None, if_open: str) -> Period | None:
        if span is None:
            return None
        if span[1] is None:
            raise ValueError(f"{if_open}: in at {span[0]:%Y-%m-%d %H:%M}, with no end")
        return period(span[0], span[1], self.site, self.table.options.repeated_hour)
