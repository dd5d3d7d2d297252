"""A worker's own page and calendar. Their key takes the place of a token, and opens nothing else."""

from datetime import UTC, datetime, timedelta
from secrets import token_hex
from typing import Annotated, Literal

from fastapi import APIRouter, Form, HTTPException, Response
from pydantic import BaseModel, ValidationError

from shiftloom.app.editing.desk import Refused
from shiftloom.app.records.reading import read_site, read_workers
from shiftloom.app.staff.views import own_weeks, read_requests
from shiftloom.bootstrap import Service
from shiftloom.solver.model import words
from shiftloom.store import links
from shiftloom.store.facts import fingerprint
from shiftloom.web.pages.answers import PageRoute, go_to, send, show
from shiftloom.web.pages.rendering import link
from shiftloom.web.requests import TheService
from shiftloom_adapters.exporting import Export
from shiftloom_adapters.publishing.ical import subscription
from shiftloom_schemas import Period, Site, Worker
from shiftloom_schemas.base import Day, Id, Instant, Text, describe
from shiftloom_schemas.events import ShiftClaimed, ShiftOffered, StaffCommand, StaffRequestWithdrawn, TimeOffRequested

_DAY = timedelta(days=1)
_CALENDAR_LOOKS_BACK = timedelta(weeks=8)

router = APIRouter(route_class=PageRoute)


class Asking(BaseModel):
    """The fields of a worker's forms."""

    do: Literal["time-off", "offer", "claim", "withdraw"]
    request_id: Id
    once: Id
    """Fixed when the page is made, so that a second tap is a repeat and has no effect."""
    first: Day | None = None
    last: Day | None = None
    note: Text = ""
    start: Instant | None = None
    end: Instant | None = None


@router.get("/me")
def own_page(service: TheService, key: str = "", sent: bool = False) -> Response:
    """Show a worker's published shifts, what has changed, and their requests."""
    return _own_page(service, key, sent=sent)


@router.post("/me")
def ask(service: TheService, asking: Annotated[Asking, Form()], key: str = "") -> Response:
    """Send the event of a worker's form, always in their own name."""
    site, worker = _owner(service, key)
    try:
        command = _command(site, worker, asking)
        event_id = fingerprint(asking.once, command.model_dump_json()).hex()
        send(service, f"link of {worker.id}", command, event_id)
    except ValidationError as error:
        return _own_page(service, key, describe(error), asking)
    except Refused as refusal:
        return _own_page(service, key, str(refusal), asking)
    return go_to(link("me", key=key, sent="yes"))


@router.get("/me/calendar.ics")
def own_calendar(service: TheService, key: str = "") -> Response:
    """Return the worker's published shifts of recent and coming weeks, for a calendar to subscribe to."""
    site, worker = _owner(service, key, of_calendar=True)
    since = site.business_day(datetime.now(UTC) - _CALENDAR_LOOKS_BACK)
    with service.database.read() as session:
        weeks = own_weeks(session, site, worker.id, since, with_changes=False)
    exports = (
        Export(site, [worker], w.shifts, w.week_start, w.week_start + 6 * _DAY, revision=w.revision) for w in weeks
    )
    return Response(subscription(site, worker, exports), media_type="text/calendar")


def _owner(service: Service, key: str, *, of_calendar: bool = False) -> tuple[Site, Worker]:
    with service.database.read() as session:
        if owner := links.owner(session, key, of_calendar=of_calendar):
            site, found = read_site(session, owner[0]), read_workers(session, owner[0], [owner[1]])
            if site and found:
                return site, found[0]
    raise HTTPException(404, "This link is not complete, or has been replaced. Ask your manager for a new one.")


def _command(site: Site, worker: Worker, asking: Asking) -> StaffCommand:
    who = {"site_id": site.id, "request_id": asking.request_id, "worker_id": worker.id}
    if asking.do == "time-off":
        if asking.first is None:
            raise Refused("Choose the first day.")
        if (last := asking.last or asking.first) < asking.first:
            raise Refused("The last day is before the first.")
        period = Period(start=site.day_start(asking.first), end=site.day_start(last + _DAY))
        return TimeOffRequested(**who, period=period, note=asking.note.strip())
    if asking.do == "offer":
        return ShiftOffered(**who, period=Period.model_validate({"start": asking.start, "end": asking.end}))
    return ShiftClaimed(**who) if asking.do == "claim" else StaffRequestWithdrawn(**who)


def _own_page(service: Service, key: str, fault: str = "", asked: Asking | None = None, sent: bool = False) -> Response:
    (site, worker), now = _owner(service, key), datetime.now(UTC)
    today = site.business_day(now)
    with service.database.read() as session:
        weeks = own_weeks(session, site, worker.id, today - _DAY, with_changes=True)
        requests = read_requests(session, site, now.timestamp(), worker.id)
    # Yesterday's week is shown only while its last night is still being worked.
    weeks = [w for w in weeks if w.week_start + 6 * _DAY >= today or any(shift.end > now for shift in w.shifts)]
    return show(
        "own.html",
        409 if fault else 200,
        site=site,
        worker_id=worker.id,
        name=words.name(worker),
        weeks=weeks,
        requests=requests,
        now=now,
        today=today,
        day=_DAY,
        action=link("me", key=key),
        calendar=link("me/calendar.ics", key=links.calendar_key(key)),
        once=token_hex(8),
        fault=fault,
        asked=asked,
        sent=sent,
    )
