"""What a problem uses, so that a method can refuse all that it does not know.

A method lists what it honours. So a rule that is added later is refused without the method being told of it.
"""

from collections.abc import Callable, Collection

from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.premiums import PLAIN_RATE, by_minute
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


def _uses_overtime(grid: Grid) -> bool:
    return any(_can_earn_overtime(grid, worker) for worker in range(len(grid.workers)))


def _can_earn_overtime(grid: Grid, worker: int) -> bool:
    """A threshold does not count if the worker's limits keep them from passing it."""
    terms = grid.terms.workers[worker]
    overtime = terms.rules.overtime
    if overtime is None:
        return False
    fixed_workday = overtime.workday == "fixed"

    # Shifts that exist already may pass any limit. A fixed workday also takes in the end of last week's last shift.
    carried_over = [shift for shift in grid.neighbours if fixed_workday and shift.start < grid.origin < shift.end]
    has_existing = any(shift.worker_id == terms.worker.id for shift in (*grid.fixed, *carried_over))

    lengths = grid.lengths[grid.profile[worker]]
    max_days = 7 if terms.rules.max_days is None else terms.rules.max_days
    day_minutes = int(lengths["paid"][lengths["legal"]].max(initial=0)) * (terms.rules.max_shifts_per_day or 1)
    week_minutes = min(terms.max_minutes, max_days * day_minutes)
    # A fixed workday can hold the end of one day's shift and the start of the next.
    workday_minutes = 2 * day_minutes if fixed_workday else day_minutes
    thresholds_and_maximums = (
        (overtime.weekly_after_hours, week_minutes),
        (overtime.daily_after_hours, workday_minutes),
        (overtime.daily_double_after_hours, workday_minutes),
    )
    for hours, max_minutes in thresholds_and_maximums:
        if hours is not None and (has_existing or max_minutes > 60 * hours):
            return True
    return bool(overtime.seventh_day) and (has_existing or max_days == 7)


def _uses_seventh_day(grid: Grid) -> bool:
    all_rules = (terms.rules for terms in grid.terms.workers)
    return any(rules.overtime and rules.overtime.seventh_day and rules.max_days in (None, 7) for rules in all_rules)


def _uses_tiers(grid: Grid) -> bool:
    all_rules = (terms.rules for terms in grid.terms.workers)
    return any(rules.overtime and rules.overtime.tiers for rules in all_rules) and _uses_overtime(grid)


def _uses_short_rest_pay(grid: Grid) -> bool:
    all_rules = (terms.rules for terms in grid.terms.workers)
    return any(rules.short_rest_pay and rules.short_rest_pay.hours > (rules.min_rest_hours or 0) for rules in all_rules)


def _uses_role_rates(grid: Grid) -> bool:
    return any(len({worker.rate(role) for role in worker.roles}) > 1 for worker in grid.workers)


_FEATURES: dict[str, tuple[str, Callable[[Grid], bool]]] = {
    **{rule.name: (rule.title, rule.in_use) for rule in RULES},
    "overtime": ("overtime", _uses_overtime),
    "seventh_day": ("seventh-day overtime", _uses_seventh_day),
    "premiums": ("premium pay", lambda grid: bool(by_minute(grid).multiplier.max() > PLAIN_RATE)),
    "supplements": ("flat premiums", lambda grid: bool(by_minute(grid).flat.any())),
    "tiers": ("tiers of overtime", _uses_tiers),
    "short_rest_pay": ("pay for a short rest", _uses_short_rest_pay),
    "role_rates": ("pay rates by role", _uses_role_rates),
    "wishes": ("wishes", lambda grid: any(map(wished_clauses, grid.terms.workers))),
    "weeks": ("several weeks", lambda grid: grid.problem.weeks > 1),
    "replanning": ("replanning a published roster", lambda grid: grid.problem.published is not None),
}
"""All that can bear on a roster or its cost. Each name has its title, and a test of whether a problem uses it."""


def beyond(grid: Grid, known: Collection[str]) -> list[str]:
    """Return the titles of the features that the problem uses, and whose names are not among the known."""
    titles = (title for name, (title, is_used) in _FEATURES.items() if name not in known and is_used(grid))
    return list(dict.fromkeys(titles))


def refuse(grid: Grid, method: str, known: Collection[str]) -> None:
    """Raise UnsupportedProblem if the problem uses anything but the known."""
    if names := beyond(grid, known):
        listed = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        raise UnsupportedProblem(f"the method {method} cannot honour {listed}; use the method joint")
