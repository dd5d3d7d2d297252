"""Run anneals on the threads, and share a run's budget among them.

An anneal's length may be set by moves or by seconds. So it is run in batches of moves. After each batch, its progress
is whichever is further along, the moves or the clock, and the schedule is set to that point. With no time limit,
nothing here depends on the clock or on the number of threads.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from shiftloom.solver.model import clock
from shiftloom.solver.model.run import Run
from shiftloom.solver.search.kernel.layout import KernelModel
from shiftloom.solver.search.parameters import AnnealerParameters
from shiftloom.solver.search.schedule import AnnealingSchedule
from shiftloom.solver.search.state import Score, SearchState

_ROUNDING_ERROR = 1e-6


class Segment(NamedTuple):
    """A part of a schedule, whose whole progress runs from 0 to 1."""

    start: float = 0
    end: float = 1
    quench: bool = True
    """Whether to finish with a quench; see `AnnealingSchedule.quench`."""


class Annealer:
    """Spends a run's budget on anneals."""

    def __init__(self, run: Run, pool: Executor, cost_floor: float, parameters: AnnealerParameters) -> None:
        """No roster can cost less than `cost_floor`, so an anneal that reaches it stops."""
        self.run = run
        self.pool = pool
        self._cost_floor = cost_floor
        self._parameters = parameters
        self._moves_per_second = parameters.guessed_moves_per_second
        self._unspent_moves = math.inf if run.budget.iterations is None else float(run.budget.iterations)
        self._reserved_moves = 0.0
        self._reserved_seconds = 0.0
        self._explaining_seconds = 0.0

    def reserve(self, share: float) -> None:
        """Keep that share of what is left of the budget out of reach, until the next call."""
        budget = self.run.budget
        self._reserved_seconds = share * budget.seconds_left if budget.timed else 0.0
        self._reserved_moves = share * self._unspent_moves if budget.iterations else 0.0

    @property
    def moves_left(self) -> float:
        """About how many more moves there is budget for, on all threads together."""
        by_time = self._seconds_left * self._moves_per_second * self.run.threads
        return max(0, min(self._unspent_moves - self._reserved_moves, by_time))

    @property
    def _seconds_left(self) -> float:
        return max(0, self.run.budget.seconds_left - max(self._reserved_seconds, self._explaining_seconds))

    def is_optimal(self, score: Score) -> bool:
        """Tell whether a roster has no faults, and costs the least that any can."""
        return not any(score.faults) and score.cost <= self._cost_floor + _ROUNDING_ERROR

    def note_best(self, best: Score, model: KernelModel) -> None:
        """Tell the caller of the best roster so far, and keep time to explain what it leaves undone."""
        parameters = self._parameters
        open_hours = best.missing * int(model.site[0]["slot_minutes"]) / 60
        self.run.report("searching", best.objective, open_hours)
        self._explaining_seconds = 0
        if best.missing or best.shortfall:
            self._explaining_seconds = min(
                parameters.explaining_share * (self.run.budget.time_limit or 0),
                parameters.explaining_seconds_per_worker * len(model.workers),
            )

    def anneal(
        self,
        states: Sequence[SearchState],
        schedules: Sequence[AnnealingSchedule],
        share: float,
        max_moves: float,
        segment: Segment,
    ) -> bool:
        """Anneal each state over a segment of its schedule. Together they take a share of the budget that is left.

        Each makes at most `max_moves`. Return whether that is what ended them, and not the budget.
        """
        count = len(states)
        moves = min(max_moves, share * max(0, self._unspent_moves - self._reserved_moves) / count)
        waves = math.ceil(count / self.run.threads)  # With more states than threads, some wait for their turn.
        seconds = share * self._seconds_left / waves

        def anneal_one(state: SearchState, schedule: AnnealingSchedule) -> int:
            return self._anneal_one(state, schedule, moves, seconds, segment)

        began = clock.now()
        tried = sum(self.pool.map(anneal_one, states, schedules))
        self._unspent_moves -= tried
        elapsed = clock.now() - began
        if tried > self._parameters.max_batch * count and elapsed > 0:
            self._moves_per_second = tried / count * waves / elapsed
        return tried >= (1 - self._parameters.quench_share) * max_moves * count

    def _anneal_one(
        self, state: SearchState, schedule: AnnealingSchedule, moves: float, seconds: float, segment: Segment
    ) -> int:
        """Anneal one state for so many moves or seconds, whichever ends first. Return the moves that it tried."""
        parameters = self._parameters
        length = segment.end - segment.start
        if length == 0:  # All of the budget goes to the quench.
            return self._quench(state, schedule, min(moves, seconds * self._moves_per_second))

        cooling_share = 1 - parameters.quench_share if segment.quench else 1
        batch_count = max(2, parameters.min_batches * length)
        moves_per_second = self._moves_per_second
        began = clock.now()
        tried = 0
        spent = 0.0  # The part of this anneal's moves or seconds that is gone.
        while spent < cooling_share and not self.run.budget.cancel.is_set() and not self.is_optimal(state.score):
            expected_moves = max(1.0, min(moves, seconds * moves_per_second))
            moves_to_the_end = expected_moves * (cooling_share - spent)
            batch = math.ceil(min(parameters.max_batch, expected_moves / batch_count, moves_to_the_end))
            progress_before = segment.start + length * spent / cooling_share
            progress_after = segment.start + length * (spent + batch / expected_moves) / cooling_share
            schedule.advance(state, batch, progress_before, progress_after)

            tried += batch
            elapsed = clock.now() - began
            spent = max(tried / max(moves, 1), elapsed / seconds if seconds else 1)
            if tried > parameters.moves_to_measure_rate and elapsed > 0:
                moves_per_second = tried / elapsed
        if segment.quench:
            tried += self._quench(state, schedule, parameters.quench_share * tried)
        return tried

    def _quench(self, state: SearchState, schedule: AnnealingSchedule, moves: float) -> int:
        """Quench a state, and again for as long as that closes gaps, even past the budget. Return the moves tried."""
        parameters = self._parameters
        min_moves = max(parameters.min_quench_moves_per_cell * state.cell_count, parameters.min_quench_moves)
        batch = int(max(moves, min_moves))
        tried = 0
        while True:
            missing_before = state.search["missing"]
            schedule.quench(state, batch)
            tried += batch
            if not 0 < state.search["missing"] < parameters.requench_below * missing_before:
                return tried
            batch = min_moves
