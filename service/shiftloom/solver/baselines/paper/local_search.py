"""The local searches of section 5.1, and the repair that makes an individual legal. Each takes an evaluated individual.

A *move* hands a shift from a giver who is above their duty hours to a taker who is below theirs. The paper does not
define duty hours. Here they are a worker's fair share of the week's hours, brought within their weekly limits.
"""

import math

from shiftloom.solver.baselines.paper.fitness import fitness_of, price_week, violations_of
from shiftloom.solver.baselines.paper.operators import assign, draw_below, is_free
from shiftloom.solver.baselines.paper.problem import MINUTES_WORKED, NO_SHIFT, NOBODY, AssignmentProblem, Individual
from shiftloom.solver.jit import entry_point, inline
from shiftloom.solver.model.arrays import Array, record

MOVE = record(shift="i4", giver="i4", taker="i4")

_NO_PLACE = -1
_ROUNDING_ERROR = 1e-9


@inline
def _minutes_above_duty(problem: AssignmentProblem, individual: Individual, worker: int) -> float:
    own = problem.workers[worker]
    duty = min(max(own.hours_share * individual.totals[0].minutes, own.min_minutes), own.max_minutes)
    return float(individual.terms[worker, MINUTES_WORKED] - duty)


@inline
def _can_give(problem: AssignmentProblem, individual: Individual, shift: int) -> bool:
    """Tell whether the shift's worker is above their duty hours, and would keep their minimum without it."""
    giver = individual.genes[shift]
    if giver == NOBODY or _minutes_above_duty(problem, individual, giver) <= 0:
        return False
    minutes_left = individual.terms[giver, MINUTES_WORKED] - problem.shifts[shift].minutes
    return bool(minutes_left >= problem.workers[giver].min_minutes)


@inline
def _can_take(problem: AssignmentProblem, individual: Individual, shift: int, taker: int) -> bool:
    """Tell whether a worker is free that day and below their duty hours, and would keep their limits on hours."""
    if not is_free(individual, taker, problem.shifts[shift].day):
        return False
    if _minutes_above_duty(problem, individual, taker) >= 0:
        return False
    minutes = individual.terms[taker, MINUTES_WORKED] + problem.shifts[shift].minutes
    return bool(minutes <= problem.workers[taker].max_minutes and problem.pairings[shift, taker].daily_hours == 0)


@entry_point
def greedy_search(problem: AssignmentProblem, individual: Individual) -> int:
    """Algorithm 1: make every move that is possible, whatever it costs. Return how many were made."""
    moves = 0
    for shift in range(len(individual.genes)):
        if not _can_give(problem, individual, shift):
            continue
        giver = individual.genes[shift]
        for place in range(problem.shifts[shift].allele_count):
            taker = problem.alleles[shift, place]
            if _can_take(problem, individual, shift, taker):
                assign(problem, individual, shift, taker)
                individual.terms[giver, MINUTES_WORKED] -= problem.shifts[shift].minutes
                individual.terms[taker, MINUTES_WORKED] += problem.shifts[shift].minutes
                moves += 1
                break
    return moves


@entry_point
def is_cycling(pool_size: int, history_size: int, common: int, jaccard_lambda: float) -> bool:
    """Tell whether two pools with so many moves in common are within the threshold on their Jaccard distance.

    The paper prints this test the other way round, under which it all but never holds and the search never ends. Its
    prose says that a small distance marks a local optimum.
    """
    union = pool_size + history_size - common
    return union == 0 or 1 - common / union <= 1 / (1 + math.exp(jaccard_lambda * pool_size))


@entry_point
def jaccard_search(
    problem: AssignmentProblem,
    individual: Individual,
    pool: Array,
    jaccard_lambda: float,
    max_moves: int,
    random: Array,
) -> int:
    """Algorithm 2: draw moves from a pool, keep those that lower the fitness, and put the others back.

    It stops once the pool has been cycling for as many moves as it holds. `pool` has room for a MOVE record for each
    allele. Return how many moves were tried.
    """
    size = _fill_pool(problem, individual, pool)

    # The paper compares the pool with its *history*: the pool as it stood at the last failure, before the failed move
    # went back. The two differ only by that move and by those drawn since, so neither set needs to be stored.
    history_size = 0
    has_history = False
    failed_place = _NO_PLACE  # Where the last failed move is, while it is still in the pool.
    moves_cycling = 0
    moves_tried = 0
    while moves_cycling < size and moves_tried < max_moves:
        # Draw a move, and close the hole with the pool's last one.
        place = draw_below(random, size)
        shift, giver, taker = _get_move(pool, place)
        size -= 1
        last_shift, last_giver, last_taker = _get_move(pool, size)
        _set_move(pool, place, last_shift, last_giver, last_taker)
        if failed_place == place:
            failed_place = _NO_PLACE
        elif failed_place == size:
            failed_place = place

        if individual.genes[shift] != giver or not _can_give(problem, individual, shift):
            continue
        if not _can_take(problem, individual, shift, taker):
            continue
        moves_tried += 1
        common = 0
        if has_history:
            common = size if failed_place == _NO_PLACE else size - 1
        if is_cycling(size, history_size, common, jaccard_lambda):
            moves_cycling += 1

        if _try_move(problem, individual, shift, giver, taker):
            moves_cycling = 0
        else:
            history_size = size
            has_history = True
            failed_place = size
            _set_move(pool, size, shift, giver, taker)
            size += 1
    return moves_tried


