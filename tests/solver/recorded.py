"""Seeded rosters of many sites, recorded as digests, which a change that should not alter the search must reproduce.

After a change that is meant to alter the search, record them again with `make rosters`. The file also lists the rules
that its random sites are drawn from, so adding a rule changes none of them.
"""

import hashlib
import json
from pathlib import Path

import shiftloom
from shiftloom.examples import cafe, restaurant
from shiftloom.solver.rules.registry import RULES
from shiftloom_schemas.base import WEEKDAYS
from tests.support.random_sites import random_problem, random_replan
from tests.support.weeks import need, person, week

FILE = Path(__file__).with_name("recorded_rosters.json")


def _shop(workers, *, same_pay=False, **site):
    """A synthetic shop with two roles, which a third of the staff both hold."""
    roles = ("floor", "bar", "floor bar")
    team = [person(f"w{n}", roles[n % 3], 10 if same_pay else 9 + n % 4) for n in range(workers)]
    people = max(1, workers // 9)
    demand = [need(f"{day} 7-23", role=role, people=people) for day in WEEKDAYS for role in ("floor", "bar")]
    return week(team, demand, site=site)


OTHER_SITES = {
    "cafe with history": (cafe, {"iterations": 600_000}),
    "restaurant of 60, from a Lagrangian design": (lambda: restaurant(0, 60).problem, {"iterations": 500_000}),
    "restaurant of 150, in sections": (lambda: restaurant(1).problem, {"iterations": 1_000_000}),
    "shop of 108, in sections": (lambda: _shop(108), {"iterations": 600_000}),
    "shop of 108 equals, too short for a design": (lambda: _shop(108, same_pay=True), {"iterations": 100_000}),
    "shop of 54 equals": (lambda: _shop(54, same_pay=True, objective={"preset": "paper"}), {"iterations": 600_000}),
    "shop of 12, over many generations": (lambda: _shop(12), {"iterations": 3_000_000}),
    **{
        f"shop of 12 by {method}": (lambda: _shop(12, slot_minutes=60), {"iterations": 30_000, "method": method})
        for method in ("ga", "ma")
    },
}
RANDOM_SITES = {f"random site {seed} and its replan": seed for seed in range(40)}
NAMES = [*RANDOM_SITES, *OTHER_SITES]


def solved(name, rules):
    """Yield each problem of a case, with the options that it is solved with and its result."""
    if name in OTHER_SITES:
        make, options = OTHER_SITES[name]
        problem = make()
        yield problem, options, shiftloom.solve(problem, **options)
        return
    seed = RANDOM_SITES[name]
    options = {"iterations": 120_000, "seed": seed}
    problem = random_problem(seed, every_rule=seed % 4 > 0, only=rules)
    result = shiftloom.solve(problem, **options)
    yield problem, options, result
    replan = random_replan(seed, problem, result.shifts)
    yield replan, options, shiftloom.solve(replan, **options)


def record(name, rules):
    """Return the objective of each of a case's rosters, and a digest of its shifts with their duties and breaks."""
    return [f"{result.objective:.2f} {_digest(result.shifts)}" for _, _, result in solved(name, rules)]


def _digest(shifts):
    rows = [
        (
            shift.worker_id,
            shift.start,
            shift.end,
            [(duty.role, duty.start, duty.end) for duty in shift.duties],
            [(pause.start, pause.end, pause.paid) for pause in shift.breaks],
        )
        for shift in shifts
    ]
    return hashlib.sha256(json.dumps(rows, default=str).encode()).hexdigest()[:16]


if __name__ == "__main__":
    names = [rule.name for rule in RULES]
    recording = {"rules": names, "rosters": {name: record(name, names) for name in NAMES}}
    FILE.write_text(json.dumps(recording, indent=1) + "\n")
