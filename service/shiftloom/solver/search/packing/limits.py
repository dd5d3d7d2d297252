"""Have each rule pack itself for the kernel."""

from datetime import timedelta

import numpy as np

from shiftloom.solver.model.arrays import Array, counted
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.rules.kernel_view import MARGIN_DAYS
from shiftloom.solver.rules.registry import RULES, hard_clauses, wished_clauses
from shiftloom.solver.rules.rule import Limit, Rule
from shiftloom.solver.search.kernel.layout import HARD, WISHED
from shiftloom.solver.search.kernel.rule_checks import CALENDAR, LIMIT_RULES, LIMITS
from shiftloom_schemas import Shift

_FURTHEST_DAY = 370
"""No limit reaches further from the roster than this."""
_MAX_CHANGE_BY_A_SHIFT = {"hours": 24, "count": 2}
"""By how many of a limit's units one shift can change the amount by which it is passed."""


class PackedLimits:
    """The workers' limits and wishes, and the calendar of days that the rules look at."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self.records = np.zeros((len(grid.workers), 2), LIMITS)
        """[worker, HARD or WISHED]."""
        self.reads_absence = np.zeros(len(grid.workers), bool)
        """[worker]: whether one of their rules needs to know on which days they are away."""
        self.max_wish_cost = 0.0
        """Roughly the most that one shift could change the cost of anyone's wishes."""
        self._rules_used: dict[Rule, None] = {}  # An ordered set.
        for worker in range(len(grid.workers)):
            self._pack_worker(worker)

        # The calendar reaches over the roster and all the other weeks' shifts, with a margin on each side.
        others = self._other_weeks_shifts()
        days = [0, grid.day_count, *(day for _, day, _ in others)]
        self.first_day = MARGIN_DAYS - min(days)
        """Where the roster starts in the calendar."""
        self.other_weeks = [(worker, self.first_day + day, shift) for worker, day, shift in others]
        """The shifts of other weeks in time order, each after its worker and its day of the calendar."""
        offsets = range(-self.first_day, max(days) + MARGIN_DAYS)
        dates = [grid.problem.week_start + timedelta(days=offset) for offset in offsets]
        self.calendar = np.zeros(len(dates), CALENDAR)
        self.calendar["start_minute"] = [grid.minute(grid.site.day_start(date)) for date in dates]
        for rule in self._rules_used:
            rule.pack_days(self.calendar, dates, grid)

    def _pack_worker(self, worker: int) -> None:
        grid = self._grid
        terms = grid.terms.workers[worker]
        wish_cost = 0.0
        for level, clauses in ((HARD, hard_clauses(terms)), (WISHED, wished_clauses(terms))):
            row = self.records[worker, level]
            for rule, value, price in clauses:
                rule.pack(row, value, terms, grid)
                self._rules_used[rule] = None
                if isinstance(rule, Limit) and (price or rule.needs_kernel_check(terms, grid)):
                    number = LIMIT_RULES.index(rule)
                    row["in_use"] |= 1 << number
                    # A wish's price is for an hour, and the kernel counts minutes.
                    row["prices"][number] = float(price or 0) / (60 if rule.unit == "hours" else 1)
                    wish_cost += float(price or 0) * _MAX_CHANGE_BY_A_SHIFT[rule.unit]
                    self.reads_absence[worker] |= rule.reads_absence
        self.max_wish_cost = max(self.max_wish_cost, wish_cost)

    def _other_weeks_shifts(self) -> list[tuple[int, int, Shift]]:
        """Return the shifts of other weeks in time order, each after its worker and its day from the roster's start."""
        grid = self._grid
        found = []
        for shift in sorted(grid.problem.other_weeks, key=lambda shift: (shift.start, shift.end)):
            day = (grid.site.business_day(shift.start) - grid.problem.week_start).days
            if shift.worker_id in grid.worker_index and abs(day) < _FURTHEST_DAY:
                found.append((grid.worker_index[shift.worker_id], day, shift))
        return found


def pack_catalogue(grid: Grid, likely_shifts: Array | None) -> Array:
    """Return `KernelModel.catalogue`: the site's list, and then for each worker that list with their likely shifts."""
    site_list: list[list[int]] = [[] for _ in range(grid.day_count)]
    for start, end in sorted({times for rule in RULES for times in rule.catalogue(grid)}):
        site_list[grid.day_of[start]] += [start, end]
    rows = list(site_list)
    if likely_shifts is not None:
        for own_days in likely_shifts:
            for day, times in enumerate(own_days):
                proposed = times[times[:, 0] < times[:, 1]]
                rows.append(site_list[day] + proposed.ravel().tolist())
    table = counted(rows)
    return table.reshape(-1, grid.day_count, table.shape[1])
