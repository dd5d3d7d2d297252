"""The whole of every shift lies inside the site's `opening_hours`."""

from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, outside
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import TimeRule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Window, Wish


class OpeningHours(TimeRule):
    name, title = "opening_hours", "opening hours"
    breaking = "works outside opening hours,"
    barring = "would work outside opening hours"
    cramping = "cannot fit a whole shift into the opening hours"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> tuple[Window, ...] | None:
        return own.problem.site.opening_hours

    def restrict(self, grid: Grid, openings: Openings) -> None:
        if grid.site.opening_hours is not None:
            openings.slots[:] &= grid.whole_slots(grid.minutes_in(grid.site.opening_hours))

    def barred(self, person: Person) -> list[Span]:
        return outside(*person.horizon.surroundings, person.horizon.opening)

    def draw(self, sketch: Sketch) -> None:
        twice = [{"start": "07:00", "end": "14:30"}, {"start": "17:00", "end": "01:00"}]
        late = [{"start": "06:00", "end": "02:00"}]
        sketch.maybe(0.3, sketch.site, self.name, twice, late, [sketch.window(12, 24)])
