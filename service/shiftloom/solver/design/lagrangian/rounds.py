"""Run a round of best responses on several threads.

The workers are divided into sections, one for each thread. Each section is given its own part of the people who are
lacking or to spare, so that two sections never answer the same gap. The parts are added up again after the round.
"""

from concurrent.futures import Executor

import numpy as np

from shiftloom.solver.design.lagrangian.best_response import respond_in_turn
from shiftloom.solver.design.lagrangian.incumbent import Incumbent
from shiftloom.solver.design.lagrangian.preferences import PreferenceData
from shiftloom.solver.design.lagrangian.pricing_data import FIRST_ROLE, LENGTH, PricingData, empty_shift_costs
from shiftloom.solver.design.parameters import LagrangianParameters
from shiftloom.solver.model.arrays import Array, unpack_bits
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.partition import Partitioner, apportion
from shiftloom.solver.rules.team.incompatible import Incompatible

_NO_ROLE = -1
_TINY_WEIGHT = 1e-6
"""Keeps a role that nobody holds from having a total weight of 0."""


class RoundRunner:
    """Lets every worker choose their week once."""

    def __init__(
        self,
        grid: Grid,
        data: PricingData,
        preferences: PreferenceData,
        pool: Executor,
        threads: int,
        parameters: LagrangianParameters,
    ) -> None:
        self._grid = grid
        self._data = data
        self._preferences = preferences
        self._pool = pool
        self._parameters = parameters
        self._partitioner = Partitioner(grid, Incompatible().linked_workers(grid))
        self._section_count = max(1, min(threads, len(grid.workers) // parameters.min_section_size))
        self._shift_costs = [empty_shift_costs(data) for _ in range(self._section_count)]
        self._rounds_run = 0
        self._members: list[Array] = []
        """[section]: its workers."""
        self._role_weights = np.zeros(0)
        """[section, role]: in what proportion the sections share what the role lacks."""

    def run(
        self, incumbent: Incumbent, random: np.random.Generator, penalty_weight: float, hard_daily_cap: bool
    ) -> None:
        """Run one round, with the workers in a random order."""

        def respond(section: int, view: Incumbent, workers: Array) -> None:
            costs = self._shift_costs[section]
            respond_in_turn(self._data, self._preferences, costs, view, workers, penalty_weight, hard_daily_cap)

        if self._section_count == 1:
            respond(0, incumbent, random.permutation(len(self._grid.workers)))
            return

        if self._rounds_run % self._parameters.rounds_per_partition == 0:
            self._draw_sections(incumbent, random)
        self._rounds_run += 1
        weights = self._role_weights
        lacking = apportion(incumbent.lacking, weights[..., None], random.random((len(incumbent.lacking), 1)))
        places_left = apportion(incumbent.places_left, weights.sum(axis=1, keepdims=True), random.random(7))
        sections = [
            (section, incumbent.for_section(lacking[section], places_left[section]), random.permutation(members))
            for section, members in enumerate(self._members)
        ]

        # This thread takes the first section itself.
        others = [self._pool.submit(respond, *section) for section in sections[1:]]
        respond(*sections[0])
        for other in others:
            other.result()
        incumbent.lacking[:] = lacking.sum(axis=0)
        incumbent.places_left[:] = places_left.sum(axis=0)

    def _draw_sections(self, incumbent: Incumbent, random: np.random.Generator) -> None:
        """Divide the workers, and weigh each role in each section by the shifts that fill it and by who holds it."""
        role_count = len(self._grid.roles)
        first_roles = incumbent.shifts[..., FIRST_ROLE]
        fills_a_role = (incumbent.shifts[..., LENGTH] > 0) & (first_roles < role_count)
        role_by_day = np.where(fills_a_role, first_roles, _NO_ROLE)
        section_of = self._partitioner.draw(self._section_count, role_by_day, random)
        self._members = [np.flatnonzero(section_of == section) for section in range(self._section_count)]

        shifts_in_role = np.count_nonzero(role_by_day[..., None] == np.arange(role_count + 1), axis=1)
        holds = unpack_bits(self._grid.skills, role_count + 1)
        weights = shifts_in_role + self._parameters.held_role_weight * holds + _TINY_WEIGHT
        self._role_weights = np.array([weights[members].sum(axis=0) for members in self._members])
