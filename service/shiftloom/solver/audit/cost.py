"""What a roster costs: wages, unfairness, hours against stated preferences, unmet wishes and over-cover."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from math import fsum
from typing import NamedTuple

from shiftloom.solver.audit.individual import unmet_wishes
from shiftloom.solver.model.horizon import Horizon
from shiftloom.solver.model.index import ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import inside, length, merged, outside, paid_time
from shiftloom.solver.rules.team.max_cover import excess_people
from shiftloom_schemas import Cost, Shift, UnmetWish
from shiftloom_schemas.base import weekday
from shiftloom_schemas.payments import change_payments

_HOUR = timedelta(hours=1)


class WorkerCost(NamedTuple):
    """What one worker's shifts add to the cost. The loads have a price only once they are compared with everyone's."""

    base_pay: Decimal
    premium_pay: Decimal
    overtime_pay: Decimal
    change_pay: Decimal
    hours: float
    """Their paid hours."""
    unpopular_shifts: int
    weekend_shifts: int
    """These two count the recent weeks as well."""
    unpreferred_hours: float
    """The hours that go against their stated preferences."""
    unmet_wishes: tuple[UnmetWish, ...]

    @property
    def wages(self) -> Decimal:
        """What they are paid."""
        return self.base_pay + self.premium_pay + self.overtime_pay + self.change_pay


def worker_cost(person: Person, shifts: list[Shift]) -> WorkerCost:
    """Add up one worker's shifts."""
    horizon = person.horizon
    lines = person.pay(shifts)
    unpopular = [shift for shift in shifts if _is_unpopular(horizon, shift)]
    at_weekends = [shift for shift in shifts if weekday(horizon.day_of(shift)) in horizon.site.weekend]
    return WorkerCost(
        base_pay=_total(line.base_pay for line in lines),
        premium_pay=_total(line.premium_pay for line in lines),
        overtime_pay=_total(line.overtime_pay for line in lines),
        change_pay=_change_pay(person, shifts),
        hours=paid_time(shifts) / _HOUR,
        unpopular_shifts=person.terms.past_unpopular + len(unpopular),
        weekend_shifts=person.terms.past_weekend + len(at_weekends),
        unpreferred_hours=_unpreferred_time(person, shifts) / _HOUR,
        unmet_wishes=tuple(unmet_wishes(person, shifts)),
    )


def cost_parts(index: ProblemIndex, costs: Sequence[WorkerCost]) -> dict[str, Decimal]:
    """Return the fields of `Cost` other than `over_cover`, unrounded, given the cost of every worker in order."""
    weights = index.terms.weights
    hours_shares = [terms.hours_share for terms in index.terms.workers]
    undesirable_shares = [terms.undesirable_share for terms in index.terms.workers]
    hours_deviation = _deviation([cost.hours for cost in costs], hours_shares)
    unpopular_deviation = _deviation([cost.unpopular_shifts for cost in costs], undesirable_shares)
    weekend_deviation = _deviation([cost.weekend_shifts for cost in costs], undesirable_shares)
    return {
        "base_pay": _total(cost.base_pay for cost in costs),
        "premium_pay": _total(cost.premium_pay for cost in costs),
        "overtime_pay": _total(cost.overtime_pay for cost in costs),
        "change_pay": _total(cost.change_pay for cost in costs),
        "hours_fairness": Decimal(weights.hours * hours_deviation),
        "unpopular_fairness": Decimal(weights.unpopular * unpopular_deviation),
        "weekend_fairness": Decimal(weights.weekend * weekend_deviation),
        "preferences": Decimal(weights.preference * fsum(cost.unpreferred_hours for cost in costs)),
        "wishes": _total(wish.cost for cost in costs for wish in cost.unmet_wishes),
    }


def over_cover_cost(index: ProblemIndex, roster: ShiftsByWorker) -> Decimal:
    """Return the price of the people above the demand's maximums. It is paid on the square of each excess."""
    price = index.site.rules.over_cover_price
    if not price:
        return Decimal()
    return price * sum(people**2 for people in excess_people(index, roster).values())


def rounded(parts: dict[str, Decimal]) -> Cost:
    """Return the parts of the cost to two places."""
    return Cost(**{name: cents(amount) for name, amount in parts.items()})


def cents(amount: Decimal) -> Decimal:
    """Round money to two places. A tiny negative amount gives 0.00, and not -0.00."""
    result = amount.quantize(Decimal("0.01"), ROUND_HALF_UP)
    return abs(result) if result.is_zero() else result


def _total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, Decimal())


def _deviation(loads: Sequence[float], shares: Sequence[float]) -> float:
    """Return the sum, over the workers, of how far each one's load is from their share of everyone's."""
    total = fsum(loads)
    return fsum(abs(load - share * total) for load, share in zip(loads, shares, strict=True))


def _is_unpopular(horizon: Horizon, shift: Shift) -> bool:
    earliest, latest = horizon.popular_hours[horizon.day_of(shift)]
    return shift.start < earliest or shift.end > latest


def _unpreferred_time(person: Person, shifts: list[Shift]) -> timedelta:
    """Return the time on shift that lies in a window to avoid, or outside the preferred windows if there are any."""
    horizon = person.horizon
    windows = person.worker.preferences
    if not windows:
        return timedelta()
    unpreferred = horizon.times_in([window for window in windows if window.kind == "avoid"])
    preferred = [window for window in windows if window.kind == "prefer"]
    if preferred:
        unpreferred = merged([*unpreferred, *outside(*horizon.surroundings, horizon.times_in(preferred))])
    return length(span for shift in shifts for span in inside(shift.start, shift.end, unpreferred))


def _change_pay(person: Person, shifts: list[Shift]) -> Decimal:
    problem = person.horizon.problem
    if problem.published is None:
        return Decimal()
    payments = change_payments(problem, person.worker, person.rules, person.published, shifts)
    return _total(payment.amount for payment in payments)
