"""A linear program whose columns are whole weeks, for rosters whose totals lie in a box.

Within a column the hours and the counts of unpopular and weekend shifts are known, so only the fair
share f is left to make |amount - f| hard. For f between a and b, two rows are its convex hull:

    deviation >= |amount - b| - (b - f)        deviation >= |amount - a| - (f - a)

In a wide box they say no more than the plain relaxation; in a narrow one they are exact.

Columns are generated at duals that are smoothed toward the best so far. The bound is never the
program's value: it is the Lagrangian bound of those duals, which holds for any duals at all.
"""

import copy
from typing import Self

import numpy as np

from shiftloom.solver.bounds.columns.hall import Cuts, broken_cuts, first_cuts
from shiftloom.solver.bounds.columns.pricing import COUNTS
from shiftloom.solver.bounds.columns.team import Duals, Team, Week
from shiftloom.solver.linear.engines import AT_LOWER, BASIC, Basis, Relaxation, relax
from shiftloom.solver.linear.program import Program
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget

_SMOOTHING = 0.7
_COLUMNS_A_ROW = 1.5


class Frame:
    """The master's rows, and its variables other than weeks. Rows for cover come last, as they grow."""

    def __init__(self, team: Team, box: Array, cuts: Cuts) -> None:
        grid, slack, balances, kinds = team.grid, team.slack, team.prices.balances, len(team.count)
        self.program = program = Program()
        program.offset = team.prices.constant
        self.one_week = program.rows(kinds, team.count, team.count)
        self.days = program.rows(7, most=team.prices.allowance.room)
        self.limits = program.rows(4, most=slack)
        copies = [job.copies for job in team.jobs or ()]
        self.jobs = program.rows(len(copies), copies, copies)
        unworked = program.variables(len(copies), upper=copies)
        program.put(self.jobs, unworked)
        program.put(self.limits[1], unworked, [job.end - job.start for job in team.jobs or ()])

        self.totals = program.variables(len(balances), 0, *box.T)
        self.sums = program.rows(len(balances), 0, 0)
        program.put(self.sums, self.totals, -1)
        self.deviations, self.hull, self.edges = [], [], []
        for balance, total, ends in zip(balances, self.totals, box, strict=True):
            share, before = balance.shares[team.workers], balance.before[team.workers]
            # Rounding noise would leave terms of 1e-16, which ruin the solver's scaling.
            edges = (share * (ends[:, None] + balance.before.sum()) - before).round(9)
            most = team.count * (abs(edges).max(axis=0) + team.most.max() + COUNTS)
            deviations = program.variables(kinds, balance.weight, upper=most)
            slopes = np.array([[1], [-1]]) * team.count * share
            rows = program.rows(2 * kinds, (slopes * ends[:, None]).ravel()).reshape(2, kinds)
            program.put(rows, deviations)
            program.put(rows, total, slopes)
            self.deviations.append(deviations)
            self.hull.append(rows)
            self.edges.append(edges)
            """edges[balance][side, kind] is the new amount that is exactly fair at that side of the box."""

        self.left_open = program.variables(grid.slot_count, upper=grid.need.sum(axis=1))
        program.put(self.limits[0], self.left_open)
        self.cover = program.rows(len(cuts.slot), cuts.need)
        program.put(self.cover, self.left_open[cuts.slot])


