"""Put a week's problem together from the stored facts and rosters."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple, TypeVar

from pydantic import TypeAdapter
from sqlalchemy.orm import Session

from shiftloom.app.planning.by_hand import kept_off, read_repair, released, without_change_pay
from shiftloom.app.planning.drivers import Staffed, with_standards
from shiftloom.app.records.reading import (
    read_history,
    read_leave,
    read_rosters,
    read_shifts,
    read_site,
    read_workers,
    weeks_that_count,
)
from shiftloom.app.weeks.closures import CLOSED, closed_days, is_closed_all_week
from shiftloom.app.weeks.deadlines import WEEK
from shiftloom.app.weeks.states import NO_FORECAST
from shiftloom.demand.staffing import MissingDriver
from shiftloom.solver.rules.apply import fixed_shifts
from shiftloom.store import facts
from shiftloom.store.facts import Fact
from shiftloom.store.tables import RevisionRow, SiteRow, WeekRow
from shiftloom_adapters.payroll.hours import rostered_shifts, worked_shifts
from shiftloom_schemas import Attendance, Demand, Leave, Limits, Problem, Shift, Site, WeekendLimit, Wish, Worker
from shiftloom_schemas.events import ScheduleRequested
from shiftloom_schemas.intervals import overlaps
from shiftloom_schemas.rules import Bounds

L = TypeVar("L", bound=Limits)

_DAY = timedelta(days=1)
_NO_PERIOD = {"min_period_hours": None, "max_period_hours": None}
_DEMAND = TypeAdapter(tuple[Demand, ...])
_NO_LIMITS = Limits(
    min_shift_hours=0, max_shift_hours=24, min_daily_hours=0, max_daily_hours=169, min_weekly_hours=0,
    max_weekly_hours=169, max_average_weekly_hours=169, min_days=0, max_days=7, max_consecutive_days=366,
    min_rest_hours=0, min_weekly_rest_hours=0, breaks=(), no_work=(), max_shifts_per_day=4, min_split_gap_hours=0,
    max_daily_span_hours=169, min_consecutive_days=0, min_consecutive_days_off=0, whole_weekends=False,
    max_consecutive_nights=366, rest_after_nights_hours=0, named_shifts_only=False, start_windows=(), min_role_hours=0,
    max_role_changes=99, max_weekends=WeekendLimit(worked=1, in_weeks=1), wishes=(),
)  # fmt: skip


class NotYet(Exception):
    """The week waits for a fact."""

    def __init__(self, state: str, message: str) -> None:
        super().__init__(message)
        self.state = state


class Brief(NamedTuple):
    """What a solver is given."""

    problem: Problem
    """With the roster before, if there is one."""
    to_solve: Problem
    """The same, unless the request was to start from scratch or a manager has edited the week."""
    warnings: list[str]
    history: list[Attendance]
    """The weeks just before."""
    withdrawn: list[Shift]
    """Published shifts that cannot stand, and are not in the problem because a replan would keep them."""
    earlier_demand: tuple[Demand, ...]
    """What the roster before was made for."""
    request: ScheduleRequested | None
    """The request that is being answered, if one is."""


def build_problem(session: Session, week: WeekRow, wall_clock: float, *, may_forecast: bool = False) -> Brief:
    """Return the week's problem. Raises NotYet if a fact is missing, and ValueError if the facts cannot make one.

    A forecast takes seconds, so only a worker process gives `may_forecast`.
    """
    site, first, warnings = read_site(session, week.site_id), week.week_start, list[str]()
    if site is None:
        raise NotYet("waiting", "The site has not been described yet.")
    if site.week_of(first) != first:
        raise ValueError(f"{first} is a {first:%A}, but the site's weeks start on {site.week_of(first):%A}s")
    last_day = session.get_one(SiteRow, site.id).last_day
    if (forecast := facts.get(session, site.id, "demand", str(first)).body) is None:
        is_closed = is_closed_all_week(site, last_day, first)
        if not (is_closed or site.standards):
            raise NotYet("forecast_missing", NO_FORECAST)
        if is_closed and not week.revision:
            raise NotYet("idle", CLOSED)
    closed = closed_days(site.closed_dates, last_day, first)
    site = site.model_copy(update={"closed_dates": tuple(dict.fromkeys((*site.closed_dates, *closed)))})
    start, end = site.day_start(first), site.day_start(first + WEEK)
    now = earliest_change(week, end, wall_clock)
    before = read_shifts(session, site.id, first, week.published or week.revision) if week.revision else None
    workers = list(_payable(read_workers(session, site.id), first, before or (), warnings))
    site, workers = _week_by_week(site, workers, warnings)
    if not workers and before is None:
        raise NotYet("waiting", "The site has no workers with a pay rate yet.")
    staff = {worker.id: worker for worker in workers}
    known = set(staff)
    erased = _erased(session, site, [s for s in before or () if now and s.start < now and s.worker_id not in known])

    absences = facts.find(session, site.id, "leave", after=start - 2 * WEEK, before=end + 2 * WEEK, workers=known)
    body = facts.get(session, site.id, "request", str(first)).body
    request = ScheduleRequested.model_validate_json(body) if body else None
    design = request.design if request else None
    design = design and tuple(shift for shift in design if not _while_closed(site, shift))
    pinned = _pins(session, site, first, staff, absences, warnings)
    if before is not None:
        begun = {(shift.worker_id, shift.start) for shift in before if now and shift.start < now}
        before = _unpinned(before, now)
        pinned = [pin for pin in pinned if _key(pin) not in begun]
        design = design and tuple(shift for shift in design if not now or shift.start >= now)
        if not week.published:  # Nobody has seen a draft, so changing it earns no pay.
            site = without_change_pay(site)

    reach = weeks_that_count(site, workers) * WEEK
    history = read_history(session, site.id, site.day_start(first - reach), end + 2 * WEEK, known)
    rosters = read_rosters(session, site.id, first - reach, first + reach, drafts=True)
    others = _worked(site, history, [shift for shifts in rosters.values() for shift in shifts])
    demand = _within(_DEMAND.validate_json(forecast or "[]"), start, end + _DAY, warnings)
    leave = [Leave.model_validate_json(fact.body or "") for fact in absences]
    # Earlier leave lends no hours to an average.
    earlier_leave = read_leave(session, site.id, site.day_start(first - reach), start, known)
    leave += [away for away in earlier_leave if away.end <= start and away not in leave]
    if now and now < end + _DAY:
        leave += [Leave(worker_id=worker.id, start=now, end=end + 2 * _DAY) for worker in erased]
    warnings += [f"Worker {worker.id} was erased. Their hours so far stay, and are not costed." for worker in erased]
    problem = Problem(
        site=site,
        week_start=first,
        workers=(*workers, *erased),
        demand=_while_open(site, demand, closed, warnings),
        leave=tuple(leave),
        other_weeks=tuple(shift for shift in others if shift.worker_id in known and not start <= shift.start < end),
        pinned=tuple(pinned),
        design=design,
        published=before,
        now=now,
    )
    asked = request if week.requested > week.answered else None
    repair, stored = read_repair(session, week), session.get(RevisionRow, (site.id, first, week.revision))
    earlier = Staffed.model_validate_json(stored.problem) if stored else Staffed()
    if site.standards:
        afresh = may_forecast and site.publication.own_forecast and asked and asked.from_scratch and not repair
        try:
            kept = Staffed() if afresh else earlier
            problem = with_standards(session, problem, kept, warnings, may_forecast=may_forecast)
        except MissingDriver as missing:
            raise NotYet("forecast_missing", f"{NO_FORECAST[:-1]}: {missing}.") from None
    held = {_key(pin) for pin in pinned}
    withdrawn = [
        shift
        for shift in fixed_shifts(problem)
        if not (_key(shift) in held or (now and shift.start < now))
        and (_while_closed(site, shift) or not staff[shift.worker_id or ""].employed_on(site.business_day(shift.start)))
    ]
    if withdrawn:
        problem = problem.model_copy(update={"published": tuple(s for s in before or () if s not in withdrawn)})
    to_solve = problem
    if repair:
        problem, removed = released(problem, repair.shifts)
        edited = (shift for shift in repair.shifts if shift not in withdrawn)
        to_solve = problem.model_copy(update={"published": _unpinned(tuple(edited), now)})
        asked, withdrawn = None, withdrawn + removed
        warnings += repair.notes
    elif before is not None and asked and asked.from_scratch:
        to_solve = problem.model_copy(update={"published": None, "pinned": tuple(fixed_shifts(problem))})
    if bars := kept_off(session, problem, (*(to_solve.published or ()), *to_solve.pinned)):
        to_solve = to_solve.model_copy(update={"leave": (*to_solve.leave, *bars)})
    return Brief(problem, to_solve, warnings, history, withdrawn, earlier.demand, asked)


def _unpinned(shifts: Sequence[Shift], now: datetime | None) -> tuple[Shift, ...]:
    """Pins are facts, which can be released. What has begun stands as it was published."""
    return tuple(s if now and s.start < now else s.model_copy(update={"pinned": False}) for s in shifts)


def _week_by_week(site: Site, workers: list[Worker], warnings: list[str]) -> tuple[Site, list[Worker]]:
    """Leave out the limits on a period's hours, which would ask one week for the hours of several."""

    def weekly(limits: L) -> L:
        wishes = limits.wishes and tuple(kept for wish in limits.wishes if (kept := _weekly_wish(wish)))
        return limits.model_copy(update=_NO_PERIOD | {"wishes": None if limits.wishes and not wishes else wishes})

    rules = weekly(site.rules)
    if rules.young_workers:
        rules = rules.model_copy(update={"young_workers": weekly(rules.young_workers)})
    staff = [worker.model_copy(update={"limits": weekly(worker.limits)}) for worker in workers]
    if rules != site.rules or staff != workers:
        warnings.append("min_period_hours and max_period_hours are left out, since the service rosters week by week.")
    return site.model_copy(update={"rules": rules}), staff


