"""Branch on the totals that fairness is measured against, always working on the lowest bound."""

from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np

from shiftloom.solver.bounds.cheap import least_total
from shiftloom.solver.bounds.columns.master import Node
from shiftloom.solver.bounds.columns.team import Team
from shiftloom.solver.linear.allowance import Slack
from shiftloom.solver.linear.prices import Prices
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Placement

_THREADS = 2
_NOTHING = 1e-5
"""A gain that is not worth working for, as a part of the objective."""
_SPLIT = 1.0
"""A box is split once it hides this many times what more columns could still prove."""


def branch_on_totals(
    prices: Prices, slack: Slack, placements: Sequence[Placement], bound: float, objective: float, budget: Budget
) -> float:
    """Raise a bound toward the objective of the placements, until the budget is spent or nothing is left to gain."""
    team = Team(prices, slack)
    penalty = (
        5 * (objective - prices.constant) / max(1, len(placements)) + sum(b.weight for b in prices.balances) + 1e-6
    )
    waiting = [Node(team, _root_box(team), team.weeks_of(placements), bound, penalty)]
    busy: dict[Future[bool], Node] = {}
    # It is no use to raise one box above the least bound of those that are done with.
    ceiling, nothing = objective, _NOTHING * objective
    with ThreadPoolExecutor(_THREADS) as pool:
        while True:
            waiting.sort(key=lambda node: -node.bound)
            while not budget.spent and len(busy) < _THREADS and waiting and waiting[-1].bound < ceiling - nothing:
                node = waiting.pop()
                busy[pool.submit(node.improve, budget)] = node
            if not busy:
                return min([ceiling, *(node.bound for node in waiting)])
            for task in wait(busy, return_when=FIRST_COMPLETED).done:
                node = busy.pop(task)
                solved, hidden = task.result(), node.hidden.sum()
                room = 0 if node.exhausted else abs(node.value - node.bound)
                if solved and hidden > max(nothing, _SPLIT * room):
                    waiting += node.halves()
                elif solved and not node.exhausted:
                    waiting.append(node)
                else:
                    ceiling = min(ceiling, node.bound)


def _root_box(team: Team) -> Array:
    allowance, grid = team.prices.allowance, team.grid
    ends = {
        "hours": (np.ceil(least_total(allowance, team.slack) / allowance.unit - 1e-9), team.most.sum()),
        "unpopular": (0, min(allowance.room.sum(), allowance.max_days.sum())),
        "weekend": (0, np.minimum(allowance.room, len(grid.workers))[grid.weekend].sum()),
    }
    return np.array([ends[balance.name] for balance in team.prices.balances], float).reshape(-1, 2)
