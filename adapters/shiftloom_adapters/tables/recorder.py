"""Turn the shifts that any shape of history gives into attendance records."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise, product
from typing import Literal, NamedTuple

from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.tables.cells import parse_duties
from shiftloom_adapters.tables.leave import Absence
from shiftloom_adapters.tables.ledger import Ledger
from shiftloom_adapters.tables.staff import Staff
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.trusted import trusted
from shiftloom_schemas import Attendance, Break, Period, Site

Missed = Literal["no_show", "swapped", "sick", "leave"]

_LONGEST_GAP = 31
"""A table covers the days between two of its dates, unless they are so far apart that one may be mistyped."""
attendance = trusted(Attendance, "id", "worker_id", "role", "rostered", "worked", "breaks", "missed")


class Deleted(NamedTuple):
    """A record to withdraw."""

    id: str


Past = Attendance | Deleted | Absence | Remark


class Recorder:
    """What the readers of one table of history share: its people, its days and its records' ids."""

    def __init__(self, table: Table, site: Site, staff: Staff, ledger: Ledger) -> None:
        self.table, self.site, self.staff, self.ledger = table, site, staff, ledger
        self.kind = "punch"
        """What the records' ids call them: "shift" if the table has only rostered times."""
        self.names: dict[str, str] = {}
        self.rates: dict[str, Decimal] = {}
        """What each person's first row says of their name and pay."""
        self.days: set[date] = set()
        self._roles: dict[str, str | None] = {"": None}
        self._checked: set[str | None] = set()

    def person(self, line: Line, name: str | None = None) -> str:
        """Return the id of the person whom a row is about, or who has that name."""
        worker_id = self.staff.of(line) if name is None else self.staff.find(name=name)
        if worker_id not in self.names:
            self.names[worker_id] = name or line.name
            with suppress(ValueError):  # Pay is no part of a shift's record.
                self.rates.update({worker_id: rate} if (rate := line.amount("hourly_rate")) else {})
        return worker_id

    def role(self, text: str, span: Period) -> str | None:
        """Return the role in a cell, or the longest of several."""
        if text in self._roles:
            return self._roles[text]
        if " from " in text or text[:1] == '"':
            return self.staff.role(max(parse_duties(text, span, self.site), key=lambda duty: duty.duration).role)
        return self._roles.setdefault(text, self.staff.role(text))

    def record(
        self,
        id: str,
        worker_id: str,
        role: str | None,
        rostered: Period | None,
        worked: Period | None,
        breaks: tuple[Break, ...] = (),
        missed: Missed | None = None,
    ) -> Attendance:
        """Return a record. The schema checks all but an ordinary shift of a person and role that have passed."""
        values = {
            "id": id,
            "worker_id": worker_id,
            "role": role,
            "rostered": rostered,
            "worked": worked,
            "breaks": breaks,
            "missed": missed,
        }
        known = worker_id in self._checked and role in self._checked and id.isprintable() and len(breaks) < 5
        if known and _is_ordinary(rostered) and _is_ordinary(worked):
            return attendance(values)
        record = Attendance.model_validate(values)
        self._checked.update((worker_id, role))
        return record

    def withdrawn(self) -> Iterator[Deleted]:
        """Yield the records that earlier imports may hold for the people and days of the table, and it does not."""
        days = set(self.days)
        for earlier, later in pairwise(sorted(self.days)):
            gap = (later - earlier).days
            days.update(earlier + step * DAY for step in range(gap if gap <= _LONGEST_GAP else 0))
        for day, worker_id in product(sorted(days), sorted(self.names)):
            yield from map(Deleted, self.ledger.unused(self.kind, worker_id, day))


def _is_ordinary(span: Period | None, longest: timedelta = DAY) -> bool:
    return span is None or span.end - span.start <= longest
