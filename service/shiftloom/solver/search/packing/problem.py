"""Pack a grid into the kernel's model."""

from collections.abc import Iterable

import numpy as np

from shiftloom.solver.model.arrays import Array, Record, unpack_bits
from shiftloom.solver.model.days import day_records
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.lengths import middle_breaks
from shiftloom.solver.model.preferences import WORK_PATTERN, PreferenceCosts
from shiftloom.solver.model.run import Placement
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.apply import shape_tables
from shiftloom.solver.search.kernel.layout import ANY_ROLE, FULL_SHARE, WORKER, KernelModel
from shiftloom.solver.search.kernel.rule_checks import TEAM_RULES
from shiftloom.solver.search.packing.limits import PackedLimits, pack_catalogue
from shiftloom.solver.search.packing.pay import PayPacker
from shiftloom.solver.search.packing.records import copy_records
from shiftloom.solver.search.packing.shifts import GivenShifts, movable
from shiftloom.solver.search.packing.site import pack_site
from shiftloom.solver.search.parameters import GuidanceParameters

_NO_COSTS = PreferenceCosts(
    edges=np.zeros((0, 0, 0), np.float32),
    lengths=np.zeros((0, 0), np.float32),
    times=np.zeros((0, 0, 0), np.float32),
    roles=np.zeros((0, 0), np.float32),
    days=np.zeros((0, 0, 0), np.float32),
    patterns=np.zeros(0, WORK_PATTERN),
    likely_shifts=np.zeros((0, 0, 0, 0), np.int16),
)
"""Empty tables of the usual types, so that one compiled kernel serves with preference costs and without."""


class PackedProblem:
    """A grid as a kernel model, with the roster from which every search starts."""

    def __init__(
        self, grid: Grid, costs: PreferenceCosts | None = None, guidance: GuidanceParameters = GuidanceParameters()
    ) -> None:
        self.grid = grid
        self.limits = PackedLimits(grid)
        self.preference_costs = costs.in_currency(grid.terms.mean_rate) if costs else None
        self.could_work = _could_work(grid)
        """[worker, day, role or ANY_ROLE]: whether they could start a shift in that role that day."""

        pay = PayPacker(grid)
        given = GivenShifts(grid, pay)
        site_table = pack_site(grid, pay, self.limits, given.cells_per_day, costs, guidance)
        site = site_table[0]
        fixed_roster, fixed_sums = given.pack_fixed(site)
        self.fixed_roster = fixed_roster
        """[worker, cell]: a SHIFT record. Only the fixed shifts are in it."""
        designs, design_roles, design_shortest_duty = given.pack_designs()
        published = given.pack_published(fixed_roster, designs, site)

        pay_grades = pay.pay_grades()
        workers = _pack_workers(grid, site, pay_grades)
        shapes, workers["shapes"] = shape_tables(grid)
        likely_shifts = None
        if costs and costs.likely_shifts.size:
            likely_shifts = costs.likely_shifts
            workers["catalogue"] = 1 + np.arange(len(workers))
        tables = self.preference_costs or _NO_COSTS

        self.model = KernelModel(
            site=site_table,
            days=day_records(grid),
            calendar=self.limits.calendar,
            workers=workers,
            limits=self.limits.records,
            team_tables=tuple(rule.table(grid, pay.wage_unit) for rule in TEAM_RULES),
            skills=grid.skills_on,
            latest_end=grid.latest_end,
            lengths=grid.lengths,
            shapes=shapes,
            move_mix=np.zeros(1, np.int8),  # The schedule sets it.
            cells=self._open_cells(site),
            holders=holder_lists(self.could_work),
            catalogue=pack_catalogue(grid, likely_shifts),
            need=_need_by_priority(grid),
            shares=_fair_shares(grid),
            rates=pay.rates(workers["main_role"]),
            pay_grades=pay_grades,
            pay_terms=pay.pay_terms(),
            change_pay=pay.change_pay(given.published_by_day),
            premiums=pay.premium_sums(),
            unpreferred=_unpreferred_sums(grid),
            fixed_sums=fixed_sums,
            published=published,
            designs=designs,
            design_roles=design_roles,
            design_shortest_duty=design_shortest_duty,
            quarter_hour=grid.quarter_hour,
            edge_costs=tables.edges,
            length_costs=tables.lengths,
            time_costs=tables.times,
            role_costs=tables.roles,
            day_costs=tables.days,
            work_patterns=tables.patterns,
        )

    def to_records(self, placements: Iterable[Placement]) -> Array:
        """Return a SHIFT record for each placement whose worker has a free cell on its day."""
        grid = self.grid
        site = self.model.site[0]
        roster = copy_records(self.fixed_roster)
        for shift in placements:
            first = grid.day_of[shift.start] * site["cells_per_day"]
            cells = roster[shift.worker, first : first + site["open_cells_per_day"]]
            cell = next((cell for cell in cells if cell["start"] == cell["end"] and not cell["fixed"]), None)
            if cell is None:
                continue
            length = shift.end - shift.start
            breaks = shift.breaks or middle_breaks(grid.lengths[grid.profile[shift.worker], length], length)
            duties = shift.duties or ((shift.start, self.model.workers[shift.worker]["main_role"]),)
            cell["start"] = shift.start
            cell["end"] = shift.end
            cell["design"] = shift.design
            cell["flexible"] = not shift.exact_roles
            cell["breaks"] = len(breaks)
            cell["break_start"][: len(breaks)] = [shift.start + offset for offset in breaks]
            cell["duties"] = len(duties)
            for index, (start, role) in enumerate(duties):
                cell["duty_start"][index] = start
                cell["role"][index] = role
        return movable(roster)

    def _open_cells(self, site: Record) -> Array:
        """Return the cells in which anyone could have a new shift. Moves need at least one to draw from."""
        cells = np.arange(self.fixed_roster.shape[1])
        day, place = np.divmod(cells, site["cells_per_day"])
        anyone_could_work: Array = self.could_work[:, :, ANY_ROLE].sum(axis=0) > 0
        is_open = (place < site["open_cells_per_day"]) & anyone_could_work[day]
        return cells[is_open] if is_open.any() else cells[:1]


