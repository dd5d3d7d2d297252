"""Check one worker's shifts against their own rules, minimums and wishes."""

from collections.abc import Iterator
from decimal import Decimal

from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.registry import clauses_of, wished_clauses
from shiftloom.solver.rules.rule import Limit, Minimum
from shiftloom_schemas import Shift, Shortfall, UnmetWish


def broken_rules(person: Person, shifts: list[Shift]) -> list[Finding]:
    """Return how the shifts break the worker's hard rules."""
    findings: list[Finding] = []
    for rule, value, _ in clauses_of(person):
        if not isinstance(rule, Minimum):
            findings += rule.check(person, shifts, value)
    return findings


def shortfalls(person: Person, shifts: list[Shift]) -> list[Shortfall]:
    """Return the minimums that the shifts miss."""
    missed: list[Shortfall] = []
    for rule, value, _ in clauses_of(person):
        if isinstance(rule, Minimum):
            missed += rule.shortfalls(person, shifts, value)
    return missed


def unmet_wishes(person: Person, shifts: list[Shift]) -> Iterator[UnmetWish]:
    """Yield the wishes that the shifts do not meet, with their costs unrounded."""
    for rule, value, price in wished_clauses(person.terms):
        # An amount of hours has been rounded to four places, so it is priced by its whole minutes.
        steps_per_unit = 60 if isinstance(rule, Limit) and rule.unit == "hours" else 1
        for finding in rule.check(person, shifts, value):
            steps = round(steps_per_unit * (finding.amount or 0))
            cost = Decimal(price or 0) * steps / steps_per_unit
            yield UnmetWish(**finding.to_violation().model_dump(exclude={"pinned"}), cost=cost)
