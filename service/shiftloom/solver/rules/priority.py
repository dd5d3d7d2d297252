"""When people are short, demand of a lower `priority` is left open first.

No roster can break this, so it has no check of its own: the kernel's count of cover, in `kernel.tally`, weighs an open
position by its priority, and the audit seats people who could fill several roles in order of priority.
"""

from shiftloom.solver.model.grid import Grid
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.sketch import Sketch


class Priority(Rule):
    name, title = "priority", "priorities of demand"
    names_duties = True

    def in_use(self, grid: Grid) -> bool:
        return len({row.priority for row in grid.problem.demand}) > 1

    def draw(self, sketch: Sketch) -> None:
        if sketch.chance.random() < 0.15:
            for row in sketch.demand:
                sketch.maybe(0.6, row, self.name, 1, 5)
