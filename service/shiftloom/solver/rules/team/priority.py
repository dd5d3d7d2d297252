"""When people are short, demand of a lower `priority` is left open first.

No roster can break this, so it has no check of its own. The kernel weighs an open position by its priority, in
`kernel.role_counts`, and the audit gives people who could fill several roles to the more urgent demand first.
"""

from shiftloom.solver.model.grid import Grid
from shiftloom.solver.rules.rule import Rule


class Priority(Rule):
    name = "priority"
    title = "priorities of demand"
    names_duties = True

    def in_use(self, grid: Grid) -> bool:
        return len({row.priority for row in grid.problem.demand}) > 1
