"""Improve a draft by solving a part of it at a time as an integer program.

A part is a few workers with like skills on one or two days, picked around an open position, a missed
minimum or a spare hour. The model holds the whole week's rules, so every step leaves a legal roster.
A week that is small enough is one part, and is solved outright.
"""

import numpy as np

from shiftloom.solver.design.flow.cover import IDLE
from shiftloom.solver.design.flow.draft import Draft
from shiftloom.solver.linear.allowance import Slack
from shiftloom.solver.linear.catalogue import Catalogue, every_shift, spans, with_random_breaks
from shiftloom.solver.linear.engines import scip
from shiftloom.solver.linear.flow import least_minutes
from shiftloom.solver.linear.week import WeekModel
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Placement

_SHIFTS = 800
"""How many new shifts a step chooses from."""
_WORKERS = 10
_STEP_WORK = 0.15
"""About the CPU-seconds of a step."""
_PATIENCE = 30
"""Steps in a row that may gain nothing."""


def polish(draft: Draft, budget: Budget, seed: int) -> None:
    """Lower open positions first, then missed minimums, then hours, then the number of shifts."""
    grid = draft.grid
    floor = max(least_minutes(grid, 0), draft.allowance.min_minutes.sum())
    random, idle, work = np.random.default_rng(seed), 0, budget.work

    def unfinished() -> bool:
        return _rank(draft)[:3] > (0, 0, floor) and work >= _STEP_WORK and not budget.spent

    if unfinished() and (everything := every_shift(grid, None, _SHIFTS)) is not None:
        _resolve(draft, list(draft.shifts), everything, budget, seed)
        return
    while idle < _PATIENCE and unfinished():
        before, work, cells = _rank(draft), work - _STEP_WORK, _part(draft, random)
        step = budget.with_work(_STEP_WORK)
        _resolve(draft, cells, _choices(draft, cells, random), step, seed)
        idle = 0 if _rank(draft)[:3] < before[:3] else idle + 1


def _rank(draft: Draft) -> tuple[float, ...]:
    minutes, days = draft.shortfalls()
    return (
        draft.cover.missing,
        minutes.sum() + draft.grid.slot_minutes * days.sum(),
        draft.minutes.sum(),
        len(draft.shifts),
    )


def _part(draft: Draft, random: np.random.Generator) -> list[tuple[int, int]]:
    """Pick the workers and days to solve again."""
    grid = draft.grid
    gaps = np.flatnonzero(draft.cover.wanted & np.bitwise_or.reduce(grid.skills))
    short = np.flatnonzero(np.add(*draft.shortfalls()))
    spare = [(slot, w) for slot, seats in enumerate(draft.cover.role) for w, role in seats.items() if role == IDLE < w]
    worker, day, roles = int(random.integers(len(grid.workers))), int(random.integers(7)), 0
    if len(gaps) and random.random() < 0.8:
        slot = random.choice(gaps)
        day, roles = int(grid.day_of[slot]), int(draft.cover.wanted[slot])
    elif len(short) and random.random() < 0.7:
        worker = int(random.choice(short))
    elif spare:
        slot, worker = spare[random.integers(len(spare))]
        day = int(grid.day_of[slot])
    alike = grid.skills & (roles or int(grid.skills[worker]) or -1) != 0
    able = grid.latest_end[:, draft.allowance.days(day)].any(axis=1)
    merit = 4 * alike + 2 * able + 0.6 * (draft.end[:, day] > 0) + random.random(len(grid.workers))
    merit[worker] += 0 if roles else 10
    days = sorted({day, int(random.integers(7))}) if random.random() < 0.5 else [day]
    return [(chosen, day) for chosen in np.argsort(-merit, kind="stable")[:_WORKERS].tolist() for day in days]


def _choices(draft: Draft, cells: list[tuple[int, int]], random: np.random.Generator) -> Catalogue:
    """Return shifts for those workers and days, favouring those that start and end where the need for them changes."""
    grid, edge = draft.grid, np.zeros(draft.grid.slot_count + 1, bool)
    workers = {worker for worker, _ in cells}
    needed = [sum(role != IDLE for w, role in seats.items() if w in workers) for seats in draft.cover.role]
    edge[:-1] = (np.diff(needed, prepend=0) != 0) | (np.diff(draft.cover.wanted, prepend=0) != 0)
    for cell in cells:
        edge[[draft.start[cell], draft.end[cell]]] = True
    shifts = Catalogue.joined(spans(grid, worker, draft.allowance.days(day)) for worker, day in cells)
    shortest = shifts.end - shifts.start == draft.allowance.legal.argmax(axis=1)[shifts.worker]
    days = grid.day_of[shifts.start]
    kept = (shifts.start == draft.start[shifts.worker, days]) | (shifts.end == draft.end[shifts.worker, days])
    merit = np.sum([edge[shifts.start], edge[shifts.end], shortest, kept], axis=0) + 1.5 * random.random(shifts.size)
    return with_random_breaks(grid, shifts.only(np.argsort(-merit, kind="stable")[:_SHIFTS]), random)


def _resolve(draft: Draft, cells: list[tuple[int, int]], choices: Catalogue, budget: Budget, seed: int) -> None:
    """Let the shifts in those cells give way to any of the choices, and keep the outcome unless it is worse."""
    grid, current = draft.grid, Catalogue.of(draft.shifts.values())
    shifts = Catalogue.joined([current, choices])
    held = np.arange(shifts.size) < current.size
    free = ~held
    free[held] = [cell in cells for cell in draft.shifts]
    touched = np.bincount(shifts.start[free], minlength=grid.slot_count + 1) - np.bincount(
        shifts.end[free], minlength=grid.slot_count + 1
    )
    model = WeekModel(draft.allowance, shifts, slots=np.flatnonzero(touched.cumsum()))
    model.program.lower[model.chosen] = ~free
    model.program.cost[model.chosen] = 4 * model.paid + 1
    model.give_way(Slack(*[np.inf] * 4), model.slack_prices(4 * grid.max_length * grid.slot_minutes))
    if solution := scip(model.program, budget, model.hint(held, budget), seed=seed, hasty=True):
        before, rank = list(draft.shifts.values()), _rank(draft)
        _adopt(draft, model.picked(solution.values).placements())
        if _rank(draft) > rank:
            _adopt(draft, before)


def _adopt(draft: Draft, placements: list[Placement]) -> None:
    wanted = {(shift.worker, int(draft.grid.day_of[shift.start])): shift for shift in placements}
    for cell in sorted({*draft.shifts, *wanted}):
        if draft.shifts.get(cell) != wanted.get(cell):
            draft.put(*cell, wanted.get(cell))
