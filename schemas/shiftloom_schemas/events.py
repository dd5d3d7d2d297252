"""The events that Shiftloom takes and sends: CloudEvents 1.0 in structured JSON, keyed by site.

Of two events about the same fact, the one with the later `time` wins, whichever arrives first.
"""

import re
from datetime import date, timedelta
from typing import Annotated, Any, ClassVar, Generic, Literal, Self, TypeVar, get_args

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from shiftloom_schemas.base import (
    MAX_ROLES,
    MAX_ROWS,
    Day,
    FieldError,
    Id,
    Instant,
    Model,
    Money,
    Period,
    Text,
    Zone,
    quiet,
)
from shiftloom_schemas.drivers import Driver
from shiftloom_schemas.edits import MAX_EDITS, Edit
from shiftloom_schemas.result import Output, Result
from shiftloom_schemas.shifts import Attendance, Demand, Shift
from shiftloom_schemas.site import Site
from shiftloom_schemas.workforce import Leave, Worker


class Payload(Model):
    """The `data` of an event."""

    TYPE: ClassVar[str]
    TOPIC: ClassVar[str]

    site_id: Id


def _near_week(name: str, periods: tuple[Period, ...], week_start: date) -> None:
    """Refuse what lies outside the week in any time zone. The exact edges are checked once the site is known."""
    for index, period in enumerate(periods):
        if (period.start.date() - week_start).days < -1 or (period.end.date() - week_start).days > 10:
            raise FieldError((name, index), f"{period.start.isoformat()} is outside the week of {week_start}")


class SiteUpdated(Payload):
    """A site's whole description, which replaces the one before."""

    TYPE = "shiftloom.site.updated.v1"
    TOPIC = "workforce"

    site: Site

    @model_validator(mode="after")
    def _names_one_site(self) -> Self:
        if self.site.id != self.site_id:
            raise ValueError("site.id and site_id differ")
        return self


class SiteRetired(Payload):
    """The site stops trading. It is closed on every later day, and its weekly clock stops. Its records stay."""

    TYPE = "shiftloom.site.retired.v1"
    TOPIC = "workforce"

    last_day: Day | None
    """Its last business day. Null opens it again."""


class SiteDeleted(Payload):
    """Removes all that is stored about a site, and its rosters from the schedules topic."""

    TYPE = "shiftloom.site.deleted.v1"
    TOPIC = "workforce"


class EventOverruled(Payload):
    """Gives another time to an event that was dated ahead by mistake, so that later events can beat it."""

    TYPE = "shiftloom.event.overruled.v1"
    TOPIC = "workforce"

    event_id: Id
    event_time: Instant
    """The time that it carries."""
    counts_as: Instant

    @model_validator(mode="after")
    def _goes_back(self) -> Self:
        if self.counts_as >= self.event_time:
            raise ValueError("counts_as must be before event_time")
        return self


class WorkerUpdated(Payload):
    """Facts about a worker. Only the fields given change, so pay and availability may come from different systems."""

    TYPE = "shiftloom.worker.updated.v1"
    TOPIC = "workforce"

    worker: Worker


class WorkerErased(Payload):
    """Removes a worker's details, history and models."""

    TYPE = "shiftloom.worker.erased.v1"
    TOPIC = "workforce"

    worker_id: Id


class LeaveRecorded(Payload):
    """Leave or an absence. A later event with the same `leave_id` corrects it."""

    TYPE = "shiftloom.leave.recorded.v1"
    TOPIC = "workforce"

    leave_id: Id
    leave: Leave | None
    """Null cancels it."""


class DemandForecasted(Payload):
    """A week's whole forecast, which replaces the one before."""

    TYPE = "shiftloom.demand.forecasted.v1"
    TOPIC = "demand-forecasts"

    week_start: Day
    demand: tuple[Demand, ...] = Field(max_length=MAX_ROWS)

    @model_validator(mode="after")
    def _fits_a_week(self) -> Self:
        _near_week("demand", self.demand, self.week_start)
        if (roles := len({row.role for row in self.demand})) > MAX_ROLES:
            raise ValueError(f"demand names {roles} roles; the limit is {MAX_ROLES}")
        return self


