"""A large site's roster between rounds, from which a search state can be cut for any section of its workers.

What the site has in common is shared out, so that whatever is good for one section is good for the site:

- Demand. A section answers for the positions that its members fill, and for a part of the open ones. So the sections
  together leave no more open than they see apart.
- Team rules and caps. A section gets what its members use, and a part of what is to spare.
- Fairness. A section stands for the whole site in small. It starts from the site's mean load, and takes it that the
  other sections will move that mean just as it does.
"""

from typing import Any, TypeVar

import numpy as np

from shiftloom.solver.model.arrays import Array, pack_bits
from shiftloom.solver.model.partition import Partition, apportion
from shiftloom.solver.search.kernel.layout import (
    ALL_PRIORITIES,
    FULL_SHARE,
    NO_ROLE,
    NO_TARGET,
    UNBOUNDED,
    UNPOPULAR,
    WEEKEND,
    KernelModel,
    KernelState,
)
from shiftloom.solver.search.kernel.rule_checks import TEAM_RULES
from shiftloom.solver.search.packing.problem import PackedProblem, holder_lists
from shiftloom.solver.search.packing.records import copy_records, take_records
from shiftloom.solver.search.packing.start import copy_state, new_state
from shiftloom.solver.search.state import Score, ScoredRoster, SearchState

Arrays = TypeVar("Arrays", KernelModel, KernelState)

_MODEL_BY_WORKER = (
    "workers",
    "limits",
    "skills",
    "latest_end",
    "rates",
    "pay_grades",
    "pay_terms",
    "change_pay",
    "unpreferred",
    "published",
    "edge_costs",
    "length_costs",
    "role_costs",
    "day_costs",
    "work_patterns",
)
_STATE_BY_WORKER = ("shifts", "days", "periods", "totals", "prices", "presence", "best", "differs_from_best")
"""The fields whose first axis is the worker. A section has only its members' rows of these."""

_UNDESIRABLE = [UNPOPULAR, WEEKEND]


