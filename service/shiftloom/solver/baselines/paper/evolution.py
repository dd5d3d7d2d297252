"""The loop over generations that all three methods share. It is Algorithm 3, with or without its gate.

Each generation keeps its fittest individual, the *elite*, and fills its other places with offspring of its fitter half.
An offspring takes its place once every tree accepts it. After a set number of rejected tries, the best of them does.
"""

import math
from typing import NamedTuple

import numpy as np

from shiftloom.solver.baselines.paper.fitness import (
    FITNESS,
    OPEN_HOURS,
    REJECTIONS,
    SCORE_SIZE,
    SHORTFALLS,
    VIOLATIONS,
    evaluate,
)
from shiftloom.solver.baselines.paper.gate import Gate, count_rejections
from shiftloom.solver.baselines.paper.local_search import MOVE, greedy_search, jaccard_search, make_legal
from shiftloom.solver.baselines.paper.operators import assign, clear, cross, draw_below, mutate, randomise
from shiftloom.solver.baselines.paper.problem import NOBODY, AssignmentProblem, Individual
from shiftloom.solver.jit import entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array, record

# The kinds of local search.
NO_SEARCH = 0
GREEDY = 1
JACCARD = 2

BEST_LEGAL = -1
"""The row of `EvolutionState` that holds the best legal individual so far."""

# These define how work is counted. Its unit is the pricing of one worker's week.
_WORK_PER_OFFSPRING = 10  # Besides 1 for each shift, and for each worker:
_WORK_PER_WORKER = 2
_WORK_PER_GATED_WORKER = 4
_WORK_PER_MOVE = 5  # A local search also takes 1 for each worker, and for so many alleles:
_ALLELES_PER_WORK = 20

_ROUNDING_ERROR = 1e-9

COUNTERS = record(
    generation="i8",  # 0 while the initial population is being made.
    places_filled="i8",  # In the next generation.
    tries="i8",  # For the place that is being filled.
    work="i8",
    bred="i8",  # All the individuals so far,
    passed="i8",  # and those of them that every tree accepted.
)


class EvolutionSettings(NamedTuple):
    """A method and its `PaperParameters`, as compiled code reads them."""

    size: int  # Of the population.
    crossover: int
    mutation_rate: float
    local_search: int
    jaccard_lambda: float
    max_local_search_moves: int
    gated: bool
    by_priority: bool  # Whether parents are ranked as `_is_better` says, and not by fitness alone.
    tries: int
    generations: int


class EvolutionState(NamedTuple):
    """All that a search needs in order to go on from where it stopped."""

    genes: Array
    """[row, shift]. First comes this generation, from the fittest. Then the next, from its elite. Then BEST_LEGAL."""
    scores: Array
    """For the same rows. That of BEST_LEGAL is infinite until there is such an individual."""
    score: Array
    """That of the individual that is being worked on."""
    counters: Array
    """One COUNTERS record."""
    move_pool: Array
    random: Array


def initial_state(problem: AssignmentProblem, size: int, seeds: np.random.SeedSequence) -> EvolutionState:
    """Return the state of a search that has not begun."""
    rows = 2 * size + 1
    return EvolutionState(
        genes=np.full((rows, len(problem.shifts)), NOBODY, np.int32),
        scores=np.full((rows, SCORE_SIZE), np.inf),
        score=np.zeros(SCORE_SIZE),
        counters=np.zeros(1, COUNTERS),
        move_pool=np.zeros(problem.shifts["allele_count"].sum(), MOVE),
        random=seeds.generate_state(1, np.uint64),
    )


@entry_point
def evolve(
    problem: AssignmentProblem,
    individual: Individual,
    gate: Gate,
    settings: EvolutionSettings,
    state: EvolutionState,
    until_work: int,
) -> None:
    """Breed until so much work has been done in all. How the work is split over calls makes no difference."""
    counters = state.counters[0]
    while counters.work < until_work and counters.generation <= settings.generations:
        is_initial = counters.generation == 0
        if is_initial:
            randomise(problem, individual, state.random)
        else:
            _breed(problem, individual, settings, state)
        _score(problem, individual, gate, settings, state)

        row = settings.size + counters.places_filled
        if counters.tries == 0 or _is_better(state.score, state.scores[row], settings.by_priority, settings.gated):
            _store(state, row, individual.genes, state.score)
        counters.tries += 1
        counters.bred += 1
        passed = state.score[REJECTIONS] == 0
        if passed:
            counters.passed += 1

        if is_initial or passed or counters.tries >= settings.tries:
            counters.tries = 0
            counters.places_filled += 1
            if counters.places_filled == settings.size:
                _next_generation(settings, state)