def holder_lists(could_work: Array) -> Array:
    """Return `KernelModel.holders` for some workers, given their rows of `PackedProblem.could_work`."""
    by_day_and_role = could_work.transpose(1, 2, 0)
    holders = np.zeros((*by_day_and_role.shape[:2], 1 + len(could_work)), np.int16)
    holders[..., 0] = by_day_and_role.sum(axis=2)
    # A stable sort brings those who could work to the front, in order.
    holders[..., 1:] = np.argsort(~by_day_and_role, axis=2, kind="stable")
    return holders


def _could_work(grid: Grid) -> Array:
    may_start = grid.latest_end[:, : grid.day_first[-1]] > 0
    free_that_day = np.logical_or.reduceat(may_start, grid.day_first[:-1], axis=1)[..., None]
    holds = unpack_bits(grid.skills_on, len(grid.roles)).astype(bool)
    return np.concatenate([free_that_day & holds, free_that_day], axis=2)


def _pack_workers(grid: Grid, site: Record, pay_grades: Array) -> Array:
    workers = np.zeros(len(grid.workers), WORKER)
    workers["profile"] = grid.profile
    if site["flexible_price"] or grid.names_duties:
        workers["picks_roles"] = np.bitwise_count(grid.skills) > 1
    else:  # Every shift is flexible, so the role matters only to someone who has several rates.
        workers["picks_roles"] = ((pay_grades != 0) & (pay_grades != grid.skills[:, None])).any(axis=1)
    have_fixed_shifts = {shift.worker_id for shift in grid.fixed}
    for row, terms in zip(workers, grid.terms.workers, strict=True):
        worker = terms.worker
        row["main_role"] = grid.role_index[worker.roles[0]] if worker.roles else 0
        row["has_preferences"] = bool(worker.preferences)
        row["past_load"] = 0, terms.past_unpopular, terms.past_weekend
        row["has_extra_pay"] = _needs_extra_pay(grid, terms, worker.id in have_fixed_shifts)
    return workers


def _needs_extra_pay(grid: Grid, terms: WorkerTerms, has_fixed_shifts: bool) -> bool:
    """Tell whether `kernel.extra_pay` has anything to work out for a worker. Skipping it makes moves faster."""
    rules = terms.rules
    if grid.site.rules.wage_budget is not None:  # It also keeps each week's pay.
        return True
    if rules.overtime or rules.split_shift_premium or (rules.split_shift_top_up and rules.minimum_wage):
        return True
    if grid.problem.published is not None and rules.change_pay_hours:
        return True
    # A rest can be short enough to be paid for only if the rules allow it, or if fixed shifts break them.
    rest = rules.short_rest_pay
    return rest is not None and (rest.hours > (rules.min_rest_hours or 0) or has_fixed_shifts)


def _need_by_priority(grid: Grid) -> Array:
    need = np.zeros((len(grid.tiers), *grid.need.shape), np.int32)
    for table, tier in zip(need, grid.tiers, strict=True):
        for role, people in tier.items():
            table[:, grid.role_index[role]] = people
    return need


def _fair_shares(grid: Grid) -> Array:
    hours = [terms.hours_share for terms in grid.terms.workers]
    undesirable = [terms.undesirable_share for terms in grid.terms.workers]
    return np.asarray(np.round(np.array([hours, undesirable, undesirable]) * FULL_SHARE), np.int64)


def _unpreferred_sums(grid: Grid) -> Array:
    sums = np.zeros((len(grid.workers), grid.slot_count + 1), np.int32)
    for index, worker in enumerate(grid.workers):
        if worker.preferences:
            by_slot = grid.unpreferred_minutes(worker).reshape(grid.slot_count, grid.slot_minutes).sum(axis=1)
            sums[index, 1:] = by_slot.cumsum()
    return sums
