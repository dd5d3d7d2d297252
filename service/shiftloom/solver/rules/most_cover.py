"""No more people are on a role than its demand's `most`. With `over_cover_price` they may be, at a price.

That price is paid for the square of the excess, in each slot and role, so that spare people spread out. Someone counts
in the slots that they cover, if their duty names the role or it is the only one they hold. The kernel's check is part
of its count of cover, in `kernel.tally`.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from shiftloom.solver.model import words
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.index import ProblemIndex, Roster, RosterView
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation


class MostCover(Rule):
    name, title = "most_cover", "a most for demand"
    barring = "would put too many people on the role"
    names_duties = True

    def in_use(self, grid: Grid) -> bool:
        return any(row.most is not None for row in grid.problem.demand)

    def check_team(self, week: ProblemIndex, roster: Roster) -> Iterator[Violation]:
        if week.site.rules.over_cover_price is None:
            yield from self._violations(week, excess(week, on_roles(week, roster)))

    def bars(self, trials: RosterView, person: Person, shifts: list[Shift]) -> Iterator[Violation]:
        week = trials.week
        if week.most and week.site.rules.over_cover_price is None:
            added = _posts(person, shifts) - _posts(person, trials.roster[person.id])
            others = trials.known(on_roles)
            yield from self._violations(week, excess(week, Counter({post: others[post] + 1 for post in added})))

    def _violations(self, week: ProblemIndex, over: dict[tuple[str, int], int]) -> Iterator[Violation]:
        def stretch(numbered: tuple[int, tuple[str, int]]) -> tuple[str, int, int]:
            place, (role, slot) = numbered
            return role, over[role, slot], slot - place

        for (role, extra, _), run in groupby(enumerate(sorted(over)), stretch):
            slots = [slot for _, (_, slot) in run]
            start, end = (week.site.local(week.start + slot * week.step) for slot in (slots[0], slots[-1] + 1))
            text = f"{words.period(week.site, start, end)} has {words.count(extra, 'person', 'people')} too many"
            yield Violation(rule=self.name, at=start, amount=extra, message=f"{text} as {role}.")

    def draw(self, sketch: Sketch) -> None:
        if sketch.chance.random() < 0.2:
            for row in sketch.demand:
                sketch.maybe(0.9, row, "most", math.ceil(row["people"]), 3)
            sketch.maybe(0.5, sketch.rules, "over_cover_price", sketch.money, 6 * sketch.money)


def on_roles(week: ProblemIndex, roster: Roster) -> Counter[tuple[str, int]]:
    """Return how many people count toward each role's most in each slot."""
    people = week.people.values() if week.most else ()
    return Counter(post for person in people for post in _posts(person, roster[person.id]))


def excess(week: ProblemIndex, counts: Counter[tuple[str, int]]) -> dict[tuple[str, int], int]:
    """Return by how many people those counts pass the most, where they do."""
    return {post: count - week.most[post] for post, count in counts.items() if count > week.most.get(post, count)}


def _posts(person: Person, shifts: list[Shift]) -> set[tuple[str, int]]:
    return {(min(roles), slot) for slot, roles in person.on_duty(shifts).items() if len(roles) == 1}
