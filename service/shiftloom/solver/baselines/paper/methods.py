"""`ga`, `ma` and `mlma`: design the shifts, then evolve their assignment on one thread.

An iteration is the work of pricing `_WEEKS_AN_ITERATION` workers' weeks. The algorithms count such
work and never time, so a budget of iterations always gives the same roster.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, get_args

import numpy as np

from shiftloom.solver.baselines.paper import evolution
from shiftloom.solver.baselines.paper.evolution import GENERATION, WEEKS_PRICED, Population, Settings, conclude, evolve
from shiftloom.solver.baselines.paper.fitness import OBJECTIONS, OBJECTIVE, OPEN, SCORES, SHORT, evaluate
from shiftloom.solver.baselines.paper.gate import Gate, build_gate
from shiftloom.solver.baselines.paper.model import (
    NOBODY,
    RIVALS,
    USED,
    Job,
    Model,
    Roster,
    build,
    empty_roster,
    workable,
)
from shiftloom.solver.baselines.paper.parameters import Crossover, Parameters
from shiftloom.solver.baselines.support import PLAIN, refuse
from shiftloom.solver.design.flow import DesignedShift, design_shifts
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import wording
from shiftloom.solver.model.preferences import LearnedPreferences
from shiftloom.solver.model.run import Outcome, Placement, Run

_KNOWN = PLAIN | {"seventh_day"}  # It is refused as overtime wherever it can arise.
TUNED = Parameters()
Design = Sequence[DesignedShift] | None

_WEEKS_AN_ITERATION = 16
_WEEKS_A_CALL = 1_000_000
_ITERATIONS = 20_000_000
"""For a run that sets no limit of any kind."""
_SAMPLE_ITERATIONS = 100_000
_FOR_EVER = 2**62


class Gated(NamedTuple):
    """A roster, and how its search fared with the trees."""

    placements: list[Placement]
    passed: float
    """The part of the offspring that every tree accepted."""
    accepted: float
    """The part of the rostered workers whose tree accepts their week."""


def ga(grid: Grid, run: Run, parameters: Parameters = TUNED, design: Design = None) -> Outcome:
    """Assign shifts with the genetic algorithm. Unless `design` or the problem gives them, they are designed first."""
    return Outcome(_solve("ga", grid, run, parameters, design, None))


def ma(grid: Grid, run: Run, parameters: Parameters = TUNED, design: Design = None) -> Outcome:
    """Like `ga`, with a local search on each offspring."""
    return Outcome(_solve("ma", grid, run, parameters, design, None))


def mlma(grid: Grid, run: Run, parameters: Parameters = TUNED, design: Design = None) -> Outcome:
    """Like `ma`, with each offspring put to the workers' trees in `run.preferences`."""
    habits = run.preferences if run.preferences and run.preferences.forests["count"].any() else None
    warnings = () if habits else (_ran_without_habits(),)
    return Outcome(_solve("mlma", grid, run, parameters, design, habits), warnings=warnings)


def sample(
    grid: Grid, run: Run, count: int, parameters: Parameters = TUNED, design: Design = None
) -> list[list[Placement]]:
    """Return the rosters of `count` runs of `ma` on one design, each of the run's iterations, as time allows."""
    search = _Search("ma", grid, run, parameters, design, None)
    rosters: list[list[Placement]] = []
    with run.reporting_compiles():
        while len(rosters) < count and run.budget.seconds_left > 0:
            rosters.append(search.roster(run.budget.iterations or _SAMPLE_ITERATIONS, stream=len(rosters)))
    return rosters


def at_the_gate(grid: Grid, run: Run, method: str, design: Design = None) -> Gated:
    """Run `ma` or `mlma`, and tell what the trees in `run.preferences` make of its work. Under `ma` they only watch."""
    search = _Search(method, grid, run, TUNED, design, run.preferences)
    placements = search.roster(run.budget.iterations)
    counters, best = search.population.counters, search.population.scores[-1]
    rostered = max(1, len({shift.worker for shift in placements}))
    return Gated(placements, counters[evolution.PASSED] / counters[evolution.BRED], 1 - best[OBJECTIONS] / rostered)


def worker_costs(grid: Grid, placements: Sequence[Placement]) -> Array:
    """Return obj_i of section 4.1.2: each worker's wages at their main rate, and their penalties but incompatibility.

    The roster may break rules. Of a worker's shifts on one day, only the first counts.
    """
    ordered = sorted(placements, key=lambda shift: (shift.start, shift.end))
    model = build(grid, [Job(shift.start, shift.end) for shift in ordered])
    roster = empty_roster(model)
    for index, shift in enumerate(ordered):
        if roster.held[shift.worker, grid.day_of[shift.start]] == NOBODY:
            roster.genes[index], roster.held[shift.worker, grid.day_of[shift.start]] = shift.worker, index
    evaluate(model, roster, np.zeros(SCORES))
    model.weights[[RIVALS, USED]] = 0
    return np.asarray(roster.terms @ model.weights)


