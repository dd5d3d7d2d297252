"""The methods `ga`, `ma` and `mlma`: design the shifts, and then evolve their assignment on one thread.

The algorithms count work and never time, so a budget of iterations always gives the same roster.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shiftloom.solver.baselines.paper import evolution, operators
from shiftloom.solver.baselines.paper.evolution import BEST_LEGAL, EvolutionSettings, evolve, repair_elite
from shiftloom.solver.baselines.paper.fitness import OBJECTIVE, OPEN_HOURS, REJECTIONS, SCORE_SIZE, SHORTFALLS, evaluate
from shiftloom.solver.baselines.paper.gate import build_gate
from shiftloom.solver.baselines.paper.parameters import PaperParameters
from shiftloom.solver.baselines.paper.problem import (
    EMPLOYED,
    INCOMPATIBLE,
    NO_SHIFT,
    NOBODY,
    ShiftToAssign,
    build_problem,
    empty_individual,
    workable,
)
from shiftloom.solver.baselines.support import PLAIN, refuse
from shiftloom.solver.design.flow.design import DesignedShift, design_shifts
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import wording
from shiftloom.solver.model.preferences import LearnedPreferences
from shiftloom.solver.model.run import Outcome, Placement, Run

Design = Sequence[DesignedShift] | None
"""The shifts to assign. With None they are the problem's own design, or else they are designed first."""

_HONOURED = PLAIN | {"seventh_day"}  # A seventh day is refused as overtime wherever it can arise.
_CROSSOVERS = {"one-point": operators.ONE_POINT, "two-point": operators.TWO_POINT, "uniform": operators.UNIFORM}
_LOCAL_SEARCHES = {"greedy": evolution.GREEDY, "jaccard": evolution.JACCARD}
_UNLIMITED = 2**62
"""Stands for infinity where compiled code needs an integer."""


class GateReport(NamedTuple):
    """A roster, and how its search fared with the trees."""

    placements: list[Placement]
    passed: float
    """The part of the offspring that every tree accepted."""
    accepted: float
    """The part of the rostered workers whose tree accepts their week."""


def ga(grid: Grid, run: Run, parameters: PaperParameters = PaperParameters(), design: Design = None) -> Outcome:
    """Assign shifts with the genetic algorithm."""
    return Outcome(_Assignment("ga", grid, run, parameters, design).solve())


def ma(grid: Grid, run: Run, parameters: PaperParameters = PaperParameters(), design: Design = None) -> Outcome:
    """Like `ga`, with a local search on each offspring."""
    return Outcome(_Assignment("ma", grid, run, parameters, design).solve())


def mlma(grid: Grid, run: Run, parameters: PaperParameters = PaperParameters(), design: Design = None) -> Outcome:
    """Like `ma`, with each offspring put to the workers' trees in `run.preferences`."""
    learned = run.preferences if run.preferences and run.preferences.forests["count"].any() else None
    warnings = () if learned else (_ran_without_habits(),)
    return Outcome(_Assignment("mlma", grid, run, parameters, design, learned).solve(), warnings=warnings)


def sample(
    grid: Grid, run: Run, count: int, parameters: PaperParameters = PaperParameters(), design: Design = None
) -> list[list[Placement]]:
    """Return the rosters of `count` runs of `ma` on one design, as time allows. Each gets the run's iterations."""
    assignment = _Assignment("ma", grid, run, parameters, design)
    iterations = run.budget.iterations or parameters.work.sample_iterations
    rosters: list[list[Placement]] = []
    with run.reporting_compiles():
        while len(rosters) < count and run.budget.seconds_left > 0:
            rosters.append(_Evolution(assignment, stream=len(rosters)).run(iterations))
    return rosters


def gate_report(grid: Grid, run: Run, method: str, design: Design = None) -> GateReport:
    """Run `ma` or `mlma`, and tell how the trees in `run.preferences` judge its work. Under `ma` they steer nothing."""
    search = _Evolution(_Assignment(method, grid, run, PaperParameters(), design, run.preferences))
    placements = search.run(run.budget.iterations)
    rostered = max(1, len({shift.worker for shift in placements}))
    passed = search.counters["passed"] / search.counters["bred"]
    return GateReport(placements, passed, 1 - search.best_score[REJECTIONS] / rostered)


def worker_costs(grid: Grid, placements: Sequence[Placement]) -> Array:
    """Return obj_i of section 4.1.2: each worker's wages at their main rate, and all penalties but incompatibility.

    The roster may break rules. Of a worker's shifts on one day, only the first counts.
    """
    ordered = sorted(placements, key=lambda shift: (shift.start, shift.end))
    problem = build_problem(grid, [ShiftToAssign(shift.start, shift.end) for shift in ordered])
    individual = empty_individual(problem)
    for index, shift in enumerate(ordered):
        day = grid.day_of[shift.start]
        if individual.shift_of[shift.worker, day] == NO_SHIFT:
            individual.genes[index] = shift.worker
            individual.shift_of[shift.worker, day] = index
    evaluate(problem, individual, np.zeros(SCORE_SIZE))
    problem.weights[[INCOMPATIBLE, EMPLOYED]] = 0
    return np.asarray(individual.terms @ problem.weights)


