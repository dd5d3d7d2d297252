"""The assignment problem as the arrays that the compiled algorithms read."""

import math
from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.terms import is_unpopular, is_weekend

NOBODY = -1

# What is measured of each worker's week. Up to WEEKEND they make the objective; OVER_HOURS to REST are hard rules.
WAGES, UNPOPULAR, HOURS, WEEKEND, UNDER_HOURS, UNDER_DAYS = range(6)
OVER_HOURS, DAILY_HOURS, OVER_DAYS, RUN, RIVALS, REST, USED, WORKED = range(6, 14)
TERMS = 14

PENALTIES = {
    **dict.fromkeys((UNDER_HOURS, OVER_HOURS), 50),  # W3, an hour
    DAILY_HOURS: 100,  # W4, an hour
    **dict.fromkeys((UNDER_DAYS, OVER_DAYS), 200),  # W5, a day
    RUN: 150,  # W6, a day
    RIVALS: 50,  # W7, a pair and slot
    REST: 50,  # W8, a short rest
}
_OPEN_HOUR = 1000
_PAPER_RATE = 7
"""About the mean hourly pay at which the paper tuned its penalties."""

SHIFT = np.dtype(
    [*((name, "i4") for name in ("start", "end", "day", "minutes", "unpopular", "weekend", "alleles"))], align=True
)
PAIR = np.dtype([("allowed", "?"), ("cost", "f8"), ("daily_hours", "f8")], align=True)
"""A shift and a worker: whether they are in its allele set, its cost, and the hours outside their daily limits."""
WORKER = np.dtype(
    [
        *((name, "i4") for name in ("min_minutes", "max_minutes", "min_days", "max_days", "max_run", "rest")),
        *((name, "i4") for name in ("run_before", "run_after", "first_rival", "last_rival")),
        *((name, "f8") for name in ("hours_share", "undesirable_share")),
        # What they have before any shift is assigned: fixed shifts, and the burdens of recent weeks.
        *((name, "i4") for name in ("minutes", "unpopular", "weekend")),
        ("cost", "f8"),
        ("fixed_start", "i4", 7),
        ("fixed_end", "i4", 7),
    ],
    align=True,
)


class Model(NamedTuple):
    """Shifts are in order of their start, so that day d's sub-chromosome is genes[first[d] : first[d + 1]]."""

    shifts: Array
    workers: Array
    pairs: Array
    alleles: Array
    """alleles[shift, : shifts[shift]["alleles"]] are the workers who are available and qualified."""
    rivals: Array
    first: Array
    weights: Array
    open_weight: float


class Roster(NamedTuple):
    """The individual that is being worked on."""

    genes: Array
    """The worker of each shift, or NOBODY."""
    held: Array
    """held[worker, day] is their shift, or NOBODY."""
    terms: Array
    """[worker, term], as last priced."""
    totals: Array
    """Everyone's minutes, unpopular shifts and weekend shifts, as last evaluated."""


class Job(NamedTuple):
    """A shift to assign, and the mask of the roles that its worker must hold."""

    start: int
    end: int
    mask: int = 0
    design: int = -1
    """Its place in `Grid.open_designs`, if the problem gave it."""
    worker: int = NOBODY
    """Who works it in the roster that the design was read off."""


def empty_roster(model: Model) -> Roster:
    """Return a roster with every shift open."""
    workers = len(model.workers)
    genes, held = np.full(len(model.shifts), NOBODY, np.int32), np.full((workers, 7), NOBODY, np.int32)
    return Roster(genes, held, np.zeros((workers, TERMS)), np.zeros(3))


def workable(grid: Grid, jobs: Iterable[Job]) -> list[Job]:
    """Leave out the shifts that nobody may work, and the shortest of those beyond a day's cap on workers."""
    room = grid.max_workers.copy()
    for day, _ in {(grid.day_of[grid.slot_at(shift.start)], shift.worker_id) for shift in grid.fixed}:
        room[day] -= 1
    kept = []
    for job in sorted(jobs, key=lambda job: (job.start - job.end, job)):
        day, length = grid.day_of[job.start], job.end - job.start
        fits = room[day] > 0 and length <= grid.max_length
        if fits and (_able(grid, job) & grid.lengths["legal"][grid.profile, length]).any():
            room[day] -= 1
            kept.append(job)
    return sorted(kept)


