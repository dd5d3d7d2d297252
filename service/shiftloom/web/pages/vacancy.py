"""What is left of a shift that needs someone else, and who could work it."""

from datetime import datetime, timedelta
from typing import NamedTuple, TypeVar

from shiftloom.solver.explain import Replacements, replacements
from shiftloom.web.pages.rota import Rota
from shiftloom_schemas import Break, Duty, Leave, OpenShift, Shift
from shiftloom_schemas.intervals import overlaps

Part = TypeVar("Part", Duty, Break)


class Vacancy(NamedTuple):
    """The part of a shift that has not been worked yet."""

    shift: Shift
    leave: Leave | None
    """The absence that takes its worker off it. None if it has no known worker, or they are already away."""
    options: Replacements


def as_shift(rota: Rota, gap: OpenShift) -> Shift | None:
    """Return an open shift as one that a person could be given; None if it is over a day long or next week's."""
    if gap.duration > timedelta(days=1) or gap.start >= rota.week.end:
        return None
    known = gap.role in rota.week.need or any(gap.role in person.roles for person in rota.week.people.values())
    duties = (Duty(start=gap.start, end=gap.end, role=gap.role),) if known else ()
    return Shift(start=gap.start, end=gap.end, duties=duties)


def vacancy(rota: Rota, shift: Shift, now: datetime) -> Vacancy | None:
    """Rank who could take the shift from the next slot on. Return None if nothing is left of it this week."""
    week = rota.week
    start = max(shift.start, rota.site.local(week.start - (week.start - now) // week.slot_length * week.slot_length))
    if start >= min(shift.end, week.end):
        return None
    rest = _part(shift, start, shift.end)
    shifts = [other for other in rota.shifts if other != shift]
    if shift.worker_id is not None:
        shifts += [rest, _part(shift, shift.start, start)] if start > shift.start else [rest]
    return Vacancy(rest, _leave(rota, shift, rest), replacements(rota.problem, shifts, rest))


def _leave(rota: Rota, shift: Shift, rest: Shift) -> Leave | None:
    """Take in the whole business day, lest they be given other hours on it, but none of their other shifts."""
    if shift.worker_id is None or shift.worker_id not in {worker.id for worker in rota.problem.workers}:
        return None
    if any(start <= rest.start and rest.end <= end for start, end in rota.week.people[shift.worker_id].leave):
        return None
    day, own = rota.week.day_of(shift), [*rota.roster[shift.worker_id], *rota.week.people[shift.worker_id].neighbours]
    opens, closes = rota.site.day_start(day), rota.site.day_start(day + timedelta(days=1))
    start = max([opens, *(other.end for other in own if other.end <= shift.start)])
    end = min([max(closes, shift.end), *(other.start for other in own if other.start >= shift.end)])
    return Leave(worker_id=shift.worker_id, start=rest.start if rest.start > shift.start else start, end=end)


def _part(shift: Shift, start: datetime, end: datetime) -> Shift:
    def within(parts: tuple[Part, ...]) -> tuple[Part, ...]:
        inside = (part for part in parts if overlaps(part.start, part.end, start, end))
        return tuple(p.model_copy(update={"start": max(p.start, start), "end": min(p.end, end)}) for p in inside)

    return shift.model_copy(
        update={"start": start, "end": end, "duties": within(shift.duties), "breaks": within(shift.breaks)}
    )