def _weekly_wish(wish: Wish) -> Wish | None:
    kept = wish.model_copy(update=_NO_PERIOD)
    return kept if any(getattr(kept, name) is not None for name in Bounds.model_fields) else None


def _erased(session: Session, site: Site, begun: Sequence[Shift]) -> list[Worker]:
    """Return a blank for each erased worker among these shifts. It holds their past, and nothing can be given to it."""
    roles: dict[str, dict[str, None]] = {}
    for shift in begun:
        roles.setdefault(shift.worker_id or "", {}).update(dict.fromkeys(shift.roles))
    return [
        Worker(id=worker_id, roles=tuple(own), hourly_rate=Decimal(0), limits=_NO_LIMITS)
        for worker_id, own in sorted(roles.items())
        if facts.get(session, site.id, "erasure", worker_id).body
    ]


def _while_closed(site: Site, shift: Shift) -> bool:
    days = {site.business_day(shift.start), site.business_day(shift.end - timedelta.resolution)}
    return not days.isdisjoint(site.closed_dates)


def _while_open(site: Site, rows: Sequence[Demand], closed: Sequence[date], warnings: list[str]) -> tuple[Demand, ...]:
    """Return the demand less that of the closed days, which is not a gap to be filled."""
    for day in closed:
        start, end = site.day_start(day), site.day_start(day + _DAY)
        if any(row.people and overlaps(row.start, row.end, start, end) for row in rows):
            warnings.append(f"The site is closed on {day}, so that day's demand is left out.")
            earlier = [row.model_copy(update={"end": min(row.end, start)}) for row in rows if row.start < start]
            rows = earlier + [row.model_copy(update={"start": max(row.start, end)}) for row in rows if row.end > end]
    return tuple(rows)


