"""Nobody is on shift without the company that they need.

Everyone needs someone with each role or tag in the site's `always_present`, who may be themselves. A trainee also needs
one of their `mentors`. To be company is to be on shift, breaks included: it takes no position.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record, counted
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.index import IndexedRoster, ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, length, merged, outside
from shiftloom.solver.model.terms import Terms
from shiftloom.solver.rules.kernel_view import charge_slot, compiled
from shiftloom.solver.rules.rule import TeamRule
from shiftloom_schemas import Problem, Shift, Worker

# The two lists that the kernel's table has for each worker and day.
_NEEDS = 0
_PROVIDES = 1

# The three counters for each requirement and slot.
_PROVIDERS = 0
_DEPENDANTS = 1  # Those who need it on new shifts.
_FIXED_DEPENDANTS = 2


class Requirement(NamedTuple):
    """One kind of company that somebody needs."""

    names: tuple[str, ...]
    """Any of these roles or tags meets it. For a trainee they may also be the ids of workers."""
    trainee: str | None = None
    """The id of the worker who needs it. With none, everyone does."""

    def applies_to(self, worker: Worker) -> bool:
        """Tell whether a worker needs it."""
        return self.trainee is None or self.trainee == worker.id

    def is_met_by(self, worker: Worker, day: date) -> bool:
        """Tell whether a worker provides it on a business day. No trainee is their own mentor."""
        if worker.id == self.trainee:
            return False
        if self.trainee is not None and worker.id in self.names:
            return True
        return any(worker.holds(name, day) for name in self.names)


class Company(TeamRule):
    """Its violations are named `always_present` and `mentors`, after the two settings."""

    name = "company"
    title = "keyholders and mentors"
    obstacle = Phrase("would be without the company that they need")

    def in_use(self, grid: Grid) -> bool:
        return bool(_requirements(grid.problem))

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        workers = terms.problem.workers
        for name in terms.site.rules.always_present or ():
            if workers and not any(name in (*worker.roles, *worker.tags) for worker in workers):
                yield _nobody_can_be_present(name)

    def table(self, grid: Grid, wage_unit: float) -> Array:
        """[worker, day, _NEEDS or _PROVIDES]: how many requirements, and then their numbers."""
        requirements = list(enumerate(_requirements(grid.problem)))
        if not requirements:
            return np.zeros((0, 0, 0, 0), np.int16)
        lists = []
        for worker, day in product(grid.workers, grid.problem.days):
            lists.append([number for number, requirement in requirements if requirement.applies_to(worker)])
            lists.append([number for number, requirement in requirements if requirement.is_met_by(worker, day)])
        return counted(lists).reshape(len(grid.workers), grid.day_count, 2, -1)

    def counters(self, grid: Grid, slots: Array) -> Array:
        """[requirement, slot, _PROVIDERS, _DEPENDANTS or _FIXED_DEPENDANTS]: a number of people."""
        requirements = _requirements(grid.problem)
        past_slots = max(0, grid.slot_from(grid.problem.now or grid.origin))
        counters = np.zeros((len(requirements), grid.slot_count, 3), np.int16)
        for requirement, counts in zip(requirements, counters, strict=True):
            for number, shift in grid.existing_shifts():
                worker = grid.workers[number]
                if requirement.is_met_by(worker, grid.site.business_day(shift.start)):
                    counts[grid.inside(shift.start, shift.end), _PROVIDERS] += 1
                elif requirement.applies_to(worker) and grid.origin <= shift.start < grid.problem.end:
                    counts[grid.touching(shift.start, shift.end), _FIXED_DEPENDANTS] += 1
            counts[:past_slots, _FIXED_DEPENDANTS] = 0  # The search can do nothing about the past.
            slots["fixed_violation"] += np.where(counts[:, _PROVIDERS] == 0, counts[:, _FIXED_DEPENDANTS], 0)
        return counters

    @staticmethod
    @compiled
    def count(table: Array, counters: Array, state: Any, shift: Record, sign: int) -> float:
        cost = 0.0

        # The worker breaks the rule in each slot that has no provider of something that they need.
        needed = table[shift.worker, shift.day, _NEEDS]
        for place in range(1, needed[0] + 1):
            for slot in range(shift.start, shift.end):
                counts = counters[needed[place], slot]
                counts[_DEPENDANTS] += sign
                if counts[_PROVIDERS] == 0:
                    cost += charge_slot(state, slot, sign, 0)

        # The first provider to arrive mends the rule for all the dependants, and the last to leave breaks it for all.
        provided = table[shift.worker, shift.day, _PROVIDES]
        count_if_only_provider = 1 if sign > 0 else 0
        for place in range(1, provided[0] + 1):
            for slot in range(shift.start, shift.end):
                counts = counters[provided[place], slot]
                counts[_PROVIDERS] += sign
                if counts[_PROVIDERS] == count_if_only_provider:
                    cost += charge_slot(state, slot, -sign * counts[_DEPENDANTS], -sign * counts[_FIXED_DEPENDANTS])
        return cost

    def check_team(self, index: ProblemIndex, roster: ShiftsByWorker) -> Iterator[Finding]:
        times_met = _times_met(index, roster)
        for person in index.people.values():
            yield from _check_shifts(index, person, roster[person.id], times_met)

    def check_change(self, roster: IndexedRoster, person: Person, shifts: list[Shift]) -> Iterator[Finding]:
        new_shifts = [shift for shift in shifts if shift not in roster.shifts[person.id]]
        return _check_shifts(roster.index, person, new_shifts, roster.cached(_times_met))


def _requirements(problem: Problem) -> list[Requirement]:
    for_everyone = [Requirement((name,)) for name in problem.site.rules.always_present or ()]
    for_trainees = [Requirement(worker.mentors, worker.id) for worker in problem.workers if worker.mentors]
    return for_everyone + for_trainees


def _times_met(index: ProblemIndex, roster: ShiftsByWorker) -> dict[Requirement, list[Span]]:
    """Return the times at which someone on shift meets each requirement."""
    return {
        requirement: merged(
            (shift.start, shift.end)
            for person in index.people.values()
            for shift in (*roster[person.id], *person.neighbours)
            if requirement.is_met_by(person.worker, index.day_of(shift))
        )
        for requirement in _requirements(index.problem)
    }


def _check_shifts(
    index: ProblemIndex, person: Person, shifts: list[Shift], times_met: dict[Requirement, list[Span]]
) -> Iterator[Finding]:
    """Yield a finding for each shift and requirement that leaves the person without company for some time."""
    requirements = [requirement for requirement in times_met if requirement.applies_to(person.worker)]
    for requirement, shift in product(requirements, shifts):
        if requirement.is_met_by(person.worker, index.day_of(shift)):
            continue
        alone = outside(shift.start, shift.end, times_met[requirement])
        if not alone:
            continue
        times = tuple(index.local_span(start, end) for start, end in alone)
        names = tuple(index.people[name].name if name in index.people else name for name in requirement.names)
        first_start, _ = alone[0]
        if requirement.trainee:
            finding = person.finding("mentors", first_start, length(alone), _without_mentor(times, names))
        else:
            finding = person.finding("always_present", first_start, length(alone), _without_company(times, names[0]))
        yield replace(finding, pinned=index.is_fixed(shift))


@wording_with_verbs
def _without_mentor(verbs: Verbs, times: tuple[Span, ...], mentors: tuple[str, ...]) -> str:
    return f"{verbs.works} {words.spans(times)} without {' or '.join(mentors)}"


@wording_with_verbs
def _without_company(verbs: Verbs, times: tuple[Span, ...], name: str) -> str:
    return f"{verbs.works} {words.spans(times)} with no {name} on shift"


@wording
def _nobody_can_be_present(name: str) -> str:
    return f"site.rules.always_present names {name!r}, which is in no worker's roles or tags"