class Node:
    """One box of totals, with its own columns, cuts and bound."""

    def __init__(self, team: Team, box: Array, weeks: list[Week], bound: float, penalty: float) -> None:
        self.team, self.box, self.bound, self.penalty = team, box, bound, penalty
        self.value = np.inf
        """The program's value, above which the bound cannot rise without more cuts or a split."""
        self.exhausted = False
        """Whether no column or cut is left to add."""
        self.hidden = np.zeros(len(box))
        """For each balance, the cost of the last solution that the box's width hides."""
        self._point = box[:, 0]
        self._cuts = first_cuts(team.grid)
        self._weeks, self._kept = weeks, len(weeks)
        self._met = [self._cuts.met_by(week.duty) for week in weeks]
        self._basis: Basis | None = None
        self._centre, self._centre_bound = np.zeros(0), -np.inf

    def halves(self) -> list[Self]:
        """Split the box where it hides the most, at the last solution."""
        side = int(self.hidden.argmax())
        low, high = self.box[side]
        cut = np.clip(np.floor(self._point[side] + 1e-6), low, high - 1)
        halves = []
        for ends in ((low, cut), (cut + 1, high)):
            half = copy.copy(self)
            half.box, half.value, half.exhausted, half._centre_bound = self.box.copy(), np.inf, False, -np.inf
            half.box[side], half.hidden = ends, np.zeros(len(self.box))
            halves.append(half)
        return halves

    def improve(self, budget: Budget) -> bool:
        """Solve the program, raise the bound, and add columns and cuts. Return False if it could not be solved."""
        frame = Frame(self.team, self.box, self._cuts)
        program = copy.deepcopy(frame.program)
        weeks = self._add_columns(program, frame)
        solution = relax(program, budget, self._basis)
        if solution is None:
            return False
        self.value, amounts = solution.objective, solution.values[weeks]
        self._measure(frame, solution.values, amounts)
        found = self._price(frame, solution.duals, budget)
        cuts = self._separate(amounts, solution.values[frame.left_open])
        self.exhausted = not found and not len(cuts.slot)
        self._renew(program, solution, weeks, found, cuts)
        return True

    def _add_columns(self, program: Program, frame: Frame) -> Array:
        # Any box can be reached at a price, so that there are always duals.
        stretched = np.concatenate([frame.limits, frame.sums, frame.sums])
        signs = np.repeat([-1, 1], [len(stretched) - len(frame.sums), len(frame.sums)])
        program.put(stretched, program.variables(len(stretched), self.penalty), signs)
        columns = program.variables(len(self._weeks), [week.cost for week in self._weeks])
        kinds = np.array([week.kind for week in self._weeks])
        amounts = self._amounts()
        program.put(frame.one_week[kinds], columns)
        program.put(frame.limits[2:], columns[:, None], [week.missed for week in self._weeks])
        program.put(frame.sums, columns[:, None], amounts)
        for rows, edges, amount in zip(frame.hull, frame.edges, amounts.T, strict=True):
            program.put(rows[:, kinds], columns, -abs(amount - edges[:, kinds]))
        for rows, lists in ((frame.days, [w.days for w in self._weeks]), (frame.jobs, [w.jobs for w in self._weeks])):
            program.put(rows[[item for own in lists for item in own]], columns.repeat([len(own) for own in lists]))
        cut, count = np.concatenate(self._met, axis=1)
        program.put(frame.cover[cut], columns.repeat([met.shape[1] for met in self._met]), count)
        return columns

    def _amounts(self) -> Array:
        return np.array([week.amounts for week in self._weeks], float)

    def _measure(self, frame: Frame, values: Array, used: Array) -> None:
        self._point, self.hidden = values[frame.totals], np.zeros(len(self.box))
        workers = self.team.workers[[week.kind for week in self._weeks]]
        for side, (balance, amount) in enumerate(zip(self.team.prices.balances, self._amounts().T, strict=True)):
            if self.box[side, 0] < self.box[side, 1]:
                fair = balance.shares * (self._point[side] + balance.before.sum()) - balance.before
                true = used @ abs(amount - fair[workers])
                self.hidden[side] = max(0, balance.weight * (true - values[frame.deviations[side]].sum()))

    def _price(self, frame: Frame, duals: Array, budget: Budget) -> list[Week]:
        """Raise the bound, and return weeks that lower the program's value."""
        centre = np.pad(self._centre, (0, len(duals) - len(self._centre)))
        for smoothing in (_SMOOTHING, _SMOOTHING / 2, 0) if len(self._centre) else (0,):
            point = smoothing * centre + (1 - smoothing) * duals
            cheapest, found = self.team.cheapest(self._prices(frame, point), budget)
            point[frame.one_week] = 0
            bound = frame.program.dual_bound(point) + cheapest
            if bound > self._centre_bound:
                self._centre, self._centre_bound, self.bound = point, bound, max(self.bound, bound)
            now = self._prices(frame, duals)
            if found := [week for week in found if _reduced_cost(self.team, week, now) < -1e-7 * self.penalty]:
                break
        return found

    def _prices(self, frame: Frame, duals: Array) -> Duals:
        team, cuts = self.team, self._cuts
        cover, binding = np.zeros((team.grid.slot_count, len(team.grades))), np.flatnonzero(duals[frame.cover])
        worth = duals[frame.cover[binding], None] * (cuts.roles[binding, None] & team.grades != 0)
        np.add.at(cover, cuts.slot[binding], worth)
        amounts = []
        for balance, row, rows, edges in zip(team.prices.balances, frame.sums, frame.hull, frame.edges, strict=True):
            amount = np.arange(team.most.max() + 1 if balance.name == "hours" else COUNTS)
            amounts.append((duals[rows][..., None] * abs(amount - edges[..., None])).sum(axis=0) - duals[row] * amount)
        return Duals(
            cover.T, duals[frame.days], duals[frame.jobs], duals[frame.limits[2:]], amounts, duals[frame.one_week]
        )

    def _separate(self, used: Array, left_open: Array) -> Cuts:
        team, present = self.team, np.zeros((len(self.team.grades), self.team.grid.slot_count))
        duties = [self._weeks[index].duty for index in np.flatnonzero(used)]
        slot, roles, sign = np.concatenate(duties, axis=1)
        share = used[used != 0].repeat([duty.shape[1] for duty in duties])
        np.add.at(present, (np.searchsorted(team.grades, roles), slot), sign * share)
        return broken_cuts(team.grid, team.grades, present, left_open)

    def _renew(self, program: Program, solution: Relaxation, weeks: Array, found: list[Week], cuts: Cuts) -> None:
        """Drop the dearest columns, take in the new ones and the cuts, and carry the basis over."""
        reduced = program.reduced_costs(solution.duals)[weeks]
        status = solution.basis.variables[weeks]
        reduced[: self._kept] = reduced[status == BASIC] = -np.inf
        keep = np.sort(reduced.argsort()[: self._kept + int(_COLUMNS_A_ROW * len(program.least))])
        self._weeks, self._met = [self._weeks[index] for index in keep], [self._met[index] for index in keep]
        if len(cuts.slot):
            first = len(self._cuts.slot)
            self._cuts = Cuts(*map(np.concatenate, zip(self._cuts, cuts, strict=True)))
            more = (self._cuts.met_by(week.duty, first) for week in self._weeks)
            self._met = [np.concatenate(parts, axis=1) for parts in zip(self._met, more, strict=True)]
        self._weeks += found
        self._met += [self._cuts.met_by(week.duty) for week in found]
        self._basis = Basis(
            np.concatenate([solution.basis.variables[: weeks[0]], status[keep], np.full(len(found), AT_LOWER)]),
            np.concatenate([solution.basis.rows, np.full(len(cuts.slot), BASIC)]),
        )


def _reduced_cost(team: Team, week: Week, duals: Duals) -> float:
    slot, roles, sign = week.duty
    worth = duals.cover[np.searchsorted(team.grades, roles), slot] @ sign + duals.missed @ week.missed
    worth += duals.days[list(week.days)].sum() + duals.jobs[list(week.jobs)].sum() + duals.weeks[week.kind]
    fairness = sum(costs[week.kind, amount] for costs, amount in zip(duals.amounts, week.amounts, strict=True))
    return float(week.cost + fairness - worth)
