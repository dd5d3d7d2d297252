"""The quick way through a long history whose rows hold only a person, a role, a start and an end."""

from datetime import date, datetime, timedelta
from operator import itemgetter

from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.tables.clocked.spans import Spans
from shiftloom_adapters.tables.ledger import Repeated
from shiftloom_adapters.tables.periods import checked_period, steady_day
from shiftloom_adapters.tables.recorder import Recorder, attendance
from shiftloom_adapters.tables.table import Line
from shiftloom_schemas import Attendance

_NO_TIME = timedelta()


class PlainRows:
    """Reads a row whose person, role, date and times of day have all been in good rows, as the timecard would."""

    def __init__(self, recorder: Recorder, spans: Spans, people: list[int]) -> None:
        table = recorder.table
        self._recorder, self._span_of, self._width = recorder, spans.known, len(table.headers)
        self._who = itemgetter(*people, *[table.columns[name] for name in ("role",) if table.has(name)])
        self._known: dict[object, tuple[str, str | None]] = {}
        self._midnights: dict[date, tuple[datetime, datetime] | None] = {}
        self._is_worked = recorder.kind == "punch"
        self._measure = "worked" if self._is_worked else "rostered"

    def learn(self, line: Line, record: Attendance) -> None:
        """Remember whom and which role a good row was taken for."""
        changes_role = " from " in line.text("role")
        if len(line.cells) == self._width and not changes_role and (line.name or line.text("worker_id")):
            self._known[self._who(line.cells)] = record.worker_id, record.role

    def read(self, number: int, cells: list[str]) -> Attendance | None:
        """Return a row's record, or None if the row needs the long way."""
        if len(cells) != self._width or not (who := self._known.get(self._who(cells))):
            return None
        if not (span := self._span_of(cells)):
            return None
        (first, last), (worker_id, role), recorder = span, who, self._recorder
        if (day := first.date()) not in self._midnights:
            self._midnights[day] = steady_day(day, recorder.site.timezone)
        offset = first.tzinfo is not None
        if not (midnights := self._midnights[day]) or offset == (last.tzinfo is None):
            return None
        if not _NO_TIME < (length := last - first) <= DAY:
            return None
        start = midnights[1] + (first - midnights[offset])
        period, day = checked_period({"start": start, "end": start + length}), start.date() if offset else day
        try:
            facts = (None, span, "") if self._is_worked else (span, None, "")
            id = recorder.ledger.by_day(recorder.kind, worker_id, day, facts, number)
        except (Repeated, ValueError):
            return None
        recorder.days.add(day)
        return attendance({"id": id, "worker_id": worker_id, "role": role, self._measure: period})
