"""The problem of assigning designed shifts to workers, as the arrays that the compiled algorithms read."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from shiftloom.solver.baselines.paper.parameters import PaperParameters
from shiftloom.solver.model.arrays import Array, counted, record
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom.solver.model.run import NO_DESIGN
from shiftloom.solver.model.terms import is_unpopular, is_weekend

NOBODY = -1
NO_SHIFT = -1

# The *terms* that are measured of each worker's week. Their order matters, since ranges of them are summed.
# The objective:
WAGES = 0  # With the cost of stated preferences.
UNPOPULAR = 1  # The distance from their fair share of unpopular shifts,
HOURS = 2  # of hours,
WEEKEND = 3  # and of weekend shifts.
# Missed minimums:
UNDER_HOURS = 4
UNDER_DAYS = 5
# Hard rules:
OVER_HOURS = 6
DAILY_HOURS = 7  # The hours outside their daily limits.
OVER_DAYS = 8
CONSECUTIVE_DAYS = 9  # The days by which runs are too long.
INCOMPATIBLE = 10  # The slots spent with someone incompatible. Both workers count each.
SHORT_RESTS = 11
# Others:
EMPLOYED = 12  # 1 if they have any shift.
MINUTES_WORKED = 13  # It has no weight.
TERM_COUNT = 14

SHIFT = record(
    start="i4",
    end="i4",
    day="i4",
    minutes="i4",
    unpopular="i4",  # 1 or 0
    weekend="i4",  # 1 or 0
    allele_count="i4",
)

PAIRING = record(
    allowed="?",  # Whether the worker is among the shift's alleles.
    cost="f8",  # Wages and stated preferences.
    daily_hours="f8",  # By how many hours the shift is outside their daily limits.
)
"""What comes of giving one shift to one worker."""

WORKER = record(
    min_minutes="i4",
    max_minutes="i4",
    min_days="i4",
    max_days="i4",
    max_run="i4",  # Days in a row.
    rest_slots="i4",
    run_before="i4",  # The days in a row that they work just before the week,
    run_after="i4",  # and just after it.
    hours_share="f8",
    undesirable_share="f8",
    # What they have before any shift is assigned, from fixed shifts and recent weeks.
    minutes="i4",
    unpopular="i4",
    weekend="i4",
    cost="f8",
    fixed_start=("i4", 7),  # By day.
    fixed_end=("i4", 7),  # 0 if they have no fixed shift that day.
)

LOAD = record(minutes="f8", unpopular="f8", weekend="f8")
"""The three amounts that fairness shares out."""


class ShiftToAssign(NamedTuple):
    """A designed shift."""

    start: int
    end: int
    roles: int = 0
    """The set of roles that its worker must hold."""
    design: int = NO_DESIGN
    """Its place in `Grid.open_designs`, if the problem gave it."""
    worker: int = NOBODY
    """Who works it in the roster that the design was read off."""


class AssignmentProblem(NamedTuple):
    """The shifts are in order of their start, so that each day's genes, its *sub-chromosome*, lie together."""

    shifts: Array  # [shift] SHIFT
    workers: Array  # [worker] WORKER
    pairings: Array  # [shift, worker] PAIRING
    alleles: Array  # [shift, place] workers, up to the shift's `allele_count`
    incompatible: Array  # [worker] how many must not work beside them, and then who
    first_shift: Array  # [day] with one more value for the end of the last day
    weights: Array  # [term]
    open_hour_weight: float


class Individual(NamedTuple):
    """The roster that is being worked on."""

    genes: Array  # [shift] its worker, or NOBODY
    shift_of: Array  # [worker, day] their shift, or NO_SHIFT
    terms: Array  # [worker, term] as last priced
    totals: Array  # One LOAD record, for everyone together, as last evaluated.


