"""Raise the Lagrangian bound by gradient steps, and branch on the totals of unpopular and weekend shifts.

The steps are like those of Adam (Kingma and Ba, 2015). Each price moves along a running mean of its gradient, divided
by that gradient's root mean square, so that prices of very different sizes all move at their own pace. The steps shrink
geometrically.

Branching is best first. The nodes' boxes together hold every roster, so the lowest of their bounds holds for all. That
node is always the one that is worked on: it is split while its box is wide, and otherwise climbs for longer.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from shiftloom.solver.bounds.lagrangian.dual import Dual
from shiftloom.solver.bounds.parameters import AscentParameters
from shiftloom.solver.linear.costs import SHIFT_COUNTS, LinearCosts
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget

_EPSILON = 1e-9
"""Keeps a step from dividing by 0."""


class AscentNode(NamedTuple):
    """The rosters whose totals lie within a box."""

    bound: float
    """None of them costs less."""
    box: Array
    """[counted term]: the minimum and the maximum total."""
    point: Array
    """The prices from which the next climb starts."""
    steps: int
    """How many steps that climb takes, or 0 if there is no more to gain."""


def lagrangian_bound(
    costs: LinearCosts,
    slack: Slack,
    objective: float,
    budget: Budget,
    parameters: AscentParameters = AscentParameters(),
) -> float:
    """Return a bound, once it reaches the objective, stops rising or has spent the budget. It may be minus infinity."""
    dual = Dual(costs, slack, parameters)
    negligible = parameters.negligible_gain * objective
    climb_from = partial(climb, dual, budget=budget, target=objective, parameters=parameters)

    root = AscentNode(-np.inf, _root_box(costs), dual.start, parameters.root_steps)
    nodes = [climb_from(root, parameters.root_step_size)._replace(steps=parameters.steps)]
    with ThreadPoolExecutor(parameters.threads) as pool:
        while True:
            nodes.sort(key=lambda node: -node.bound)
            lowest = nodes.pop()
            if budget.spent or not lowest.steps or lowest.bound >= objective - negligible:
                return lowest.bound

            # The most unfairness that each term's range of totals could hide from the bound.
            hidden_costs = costs.fairness.weights[SHIFT_COUNTS] * (lowest.box[:, 1] - lowest.box[:, 0])
            if hidden_costs.sum() > parameters.min_split_gain * negligible:
                halves = _split(lowest, int(hidden_costs.argmax()))
                nodes += pool.map(lambda half: climb_from(half, parameters.first_step_size), halves)
            else:
                higher = climb_from(lowest._replace(steps=2 * lowest.steps), parameters.first_step_size)
                nodes.append(higher if higher.bound > lowest.bound + negligible else higher._replace(steps=0))


def climb(
    dual: Dual,
    node: AscentNode,
    first_step_size: float,
    budget: Budget,
    target: float = np.inf,
    parameters: AscentParameters = AscentParameters(),
) -> AscentNode:
    """Take a node's steps, or stop once its bound reaches the target. Return it with its best bound and new prices."""
    best_bound = node.bound
    point = node.point
    mean_point = node.point
    mean_gradient = np.zeros(len(point))
    mean_square = np.zeros(len(point))
    for step in range(1, node.steps + 1):
        if budget.spent or best_bound >= target:
            break
        bound, gradient = dual.evaluate(point, node.box)
        best_bound = max(best_bound, bound)

        mean_gradient += parameters.gradient_smoothing * (gradient - mean_gradient)
        mean_square += max(parameters.square_smoothing, 1 / step) * (gradient**2 - mean_square)
        step_size = first_step_size * (parameters.last_step_size / first_step_size) ** (step / node.steps)
        move = step_size * dual.scale * mean_gradient / (np.sqrt(mean_square) + _EPSILON)
        point = (point + move).clip(dual.lower, dual.upper)

        mean_point = mean_point + parameters.point_smoothing * (point - mean_point)
        if step % parameters.steps_between_means == 0:
            bound, _ = dual.evaluate(mean_point, node.box)
            best_bound = max(best_bound, bound)
    return node._replace(bound=best_bound, point=mean_point)


def _root_box(costs: LinearCosts) -> Array:
    """Return a box that holds the totals of every roster."""
    places = np.minimum(costs.limits.places_left, len(costs.grid.workers))
    max_unpopular = min(places.sum(), costs.limits.max_days.sum())
    max_weekend = places[costs.grid.weekend].sum()
    return np.array([[0, max_unpopular], [0, max_weekend]])


def _split(node: AscentNode, term: int) -> list[AscentNode]:
    """Halve the range of one total. Each half keeps the node's bound and prices."""
    minimum, maximum = node.box[term]
    middle = (minimum + maximum) // 2
    halves = []
    for totals in ((minimum, middle), (middle + 1, maximum)):
        box = node.box.copy()
        box[term] = totals
        halves.append(node._replace(box=box))
    return halves