def _solve(
    method: str, grid: Grid, run: Run, parameters: Parameters, design: Design, habits: LearnedPreferences | None
) -> list[Placement]:
    unlimited = run.budget.time_limit is None and run.budget.iterations is None and parameters.generations is None
    search = _Search(method, grid, run, parameters, design, habits)
    return search.roster(_ITERATIONS if unlimited else run.budget.iterations, report=partial(run.report, "searching"))


class _Search:
    """One design, ready to be assigned any number of times."""

    def __init__(
        self,
        method: str,
        grid: Grid,
        run: Run,
        parameters: Parameters,
        design: Design,
        habits: LearnedPreferences | None,
    ) -> None:
        refuse(grid, method, _KNOWN)
        self.run = run
        self.gate, gated = build_gate(grid, habits), method == "mlma" and habits is not None
        search = evolution.GREEDY if parameters.local_search == "greedy" else evolution.JACCARD
        self.settings = Settings(
            parameters.population,
            get_args(Crossover).index(parameters.crossover),
            float(parameters.mutation_rate),
            evolution.NO_SEARCH if method == "ga" else search,
            float(parameters.jaccard_lambda),
            gated,
            gated,
            parameters.tries if gated else 1,
            _FOR_EVER if parameters.generations is None else parameters.generations,
        )
        self.jobs = workable(grid, _jobs(grid, run, design))
        self.model = build(grid, self.jobs, parameters.employee_cost)

    def roster(
        self, iterations: int | None, stream: int = 0, report: Callable[[float, float], None] | None = None
    ) -> list[Placement]:
        """Evolve a population from that stream of the seed, and return the best legal roster."""
        self.population = population = self._population(stream)
        state = (self.model, empty_roster(self.model), self.gate, self.settings, population)
        budget = _FOR_EVER if iterations is None else iterations * _WEEKS_AN_ITERATION
        counters, best, told = population.counters, population.scores[-1], None
        done, halfway, early = len(self.model.shifts) == 0, self.run.budget.seconds_left / 2, True
        while not done:
            if self.run.budget.seconds_left > 0:
                evolve(*state, min(budget // 2 if early else budget, int(counters[WEEKS_PRICED]) + _WEEKS_A_CALL))
            spent = counters[WEEKS_PRICED] >= budget or counters[GENERATION] > self.settings.generations
            if done := spent or self.run.budget.seconds_left <= 0:
                conclude(*state)
            if early and (done or counters[WEEKS_PRICED] >= budget // 2 or self.run.budget.seconds_left < halfway):
                early = False
                if (best[OPEN] or best[SHORT]) and self._take_in_design(state):
                    state = (*state[:3], self.settings._replace(by_rank=True), population)
            news = (float(best[OBJECTIVE]), float(best[OPEN]))
            if report and news != told and np.isfinite(best[OPEN]):
                report(*(told := news))
        return [
            Placement(int(worker), job.start, job.end, design=job.design)
            for job, worker in zip(self.jobs, population.genes[-1], strict=True)
            if worker != NOBODY
        ]

    def _take_in_design(self, state: tuple[Model, Roster, Gate, Settings, Population]) -> bool:
        """Make the design's own staffing the elite, if it has one.

        Where hours must fit the minimums exactly, handing over single shifts seldom finds any roster that meets them.
        """
        population, elite = state[-1], self.settings.size
        if any(job.worker == NOBODY for job in self.jobs):
            return False
        population.genes[elite] = [job.worker for job in self.jobs]
        conclude(*state)
        population.genes[elite], population.scores[elite] = state[1].genes, population.score
        return True

    def _population(self, stream: int) -> Population:
        rows, shifts = 2 * self.settings.size + 1, self.model.shifts
        return Population(
            np.full((rows, len(shifts)), NOBODY, np.int32),
            np.full((rows, SCORES), np.inf),
            np.zeros(SCORES),
            np.zeros(len(evolution.COUNTERS), np.int64),
            np.zeros((shifts["alleles"].sum(), 3), np.int32),
            np.random.SeedSequence([self.run.seed % 2**64, stream]).generate_state(1, np.uint64),
        )


def _jobs(grid: Grid, run: Run, design: Design) -> list[Job]:
    if design is None and grid.problem.design is not None:
        return [
            Job(grid.slot_at(shift.start), grid.slot_at(shift.end), grid.mask(shift.roles), index)
            for index, shift in enumerate(grid.open_designs)
        ]
    if design is None:
        allowed = run.budget.seconds_left if run.budget.timed else run.budget.work
        design = design_shifts(grid, run, None if allowed == np.inf else allowed / 2)
    return [Job(shift.start, shift.end, shift.mask, worker=shift.worker) for shift in design]


@wording
def _ran_without_habits() -> str:
    return "mlma has no learned habits to follow, so it ran as ma"