@entry_point
def repair_elite(
    problem: AssignmentProblem, individual: Individual, gate: Gate, settings: EvolutionSettings, state: EvolutionState
) -> None:
    """Put a legal copy of the elite in `individual`, score it, and keep it if it is the best legal one."""
    clear(individual)
    for shift in range(len(individual.genes)):
        assign(problem, individual, shift, state.genes[settings.size, shift])
    evaluate(problem, individual, state.score)
    make_legal(problem, individual)
    _score(problem, individual, gate, settings, state)


@inline
def _breed(problem: AssignmentProblem, child: Individual, settings: EvolutionSettings, state: EvolutionState) -> None:
    """Cross two different parents from the fitter half, mutate the child, and give it the local search."""
    random = state.random
    parent_count = max(2, settings.size // 2)
    mother = draw_below(random, parent_count)
    father = (mother + 1 + draw_below(random, parent_count - 1)) % parent_count
    cross(problem, child, state.genes[mother], state.genes[father], settings.crossover, random)
    mutate(problem, child, settings.mutation_rate, random)
    if settings.local_search == NO_SEARCH:
        return

    evaluate(problem, child, state.score)
    if settings.local_search == GREEDY:
        moves = greedy_search(problem, child)
    else:
        max_moves = settings.max_local_search_moves
        moves = jaccard_search(problem, child, state.move_pool, settings.jaccard_lambda, max_moves, random)
    work = _WORK_PER_MOVE * moves + len(problem.workers) + len(state.move_pool) // _ALLELES_PER_WORK
    state.counters[0].work += work


@subroutine
def _score(
    problem: AssignmentProblem, individual: Individual, gate: Gate, settings: EvolutionSettings, state: EvolutionState
) -> None:
    """Score the individual, and keep it if it is the best legal one so far."""
    score = state.score
    evaluate(problem, individual, score)
    score[REJECTIONS] = count_rejections(problem, individual, gate)
    work_per_worker = _WORK_PER_GATED_WORKER if settings.gated else _WORK_PER_WORKER
    state.counters[0].work += work_per_worker * len(problem.workers) + len(problem.shifts) + _WORK_PER_OFFSPRING
    if score[VIOLATIONS] == 0 and _is_better(score, state.scores[BEST_LEGAL], True, settings.gated):
        _store(state, BEST_LEGAL, individual.genes, score)


@subroutine
def _is_better(score: Array, other: Array, by_priority: bool, gated: bool) -> bool:
    """By priority, cover comes first, then hard rules, minimums and, if gated, appeal. Fitness settles the rest."""
    if by_priority:
        for part in (OPEN_HOURS, VIOLATIONS, SHORTFALLS, REJECTIONS):
            if abs(score[part] - other[part]) > _ROUNDING_ERROR and (gated or part != REJECTIONS):
                return bool(score[part] < other[part])
    return bool(score[FITNESS] < other[FITNESS])


@subroutine
def _store(state: EvolutionState, row: int, genes: Array, score: Array) -> None:
    for shift in range(len(genes)):
        state.genes[row, shift] = genes[shift]
    for part in range(SCORE_SIZE):
        state.scores[row, part] = score[part]


@subroutine
def _next_generation(settings: EvolutionSettings, state: EvolutionState) -> None:
    """Sort the offspring into the parents' rows. The fittest also takes the first place in the generation after."""
    size = settings.size
    scores = state.scores
    for rank in range(size):
        fittest = size
        for row in range(size + 1, 2 * size):
            if _is_better(scores[row], scores[fittest], settings.by_priority, settings.gated):
                fittest = row
        _store(state, rank, state.genes[fittest], scores[fittest])
        # It has been taken, so it must now lose every comparison.
        scores[fittest, OPEN_HOURS] = math.inf
        scores[fittest, FITNESS] = math.inf
    _store(state, size, state.genes[0], scores[0])
    counters = state.counters[0]
    counters.generation += 1
    counters.places_filled = 1
