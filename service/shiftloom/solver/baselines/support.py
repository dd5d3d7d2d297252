"""What a problem uses, so that a method can refuse all that it does not know.

A method lists what it honours. So a rule that is added later is refused without the method being told of it.
"""

from collections.abc import Callable, Collection

from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.premiums import by_minute
from shiftloom.solver.model.run import UnsupportedProblem
from shiftloom.solver.rules.registry import RULES, wished_clauses

PLAIN = frozenset(
    {
        "skills",
        "employment",
        "closed_dates",
        "opening_hours",
        "leave",
        "availability",
        "no_work",
        "regular_shifts",
        "min_shift_hours",
        "max_shift_hours",
        "overlap",
        "min_daily_hours",
        "max_daily_hours",
        "min_rest_hours",
        "min_weekly_hours",
        "max_weekly_hours",
        "max_average_weekly_hours",
        "min_days",
        "max_days",
        "max_consecutive_days",
        "incompatible",
        "max_workers_per_day",
    }
)
"""What every method honours."""
LINEAR = PLAIN | {"breaks", "min_weekly_rest_hours", "overtime", "premiums"}
"""What the integer programs honour."""


def _overtime(grid: Grid) -> bool:
    """Thresholds that a worker's limits keep them from passing do not count."""
    for own, profile in zip(grid.terms.workers, grid.profile, strict=True):
        if (overtime := own.rules.overtime) is None:
            continue
        lengths = grid.lengths[profile]
        day = int(lengths["paid"][lengths["legal"]].max(initial=0)) * (own.rules.max_shifts_per_day or 1)
        shared = 2 * day if overtime.workday == "fixed" else day  # The end of one shift, and the start of the next.
        days = 7 if own.rules.max_days is None else own.rules.max_days
        thresholds = (
            (overtime.weekly_after_hours, min(own.max_minutes, days * day)),
            (overtime.daily_after_hours, shared),
            (overtime.daily_double_after_hours, shared),
        )
        carried = (s for s in grid.neighbours if overtime.workday == "fixed" and s.start < grid.origin < s.end)
        fixed = any(shift.worker_id == own.worker.id for shift in (*grid.fixed, *carried))  # These may pass any limit.
        if any(hours is not None and (fixed or most > 60 * hours) for hours, most in thresholds):
            return True
        if overtime.seventh_day and (fixed or days == 7):
            return True
    return False


def _seventh_day(grid: Grid) -> bool:
    rules = (own.rules for own in grid.terms.workers)
    return any(own.overtime and own.overtime.seventh_day and own.max_days in (None, 7) for own in rules)


def _tiers(grid: Grid) -> bool:
    return any(own.rules.overtime and own.rules.overtime.tiers for own in grid.terms.workers) and _overtime(grid)


def _short_rest_pay(grid: Grid) -> bool:
    rules = (own.rules for own in grid.terms.workers)
    return any(own.short_rest_pay and own.short_rest_pay.hours > (own.min_rest_hours or 0) for own in rules)


def _role_rates(grid: Grid) -> bool:
    return any(len({worker.rate(role) for role in worker.roles}) > 1 for worker in grid.workers)


_USES: dict[str, tuple[str, Callable[[Grid], bool]]] = {
    **{rule.name: (rule.title, rule.in_use) for rule in RULES},
    "overtime": ("overtime", _overtime),
    "seventh_day": ("seventh-day overtime", _seventh_day),
    "premiums": ("premium pay", lambda grid: bool(by_minute(grid).multiplier.max() > 1000)),
    "supplements": ("flat premiums", lambda grid: bool(by_minute(grid).flat.any())),
    "tiers": ("tiers of overtime", _tiers),
    "short_rest_pay": ("pay for a short rest", _short_rest_pay),
    "role_rates": ("pay rates by role", _role_rates),
    "wishes": ("wishes", lambda grid: any(map(wished_clauses, grid.terms.workers))),
    "weeks": ("several weeks", lambda grid: grid.problem.weeks > 1),
    "replanning": ("replanning a published roster", lambda grid: grid.problem.published is not None),
}


def beyond(grid: Grid, known: Collection[str]) -> list[str]:
    """Return, in words, all that can bear on the roster or its cost and is not among the known."""
    return list(dict.fromkeys(title for name, (title, uses) in _USES.items() if name not in known and uses(grid)))


def refuse(grid: Grid, method: str, known: Collection[str]) -> None:
    """Raise UnsupportedProblem if the problem uses anything but the known."""
    if names := beyond(grid, known):
        listed = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        raise UnsupportedProblem(f"the method {method} cannot honour {listed}; use the method joint")
