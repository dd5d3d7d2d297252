"""A worker's request, from asking to the manager's answer. Each step is checked, stored and announced."""

from datetime import UTC, datetime

from sqlalchemy.orm import Session

from shiftloom.app.editing.applying import free_desk, publish_exactly
from shiftloom.app.editing.desk import Desk, Refused
from shiftloom.app.editing.orders import Order
from shiftloom.app.records.reading import read_shifts, read_site, read_workers
from shiftloom.solver.explain import Replacement, replacements
from shiftloom.solver.model import words
from shiftloom.store import outbox
from shiftloom.store.tables import StaffRequestRow, WeekRow
from shiftloom_schemas import Leave, Period, Shift, Site
from shiftloom_schemas.edits import Edit
from shiftloom_schemas.events import (
    LeaveRecorded,
    ShiftClaimed,
    ShiftOffered,
    StaffCommand,
    StaffRequestChanged,
    StaffRequestDecided,
    StaffRequestWithdrawn,
    TimeOffRequested,
)

OPEN = ("offered", "waiting")
_MOST_OPEN = 50


def advance(order: Order, command: StaffCommand) -> tuple[StaffRequestRow, LeaveRecorded | None]:
    """Return the request after one step, and any leave that it grants.

    Raises `Refused`, in words that a worker may be shown: they give no colleague's reasons.
    """
    session, granted = order.session, None
    if (site := read_site(session, command.site_id)) is None:
        raise Refused("The site has not been described.")
    request = session.get(StaffRequestRow, (site.id, command.request_id))
    if isinstance(command, TimeOffRequested | ShiftOffered):
        if request:
            raise Refused(f"There is already a request with the id {command.request_id!r}.")
        request = _opened(order, site, command)
    elif request is None:
        raise Refused(f"There is no request with the id {command.request_id!r}.")
    elif request.state not in OPEN:
        raise Refused(f"The request has already been {request.state}.")
    elif isinstance(command, ShiftClaimed):
        _claim(order, site, request, command.worker_id)
    elif isinstance(command, StaffRequestWithdrawn):
        _withdraw(request, command.worker_id)
    elif isinstance(command, StaffRequestDecided):
        granted = _decide(order, site, request, command)
    request.changed_at = order.now
    session.add(request)
    fields = {name: getattr(request, name) for name in ("kind", "state", "worker_id", "eligible", "taker_id")}
    notice = StaffRequestChanged(site_id=site.id, request_id=request.id, **dict(period_of(site, request)), **fields)
    outbox.add(session, notice, f"{request.id}/{request.state}/{order.stamp}", order.now, order.trace)
    return request, granted


def period_of(site: Site, request: StaffRequestRow) -> Period:
    """Return the time off that is asked for, or the times of the shift that is offered."""
    start, end = (site.local(datetime.fromtimestamp(moment, UTC)) for moment in (request.starts, request.ends))
    return Period(start=start, end=end)


def offered_shift(session: Session, site: Site, request: StaffRequestRow) -> tuple[WeekRow, list[Shift], Shift] | None:
    """Return an offer's week, its published shifts and the one on offer, unless that is no longer the worker's."""
    period = period_of(site, request)
    week = session.get(WeekRow, (site.id, site.week_of(site.business_day(period.start))))
    if week is None or not week.published:
        return None
    shifts, wanted = list(read_shifts(session, site.id, week.week_start, week.published)), request.worker_id
    own = (s for s in shifts if (s.worker_id, s.start, s.end) == (wanted, period.start, period.end))
    return next(((week, shifts, shift) for shift in own), None)


