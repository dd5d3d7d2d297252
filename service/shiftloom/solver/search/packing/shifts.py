"""SHIFT records: pack the shifts that a problem gives, and convert between records and placements."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta
from itertools import groupby

import numpy as np

from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.fixed import was_cut_short
from shiftloom.solver.model.grid import MINUTE, Grid
from shiftloom.solver.model.run import NO_DESIGN, Placement
from shiftloom.solver.model.terms import is_unpopular
from shiftloom.solver.search.kernel.layout import EARNINGS, NO_ROLE, PAID_MINUTES, RATES, SHIFT
from shiftloom.solver.search.kernel.parameters import KERNEL
from shiftloom.solver.search.packing.pay import PayPacker
from shiftloom.solver.search.packing.records import copy_records, take_records
from shiftloom_schemas import Duty, Shift
from shiftloom_schemas.rules import MAX_BREAKS, MAX_DUTIES

ShiftsByDay = dict[tuple[int, int], list[Shift]]
"""Shifts in time order, by worker and day."""


class GivenShifts:
    """The fixed, published and designed shifts of a problem, and the cells that they take."""

    def __init__(self, grid: Grid, pay: PayPacker) -> None:
        self._grid = grid
        self._pay = pay
        self._fixed = _by_day(grid, grid.fixed)
        self.published_by_day = _by_day(grid, grid.problem.published or ())
        self._published_by_cell = {
            day: _in_cell_order(self._fixed.get(day, []), self.published_by_day.get(day, []))
            for day in self._fixed.keys() | self.published_by_day.keys()
        }
        self.cells_per_day = max([grid.max_shifts_per_day, *map(len, self._published_by_cell.values())])

    def pack_fixed(self, site: Record) -> tuple[Array, Array]:
        """Return a roster that has only the fixed shifts, and `KernelModel.fixed_sums`."""
        roster = self._empty_roster()
        by_minute: list[dict[int, Array]] = []
        for (worker, day), shifts in self._fixed.items():
            for place, shift in enumerate(shifts):
                cell = roster[worker, day * self.cells_per_day + place]
                cell["fixed_row"] = len(by_minute)
                by_minute.append(self._pack_one_fixed(cell, shift, site))

        longest = max((len(rows[PAID_MINUTES]) for rows in by_minute), default=0)
        sums = np.zeros((len(by_minute), 3, longest + 1), np.int64)
        for shift_sums, rows in zip(sums, by_minute, strict=True):
            for row, values in rows.items():
                shift_sums[row, 1 : len(values) + 1] = values[::-1].cumsum()
        return roster, sums

    def pack_designs(self) -> tuple[Array, Array, Array]:
        """Return the model's `designs`, `design_roles` and `design_shortest_duty`."""
        grid = self._grid
        count = len(grid.open_designs)
        designs = np.zeros(count, SHIFT)
        roles = np.zeros((count, grid.max_length), np.int8)
        shortest_duty = np.zeros(count, np.int64)
        for index, shift in enumerate(grid.open_designs):
            design = designs[index]
            self._pack_times(design, shift)
            design["design"] = index
            design["skills"] = grid.mask(shift.roles)
            runs = groupby(shift.duties, lambda duty: duty.role)
            durations = [sum((duty.duration for duty in run), timedelta()) for _, run in runs]
            design["designed_duties"] = len(durations)
            shortest_duty[index] = min(durations, default=shift.duration) // (grid.slot_minutes * MINUTE)
            for duty in shift.duties:
                roles[index, grid.slot_at(duty.start) - grid.slot_at(shift.start) :] = grid.role_index[duty.role]
        return designs, roles, shortest_duty

    def pack_published(self, fixed_roster: Array, designs: Array, site: Record) -> Array:
        """Return `KernelModel.published`. In `fixed_roster`, charge each cell that lacks its published shift."""
        grid = self._grid
        published = self._empty_roster()
        unclaimed_designs = list(range(len(designs)))
        for (worker, day), shifts in sorted(self._published_by_cell.items()):
            for number, shift in enumerate(shifts, day * self.cells_per_day):
                if shift is None:
                    continue
                cell = published[worker, number]
                self._pack_times(cell, shift)
                self._pack_duties(cell, shift, worker)
                cell["worked"] = 1
                cell["start_minute"] = grid.minute(shift.start)
                cell["end_minute"] = grid.minute(shift.end)
                if fixed_roster[worker, number]["fixed"]:
                    continue
                hours = (cell["end"] - cell["start"]) * grid.slot_minutes / 60
                change_cost = site["change_price"] * (1 + hours / KERNEL.hours_moved_per_change)
                fixed_roster[worker, number]["guidance"] = change_cost
                cell["design"] = self._claim_design(shift, worker, designs, unclaimed_designs)
        return published

    def _empty_roster(self) -> Array:
        grid = self._grid
        cells = np.arange(grid.day_count * self.cells_per_day)
        roster = np.zeros((len(grid.workers), len(cells)), SHIFT)
        roster["worker"] = np.arange(len(grid.workers))[:, None]
        roster["cell"] = cells
        roster["day"] = cells // self.cells_per_day
        roster["week"] = roster["day"] // 7
        roster["design"] = NO_DESIGN
        roster["duties"] = 1
        return roster

    def _pack_one_fixed(self, cell: Record, shift: Shift, site: Record) -> dict[int, Array]:
        """Price a fixed shift minute by minute, as it may be off the slots. Return what `fixed_sums` adds up."""
        grid = self._grid
        worker = int(cell["worker"])
        first = grid.minute(shift.start)
        last = grid.minute(shift.end)
        role = None  # Where it names none, a shift that has begun is paid at the main rate.
        if not grid.has_begun(shift):
            default_roles = grid.default_roles(worker, shift)
            role = next((role for role in grid.workers[worker].roles if grid.mask([role]) & default_roles), None)
        rates, paid = self._pay.by_minute(worker, shift, role)
        unpreferred_minutes = grid.unpreferred_minutes(grid.workers[worker])[first:last].sum()
        published = self.published_by_day.get((worker, int(cell["day"])), [])

        cell["fixed"] = True
        cell["worked"] = 1
        cell["start"] = grid.slot_at(shift.start)
        cell["end"] = min(grid.slot_from(shift.end), grid.slot_count)
        cell["start_minute"] = first
        cell["end_minute"] = last
        cell["paid"] = paid.sum()
        cell["wages"] = self._pay.wages(rates, first)[paid].sum()
        cell["preference_cost"] = site["preference_weight"] * unpreferred_minutes
        cell["unpopular"] = is_unpopular(grid.site, shift)
        cell["cut_short"] = was_cut_short(grid.problem, shift, published)
        return {RATES: rates[paid], EARNINGS: self._pay.earnings(rates, first)[paid], PAID_MINUTES: paid}

    def _pack_times(self, cell: Record, shift: Shift) -> None:
        """Write a shift's slots and breaks into a record, with its first role as its one duty."""
        grid = self._grid
        cell["start"] = grid.slot_at(shift.start)
        cell["end"] = min(grid.slot_at(shift.end), grid.slot_count)
        cell["day"] = grid.day_at(shift.start)
        breaks = shift.breaks[:MAX_BREAKS]
        cell["breaks"] = len(breaks)
        cell["break_start"][: len(breaks)] = [grid.slot_at(pause.start) for pause in breaks]
        duties = self._known_duties(shift)
        cell["duties"] = 1
        cell["role"][0] = grid.role_index[duties[0].role] if duties else NO_ROLE

    def _pack_duties(self, cell: Record, shift: Shift, worker: int) -> None:
        """Write a published shift's duties into a record, in the form in which the search would have held them."""
        grid = self._grid
        duties = self._known_duties(shift)
        if not duties and grid.workers[worker].roles:
            cell["role"][0] = grid.role_index[grid.workers[worker].roles[0]]
        # Unless duties are named, the search gives a shift at most two. So any other shift must have been flexible.
        flexible = not grid.names_duties and (len(duties) not in (1, 2) or grid.site.objective.preset == "paper")
        cell["flexible"] = flexible
        cell["skills"] = grid.skills[worker]
        # A flexible shift has one duty for each run of roles that are paid alike.
        runs = groupby(duties, lambda duty: self._pay.rate(worker, duty.role) if flexible else duty.role)
        first_of_each_run = [next(run) for _, run in runs]
        for index, duty in enumerate(first_of_each_run[: MAX_DUTIES if grid.names_duties else 2]):
            cell["duty_start"][index] = grid.slot_at(duty.start)
            cell["role"][index] = grid.role_index[duty.role]
            cell["duties"] = index + 1

    def _known_duties(self, shift: Shift) -> list[Duty]:
        return [duty for duty in shift.duties if duty.role in self._grid.role_index]

    def _claim_design(self, shift: Shift, worker: int, designs: Array, unclaimed: list[int]) -> int:
        """Return the designed shift that a published one works, or NO_DESIGN, and strike it off."""
        grid = self._grid
        fitting = []
        for index in unclaimed:
            design = grid.open_designs[index]
            roles_lacking = designs[index]["skills"] & ~grid.skills[worker]
            if (design.start, design.end) == (shift.start, shift.end) and not roles_lacking:
                fitting.append(index)
        if not fitting:
            return NO_DESIGN
        chosen = max(fitting, key=lambda index: grid.open_designs[index].duties == shift.duties)
        unclaimed.remove(chosen)
        return chosen


