"""Two workers, of whom either names the other in `incompatible_with`, are never on shift together."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record, counted
from shiftloom.solver.model.finding import Finding, as_number
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.index import IndexedRoster, ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.partition import Partition
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.rules.kernel_view import compiled
from shiftloom.solver.rules.rule import TeamRule
from shiftloom_schemas import Shift
from shiftloom_schemas.intervals import overlaps

_REACH_DAYS = 2
"""Two new shifts whose days are further apart than this cannot overlap."""


class Incompatible(TeamRule):
    name = "incompatible"
    title = "incompatible workers"
    obstacle = Phrase("cannot work with someone who is on shift")

    def in_use(self, grid: Grid) -> bool:
        return any(grid.incompatible)

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for worker, shift in grid.existing_shifts():
            openings.slots[list(grid.incompatible[worker]), grid.touching(shift.start, shift.end)] = False

    def table(self, grid: Grid, wage_unit: float) -> Array:
        """[worker]: how many workers they are incompatible with, and then who those are."""
        return counted([sorted(others) for others in grid.incompatible])

    def linked_workers(self, grid: Grid) -> list[tuple[int, int]]:
        return [(worker, other) for worker, others in enumerate(grid.incompatible) for other in others]

    def split_table(self, table: Array, partition: Partition) -> list[Array]:
        counts = table[:, 0]
        others = partition.place_in_section[table[:, 1:]]
        renumbered = np.column_stack([counts, others]).astype(table.dtype)
        return [renumbered[members] for members in partition.members]

    @staticmethod
    @compiled
    def admits(table: Array, model: Any, state: Any, shift: Record) -> bool:
        """`restrict` keeps new shifts off the fixed ones, so they need only be compared with one another."""
        cells_per_day = model.site[0].cells_per_day
        first_cell = max(0, shift.day - _REACH_DAYS) * cells_per_day
        end_cell = min(state.shifts.shape[1], (shift.day + _REACH_DAYS + 1) * cells_per_day)
        for place in range(1, table[shift.worker, 0] + 1):
            for cell in range(first_cell, end_cell):
                other = state.shifts[table[shift.worker, place], cell]
                if not other.fixed and other.start < shift.end and shift.start < other.end:
                    return False
        return True

    def check_team(self, index: ProblemIndex, roster: ShiftsByWorker) -> Iterator[Finding]:
        for person in index.people.values():
            for other_id in sorted(person.incompatible):
                if person.id < other_id:  # Each pair is checked once.
                    yield from _times_together(person, roster[person.id], index.people[other_id], roster[other_id])

    def check_change(self, roster: IndexedRoster, person: Person, shifts: list[Shift]) -> Iterator[Finding]:
        for other_id in sorted(person.incompatible):
            other = roster.index.people[other_id]
            other_shifts = roster.shifts[other_id]
            before = set(_times_together(person, roster.shifts[person.id], other, other_shifts))
            for finding in _times_together(person, shifts, other, other_shifts):
                if finding not in before:
                    yield finding


def _times_together(person: Person, shifts: list[Shift], other: Person, other_shifts: list[Shift]) -> Iterator[Finding]:
    """Yield a finding for each pair of their shifts that overlap, of which at least one is in the roster."""
    pairs = [*product(shifts, [*other_shifts, *other.neighbours]), *product(person.neighbours, other_shifts)]
    for first, second in pairs:
        if overlaps(first.start, first.end, second.start, second.end):
            start, end = person.horizon.local_span(max(first.start, second.start), min(first.end, second.end))
            yield Finding(
                rule=Incompatible.name,
                message=_work_together(person.name, other.name, (start, end)),
                worker_ids=(person.id, other.id),
                at=start,
                amount=as_number(end - start),
            )


@wording_with_verbs
def _work_together(verbs: Verbs, name: str, other_name: str, times: Span) -> str:
    return f"{name} and {other_name} must not work together, but both {verbs.work} {words.span(times)}."
