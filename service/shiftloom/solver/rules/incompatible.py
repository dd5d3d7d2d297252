"""Two workers, of whom either names the other in `incompatible_with`, are never on shift together."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record, counted
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.index import ProblemIndex, Roster, RosterView
from shiftloom.solver.model.partition import Partition
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.kernel_view import compiled
from shiftloom.solver.rules.rule import TeamRule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation


class Incompatible(TeamRule):
    name, title = "incompatible", "incompatible workers"
    barring = "cannot work with someone who is on shift"

    def in_use(self, grid: Grid) -> bool:
        return any(grid.incompatible)

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for worker, shift in grid.existing_shifts():
            openings.slots[list(grid.incompatible[worker]), grid.touching(shift.start, shift.end)] = False

    def table(self, grid: Grid, money: float) -> Array:
        return counted([sorted(rivals) for rivals in grid.incompatible])

    def linked_workers(self, grid: Grid) -> list[tuple[int, int]]:
        return [(worker, rival) for worker, rivals in enumerate(grid.incompatible) for rival in rivals]

    def split_table(self, table: Array, partition: Partition) -> list[Array]:
        renumbered = np.column_stack([table[:, 0], partition.place_in_section[table[:, 1:]]]).astype(table.dtype)
        return [renumbered[members] for members in partition.members]

    @staticmethod
    @compiled
    def admits(table: Array, model: Any, state: Any, shift: Record) -> bool:
        lanes = model.site[0].cells_per_day
        first, last = max(0, shift.day - 2) * lanes, min(state.shifts.shape[1], (shift.day + 3) * lanes)
        for place in range(1, table[shift.worker, 0] + 1):
            for cell in range(first, last):
                other = state.shifts[table[shift.worker, place], cell]
                if not other.fixed and other.start < shift.end and shift.start < other.end:
                    return False
        return True

    def check_team(self, week: ProblemIndex, roster: Roster) -> Iterator[Violation]:
        for person in week.people.values():
            for rival in sorted(person.rivals):
                if person.id < rival:
                    yield from _clashes(person, roster[person.id], week.people[rival], roster[rival])

    def bars(self, trials: RosterView, person: Person, shifts: list[Shift]) -> Iterator[Violation]:
        for rival in sorted(person.rivals):
            other, theirs = trials.week.people[rival], trials.roster[rival]
            before = set(_clashes(person, trials.roster[person.id], other, theirs))
            yield from (clash for clash in _clashes(person, shifts, other, theirs) if clash not in before)

    def draw(self, sketch: Sketch) -> None:
        for worker in sketch.workers:
            sketch.maybe(0.12, worker, "incompatible_with", [sketch.chance.choice(sketch.workers)["id"]])


def _clashes(person: Person, own: list[Shift], rival: Person, theirs: list[Shift]) -> Iterator[Violation]:
    pairs = [(a, b) for a in own for b in (*theirs, *rival.neighbours)]
    pairs += [(a, b) for a in person.neighbours for b in theirs]
    site = person.horizon.site
    for one, other in pairs:
        if one.start < other.end and other.start < one.end:
            start, end = max(one.start, other.start), min(one.end, other.end)
            when = words.period(site, start, end)
            yield Violation(
                rule=Incompatible.name,
                worker_ids=(person.id, rival.id),
                at=site.local(start),
                amount=round((end - start) / timedelta(hours=1), 4),
                message=f"{person.name} and {rival.name} must not work together, but both work {when}.",
            )
