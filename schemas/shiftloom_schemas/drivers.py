"""What makes work, such as sales or calls, and the labour standards that turn it into people."""

from collections import defaultdict
from datetime import datetime
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from shiftloom_schemas.base import FieldError, Id, Instant, Model, Text, Window, quiet

MAX_COUNTS = 500_000
DAY_MINUTES = 1440

Amount = Annotated[float, Field(ge=0, le=1e12)]
People = Annotated[float, Field(ge=0, le=5000)]


class Count(Model):
    """How much of a driver there is in the interval that begins at `start`, or in one sale."""

    start: Instant
    value: Amount = 1
    low: Amount | None = quiet(None)
    high: Amount | None = quiet(None)
    """With `low`, a forecast's 80% interval."""

    @model_validator(mode="after")
    def _interval_holds_the_value(self) -> Self:
        if self.low is not None and self.low > self.value:
            raise ValueError(f"low ({self.low:g}) is above the value ({self.value:g})")
        if self.high is not None and self.high < self.value:
            raise ValueError(f"high ({self.high:g}) is below the value ({self.value:g})")
        return self


class Driver(Model):
    """A forecast of sales, covers, footfall or calls, or their actual counts. An interval with no count is unknown."""

    name: Id
    kind: Literal["forecast", "actual"]
    step_minutes: int | None = Field(ge=5, le=DAY_MINUTES)
    """The length of each interval. With none, each count is one sale, and sales at one time add up."""
    counts: tuple[Count, ...] = Field(max_length=MAX_COUNTS)

    @model_validator(mode="after")
    def _counts_fit_the_step(self) -> Self:
        if self.step_minutes is None:
            return self
        if DAY_MINUTES % self.step_minutes:
            raise ValueError(f"step_minutes must divide a day, which {self.step_minutes} does not")
        first, seen = None, set()
        for index, count in enumerate(self.counts):
            start = count.start
            beat = (60 * start.hour + start.minute) % min(self.step_minutes, 60), start.second
            if beat != (first := first or beat) and not (60 % self.step_minutes and self.step_minutes % 60):
                cause = f"is not a whole number of {self.step_minutes}-minute steps from the first"
                raise FieldError(("counts", index), f"{start.isoformat()} {cause}")
            if start in seen:
                raise FieldError(("counts", index), f"{start.isoformat()} is counted twice")
            seen.add(start)
        return self

    def added_up(self) -> Self:
        """Return it with one count for all the sales of each moment."""
        if self.step_minutes is not None:
            return self
        totals: dict[datetime, float] = defaultdict(float)
        for count in self.counts:
            totals[count.start] += count.value
        if len(totals) == len(self.counts):
            return self
        counts = (Count.model_construct(start=start, value=value) for start, value in totals.items())
        return self.model_copy(update={"counts": tuple(counts)})


class Step(Model):
    """The people needed once a driver is above some rate."""

    above: Amount
    """For each hour."""
    people: People


class Queue(Model):
    """Callers or customers who wait their turn, staffed by Erlang C."""

    handle_seconds: float = Field(gt=0, le=86_400)
    """The mean time that one takes, with the work that follows it."""
    service_level: float = Field(0.8, gt=0, lt=1)
    """The share to answer within `answer_seconds`."""
    answer_seconds: float = Field(20, ge=0, le=86_400)
    max_occupancy: float = Field(0.85, ge=0.1, le=1)
    """The most of their time that people spend on them."""


class Task(Window):
    """Work that takes the same people whatever the trade, such as a delivery or cashing up."""

    name: Text = ""
    people: People = 1


class Standard(Model):
    """How a driver becomes people in a role. A role's standards add up."""

    role: Id
    driver: Id | None = None
    """The name of the driver. It goes with one of `per_hour`, `steps` and `queue`."""
    per_hour: float | None = Field(None, ge=0.001, le=1e12)
    """How much of the driver one person handles in an hour."""
    steps: tuple[Step, ...] = Field((), max_length=100)
    queue: Queue | None = None
    offset_minutes: int = Field(0, ge=-720, le=720)
    """How long after its driver the work comes. Preparation has a negative one."""
    base: People = 0
    """People while open, to whom the driver's are added."""
    shrinkage: float = Field(0, ge=0, le=0.9)
    """The share of rostered time that is lost to the work."""
    least: People = 0
    most: People | None = None
    """Bounds on the people while open, after shrinkage and before tasks."""
    open: tuple[Window, ...] | None = Field(None, max_length=50)
    """When `base` and `least` hold. With none, the site's opening hours, or else each day's first count to its last."""
    tasks: tuple[Task, ...] = Field((), max_length=100)

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        ways = (self.per_hour is not None) + bool(self.steps) + (self.queue is not None)
        if ways != (self.driver is not None):
            raise ValueError("a driver goes with exactly one of per_hour, steps and queue")
        if not (ways or self.base or self.least or self.tasks):
            raise ValueError("give a driver, a base, a least or tasks")
        if self.most is not None and self.most < self.least:
            raise ValueError(f"most ({self.most:g}) is below least ({self.least:g})")
        if any(later.above <= earlier.above for earlier, later in pairwise(self.steps)):
            raise ValueError("steps must be in rising order of above")
        return self