def build(grid: Grid, jobs: list[Job], employee_cost: float = 0) -> Model:
    """Return the model for those shifts, which are in order of their start."""
    shifts = np.zeros(len(jobs), SHIFT)
    pairs = np.zeros((len(jobs), len(grid.workers)), PAIR)
    alleles = np.zeros(pairs.shape, np.int32)
    rules = [own.rules for own in grid.terms.workers]
    shortest, longest, least, most = (
        np.array([default if (hours := getattr(own, name)) is None else round(60 * hours) for own in rules])
        for name, default in (
            ("min_shift_hours", 0),
            ("max_shift_hours", 24 * 60),
            ("min_daily_hours", 0),
            ("max_daily_hours", 48 * 60),
        )
    )
    costs = _running_costs(grid)
    for index, job in enumerate(jobs):
        day, minutes, row = grid.day_of[job.start], (job.end - job.start) * grid.slot_minutes, pairs[index]
        row["allowed"] = _able(grid, job) & (shortest <= minutes) & (minutes <= longest)
        row["cost"] = costs[:, min(job.end, grid.slot_count)] - costs[:, job.start]
        row["daily_hours"] = (np.maximum(0, minutes - most) + np.maximum(0, least - minutes)) / 60
        able = np.flatnonzero(row["allowed"])
        alleles[index, : len(able)] = able
        unpopular = grid.unpopular(job.start, job.end)
        shifts[index] = (job.start, job.end, day, minutes, unpopular, grid.weekend[day], len(able))

    terms = grid.terms
    scale = 1 if grid.site.objective.preset == "paper" else terms.mean_rate / _PAPER_RATE
    weights = np.zeros(TERMS)
    weights[list(PENALTIES)] = scale * np.array(list(PENALTIES.values()))
    weights[[WAGES, USED]] = 1, employee_cost
    weights[[UNPOPULAR, HOURS, WEEKEND]] = terms.weights.unpopular, terms.weights.hours, terms.weights.weekend
    rivals = np.array([other for own in grid.incompatible for other in sorted(own)], np.int32)
    first = np.searchsorted(shifts["day"], np.arange(8)).astype(np.int32)
    return Model(shifts, _workers(grid, costs), pairs, alleles, rivals, first, weights, float(scale * _OPEN_HOUR))


def _able(grid: Grid, job: Job) -> Array:
    return np.asarray((grid.latest_end[:, job.start] >= job.end) & (grid.skills & job.mask == job.mask))


def _running_costs(grid: Grid) -> Array:
    """Return, by worker and slot, the wages and preference costs of working all the slots before it."""
    costs = np.zeros((len(grid.workers), grid.slot_count + 1))
    for index, worker in enumerate(grid.workers):
        costs[index, 1:] = float(worker.rate() or 0) * grid.slot_minutes / 60
        if worker.preferences:
            disliked = grid.unpreferred_minutes(worker).reshape(grid.slot_count, grid.slot_minutes).sum(axis=1)
            costs[index, 1:] += grid.terms.weights.preference * disliked / 60
    return np.cumsum(costs, axis=1)


def _workers(grid: Grid, costs: Array) -> Array:
    workers = np.zeros(len(grid.workers), WORKER)
    for shift in grid.fixed:
        index = grid.worker_index[shift.worker_id or ""]
        row, start = workers[index], grid.slot_at(shift.start)
        row["fixed_start"][grid.day_of[start]] = start
        row["fixed_end"][grid.day_of[start]] = min(grid.slot_from(shift.end), grid.slot_count)
        row["minutes"] += shift.paid_time // timedelta(minutes=1)
        row["unpopular"] += is_unpopular(grid.site, shift)
        row["weekend"] += is_weekend(grid.site, shift)
        edges = [grid.minute(shift.start) / grid.slot_minutes, grid.minute(shift.end) / grid.slot_minutes]
        before, after = np.interp(edges, np.arange(grid.slot_count + 1), costs[index])
        row["cost"] += (after - before) * (shift.paid_time / shift.duration)
    rivals = 0
    for index, own in enumerate(grid.terms.workers):
        row, rules = workers[index], own.rules
        # A limit that fixed shifts pass on their own only bars further ones.
        row["min_minutes"], row["max_minutes"] = own.min_minutes, max(own.max_minutes, row["minutes"])
        row["min_days"] = own.min_days
        row["max_days"] = max(7 if rules.max_days is None else rules.max_days, np.count_nonzero(row["fixed_end"]))
        row["max_run"] = rules.max_consecutive_days or np.iinfo(np.int32).max
        row["rest"] = math.ceil(60 * (rules.min_rest_hours or 0) / grid.slot_minutes - 1e-9)
        row["run_before"], row["run_after"] = grid.adjacent_runs[index]
        row["first_rival"], row["last_rival"] = rivals, (rivals := rivals + len(grid.incompatible[index]))
        row["hours_share"], row["undesirable_share"] = own.hours_share, own.undesirable_share
        row["unpopular"] += own.past_unpopular
        row["weekend"] += own.past_weekend
    return workers
