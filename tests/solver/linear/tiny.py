"""Weeks small enough to solve outright, in one-hour slots."""

from itertools import product
from random import Random

from shiftloom.solver.audit import audit_indexed
from shiftloom.solver.explain import assess
from shiftloom.solver.linear.catalogue import every_shift
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import index_problem
from shiftloom.solver.search.roles import to_shifts
from tests.solver.baselines.paper.weeks import period, week

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def repeatable(seconds=5):
    return Run(Budget(iterations=int(2000000.0 * seconds)))


def need(day, start, end, people=1, role="till"):
    return period(day, start, end, role=role, people=people)


def assessed(grid, placements):
    """Return the audited result of a roster, which must be legal."""
    result = assess(grid.problem, to_shifts(grid, placements))
    assert [violation.message for violation in result.violations if not violation.pinned] == []
    return result


def falls_short(found):
    """Return the hours left open, and the hours and days of minimums missed."""
    missed = [sum(s.missing for s in found.shortfalls if s.unit == unit) for unit in ("hours", "days")]
    return sum(gap.people * gap.duration.total_seconds() / 3600 for gap in found.open_shifts), *missed


def tiny_week(seed, workers=3, days=2, hours=6):
    """A random week with every rule and cost that the integer program models."""
    chance = Random(seed)

    def maybe(odds, **fields):
        return fields if chance.random() < odds else {}

    first, opens = chance.randint(3, 7 - days), chance.choice([8, 8, 21])
    roles = ["till", "bar"][: chance.randint(1, 2)]
    window = {"days": DAYS[first : first + days], "start": f"{opens:02}:00", "end": f"{(opens + hours) % 24:02}:00"}
    early = {"start": f"{opens:02}:30", "end": f"{opens + 2:02}:00"}
    rules = {
        "min_shift_hours": 2,
        "max_shift_hours": hours - 1,
        **maybe(0.4, min_rest_hours=26 - hours),
        **maybe(0.3, breaks=[{"after_hours": hours - 2, "minutes": 30, "paid": chance.random() < 0.3}]),
        **maybe(0.3, premiums=[{"name": "early", "multiplier": 1.5, "windows": [early]}]),
        **maybe(0.4, overtime={"weekly_after_hours": 4, **maybe(0.5, daily_after_hours=2.5)}),
        **maybe(0.2, min_weekly_rest_hours=24 * first + opens + 1),
    }
    team = [
        {
            "roles": chance.sample(roles, chance.randint(1, len(roles))),
            "hourly_rate": chance.choice([8, 8, 11.5]),
            "limits": maybe(0.3, max_weekly_hours=5) | maybe(0.2, min_days=1) | maybe(0.2, max_consecutive_days=1),
            **maybe(0.3, contract_hours=chance.randint(2, 5)),
            **maybe(0.3, preferences=[{"kind": "avoid", **early}]),
            **maybe(0.15, incompatible_with=["0"] if number else []),
        }
        for number in range(workers)
    ]
    demand = []
    for day, _ in product(range(first, first + days), range(workers - 1)):
        start = chance.randint(opens, opens + hours - 2)
        demand.append(need(day, start, chance.randint(start + 1, opens + hours), role=chance.choice(roles)))
    site = {
        "opening_hours": [window],
        "day_starts_at": "06:00",
        "rules": rules,
        "unpopular": {"starts_before": f"{opens + 1:02}:00", "ends_after": None},
        "objective": {"preset": chance.choice(["paper", "contract"])},
        **maybe(0.3, max_workers_per_day={DAYS[first]: workers - 1}),
    }
    pinned = maybe(0.3, pinned=[period(first, opens, opens + 2, worker_id="0")])
    return week(team, site, demand=demand, **pinned)


def every_roster(grid):
    """Yield the audit of each legal roster, found by trying them all."""
    cells, indexed = {}, index_problem(grid.problem)
    for shift in every_shift(grid, None, 1000).placements():
        bare = next(s for s in to_shifts(grid, [shift]) if not s.pinned).model_copy(update={"duties": ()})
        cells.setdefault((shift.worker, grid.day_of[shift.start]), [None]).append(bare)
    for shifts in product(*cells.values()):
        found = audit_indexed(indexed, [*grid.fixed, *filter(None, shifts)])
        if all(violation.pinned for violation in found.violations):
            yield found
