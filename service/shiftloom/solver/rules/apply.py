"""Apply the rules to a problem: build the search's grid, and the audit's index."""

from collections.abc import Hashable
from functools import lru_cache

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.fixed import select_fixed
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.index import ProblemIndex
from shiftloom.solver.model.lengths import ANY_SHAPE, LENGTH
from shiftloom.solver.model.terms import resolve
from shiftloom.solver.rules.registry import RULES, refuse_contradictions
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.shifts.break_windows import breaks_due, place_breaks
from shiftloom_schemas import Problem, Rules, Shift

_RULES_ON_LENGTH = [rule for rule in RULES if type(rule).allows_length is not Rule.allows_length]


def build_grid(problem: Problem) -> Grid:
    """Return the problem as arrays over slots. Raise ValueError if two of its settings contradict each other."""
    terms = resolve(problem)
    refuse_contradictions(terms)
    grid = Grid(terms, pinned_shifts(problem), length_table)
    if any(rule.names_duties and rule.in_use(grid) for rule in RULES):
        grid.require_named_duties()
    openings = grid.unrestricted_openings()
    for rule in RULES:
        rule.restrict(grid, openings)
    grid.restrict_to(openings)
    return grid


def index_problem(problem: Problem) -> ProblemIndex:
    """Return the problem indexed by worker, as the audit and the explanations read it."""
    return ProblemIndex(resolve(problem), pinned_shifts(problem), length_table)


def pinned_shifts(problem: Problem) -> list[Shift]:
    """Return the problem's pins, and the shifts that its rules fix."""
    return [*problem.pinned, *(shift for rule in RULES for shift in rule.pins(problem))]


def fixed_shifts(problem: Problem) -> list[Shift]:
    """Return the shifts that no search may change: the pinned and the regular ones, and those that have begun."""
    return select_fixed(problem, pinned_shifts(problem))


@lru_cache(maxsize=1024)
def length_table(rules: Rules, slot_minutes: int, max_length: int) -> Array:
    """Return a LENGTH record for each length of shift from 0 to `max_length` slots."""
    table = np.zeros(max_length + 1, LENGTH)
    for length in range(1, max_length + 1):
        row = table[length]
        minutes = length * slot_minutes
        due = breaks_due(rules, minutes)
        paid = minutes - sum(rule.minutes for rule in due if not rule.paid)
        row["breaks"] = len(due)
        row["paid"] = paid
        breaks_fit = place_breaks(row, due, minutes, slot_minutes)
        row["legal"] = breaks_fit and all(rule.allows_length(rules, minutes, paid) for rule in _RULES_ON_LENGTH)
    return table


def shape_tables(grid: Grid) -> tuple[Array, list[int]]:
    """Return the tables of shapes, [table, start, length], and the number of each worker's table, or ANY_SHAPE.

    Workers to whom the rules say the same share a table. Where several rules judge a shape, the strictest counts.
    """
    tables: list[Array] = []
    table_for: dict[tuple[tuple[Rule, Hashable], ...], int] = {(): ANY_SHAPE}
    numbers = []
    for terms in grid.terms.workers:
        keys = tuple((rule, key) for rule in RULES if (key := rule.shape_key(terms)) is not None)
        if keys not in table_for:
            table_for[keys] = len(tables)
            tables.append(np.maximum.reduce([rule.shapes(grid, key) for rule, key in keys]))
        numbers.append(table_for[keys])
    return np.array(tables, np.int8).reshape(-1, grid.slot_count, grid.max_length + 1), numbers
