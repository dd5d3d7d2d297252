"""The whole of every shift lies inside its worker's `availability`."""

from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, outside
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import TimeRule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Window, Wish


class Availability(TimeRule):
    name = title = "availability"
    breaking = "is not available"
    barring = "{is} not available"
    cramping = "{is} not available for a whole shift"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> tuple[Window, ...] | None:
        return own.worker.availability

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for index, worker in enumerate(grid.workers):
            if worker.availability is not None:
                openings.slots[index] &= grid.whole_slots(grid.minutes_in(worker.availability))

    def barred(self, person: Person) -> list[Span]:
        return outside(*person.horizon.surroundings, person.horizon.spans(person.worker.availability))

    def draw(self, sketch: Sketch) -> None:
        for worker in sketch.workers:
            sketch.maybe(0.35, worker, self.name, [sketch.window(8, 24) for _ in range(sketch.chance.randint(1, 3))])
