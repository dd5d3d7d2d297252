"""A roster arranged for reading: people by days, and staffing against demand."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from shiftloom.solver.audit.cover import Cover
from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.index import ProblemIndex
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import paid_time
from shiftloom.solver.rules.apply import index_problem
from shiftloom_schemas import Duty, Leave, OpenShift, Period, Problem, Result, Shift, Worker
from shiftloom_schemas.intervals import overlaps

ANY_ROLE = "any role"
_COLOURS = 13
_MOST_UNGROUPED = 30


class Away(NamedTuple):
    """The part of an absence that falls on one day."""

    kind: str
    part: Period | None
    """None for the whole day."""


class Cell(NamedTuple):
    """One person's day."""

    day: date
    shifts: list[Shift]
    away: list[Away]


@dataclass(frozen=True)
class Row:
    """One person's week."""

    person: Person
    cells: list[Cell]
    paid: timedelta
    short: bool
    """They miss a minimum."""


@dataclass
class Hours:
    """A role's hours on one day."""

    needed: float = 0
    on_duty: float = 0
    open: float = 0


class Rota:
    """What the templates read about a roster of one week or several. Given the problem `indexed`, it is quicker."""

    def __init__(self, problem: Problem, result: Result, indexed: ProblemIndex | None = None) -> None:
        self.problem, self.result = problem, result
        # A checked roster may name people whom the problem lacks. Past demand is drawn too.
        strangers = {shift.worker_id or "" for shift in result.shifts} - {"", *(w.id for w in problem.workers)}
        workers = (*problem.workers, *(Worker(id=worker_id) for worker_id in sorted(strangers)))
        self.week = indexed or index_problem(problem.model_copy(update={"workers": workers, "now": None}))
        self.site, self.days = self.week.site, self.week.days
        self.roster = self.week.roster(result.shifts)
        self.shifts = [shift for own in self.roster.values() for shift in own]
        self.paid = paid_time(self.shifts)
        self.open_time = sum((gap.duration * gap.people for gap in result.open_shifts), timedelta())
        worked = {duty.role for shift in self.shifts for duty in self.duties(shift)}
        self.roles = sorted({*self.week.need, *worked, *(gap.role for gap in result.open_shifts)})
        held = Counter(role for worker in workers for role in worker.roles[:1])
        by_size = sorted(
            {*self.roles, *(r for w in workers for r in w.roles)} - {ANY_ROLE}, key=lambda r: (-held[r], r)
        )
        self._colours = {role: f"r{place % _COLOURS}" for place, role in enumerate(by_size)}
        self._changed = {identity(change.after) for change in result.changes if change.after}
        self._leave: dict[str, list[Leave]] = defaultdict(list)
        for leave in problem.leave:
            self._leave[leave.worker_id].append(leave)

    def name(self, worker_id: str) -> str:
        """Return what a worker is called."""
        return self.week.people[worker_id].name if worker_id in self.week.people else worker_id

    def colour(self, role: str) -> str:
        """Return the class that colours a role. The largest teams get the clearest colours."""
        return self._colours.get(role, "any")

    def duties(self, shift: Shift) -> tuple[Duty, ...]:
        """Return a shift's duties. One that names none is spent in the worker's only role, or in any."""
        if shift.duties:
            return shift.duties
        person = self.week.people.get(shift.worker_id or "")
        return (Duty(start=shift.start, end=shift.end, role=_sole(person.roles if person else frozenset())),)

    def roles_of(self, shift: Shift) -> list[str]:
        """Return a shift's roles, the longest worked first."""
        seconds: Counter[str] = Counter()
        for duty in self.duties(shift):
            seconds[duty.role] += int(duty.duration.total_seconds())
        return [role for role, _ in seconds.most_common()]

    def marks(self, shift: Shift) -> list[str]:
        """Return the words that flag a shift."""
        flags = {
            "conflict": identity(shift) in self.conflicts,
            "absent": self.is_absent(shift),
            "changed": identity(shift) in self._changed,
            "pinned": shift.pinned,
        }
        return [word for word, holds in flags.items() if holds]

    @cached_property
    def conflicts(self) -> dict[object, Shift]:
        """The shifts in which a rule is broken, by their identity."""
        return {
            identity(shift): shift
            for broken in self.result.violations
            for worker_id in broken.worker_ids
            for shift in self.roster.get(worker_id, ())
            if broken.at and shift.start <= broken.at < shift.end
        }

    def is_absent(self, shift: Shift) -> bool:
        """Tell whether the shift's worker is away for some of it."""
        return any(
            overlaps(away.start, away.end, shift.start, shift.end) for away in self._leave[shift.worker_id or ""]
        )

    def day_of(self, moment: datetime) -> date:
        """Return the week's day on which a moment is shown. The last day keeps its night."""
        return min(self.site.business_day(moment), self.days[-1])

    def day_notes(self, day: date) -> list[str]:
        """Return what sets a day apart."""
        start, end = self.site.day_start(day), self.site.day_start(day + timedelta(days=1))
        notes = {
            "Closed": day in self.site.closed_dates,
            "Holiday": day in self.site.holidays,
            "Clocks go forward": end - start < timedelta(days=1),
            "Clocks go back": end - start > timedelta(days=1),
        }
        return [note for note, holds in notes.items() if holds]

    def open_on(self, day: date) -> list[OpenShift]:
        """Return the open shifts that start on a day."""
        return self._open_by_day[day]

    @cached_property
    def _open_by_day(self) -> dict[date, list[OpenShift]]:
        found = defaultdict(list)
        for gap in self.result.open_shifts:
            found[self.day_of(gap.start)].append(gap)
        return found

    def open_time_on(self, days: Iterable[date]) -> timedelta:
        """Return the work that is open on some days."""
        return sum((gap.duration * gap.people for day in days for gap in self.open_on(day)), timedelta())

    def row(self, worker_id: str, week: int = 0) -> Row:
        """Return one of a person's weeks."""
        by_day, numbers = self.week.by_day(self.roster[worker_id]), range(7 * week, 7 * week + 7)
        cells = [Cell(self.days[n], by_day.get(self.days[n], []), self._away(worker_id, n)) for n in numbers]
        missed = (missed.week_start for missed in self.result.shortfalls if missed.worker_id == worker_id)
        short = any(first in (None, cells[0].day) for first in missed)
        return Row(self.week.people[worker_id], cells, paid_time(s for cell in cells for s in cell.shifts), short)

    @cached_property
    def people(self) -> list[Person]:
        """Everyone, in order of name."""
        return sorted(self.week.people.values(), key=lambda person: _natural(person.name))

    def groups(self, week: int = 0) -> dict[str, list[Row]]:
        """Everyone's week in order of name; at a large site, under their main role."""
        groups, large = defaultdict(list), len(self.roster) > _MOST_UNGROUPED
        for person in self.people:
            groups[next(iter(person.worker.roles), "no role") if large else ""].append(self.row(person.id, week))
        return dict(sorted(groups.items()))

    @cached_property
    def cover(self) -> Cover:
        """Who is on duty in each slot."""
        return Cover(self.week, self.roster)

    @cached_property
    def open_by_slot(self) -> dict[int, Counter[str]]:
        """The people lacking, by slot and role."""
        lacking: dict[int, Counter[str]] = defaultdict(Counter)
        for gap in self.result.open_shifts:
            for slot in self.week.touched_slots(gap.start, gap.end):
                lacking[slot][gap.role] += gap.people
        return lacking

    @cached_property
    def staffing(self) -> dict[str, dict[date, Hours]]:
        """Hours needed, on duty and open, by role and day."""
        table: dict[str, dict[date, Hours]] = defaultdict(lambda: {day: Hours() for day in self.days})
        length = self.site.slot_minutes / 60
        for slot in range(self.cover.slot_count):
            day = self.day_of(self.week.start + slot * self.week.slot_length)
            for role, people in self.week.need.items():
                table[role][day].needed += length * people[slot]
            for roles in filter(None, self.cover.present[slot]):
                table[_sole(roles)][day].on_duty += length
            for role, lacking in self.open_by_slot[slot].items():
                table[role][day].open += length * lacking
        return dict(sorted(table.items()))

    def _away(self, worker_id: str, index: int) -> list[Away]:
        first, last = self.week.day_starts[index : index + 2]
        found = []
        for leave in self._leave[worker_id]:
            start, end = max(first, leave.start), min(last, leave.end)
            if start < end:
                found.append(Away(leave.kind, None if (start, end) == (first, last) else Period(start=start, end=end)))
        return list(dict.fromkeys(found))


def _sole(roles: frozenset[str]) -> str:
    return next(iter(roles)) if len(roles) == 1 else ANY_ROLE


def _natural(name: str) -> list[str]:
    """Sort "Worker 2" before "Worker 10"."""
    return [word.zfill(20) if word.isdigit() else word for word in name.casefold().split()]
