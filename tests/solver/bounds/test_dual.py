"""The bound from prices, against optima that are found by trying every shift, break and role."""

from itertools import product
from random import Random

import numpy as np
import pytest

from shiftloom.solver.audit import audit
from shiftloom.solver.bounds.lagrangian.ascent import lagrangian_bound
from shiftloom.solver.bounds.lagrangian.dual import Dual
from shiftloom.solver.linear.catalogue import every_shift
from shiftloom.solver.linear.costs import LinearCosts
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.model.budget import Budget
from shiftloom_schemas import Duty, Shift
from tests.solver.baselines.mip.test_methods import seeds
from tests.solver.baselines.paper.weeks import week
from tests.solver.linear.tiny import need

OPENS, CLOSES = 8, 13


def saturday(seed, workers, **objective):
    """Five hours with a break, pay by role, a premium, and at every other site named shifts only."""
    chance = Random(seed)
    early = {"start": "08:30", "end": "10:00"}
    named = [{"name": f"{a} to {b}", "start": f"{a:02}:00", "end": f"{b}:00"} for a, b in ((8, 12), (9, 13), (10, 12))]
    rules = {
        "min_shift_hours": 2,
        "max_shift_hours": 4,
        "breaks": [{"after_hours": 3, "minutes": chance.choice([20, 60]), "paid": chance.random() < 0.3}],
        "premiums": [{"name": "early", "multiplier": 1.5, "windows": [early]}],
        **({"named_shifts": named, "named_shifts_only": True} if seed % 2 else {}),
    }
    team = [
        {
            "roles": chance.sample(["till", "bar"], 1 if number else 2),
            "hourly_rate": chance.choice([8, 11.5]),
            "preferences": [{"kind": "avoid", **early}] * chance.randrange(2),
        }
        for number in range(workers)
    ]
    team[0]["role_rates"] = {"bar": 14}
    hours = chance.sample(range(OPENS, CLOSES), 4)
    site = {
        "opening_hours": [{"days": ["sat"], "start": "08:00", "end": "13:00"}],
        "unpopular": {"starts_before": "09:00", "ends_after": None},
        "objective": {"preset": "contract", **objective},
        "rules": rules,
    }
    return week(team, site, demand=[need(5, hour, hour + 1, role=chance.choice(["till", "bar"])) for hour in hours])


def legal_shifts(grid, worker):
    """Yield each shift that the audit allows, as a list of one, with the positions that it fills; and the day off."""
    yield [], np.zeros_like(grid.need)
    person = grid.workers[worker]
    for own, start, end, offsets, *_ in every_shift(grid, None, 1000).placements():
        for roles in product(person.roles, repeat=end - start) if own == worker else ():
            slots = list(enumerate(roles, start))
            duties = [Duty(role=role, start=grid.time(slot), end=grid.time(slot + 1)) for slot, role in slots]
            times = {"start": grid.time(start), "end": grid.time(end), "breaks": grid.breaks(own, start, end, offsets)}
            shift, filled = Shift(worker_id=person.id, duties=duties, **times), np.zeros_like(grid.need)
            for slot, role in slots:
                filled[slot, grid.role_index[role]] = slot - start not in offsets
            if not audit(grid.problem, [shift]).violations:
                yield [shift], filled


def optimum(grid):
    """Return the fewest positions that can be left open, and the least cost of leaving no more."""
    rosters = {}
    for choices in product(*(list(legal_shifts(grid, worker)) for worker in range(len(grid.workers)))):
        shifts, filled = zip(*choices, strict=True)
        rosters.setdefault(int((grid.need - sum(filled)).clip(0).sum()), []).append([s for own in shifts for s in own])
    return min(rosters), min(audit(grid.problem, shifts).objective for shifts in rosters[min(rosters)])


@pytest.mark.parametrize("seed", seeds(2, 3))
def test_the_bound_never_passes_the_optimum_and_comes_near_it(seed):
    grid = saturday(seed, workers=2)
    left_open, best = optimum(grid)
    costs, slack = LinearCosts(grid), Slack(left_open)
    assert 0.9 * best < lagrangian_bound(costs, slack, 2 * best, Budget()) <= best + 0.01


@pytest.mark.parametrize("seed", seeds(2, 4))
def test_at_any_prices_a_worker_takes_the_cheapest_of_all_their_shifts(seed):
    grid = saturday(seed, workers=1, hours_weight=0, unpopular_weight=0, weekend_weight=0)
    dual, random = Dual(LinearCosts(grid), Slack()), np.random.default_rng(seed)
    shifts = [(audit(grid.problem, own).objective, filled.T[grid.need.T > 0]) for own, filled in legal_shifts(grid, 0)]
    for prices in random.uniform(0, 40, (20, np.count_nonzero(grid.need))):
        point = np.zeros_like(dual.start)
        point[: len(prices)] = prices / dual.data.tick
        cheapest = min(cost - prices @ filled for cost, filled in shifts)
        assert dual.evaluate(point, np.array([[0, 7], [0, 7]]))[0] == pytest.approx(prices.sum() + cheapest, abs=0.02)
