"""Everything that is needed to roster one site for one week, or for a few."""

from collections import Counter
from datetime import date, datetime, timedelta
from typing import Any, Self
from zoneinfo import ZoneInfo

from pydantic import Field, model_validator

from shiftloom_schemas.base import (
    MAX_ROLES,
    MAX_ROWS,
    MAX_WEEKS,
    MAX_WORKERS,
    Day,
    FieldError,
    FieldPath,
    Instant,
    Model,
    localize,
    quiet,
)
from shiftloom_schemas.drivers import Driver
from shiftloom_schemas.result import DemandBasis
from shiftloom_schemas.shifts import Attendance, Demand, Shift
from shiftloom_schemas.site import Site
from shiftloom_schemas.workforce import Leave, Worker

_DEEPEST_TIME = 5
_DATED = ("demand", "drivers", "leave", "other_weeks", "pinned", "design", "published", "history", "now")


class Problem(Model):
    """One site's week or weeks. Times written without an offset are read in the site's zone."""

    site: Site
    week_start: Day
    weeks: int = quiet(1, ge=1, le=MAX_WEEKS)
    workers: tuple[Worker, ...] = Field(max_length=MAX_WORKERS)
    demand: tuple[Demand, ...] = Field((), max_length=MAX_ROWS)
    """Required unless the site has standards. May run up to a day past the week's end, for the last night's shifts."""
    drivers: tuple[Driver, ...] = quiet((), max_length=200)
    """What the site's standards turn into demand, for each role and day that has none."""
    demand_basis: DemandBasis | None = quiet(None)
    """Set by Shiftloom once `demand` holds what the standards ask for, so that they are not applied again."""
    leave: tuple[Leave, ...] = Field((), max_length=MAX_ROWS)
    other_weeks: tuple[Shift, ...] = ()
    """Shifts before and after the week. They bear on rest, days in a row, average hours, fairness and cover."""
    pinned: tuple[Shift, ...] = Field((), max_length=MAX_ROWS)
    """Shifts that keep their worker and times, even if they break a rule."""
    design: tuple[Shift, ...] | None = Field(None, max_length=MAX_ROWS)
    """If given, these are the only shifts beside the pinned ones: their times are kept and workers are chosen."""
    published: tuple[Shift, ...] | None = Field(None, max_length=MAX_ROWS)
    """If given, the week is replanned with as few changes to this roster as possible."""
    now: Instant | None = None
    """Nothing before this moment is changed or added, and demand before it is ignored."""
    history: tuple[Attendance, ...] = ()
    """What to learn the site's habits from."""

    @property
    def days(self) -> tuple[date, ...]:
        """The business days of all its weeks."""
        return tuple(self.week_start + timedelta(days=day) for day in range(7 * self.weeks))

    @property
    def title(self) -> str:
        """What a message calls its weeks."""
        return f"the week of {self.week_start}" if self.weeks == 1 else f"the {self.weeks} weeks from {self.week_start}"

    @property
    def start(self) -> datetime:
        """The moment at which the week begins."""
        return self.site.day_start(self.week_start)

    @property
    def end(self) -> datetime:
        """The moment at which the week after its last begins."""
        return self.site.day_start(self.week_start + timedelta(weeks=self.weeks))

    @model_validator(mode="before")
    @classmethod
    def _read_local_times(cls, data: Any) -> Any:
        try:
            site = data["site"]
            zone = site.zone if isinstance(site, Site) else ZoneInfo(site["timezone"])
        except (KeyError, TypeError, ValueError, OSError):
            return data  # The site's own validation names the fault.
        return {key: localized(value, zone, (key,)) if key in _DATED else value for key, value in data.items()}

    @model_validator(mode="after")
    def _has_demand(self) -> Self:
        if "demand" not in self.model_fields_set and not self.site.standards:
            raise FieldError(("demand",), "Field required, unless the site has standards")
        return self

    @model_validator(mode="after")
    def _workers_are_complete(self) -> Self:
        for worker_id, count in Counter(worker.id for worker in self.workers).items():
            if count > 1:
                raise FieldError(("workers",), f"the id {worker_id!r} is used {count} times")
        for index, worker in enumerate(self.workers):
            for role in worker.roles:
                if worker.rate(role) is None:
                    raise FieldError(("workers", index), f"{worker.id!r} has no hourly_rate, nor a rate for {role!r}")
        roles = {role for worker in self.workers for role in worker.roles} | {row.role for row in self.demand}
        if len(roles) > MAX_ROLES:
            raise ValueError(f"the site has {len(roles)} roles; the limit is {MAX_ROLES}")
        return self

    @model_validator(mode="after")
    def _dates_fit_the_week(self) -> Self:
        start, end = self.start, self.end
        week = self.title
        for index, row in enumerate(self.demand):
            if row.start < start or row.end > end + timedelta(days=1):
                raise FieldError(
                    ("demand", index), f"{row.start.isoformat()} to {row.end.isoformat()} is outside {week}"
                )
        for name in ("pinned", "design", "published", "other_weeks"):
            for index, shift in enumerate(getattr(self, name) or ()):
                if (start <= shift.start < end) == (name == "other_weeks"):
                    side = "inside" if name == "other_weeks" else "outside"
                    raise FieldError((name, index), f"{shift.start.isoformat()} is {side} {week}")
        step = timedelta(minutes=self.site.slot_minutes)
        for index, shift in enumerate(self.design or ()):
            if (shift.start - start) % step or shift.duration % step:
                raise FieldError(("design", index), f"times must fall on the {self.site.slot_minutes}-minute slots")
        return self

    @model_validator(mode="after")
    def _shifts_name_workers(self) -> Self:
        known = {worker.id for worker in self.workers}
        for name in ("pinned", "leave"):
            for index, item in enumerate(getattr(self, name)):
                if item.worker_id not in known:
                    raise FieldError((name, index), f"there is no worker {item.worker_id!r}")
        for index, shift in enumerate(self.design or ()):
            if shift.worker_id is not None:
                raise FieldError(("design", index), "a shift that has its worker belongs in pinned")
        return self


def localized(value: Any, zone: ZoneInfo, path: FieldPath) -> Any:
    """Return JSON data with each `start`, `end` and `now` that has no offset read in the zone."""
    if isinstance(value, dict) and len(path) <= _DEEPEST_TIME:
        return {key: localized(item, zone, (*path, key)) for key, item in value.items()}
    if isinstance(value, list | tuple) and len(path) <= _DEEPEST_TIME:
        return [localized(item, zone, (*path, index)) for index, item in enumerate(value)]
    if path[-1] not in ("start", "end", "now") or not isinstance(value, str | datetime):
        return value
    try:
        return localize(datetime.fromisoformat(value) if isinstance(value, str) else value, zone)
    except ValueError as error:
        raise FieldError(path, str(error)) from None
