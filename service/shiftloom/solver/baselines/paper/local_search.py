"""Handing shifts from workers above their duty hours to workers below (section 5.1), and the final repair.

The paper does not define duty hours. Here they are a worker's fair share of the week's hours,
brought within their weekly minimum and maximum. Each function takes an evaluated roster.
"""

import math

from shiftloom.solver.baselines.paper.fitness import price, weigh
from shiftloom.solver.baselines.paper.model import NOBODY, OVER_HOURS, REST, USED, WAGES, WORKED, Model, Roster
from shiftloom.solver.baselines.paper.operators import below, give
from shiftloom.solver.jit import entry_point, inline
from shiftloom.solver.model.arrays import Array

_MOST_MOVES = 500_000
"""Bounds one search, so that a very large site still heeds the clock."""


@inline
def _surplus(model: Model, roster: Roster, worker: int) -> float:
    own = model.workers[worker]
    duty = min(max(own["hours_share"] * roster.totals[0], own["min_minutes"]), own["max_minutes"])
    return float(roster.terms[worker, WORKED] - duty)


@inline
def _can_give(model: Model, roster: Roster, shift: int) -> bool:
    giver = roster.genes[shift]
    if giver == NOBODY or _surplus(model, roster, giver) <= 0:
        return False
    return bool(roster.terms[giver, WORKED] - model.shifts[shift]["minutes"] >= model.workers[giver]["min_minutes"])


@inline
def _can_take(model: Model, roster: Roster, shift: int, taker: int) -> bool:
    if roster.held[taker, model.shifts[shift]["day"]] != NOBODY or _surplus(model, roster, taker) >= 0:
        return False
    fits = roster.terms[taker, WORKED] + model.shifts[shift]["minutes"] <= model.workers[taker]["max_minutes"]
    return bool(fits and model.pairs[shift, taker]["daily_hours"] == 0)


@entry_point
def rebalance(model: Model, roster: Roster) -> int:
    """Algorithm 1: make every handover that is possible, whatever it costs. Return how many were made."""
    moves = 0
    for shift in range(len(roster.genes)):
        if _can_give(model, roster, shift):
            for place in range(model.shifts[shift]["alleles"]):
                giver, taker = roster.genes[shift], model.alleles[shift, place]
                if _can_take(model, roster, shift, taker):
                    give(model, roster, shift, taker)
                    roster.terms[giver, WORKED] -= model.shifts[shift]["minutes"]
                    roster.terms[taker, WORKED] += model.shifts[shift]["minutes"]
                    moves += 1
                    break
    return moves


@entry_point
def is_cycling(current: int, history: int, common: int, slope: float) -> bool:
    """Tell whether pools of those sizes, with so many moves in common, are within the Jaccard threshold.

    The paper prints this test the other way round, under which it all but never holds and the search
    never ends. Its prose says that a small distance marks a local optimum.
    """
    union = current + history - common
    return union == 0 or 1 - common / union <= 1 / (1 + math.exp(slope * current))


@entry_point
def refine(model: Model, roster: Roster, pool: Array, slope: float, random: Array) -> int:
    """Algorithm 2: keep the handovers that lower the fitness, until the pool cycles. Return how many were tried.

    `pool` is room for a (shift, giver, taker) row for each allele.
    """
    size = 0
    for shift in range(len(roster.genes)):
        if _can_give(model, roster, shift):
            for place in range(model.shifts[shift]["alleles"]):
                taker = model.alleles[shift, place]
                if _can_take(model, roster, shift, taker):
                    pool[size, 0], pool[size, 1], pool[size, 2] = shift, roster.genes[shift], taker
                    size += 1

    # The history is the pool as it stood at the last failure, before the failed move went back. So the two differ
    # only by that move, whose row is `returned`, and by those popped since: neither set needs to be stored.
    history, returned, remembered, counter, tried = 0, -1, False, 0, 0
    while counter < size and tried < _MOST_MOVES:
        row = below(random, size)
        shift, giver, taker = pool[row, 0], pool[row, 1], pool[row, 2]
        size -= 1
        pool[row, 0], pool[row, 1], pool[row, 2] = pool[size, 0], pool[size, 1], pool[size, 2]
        returned = -1 if returned == row else row if returned == size else returned
        if roster.genes[shift] != giver or not (
            _can_give(model, roster, shift) and _can_take(model, roster, shift, taker)
        ):
            continue
        tried += 1
        counter += is_cycling(size, history, size - (returned >= 0) if remembered else 0, slope)
        if model.workers[giver]["first_rival"] < model.workers[giver]["last_rival"]:
            price(model, roster, giver)  # A rival's shifts may have moved.
        if model.workers[taker]["first_rival"] < model.workers[taker]["last_rival"]:
            price(model, roster, taker)
        before = weigh(model, roster, giver, WAGES, USED) + weigh(model, roster, taker, WAGES, USED)
        give(model, roster, shift, taker)
        if price(model, roster, giver) + price(model, roster, taker) < before - 1e-9:
            counter = 0
            continue
        give(model, roster, shift, giver)
        price(model, roster, giver)
        price(model, roster, taker)
        history, returned, remembered = size, size, True
        pool[size, 0], pool[size, 1], pool[size, 2] = shift, giver, taker
        size += 1
    return tried


@entry_point
def make_legal(model: Model, roster: Roster) -> None:
    """Open shifts until no hard rule is broken, then give each open one to the cheapest worker who may take it."""
    for worker in range(len(model.workers)):
        price(model, roster, worker)
        while weigh(model, roster, worker, OVER_HOURS, REST) > 0:
            chosen, least = NOBODY, (math.inf, 0)
            for day in range(7):
                shift = roster.held[worker, day]
                if shift != NOBODY:
                    give(model, roster, shift, NOBODY)
                    price(model, roster, worker)
                    left = (weigh(model, roster, worker, OVER_HOURS, REST), int(model.shifts[shift]["minutes"]))
                    give(model, roster, shift, worker)
                    if left < least:
                        chosen, least = shift, left
            give(model, roster, chosen, NOBODY)
            price(model, roster, worker)
    for shift in range(len(roster.genes)):
        if roster.genes[shift] == NOBODY:
            chosen, cheapest = NOBODY, math.inf
            for place in range(model.shifts[shift]["alleles"]):
                worker = model.alleles[shift, place]
                if roster.held[worker, model.shifts[shift]["day"]] == NOBODY:
                    before = price(model, roster, worker)
                    give(model, roster, shift, worker)
                    extra = price(model, roster, worker) - before
                    if extra < cheapest and weigh(model, roster, worker, OVER_HOURS, REST) == 0:
                        chosen, cheapest = worker, extra
                    give(model, roster, shift, NOBODY)
            give(model, roster, shift, chosen)