class DriverRecorded(Payload):
    """Some of a driver's forecast or actual counts. Each replaces what was said of its interval, or moment of sale."""

    TYPE = "shiftloom.driver.recorded.v1"
    TOPIC = "demand-forecasts"

    driver: Driver
    part: Id | None = None
    """For single sales, such as a till's or a receipt's id. Sales of different parts add up, even at one moment."""
    clear: bool = False
    """Set aside all counts of this name and kind that events of an earlier time gave."""

    @model_validator(mode="after")
    def _only_sales_have_parts(self) -> Self:
        if self.part and self.driver.step_minutes:
            raise FieldError(("part",), "only single sales have parts; give each interval's total")
        return self

    @classmethod
    def batches(cls, site_id: str, driver: Driver) -> list[Self]:
        """Return a driver in pieces that are well under a broker's usual limit of 1 MB."""
        counts = driver.added_up().counts
        pieces = (driver.model_copy(update={"counts": counts[n : n + 5000]}) for n in range(0, len(counts), 5000))
        return [cls(site_id=site_id, driver=piece) for piece in pieces]


class AttendanceRecorded(Payload):
    """Past shifts: new, corrected or deleted."""

    TYPE = "shiftloom.attendance.recorded.v1"
    TOPIC = "attendance-history"

    records: tuple[Attendance, ...] = Field((), max_length=5000)
    deleted: tuple[Id, ...] = Field((), max_length=5000)


class ScheduleRequested(Payload):
    """Asks for a week's roster. A week that has one is changed as little as possible."""

    TYPE = "shiftloom.schedule.requested.v1"
    TOPIC = "schedule-requests"

    week_start: Day
    pinned: tuple[Shift, ...] = Field((), max_length=MAX_ROWS)
    """They stay for later revisions, until their worker is pinned again that day or goes absent."""
    design: tuple[Shift, ...] | None = Field(None, max_length=MAX_ROWS)
    """If given, these times are kept and only workers are chosen, until the next request."""
    from_scratch: bool = False
    """Keep only the past and the pinned shifts of the roster before."""
    clear_pins: bool = False
    """Release the pins of earlier requests."""
    trim: bool = False
    """Cut the hours that the forecast does not need, wherever that saves money."""

    @model_validator(mode="after")
    def _shifts_fit(self) -> Self:
        for name, has_worker in (("pinned", True), ("design", False)):
            shifts = getattr(self, name) or ()
            _near_week(name, shifts, self.week_start)
            for index, shift in enumerate(shifts):
                if (shift.worker_id is not None) != has_worker:
                    raise FieldError((name, index), "a pinned shift has a worker_id, and a designed one has none")
        return self


class ScheduleApproved(Payload):
    """Publishes a draft."""

    TYPE = "shiftloom.schedule.approved.v1"
    TOPIC = "schedule-requests"

    week_start: Day
    revision: int = Field(ge=1, lt=2**31)


class Command(Payload):
    """An input that is checked against the rosters as they are when it comes. It is carried out whole, or refused."""

    TOPIC = "schedule-requests"


class ScheduleEdited(Command):
    """A manager's edits to a week's newest revision."""

    TYPE = "shiftloom.schedule.edited.v1"

    week_start: Day
    base_revision: int = Field(ge=1, lt=2**31)
    """If another revision has been made since, the edits are refused."""
    edits: tuple[Edit, ...] = Field(min_length=1, max_length=MAX_EDITS)
    then: Literal["publish", "repair"]
    """`publish` publishes exactly this. `repair` mends the other shifts around the edits, with the fewest changes."""
    confirmed: tuple[Id, ...] = Field((), max_length=MAX_ROWS)
    """The key of each breach that the manager accepts."""


class StaffCommand(Command):
    """A step in the life of a worker's request."""

    request_id: Id


class TimeOffRequested(StaffCommand):
    """A worker asks for time off."""

    TYPE = "shiftloom.time-off.requested.v1"

    worker_id: Id
    period: Period
    note: Text = ""
    """For the manager alone."""

    @model_validator(mode="after")
    def _is_a_year_at_most(self) -> Self:
        if self.period.duration > timedelta(days=367):
            raise FieldError(("period",), "ask for a year at most")
        return self


