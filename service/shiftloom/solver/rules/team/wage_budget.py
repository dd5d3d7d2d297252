"""Each week's shifts are paid at most the site's `wage_budget`, with premiums and overtime. Demand gives way to it."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.horizon import RosterWeek
from shiftloom.solver.model.index import IndexedRoster, ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.messages import Message, Phrase, wording
from shiftloom.solver.model.partition import Partition
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.kernel_view import compiled
from shiftloom.solver.rules.rule import TeamRule
from shiftloom_schemas import OpenShift, Shift

_ROUNDING_ERROR = 1e-4
"""In money. It is far less than a cent."""
_MAX_WAGE_UNITS = 2**52
"""Larger budgets are cut to this, which a float holds exactly and no wage bill reaches."""


class WageBudget(TeamRule):
    name = "wage_budget"
    title = "a wage budget"
    obstacle = Phrase("would take wages over the budget")

    def in_use(self, grid: Grid) -> bool:
        return grid.site.rules.wage_budget is not None

    def table(self, grid: Grid, wage_unit: float) -> Array:
        """[week]: the budget, in the kernel's units of wages."""
        budget = float(grid.site.rules.wage_budget or 0) + _ROUNDING_ERROR
        return np.full(grid.problem.weeks, min(budget / wage_unit, _MAX_WAGE_UNITS), np.int64)

    def linked_workers(self, grid: Grid) -> list[tuple[int, int]]:
        return []

    def split_table(self, table: Array, partition: Partition) -> list[Array]:
        """Share out each week's budget, given what each worker is paid now."""
        return list(partition.allot(table, partition.totals["pay"][:, : len(table)]))

    @staticmethod
    @compiled
    def admits(table: Array, model: Any, state: Any, shift: Record) -> bool:
        search = state.search[0]
        week = shift.day // 7
        # The drafts are the totals, as they would be after the move, of the workers whom it changes.
        pay = search.pay[week]
        for i in range(search.draft_count):
            pay += state.drafts[i].pay[week] - state.totals[state.drafts[i].worker].pay[week]
        search.budget_binding |= pay > table[week]
        return bool(pay <= table[week])

    def check_team(self, index: ProblemIndex, roster: ShiftsByWorker) -> Iterator[Finding]:
        if index.site.rules.wage_budget is not None:
            yield from self._check_bills(index, _wage_bills(index, roster))

    def check_change(self, roster: IndexedRoster, person: Person, shifts: list[Shift]) -> Iterator[Finding]:
        index = roster.index
        if index.site.rules.wage_budget is None:
            return
        bills = roster.cached(_wage_bills)
        old_pay = _wage_bills(index, {person.id: roster.shifts[person.id]})
        new_pay = _wage_bills(index, {person.id: shifts})
        dearer_weeks = [week for week in index.weeks if new_pay[week] > old_pay[week]]
        yield from self._check_bills(
            index, {week: bills[week] - old_pay[week] + new_pay[week] for week in dearer_weeks}
        )

    def _check_bills(self, index: ProblemIndex, bills: dict[RosterWeek, Decimal]) -> Iterator[Finding]:
        budget = index.site.rules.wage_budget or Decimal()
        for week, exact_bill in bills.items():
            bill = round(exact_bill, 2)
            if bill > budget:
                yield Finding(
                    self.name, _over_budget(week.label, bill, budget), at=week.at, amount=float(bill - budget)
                )


def budget_warnings(index: ProblemIndex, open_shifts: Iterable[OpenShift]) -> Iterator[Message]:
    """Yield a warning that says how much work the budget leaves open, if any, and the least that it would be paid."""
    time_open = timedelta()
    wages = Decimal()
    for gap in open_shifts:
        if gap.cause == WageBudget.name:
            time_open += gap.people * gap.duration
            wages += _lowest_rate(index, gap.role) * gap.people * (gap.duration // timedelta(minutes=1)) / 60
    if time_open:
        yield _budget_leaves_work_open(index.site.rules.wage_budget or Decimal(), time_open, wages)


def _lowest_rate(index: ProblemIndex, role: str) -> Decimal:
    """Return the lowest hourly rate for a role. A designed shift may name none, and then anyone's rate counts."""
    workers = index.problem.workers
    rates = [worker.rate(role) for worker in workers if role in worker.roles]
    if not rates:
        rates = [worker.rate() for worker in workers if worker.roles]
    return min(rate or Decimal() for rate in rates)


def _wage_bills(index: ProblemIndex, roster: ShiftsByWorker) -> dict[RosterWeek, Decimal]:
    """Return the wages of each week, for the workers who are in `roster`."""
    bills = dict.fromkeys(index.weeks, Decimal())

    def week_of(day: date) -> RosterWeek:
        """A day after the horizon counts to its last week."""
        return index.weeks[min((day - index.days[0]).days // 7, len(index.weeks) - 1)]

    for worker_id, shifts in roster.items():
        person = index.people[worker_id]
        lines = person.pay(shifts)
        # A shift's own pay is billed to the week in which it starts.
        for week, week_shifts in index.by_week(shifts):
            week_lines = person.pay(week_shifts) if len(index.weeks) > 1 else lines
            bills[week] += sum(line.amount - line.overtime_pay - line.allowance for line in week_lines)
        # Overtime and further payments are billed to the week of the day on which they fall.
        for line in lines:
            bills[week_of(line.day)] += line.overtime_pay
            for payment in line.payments:
                bills[week_of(payment.day)] += payment.amount
    return bills


@wording
def _over_budget(week: date | None, bill: Decimal, budget: Decimal) -> str:
    return f"The wage bill for {words.week(week)} is {bill:,.2f}; the budget is {budget:,.2f}."


@wording
def _budget_leaves_work_open(budget: Decimal, time_open: timedelta, wages: Decimal) -> str:
    return (
        f"The wage budget of {budget:,.2f} a week leaves {words.hours(time_open)} of work open. "
        f"At the lowest rates, that work is worth {wages:,.2f}."
    )
