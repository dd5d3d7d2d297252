"""Nobody is on shift without the company that they need.

Everyone needs someone with each role or tag in the site's `always_present`, who may be themselves. A trainee also needs
one of their `mentors`. To be company is to be on shift, breaks included: it takes no position.
"""

from collections.abc import Iterator
from datetime import date
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record, counted
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.index import ProblemIndex, Roster, RosterView
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, length, merged, outside
from shiftloom.solver.model.terms import Terms
from shiftloom.solver.rules.kernel_view import charge_slot, compiled
from shiftloom.solver.rules.rule import TeamRule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Problem, Shift, Violation, Worker

_NEEDS, _GIVES = range(2)
_GIVING, _NEEDING, _NEEDING_FIXED = range(3)


class Need(NamedTuple):
    """One kind of company."""

    names: tuple[str, ...]
    trainee: str | None = None
    """With none, everyone needs it."""

    def falls_on(self, worker: Worker) -> bool:
        return self.trainee in (None, worker.id)

    def is_met_by(self, worker: Worker, day: date) -> bool:
        named = self.trainee is not None and worker.id in self.names
        return worker.id != self.trainee and (named or any(worker.holds(name, day) for name in self.names))


def _needs(problem: Problem) -> list[Need]:
    everyone = [Need((name,)) for name in problem.site.rules.always_present or ()]
    return [*everyone, *(Need(worker.mentors, worker.id) for worker in problem.workers if worker.mentors)]


class Company(TeamRule):
    name, title = "company", "keyholders and mentors"
    barring = "would be without the company that they need"

    def in_use(self, grid: Grid) -> bool:
        return bool(_needs(grid.problem))

    def contradictions(self, terms: Terms) -> Iterator[str]:
        workers = terms.problem.workers
        for name in terms.site.rules.always_present or ():
            if workers and not any(name in (*worker.roles, *worker.tags) for worker in workers):
                yield f"site.rules.always_present names {name!r}, which is in no worker's roles or tags"

    def table(self, grid: Grid, money: float) -> Array:
        """[worker, day, needs or gives]: a count, and then the kinds of company."""
        needs, days = list(enumerate(_needs(grid.problem))), grid.problem.days
        if not needs:
            return np.zeros((0, 0, 0, 0), np.int16)
        lists = []
        for worker, day in product(grid.workers, days):
            lists.append([number for number, need in needs if need.falls_on(worker)])
            lists.append([number for number, need in needs if need.is_met_by(worker, day)])
        return counted(lists).reshape(len(grid.workers), len(days), 2, -1)

    def counters(self, grid: Grid, slots: Array) -> Array:
        """[kind of company, slot]: how many give it, and how many need it on new shifts and on fixed ones."""
        needs, past = _needs(grid.problem), max(0, grid.slot_from(grid.problem.now or grid.origin))
        counters = np.zeros((len(needs), grid.slot_count, 3), np.int16)
        for need, counts in zip(needs, counters, strict=True):
            for index, shift in grid.existing_shifts():
                worker = grid.workers[index]
                if need.is_met_by(worker, grid.site.business_day(shift.start)):
                    counts[grid.inside(shift.start, shift.end), _GIVING] += 1
                elif need.falls_on(worker) and grid.origin <= shift.start < grid.problem.end:
                    counts[grid.touching(shift.start, shift.end), _NEEDING_FIXED] += 1
            counts[:past, _NEEDING_FIXED] = 0
            slots["fixed_violation"] += counts[:, _NEEDING_FIXED] * (counts[:, _GIVING] == 0)
        return counters

    @staticmethod
    @compiled
    def count(table: Array, counters: Array, state: Any, shift: Record, sign: int) -> float:
        price = 0.0
        for side in range(2):
            kinds = table[shift.worker, shift.day, side]
            for place in range(1, kinds[0] + 1):
                for slot in range(shift.start, shift.end):
                    counts = counters[kinds[place], slot]
                    counts[_NEEDING if side == _NEEDS else _GIVING] += sign
                    if side == _NEEDS and counts[_GIVING] == 0:
                        price += charge_slot(state, slot, sign, 0)
                    elif side == _GIVES and counts[_GIVING] == (sign > 0):
                        price += charge_slot(state, slot, -sign * counts[_NEEDING], -sign * counts[_NEEDING_FIXED])
        return price

    def check_team(self, week: ProblemIndex, roster: Roster) -> Iterator[Violation]:
        given = _given(week, roster)
        for person in week.people.values() if given else ():
            yield from self._alone(week, person, roster[person.id], given)

    def bars(self, trials: RosterView, person: Person, shifts: list[Shift]) -> Iterator[Violation]:
        new = [shift for shift in shifts if shift not in trials.roster[person.id]]
        return self._alone(trials.week, person, new, trials.known(_given))

    def _alone(
        self, week: ProblemIndex, person: Person, shifts: list[Shift], given: dict[Need, list[Span]]
    ) -> Iterator[Violation]:
        for need, shift in product((need for need in given if need.falls_on(person.worker)), shifts):
            if need.is_met_by(person.worker, week.day_of(shift)):
                continue
            if alone := outside(shift.start, shift.end, given[need]):
                times = words.listed([words.period(week.site, *span) for span in alone])
                names = " or ".join(week.people[name].name if name in week.people else name for name in need.names)
                text = f"works {times} without {names}" if need.trainee else f"works {times} with no {names} on shift"
                found = person.violation(
                    "mentors" if need.trainee else "always_present", alone[0][0], length(alone), text
                )
                yield found.model_copy(update={"pinned": week.is_fixed(shift)})

    def draw(self, sketch: Sketch) -> None:
        chance, workers = sketch.chance, sketch.workers
        if chance.random() < 0.2:
            sketch.rules["always_present"] = ["keyholder"]
            for worker in chance.sample(workers, chance.randint(1, len(workers))):
                worker["tags"] = ["keyholder"]
                sketch.maybe(0.2, worker, "expires", {"keyholder": sketch.day()})
        for worker in workers:
            other = chance.choice(workers)
            sketch.maybe(0.06, worker, "mentors", [other["id"]], other["roles"][:1])


def _given(week: ProblemIndex, roster: Roster) -> dict[Need, list[Span]]:
    """Return the times at which each kind of company is there."""
    return {
        need: merged(
            (shift.start, shift.end)
            for person in week.people.values()
            for shift in (*roster[person.id], *person.neighbours)
            if need.is_met_by(person.worker, week.day_of(shift))
        )
        for need in _needs(week.problem)
    }
