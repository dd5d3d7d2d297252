"""What a roster costs."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from math import fsum
from typing import NamedTuple

from shiftloom.solver.audit.individual import unmet_wishes
from shiftloom.solver.model.horizon import Horizon
from shiftloom.solver.model.index import ProblemIndex, Roster
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import inside, length, merged, outside, paid_time
from shiftloom.solver.rules.most_cover import excess, on_roles
from shiftloom_schemas import Cost, Shift, UnmetWish
from shiftloom_schemas.base import weekday
from shiftloom_schemas.payments import change_payments

_HOUR = timedelta(hours=1)


class Tally(NamedTuple):
    """What one worker's week adds to the cost."""

    base_pay: Decimal
    premium_pay: Decimal
    overtime_pay: Decimal
    change_pay: Decimal
    hours: float
    unpopular: int
    weekend: int
    disliked_hours: float
    wishes: tuple[UnmetWish, ...]

    @property
    def wages(self) -> Decimal:
        """What they are paid."""
        return self.base_pay + self.premium_pay + self.overtime_pay + self.change_pay


def tally(person: Person, shifts: list[Shift]) -> Tally:
    """Add up one worker's week."""
    week = person.horizon
    lines = person.pay(shifts)
    return Tally(
        base_pay=sum((line.base_pay for line in lines), Decimal()),
        premium_pay=sum((line.premium_pay for line in lines), Decimal()),
        overtime_pay=sum((line.overtime_pay for line in lines), Decimal()),
        change_pay=_change_pay(person, shifts),
        hours=paid_time(shifts) / _HOUR,
        unpopular=person.terms.past_unpopular + sum(_is_unpopular(week, shift) for shift in shifts),
        weekend=person.terms.past_weekend + sum(weekday(week.day_of(shift)) in week.site.weekend for shift in shifts),
        disliked_hours=_disliked(person, shifts) / _HOUR,
        wishes=tuple(unmet_wishes(person, shifts)),
    )


def cost_parts(week: ProblemIndex, tallies: Sequence[Tally]) -> dict[str, Decimal]:
    """Return the fields of `Cost` but `over_cover`, unrounded, from a tally for each of the week's workers in order."""
    weights, terms = week.terms.weights, week.terms.workers
    hours_shares, burden_shares = [own.hours_share for own in terms], [own.undesirable_share for own in terms]
    return {
        "base_pay": sum((own.base_pay for own in tallies), Decimal()),
        "premium_pay": sum((own.premium_pay for own in tallies), Decimal()),
        "overtime_pay": sum((own.overtime_pay for own in tallies), Decimal()),
        "change_pay": sum((own.change_pay for own in tallies), Decimal()),
        "hours_fairness": Decimal(weights.hours * _spread([own.hours for own in tallies], hours_shares)),
        "unpopular_fairness": Decimal(weights.unpopular * _spread([own.unpopular for own in tallies], burden_shares)),
        "weekend_fairness": Decimal(weights.weekend * _spread([own.weekend for own in tallies], burden_shares)),
        "preferences": Decimal(weights.preference * fsum(own.disliked_hours for own in tallies)),
        "wishes": sum((wish.cost for own in tallies for wish in own.wishes), Decimal()),
    }


def over_cover(week: ProblemIndex, roster: Roster) -> Decimal:
    """Return the price of the people above each demand's most."""
    price = week.site.rules.over_cover_price
    return price * sum(extra**2 for extra in excess(week, on_roles(week, roster)).values()) if price else Decimal()


def rounded(parts: dict[str, Decimal]) -> Cost:
    """Return the parts of the cost to two places."""
    return Cost(**{name: cents(amount) for name, amount in parts.items()})


def cents(amount: Decimal) -> Decimal:
    """Round money to two places, with no negative zero."""
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP) + 0


def _spread(values: Sequence[float], shares: Sequence[float]) -> float:
    total = fsum(values)
    return fsum(abs(value - share * total) for value, share in zip(values, shares, strict=True))


def _is_unpopular(week: Horizon, shift: Shift) -> bool:
    earliest, latest = week.popular_hours[week.day_of(shift)]
    return shift.start < earliest or shift.end > latest


def _disliked(person: Person, shifts: list[Shift]) -> timedelta:
    week, stated = person.horizon, person.worker.preferences
    if not stated:
        return timedelta()
    disliked = week.spans([window for window in stated if window.kind == "avoid"])
    if preferred := [window for window in stated if window.kind == "prefer"]:
        disliked = merged([*disliked, *outside(*week.surroundings, week.spans(preferred))])
    return length(span for shift in shifts for span in inside(shift.start, shift.end, disliked))


def _change_pay(person: Person, shifts: list[Shift]) -> Decimal:
    problem = person.horizon.problem
    if problem.published is None:
        return Decimal()
    owed = change_payments(problem, person.worker, person.rules, person.published, shifts)
    return sum((payment.amount for payment in owed), Decimal())
