"""The objective and the penalties, which are equations 6 to 15. The *fitness* is their sum, so lower is fitter."""

from shiftloom.solver.baselines.paper.problem import (
    CONSECUTIVE_DAYS,
    DAILY_HOURS,
    EMPLOYED,
    HOURS,
    INCOMPATIBLE,
    MINUTES_WORKED,
    NO_SHIFT,
    NOBODY,
    OVER_DAYS,
    OVER_HOURS,
    SHORT_RESTS,
    UNDER_DAYS,
    UNDER_HOURS,
    UNPOPULAR,
    WAGES,
    WEEKEND,
    AssignmentProblem,
    Individual,
)
from shiftloom.solver.jit import as_int, entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array, Record

# An individual's *score* is an array of these values.
FITNESS = 0
OBJECTIVE = 1
VIOLATIONS = 2  # The penalties for hard rules.
OPEN_HOURS = 3
SHORTFALLS = 4  # The penalties for missed minimums.
REJECTIONS = 5  # How many workers' trees reject their week.
SCORE_SIZE = 6


@entry_point
def evaluate(problem: AssignmentProblem, individual: Individual, score: Array) -> None:
    """Update the individual's totals, price every worker, and fill in all of the score but its rejections."""
    open_minutes = _update_totals(problem, individual)
    fitness = 0.0
    objective = 0.0
    violations = 0.0
    shortfalls = 0.0
    for worker in range(len(problem.workers)):
        fitness += price_week(problem, individual, worker)
        # Both workers of an incompatible pair count each slot that they share, so each gives half of it back.
        counted_twice = problem.weights[INCOMPATIBLE] * individual.terms[worker, INCOMPATIBLE] / 2
        fitness -= counted_twice
        objective += _weighted_sum(problem, individual, worker, WAGES, WEEKEND)
        shortfalls += _weighted_sum(problem, individual, worker, UNDER_HOURS, UNDER_DAYS)
        violations += violations_of(problem, individual, worker) - counted_twice
    score[FITNESS] = fitness + problem.open_hour_weight * open_minutes / 60
    score[OBJECTIVE] = objective
    score[VIOLATIONS] = violations
    score[OPEN_HOURS] = open_minutes / 60
    score[SHORTFALLS] = shortfalls


@inline
def _update_totals(problem: AssignmentProblem, individual: Individual) -> int:
    """Add up the amounts that fairness shares out. Return the minutes of the shifts that have no worker."""
    minutes = 0
    unpopular = 0
    weekend = 0
    open_minutes = 0
    for index in range(len(problem.workers)):
        worker = problem.workers[index]
        minutes += worker.minutes
        unpopular += worker.unpopular
        weekend += worker.weekend
    for index in range(len(problem.shifts)):
        shift = problem.shifts[index]
        if individual.genes[index] == NOBODY:
            open_minutes += shift.minutes
        else:
            minutes += shift.minutes
            unpopular += shift.unpopular
            weekend += shift.weekend
    totals = individual.totals[0]
    totals.minutes = minutes
    totals.unpopular = unpopular
    totals.weekend = weekend
    return open_minutes


@subroutine
def price_week(problem: AssignmentProblem, individual: Individual, worker: int) -> float:
    """Measure the terms of one worker's week against the individual's totals, and return their part of the fitness."""
    own = problem.workers[worker]
    cost = own.cost
    minutes = as_int(own.minutes)
    unpopular = as_int(own.unpopular)
    weekend = as_int(own.weekend)
    daily_hours = 0.0
    days = 0
    short_rests = 0
    incompatible_slots = 0
    rested_from = 0
    # A run of days counts only if it holds an assigned shift. Nothing can be done about one of fixed shifts alone.
    run = as_int(own.run_before)
    run_counts = False
    days_too_many = 0

    for day in range(7):
        index = individual.shift_of[worker, day]
        if index != NO_SHIFT:
            shift = problem.shifts[index]
            pairing = problem.pairings[index, worker]
            cost += pairing.cost
            daily_hours += pairing.daily_hours
            minutes += shift.minutes
            unpopular += shift.unpopular
            weekend += shift.weekend
            if shift.start < rested_from:
                short_rests += 1
            rested_from = shift.end + own.rest_slots
            incompatible_slots += _incompatible_slots(problem, individual, worker, day, shift)
            run_counts = True
        if index != NO_SHIFT or own.fixed_end[day]:
            days += 1
            run += 1
        else:
            if run_counts:
                days_too_many += max(0, run - own.max_run)
            run = 0
            run_counts = False
    if run_counts:
        days_too_many += max(0, run + own.run_after - own.max_run)

    totals = individual.totals[0]
    terms = individual.terms[worker]
    terms[WAGES] = cost
    terms[HOURS] = abs(minutes - own.hours_share * totals.minutes) / 60
    terms[UNPOPULAR] = abs(unpopular - own.undesirable_share * totals.unpopular)
    terms[WEEKEND] = abs(weekend - own.undesirable_share * totals.weekend)
    terms[UNDER_HOURS] = max(0, own.min_minutes - minutes) / 60
    terms[UNDER_DAYS] = max(0, own.min_days - days)
    terms[OVER_HOURS] = max(0, minutes - own.max_minutes) / 60
    terms[DAILY_HOURS] = daily_hours
    terms[OVER_DAYS] = max(0, days - own.max_days)
    terms[CONSECUTIVE_DAYS] = days_too_many
    terms[INCOMPATIBLE] = incompatible_slots
    terms[SHORT_RESTS] = short_rests
    terms[EMPLOYED] = 1 if days else 0
    terms[MINUTES_WORKED] = minutes
    return fitness_of(problem, individual, worker)


@inline
def _incompatible_slots(
    problem: AssignmentProblem, individual: Individual, worker: int, day: int, shift: Record
) -> int:
    """Return the slots that a worker's shift shares with the shifts of those who are incompatible with them."""
    slots = 0
    for place in range(problem.incompatible[worker, 0]):
        other_worker = problem.incompatible[worker, 1 + place]
        for near_day in range(max(0, day - 1), min(7, day + 2)):
            index = individual.shift_of[other_worker, near_day]
            if index != NO_SHIFT:
                other = problem.shifts[index]
                slots += max(0, min(shift.end, other.end) - max(shift.start, other.start))
    return slots


@inline
def fitness_of(problem: AssignmentProblem, individual: Individual, worker: int) -> float:
    """Return a worker's part of the fitness, as last priced."""
    return _weighted_sum(problem, individual, worker, WAGES, EMPLOYED)


@inline
def violations_of(problem: AssignmentProblem, individual: Individual, worker: int) -> float:
    """Return a worker's penalties for hard rules, as last priced."""
    return _weighted_sum(problem, individual, worker, OVER_HOURS, SHORT_RESTS)


@inline
def _weighted_sum(problem: AssignmentProblem, individual: Individual, worker: int, first: int, last: int) -> float:
    """Return the weighted sum of a worker's terms from `first` to `last`, both included."""
    total = 0.0
    for term in range(first, last + 1):
        total += problem.weights[term] * individual.terms[worker, term]
    return total
