"""Run the rounds of the Lagrangian design, and move the prices between them.

After each round, the multiplier of a position that is open rises, and that of one with people to spare falls. The
penalty weight starts low, so that the multipliers find their level, and grows until few workers move any more.

The design knows the common rules only, and may leave a little open. So its shifts are only a start for the search.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from shiftloom.solver.design.lagrangian.incumbent import empty_incumbent
from shiftloom.solver.design.lagrangian.preferences import with_preferences
from shiftloom.solver.design.lagrangian.pricing_data import BREAKS, LENGTH, build_pricing_data
from shiftloom.solver.design.lagrangian.rounds import RoundRunner
from shiftloom.solver.design.parameters import LagrangianParameters
from shiftloom.solver.linear.costs import HOURS, LOAD_TERMS, SHIFT_COUNTS, UNPOPULAR, LinearCosts
from shiftloom.solver.model import clock
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.preferences import PreferenceCosts
from shiftloom.solver.model.run import Placement


class Caps(NamedTuple):
    """How high wages and unfairness may go for the sake of preference costs, in currency."""

    wages: float
    """As `rough_wages` counts them."""
    unfairness: float
    """The cost of sharing unpopular and weekend shifts unevenly."""


class LagrangianDesign:
    """Builds one roster, starting from no shifts."""

    def __init__(
        self,
        costs: LinearCosts,
        seed: int,
        unusual_price: float,
        preferences: PreferenceCosts | None = None,
        caps: Caps | None = None,
        unpopular_total: int | None = None,
        parameters: LagrangianParameters = LagrangianParameters(),
    ) -> None:
        """`unusual_price`, for a shift that is not a named one, and `preferences` are in currency.

        An `unpopular_total` is a fairness target: unpopular shifts are shared out as if they came to that many.
        """
        self._costs = costs
        self._caps = caps
        self._unpopular_total = unpopular_total
        self._parameters = parameters
        self._random = np.random.default_rng(seed)
        data = build_pricing_data(costs, unusual_price)
        self._data, self._preferences = with_preferences(data, costs.grid, preferences)
        self._incumbent = empty_incumbent(costs, data, parameters)
        self._is_needed = self._incumbent.lacking > 0

        preference_hour_cost = preferences.hour_cost if preferences else 0
        self._slot_cost = data.slot_cost + preference_hour_cost * data.slot_minutes / 60 / data.tick
        """Roughly what it costs to move a slot of work, in ticks. Prices and penalties are scaled by it."""
        self._rounds_run = 0
        self._smoothed_totals = np.zeros(LOAD_TERMS)
        """[term]: a running mean of all the workers' new loads together."""
        self._wage_penalty = 1.0
        self._unfairness_penalty = 1.0
        """How many times over wages and unfairness count, so as to keep them to their caps."""

    def run(self, rounds: int, budget: Budget, threads: int) -> None:
        """Go from progress 0 to 1 in that many rounds, or in as many as there is time for."""
        started = clock.now()
        seconds = budget.seconds_left
        with ThreadPoolExecutor(threads) as pool:
            runner = RoundRunner(self._costs.grid, self._data, self._preferences, pool, threads, self._parameters)
            while self._rounds_run < rounds and not budget.spent:
                elapsed = clock.now() - started
                seconds_per_round = elapsed / max(1, self._rounds_run)
                if seconds_per_round > budget.seconds_left:
                    return
                self._run_round(runner, max(self._rounds_run / rounds, elapsed / seconds))

    def placements(self) -> list[Placement]:
        """Return the shifts as they stand."""
        grid = self._costs.grid
        shifts = self._incumbent.shifts
        break_counts = grid.lengths["breaks"][grid.profile].tolist()
        placements = []
        for worker, day in np.argwhere(shifts[..., LENGTH]).tolist():
            start, length, first_role, role_change, later_role, *breaks = shifts[worker, day].tolist()
            duties = []
            if first_role < len(grid.roles):
                duties.append((start, first_role))
            if role_change < length:
                duties.append((start + role_change, later_role))
            own_breaks = tuple(breaks[: break_counts[worker][length]])
            placements.append(Placement(worker, start, start + length, own_breaks, tuple(duties), exact_roles=True))
        return placements

    def _run_round(self, runner: RoundRunner, progress: float) -> None:
        tuning = self._parameters
        slot_cost = self._slot_cost + (self._wage_penalty - 1) * self._data.slot_cost
        penalty_growth = (tuning.last_penalty_weight / tuning.first_penalty_weight) ** progress
        penalty_weight = slot_cost * tuning.first_penalty_weight * penalty_growth
        step = penalty_weight * tuning.first_step * (tuning.last_step / tuning.first_step) ** progress

        self._set_fair_loads(progress)
        runner.run(self._incumbent, self._random, penalty_weight, progress >= tuning.hard_daily_cap_from)
        self._rounds_run += 1
        self._update_multipliers(step, tuning.max_multiplier * slot_cost)
        self._update_fairness_estimates()
        if self._caps:
            self._update_cap_penalties(self._caps)

    def _set_fair_loads(self, progress: float) -> None:
        """Give each worker a fair load to aim at in this round, and fairness its weights."""
        incumbent = self._incumbent
        fairness = self._costs.fairness
        if self._rounds_run:  # Before the first round there are no totals to share, and the weights stay at 0.
            softness_left = max(0, 1 - progress / self._parameters.full_fairness_from)
            share_of_weight = self._parameters.soft_fairness**softness_left
            incumbent.fairness_weights[:] = fairness.weights / self._data.tick * share_of_weight
            incumbent.fairness_weights[SHIFT_COUNTS] *= self._unfairness_penalty
        totals = self._smoothed_totals + fairness.before.sum(axis=0)
        if self._unpopular_total is not None:
            totals[UNPOPULAR] = self._unpopular_total
            incumbent.fairness_slopes[UNPOPULAR] = 0
        incumbent.terms["fair_load"] = fairness.shares * totals - fairness.before

    def _update_multipliers(self, step: float, max_multiplier: float) -> None:
        """Take a subgradient step on cover, the daily cap and the minimums. `step` is in ticks for a person's slot."""
        incumbent = self._incumbent
        slot_minutes = self._data.slot_minutes
        multipliers = (incumbent.multipliers + step * incumbent.lacking).clip(0, max_multiplier)
        incumbent.multipliers[:] = np.where(self._is_needed, multipliers, 0)

        day_step = step * incumbent.minutes_per_day / slot_minutes
        incumbent.day_multipliers[:] = np.maximum(0, incumbent.day_multipliers - day_step * incumbent.places_left)

        terms = incumbent.terms
        days = np.count_nonzero(incumbent.shifts[..., LENGTH], axis=1)
        below_minimum = (incumbent.loads[:, HOURS] < terms["min_minutes"]) | (days < terms["min_days"])
        terms["shortfall_price"][below_minimum] += step / slot_minutes

    def _update_fairness_estimates(self) -> None:
        """Follow the totals of the loads, and how the fairness costs change as a total grows.

        A greater total raises everyone's fair share. That helps those who are above theirs, and harms those below.
        """
        incumbent = self._incumbent
        tuning = self._parameters
        smoothing = max(tuning.totals_smoothing, 1 / self._rounds_run)
        self._smoothed_totals += (incumbent.loads.sum(axis=0) - self._smoothed_totals) * smoothing

        # This is 1 for a worker above their share and -1 for one below, with a ramp between.
        tolerances = [self._data.slot_minutes, tuning.count_tolerance, tuning.count_tolerance]
        sides = np.clip((incumbent.loads - incumbent.terms["fair_load"]) / tolerances, -1, 1)
        slopes = -incumbent.fairness_weights * (self._costs.fairness.shares * sides).sum(axis=0)
        incumbent.fairness_slopes[:] += tuning.slopes_smoothing * (slopes - incumbent.fairness_slopes)

    def _update_cap_penalties(self, caps: Caps) -> None:
        """Make wages and unfairness count for more while they are above their caps, and for less while they are not."""
        incumbent = self._incumbent
        fairness = self._costs.fairness
        loads = incumbent.loads + fairness.before
        fairness_costs = fairness.weights * abs(loads - fairness.shares * loads.sum(axis=0))
        unfairness = fairness_costs[:, SHIFT_COUNTS].sum()
        self._unfairness_penalty = self._adapted(self._unfairness_penalty, unfairness > caps.unfairness)

        worker, day = np.nonzero(incumbent.shifts[..., LENGTH])
        wages = rough_wages(self._costs, worker, *incumbent.shifts[worker, day, :BREAKS].T)
        wage_penalty = self._adapted(self._wage_penalty, wages > caps.wages)
        # The rates that the workers are priced by have the wage penalty in them.
        for rates in (self._data.rates, incumbent.terms["overtime_rate"]):
            rates *= wage_penalty / self._wage_penalty
        self._wage_penalty = wage_penalty

    def _adapted(self, penalty: float, above_cap: bool) -> float:
        factor = self._parameters.cap_factor if above_cap else 1 / self._parameters.cap_factor
        return min(max(penalty * factor, 1), self._parameters.max_cap_weight)


def rough_wages(
    costs: LinearCosts,
    worker: Array,
    start: Array,
    length: Array,
    first_role: Array,
    role_change: Array,
    later_role: Array,
) -> float:
    """Return the pay for those shifts, with premiums and weekly overtime. Unpaid breaks come off the first role."""
    minutes_until = costs.premium_minutes_by_slot
    paid = costs.limits.paid[worker, length]
    unpaid = length * costs.grid.slot_minutes - paid
    first_minutes = minutes_until[start + role_change] - minutes_until[start] - unpaid
    later_minutes = minutes_until[start + length] - minutes_until[start + role_change]
    pay = costs.role_rates[worker, first_role] * first_minutes + costs.role_rates[worker, later_role] * later_minutes
    overtime = np.maximum(0, np.bincount(worker, paid, len(costs.grid.workers)) - costs.weekly_regular)
    return float(pay.sum() + (overtime * costs.overtime_rate).sum())
