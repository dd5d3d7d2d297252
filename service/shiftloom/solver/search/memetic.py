"""The memetic algorithm: a small population of rosters, crossed over day by day and improved by annealing.

1. The initial population is annealed from one roster, each member with its own random numbers and fairness target.
2. In each generation, a child takes one parent's roster with a few days of another's, and is annealed again.
3. The best few of parents and children survive.

It stops when the budget is spent, or when further generations are unlikely to gain anything.
"""

import math
from dataclasses import replace

import numpy as np

from shiftloom.solver.model.lengths import UNUSUAL
from shiftloom.solver.search.annealer import Annealer, Segment
from shiftloom.solver.search.parameters import PopulationParameters
from shiftloom.solver.search.schedule import AnnealingSchedule, set_fairness_target
from shiftloom.solver.search.state import Score, ScoredRoster, SearchState

_NEAREST = 0.5
"""As an offset for a fairness target, this picks the even total that is nearest to the present one."""


class Population:
    """Evolves rosters from one initial state."""

    def __init__(
        self, initial: SearchState, schedule: AnnealingSchedule, annealer: Annealer, parameters: PopulationParameters
    ) -> None:
        self._initial = initial
        self._schedule = schedule
        self._annealer = annealer
        self._parameters = parameters
        self._random = np.random.default_rng(annealer.run.seed)
        self._site = initial.model.site[0]
        self._prefers_named_shifts = bool((initial.model.shapes == UNUSUAL).any())
        self._members = [initial.best]
        """The survivors, the best first."""

        cells = initial.cell_count
        self._useful_moves = parameters.useful_moves_factor * cells**parameters.useful_moves_exponent
        self._useful_moves += parameters.useful_moves_base
        self._replan_moves = math.inf
        if self._site["replanning"]:
            self._replan_moves = parameters.replan_moves_per_cell * cells + parameters.replan_moves_base

    def evolve(self) -> ScoredRoster:
        """Return the best roster found."""
        parameters = self._parameters
        annealer = self._annealer
        cells = self._initial.cell_count

        states = [self._new_state() for _ in parameters.initial_targets]
        for state, offset in zip(states, parameters.initial_targets, strict=True):
            set_fairness_target(state, offset)
        self._anneal_and_select(states, parameters.initial_share)

        affordable = annealer.moves_left / (parameters.children * parameters.wanted_moves_per_cell * cells)
        generations_left = int(np.clip(affordable, 1, parameters.generations))
        generation = 0
        last_improvement = 0
        while annealer.moves_left > parameters.min_moves_per_cell * cells and not annealer.is_optimal(self._best):
            generation += 1
            before = self._best
            children = [self._child() for _ in range(parameters.children)]
            reheat_to = self._random.uniform(0, parameters.max_reheat)
            had_all_useful_moves = self._anneal_and_select(children, 1 / generations_left, reheat_to)
            # Anneals that end at their useful length leave budget over, so more generations may follow than planned.
            generations_left = max(1, generations_left - 1)
            if self._is_improvement(self._best, before):
                last_improvement = generation
            elif had_all_useful_moves and generation - last_improvement >= self._patience(last_improvement):
                break
        return self._members[0]

    def anneal_only(self) -> ScoredRoster:
        """Return the better of two long anneals. The ablation benchmark compares the population with this."""
        states = [self._new_state(), self._new_state()]
        self._annealer.anneal(states, [self._schedule] * len(states), 1, math.inf, Segment())
        return min((state.best for state in states), key=lambda roster: roster.score)

    @property
    def _best(self) -> Score:
        return self._members[0].score

    def _is_improvement(self, new: Score, old: Score) -> bool:
        return new.faults < old.faults or new.cost < old.cost - self._parameters.min_gain * old.objective

    def _patience(self, last_improvement: int) -> float:
        """Return how many generations in a row may bring no improvement, given the last that did."""
        parameters = self._parameters
        best = self._best
        if self._annealer.run.whole_limit:
            return math.inf
        if self._site["replanning"]:
            return parameters.replan_patience_with_gaps if best.missing else parameters.min_patience
        if best.missing or best.shortfall or self._site["over_cover_price"] > 0:
            # These fall by whole steps, which may come late.
            return parameters.generations + self._initial.cell_count // parameters.cells_per_extra_patience
        # Otherwise wait as long again as it took to reach the best.
        return max(parameters.min_patience, last_improvement)

    def _new_state(self) -> SearchState:
        """Return a copy of the initial state, with its own random numbers and with prices at their start."""
        state = self._initial.copy(seed=int(self._random.integers(2**63)))
        self._schedule.begin(state)
        return state

    def _child(self) -> SearchState:
        """Cross two members over. The child leaves out any shift of the second parent that would break a rule."""
        parameters = self._parameters
        count = len(self._members)
        # The members are in order of merit, so the lowest of some random places wins a tournament.
        first = self._random.integers(count, size=parameters.tournament_size).min()
        # The second parent is any other member, counted on from the first and round to the start.
        second = (first + 1 + self._random.integers(max(1, count - 1))) % count

        # The first parent goes in whole, so that its shifts stay wherever they clash with the second's.
        child = self._new_state()
        shifts = self._members[first].shifts.copy()
        child.load(shifts)
        set_fairness_target(child, _NEAREST)

        day_count = self._random.integers(parameters.max_crossover_days + 1)
        days = self._random.choice(len(child.model.days), day_count, replace=False)
        cells = np.isin(shifts["day"], days)
        shifts[cells] = self._members[second].shifts[cells]
        child.load(shifts)
        child.forget_best()  # Or else its best roster would be a copy of its parent.
        return child

    def _anneal_and_select(self, states: list[SearchState], share: float, from_progress: float = 0) -> bool:
        """Anneal the states on a share of the budget that is left, and let the best rosters survive.

        Return whether the anneals had all the moves that they could use.
        """
        parameters = self._parameters
        # Where named shifts are preferred, every other anneal begins with those alone.
        schedules = [
            replace(self._schedule, named_shifts_first=self._prefers_named_shifts and number % 2 == 0)
            for number in range(len(states))
        ]
        max_moves = min(self._replan_moves, self._useful_moves)
        self._replan_moves *= 2  # Most replans need few moves, so their anneals start short and double.
        had_all_useful_moves = self._annealer.anneal(states, schedules, share, max_moves, Segment(start=from_progress))

        rosters = sorted([*self._members, *(state.best for state in states)], key=lambda roster: roster.score)
        best = rosters[0].score
        margin = parameters.max_cost_margin * best.objective
        self._members = [roster for roster in rosters if roster.score.cost - best.cost <= margin][: parameters.size]
        self._annealer.note_best(best, self._initial.model)
        return had_all_useful_moves
