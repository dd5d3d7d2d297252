"""What a rule's kernel check can read and call.

A kernel check is a plain function marked `@compiled`, which the search compiles with numba. Nothing here imports numba,
so the audit never loads it. Times are minutes from the roster's start.

Fixed shifts may break a rule on their own, and the search cannot mend that. So a check tells apart the violations that
a *new* shift has a part in, and the search answers only for those.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from shiftloom.solver.model.arrays import Array, Record, record
from shiftloom_schemas.base import MAX_WEEKS

F = TypeVar("F", bound=Callable[..., Any])

MARGIN_DAYS = 17
"""How many days before and after the roster a check may always read."""

EXCESS_BITS = 32
"""A check returns two sums in one integer, so that it can simply add up what `attribute` gives it.

The lowest so many bits hold the excess that fixed shifts cause alone. The bits above hold the excess that involves
new shifts.
"""

COMPILED: list[Callable[..., Any]] = []
"""Every function that is marked `@compiled`."""

WORK_PERIOD = record(
    start_minute="i4",
    end_minute="i4",
    cell="i2",  # Where the kernel keeps the whole shift, among those of its worker.
    new="?",  # The search made it: it is neither fixed nor of another week.
    cut_short="?",  # An absence ended it early.
)
"""The times of one shift."""

WORKDAY = record(
    start_minute="i4",  # The start of the day's first shift.
    end_minute="i4",  # The latest end of its shifts.
    paid="i2",  # Minutes. It is 0 for the days of other weeks.
    count="i1",  # How many shifts it has. The fields above are 0 on a day off.
    new="?",  # One of them is new.
    cut_short="?",  # An absence ended one of them early.
    away="?",  # See `WorkerTerms.is_away`. It is set only for a rule with `reads_absence`.
)
"""One worker's shifts on one business day, summed up."""

TOTALS = record(
    worker="i2",
    # These four have a value for each of the roster's weeks.
    days=("i1", MAX_WEEKS),  # How many days they work.
    day_set=("u1", MAX_WEEKS),  # Which days they work, as a bit mask.
    new_shifts=("i1", MAX_WEEKS),
    minutes=("i4", MAX_WEEKS),  # Paid minutes.
    # The rest is the kernel's own bookkeeping. Its `layout` module explains the units.
    load=("i8", 3),  # Their paid minutes, unpopular shifts and weekend shifts, which fairness shares out.
    wages="i8",
    extra_wages="i8",  # The part of wages that no single shift accounts for, such as overtime.
    shortfall="i4",  # Minutes missing from their minimums.
    violation="i4",  # Minutes by which they pass limits that are enforced by a penalty.
    preference_cost="f8",  # The cost of going against their stated preferences and wishes.
    wish_cost="f8",  # The part of that which comes from wishes.
    guidance="f8",  # The costs that guide the search and are no part of the objective.
    week_guidance="f8",  # The part of that which comes from their weekly hours and sets of days,
    sequence_guidance="f8",  # and the part which comes from their rests and changes of start time.
    pay=("i8", MAX_WEEKS),  # Each week's wages less pay for changes. It is kept only at a site with a wage budget.
)
"""The sums over one worker's shifts in the roster."""


class Schedule(NamedTuple):
    """One worker's shifts in the roster and in the weeks around it.

    Days are numbered along one calendar, on which `range(first, last)` is the roster.
    """

    totals: Record
    """Their TOTALS record."""
    days: Array
    """[day]: a WORKDAY record."""
    periods: Array
    """[day, place]: a WORK_PERIOD record for each of the day's `count` shifts, in time order."""
    calendar: Array
    """[day]: a record with the day's own `start_minute`, and with the `day_fields` of every rule."""
    first: int
    last: int
    weeks: int


def compiled(function: F) -> F:
    """Mark a function as one that the kernel compiles. It may use only what numba supports, and cannot allocate."""
    COMPILED.append(function)
    return function


@compiled
def attribute(excess: int, involves_new: bool) -> int:
    """Return what a check adds to its result for a limit that is passed by `excess`, or 0 if that is not positive."""
    return max(0, excess) << (EXCESS_BITS if involves_new else 0)


@compiled
def split_excess(total: int) -> tuple[int, int]:
    """Return the two sums in a check's result: the excess that involves new shifts, and the rest."""
    return total >> EXCESS_BITS, total & (2**EXCESS_BITS - 1)


@compiled
def charge_slot(state: Any, slot: int, on_new_shifts: int, on_fixed_shifts: int) -> float:
    """Count people who begin to break a team rule in a slot, or with negative counts who cease to. Return the cost.

    Those on new shifts are a violation, which the search must end. Those on fixed shifts it can only help by bringing
    others in, so they count like open demand.
    """
    cover = state.slots[slot]
    search = state.search[0]
    cover.violation += on_new_shifts
    search.violation += on_new_shifts
    cover.fixed_violation += on_fixed_shifts
    search.missing += on_fixed_shifts
    search.team_charges += on_new_shifts + on_fixed_shifts
    price_if_fixed = min(cover.violation_price, search.max_price)
    return float(on_new_shifts * cover.violation_price + on_fixed_shifts * price_if_fixed)


def minutes(hours: float) -> int:
    """Return hours as whole minutes."""
    return round(60 * hours)
