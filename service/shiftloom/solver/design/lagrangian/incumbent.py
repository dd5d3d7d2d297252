"""The roster that the design has so far, with its prices. Money is in ticks."""

from typing import NamedTuple, Self

import numpy as np

from shiftloom.solver.design.lagrangian.pricing_data import SHIFT_COLUMNS, PricingData
from shiftloom.solver.design.matching import Matching
from shiftloom.solver.design.parameters import LagrangianParameters
from shiftloom.solver.linear.costs import LOAD_TERMS, LinearCosts
from shiftloom.solver.model.arrays import Array, counted, record

WORKER_TERMS = record(
    min_minutes="f8",
    max_minutes="f8",
    regular_minutes="f8",  # Weekly overtime starts after so many.
    overtime_rate="f8",  # What a minute of it adds.
    shortfall_price="f8",  # For a minute below a minimum.
    min_days="i8",
    rest_slots="i8",
    fair_load=("f8", LOAD_TERMS),  # Their fair part of the new minutes, unpopular shifts and weekend shifts.
)
"""What a worker's week as a whole is priced by."""


class Incumbent(NamedTuple):
    """A roster, and the prices at which its workers choose. Like `PricingData`, it has one more role than the grid."""

    shifts: Array  # [worker, day, column]
    loads: Array  # [worker, term] their paid minutes, unpopular shifts and weekend shifts
    lacking: Array  # [role, slot] people; negative where there are some to spare
    places_left: Array  # [day] under the daily cap; negative above it

    multipliers: Array  # [role, slot] the Lagrange multipliers of cover, which change only between rounds
    day_multipliers: Array  # [day] those of the daily cap
    terms: Array  # [worker] WORKER_TERMS
    incompatible: Array  # [worker] how many must not work beside them, and then who
    fairness_weights: Array  # [term]
    fairness_slopes: Array  # [term] what one more unit of anyone's load does to the others' fairness costs
    minutes_per_day: int  # See `LagrangianParameters`.

    # Working space, for the worker who is choosing.
    dual_prices: Array  # [role, slot] the value of one more person: the multiplier together with the penalty
    day_costs: Array  # [day] the same for taking a place under the daily cap
    latest_end: Array  # [start] clear of those who are incompatible with them
    chosen_length: Array  # [day] 0 for a day off
    chosen_unpopular: Array  # [day] 1 or 0

    def for_section(self, lacking: Array, places_left: Array) -> Self:
        """Return a section's view, with its own part of what is lacking and its own working space.

        The workers' rows stay shared, since no two sections touch the same one.
        """
        return self._replace(
            lacking=lacking,
            places_left=places_left,
            dual_prices=np.zeros_like(self.dual_prices),
            day_costs=np.zeros_like(self.day_costs),
            latest_end=np.zeros_like(self.latest_end),
            chosen_length=np.zeros_like(self.chosen_length),
            chosen_unpopular=np.zeros_like(self.chosen_unpopular),
        )


def empty_incumbent(costs: LinearCosts, data: PricingData, parameters: LagrangianParameters) -> Incumbent:
    """Return a roster with no new shifts, in which each open position is priced at its role's mean wage."""
    grid = costs.grid
    limits = costs.limits
    worker_count = len(grid.workers)

    lacking = np.zeros((len(grid.roles) + 1, grid.slot_count), np.int64)
    lacking[:-1] = np.transpose(Matching(grid).open_positions)
    slot_wages = np.append(costs.mean_rates, 0) * grid.slot_minutes / data.tick

    terms = np.zeros(worker_count, WORKER_TERMS)
    terms["min_minutes"] = limits.min_minutes
    terms["max_minutes"] = limits.max_minutes
    terms["regular_minutes"] = costs.weekly_regular
    terms["overtime_rate"] = costs.overtime_rate / data.tick
    terms["shortfall_price"] = data.slot_cost / grid.slot_minutes * parameters.first_shortfall_price
    terms["min_days"] = limits.min_days
    terms["rest_slots"] = limits.rest_slots

    return Incumbent(
        shifts=np.zeros((worker_count, 7, SHIFT_COLUMNS), np.int64),
        loads=np.zeros((worker_count, LOAD_TERMS), np.int64),
        lacking=lacking,
        places_left=limits.places_left.astype(np.int64),
        multipliers=np.where(lacking > 0, slot_wages[:, None], 0.0),
        day_multipliers=np.zeros(7),
        terms=terms,
        incompatible=counted([sorted(others) for others in grid.incompatible]),
        fairness_weights=np.zeros(LOAD_TERMS),
        fairness_slopes=np.zeros(LOAD_TERMS),
        minutes_per_day=parameters.minutes_per_day,
        dual_prices=np.zeros(lacking.shape),
        day_costs=np.zeros(7),
        latest_end=np.zeros(grid.slot_count, grid.latest_end.dtype),
        chosen_length=np.zeros(7, np.int64),
        chosen_unpopular=np.zeros(7, np.int64),
    )
