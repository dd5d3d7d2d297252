"""What a worker may see: their own published shifts and requests, and the shifts that they could take."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

from sqlalchemy import select
from sqlalchemy.orm import Session

from shiftloom.app.records.reading import read_leave, read_rosters, read_shifts, read_workers
from shiftloom.app.staff.requests import OPEN, offered_shift, period_of
from shiftloom.app.weeks.deadlines import WEEK
from shiftloom.solver.explain import changes
from shiftloom.solver.model import words
from shiftloom.store.tables import RevisionRow, StaffRequestRow, WeekRow
from shiftloom_schemas import Change, Leave, Period, Shift, Site
from shiftloom_schemas.intervals import overlaps

_ANSWER_SHOWN_SECONDS = 14 * 86_400


@dataclass(frozen=True)
class OwnWeek:
    """One worker's part of a published week."""

    week_start: date
    revision: int
    shifts: list[Shift]
    changes: list[tuple[datetime, Change]]
    """With when each was published, the newest first."""
    leave: list[Leave]


@dataclass(frozen=True)
class RequestView:
    """A request, with names."""

    id: str
    kind: str
    state: str
    """As in `staff-request.changed`, or `lapsed` if its time has passed or its shift is gone."""
    worker_id: str
    name: str
    period: Period
    note: str
    eligible: list[str]
    taker_id: str | None
    taker: str
    shifts: list[Shift]
    """The shift on offer, or the published ones that the time off would take away."""


def own_weeks(session: Session, site: Site, worker_id: str, since: date, *, with_changes: bool) -> list[OwnWeek]:
    """Return a worker's published weeks, from the one that holds a day."""
    published = WeekRow.site_id == site.id, WeekRow.week_start > since - WEEK, WeekRow.published > 0
    weeks = []
    for week in session.scalars(select(WeekRow).where(*published).order_by(WeekRow.week_start)).all():
        first = week.week_start
        out = select(RevisionRow.revision, RevisionRow.published_at).filter_by(site_id=site.id, week_start=first)
        out = out.where(RevisionRow.published_at.is_not(None)).order_by(RevisionRow.revision.desc())
        held: list[tuple[float, list[Shift]]] = [
            (at or 0, [shift for shift in read_shifts(session, site.id, first, number) if shift.worker_id == worker_id])
            for number, at in session.execute(out.limit(20 if with_changes else 1)).all()
        ]
        differences = [
            (datetime.fromtimestamp(at, UTC), change)
            for (at, after), (_, before) in pairwise(held)
            for change in changes(site, before, after)
        ]
        leave = read_leave(session, site.id, site.day_start(first), site.day_start(first + WEEK), [worker_id])
        weeks.append(OwnWeek(first, week.published, held[0][1], differences, leave))
    return weeks


def read_requests(session: Session, site: Site, now: float, worker_id: str | None = None) -> list[RequestView]:
    """Return a site's requests that lie ahead or changed of late, or only those that concern a worker."""
    recent = (StaffRequestRow.ends > now) | (StaffRequestRow.changed_at > now - _ANSWER_SHOWN_SECONDS)
    query = select(StaffRequestRow).where(StaffRequestRow.site_id == site.id, recent)
    rows = [
        row
        for row in session.scalars(query.order_by(StaffRequestRow.starts, StaffRequestRow.id))
        if worker_id in (None, row.worker_id, row.taker_id) or (row.state == "offered" and worker_id in row.eligible)
    ]
    people = {key for row in rows for key in (row.worker_id, row.taker_id) if key}
    names = {worker.id: words.name(worker) for worker in read_workers(session, site.id, people)}
    views = []
    for row in rows:
        shifts, state = _shifts_of(session, site, row) if row.state in OPEN else [], row.state
        if state in OPEN and (row.ends <= now if row.kind == "time_off" else row.starts <= now or not shifts):
            state = "lapsed"
        name, taker = (names.get(key or "", key or "") for key in (row.worker_id, row.taker_id))
        who = row.worker_id, name, period_of(site, row), row.note, row.eligible, row.taker_id, taker
        views.append(RequestView(row.id, row.kind, state, *who, shifts))
    return views


def count_waiting(session: Session, site_id: str, now: float) -> int:
    """Return how many requests wait for the manager."""
    waiting = session.query(StaffRequestRow).filter_by(site_id=site_id, state="waiting")
    return waiting.filter(StaffRequestRow.ends > now).count()


def _shifts_of(session: Session, site: Site, request: StaffRequestRow) -> list[Shift]:
    if request.kind == "offer":
        found = offered_shift(session, site, request)
        return [found[2]] if found else []
    period = period_of(site, request)
    rosters = read_rosters(session, site.id, period.start.date() - WEEK - timedelta(days=1), period.end.date())
    own = (shift for shifts in rosters.values() for shift in shifts if shift.worker_id == request.worker_id)
    return [shift for shift in own if overlaps(shift.start, shift.end, period.start, period.end)]