class SiteRoster:
    """Takes over a state's roster and caps. In each round, call `cut`, then `fill` and `take_back` for each section."""

    def __init__(self, problem: PackedProblem, initial: SearchState) -> None:
        self._model = initial.model
        self._existing_cover = problem.grid.existing_cover
        self._could_work = problem.could_work
        self._empty = new_state(problem)
        self._wage_cap = int(initial.search["wage_cap"])
        self._unfairness_cap = float(initial.search["unfairness_cap"])
        self._shifts = copy_records(initial.arrays.shifts)
        self._prices = copy_records(initial.arrays.prices)
        self.totals = copy_records(initial.arrays.totals)
        """[worker]: their TOTALS record."""
        self.roles_filled = initial.arrays.presence["role"].copy()
        """[worker, slot]: the role that they fill, or NO_ROLE."""
        self.fairness_targets = initial.arrays.balances["target"].copy()
        """[fairness term]: the whole site's target, or NO_TARGET."""

    def cut(self, partition: Partition, random: np.random.Generator) -> list[SearchState]:
        """Return a state for each section, with only its fixed shifts. `fill` gives it the others."""
        model = self._model
        team_tables = self._split_team_tables(partition)
        needs = self._split_need(partition, random)
        site_loads = self.totals["load"].sum(axis=0)
        spare_wages = self._wage_cap - self.totals["wages"].sum()
        weights = model.site[0]["fairness_weights"][_UNDESIRABLE]
        deviations = self._deviations()[_UNDESIRABLE]
        spare_unfairness = self._unfairness_cap - weights @ deviations.sum(axis=1)

        states = []
        for section, members in enumerate(partition.members):
            section_shares = model.shares[:, members].sum(axis=1) / FULL_SHARE
            shares_within = model.shares[:, members] / np.maximum(section_shares, 1e-12)[:, None]
            section_model = _rows_of(model, _MODEL_BY_WORKER, members)._replace(
                need=needs[section][None],  # A site that can be divided has one priority.
                holders=holder_lists(self._could_work[members]),
                team_tables=tuple(np.ascontiguousarray(tables[section]) for tables in team_tables),
                shares=np.ascontiguousarray(shares_within, np.int64),
            )
            state = SearchState(section_model, self._empty_arrays(section_model, members))
            state.search["random"] = random.integers(2**63)

            # Filling the section adds its members' loads to this, which makes the total its share of the site's.
            balances = state.arrays.balances
            balances["total"] = np.round(section_shares * site_loads) - self.totals["load"][members].sum(axis=0)
            section_targets = np.round(section_shares * self.fairness_targets)
            balances["target"] = np.where(self.fairness_targets == NO_TARGET, NO_TARGET, section_targets)

            fraction = partition.fractions[section]
            state.search["unfairness_cap"] = weights @ deviations[:, members].sum(axis=1) + fraction * spare_unfairness
            if self._wage_cap < UNBOUNDED:
                state.search["wage_cap"] = self.totals["wages"][members].sum() + fraction * spare_wages
            states.append(state)
        return states

    def fill(self, state: SearchState, members: Array) -> None:
        """Give a section's state its members' shifts. Sections may be filled on different threads."""
        state.prepare(self._existing_cover[:, members])
        shifts = take_records(self._shifts, members)
        _renumber(shifts, np.arange(len(members)))
        state.load(shifts)
        state.arrays.prices[:] = self._prices[members]

    def take_back(self, state: SearchState, members: Array) -> None:
        """Put a section's roster, as it stands, into the site's."""
        shifts = copy_records(state.arrays.shifts)
        _renumber(shifts, members)
        self._shifts[members] = shifts
        self._prices[members] = state.arrays.prices
        self.totals[members] = state.arrays.totals
        self.roles_filled[members] = state.arrays.presence["role"]

    def scored(self) -> ScoredRoster:
        """Return the roster as it stands, scored as the kernel would score it."""
        site = self._model.site[0]
        totals = self.totals
        hours_cost, unpopular_cost, weekend_cost = site["fairness_weights"] * self._deviations().sum(axis=1)
        unfairness = unpopular_cost + weekend_cost
        wages = int(totals["wages"].sum())
        objective = float(site["wage_unit"] * wages + totals["preference_cost"].sum() + hours_cost + unfairness)
        excess = max(0, wages - self._wage_cap) + int(max(0, unfairness - self._unfairness_cap) / site["wage_unit"])
        missing = int(self._model.need.sum() - (self.roles_filled != NO_ROLE).sum())
        score = Score(
            missing=UNBOUNDED if totals["violation"].any() else missing,  # An illegal roster ranks below all others.
            shortfall=int(totals["shortfall"].sum()),
            excess=excess,
            cost=objective + float(totals["guidance"].sum()),
            objective=objective,
            wages=wages,
        )
        return ScoredRoster(score, copy_records(self._shifts))

    def _deviations(self) -> Array:
        """Return [fairness term, worker]: how far their load is from their share."""
        loads = self.totals["load"].T
        return np.asarray(np.abs(loads - self._model.shares / FULL_SHARE * loads.sum(axis=1, keepdims=True)))

    def _split_team_tables(self, partition: Partition) -> list[list[Array]]:
        """Return [team rule][section]: the table that the rule's kernel check reads."""
        in_use = self._model.site[0]["team_rules"]
        return [
            rule.split_table(table, partition) if in_use & (1 << number) else [table] * len(partition.members)
            for number, (rule, table) in enumerate(zip(TEAM_RULES, self._model.team_tables, strict=True))
        ]

    def _split_need(self, partition: Partition, random: np.random.Generator) -> Array:
        """Return [section, slot, role]: the people that each section must find."""
        need = self._model.need[ALL_PRIORITIES]
        shape = (len(partition.members), *need.shape)
        workers, slots = np.nonzero(self.roles_filled != NO_ROLE)
        positions = np.ravel_multi_index(
            (partition.section_of[workers], slots, self.roles_filled[workers, slots]), shape
        )
        filled = np.bincount(positions, minlength=np.prod(shape)).reshape(shape)

        # Open positions go to the sections by how many of their members could work that role that day. One offset
        # for each day and role rounds all its slots alike, so a gap stays in one section, where one shift can close it.
        day_count = len(self._model.days)
        role_count = need.shape[1]
        day_of_slot = np.minimum(self._empty.slots["day"], day_count - 1)
        holders = partition.sums(self._could_work[..., :role_count])[:, day_of_slot] + 1e-9  # No weights are all 0.
        offsets = random.random((day_count, role_count))[day_of_slot]
        return np.ascontiguousarray(filled + apportion(need - filled.sum(axis=0), holders, offsets), need.dtype)

    def _empty_arrays(self, model: KernelModel, members: Array) -> KernelState:
        """Return the arrays of a new state for just those workers."""
        empty = self._empty
        count = len(members)
        arrays = copy_state(
            _rows_of(empty, _STATE_BY_WORKER, members)._replace(
                occupants=empty.occupants[:, : count + 1],
                present=empty.present[:, :count],
                loads=empty.loads[:, :count],
            )
        )
        _renumber(arrays.shifts, np.arange(count))
        _renumber(arrays.best, np.arange(count))
        arrays.slots["needed"] = pack_bits(model.need[ALL_PRIORITIES] > 0)
        return arrays


def _rows_of(arrays: Arrays, fields: tuple[str, ...], members: Array) -> Arrays:
    """Return the arrays with only the members' rows in those fields. An empty field stays empty."""
    tables = {field: getattr(arrays, field) for field in fields}
    rows: dict[str, Any] = {field: take_records(table, members) for field, table in tables.items() if len(table)}
    return arrays._replace(**rows)


def _renumber(shifts: Array, workers: Array) -> None:
    """Say whose each row of SHIFT records is. Within a section, its members are numbered from 0."""
    shifts["worker"] = workers[:, None]
