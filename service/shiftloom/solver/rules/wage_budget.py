"""Each week's shifts are paid at most the site's `wage_budget`, with premiums and overtime. Demand gives way to it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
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
from shiftloom_schemas import OpenShift, Shift, Violation


class WageBudget(TeamRule):
    name, title = "wage_budget", "a wage budget"
    barring = "would take wages over the budget"

    def in_use(self, grid: Grid) -> bool:
        return grid.site.rules.wage_budget is not None

    def table(self, grid: Grid, money: float) -> Array:
        budget = float(grid.site.rules.wage_budget or 0) + 1e-4  # Room for rounding, and less than a cent.
        return np.full(grid.problem.weeks, min(budget / money, 2**52), np.int64)

    def linked_workers(self, grid: Grid) -> list[tuple[int, int]]:
        return []

    def split_table(self, table: Array, partition: Partition) -> list[Array]:
        return list(partition.allot(table, partition.totals["pay"][:, : len(table)]))

    @staticmethod
    @compiled
    def admits(table: Array, model: Any, state: Any, shift: Record) -> bool:
        search, week = state.search[0], shift.day // 7
        pay = search.pay[week]
        for index in range(search.draft_count):
            pay += state.drafts[index].pay[week] - state.totals[state.drafts[index].worker].pay[week]
        search.budget_binding |= pay > table[week]
        return bool(pay <= table[week])

    def check_team(self, week: ProblemIndex, roster: Roster) -> Iterator[Violation]:
        return self._over(week, _bills(week, roster))

    def bars(self, trials: RosterView, person: Person, shifts: list[Shift]) -> Iterator[Violation]:
        week, before = trials.week, trials.known(_bills)
        old, new = _bills(week, {person.id: trials.roster[person.id]}), _bills(week, {person.id: shifts})
        return self._over(week, {day: before[day] - old[day] + new[day] for day in new if new[day] > old[day]})

    def _over(self, week: ProblemIndex, bills: dict[date, Decimal]) -> Iterator[Violation]:
        budget = week.site.rules.wage_budget or 0
        for part in week.parts:
            if (bill := round(bills.get(part.first_day, Decimal()), 2)) > budget:
                message = f"The wage bill for {part.name} is {bill:,.2f}; the budget is {budget:,.2f}."
                yield Violation(rule=self.name, at=part.at, amount=float(bill - budget), message=message)

    def draw(self, sketch: Sketch) -> None:
        sketch.maybe(0.15, sketch.rules, self.name, 250 * sketch.money, 700 * sketch.money)


def left_open(week: ProblemIndex, gaps: Iterable[OpenShift]) -> Iterator[str]:
    """Yield a warning that says how much work the budget leaves open, and the least that it would be paid."""
    time_open, wages = timedelta(), Decimal()
    for gap in (gap for gap in gaps if gap.cause == WageBudget.name):
        rates = [person.worker.rate(gap.role) or 0 for person in week.people.values() if gap.role in person.roles]
        rate = min(rates or [person.worker.rate() or 0 for person in week.people.values() if person.roles])
        time_open += gap.people * gap.duration
        wages += Decimal(rate) * gap.people * (gap.duration // timedelta(minutes=1)) / 60
    if time_open:
        yield (
            f"The wage budget of {week.site.rules.wage_budget:,.2f} a week leaves {words.hours(time_open)} of work "
            f"open. At the lowest rates, that work is worth {wages:,.2f}."
        )


def _bills(week: ProblemIndex, roster: Roster) -> dict[date, Decimal]:
    """Return the wages of each week, by its first day; nothing at a site with no budget."""
    bills: dict[date, Decimal] = defaultdict(Decimal)
    for worker_id, shifts in roster.items() if week.site.rules.wage_budget is not None else ():
        person = week.people[worker_id]
        # A shift's own pay is billed to the week in which it starts, and overtime to the week that it falls in.
        lines = person.pay(shifts)
        for part, own in week.by_week(shifts):
            plain = person.pay(own) if len(week.parts) > 1 else lines
            bills[part.first_day] += sum(line.amount - line.overtime_pay - line.allowance for line in plain)
        for line in lines:
            for day, amount in ((line.day, line.overtime_pay), *((one.day, one.amount) for one in line.payments)):
                bills[week.parts[min((day - week.days[0]).days // 7, len(week.parts) - 1)].first_day] += amount
    return bills
