"""Join the kernel checks of all the rules into the four functions that the search calls.

Compiled code cannot loop over a list of different functions. So each rule's check is wrapped in a small function, and
the wrappers are joined in pairs until one is left, which compiles to a straight run of checks. Each is behind one bit
of the worker's or the site's record, so a rule that is not in use is never run.

Nothing here names a rule, so adding one needs no change to this file.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from shiftloom.solver.jit import as_int, inline, register
from shiftloom.solver.jit.bits import has_bit
from shiftloom.solver.model.arrays import Record, record
from shiftloom.solver.rules.kernel_view import COMPILED, Schedule, split_excess
from shiftloom.solver.rules.registry import RULES
from shiftloom.solver.rules.rule import Limit, TeamRule
from shiftloom.solver.search.kernel.layout import KernelModel, KernelState
from shiftloom.solver.search.kernel.parameters import KERNEL

Check = Callable[..., Any]

LIMIT_RULES = [rule for rule in RULES if isinstance(rule, Limit)]
TEAM_RULES = [rule for rule in RULES if isinstance(rule, TeamRule)]
COUNTING_RULES = [rule for rule in TEAM_RULES if rule.count]


def _fields_of(declared: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
    """Gather the fields that the rules declare. Two may share one only if they give it the same type."""
    fields: dict[str, Any] = {}
    for rule in RULES:
        for name, kind in declared(rule).items():
            if fields.setdefault(name, kind) != kind:
                raise TypeError(f"the rule {rule.name} declares the field {name!r}, which another rule has")
    return fields


LIMITS = record(
    in_use="i8",  # The set of LIMIT_RULES whose checks must be run.
    **_fields_of(lambda rule: rule.fields),
    prices=("f8", len(LIMIT_RULES)),  # For a wish, the price of each minute or of each one of what it counts.
)
"""One worker's hard limits, or their wishes."""

CALENDAR = record(start_minute="i4", **_fields_of(lambda rule: rule.day_fields))
"""What the rules need to know about one date."""

for _function in COMPILED:
    register(_function)


class Verdict(NamedTuple):
    """What some limits say about one worker's shifts."""

    illegal: bool
    """Whether new shifts break a limit that must hold after every move."""
    violation: int
    """The minutes by which new shifts pass limits that are enforced by a penalty."""
    shortfall: int
    """The minutes of work that the worker is owed, which new shifts could make up."""
    wish_cost: float
    """What it costs if the limits are wishes."""


def _limit_check(number: int, rule: Limit) -> Check:
    kernel_check = rule.kernel_check
    always_holds = rule.enforcement == "always"
    # What one unit of excess adds to the violation if it involves new shifts, and to the shortfall if it does not.
    # Fixed shifts alone can break such a limit only by lacking something, as a pinned Saturday lacks its Sunday. That
    # is no fault of the search's, but a new shift can mend it, so it is treated as a missed minimum.
    violation_weight = 0
    shortfall_weight = 0
    if rule.enforcement == "by penalty":
        violation_weight = KERNEL.violation_minutes_per_count if rule.unit == "count" else 1
    if not always_holds:
        shortfall_weight = KERNEL.shortfall_minutes_per_count if rule.unit == "count" else 1

    @inline
    def check(limits: Record, schedule: Schedule) -> Verdict:
        if not has_bit(limits.in_use, as_int(number)):
            return Verdict(False, 0, 0, 0.0)
        by_new, by_fixed = split_excess(kernel_check(limits, schedule))
        return Verdict(
            always_holds and by_new > 0,
            violation_weight * by_new,
            shortfall_weight * by_fixed,
            limits.prices[number] * (by_new + by_fixed),
        )

    return check


def _both_limits(first: Check, second: Check) -> Check:
    @inline
    def check(limits: Record, schedule: Schedule) -> Verdict:
        one = first(limits, schedule)
        other = second(limits, schedule)
        return Verdict(
            one.illegal or other.illegal,
            one.violation + other.violation,
            one.shortfall + other.shortfall,
            one.wish_cost + other.wish_cost,
        )

    return check


def _admitting_check(number: int, rule: TeamRule) -> Check:
    admits: Any = rule.admits

    @inline
    def refusals(model: KernelModel, state: KernelState, shift: Record) -> int:
        if not has_bit(model.site[0].team_rules, as_int(number)):
            return 0
        return 0 if admits(model.team_tables[number], model, state, shift) else 1

    return refusals


def _counting_check(number: int, rule: TeamRule) -> Check:
    count: Any = rule.count
    place = COUNTING_RULES.index(rule)

    @inline
    def cost(model: KernelModel, state: KernelState, shift: Record, sign: int) -> float:
        if not has_bit(model.site[0].team_rules, as_int(number)):
            return 0.0
        return count(model.team_tables[number], state.team_counters[place], state, shift, sign)

    return cost


def _sum(first: Check, second: Check) -> Check:
    @inline
    def both(*arguments: Any) -> Any:
        return first(*arguments) + second(*arguments)

    return both


def _joined(checks: Sequence[Check], join: Callable[[Check, Check], Check]) -> Check:
    """Join the checks as a balanced tree, which compiles faster than a chain."""
    if len(checks) == 1:
        return checks[0]
    half = len(checks) // 2
    return join(_joined(checks[:half], join), _joined(checks[half:], join))


check_totals = _joined([_limit_check(n, rule) for n, rule in enumerate(LIMIT_RULES) if rule.from_totals], _both_limits)
"""(limits, schedule): the Verdict of the limits that read only a worker's totals."""

check_days = _joined(
    [_limit_check(n, rule) for n, rule in enumerate(LIMIT_RULES) if not rule.from_totals], _both_limits
)
"""(limits, schedule): the Verdict of the other limits, which read a worker's days."""

team_refusals = _joined([_admitting_check(n, rule) for n, rule in enumerate(TEAM_RULES) if rule.admits], _sum)
"""(model, state, shift): how many team rules refuse a shift that has just been put in."""

count_for_team = _joined([_counting_check(n, rule) for n, rule in enumerate(TEAM_RULES) if rule.count], _sum)
"""(model, state, shift, sign): count a shift in or out for the team rules that count, and return the change in cost."""
