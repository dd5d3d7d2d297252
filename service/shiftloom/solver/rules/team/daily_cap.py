"""No more people than the site's `max_workers_per_day` start a shift on a business day."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.index import IndexedRoster, ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.partition import Partition
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.kernel_view import compiled
from shiftloom.solver.rules.rule import TeamRule
from shiftloom_schemas import Shift, Site
from shiftloom_schemas.base import weekday


class DailyCap(TeamRule):
    name = "max_workers_per_day"
    title = "most workers a day"
    obstacle = Phrase("would take the day over its limit on workers")

    def in_use(self, grid: Grid) -> bool:
        return bool(grid.site.max_workers_per_day)

    def table(self, grid: Grid, wage_unit: float) -> Array:
        """[day]: how many may work. Where fixed shifts already pass the cap, new ones must only not make it worse."""
        has_fixed_shift = np.zeros((len(grid.workers), grid.day_count), bool)
        for shift in grid.fixed:
            has_fixed_shift[grid.worker_index[shift.worker_id or ""], grid.day_at(shift.start)] = True
        return np.asarray(np.maximum(grid.max_workers, has_fixed_shift.sum(axis=0)), np.int32)

    def linked_workers(self, grid: Grid) -> list[tuple[int, int]]:
        return []

    def split_table(self, table: Array, partition: Partition) -> list[Array]:
        """Share out each day's cap, given who works that day now. `day_set` has a bit for each day of a week."""
        week, day_of_week = np.divmod(np.arange(len(table)), 7)
        works = (partition.totals["day_set"][:, week] >> day_of_week) & 1
        return list(partition.allot(table, works).astype(table.dtype))

    @staticmethod
    @compiled
    def admits(table: Array, model: Any, state: Any, shift: Record) -> bool:
        return bool(state.head_counts[shift.day] <= table[shift.day])

    def check_team(self, index: ProblemIndex, roster: ShiftsByWorker) -> Iterator[Finding]:
        for day, people in sorted(_head_counts(index, roster).items()):
            yield from self._check_day(index.site, day, people)

    def check_change(self, roster: IndexedRoster, person: Person, shifts: list[Shift]) -> Iterator[Finding]:
        index = roster.index
        if not index.site.max_workers_per_day:
            return
        new_days = index.by_day(shifts).keys() - index.by_day(roster.shifts[person.id]).keys()
        for day in sorted(new_days):
            yield from self._check_day(index.site, day, roster.cached(_head_counts)[day] + 1)

    def _check_day(self, site: Site, day: date, people: int) -> Iterator[Finding]:
        maximum = site.max_workers_per_day.get(weekday(day))
        if maximum is not None and people > maximum:
            message = _too_many_workers(day, people, maximum)
            yield Finding(self.name, message, at=site.day_start(day), amount=people - maximum)


def _head_counts(index: ProblemIndex, roster: ShiftsByWorker) -> Counter[date]:
    return Counter(day for shifts in roster.values() for day in index.by_day(shifts))


@wording_with_verbs
def _too_many_workers(verbs: Verbs, day: date, people: int, maximum: int) -> str:
    return f"{words.day(day)} {verbs.has} {words.people(people)} working; the limit is {maximum}."