class ShiftOffered(StaffCommand):
    """A worker offers one of their published shifts to the colleagues who can take it."""

    TYPE = "shiftloom.shift.offered.v1"

    worker_id: Id
    period: Period
    """The shift's start and end."""


class ShiftClaimed(StaffCommand):
    """A colleague asks to take a shift that is on offer."""

    TYPE = "shiftloom.shift.claimed.v1"

    worker_id: Id


class StaffRequestWithdrawn(StaffCommand):
    """A worker takes back their request, or their claim on a colleague's shift."""

    TYPE = "shiftloom.staff-request.withdrawn.v1"

    worker_id: Id


class StaffRequestDecided(StaffCommand):
    """The manager's answer. Approved time off becomes leave, and an approved claim a published revision."""

    TYPE = "shiftloom.staff-request.decided.v1"

    approved: bool
    taker_id: Id | None = None
    """The colleague whose claim is meant. If another has claimed the shift since, it is refused."""


class VendorDocumentReceived(Payload):
    """A vendor's reply, webhook or report as it came, for an adapter to turn into events."""

    TYPE = "shiftloom.vendor-document.received.v1"
    TOPIC = "vendor-payloads"

    format: Id
    document: Any
    """The JSON itself, or the text of a file."""
    timezone: Zone | None = None
    """Defaults to the site's."""
    options: dict[Id, Text] = Field({}, max_length=20)


class SchedulePublished(Payload, Output):
    """A week's roster. No two different rosters carry the same site, week and revision."""

    TYPE = "shiftloom.schedule.published.v1"
    TOPIC = "schedules"

    week_start: Day
    revision: int
    result: Result


class ModelRetrained(Payload, Output):
    """Workers' models were fitted again."""

    TYPE = "shiftloom.model.retrained.v1"
    TOPIC = "models"

    versions: dict[str, str]
    """The new models, by worker id."""
    kept: tuple[str, ...] = ()
    """Workers who keep their old model, because the new one did worse on held-back weeks."""


class ScheduleDrafted(Payload, Output):
    """A roster that waits for approval. It keeps its revision when it is published."""

    TYPE = "shiftloom.schedule.drafted.v1"
    TOPIC = "schedule-notices"

    week_start: Day
    revision: int
    result: Result


class ForecastMissed(Payload, Output):
    """A week's deadline came with no forecast. The week is solved when one arrives."""

    TYPE = "shiftloom.forecast.missed.v1"
    TOPIC = "schedule-notices"

    week_start: Day
    deadline: Instant
    own_forecast: bool = quiet(False)
    """Meanwhile Shiftloom rosters it from a forecast of its own, if there is the history for one."""


class ScheduleOverstaffed(Payload, Output):
    """A lower forecast has left hours on the roster that could be cut. A request with `trim` cuts them."""

    TYPE = "shiftloom.schedule.overstaffed.v1"
    TOPIC = "schedule-notices"

    week_start: Day
    revision: int
    hours: float
    shifts: int
    """How many would be shortened or removed."""
    saving: Money
    """In wages, after the change pay."""
    change_pay: Money
    """What making the cuts would add."""


class ScheduleFailed(Payload, Output):
    """A week could not be solved. It is tried again when its facts change or it is requested again."""

    TYPE = "shiftloom.schedule.failed.v1"
    TOPIC = "schedule-notices"

    week_start: Day
    attempts: int
    message: str


class StaffRequestChanged(Payload, Output):
    """Where a worker's request now stands, for whatever tells them, their colleagues or their manager."""

    TYPE = "shiftloom.staff-request.changed.v1"
    TOPIC = "schedule-notices"

    request_id: str
    kind: Literal["time_off", "offer"]
    state: Literal["offered", "waiting", "approved", "declined", "withdrawn"]
    """`offered` waits for a colleague, and `waiting` for the manager."""
    worker_id: str
    start: Instant
    end: Instant
    eligible: tuple[str, ...] = ()
    """The colleagues who can take an offered shift without breaking a rule."""
    taker_id: str | None = None


Reason = Literal["unreadable", "too_large", "unknown_type", "invalid", "id_reused", "conflict", "vendor", "internal"]
REASONS: tuple[Reason, ...] = get_args(Reason)


