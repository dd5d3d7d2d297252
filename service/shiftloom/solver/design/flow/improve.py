"""Improve a roster by large neighbourhood search, with an integer program for each neighbourhood.

A step frees a few workers with like skills on one or two days, around an open position, a missed minimum or a spare
hour. Its program holds the whole week's rules, so every step leaves a legal roster. A week that is small enough is
solved outright.
"""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.design.flow.partial_roster import Cell, PartialRoster
from shiftloom.solver.design.matching import IDLE
from shiftloom.solver.design.parameters import ImprovementParameters
from shiftloom.solver.linear.catalogue import Catalogue, every_shift, shifts_from, with_random_breaks
from shiftloom.solver.linear.engines import solve_by_scip
from shiftloom.solver.linear.flow import min_cover_minutes
from shiftloom.solver.linear.limits import Slack
from shiftloom.solver.linear.week_program import WeekProgram
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Placement

_NO_LIMITS = Slack(np.inf, np.inf, np.inf, np.inf)


class _Quality(NamedTuple):
    """What a design minimises, in order of importance."""

    open_slots: int
    shortfall: float
    """The minimums missed, in minutes. A day counts like one slot."""
    minutes: float


class _Centre(NamedTuple):
    """What a step is built around."""

    day: int
    worker: int
    open_roles: int = 0
    """The set of roles that could fill the open position, if it is centred on one. The worker is then ignored."""


def improve(roster: PartialRoster, budget: Budget, seed: int, parameters: ImprovementParameters) -> None:
    """Lower the open positions first, then the missed minimums, then the hours, and then the number of shifts."""
    min_minutes = max(min_cover_minutes(roster.grid, 0), roster.limits.min_minutes.sum())
    best_possible = _Quality(0, 0, min_minutes)
    work_left = budget.work

    def can_go_on() -> bool:
        return _quality(roster) > best_possible and work_left >= parameters.step_work and not budget.spent

    if not can_go_on():
        return
    all_shifts = every_shift(roster.grid, None, parameters.shifts)
    if all_shifts is not None:
        _solve_part(roster, list(roster.shifts), all_shifts, budget, seed, parameters)
        return

    random = np.random.default_rng(seed)
    steps_without_gain = 0
    while steps_without_gain < parameters.patience and can_go_on():
        before = _quality(roster)
        cells = _cells_to_free(roster, random, parameters)
        candidates = _candidate_shifts(roster, cells, random, parameters)
        _solve_part(roster, cells, candidates, budget.with_work(parameters.step_work), seed, parameters)
        work_left -= parameters.step_work
        steps_without_gain = 0 if _quality(roster) < before else steps_without_gain + 1


def _quality(roster: PartialRoster) -> _Quality:
    minutes_short, days_short = roster.shortfalls()
    shortfall = minutes_short.sum() + roster.grid.slot_minutes * days_short.sum()
    return _Quality(roster.matching.open_total, shortfall, roster.minutes.sum())


def _draw_centre(roster: PartialRoster, random: np.random.Generator, parameters: ImprovementParameters) -> _Centre:
    """Draw an open position, someone below a minimum, or someone who is idle. With none, any worker and day will do."""
    grid = roster.grid
    matching = roster.matching
    any_worker = int(random.integers(len(grid.workers)))
    any_day = int(random.integers(7))

    gaps = np.flatnonzero(matching.useful_roles & np.bitwise_or.reduce(grid.skills))
    if len(gaps) and random.random() < parameters.gap_chance:
        slot = random.choice(gaps)
        return _Centre(int(grid.day_of[slot]), any_worker, int(matching.useful_roles[slot]))

    below_minimums = roster.workers_below_minimums()
    if len(below_minimums) and random.random() < parameters.shortfall_chance:
        return _Centre(any_day, int(random.choice(below_minimums)))

    idle = [
        (slot, person)
        for slot, role_of in enumerate(matching.role_of)
        for person, role in role_of.items()
        if role == IDLE and person >= 0
    ]
    if idle:
        slot, worker = idle[random.integers(len(idle))]
        return _Centre(int(grid.day_of[slot]), worker)
    return _Centre(any_day, any_worker)


