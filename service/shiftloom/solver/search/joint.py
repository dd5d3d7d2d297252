"""The `joint` method from end to end.

It follows the pipeline of Xue, Bai, Jin and Cui (2025): design shifts, then evolve rosters. Unlike theirs, its local
search may reshape the shifts too, since freezing times before people are chosen is what costs two-stage methods most.

Preference costs say which shifts a site would rather have. They are learned from its history, or with no history they
ask for a *tidy week* (see `model.tidy`). Where there are any, it searches twice:

1. The *plain* search ignores them, and so finds how cheap and fair the roster can be.
2. The *guided* search goes on from that roster with the preference costs, under caps on wages and unfairness that lie
   just above the plain roster's. So following habits can never cost more than the site allows.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from shiftloom.solver.linear.limits import RemainingLimits, Slack
from shiftloom.solver.linear.over_cover import min_over_cover_cost
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import wording
from shiftloom.solver.model.run import Outcome, Run
from shiftloom.solver.model.tidy import tidy_week
from shiftloom.solver.search.annealer import Annealer
from shiftloom.solver.search.initial import initial_roster, tidy_design
from shiftloom.solver.search.kernel.layout import FULL_SHARE, SHIFT, UNPOPULAR, WEEKEND
from shiftloom.solver.search.memetic import Population
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.packing.shifts import to_placements
from shiftloom.solver.search.parameters import SearchParameters
from shiftloom.solver.search.schedule import AnnealingSchedule, make_schedule
from shiftloom.solver.search.sections.anneal import SectionedAnneal, partitioner_for
from shiftloom.solver.search.state import ScoredRoster, SearchState
from shiftloom_schemas import Learning


def search(grid: Grid, run: Run, parameters: SearchParameters = SearchParameters()) -> Outcome:
    """Return the best roster found within the run's budget."""
    costs = run.preferences.costs if run.preferences else tidy_week(grid)
    time_for_two = (run.budget.time_limit or math.inf) > parameters.two_search_seconds_per_worker * len(grid.workers)
    searches_twice = costs is not None and time_for_two
    plain_share = parameters.plain_share if searches_twice else 1

    problem = PackedProblem(grid, None, parameters.guidance)
    initial = initial_roster(problem, run, plain_share, parameters)
    with ThreadPoolExecutor(run.threads) as pool:
        annealer = Annealer(run, pool, _cost_floor(grid), parameters.annealer)

        annealer.reserve(1 - plain_share)
        state, schedule = _start_from(problem, initial.shifts, parameters, polishing=initial.near_optimal)
        best = _improve(problem, state, schedule, annealer, parameters)
        annealer.reserve(0)

        if searches_twice and (annealer.moves_left or not run.budget.timed):
            problem = PackedProblem(grid, costs, parameters.guidance)
            state, schedule = _start_from(problem, best.shifts, parameters, polishing=False)
            _cap_wages_and_unfairness(state, grid.site.learning)
            # A large site does better to start its tidy week from a second Lagrangian design, which is given the
            # preference costs, and then only to polish it with a cool anneal. Learned habits are left to the search,
            # which follows them as well as a design does.
            if initial.near_optimal and parameters.reshape_shifts and not run.preferences:
                cool_schedule = make_schedule(state.model, parameters.schedule, polishing=True)
                # Under some rules no roster can merely be polished, and the schedule then says so.
                if cool_schedule.polishing and tidy_design(problem, state, run, parameters):
                    schedule = cool_schedule
            best = _improve(problem, state, schedule, annealer, parameters)

    warnings = (_no_time_for_habits(),) if costs is not None and not time_for_two else ()
    return Outcome(to_placements(best.shifts), warnings=warnings)


def _cost_floor(grid: Grid) -> float:
    """Return a cost that no roster can beat. Only the price of over-cover has a bound that is often reached."""
    if not grid.site.rules.over_cover_price:
        return -math.inf
    return min_over_cover_cost(RemainingLimits(grid), Slack())


def _start_from(
    problem: PackedProblem, shifts: Array, parameters: SearchParameters, *, polishing: bool
) -> tuple[SearchState, AnnealingSchedule]:
    """Return a search state that holds as many of those shifts as are legal, and the schedule to anneal it by."""
    state = SearchState.empty(problem)
    schedule = make_schedule(state.model, parameters.schedule, reshaping=parameters.reshape_shifts, polishing=polishing)
    schedule.begin(state)
    # Placing nothing records the fixed shifts alone as the best roster so far. That one is always legal.
    state.place(np.zeros(0, SHIFT))
    state.load(shifts)
    return state, schedule


def _cap_wages_and_unfairness(state: SearchState, settings: Learning) -> None:
    """Cap wages, and the uneven sharing of unpopular and weekend shifts, a little above those of the state's roster."""
    search = state.search
    search["wage_cap"] = int(search["wages"] * (1 + settings.max_extra_wages_percent / 100))
    if settings.max_extra_unfairness_percent >= 100:
        return
    terms = [UNPOPULAR, WEEKEND]
    balances = state.arrays.balances[terms]
    shifts_to_share = balances["total"] - state.model.workers["past_load"][:, terms].sum(axis=0)
    # So many of those may go to someone else. Each that does takes two people further from their share.
    shifts_moved = shifts_to_share * settings.max_extra_unfairness_percent / 100
    rounding_error = 1e-6
    allowed_deviation = balances["deviation"] / FULL_SHARE + 2 * shifts_moved + rounding_error
    search["unfairness_cap"] = state.model.site[0]["fairness_weights"][terms] @ allowed_deviation


def _improve(
    problem: PackedProblem,
    state: SearchState,
    schedule: AnnealingSchedule,
    annealer: Annealer,
    parameters: SearchParameters,
) -> ScoredRoster:
    """Search from a state: in sections if the site is large and can be divided, and otherwise with a population."""
    if parameters.use_sections and (partitioner := partitioner_for(problem, parameters.sections)):
        return SectionedAnneal(problem, partitioner, state, schedule, annealer, parameters).run()
    population = Population(state, schedule, annealer, parameters.population)
    return population.evolve() if parameters.use_population else population.anneal_only()


@wording
def _no_time_for_habits() -> str:
    return "The time limit left no time to follow the site's habits or to tidy the week. Allow more for that."