class _Assignment:
    """One design and one method, ready to be evolved any number of times."""

    def __init__(
        self,
        method: str,
        grid: Grid,
        run: Run,
        parameters: PaperParameters,
        design: Design,
        learned: LearnedPreferences | None = None,
    ) -> None:
        refuse(grid, method, _HONOURED)
        self.run = run
        self.parameters = parameters
        self.gate = build_gate(grid, learned)
        gated = method == "mlma" and learned is not None
        self.settings = EvolutionSettings(
            size=parameters.population,
            crossover=_CROSSOVERS[parameters.crossover],
            mutation_rate=float(parameters.mutation_rate),
            local_search=evolution.NO_SEARCH if method == "ga" else _LOCAL_SEARCHES[parameters.local_search],
            jaccard_lambda=float(parameters.jaccard_lambda),
            max_local_search_moves=parameters.work.max_local_search_moves,
            gated=gated,
            by_priority=gated,
            tries=parameters.tries if gated else 1,
            generations=_UNLIMITED if parameters.generations is None else parameters.generations,
        )
        self.shifts = workable(grid, _shifts_to_assign(grid, run, design, parameters))
        self.problem = build_problem(grid, self.shifts, parameters)

    def solve(self) -> list[Placement]:
        """Evolve one population within the run's budget, with reports of its progress."""
        iterations = self.run.budget.iterations
        if iterations is None and not self.run.budget.timed and self.parameters.generations is None:
            iterations = self.parameters.work.default_iterations
        return _Evolution(self).run(iterations, reporting=True)


class _Evolution:
    """One population, which draws from its own stream of the run's seed."""

    def __init__(self, assignment: _Assignment, stream: int = 0) -> None:
        self._assignment = assignment
        self._settings = assignment.settings
        self._individual = empty_individual(assignment.problem)
        seeds = np.random.SeedSequence([assignment.run.seed % 2**64, stream])
        self._state = evolution.initial_state(assignment.problem, self._settings.size, seeds)
        self.counters = self._state.counters[0]
        self.best_score = self._state.scores[BEST_LEGAL]
        """These two are views, which follow the search."""
        self._last_report: tuple[float, float] | None = None

    def run(self, iterations: int | None, *, reporting: bool = False) -> list[Placement]:
        """Evolve until the iterations, the generations or the time run out, and return the best legal roster."""
        budget = self._assignment.run.budget
        tuning = self._assignment.parameters.work
        total_work = _UNLIMITED if iterations is None else iterations * tuning.weeks_per_iteration
        half_the_work = total_work // 2
        half_the_time = budget.seconds_left / 2

        in_first_half = True
        finished = not self._assignment.shifts
        while not finished:
            if budget.seconds_left > 0:
                # A call ends exactly halfway, so that what happens there does not depend on the size of the calls.
                next_stop = half_the_work if in_first_half else total_work
                self._evolve(min(next_stop, int(self.counters["work"]) + tuning.weeks_per_call))
            out_of_work = (
                self.counters["work"] >= total_work or self.counters["generation"] > self._settings.generations
            )
            finished = out_of_work or budget.seconds_left <= 0
            if finished:
                self._repair_elite()
            past_halfway = finished or self.counters["work"] >= half_the_work or budget.seconds_left < half_the_time
            if in_first_half and past_halfway:
                in_first_half = False
                if self.best_score[OPEN_HOURS] or self.best_score[SHORTFALLS]:
                    self._start_from_designed_staffing()
            if reporting:
                self._report()

        return [
            Placement(int(worker), shift.start, shift.end, design=shift.design)
            for shift, worker in zip(self._assignment.shifts, self._state.genes[BEST_LEGAL], strict=True)
            if worker != NOBODY
        ]

    def _evolve(self, until_work: int) -> None:
        assignment = self._assignment
        evolve(assignment.problem, self._individual, assignment.gate, self._settings, self._state, until_work)

    def _repair_elite(self) -> None:
        assignment = self._assignment
        repair_elite(assignment.problem, self._individual, assignment.gate, self._settings, self._state)

    def _start_from_designed_staffing(self) -> None:
        """Make the roster that the design was read off the elite, if there is one, and rank by priority from now on.

        Where hours must fit the minimums exactly, handing over single shifts seldom finds any roster that meets them.
        """
        workers = [shift.worker for shift in self._assignment.shifts]
        if NOBODY in workers:
            return
        elite = self._settings.size
        self._state.genes[elite] = workers
        self._repair_elite()
        self._state.genes[elite] = self._individual.genes
        self._state.scores[elite] = self._state.score
        self._settings = self._settings._replace(by_priority=True)

    def _report(self) -> None:
        """Report the best legal roster, if there is one and it has changed."""
        objective = float(self.best_score[OBJECTIVE])
        open_hours = float(self.best_score[OPEN_HOURS])
        if math.isfinite(open_hours) and (objective, open_hours) != self._last_report:
            self._last_report = (objective, open_hours)
            self._assignment.run.report("searching", objective, open_hours)


def _shifts_to_assign(grid: Grid, run: Run, design: Design, parameters: PaperParameters) -> list[ShiftToAssign]:
    if design is None and grid.problem.design is not None:
        return [
            ShiftToAssign(grid.slot_at(shift.start), grid.slot_at(shift.end), grid.mask(shift.roles), design=place)
            for place, shift in enumerate(grid.open_designs)
        ]
    if design is None:
        whole = run.budget.seconds_left if run.budget.timed else run.budget.work
        design = design_shifts(grid, run, None if whole == math.inf else parameters.work.design_share * whole)
    return [ShiftToAssign(shift.start, shift.end, shift.roles, worker=shift.worker) for shift in design]


@wording
def _ran_without_habits() -> str:
    return "mlma has no learned habits to follow, so it ran as ma"