def empty_individual(problem: AssignmentProblem) -> Individual:
    """Return an individual in which every shift is open."""
    worker_count = len(problem.workers)
    return Individual(
        genes=np.full(len(problem.shifts), NOBODY, np.int32),
        shift_of=np.full((worker_count, 7), NO_SHIFT, np.int32),
        terms=np.zeros((worker_count, TERM_COUNT)),
        totals=np.zeros(1, LOAD),
    )


def workable(grid: Grid, shifts: Iterable[ShiftToAssign]) -> list[ShiftToAssign]:
    """Sort the shifts, and leave out those that nobody may work and the shortest of those above a day's cap."""
    places_left = grid.max_workers.copy()
    for day, _ in {(grid.day_at(shift.start), shift.worker_id) for shift in grid.fixed}:
        places_left[day] -= 1
    kept = []
    for shift in sorted(shifts, key=lambda shift: (shift.start - shift.end, shift)):
        day = grid.day_of[shift.start]
        length = shift.end - shift.start
        if places_left[day] <= 0 or length > grid.max_length:
            continue
        if (_available_and_qualified(grid, shift) & grid.lengths["legal"][grid.profile, length]).any():
            places_left[day] -= 1
            kept.append(shift)
    return sorted(kept)


def build_problem(
    grid: Grid, shifts: Sequence[ShiftToAssign], parameters: PaperParameters = PaperParameters()
) -> AssignmentProblem:
    """Return the problem of assigning those shifts, which are in order of their start."""
    cost_until = _cost_until(grid)
    pairings = _pairings(grid, shifts, cost_until)
    records = np.zeros(len(shifts), SHIFT)
    alleles = np.zeros(pairings.shape, np.int32)
    for index, shift in enumerate(shifts):
        allowed = np.flatnonzero(pairings[index]["allowed"])
        alleles[index, : len(allowed)] = allowed
        day = grid.day_of[shift.start]
        minutes = (shift.end - shift.start) * grid.slot_minutes
        unpopular = grid.unpopular(shift.start, shift.end)
        records[index] = (shift.start, shift.end, day, minutes, unpopular, grid.weekend[day], len(allowed))

    penalties = parameters.penalties
    penalty_scale = 1 if grid.site.objective.preset == "paper" else grid.terms.mean_rate / penalties.tuned_at_rate
    return AssignmentProblem(
        shifts=records,
        workers=_workers(grid, cost_until),
        pairings=pairings,
        alleles=alleles,
        incompatible=counted([sorted(others) for others in grid.incompatible]),
        first_shift=np.searchsorted(records["day"], np.arange(7 + 1)).astype(np.int32),
        weights=_weights(grid, parameters, penalty_scale),
        open_hour_weight=float(penalty_scale * penalties.open_hour),
    )


def _weights(grid: Grid, parameters: PaperParameters, penalty_scale: float) -> Array:
    penalties = parameters.penalties
    weights = np.zeros(TERM_COUNT)
    weights[[UNDER_HOURS, OVER_HOURS]] = penalties.weekly_hours
    weights[[UNDER_DAYS, OVER_DAYS]] = penalties.days
    weights[DAILY_HOURS] = penalties.daily_hours
    weights[CONSECUTIVE_DAYS] = penalties.consecutive_days
    weights[INCOMPATIBLE] = penalties.incompatibility
    weights[SHORT_RESTS] = penalties.rest
    weights *= penalty_scale

    weights[WAGES] = 1
    weights[UNPOPULAR] = grid.terms.weights.unpopular
    weights[HOURS] = grid.terms.weights.hours
    weights[WEEKEND] = grid.terms.weights.weekend
    weights[EMPLOYED] = parameters.employee_cost
    return weights


def _available_and_qualified(grid: Grid, shift: ShiftToAssign) -> Array:
    """Return a flag for each worker."""
    return np.asarray((grid.latest_end[:, shift.start] >= shift.end) & ((grid.skills & shift.roles) == shift.roles))