@inline
def _get_move(pool: Array, place: int) -> tuple[int, int, int]:
    return pool[place].shift, pool[place].giver, pool[place].taker


@inline
def _set_move(pool: Array, place: int, shift: int, giver: int, taker: int) -> None:
    move = pool[place]
    move.shift = shift
    move.giver = giver
    move.taker = taker


@inline
def _fill_pool(problem: AssignmentProblem, individual: Individual, pool: Array) -> int:
    """List every move that is possible now, and return their number."""
    size = 0
    for shift in range(len(individual.genes)):
        if _can_give(problem, individual, shift):
            for place in range(problem.shifts[shift].allele_count):
                taker = problem.alleles[shift, place]
                if _can_take(problem, individual, shift, taker):
                    _set_move(pool, size, shift, individual.genes[shift], taker)
                    size += 1
    return size


@inline
def _try_move(problem: AssignmentProblem, individual: Individual, shift: int, giver: int, taker: int) -> bool:
    """Make a move if it lowers the fitness, and return whether it did."""
    # Someone who is incompatible with them may have had a shift moved since they were last priced.
    if problem.incompatible[giver, 0]:
        price_week(problem, individual, giver)
    if problem.incompatible[taker, 0]:
        price_week(problem, individual, taker)
    before = fitness_of(problem, individual, giver) + fitness_of(problem, individual, taker)
    assign(problem, individual, shift, taker)
    after = price_week(problem, individual, giver) + price_week(problem, individual, taker)
    if after < before - _ROUNDING_ERROR:
        return True
    assign(problem, individual, shift, giver)
    price_week(problem, individual, giver)
    price_week(problem, individual, taker)
    return False


@entry_point
def make_legal(problem: AssignmentProblem, individual: Individual) -> None:
    """Open shifts until no hard rule is broken. Then give each open shift to the cheapest worker who may take it."""
    for worker in range(len(problem.workers)):
        price_week(problem, individual, worker)
        while violations_of(problem, individual, worker) > 0:
            assign(problem, individual, _best_shift_to_open(problem, individual, worker), NOBODY)
            price_week(problem, individual, worker)
    for shift in range(len(individual.genes)):
        if individual.genes[shift] == NOBODY:
            assign(problem, individual, shift, _cheapest_legal_worker(problem, individual, shift))


@inline
def _best_shift_to_open(problem: AssignmentProblem, individual: Individual, worker: int) -> int:
    """Return the shift without which the worker has the lowest violations, and among equals the shortest."""
    best_shift = NO_SHIFT
    best_rank = (math.inf, 0)
    for day in range(7):
        shift = individual.shift_of[worker, day]
        if shift != NO_SHIFT:
            assign(problem, individual, shift, NOBODY)
            price_week(problem, individual, worker)
            rank = (violations_of(problem, individual, worker), int(problem.shifts[shift].minutes))
            assign(problem, individual, shift, worker)
            if rank < best_rank:
                best_shift = shift
                best_rank = rank
    return best_shift


@inline
def _cheapest_legal_worker(problem: AssignmentProblem, individual: Individual, shift: int) -> int:
    """Return who could take an open shift with no violation for the least extra fitness, or NOBODY."""
    best_worker = NOBODY
    best_extra = math.inf
    for place in range(problem.shifts[shift].allele_count):
        worker = problem.alleles[shift, place]
        if is_free(individual, worker, problem.shifts[shift].day):
            before = price_week(problem, individual, worker)
            assign(problem, individual, shift, worker)
            extra = price_week(problem, individual, worker) - before
            if extra < best_extra and violations_of(problem, individual, worker) == 0:
                best_worker = worker
                best_extra = extra
            assign(problem, individual, shift, NOBODY)
    return best_worker