def _opened(order: Order, site: Site, command: TimeOffRequested | ShiftOffered) -> StaffRequestRow:
    session, period = order.session, command.period
    if not read_workers(session, site.id, [command.worker_id]):
        raise Refused(f"There is no worker {command.worker_id!r}.")
    if period.end.timestamp() <= order.now:
        raise Refused(f"{words.period(site, period.start, period.end)} is already over.")
    is_offer = isinstance(command, ShiftOffered)
    request = StaffRequestRow(
        site_id=site.id,
        id=command.request_id,
        kind="offer" if is_offer else "time_off",
        state="offered" if is_offer else "waiting",
        worker_id=command.worker_id,
        starts=period.start.timestamp(),
        ends=period.end.timestamp(),
        note=command.note if isinstance(command, TimeOffRequested) else "",
        eligible=[],
    )
    own = session.query(StaffRequestRow).filter_by(site_id=site.id, worker_id=command.worker_id)
    waiting = own.filter(StaffRequestRow.state.in_(OPEN), StaffRequestRow.ends > order.now).all()
    if any((one.kind, one.starts, one.ends) == (request.kind, request.starts, request.ends) for one in waiting):
        raise Refused("The same request is already waiting.")
    if len(waiting) >= _MOST_OPEN:
        raise Refused(f"{_MOST_OPEN} requests are already waiting. Withdraw one first.")
    if is_offer:
        request.eligible = list(_takers(order, site, request))
        if not request.eligible:
            raise Refused("No colleague can take this shift without breaking a rule. Ask for time off instead.")
    return request


def _takers(order: Order, site: Site, request: StaffRequestRow) -> dict[str, Replacement]:
    week, shifts, shift = _still_offered(order, site, request)
    ranked = replacements(Desk(order.session, week, order.now).problem, shifts, shift).ranked
    return {replacement.worker_id: replacement for replacement in ranked}


def _still_offered(order: Order, site: Site, request: StaffRequestRow) -> tuple[WeekRow, list[Shift], Shift]:
    if (found := offered_shift(order.session, site, request)) is None:
        raise Refused("The published roster has no such shift. It may have changed.")
    if request.starts <= order.now:
        raise Refused("The shift has begun, so it is too late to hand it over.")
    return found


def _claim(order: Order, site: Site, request: StaffRequestRow, worker_id: str) -> None:
    if request.state != "offered":
        raise Refused("A colleague has already asked for this shift." if request.taker_id else "It is not an offer.")
    request.eligible = list(_takers(order, site, request))
    if worker_id not in request.eligible:
        raise Refused("Taking this shift would break a rule, such as on rest, hours or roles.")
    request.state, request.taker_id = "waiting", worker_id


def _withdraw(request: StaffRequestRow, worker_id: str) -> None:
    if worker_id == request.worker_id:
        request.state = "withdrawn"
    elif worker_id == request.taker_id:
        request.state, request.taker_id = "offered", None
    else:
        raise Refused("The request is someone else's.")


def _decide(order: Order, site: Site, request: StaffRequestRow, answer: StaffRequestDecided) -> LeaveRecorded | None:
    if answer.taker_id not in (None, request.taker_id):
        raise Refused("That colleague no longer asks for the shift.")
    request.state = "approved" if answer.approved else "declined"
    if answer.approved and request.kind == "time_off":
        leave = Leave(worker_id=request.worker_id, **dict(period_of(site, request)))
        return LeaveRecorded(site_id=site.id, leave_id=f"request-{request.id}"[:200], leave=leave)
    if answer.approved:
        _hand_over(order, site, request)
    return None


def _hand_over(order: Order, site: Site, request: StaffRequestRow) -> None:
    """Publish the shift under its taker. They both asked for the change, so it earns no change pay."""
    if request.taker_id is None:
        raise Refused("No colleague has asked for the shift yet.")
    week, _, shift = _still_offered(order, site, request)
    if week.revision > week.published:
        raise Refused(f"Revision {week.revision} of that week is a draft. Publish it first.")
    desk = free_desk(order, week)
    trial = desk.trial([[Edit(before=shift, after=shift.model_copy(update={"worker_id": request.taker_id}))]])
    if causes := [clash.message for clash in trial.effect.clashes] + [one.message for one in trial.effect.breaches]:
        raise Refused(f"The shift can no longer be handed over. {' '.join(causes)}")
    publish_exactly(order, week, desk, trial.shifts, (), is_paid=False)
