"""What was made of a table, for the user to hold against the file."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TypeVar

from shiftloom_adapters.errors import InputError
from shiftloom_adapters.importing import Notice
from shiftloom_adapters.tables.demand import Weekly
from shiftloom_adapters.tables.leave import Absence
from shiftloom_adapters.tables.table import Table
from shiftloom_adapters.tables.workers import Listed
from shiftloom_schemas import Attendance, Demand, Driver, Worker
from shiftloom_schemas.intervals import window_length

T = TypeVar("T")

log = logging.getLogger("shiftloom_adapters.tables")
"""Gets one line at the level DEBUG for each table that is read to its end."""

_HOUR = timedelta(hours=1)
_SINGULAR = {
    "shifts": "shift",
    "people": "person",
    "people at most": "person at most",
    "periods": "period",
    "absences": "absence",
    "bad records": "bad record",
    "hours of work": "hour of work",
    "rostered hours": "rostered hour",
    "worked hours": "worked hour",
    "paid hours": "paid hour",
    "hours of unpaid breaks": "hour of unpaid breaks",
    "contract hours": "contract hour",
    "available hours": "available hour",
}
"""The name of each total when it comes to 1."""


@dataclass
class Tally:
    """The totals of a table's records."""

    counts: dict[str, float] = field(default_factory=dict)
    people: set[str] = field(default_factory=set)
    days: set[date] = field(default_factory=set)
    shifts: int = 0
    rostered: timedelta = timedelta()
    worked: timedelta = timedelta()
    unpaid: timedelta = timedelta()
    faults: int = 0

    def add(self, item: object) -> None:
        """Count a record or a fault."""
        if type(item) is Attendance:
            self.shifts += 1
            self.people.add(item.worker_id)
            if span := item.worked:
                self.worked += span.end - span.start
            if item.rostered:
                span = item.rostered
                self.rostered += span.end - span.start
            if span:
                self.days.add(span.start.date())
            for pause in item.breaks:
                self.unpaid += pause.duration * (not pause.paid)
        elif isinstance(item, Demand | Weekly):
            self._count("periods", 1)
            self._count("hours of work", item.people * (item.duration / _HOUR))
            self.counts["people at most"] = max(self.counts.get("people at most", 0), item.people)
            self.days.update([item.start.date()] if isinstance(item, Demand) else ())
        elif isinstance(item, Driver):
            self._count(f"in all of {item.name} ({item.kind})", sum(count.value for count in item.counts))
            self.days.update(count.start.date() for count in item.counts)
        elif isinstance(item, Absence) and item.leave:
            self._count("absences", 1)
            self.people.add(item.leave.worker_id)
            self.days.add(item.leave.start.date())
        elif isinstance(item, Listed | Worker):
            worker = item.worker if isinstance(item, Listed) else item
            self.people.add(worker.id)
            self._count("contract hours", worker.contract_hours or 0)
            for window in worker.availability or ():
                self._count("available hours", len(window.days) * window_length(window.start, window.end) / _HOUR)
        elif not isinstance(item, Notice):
            self.faults += isinstance(item, InputError)

    def _count(self, name: str, amount: float) -> None:
        self.counts[name] = self.counts.get(name, 0) + amount

    def totals(self) -> dict[str, float]:
        """Return each total that is not nothing, by what it counts."""
        hours = {"rostered hours": self.rostered, "worked hours": self.worked}
        if self.unpaid:
            hours |= {"hours of unpaid breaks": self.unpaid}
            hours |= {} if self.rostered and self.worked else {"paid hours": self.rostered + self.worked - self.unpaid}
        totals = {
            "shifts": self.shifts,
            "people": len(self.people),
            **{k: v / _HOUR for k, v in hours.items()},
            **self.counts,
        }
        return {name: round(amount, 2) for name, amount in totals.items() if amount}

    def line(self, kind: str, table: Table) -> str:
        """Return it all as one line."""
        parts = [counted(amount, name) for name, amount in self.totals().items()] or ["nothing"]
        if self.days:
            parts.append(" to ".join(dict.fromkeys(map(str, (min(self.days), max(self.days))))))
        parts += [counted(self.faults, "bad records")] * bool(self.faults)
        return str(table.notice(None, f"{kind}, as {table.shape}: {', '.join(parts)}"))


def counted(amount: float, name: str) -> str:
    """Return the likes of "1 shift" and "7.5 paid hours"."""
    if amount == 1:
        name = _SINGULAR.get(name, name)
    return f"{amount:,.2f}".rstrip("0").rstrip(".") + f" {name}"


def told(kind: str, table: Table, items: Iterable[T], tally: Tally | None = None) -> Iterator[T]:
    """Pass a reader's items on, and log what they came to."""
    tally = tally or Tally()
    for item in items:
        tally.add(item)
        yield item
    log.debug("%s", tally.line(kind, table))
