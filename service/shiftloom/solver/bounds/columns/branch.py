"""Branch on the totals that fair shares are measured against: of paid time, unpopular shifts and weekend shifts.

The nodes' boxes together hold every roster, so the lowest of their bounds holds for all. The threads always work on the
lowest. A node whose bound reaches the objective is left alone, but it keeps its own bound and still counts.
"""

import math
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np

from shiftloom.solver.bounds.cheap import min_total_minutes
from shiftloom.solver.bounds.columns.kinds import WorkerKinds
from shiftloom.solver.bounds.columns.node import ColumnNode
from shiftloom.solver.bounds.parameters import ColumnParameters
from shiftloom.solver.linear.costs import HOURS, UNPOPULAR, WEEKEND, LinearCosts
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Placement

_MIN_PENALTY = 1e-6
"""Keeps the penalty above 0 where nothing costs anything."""
_ROUNDING_ERROR = 1e-9


def column_bound(
    costs: LinearCosts,
    slack: Slack,
    placements: Sequence[Placement],
    known_bound: float,
    objective: float,
    budget: Budget,
    parameters: ColumnParameters = ColumnParameters(),
) -> float:
    """Raise a known bound until it reaches the objective of those placements, stops rising or has spent the budget."""
    kinds = WorkerKinds(costs, slack)
    for_shifts = parameters.penalty_shifts * (objective - costs.fixed_cost) / max(1, len(placements))
    penalty = for_shifts + sum(balance.weight for balance in costs.balances) + _MIN_PENALTY
    negligible = parameters.negligible_gain * objective

    waiting = [ColumnNode(kinds, _root_box(kinds), kinds.columns_of(placements), known_bound, penalty, parameters)]
    running: dict[Future[bool], ColumnNode] = {}
    lowest_finished = math.inf
    """The lowest bound among the nodes that can be neither raised nor split."""
    with ThreadPoolExecutor(parameters.threads) as pool:
        while True:
            # Raising a node above a finished one, or above the objective, could not raise the result.
            high_enough = min(lowest_finished, objective) - negligible
            waiting.sort(key=lambda node: -node.bound)
            while (
                len(running) < parameters.threads and waiting and waiting[-1].bound < high_enough and not budget.spent
            ):
                node = waiting.pop()
                running[pool.submit(node.improve, budget)] = node
            if not running:
                return min([lowest_finished, *(node.bound for node in waiting)])

            for task in wait(running, return_when=FIRST_COMPLETED).done:
                node = running.pop(task)
                solved = task.result()
                still_to_prove = 0 if node.converged else abs(node.master_value - node.bound)
                if solved and node.hidden_costs.sum() > max(negligible, parameters.split_ratio * still_to_prove):
                    waiting += node.split()
                elif solved and not node.converged:
                    waiting.append(node)
                else:
                    lowest_finished = min(lowest_finished, node.bound)


def _root_box(kinds: WorkerKinds) -> Array:
    """Return a box that holds the totals of every roster."""
    grid = kinds.grid
    limits = kinds.costs.limits
    min_paid_units = np.ceil(min_total_minutes(limits, kinds.slack) / limits.minute_unit - _ROUNDING_ERROR)
    ranges = {
        HOURS: (min_paid_units, kinds.max_paid_units.sum()),
        UNPOPULAR: (0, min(limits.places_left.sum(), limits.max_days.sum())),
        WEEKEND: (0, np.minimum(limits.places_left, len(grid.workers))[grid.weekend].sum()),
    }
    return np.array([ranges[balance.term] for balance in kinds.costs.balances], float).reshape(-1, 2)
