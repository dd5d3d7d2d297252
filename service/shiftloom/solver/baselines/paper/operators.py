"""The composite chromosome's operators (section 5).

Each keeps every gene within its allele set and gives a worker at most one shift a day. A gene is
left open only when no worker of its allele set is free.
"""

import numpy as np

from shiftloom.solver.baselines.paper.model import NOBODY, Model, Roster
from shiftloom.solver.jit import entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array

ONE_POINT, TWO_POINT, UNIFORM = range(3)


@subroutine
def chance(random: Array) -> float:
    """Return a number from 0 up to 1, advancing the SplitMix64 generator whose state is random[0]."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (random[0] ^ (random[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@inline
def below(random: Array, count: int) -> int:
    """Return a whole number from 0 up to `count`."""
    return int(chance(random) * count)


@inline
def give(model: Model, roster: Roster, shift: int, worker: int) -> None:
    """Hand the shift to a worker who is free that day, or to NOBODY."""
    day = model.shifts[shift]["day"]
    if roster.genes[shift] != NOBODY:
        roster.held[roster.genes[shift], day] = NOBODY
    roster.genes[shift] = worker
    if worker != NOBODY:
        roster.held[worker, day] = shift


@subroutine
def clear(roster: Roster) -> None:
    """Open every shift."""
    for shift in range(len(roster.genes)):
        roster.genes[shift] = NOBODY
    for worker in range(len(roster.held)):
        for day in range(7):
            roster.held[worker, day] = NOBODY


@subroutine
def _free_allele(model: Model, roster: Roster, shift: int, random: Array) -> int:
    chosen, seen = NOBODY, 0
    for place in range(model.shifts[shift]["alleles"]):
        worker = model.alleles[shift, place]
        if roster.held[worker, model.shifts[shift]["day"]] == NOBODY:
            seen += 1
            if chance(random) * seen < 1:
                chosen = worker
    return chosen


@entry_point
def randomise(model: Model, roster: Roster, random: Array) -> None:
    """Make a random individual."""
    clear(roster)
    count = len(roster.genes)
    offset = below(random, count)
    for place in range(count):
        shift = (place + offset) % count
        give(model, roster, shift, _free_allele(model, roster, shift, random))


@entry_point
def cross(model: Model, roster: Roster, mother: Array, father: Array, kind: int, random: Array) -> None:
    """Breed a child, crossing each day's sub-chromosome on its own.

    A gene whose worker already has a shift that day takes the other parent's worker, or failing
    that a free one from its allele set.
    """
    clear(roster)
    for day in range(7):
        first, last = model.first[day], model.first[day + 1]
        cut = first + 1 + below(random, last - first - 1)
        second_cut = first + 1 + below(random, last - first - 1) if kind == TWO_POINT else last
        for shift in range(first, last):
            paternal = chance(random) < 0.5 if kind == UNIFORM else (shift >= cut) != (shift >= second_cut)
            worker = father[shift] if paternal else mother[shift]
            if worker != NOBODY and roster.held[worker, day] == NOBODY:
                give(model, roster, shift, worker)
        for shift in range(first, last):
            if roster.genes[shift] == NOBODY:
                worker = mother[shift]
                if worker == NOBODY or roster.held[worker, day] != NOBODY:
                    worker = father[shift]
                if worker == NOBODY or roster.held[worker, day] != NOBODY:
                    worker = _free_allele(model, roster, shift, random)
                give(model, roster, shift, worker)


@entry_point
def mutate(model: Model, roster: Roster, rate: float, random: Array) -> None:
    """Give each open gene, and each other one with that probability, a random worker from its allele set.

    If they have a shift that day, it goes to the gene's former worker if that is allowed, or else to
    a free one. If there is none the gene stays as it was, unless it was open: then the other one opens.
    """
    for shift in range(len(roster.genes)):
        former, count = roster.genes[shift], model.shifts[shift]["alleles"]
        if count == 0 or (former != NOBODY and chance(random) >= rate):
            continue
        worker = model.alleles[shift, below(random, count)]
        displaced = roster.held[worker, model.shifts[shift]["day"]]
        if displaced == NOBODY:
            give(model, roster, shift, worker)
        elif displaced != shift:
            swap = former != NOBODY and model.pairs[displaced, former]["allowed"]
            heir = former if swap else _free_allele(model, roster, displaced, random)
            if heir != NOBODY or former == NOBODY:
                give(model, roster, displaced, NOBODY)
                give(model, roster, shift, worker)
                give(model, roster, displaced, heir)
