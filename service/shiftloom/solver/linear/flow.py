"""The fewest hours that cover one curve of demand, as a minimum-cost flow.

Each shift covers consecutive slots. So subtracting each slot's cover row from the next turns the program into a network
(Veinott and Wagner, 1962), whose nodes are the borders between slots:

- a shift is an arc from its start to its end,
- a position left open is a dear arc forward over one slot,
- a spare person is a free arc back over one slot,
- and each node supplies the rise in demand there.

The optimum is in whole numbers and takes milliseconds, over the whole week at once, nights included.
"""

from typing import NamedTuple

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from shiftloom.solver.linear.parameters import FlowParameters
from shiftloom.solver.model.arrays import Array, unpack_bits
from shiftloom.solver.model.grid import Grid


class _ShiftArcs(NamedTuple):
    """The times of the shifts that meet some need."""

    starts: Array
    lengths: Array
    capacities: Array
    """How many workers could work each."""


def role_pools(grid: Grid) -> list[list[int]]:
    """Group the needed roles, so that roles which are mostly held by the same people share one curve of demand.

    The pools with the fewest people come first.
    """
    holds = unpack_bits(grid.skills, len(grid.roles)).astype(float)
    holders_of_both = holds.T @ holds
    holders = holders_of_both.diagonal()
    # Two roles are alike if at least half of those who hold the commoner one also hold the other.
    alike = 2 * holders_of_both >= np.maximum(1, np.maximum.outer(holders, holders))

    pools: list[list[int]] = []
    for role in np.flatnonzero(grid.need.any(axis=0) & (holders > 0)).tolist():
        joined = [pool for pool in pools if alike[role, pool].any()]
        pools = [pool for pool in pools if pool not in joined]
        pools.append([*(other for pool in joined for other in pool), role])
    return sorted(pools, key=lambda pool: holds[:, pool].any(axis=1).sum())


def fewest_hours(
    grid: Grid, need: Array, workers: Array, places_left: Array, parameters: FlowParameters = FlowParameters()
) -> list[tuple[int, int]]:
    """Return the start and end of shifts that cover need[slot], each of which one of those workers could work.

    The daily cap is not a network constraint. A day with more shifts than places_left[day] is charged more for each
    shift, and the flow is solved again. So the cap may still be passed.
    """
    arcs = _shift_arcs(grid, need, workers)
    days = grid.day_of[arcs.starts]
    charge = np.ones(grid.day_count, np.int64)
    for _ in range(parameters.max_rounds):
        copies, _ = _cheapest_cover(need, arcs, parameters.slot_cost * arcs.lengths + charge[days], parameters)
        above_cap = np.bincount(days, copies, grid.day_count) > places_left
        if not above_cap.any():
            break
        charge[above_cap] = 2 * charge[above_cap] + parameters.slot_cost
    starts = np.repeat(arcs.starts, copies)
    ends = np.repeat(arcs.starts + arcs.lengths, copies)
    return list(zip(starts.tolist(), ends.tolist(), strict=True))


def min_cover_minutes(grid: Grid, open_slots: float, parameters: FlowParameters = FlowParameters()) -> int:
    """Return a lower bound on the paid minutes of new shifts, if they leave no more positions open than that."""
    need = np.maximum(0, grid.need.sum(axis=1) - np.count_nonzero(grid.existing_cover, axis=1))
    minutes_on_duty = int(max(0, need.sum() - open_slots)) * grid.slot_minutes
    if open_slots or not minutes_on_duty:
        return minutes_on_duty
    # With nothing left open, the lengths of shifts may force more hours than demand asks for.
    arcs = _shift_arcs(grid, need, np.arange(len(grid.workers)))
    min_paid = grid.lengths["paid"].min(axis=0).astype(np.int64)
    _, minutes = _cheapest_cover(need, arcs, min_paid[arcs.lengths], parameters)
    return max(minutes_on_duty, minutes)


def _cheapest_cover(need: Array, arcs: _ShiftArcs, costs: Array, parameters: FlowParameters) -> tuple[Array, int]:
    """Return the copies of each shift in the cheapest cover, and its cost."""
    slots = np.arange(len(need))
    network = SimpleMinCostFlow()
    add_arcs = network.add_arcs_with_capacity_and_unit_cost
    shift_arcs = add_arcs(arcs.starts, arcs.starts + arcs.lengths, arcs.capacities, costs)
    add_arcs(slots, slots + 1, need, np.full_like(slots, parameters.open_slot_cost))
    add_arcs(slots + 1, slots, np.full_like(slots, need.sum()), np.zeros_like(slots))
    network.set_nodes_supplies(np.arange(len(need) + 1), np.diff(need, prepend=0, append=0))
    network.solve()
    return network.flows(shift_arcs), network.optimal_cost()


def _shift_arcs(grid: Grid, need: Array, workers: Array) -> _ShiftArcs:
    slots = np.arange(grid.slot_count)
    length_count = grid.max_length + 1
    able = np.zeros((grid.slot_count, length_count), np.int64)
    for profile in np.unique(grid.profile[workers]):
        members = workers[grid.profile[workers] == profile]
        longest = np.clip(grid.latest_end[members] - slots, 0, grid.max_length)
        # By start and length, count those whose longest shift is exactly that long, and then those with that or more.
        exactly = np.bincount((slots * length_count + longest).ravel(), minlength=able.size).reshape(able.shape)
        at_least = exactly[:, ::-1].cumsum(axis=1)[:, ::-1]
        able += np.where(grid.lengths[profile]["legal"], at_least, 0)

    starts, lengths = np.nonzero(able)
    needed_slots_before = np.concatenate([[0], np.cumsum(need > 0)])
    useful = needed_slots_before[starts + lengths] > needed_slots_before[starts]
    return _ShiftArcs(starts[useful], lengths[useful], able[starts, lengths][useful])
