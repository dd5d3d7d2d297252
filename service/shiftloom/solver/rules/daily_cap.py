"""No more people than the site's `max_workers_per_day` start a shift on a business day."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.index import ProblemIndex, Roster, RosterView
from shiftloom.solver.model.partition import Partition
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.kernel_view import compiled
from shiftloom.solver.rules.rule import TeamRule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation
from shiftloom_schemas.base import WEEKDAYS, weekday


class DailyCap(TeamRule):
    name, title = "max_workers_per_day", "most workers a day"
    barring = "would take the day over its limit on workers"

    def in_use(self, grid: Grid) -> bool:
        return bool(grid.site.max_workers_per_day)

    def table(self, grid: Grid, money: float) -> Array:
        """Where fixed shifts already pass the cap, new ones must only not make it worse."""
        fixed = np.zeros((len(grid.workers), grid.day_count), bool)
        for shift in grid.fixed:
            fixed[grid.worker_index[shift.worker_id or ""], grid.day_at(shift.start)] = True
        return np.asarray(np.maximum(grid.max_workers, fixed.sum(axis=0)), np.int32)

    def linked_workers(self, grid: Grid) -> list[tuple[int, int]]:
        return []

    def split_table(self, table: Array, partition: Partition) -> list[Array]:
        days = np.arange(len(table))
        return list(
            partition.allot(table, partition.totals["day_set"][:, days // 7] >> days % 7 & 1).astype(table.dtype)
        )

    @staticmethod
    @compiled
    def admits(table: Array, model: Any, state: Any, shift: Record) -> bool:
        return bool(state.head_counts[shift.day] <= table[shift.day])

    def check_team(self, week: ProblemIndex, roster: Roster) -> Iterator[Violation]:
        for day, count in sorted(_heads(week, roster).items()):
            yield from self._over(week, day, count)

    def bars(self, trials: RosterView, person: Person, shifts: list[Shift]) -> Iterator[Violation]:
        week = trials.week
        if week.site.max_workers_per_day:
            for day in sorted(week.by_day(shifts).keys() - week.by_day(trials.roster[person.id]).keys()):
                yield from self._over(week, day, trials.known(_heads)[day] + 1)

    def _over(self, week: ProblemIndex, day: date, count: int) -> Iterator[Violation]:
        if count > (cap := week.site.max_workers_per_day.get(weekday(day), count)):
            message = f"{words.day(day)} has {words.count(count, 'person', 'people')} working; the limit is {cap}."
            yield Violation(rule=self.name, at=week.site.day_start(day), amount=count - cap, message=message)

    def draw(self, sketch: Sketch) -> None:
        sketch.maybe(0.3, sketch.site, self.name, {day: sketch.chance.randint(1, 4) for day in WEEKDAYS})


def _heads(week: ProblemIndex, roster: Roster) -> Counter[date]:
    return Counter(day for shifts in roster.values() for day in week.by_day(shifts))
