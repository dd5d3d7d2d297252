"""One long anneal of a large site, in rounds. Each round takes new sections over the next segment of the schedule."""

import math

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.partition import Partition, Partitioner
from shiftloom.solver.search.annealer import Annealer, Segment
from shiftloom.solver.search.kernel.rule_checks import TEAM_RULES
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.parameters import SearchParameters, SectionParameters
from shiftloom.solver.search.schedule import AnnealingSchedule, set_fairness_target, shares_are_equal
from shiftloom.solver.search.sections.site_roster import SiteRoster
from shiftloom.solver.search.state import ScoredRoster, SearchState

_CARRIED_OVER = ("excess_price", "wage_penalty", "fairness_penalty", "moves_since_pricing")
"""The fields of SEARCH that adapt along an anneal, and that a section takes over from one of the round before."""
_QUENCH_ONLY = Segment(start=1, end=1)


def partitioner_for(problem: PackedProblem, parameters: SectionParameters) -> Partitioner | None:
    """Return what divides the site, or None if it is small or its workers cannot be searched apart."""
    grid = problem.grid
    site = problem.model.site[0]
    if len(grid.workers) < parameters.min_workers or site["names_duties"] or site["designed"] or site["replanning"]:
        return None
    linked = []
    for rule in TEAM_RULES:
        if rule.in_use(grid):
            pairs = rule.linked_workers(grid)
            if pairs is None:
                return None
            linked += pairs
    return Partitioner(grid, linked)


class SectionedAnneal:
    """Anneals a large site's roster once, on all of the budget."""

    def __init__(
        self,
        problem: PackedProblem,
        partitioner: Partitioner,
        initial: SearchState,
        schedule: AnnealingSchedule,
        annealer: Annealer,
        parameters: SearchParameters,
    ) -> None:
        self._partitioner = partitioner
        self._initial = initial
        self._schedule = schedule
        self._annealer = annealer
        self._parameters = parameters.sections
        self._population = parameters.population
        self._roster = SiteRoster(problem, initial)
        self._random = np.random.default_rng(annealer.run.seed)
        self._last_states: list[SearchState] = []

        # The count is a multiple of the threads, so that none waits, unless that would make the sections too small.
        workers = len(problem.grid.workers)
        threads = annealer.run.parallel_parts
        per_thread = max(1, round(workers / self._parameters.size / threads))
        self._section_count = max(2, min(threads * per_thread, workers // self._parameters.min_size))

    def run(self) -> ScoredRoster:
        """Return the best roster found."""
        best = self._initial.best
        self._choose_fairness_target()
        self._cool()
        return self._close_gaps(best)

    def _choose_fairness_target(self) -> None:
        """Try the targets that a population would, on a section that is a random sample of the site. Keep the best."""
        if self._schedule.polishing or not shares_are_equal(self._initial.model):
            return
        partition = self._draw_partition(self._section_count, roles_filled=None)
        sample = self._roster.cut(partition, self._random)[0]
        self._fill(sample, partition.members[0], earlier=None)

        offsets = self._population.initial_targets
        states = [sample.copy(seed=int(self._random.integers(2**63))) for _ in offsets]
        for state, offset in zip(states, offsets, strict=True):
            set_fairness_target(state, offset)
            state.forget_best()
        max_moves = self._parameters.sample_moves_per_cell * sample.cell_count
        schedules = [self._schedule] * len(states)
        self._annealer.anneal(states, schedules, self._population.initial_share, max_moves, Segment())

        open_price = self._parameters.sample_open_price_factor * self._schedule.levels.last_price
        costs = [state.score.cost + open_price * state.score.missing for state in states]
        set_fairness_target(self._initial, offsets[int(np.argmin(costs))])
        self._roster.fairness_targets = self._initial.arrays.balances["target"]

    def _cool(self) -> None:
        """Go through the whole schedule, in rounds of equal length."""
        parameters = self._parameters
        annealer = self._annealer
        affordable = annealer.moves_left / (parameters.min_round_moves_per_cell * self._initial.cell_count)
        rounds = int(np.clip(affordable, 2, parameters.max_rounds))
        cooling_share = 1 - parameters.closing_share
        for done in range(rounds):
            if not annealer.moves_left:
                return
            # Each round takes cooling_share / rounds of the whole budget. This is the same as a share of what is left.
            share = cooling_share / (rounds - done * cooling_share)
            self._round(self._section_count, share, Segment(done / rounds, (done + 1) / rounds, quench=False))

    def _close_gaps(self, best: ScoredRoster) -> ScoredRoster:
        """Quench in ever larger sections, since the worker who could close a gap may have been in another section."""
        parameters = self._parameters
        count = self._section_count
        count_after_one_growth = math.ceil(count / parameters.closing_growth)
        while True:
            self._round(count, parameters.closing_round_share, _QUENCH_ONLY)
            best = min(best, self._roster.scored(), key=lambda roster: roster.score)
            self._annealer.note_best(best.score, self._initial.model)
            has_gaps = best.score.missing or best.score.shortfall
            has_grown_enough = count <= count_after_one_growth or not self._annealer.moves_left
            if count == 1 or (has_grown_enough and not has_gaps):
                return best
            count = math.ceil(count / parameters.closing_growth)

    def _round(self, section_count: int, share: float, segment: Segment) -> None:
        """Draw new sections, anneal them over a segment on a share of the budget that is left, and take them back."""
        partition = self._draw_partition(section_count, self._roster.roles_filled)
        states = self._roster.cut(partition, self._random)
        last = self._last_states
        earlier = [last[number % len(last)] if last else None for number in range(len(states))]
        list(self._annealer.pool.map(self._fill, states, partition.members, earlier))
        self._annealer.anneal(states, [self._schedule] * len(states), share, math.inf, segment)
        for state, members in zip(states, partition.members, strict=True):
            self._roster.take_back(state, members)
        self._last_states = states

    def _draw_partition(self, section_count: int, roles_filled: Array | None) -> Partition:
        labels = self._partitioner.draw(section_count, roles_filled, self._random)
        return Partition(labels, self._roster.totals, self._random)

    def _fill(self, state: SearchState, members: Array, earlier: SearchState | None) -> None:
        """Give a section its members' shifts, and the prices that a section of the round before had reached."""
        self._schedule.begin(state)
        self._roster.fill(state, members)
        if earlier:
            state.arrays.slots["price"] = earlier.arrays.slots["price"]
            for field in _CARRIED_OVER:
                state.search[field] = earlier.search[field]
