"""What one shift costs a worker, in unfamiliar hours.

A shift pays for each of its hours by how unlikely the worker is to be at work then, so a shift that is near a usual
one costs nearly as little. It also pays for an unusual start, end, length or role.
"""

import numpy as np

from shiftloom.learning.forecasting.blending import TeamForecast
from shiftloom.learning.history.day_vectors import ENDS, LENGTHS, ROLES, SPAN_CELLS, STARTS, day_vectors, presence
from shiftloom.learning.parameters import CostParameters
from shiftloom.learning.units import CELL_MINUTES, CELLS_PER_DAY, EPSILON
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid


def edge_costs(grid: Grid, forecast: TeamForecast, parameters: CostParameters) -> Array:
    """Return [worker, slot, 2]: what a shift pays for starting at that slot, and what it pays for ending there.

    The cost of its hours is in these too, as a prefix sum: a shift pays the running total at its end, less the
    running total at its start. So the search can price any shift with two look-ups.
    """
    slot_cells = _slot_cells(grid)
    familiarity = _familiarity(grid, forecast, slot_cells, parameters)
    slot_costs = (1 + parameters.any_hour_cost - familiarity) * grid.slot_minutes / 60
    cost_before_slot = np.cumsum(slot_costs, axis=1) - slot_costs

    # A start or end that is usual on another day is not wholly unusual on this one, so the mean day is added.
    vectors = forecast.day_vectors + forecast.day_vectors.mean(axis=1, keepdims=True)
    start_rarity = _rarity(_end_to_end(vectors[..., STARTS]), parameters)[:, slot_cells]
    end_rarity = _rarity(_end_to_end(vectors[..., ENDS]), parameters)[:, slot_cells]

    start_costs = parameters.start_or_end_cost * start_rarity - cost_before_slot
    end_costs = parameters.start_or_end_cost * end_rarity + cost_before_slot
    return np.stack([start_costs, end_costs], axis=-1)


def length_rarity(grid: Grid, forecast: TeamForecast, parameters: CostParameters) -> Array:
    """Return [worker, length in slots]: from 0 for their commonest length to 1 for one far from any of theirs."""
    frequencies = forecast.day_vectors[..., LENGTHS].sum(axis=1)
    rarity = _rarity(frequencies, parameters, parameters.length_smoothing_passes)
    length_in_cells = np.minimum(np.arange(grid.max_length + 1) * grid.slot_minutes // CELL_MINUTES, CELLS_PER_DAY)
    return rarity[:, length_in_cells]


def role_surprise(forecast: TeamForecast, parameters: CostParameters) -> Array | None:
    """Return [worker, role]: 0 for their commonest role, and about 1 more for each factor of e by which one is rarer.

    It is None if the team's history names none of the grid's roles.
    """
    frequencies = forecast.day_vectors[..., ROLES].sum(axis=1)
    if not frequencies.any():
        return None
    frequencies = frequencies.clip(EPSILON)
    relative = frequencies / frequencies.max(axis=1, keepdims=True)
    floor = parameters.role_share_floor
    return np.asarray(np.log((1 + floor) / (relative + floor)))


def _familiarity(grid: Grid, forecast: TeamForecast, slot_cells: Array, parameters: CostParameters) -> Array:
    """Return [worker, slot]: the probability of being at work, lowered by refusals and stated preferences.

    It is negative where those outweigh the probability.
    """
    at_work = presence(forecast.day_vectors)
    for member, model in enumerate(forecast.team.models):
        if model is None:
            continue
        for weekday, type_index, refusal_rate in model.refusals:
            on_that_weekday = [day.weekday() == weekday for day in grid.problem.days]
            refused_cells = presence(day_vectors([model.shift_types[type_index]]))
            at_work[member, on_that_weekday] -= refusal_rate * refused_cells

    by_cell = _end_to_end(at_work).clip(None, 1)
    cells_of_each_slot = slot_cells[:, None] + np.arange(grid.slot_minutes // CELL_MINUTES)
    familiarity: Array = by_cell[:, cells_of_each_slot].mean(axis=2)

    # What someone has asked for outranks what they are used to, so it cancels the familiarity and costs extra.
    for member, index in enumerate(forecast.team.workers):
        worker = grid.workers[index]
        if worker.preferences:
            unwanted_share = grid.unpreferred_minutes(worker).reshape(grid.slot_count, grid.slot_minutes).mean(axis=1)
            cancelled = familiarity[member, : grid.slot_count].clip(0)
            familiarity[member, : grid.slot_count] -= unwanted_share * (cancelled + parameters.stated_preference_cost)
    return familiarity


def _slot_cells(grid: Grid) -> Array:
    """Return the cell at which each slot starts, counted by the wall clock from the midnight of the grid's first day.

    There is one more entry, for the end of the last slot.
    """
    # The clock falls back by nearly a day at midnight, and by only an hour at the end of summer time.
    clock_steps = np.diff(grid.quarter_hour, prepend=grid.quarter_hour[0])
    midnights_passed = np.cumsum(clock_steps < -CELLS_PER_DAY // 2)
    return np.asarray(CELLS_PER_DAY * midnights_passed + grid.quarter_hour)


def _end_to_end(by_day: Array) -> Array:
    """Turn [worker, day, cell of the day] into [worker, cell], so that a night shift runs into the next day."""
    worker_count, day_count, _ = by_day.shape
    timeline = np.zeros((worker_count, CELLS_PER_DAY * (day_count + 1) + SPAN_CELLS), np.float32)
    for day in range(day_count):
        midnight = CELLS_PER_DAY * day
        timeline[:, midnight : midnight + SPAN_CELLS] += by_day[:, day]
    return timeline


def _rarity(frequencies: Array, parameters: CostParameters, smoothing_passes: int = 1) -> Array:
    """Turn `frequencies[worker, cell]` into values from 0, at a worker's commonest, to 1 where they have none near."""
    kernel = np.array(parameters.smoothing_kernel, np.float32)
    centre = len(kernel) // 2
    smoothed = frequencies.clip(0)
    for _ in range(smoothing_passes):
        shifted = [weight * np.roll(smoothed, index - centre, axis=1) for index, weight in enumerate(kernel)]
        smoothed = np.sum(shifted, axis=0)
    commonest = np.maximum(smoothed.max(axis=1, keepdims=True), EPSILON)
    return np.asarray(1 - np.sqrt(smoothed / commonest))
