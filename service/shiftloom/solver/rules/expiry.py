"""A role or tag that `expires` is held up to and including that business day, and no longer.

No new shift runs on past that day's end, in any role.
"""

from collections.abc import Iterator
from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation, Wish

_DAY = timedelta(days=1)


class Expiry(Rule):
    name, title = "expires", "roles that expire"
    barring = "would be past the last day of the role"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> dict[str, date] | None:
        return own.worker.expires or None

    def in_use(self, grid: Grid) -> bool:
        return any(last <= grid.problem.days[-1] for worker in grid.workers for last in worker.expires.values())

    def contradictions(self, terms: Terms) -> Iterator[str]:
        for worker in terms.problem.workers:
            for name in sorted(worker.expires.keys() - {*worker.roles, *worker.tags}):
                yield f"worker {worker.id!r}: expires names {name!r}, which is in neither their roles nor their tags"

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for index, worker in enumerate(grid.workers):
            for role, last in worker.expires.items():
                gone = max(0, (last - grid.problem.week_start).days + 1)
                openings.skills[index, gone:] &= ~grid.mask([role])
                openings.overruns[index, max(0, gone - 1) : gone] = False
            if worker.expires and worker.roles:
                openings.days[index] &= openings.skills[index] != 0

    def check(self, person: Person, shifts: list[Shift], value: dict[str, date]) -> Iterator[Violation]:
        for shift in shifts:
            held = person.roles_on(person.horizon.day_of(shift))
            until = {duty.role: duty.end for duty in shift.duties}
            for role, end in (until or dict.fromkeys(() if held else person.worker.roles[:1], shift.end)).items():
                if role in person.roles and role in value and end > person.horizon.site.day_start(value[role] + _DAY):
                    text = f"holds the {role} role only until {words.day(value[role])}, but works"
                    yield person.violation(self.name, shift.start, None, f"{text} {person.horizon.when(shift)}")

    def draw(self, sketch: Sketch) -> None:
        for worker in sketch.workers:
            sketch.maybe(0.15, worker, "expires", {sketch.chance.choice(worker["roles"]): sketch.day()})
