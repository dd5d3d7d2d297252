"""The fewest hours that cover one curve of demand, as a minimum-cost flow.

Each shift covers consecutive slots, so the difference of neighbouring cover rows is a network: a shift
is an arc from its start to its end, a slot left open is a dear arc forward, and a spare person is a free
arc back. The optimum is whole and takes milliseconds, over the whole week at once, nights included.
The daily cap is no network constraint; a day that exceeds it is charged more for each shift.
"""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid

_SLOT = 16
"""The cost of a slot worked. A shift costs 1 more, so that equal hours come in fewer shifts."""
_OPEN = 1000 * _SLOT
_PRICE_ROUNDS = 6


def role_pools(grid: Grid) -> list[list[int]]:
    """Group the needed roles so that those which are mostly held by the same people share one curve."""
    holds = (grid.skills[:, None] >> np.arange(len(grid.roles)) & 1).astype(float)
    both = holds.T @ holds
    alike = 2 * both >= np.maximum(1, np.maximum.outer(both.diagonal(), both.diagonal()))
    pools: list[list[int]] = []
    for role in np.flatnonzero(grid.need.any(axis=0) & (both.diagonal() > 0)).tolist():
        joined = [pool for pool in pools if alike[role, pool].any()]
        pools = [pool for pool in pools if pool not in joined] + [[*(r for pool in joined for r in pool), role]]
    return sorted(pools, key=lambda pool: holds[:, pool].any(axis=1).sum())


def fewest_hours(grid: Grid, need: Array, workers: Array, room: Array) -> list[tuple[int, int]]:
    """Return the start and end of shifts that cover `need`, each of which one of `workers` could work."""
    starts, lengths, able = _shifts(grid, need, workers)
    days, price = grid.day_of[starts], np.ones(grid.day_count, np.int64)
    for _ in range(_PRICE_ROUNDS):
        copies, _ = _cheapest(need, starts, lengths, able, _SLOT * lengths + price[days])
        crowded = np.bincount(days, copies, grid.day_count) > room
        if not crowded.any():
            break
        price[crowded] = 2 * price[crowded] + _SLOT
    return list(zip(np.repeat(starts, copies).tolist(), np.repeat(starts + lengths, copies).tolist(), strict=True))


def least_minutes(grid: Grid, open_slots: float) -> int:
    """Return paid minutes that new shifts must reach if they leave no more positions open than that."""
    need = np.maximum(0, grid.need.sum(axis=1) - np.count_nonzero(grid.existing_cover, axis=1))
    on_duty = int(max(0, need.sum() - open_slots)) * grid.slot_minutes
    if open_slots or not on_duty:
        return on_duty
    starts, lengths, able = _shifts(grid, need, np.arange(len(grid.workers)))
    paid = grid.lengths["paid"].min(axis=0).astype(np.int64)
    return max(on_duty, _cheapest(need, starts, lengths, able, paid[lengths])[1])


def _cheapest(need: Array, starts: Array, lengths: Array, able: Array, cost: Array) -> tuple[Array, int]:
    """Return the copies of each shift in the cheapest cover, and its cost."""
    network, slots = SimpleMinCostFlow(), np.arange(len(need))
    arcs = network.add_arcs_with_capacity_and_unit_cost(starts, starts + lengths, able, cost)
    network.add_arcs_with_capacity_and_unit_cost(slots, slots + 1, need, np.full(len(need), _OPEN))
    network.add_arcs_with_capacity_and_unit_cost(slots + 1, slots, np.full(len(need), need.sum()), 0 * slots)
    network.set_nodes_supplies(np.arange(len(need) + 1), np.diff(need, prepend=0, append=0))
    network.solve()
    return network.flows(arcs), network.optimal_cost()


def _shifts(grid: Grid, need: Array, workers: Array) -> tuple[Array, Array, Array]:
    """Return the starts and lengths of the shifts that meet some need, and how many of the workers could work each."""
    starts, size = np.arange(grid.slot_count), grid.max_length + 1
    able = np.zeros((grid.slot_count, size), np.int64)
    for profile in np.unique(grid.profile[workers]):
        longest = np.clip(grid.latest_end[workers[grid.profile[workers] == profile]] - starts, 0, grid.max_length)
        exactly = np.bincount((starts * size + longest).ravel(), minlength=able.size).reshape(able.shape)
        able += exactly[:, ::-1].cumsum(axis=1)[:, ::-1] * grid.lengths[profile]["legal"]
    starts, lengths = np.nonzero(able)
    needed = np.concatenate([[0], np.cumsum(need > 0)])
    useful = needed[starts + lengths] > needed[starts]
    return starts[useful], lengths[useful], able[starts, lengths][useful]