def _cells_to_free(roster: PartialRoster, random: np.random.Generator, parameters: ImprovementParameters) -> list[Cell]:
    """Draw the workers and days of a step."""
    grid = roster.grid
    centre = _draw_centre(roster, random, parameters)
    roles = centre.open_roles or int(grid.skills[centre.worker]) or grid.mask(grid.roles)
    available = grid.latest_end[:, roster.limits.starts_on(centre.day)].any(axis=1)
    merit = np.where(grid.skills & roles, parameters.skill_merit, 0.0)
    merit += np.where(available, parameters.available_merit, 0)
    merit += np.where(roster.works[:, centre.day], parameters.working_merit, 0)
    merit += random.random(len(grid.workers))
    if not centre.open_roles:
        merit[centre.worker] += parameters.chosen_merit
    workers = np.argsort(-merit, kind="stable")[: parameters.workers].tolist()

    days = {centre.day}
    if random.random() < parameters.second_day_chance:
        days.add(int(random.integers(7)))
    return [(worker, day) for worker in workers for day in sorted(days)]


def _candidate_shifts(
    roster: PartialRoster, cells: list[Cell], random: np.random.Generator, parameters: ImprovementParameters
) -> Catalogue:
    """Draw shifts for those cells, favouring the ones that start and end where the need for those workers changes."""
    grid = roster.grid
    workers = {worker for worker, _ in cells}
    positions_filled = [
        sum(role != IDLE for person, role in role_of.items() if person in workers)
        for role_of in roster.matching.role_of
    ]
    need_changes = np.zeros(grid.slot_count + 1, bool)
    need_changes[:-1] |= np.diff(positions_filled, prepend=0) != 0
    need_changes[:-1] |= np.diff(roster.matching.useful_roles, prepend=0) != 0
    for cell in cells:
        need_changes[[roster.start[cell], roster.end[cell]]] = True

    shifts = Catalogue.joined(shifts_from(grid, worker, roster.limits.starts_on(day)) for worker, day in cells)
    own_cells = (shifts.worker, grid.day_of[shifts.start])
    is_shortest = shifts.length == roster.limits.legal.argmax(axis=1)[shifts.worker]
    keeps_a_time = (shifts.start == roster.start[own_cells]) | (shifts.end == roster.end[own_cells])
    good_points = np.count_nonzero([need_changes[shifts.start], need_changes[shifts.end], is_shortest, keeps_a_time], 0)
    merit = good_points + parameters.shift_noise * random.random(shifts.size)
    best = np.argsort(-merit, kind="stable")[: parameters.shifts]
    return with_random_breaks(grid, shifts.only(best), random)


def _solve_part(
    roster: PartialRoster,
    cells: list[Cell],
    candidates: Catalogue,
    budget: Budget,
    seed: int,
    parameters: ImprovementParameters,
) -> None:
    """Let any of the candidates replace the shifts in those cells, and keep the outcome unless it is worse."""
    grid = roster.grid
    old_shifts = list(roster.shifts.values())
    shifts = Catalogue.joined([Catalogue.of(old_shifts), candidates])
    is_old = np.arange(shifts.size) < len(old_shifts)
    is_free = ~is_old
    is_free[is_old] = [cell in cells for cell in roster.shifts]

    # Cover can change only in the slots that some free shift holds.
    starting = np.bincount(shifts.start[is_free], minlength=grid.slot_count + 1)
    ending = np.bincount(shifts.end[is_free], minlength=grid.slot_count + 1)
    week = WeekProgram(roster.limits, shifts, slots=np.flatnonzero((starting - ending).cumsum()))
    week.program.lower[week.chosen] = ~is_free
    week.program.cost[week.chosen] = parameters.minute_cost * week.paid + 1
    week.limit_slack(_NO_LIMITS, week.slack_prices(parameters.minute_cost * grid.max_length * grid.slot_minutes))

    solution = solve_by_scip(week.program, budget, week.solution_for(is_old, budget), seed=seed, heuristic=True)
    if solution is None:
        return
    old_quality = _quality(roster)
    _replace_shifts(roster, shifts.only(week.worked_in(solution.values)).placements())
    if (_quality(roster), len(roster.shifts)) > (old_quality, len(old_shifts)):
        _replace_shifts(roster, old_shifts)


def _replace_shifts(roster: PartialRoster, placements: list[Placement]) -> None:
    wanted = {(shift.worker, int(roster.grid.day_of[shift.start])): shift for shift in placements}
    for cell in sorted({*roster.shifts, *wanted}):
        if roster.shifts.get(cell) != wanted.get(cell):
            roster.set_shift(*cell, wanted.get(cell))