def earliest_change(week: WeekRow, end: datetime, wall_clock: float) -> datetime | None:
    """Return the moment before which nothing may change.

    A week that is lived goes by the wall clock. One that is asked for in hindsight is solved whole, and
    revised as of its events' own times, so that replaying them gives the same rosters on any day.
    """
    in_hindsight = week.in_hindsight if week.revision else wall_clock >= end.timestamp()
    moments = [] if in_hindsight else [wall_clock]
    if week.revision and week.as_of < end.timestamp():
        moments.append(week.as_of)
    return datetime.fromtimestamp(int(max(moments)), UTC) if moments else None


def _payable(workers: Sequence[Worker], first: date, before: Sequence[Shift], warnings: list[str]) -> Iterator[Worker]:
    rostered = {shift.worker_id for shift in before}
    for worker in workers:
        if worker.id not in rostered and not any(worker.employed_on(first + day * _DAY) for day in range(7)):
            continue
        paid = tuple(role for role in worker.roles if worker.rate(role) is not None)
        if paid == worker.roles and worker.rate() is not None:
            yield worker
        elif paid:
            unpaid = ", ".join(role for role in worker.roles if role not in paid)
            warnings.append(f"Worker {worker.id} has no pay rate as {unpaid}, and is not rostered for that.")
            yield worker.model_copy(update={"roles": paid})
        else:
            warnings.append(f"Worker {worker.id} has no pay rate, and is left out.")


