"""No part of a shift lies in its worker's leave, sickness or time unavailable."""

from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from typing import Any

from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import TimeRule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Period, Shift, Violation, Wish


class Leave(TimeRule):
    name = title = "leave"
    breaking = "is away"
    barring = "{is} away"
    cramping = "cannot fit a whole shift beside time away"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> tuple[Period, ...] | None:
        return own.leave or None

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for leave in grid.problem.leave:
            openings.slots[grid.worker_index[leave.worker_id], grid.touching(leave.start, leave.end)] = False

    def barred(self, person: Person) -> list[Span]:
        return person.leave

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterator[Violation]:
        return super().check(person, [shift for shift in shifts if not person.cut_short(shift)], value)

    def draw(self, sketch: Sketch) -> None:
        chance = sketch.chance
        for _ in range(chance.randrange(4)):
            minutes = chance.randrange(-600, 7 * 24 * 60 * sketch.weeks, 20)
            start = datetime.combine(sketch.week_start, time(), UTC) + timedelta(minutes=minutes)
            end = start + timedelta(hours=chance.choice((2, 24, 60)))
            who, kind = chance.choice(sketch.workers)["id"], chance.choice(("leave", "sick", "unavailable"))
            sketch.leave.append({"worker_id": who, "start": start, "end": end, "kind": kind})
