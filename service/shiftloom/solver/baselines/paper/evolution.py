"""The generational loop with elitism that all three methods share: Algorithm 3, with or without its gate."""

import math
from typing import NamedTuple

from shiftloom.solver.baselines.paper.fitness import BROKEN, FITNESS, OBJECTIONS, OPEN, SCORES, SHORT, evaluate
from shiftloom.solver.baselines.paper.gate import Gate, objections
from shiftloom.solver.baselines.paper.local_search import make_legal, rebalance, refine
from shiftloom.solver.baselines.paper.model import Model, Roster
from shiftloom.solver.baselines.paper.operators import below, clear, cross, give, mutate, randomise
from shiftloom.solver.jit import entry_point, subroutine
from shiftloom.solver.model.arrays import Array

NO_SEARCH, GREEDY, JACCARD = range(3)
GENERATION, FILLED, TRIES, WEEKS_PRICED, BRED, PASSED = COUNTERS = range(6)


class Settings(NamedTuple):
    """Parameters, for compiled code."""

    size: int
    crossover: int
    mutation_rate: float
    local_search: int
    jaccard_lambda: float
    gated: bool
    by_rank: bool
    """Parents are chosen by rank, and not by fitness alone."""
    tries: int
    generations: int


class Population(NamedTuple):
    """All that a search needs to go on from where it stopped."""

    genes: Array
    """Rows: this generation, fittest first; the next one; and last, the best legal individual so far."""
    scores: Array
    """For the same rows. The last one's are infinite until there is such an individual."""
    score: Array
    """Of the individual that is being worked on."""
    counters: Array
    pool: Array
    random: Array


@subroutine
def _store(population: Population, row: int, genes: Array, score: Array) -> None:
    for shift in range(len(genes)):
        population.genes[row, shift] = genes[shift]
    for part in range(SCORES):
        population.scores[row, part] = score[part]


@subroutine
def _fitter(one: Array, other: Array, by_rank: bool, gated: bool) -> bool:
    """By rank, cover comes first, then rules, minimums and, if gated, appeal. Fitness settles the rest."""
    if by_rank:
        for part in (OPEN, BROKEN, SHORT, OBJECTIONS):
            if abs(one[part] - other[part]) > 1e-9 and (gated or part != OBJECTIONS):
                return bool(one[part] < other[part])
    return bool(one[FITNESS] < other[FITNESS])


@subroutine
def _judge(model: Model, roster: Roster, gate: Gate, settings: Settings, population: Population) -> None:
    """Score the individual, and keep it if it is the best legal one so far."""
    score, best = population.score, 2 * settings.size
    evaluate(model, roster, score)
    score[OBJECTIONS] = objections(model, roster, gate)
    population.counters[WEEKS_PRICED] += (4 if settings.gated else 2) * len(model.workers) + len(model.shifts) + 10
    if score[BROKEN] == 0 and _fitter(score, population.scores[best], True, settings.gated):
        _store(population, best, roster.genes, score)


@subroutine
def _next_generation(settings: Settings, population: Population) -> None:
    """Rank the offspring as the new parents. The fittest also takes the first place among their own offspring."""
    genes, scores, size = population.genes, population.scores, settings.size
    for rank in range(size):
        fittest = size
        for row in range(size + 1, 2 * size):
            if _fitter(scores[row], scores[fittest], settings.by_rank, settings.gated):
                fittest = row
        _store(population, rank, genes[fittest], scores[fittest])
        scores[fittest, OPEN] = scores[fittest, FITNESS] = math.inf
    _store(population, size, genes[0], scores[0])
    population.counters[GENERATION] += 1
    population.counters[FILLED] = 1


@entry_point
def evolve(model: Model, roster: Roster, gate: Gate, settings: Settings, population: Population, until: int) -> None:
    """Breed until that many weeks have been priced in all. How the work is split over calls makes no difference.

    Parents come from the fitter half. An offspring takes its place once every tree accepts it; after
    `tries` that are rejected, the place goes to the best of them.
    """
    counters, random, size = population.counters, population.random, settings.size
    while counters[WEEKS_PRICED] < until and counters[GENERATION] <= settings.generations:
        founder = counters[GENERATION] == 0
        if founder:
            randomise(model, roster, random)
        else:
            elite = max(2, size // 2)
            mother = below(random, elite)
            father = (mother + 1 + below(random, elite - 1)) % elite
            cross(model, roster, population.genes[mother], population.genes[father], settings.crossover, random)
            mutate(model, roster, settings.mutation_rate, random)
            if settings.local_search != NO_SEARCH:
                evaluate(model, roster, population.score)
                if settings.local_search == GREEDY:
                    moves = rebalance(model, roster)
                else:
                    moves = refine(model, roster, population.pool, settings.jaccard_lambda, random)
                counters[WEEKS_PRICED] += 5 * moves + len(model.workers) + len(population.pool) // 20
        _judge(model, roster, gate, settings, population)
        place = size + counters[FILLED]
        if counters[TRIES] == 0 or _fitter(
            population.score, population.scores[place], settings.by_rank, settings.gated
        ):
            _store(population, place, roster.genes, population.score)
        counters[TRIES] += 1
        counters[BRED] += 1
        counters[PASSED] += population.score[OBJECTIONS] == 0
        if founder or population.score[OBJECTIONS] == 0 or counters[TRIES] >= settings.tries:
            counters[TRIES] = 0
            counters[FILLED] += 1
            if counters[FILLED] == size:
                _next_generation(settings, population)


@entry_point
def conclude(model: Model, roster: Roster, gate: Gate, settings: Settings, population: Population) -> None:
    """Let the fittest individual, made legal, stand against the best legal one. Its score is left in `score`."""
    clear(roster)
    for shift in range(len(roster.genes)):
        give(model, roster, shift, population.genes[settings.size, shift])
    evaluate(model, roster, population.score)
    make_legal(model, roster)
    _judge(model, roster, gate, settings, population)
