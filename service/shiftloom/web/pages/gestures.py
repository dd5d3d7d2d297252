"""Turn what a manager did, by form, drag or key, into edits."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Literal, TypeVar

from pydantic import BaseModel, Field

from shiftloom.app.editing.desk import Refused
from shiftloom.solver.model import words
from shiftloom.solver.model.index import ProblemIndex
from shiftloom.web.pages.editor import shift_key
from shiftloom_schemas import Break, Duty, Period, Shift, Site
from shiftloom_schemas.base import Clock, Day, fixed_offset
from shiftloom_schemas.edits import Edit
from shiftloom_schemas.intervals import overlaps

P = TypeVar("P", Duty, Break)


class Gesture(BaseModel):
    """The fields of the editor's forms. What `save` is not given stays as it was."""

    do: Literal["save", "delete", "pin", "unpin", "swap", "undo", "discard", "publish", "repair"]
    revision: int = Field(ge=1, lt=2**31)
    """The one that the manager was looking at."""
    shift: str = ""
    other: str = ""
    person: str = ""
    day: Day | None = None
    start: Clock | None = None
    end: Clock | None = None
    role: str = ""
    confirmed: list[str] = []
    seen: str = ""
    """The digest of the edits that the manager was looking at."""
    in_place: bool = False
    """Answer with only the parts of the page that have changed."""
    flagged: list[str] = []
    """The shifts that the page shows as breaking a rule."""


def find_shift(shifts: Sequence[Shift], key: str) -> Shift:
    """Return the shift that a form names."""
    own = (shift for shift in shifts if key.endswith(f"/{shift.worker_id}"))
    if (found := next((shift for shift in own if shift_key(shift) == key), None)) is None:
        raise Refused("That shift is no longer on the roster. Someone else may have changed it.")
    return found


def edits_of(gesture: Gesture, week: ProblemIndex, shifts: Sequence[Shift]) -> list[Edit]:
    """Return the step that a gesture makes on those shifts, which is empty if it changes nothing."""
    if gesture.do == "save" and not gesture.shift:
        return [Edit(after=_saved(gesture, week, None))]
    shift = find_shift(shifts, gesture.shift)
    if gesture.do == "delete":
        return [Edit(before=shift)]
    if gesture.do == "swap":
        if not gesture.other:
            raise Refused("Choose the shift to swap with.")
        other = find_shift(shifts, gesture.other)
        pairs = ((shift, other), (other, shift)) if other.worker_id != shift.worker_id else ()
        return [Edit(before=one, after=one.model_copy(update={"worker_id": two.worker_id})) for one, two in pairs]
    if gesture.do == "save":
        after = _saved(gesture, week, shift)
        return [Edit(before=shift, after=after)] if after != shift else []
    pin = gesture.do == "pin"
    return [Edit(before=shift, after=shift, pin=pin)] if pin != shift.pinned else []


def _saved(gesture: Gesture, week: ProblemIndex, was: Shift | None) -> Shift:
    site = week.site
    person, day, opens, closes = gesture.person, gesture.day, gesture.start, gesture.end
    if was:
        person, day = person or was.worker_id or "", day or week.day_of(was)
        opens, closes = opens or site.local(was.start).time(), closes or site.local(was.end).time()
    if not person or person not in week.people or day is None or opens is None or closes is None:
        raise Refused("A shift needs a person, a day, a start and an end.")
    if opens == closes and not (was and was.duration >= timedelta(hours=23)):
        raise Refused("The shift would end when it starts.")
    day += timedelta(days=opens < site.day_starts_at)
    start = _moment(site, day, opens, was.start if was else None)
    end = _moment(site, day + timedelta(days=closes <= opens), closes, was.end if was else None)
    times = Period(start=start, end=end)
    if was is None:
        role = gesture.role or next(iter(week.people[person].worker.roles), "")
        return Shift(worker_id=person, duties=(Duty(role=role, **dict(times)),) if role else (), **dict(times))
    # A shift that only moves takes its breaks and roles along. One that is stretched leaves them at their hours.
    days = site.business_day(start) - week.day_of(was)
    moved = start - was.start if times.duration == was.duration else days
    duties = _fitted(_shifted(was.duties, moved), times)
    if gesture.role and (gesture.role,) != was.roles:
        duties = (Duty(role=gesture.role, **dict(times)),)
    breaks = _shifted(was.breaks, moved) if times.duration == was.duration else ()
    return Shift(worker_id=person, duties=duties, breaks=breaks, pinned=was.pinned, name=was.name, **dict(times))


def _moment(site: Site, day: date, clock: time, was: datetime | None) -> datetime:
    """Of a time that the clocks show twice, take the one that the shift had, or else the first."""
    first, second = (fixed_offset(datetime.combine(day, clock.replace(fold=fold), site.zone)) for fold in (0, 1))
    if first > second:
        raise Refused(f"The clocks skip {clock:%H:%M} on {words.day(day)}.")
    return second if second == was else first


def _shifted(parts: tuple[P, ...], by: timedelta) -> tuple[P, ...]:
    return tuple(part.model_copy(update={"start": part.start + by, "end": part.end + by}) for part in parts)


def _fitted(duties: tuple[Duty, ...], times: Period) -> tuple[Duty, ...]:
    """Cut or stretch the first and last duties to a shift's times."""
    inside = [duty for duty in duties if overlaps(duty.start, duty.end, times.start, times.end)] or list(duties[:1])
    edges = [times.start, *(duty.start for duty in inside[1:]), times.end]
    return tuple(Duty(role=duty.role, start=edges[n], end=edges[n + 1]) for n, duty in enumerate(inside))
