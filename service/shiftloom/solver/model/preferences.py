"""Preference costs: what a site's history, or the wish for a tidy week, says about each shift that could be given.

They guide the search, and are no part of the objective. `learning` and `tidy` make them. The preferences that workers
state themselves are in the objective, and are priced from `Worker.preferences`.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from shiftloom.solver.model.arrays import Array, record, unpack_bits
from shiftloom_schemas.base import MAX_WEEKS

QUARTER_HOURS = 96
"""The quarter hours of a day."""

WORKED = unpack_bits(np.arange(2**7), 7)
"""WORKED[days, day] is 1 if a set of a week's days holds that day. In a set, bit 0 is the first day."""

MUCH_SHORTER_REST = 240
"""A rest that falls this many minutes short of the usual one costs twice as much as one that only just does."""
MUCH_MOVED_START = 12
"""A start that moves by this many quarter hours costs twice as much as one that hardly moves."""

WORK_PATTERN = record(
    minutes=("f4", MAX_WEEKS),  # The worker's usual paid minutes in each week.
    band="f4",  # By how many minutes a week must differ from that before it matters.
    hours_price="f4",  # The cost of each minute of difference.
    rest="f4",  # Their usual minimum rest between days, in minutes.
    rest_price="f4",  # The cost of a shorter rest.
    start_change_price="f4",  # The cost of starting at another time of day than on their previous shift.
)
"""The preference costs that depend on several of a worker's shifts together."""

_PATTERN_PRICES = ("hours_price", "rest_price", "start_change_price")


class PreferenceCosts(NamedTuple):
    """The tables that guide the `joint` method. Costs are in hours of pay at the site's mean rate."""

    edges: NDArray[np.float32]
    """[worker, slot, 2]: the cost of starting a shift at the slot, and the cost of ending one there."""
    lengths: NDArray[np.float32]
    """[worker, length in slots]: the cost of a shift that long."""
    times: NDArray[np.float32]
    """[role, quarter hour of the clock at the start, length]: the cost of those times, whoever works them."""
    roles: NDArray[np.float32]
    """[worker, role]: the cost of each slot in that role."""
    days: NDArray[np.float32]
    """[worker, week, set of days]: the cost of working just those days. See `WORKED`."""
    patterns: Array
    """[worker]: a WORK_PATTERN record."""
    likely_shifts: NDArray[np.int16]
    """[worker, day, draw, 2]: starts and ends for the search to propose. An equal start and end propose nothing."""
    hour_cost: float = 0
    """Roughly how much moving an hour of work changes these costs. The search scales its temperatures by it."""

    def in_currency(self, mean_rate: float) -> Self:
        """Return the same tables with their costs in money, laid out as compiled code needs them."""

        def scaled(table: Array) -> Array:
            return np.require(table * mean_rate, np.float32, ("C_CONTIGUOUS", "WRITEABLE"))

        patterns = self.patterns.copy()
        for price in _PATTERN_PRICES:
            patterns[price] *= mean_rate
        return self._replace(
            edges=scaled(self.edges),
            lengths=scaled(self.lengths),
            times=scaled(self.times),
            roles=scaled(self.roles),
            days=scaled(self.days),
            patterns=patterns,
            hour_cost=mean_rate * self.hour_cost,
        )


NODE = record(feature="i4", left="i4", right="i4", value="f8")
"""A node of a decision tree. It goes left if features[feature] <= value. A leaf has feature -1, and outputs value."""

FOREST = record(first="i4", count="i4", logistic="?")
"""One worker's week-level model: the sum of the trees roots[first : first + count], through a sigmoid if logistic."""

WEEK_FEATURES = (
    "night_hours",  # f1: the hours of the shifts that end after the site's late edge (Grid.late_after)
    "mean_finish",  # f2: in elapsed hours from the start of the shift's business day; 0 in a week off
    "mean_start",  # f3: likewise
    "longest_run",  # f4: the most days in a row within the week
    "weekend_hours",  # f5: the hours of the shifts on weekend days and holidays
    "mean_hours",  # f6: the hours of a day worked
    "total_hours",  # f7
    "rank_score",  # f8: 0 where the models have no ranks
    "size",  # f9: the number of shifts, divided by 7
)
"""The paper's features of a worker's week, f1 to f9.

Hours run from a shift's start to its end. Each value is rounded to float32 before it is compared with a threshold.
"""


@dataclass(frozen=True)
class LearnedPreferences:
    """The workers' models, compiled for one grid, with workers in the grid's order."""

    costs: PreferenceCosts | None
    """What guides the `joint` method. The forests and rank scores are for `mlma`."""
    role_appeal: NDArray[np.float32]
    """[worker, day, role], from 0 to 1. It settles who takes which role where cover allows a choice."""
    forests: Array
    """[worker]: a FOREST record, whose count is 0 if they have no week-level model."""
    roots: NDArray[np.int32]
    nodes: Array
    """The NODE records of all the trees."""
    rank_scores: tuple[dict[tuple[int, ...], float], ...] = ()
    """For each worker, the feature f8 by week pattern. A pattern that is not listed scores 0.

    A pattern is the start and end of each of the 7 days in turn, in minutes from the start of that business day, with
    0 and 0 for a day off.
    """
    versions: dict[str, str] = field(default_factory=dict)
    """The version of each worker's model, by worker id."""
