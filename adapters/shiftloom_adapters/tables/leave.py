"""Tables of leave and sickness."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.tables.ledger import Ledger, Repeated
from shiftloom_adapters.tables.periods import WHEN, edges, first_day, period, placed
from shiftloom_adapters.tables.staff import PERSON, Staff
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.words.marks import AWAY
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Leave, Site

LeaveKind = Literal["leave", "sick", "unavailable"]

_GRANTED = {"", "approved", "accepted", "confirmed", "granted", "booked", "taken", "authorised", "authorized", "yes"}
_NOT_GRANTED = {"pending", "requested", "denied", "declined", "rejected", "cancelled", "canceled", "withdrawn", "no"}


class Absence(NamedTuple):
    """Leave under its id, or None to withdraw it."""

    id: str
    leave: Leave | None


def whole_days(worker_id: str, first: date, last: date, kind: LeaveKind, site: Site) -> Leave:
    """Return leave for those business days, the last included."""
    return Leave(worker_id=worker_id, start=site.day_start(first), end=site.day_start(last + DAY), kind=kind)


def leave_of(line: Line, worker_id: str, kind: LeaveKind, site: Site) -> Leave:
    """Return the time that a record gives. An end with no time of day takes in that whole day."""
    begins, ends = edges(line)
    first = (begins.day if begins else None) or first_day(line)
    if first is None:
        raise ValueError("the row has no date")
    last = (ends.day if ends else None) or line.date("end_date")
    if last and last < first:
        raise ValueError(f"the end, {last}, is before the start, {first}")
    whole, repeated = whole_days(worker_id, first, last or first, kind, site), line.table.options.repeated_hour
    start, end = whole.start, whole.end
    if begins and begins.time is not None:
        start = placed(datetime.combine(first, time(), begins.offset) + begins.time, site, repeated)
    if ends and ends.time is not None:
        overnight = last is None and ends.time <= ((begins.time if begins else None) or timedelta())
        end = datetime.combine(last or first, time(), ends.offset) + ends.time + overnight * DAY
    span = period(start, end, site, repeated)
    return Leave(worker_id=worker_id, start=span.start, end=span.end, kind=kind)


def read_leave(table: Table, site: Site, staff: Staff, ledger: Ledger) -> Iterator[Absence | Remark]:
    """Yield each row's leave. A request that is not approved withdraws any earlier version that was."""

    def read(line: Line) -> Iterator[Absence | Remark]:
        reason, status = plain(line.text("reason")), plain(line.text("status"))
        if status not in _GRANTED and status not in _NOT_GRANTED and status not in AWAY:
            raise line.wrong("status", f"{quoted(line.text('status'))} is not approved, pending, denied or cancelled")
        kind: LeaveKind = "unavailable" if "unavail" in reason else "leave"
        if "sick" in reason or "sick" in (AWAY.get(reason), AWAY.get(status)):
            kind = "sick"
        leave = leave_of(line, staff.of(line), kind, site)
        granted = status not in _NOT_GRANTED and not line.flag("deleted")
        facts = (leave, granted)
        try:
            if own_id := line.text("record_id"):
                leave_id = ledger.given("leave", own_id, facts, line.number)
            else:
                leave_id = ledger.by_day("leave", leave.worker_id, site.business_day(leave.start), facts, line.number)
        except Repeated as repeat:
            yield table.notice(line.number, str(repeat))
            return
        if not granted:
            yield table.notice(line.number, f"left out: the leave is {status or 'deleted'}")
        yield Absence(leave_id, leave if granted else None)

    yield from table.uses(*PERSON, *WHEN, "record_id", "reason", "status", "deleted")
    yield from table.each(read)