def movable(shifts: Array) -> Array:
    """Return, as a flat array, the records that hold a shift which is not fixed."""
    return take_records(shifts, (shifts["end"] > shifts["start"]) & ~shifts["fixed"])


def removals(shifts: Array) -> Array:
    """Return records that empty the cells of those shifts when they are placed."""
    emptied = copy_records(shifts)
    emptied["end"] = emptied["start"]
    return emptied


def to_placements(shifts: Array) -> list[Placement]:
    """Return the shifts of a roster that are not fixed."""
    placements = []
    for shift in movable(shifts):
        start = int(shift["start"])
        duty_starts = [start, *shift["duty_start"][1 : shift["duties"]].tolist()]
        placements.append(
            Placement(
                worker=int(shift["worker"]),
                start=start,
                end=int(shift["end"]),
                breaks=tuple(slot - start for slot in shift["break_start"][: shift["breaks"]].tolist()),
                duties=tuple(zip(duty_starts, shift["role"][: shift["duties"]].tolist(), strict=True)),
                exact_roles=not shift["flexible"],
                design=int(shift["design"]),
            )
        )
    return placements


def _by_day(grid: Grid, shifts: Iterable[Shift]) -> ShiftsByDay:
    days = defaultdict(list)
    for shift in sorted(shifts, key=lambda shift: (shift.start, shift.end)):
        if shift.worker_id in grid.worker_index:
            days[grid.worker_index[shift.worker_id], grid.day_at(shift.start)].append(shift)
    return dict(days)


def _in_cell_order(fixed: list[Shift], published: list[Shift]) -> list[Shift | None]:
    """Return the published shift of each of a day's cells. Those that are now fixed take the first cells."""
    left = list(published)
    in_order = []
    for shift in fixed:
        original = next((one for one in left if one.start == shift.start), None)
        in_order.append(original)
        left = [one for one in left if one is not original]
    return [*in_order, *left]