class Header(Output):
    """A header of a message. Kafka lets its value be any bytes, or null."""

    name: str
    value_base64: str | None


class DeadLetter(Payload, Output):
    """A message that could not be applied."""

    TYPE = "shiftloom.dead-letter.recorded.v1"
    TOPIC = "dead-letters"

    site_id: str = ""
    """Empty if it could not be read."""
    reason: Reason
    message: str
    topic: str
    """Where it came from: a topic, or `http`."""
    partition: int | None = None
    offset: int | None = None
    """Over HTTP, its place in the request, from 1."""
    original_base64: str
    truncated: bool = False
    """The original was too long to repeat here. `shiftloom dead-letters show` has all of it."""
    key_base64: str | None = None
    headers: tuple[Header, ...] = ()
    """Over HTTP, only those that belong to the event."""


class Job(Payload, Output):
    """Tells a solver to bring a week, or with no week the site's models, up to date. Only Shiftloom sends these."""

    TYPE = "shiftloom.job.queued.v1"
    TOPIC = "jobs"

    week_start: Day | None = None


INPUTS: dict[str, type[Payload]] = {
    payload.TYPE: payload
    for payload in (
        SiteUpdated,
        SiteRetired,
        SiteDeleted,
        EventOverruled,
        WorkerUpdated,
        WorkerErased,
        LeaveRecorded,
        DemandForecasted,
        DriverRecorded,
        AttendanceRecorded,
        ScheduleRequested,
        ScheduleApproved,
        ScheduleEdited,
        TimeOffRequested,
        ShiftOffered,
        ShiftClaimed,
        StaffRequestWithdrawn,
        StaffRequestDecided,
        VendorDocumentReceived,
    )
}
OUTPUTS: dict[str, type[Payload]] = {
    payload.TYPE: payload
    for payload in (
        SchedulePublished,
        ScheduleDrafted,
        ScheduleOverstaffed,
        ForecastMissed,
        ScheduleFailed,
        StaffRequestChanged,
        ModelRetrained,
        DeadLetter,
    )
}
INPUT_TOPICS = tuple(dict.fromkeys(payload.TOPIC for payload in INPUTS.values()))
OUTPUT_TOPICS = tuple(dict.fromkeys(payload.TOPIC for payload in OUTPUTS.values()))

P = TypeVar("P", bound=Payload)

_TRACEPARENT = re.compile(r"(?!ff)[0-9a-f]{2}-(?!0{32})[0-9a-f]{32}-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2}(-[!-~]{1,200})?")
_TRACESTATE = re.compile(r"[ -~]{1,512}")


def _if_it_fits(pattern: re.Pattern[str]) -> BeforeValidator:
    """W3C Trace Context has a receiver ignore a value that it cannot read."""
    return BeforeValidator(lambda value: value if isinstance(value, str) and pattern.fullmatch(value) else None)


class Trace(Model):
    """W3C Trace Context, as CloudEvents' distributed tracing extension carries it."""

    traceparent: Annotated[str | None, _if_it_fits(_TRACEPARENT)] = Field(None, exclude_if=lambda value: not value)
    tracestate: Annotated[str | None, _if_it_fits(_TRACESTATE)] = Field(None, exclude_if=lambda value: not value)


class Event(Trace, Generic[P]):
    """The CloudEvents envelope. `source` and `id` together identify an event; a repeat has no effect."""

    # With attribute docstrings on, `Event[...]` would parse the source of whichever line writes it, and can fail.
    model_config = ConfigDict(extra="ignore", use_attribute_docstrings=False)

    specversion: Literal["1.0"]
    id: Id
    source: Id
    type: str
    time: Instant
    data: P

    def to_json(self) -> str:
        """Return the event on one line. Fields of an input that were never given stay out."""
        return self.model_dump_json(exclude_unset=not isinstance(self.data, Output))


def make_event(data: P, *, id: str, source: str, time: Instant) -> Event[P]:
    """Wrap a payload in its envelope."""
    envelope: type[Event[P]] = Event[type(data)]  # type: ignore[misc, assignment]
    return envelope(specversion="1.0", id=id, source=source, type=data.TYPE, time=time, data=data)
