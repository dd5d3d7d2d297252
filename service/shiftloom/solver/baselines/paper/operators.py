"""The operators on the composite chromosome (section 5), and their random draws.

Each keeps every gene among its alleles, and gives a worker at most one shift a day. A gene is left open only when none
of its alleles is free that day.
"""

import numpy as np

from shiftloom.solver.baselines.paper.problem import NO_SHIFT, NOBODY, AssignmentProblem, Individual
from shiftloom.solver.jit import entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array

# The kinds of crossover.
ONE_POINT = 0
TWO_POINT = 1
UNIFORM = 2

# The constants of the SplitMix64 generator.
_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)


@subroutine
def draw_fraction(random: Array) -> float:
    """Draw a number from 0 up to 1. random[0] is the state of a SplitMix64 generator: a counter that is scrambled."""
    random[0] += _INCREMENT
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
    bits ^= bits >> np.uint64(31)
    return float(bits >> np.uint64(11)) / 2.0**53  # A float holds the upper 53 bits exactly.


@inline
def draw_below(random: Array, limit: int) -> int:
    """Draw a whole number from 0 to limit - 1."""
    return int(draw_fraction(random) * limit)


@inline
def is_free(individual: Individual, worker: int, day: int) -> bool:
    """Tell whether the worker has no assigned shift on the day."""
    return bool(individual.shift_of[worker, day] == NO_SHIFT)


@inline
def assign(problem: AssignmentProblem, individual: Individual, shift: int, worker: int) -> None:
    """Give the shift to a worker who is free that day, or to NOBODY."""
    day = problem.shifts[shift].day
    if individual.genes[shift] != NOBODY:
        individual.shift_of[individual.genes[shift], day] = NO_SHIFT
    individual.genes[shift] = worker
    if worker != NOBODY:
        individual.shift_of[worker, day] = shift


@subroutine
def clear(individual: Individual) -> None:
    """Open every shift."""
    for shift in range(len(individual.genes)):
        individual.genes[shift] = NOBODY
    for worker in range(len(individual.shift_of)):
        for day in range(7):
            individual.shift_of[worker, day] = NO_SHIFT


@subroutine
def _draw_free_allele(problem: AssignmentProblem, individual: Individual, shift: int, random: Array) -> int:
    """Draw one of the shift's alleles who is free that day, by reservoir sampling. Return NOBODY if none is."""
    chosen = NOBODY
    seen = 0
    for place in range(problem.shifts[shift].allele_count):
        worker = problem.alleles[shift, place]
        if is_free(individual, worker, problem.shifts[shift].day):
            seen += 1
            if draw_fraction(random) * seen < 1:
                chosen = worker
    return chosen


@entry_point
def randomise(problem: AssignmentProblem, individual: Individual, random: Array) -> None:
    """Make a random individual. The shifts are filled in turn from a random one, so that none always comes last."""
    clear(individual)
    shift_count = len(individual.genes)
    first = draw_below(random, shift_count)
    for step in range(shift_count):
        shift = (first + step) % shift_count
        assign(problem, individual, shift, _draw_free_allele(problem, individual, shift, random))


@entry_point
def cross(
    problem: AssignmentProblem, child: Individual, mother: Array, father: Array, kind: int, random: Array
) -> None:
    """Breed a child from two parents' genes, crossing each day's sub-chromosome on its own.

    A gene whose worker already has a shift that day takes the other parent's worker, or failing that a free allele.
    """
    clear(child)
    for day in range(7):
        first = problem.first_shift[day]
        end = problem.first_shift[day + 1]
        cut = first + 1 + draw_below(random, end - first - 1)
        second_cut = first + 1 + draw_below(random, end - first - 1) if kind == TWO_POINT else end
        for shift in range(first, end):
            between_cuts = min(cut, second_cut) <= shift < max(cut, second_cut)
            from_father = draw_fraction(random) < 0.5 if kind == UNIFORM else between_cuts
            worker = father[shift] if from_father else mother[shift]
            if worker != NOBODY and is_free(child, worker, day):
                assign(problem, child, shift, worker)

        for shift in range(first, end):
            if child.genes[shift] == NOBODY:
                worker = mother[shift]
                if worker == NOBODY or not is_free(child, worker, day):
                    worker = father[shift]
                if worker == NOBODY or not is_free(child, worker, day):
                    worker = _draw_free_allele(problem, child, shift, random)
                assign(problem, child, shift, worker)


@entry_point
def mutate(problem: AssignmentProblem, individual: Individual, rate: float, random: Array) -> None:
    """Give each open gene, and each other gene with that probability, a random one of its alleles.

    If the new worker has a shift that day, that shift goes to the gene's former worker if it may, or else to a free
    allele. If there is none, the gene stays as it was. But if the gene was open, the other shift opens instead.
    """
    for shift in range(len(individual.genes)):
        former = individual.genes[shift]
        allele_count = problem.shifts[shift].allele_count
        if allele_count == 0 or (former != NOBODY and draw_fraction(random) >= rate):
            continue
        worker = problem.alleles[shift, draw_below(random, allele_count)]
        displaced = individual.shift_of[worker, problem.shifts[shift].day]
        if displaced == NO_SHIFT:
            assign(problem, individual, shift, worker)
        elif displaced != shift:
            can_swap = former != NOBODY and problem.pairings[displaced, former].allowed
            replacement = former if can_swap else _draw_free_allele(problem, individual, displaced, random)
            if replacement != NOBODY or former == NOBODY:
                assign(problem, individual, displaced, NOBODY)
                assign(problem, individual, shift, worker)
                assign(problem, individual, displaced, replacement)
