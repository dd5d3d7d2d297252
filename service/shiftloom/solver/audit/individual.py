"""Check one worker's shifts against their own rules, minimums and wishes."""

from collections.abc import Iterator
from decimal import Decimal

from shiftloom.solver.model.person import Person
from shiftloom.solver.rules.registry import clauses_of, wished_clauses
from shiftloom.solver.rules.rule import Limit, Minimum
from shiftloom_schemas import Shift, Shortfall, UnmetWish, Violation


def violations(person: Person, shifts: list[Shift]) -> Iterator[Violation]:
    """Yield every rule of their own that the shifts break."""
    for rule, value, _ in clauses_of(person):
        if not isinstance(rule, Minimum):
            yield from rule.check(person, shifts, value)


def shortfalls(person: Person, shifts: list[Shift]) -> Iterator[Shortfall]:
    """Yield the minimums that the shifts miss."""
    for rule, value, _ in clauses_of(person):
        if isinstance(rule, Minimum):
            yield from rule.shortfalls(person, shifts, value)


def unmet_wishes(person: Person, shifts: list[Shift]) -> Iterator[UnmetWish]:
    """Yield the wishes that the shifts do not meet, with their costs unrounded."""
    for rule, value, price in wished_clauses(person.terms):
        parts = 60 if isinstance(rule, Limit) and rule.unit == "hours" else 1
        for found in rule.check(person, shifts, value):
            cost = Decimal(price or 0) * round(parts * (found.amount or 0)) / parts
            yield UnmetWish(**found.model_dump(exclude={"pinned"}), cost=cost)
