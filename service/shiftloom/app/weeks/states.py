"""The life of a week: asked for, queued, drafted, published, and reopened by new facts."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta

from sqlalchemy import delete
from sqlalchemy.orm import Session

from shiftloom.app.records.counts import driver_of
from shiftloom.app.records.merging import Changed, worker_fields
from shiftloom.app.records.reading import read_result, read_site
from shiftloom.app.weeks.closures import closed_days
from shiftloom.store import outbox
from shiftloom.store.facts import Fact
from shiftloom.store.tables import DraftRow, RevisionRow, SiteRow, WeekRow
from shiftloom_schemas import Result, Site
from shiftloom_schemas.events import SchedulePublished
from shiftloom_schemas.intervals import overlaps

NO_FORECAST = "The week has no forecast yet."

_SPAN = timedelta(days=9)
"""From a week's first midnight in UTC to past its last shift in any zone."""
_WHEN_THEY_WORK = ("availability", "roles", "employed_from", "employed_until")
_FORECASTS = ("demand", "driver", "uncount")
_LIVE_SECONDS = 3600


def open_week(session: Session, site_id: str, start: date, due_at: float, requested_at: float) -> WeekRow:
    """Add a week that is now wanted."""
    week = WeekRow(
        site_id=site_id,
        week_start=start,
        state="queued",
        due_at=due_at,
        open_until=(datetime.combine(start, time(), UTC) + _SPAN).timestamp(),
        requested_at=requested_at,
        as_of=requested_at,
    )
    session.add(week)
    session.flush()
    return week


def ask(week: WeekRow, event_time: float, trace: str | None = None) -> None:
    """Note that the week's input calls for a new roster."""
    week.as_of = event_time if week.asked == week.answered else max(week.as_of, event_time)
    week.trace = trace if week.asked == week.answered else trace or week.trace
    week.asked += 1
    week.attempts = week.starts = 0


def enqueue(session: Session, week: WeekRow, now: float, delay: float) -> None:
    """Send a solver the week's job."""
    week.state, week.message, week.queued_at = "queued", "", now
    week.stage = week.stage_at = None
    outbox.add_jobs(session, [(week.site_id, week.week_start)], now, delay)


def request(session: Session, cause: Fact, event_time: float, trace: str | None, now: float, delay: float) -> None:
    """Ask for a week because a request, one of its pins, or edits to repair around have come."""
    site_id, start = cause.site_id, date.fromisoformat(cause.key[:10])
    week = session.get(WeekRow, (site_id, start)) or open_week(session, site_id, start, now, event_time)
    week.requested_at = max(week.requested_at, event_time)
    week.open_until = max(week.open_until, now + 7 * 86_400)
    ask(week, event_time, trace)
    week.requested = week.asked
    enqueue(session, week, now, delay)


def reconsider(
    session: Session, weeks: Sequence[WeekRow], changes: Sequence[Changed], now: float, delay: float
) -> None:
    """Queue those of a site's open weeks that the changes bear on."""
    others = [change for change in changes if change.new.kind != "attendance"]
    site = read_site(session, weeks[0].site_id) if others else None
    for week in weeks:
        if causes := [change for change in others if _bears_on(change, week, site, now)]:
            ask(week, max(cause.time for cause in causes), newest_trace(causes))
            enqueue(session, week, now, delay)
        elif week.state == "queued" and not (week.attempts or week.starts) and len(others) < len(changes):
            enqueue(session, week, now, delay)  # Put the solve off while history is still coming.


def newest_trace(changes: Sequence[Changed]) -> str | None:
    """Return the trace that the work which several events cause together belongs to."""
    return max(((change.time, change.trace) for change in changes if change.trace), default=(0, None))[1]


def approve(session: Session, site: SiteRow, approval: Changed, now: float) -> None:
    """Publish a draft, unless a later revision is out. A draft that is not yet made is published when it is."""
    start, number = date.fromisoformat(approval.new.key[:10]), int(approval.new.key[11:])
    week, draft = session.get(WeekRow, (site.id, start)), session.get(RevisionRow, (site.id, start, number))
    if week is not None and draft is not None and week.published < number:
        draft.trace = approval.trace or draft.trace
        publish(session, site, week, number, read_result(session, site.id, start, number), now)
        if week.state == "draft":
            rest(week)


def publish(session: Session, site: SiteRow, week: WeekRow, revision: int, result: Result, now: float) -> None:
    """Send a stored revision to the schedules topic."""
    session.get_one(RevisionRow, (site.id, week.week_start, revision)).published_at = site.published_at = now
    week.published = revision
    site.version += 1
    _announce(session, week, result)