def _cost_until(grid: Grid) -> Array:
    """Return [worker, slot]: the wages and the cost in stated preferences of working all the slots before it."""
    costs = np.zeros((len(grid.workers), grid.slot_count + 1))
    for index, worker in enumerate(grid.workers):
        costs[index, 1:] = float(worker.rate() or 0) * grid.slot_minutes / 60
        if worker.preferences:
            unpreferred = grid.unpreferred_minutes(worker).reshape(grid.slot_count, grid.slot_minutes).sum(axis=1)
            costs[index, 1:] += grid.terms.weights.preference * unpreferred / 60
    return np.cumsum(costs, axis=1)


def _pairings(grid: Grid, shifts: Sequence[ShiftToAssign], cost_until: Array) -> Array:
    def in_minutes(limits: Iterable[float | None], default: float) -> Array:
        return np.array([default if hours is None else round(60 * hours) for hours in limits])

    all_rules = [terms.rules for terms in grid.terms.workers]
    min_shift = in_minutes((rules.min_shift_hours for rules in all_rules), 0)
    max_shift = in_minutes((rules.max_shift_hours for rules in all_rules), 24 * 60)
    min_daily = in_minutes((rules.min_daily_hours for rules in all_rules), 0)
    max_daily = in_minutes((rules.max_daily_hours for rules in all_rules), 48 * 60)

    pairings = np.zeros((len(shifts), len(grid.workers)), PAIRING)
    for row, shift in zip(pairings, shifts, strict=True):
        minutes = (shift.end - shift.start) * grid.slot_minutes
        row["allowed"] = _available_and_qualified(grid, shift) & (min_shift <= minutes) & (minutes <= max_shift)
        row["cost"] = cost_until[:, min(shift.end, grid.slot_count)] - cost_until[:, shift.start]
        row["daily_hours"] = (np.maximum(0, minutes - max_daily) + np.maximum(0, min_daily - minutes)) / 60
    return pairings


def _workers(grid: Grid, cost_until: Array) -> Array:
    workers = np.zeros(len(grid.workers), WORKER)
    for shift in grid.fixed:
        index = grid.worker_index[shift.worker_id or ""]
        row = workers[index]
        day = grid.day_at(shift.start)
        row["fixed_start"][day] = grid.slot_at(shift.start)
        row["fixed_end"][day] = min(grid.slot_from(shift.end), grid.slot_count)
        row["minutes"] += shift.paid_time // MINUTE
        row["unpopular"] += is_unpopular(grid.site, shift)
        row["weekend"] += is_weekend(grid.site, shift)
        # A fixed shift may start and end within a slot.
        edges = [grid.minute(shift.start) / grid.slot_minutes, grid.minute(shift.end) / grid.slot_minutes]
        until_start, until_end = np.interp(edges, np.arange(grid.slot_count + 1), cost_until[index])
        row["cost"] += (until_end - until_start) * (shift.paid_time / shift.duration)

    rounding_error = 1e-9
    for index, terms in enumerate(grid.terms.workers):
        row = workers[index]
        rules = terms.rules
        row["min_minutes"] = terms.min_minutes
        row["min_days"] = terms.min_days
        # A maximum that fixed shifts pass on their own only bars further ones.
        row["max_minutes"] = max(terms.max_minutes, row["minutes"])
        row["max_days"] = max(7 if rules.max_days is None else rules.max_days, np.count_nonzero(row["fixed_end"]))
        row["max_run"] = rules.max_consecutive_days or np.iinfo(np.int32).max
        row["rest_slots"] = math.ceil(60 * (rules.min_rest_hours or 0) / grid.slot_minutes - rounding_error)
        row["run_before"], row["run_after"] = grid.adjacent_runs[index]
        row["hours_share"] = terms.hours_share
        row["undesirable_share"] = terms.undesirable_share
        row["unpopular"] += terms.past_unpopular
        row["weekend"] += terms.past_weekend
    return workers