def _pins(
    session: Session,
    site: Site,
    first: date,
    staff: Mapping[str, Worker],
    absences: Sequence[Fact],
    warnings: list[str],
) -> list[Shift]:
    """Return each worker's newest pin of each day, unless it has been cleared or can no longer be worked."""
    start, end = site.day_start(first), site.day_start(first + WEEK)
    cleared = facts.get(session, site.id, "unpin", str(first)).stamp
    found = facts.find(session, site.id, "pin", after=start - 3 * _DAY, before=end + 5 * _DAY)
    newest: dict[tuple[str | None, date], list[tuple[Fact, Shift]]] = {}
    for fact in sorted(found, key=lambda fact: fact.stamp, reverse=True):
        if fact.key.startswith(str(first)) and fact.stamp >= cleared:
            pin = Shift.model_validate_json(fact.body or "")
            held = newest.setdefault((pin.worker_id, site.business_day(pin.start)), [])
            if not held or held[0][0].stamp == fact.stamp:
                held.append((fact, pin))
    pins, described = [], facts.get(session, site.id, "site").stamp
    closed_at = max(described, facts.get(session, site.id, "retirement").stamp)
    for fact, pin in (pair for held in newest.values() for pair in held):
        away = (leave for leave in absences if leave.worker_id == pin.worker_id and leave.stamp > fact.stamp)
        if (worker := staff.get(pin.worker_id or "")) is None:
            cause = "names nobody who can be rostered"
        elif not start <= pin.start < end:
            cause = "is outside the week"
        elif not worker.employed_on(site.business_day(pin.start)):
            cause = "is outside their employment"
        else:  # A pin that was made in the knowledge of a closure stands.
            cause = "is on a closed day" if closed_at > fact.stamp and _while_closed(site, pin) else ""
        if cause:
            warnings.append(f"The pin of {pin.worker_id} at {pin.start.isoformat()} {cause}, and is left out.")
        elif not any(overlaps(leave.starts or 0, leave.ends or 0, fact.starts or 0, fact.ends or 0) for leave in away):
            pins.append(pin)
    return sorted(pins, key=lambda pin: (pin.start, pin.worker_id))


def _within(rows: Sequence[Demand], start: datetime, end: datetime, warnings: list[str]) -> tuple[Demand, ...]:
    if outside := [row for row in rows if row.start < start or row.end > end]:
        example = f"{outside[0].start.isoformat()} to {outside[0].end.isoformat()}"
        warnings.append(f"Demand outside the week is left out of {len(outside)} of the rows, such as {example}.")
    inside = (row for row in rows if overlaps(row.start, row.end, start, end))
    return tuple(row.model_copy(update={"start": max(row.start, start), "end": min(row.end, end)}) for row in inside)


def _worked(site: Site, history: Sequence[Attendance], rostered: Sequence[Shift]) -> list[Shift]:
    """Return the best account of each worker's days: punches, or else rostered records, or else our rosters."""
    days: dict[tuple[str, date], list[Attendance]] = {}
    for record in history:
        days.setdefault((record.worker_id, site.business_day(record.period.start)), []).append(record)
    shifts = [shift for shift in rostered if (shift.worker_id, site.business_day(shift.start)) not in days]
    for records in days.values():
        kept = worked_shifts(records) or rostered_shifts(records)
        shifts += {(shift.start, shift.end): shift for shift in kept}.values()
    return sorted(shifts, key=lambda shift: (shift.start, shift.worker_id))


def _key(shift: Shift) -> tuple[str | None, datetime]:
    return shift.worker_id, shift.start