def _announce(session: Session, week: WeekRow, result: Result) -> None:
    """Add the event of a week's published revision. Its bytes change only with an erasure, and then so does its id."""
    stored = session.get_one(RevisionRow, (week.site_id, week.week_start, week.published))
    event = SchedulePublished(site_id=week.site_id, week_start=week.week_start, revision=week.published, result=result)
    identity = f"{week.week_start}/{week.published}" + (f"/{stored.redactions}" if stored.redactions else "")
    outbox.add(session, event, identity, stored.published_at or 0, stored.trace)


def announce_again(session: Session, site_id: str, start: date, now: float) -> None:
    """Send a week's newest published revision again, or a tombstone if it is gone, to be the last on its key."""
    if (week := session.get(WeekRow, (site_id, start))) and week.published:
        _announce(session, week, read_result(session, site_id, start, week.published))
    else:
        outbox.add_tombstone(session, site_id, start, now)


def rest(week: WeekRow) -> None:
    """Note that the week's roster answers all that was asked."""
    week.state, week.message = "published" if week.published == week.revision else "draft", week.advice or ""


def next_revision(site: SiteRow, week: WeekRow) -> int:
    """Return a number that no roster of the week has had, even one that was deleted."""
    may_have_been_dropped = site.dropped_through is not None and week.week_start <= site.dropped_through
    return (week.revision or may_have_been_dropped * site.dropped_revision) + 1


def drop(session: Session, site: SiteRow, week: WeekRow, now: float) -> None:
    """Delete a week and its rosters, here and on the schedules topic."""
    if week.published:
        outbox.add_tombstone(session, site.id, week.week_start, now)
    if week.revision:
        site.dropped_through = max(week.week_start, site.dropped_through or date.min)
        site.dropped_revision = max(week.revision, site.dropped_revision)
    site.version += 1
    for table in (RevisionRow, DraftRow):
        session.execute(delete(table).filter_by(site_id=site.id, week_start=week.week_start))
    session.delete(week)


def _bears_on(change: Changed, week: WeekRow, site: Site | None, now: float) -> bool:
    old, new = change.old, change.new
    if new.kind == "demand" and new.key != str(week.week_start):
        return False
    if new.kind == "count" or (new.kind == "uncount" and new.key.startswith("count/")):
        # A till that reports each sale as it is made must not keep a week in the queue.
        is_history = (new.ends or 0) < change.time - _LIVE_SECONDS
        return is_history and week.asked > week.answered and site is not None and site.publication.own_forecast
    if new.kind in ("driver", "uncount") and site and driver_of(new) not in site.drivers:
        return False
    if new.kind in ("leave", "driver") and not any(fact and _touches(fact, week) for fact in (old, new)):
        return False
    if new.kind not in ("site", "retirement", "worker", "erasure", "leave", *_FORECASTS):
        return False
    if week.asked > week.answered or site is None:
        return True
    if not week.in_hindsight and site.day_start(week.week_start + timedelta(days=7)).timestamp() <= now:
        return False
    # Topics have no order between them, so a fact that the request was meant to see may come after the solve.
    is_straggler = change.time < week.requested_at or (
        change.time == week.requested_at and new.kind in ("site", "worker")
    )
    if is_straggler and not (new.kind == "worker" and worker_fields(old) == worker_fields(new)):
        return True
    policy = site.publication.revise_on if week.published else ("absence", "forecast")
    if new.kind in _FORECASTS:
        return "forecast" in policy
    if new.kind == "site" and "forecast" in policy and _standards(old) != _standards(new):
        return True
    if new.kind in ("site", "retirement"):
        starts_to_trim = bool(week.advice) and site.publication.trim
        return starts_to_trim or (bool(policy) and _closed(old, week) != _closed(new, week))
    if new.kind == "worker":
        before, after = worker_fields(old), worker_fields(new)
        if week.has_open_shifts and before != after:
            return "absence" in policy
        return "absence" in policy and bool(before) and any(before.get(n) != after.get(n) for n in _WHEN_THEY_WORK)
    return "absence" in policy


def _standards(fact: Fact | None) -> object:
    """Return what turns drivers into demand in a site's description, if anything does."""
    site = Site.model_validate_json(fact.body) if fact and fact.body else None
    return (site.standards, site.staffing_quantile) if site and site.standards else None


def _closed(fact: Fact | None, week: WeekRow) -> list[date]:
    """Return the week's days that a site's description, or its retirement, closes."""
    if fact is None or fact.body is None:
        return []
    if fact.kind == "retirement":
        return closed_days((), date.fromisoformat(fact.body), week.week_start)
    return closed_days(Site.model_validate_json(fact.body).closed_dates, None, week.week_start)


def _touches(fact: Fact, week: WeekRow) -> bool:
    midnight = datetime.combine(week.week_start, time(), UTC)
    first, last = (midnight - timedelta(days=1)).timestamp(), (midnight + _SPAN).timestamp()
    return fact.starts is not None and fact.ends is not None and overlaps(fact.starts, fact.ends, first, last)
