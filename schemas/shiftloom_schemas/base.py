"""The value types that every schema is built from."""

from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from typing import Annotated, Any, Literal, Self, get_args
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    ValidationError,
    WithJsonSchema,
    model_validator,
)

MAX_WORKERS = 5000
MAX_ROLES = 60
MAX_ROWS = 100_000
MAX_WEEKS = 5
YEARS = range(1970, 2200)

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


class Model(BaseModel):
    """An immutable value. Unknown fields are refused, so that a misspelt rule is never ignored."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, hide_input_in_errors=True
    )


def quiet(default: Any, **constraints: Any) -> Any:
    """Return a field that is not written while it has its default, so that readers which predate it are not upset."""
    return Field(default, exclude_if=lambda value: value == default, **constraints)


def weekday(day: date) -> Weekday:
    """Return the name of the day of the week."""
    return WEEKDAYS[day.weekday()]


def fixed_offset(moment: datetime) -> datetime:
    """Return the same moment with a plain UTC offset.

    Python subtracts two times of one named zone by the wall clock, which is an hour wrong across a
    clock change. With fixed offsets all arithmetic is in elapsed time.
    """
    return moment.replace(tzinfo=timezone(moment.utcoffset() or timedelta()), fold=0)


def localize(moment: datetime, zone: ZoneInfo) -> datetime:
    """Read a time with no offset in the zone, refusing one that a clock change skips or repeats."""
    if moment.tzinfo is not None:
        return fixed_offset(moment)
    first, second = (fixed_offset(moment.replace(tzinfo=zone, fold=fold)) for fold in (0, 1))
    if first < second:
        raise ValueError(f"{moment} happens twice in {zone.key}; write {first.isoformat()} or {second.isoformat()}")
    if first > second:
        raise ValueError(f"{moment} does not exist in {zone.key}: the clocks skip it")
    return first


FieldPath = tuple[str | int, ...]
"""The names and indexes that lead from a model to one of its parts."""


class FieldError(ValueError):
    """A fault in one part of a model, found by a validator of the whole, for which pydantic knows no place."""

    def __init__(self, path: FieldPath, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{_written(self.path)}: {self.cause}"


def path_of(fault: Mapping[str, Any]) -> FieldPath:
    """Return where in the model one of pydantic's faults lies."""
    raised = fault.get("ctx", {}).get("error")
    return (*fault["loc"], *(raised.path if isinstance(raised, FieldError) else ()))


def _written(path: FieldPath) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def describe(error: ValidationError, most: int = 3, wordings: Mapping[str, str] | None = None) -> str:
    """Return one line that gives the place and cause of the first few faults, without their values.

    `wordings` replaces pydantic's own words for some types of fault.
    """
    faults = []
    for fault in error.errors(include_url=False)[:most]:
        place = _written(fault["loc"])
        cause = (wordings or {}).get(fault["type"]) or cause_of(fault)
        faults.append(f"{place}: {cause}" if place else cause)
    more = error.error_count() - most
    return " ".join("; ".join(faults).split()) + (f" (and {more} more)" if more > 0 else "")


def cause_of(fault: Mapping[str, Any]) -> str:
    """Return what one of pydantic's faults says. For an error that a validator raised, that is the error's own text."""
    return str(fault["ctx"]["error"] if fault["type"] == "value_error" else fault["msg"])


def _in_range(value: date) -> date:
    if value.year not in YEARS:
        raise ValueError(f"the year must be from {YEARS[0]} to {YEARS[-1]}")
    return value


def _clock(value: Any) -> Any:
    if not isinstance(value, str | time):
        raise ValueError('a clock time is written like "09:30"')
    return "00:00" if value in ("24:00", "24:00:00") else value


def _whole_minute(value: time) -> time:
    if value.tzinfo is not None or value.second or value.microsecond:
        raise ValueError('a clock time has only hours and minutes, like "09:30"')
    return value


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{name!r} is not an IANA time zone, such as Europe/London") from None
    return name


Id = Annotated[str, StringConstraints(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f]+$")]
Text = Annotated[str, StringConstraints(max_length=500, pattern=r"^[^\x00]*$")]
Zone = Annotated[str, AfterValidator(_known_zone)]
Day = Annotated[date, AfterValidator(_in_range)]
Instant = Annotated[AwareDatetime, AfterValidator(_in_range), AfterValidator(fixed_offset)]
Clock = Annotated[
    time,
    BeforeValidator(_clock),
    AfterValidator(_whole_minute),
    PlainSerializer(lambda value: f"{value:%H:%M}", return_type=str, when_used="json"),
    WithJsonSchema({"type": "string", "pattern": r"^(([01]\d|2[0-3]):[0-5]\d|24:00)(:00)?$"}),
]
Money = Annotated[Decimal, PlainSerializer(float, return_type=float, when_used="json")]
Rate = Annotated[Money, Field(ge=0, le=1_000_000, decimal_places=4)]
Multiplier = Annotated[Money, Field(ge=1, le=10, decimal_places=3)]
Hours = Annotated[float, Field(ge=0, le=169)]


class Period(Model):
    """A stretch of real time, from `start` up to but not including `end`."""

    start: Instant
    end: Instant

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end <= self.start:
            raise ValueError(f"end {self.end.isoformat()} is not after start {self.start.isoformat()}")
        return self

    @property
    def duration(self) -> timedelta:
        """The elapsed time."""
        return self.end - self.start


class Window(Model):
    """Local clock times that repeat each week. An end at or before the start falls on the next day."""

    days: tuple[Weekday, ...] = Field(WEEKDAYS, max_length=7)
    """The calendar days on which the window opens."""
    start: Clock = time(0)
    end: Clock = time(0)

    def on(self, day: date, zone: ZoneInfo) -> tuple[datetime, datetime] | None:
        """Return the start and end, in UTC, of the window that opens on that day, if one does."""
        if weekday(day) not in self.days:
            return None
        last_day = day + timedelta(days=self.end <= self.start)
        start, end = datetime.combine(day, self.start, zone), datetime.combine(last_day, self.end, zone)
        return start.astimezone(UTC), end.astimezone(UTC)
