from itertools import count
from threading import get_ident

import pytest

from shiftloom.examples import restaurant
from shiftloom.solver.design.lagrangian import rounds
from shiftloom.solver.design.lagrangian.design import LagrangianDesign
from shiftloom.solver.design.parameters import LagrangianParameters
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.model.tidy import tidy_week
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search.initial import initial_roster, tidy_design
from shiftloom.solver.search.joint import search
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.packing.shifts import to_placements
from shiftloom.solver.search.parameters import InitialParameters, SearchParameters
from shiftloom.solver.search.state import SearchState
from shiftloom.solver.warm_up import warm_up
from shiftloom_schemas import Problem
from tests.solver.baselines.paper.weeks import period, week
from tests.solver.linear.tiny import assessed, falls_short
from tests.support.kernel import kernel_objective


def dining_room(rules=None, **site):
    problem = restaurant(0, 30).problem.model_dump(mode="json")
    problem["site"] |= {"learning": {"tidy": False}, **site}
    problem["site"]["rules"] |= rules or {}
    return build_grid(Problem.model_validate(problem))


def counted(iterations=300_000, **fields):
    return Run(Budget(iterations=iterations), **fields)


def designed(grid, **parameters):
    initial = initial_roster(
        PackedProblem(grid), counted(), 1, SearchParameters(initial=InitialParameters(**parameters))
    )
    assert initial.near_optimal
    return to_placements(initial.shifts)


IN_SECTIONS = LagrangianParameters(min_section_size=2)
EITHER_WAY = pytest.mark.parametrize("lagrangian", [LagrangianParameters(), IN_SECTIONS], ids=["whole", "in sections"])


@EITHER_WAY
def test_a_lagrangian_design_is_legal_and_all_but_covers_the_week(lagrangian):
    grid = dining_room()
    assert (
        falls_short(assessed(grid, designed(grid, lagrangian=lagrangian)))[0]
        < 0.005 * grid.need.sum() * grid.slot_minutes / 60
    )


def test_sections_take_their_turns_on_two_threads_and_design_as_well(monkeypatch):
    grid, threads, respond_in_turn = dining_room(), set(), rounds.respond_in_turn
    whole = designed(grid)
    monkeypatch.setattr(rounds, "respond_in_turn", lambda *given: threads.add(get_ident()) or respond_in_turn(*given))
    in_sections = designed(grid, lagrangian=IN_SECTIONS)
    assert kernel_objective(grid, in_sections) == pytest.approx(kernel_objective(grid, whole), rel=0.01)
    assert len(threads) > 1


@EITHER_WAY
def test_a_lagrangian_design_keeps_to_named_shifts_and_the_daily_cap(lagrangian):
    named = [{"name": str(hour), "start": f"{hour:02}:00", "end": f"{(hour + 8) % 24:02}:00"} for hour in range(7, 19)]
    grid = dining_room({"named_shifts": named, "named_shifts_only": True}, max_workers_per_day={"sat": 12})
    placements = designed(grid, lagrangian=lagrangian)
    assessed(grid, placements)
    assert sum(grid.day_of[shift.start] == 5 for shift in placements) == 12


@EITHER_WAY
def test_a_lagrangian_design_works_around_pins_and_incompatible_workers(lagrangian):
    team = [{"hourly_rate": 8}, {"hourly_rate": 8, "incompatible_with": ["0"]}, *[{"hourly_rate": 20}] * 3]
    site = {
        "rules": {"min_shift_hours": 4, "max_shift_hours": 24},
        "objective": {"preset": "contract", "hours_weight": 0},
    }
    demand, pinned = [period(0, 9, 17, role="till", people=3)], [period(0, 9, 17, worker_id="2")]
    grid = week(team, site, demand=demand, pinned=pinned)
    result = assessed(grid, designed(grid, min_positions=0, lagrangian=lagrangian))
    assert (result.open_shifts, result.cost.wages) == ((), 8 * (8 + 20 + 20))


@pytest.mark.parametrize(("rate", "pays"), [(0.25, True), (3, False)])
def test_equals_are_brought_to_an_even_share_of_unpopular_shifts_only_where_that_pays(rate, pays):
    demand = [
        period(day, *hours, role="till", people=n) for day in range(6) for *hours, n in ((10, 16, 10), (5, 10, 4))
    ]
    grid = week([{"hourly_rate": rate}] * 20, {"rules": {"min_shift_hours": 4, "max_shift_hours": 12}}, demand=demand)
    evened = designed(grid, min_positions=0)
    free = designed(grid, min_positions=0, uneven_share=1)
    assert sum(shift.start % 24 < 8 for shift in free) < 30
    assert (sum(shift.start % 24 < 8 for shift in evened) > 35) is pays
    assert kernel_objective(grid, evened) < 0.9 * kernel_objective(grid, free) if pays else evened == free


def test_the_lagrangian_design_buys_a_cheaper_roster():
    grid = dining_room()
    with_design, without = (search(grid, counted(), SearchParameters(use_design=on)).placements for on in (True, False))
    assert assessed(grid, with_design).open_shifts == ()
    assert kernel_objective(grid, with_design) < 0.99 * kernel_objective(grid, without)


@EITHER_WAY
def test_under_an_iteration_budget_neither_threads_nor_the_clock_matter(monkeypatch, lagrangian):
    packed = PackedProblem(dining_room())
    parameters = SearchParameters(initial=InitialParameters(lagrangian=lagrangian))

    def design(**fields):
        return to_placements(initial_roster(packed, counted(50_000, **fields), 1, parameters).shifts)

    first = design(threads=1)
    monkeypatch.setattr("time.monotonic", count(step=1000).__next__)
    assert design(threads=3) == first
    assert design(seed=1) != first


def test_slow_rounds_run_the_whole_course_within_the_designs_share(monkeypatch):
    packed, points, one_round = PackedProblem(dining_room()), [], LagrangianDesign._run_round
    warm_up()
    monkeypatch.setattr("shiftloom.solver.model.clock.now", lambda: 0.1 * len(points))
    monkeypatch.setattr(LagrangianDesign, "_run_round", lambda *given: points.append(given[-1]) or one_round(*given))
    run = Run(Budget(10, started=0), threads=1)
    assert initial_roster(packed, run).near_optimal
    assert run.budget.elapsed == pytest.approx(4, abs=0.15)
    assert points[-1] > 0.9


def test_there_is_no_design_where_there_is_no_time_for_one():
    assert not len(initial_roster(PackedProblem(dining_room()), counted(5000)).shifts)


@pytest.mark.parametrize(("tidy", "limit", "warned"), [(True, 0.05, True), (True, 60, False), (False, 0.05, False)])
def test_a_limit_too_short_for_a_tidy_week_is_warned_of(tidy, limit, warned):
    outcome = search(dining_room(learning={"tidy": tidy}), Run(Budget(limit, iterations=5000)))
    assert outcome.placements
    assert any("no time to follow the site's habits or to tidy" in one.text() for one in outcome.warnings) is warned


def test_a_small_site_is_designed_by_flow():
    initial = initial_roster(PackedProblem(week(3, demand=[period(0, 9, 17, role="till", people=1)])), counted())
    assert (len(initial.shifts), initial.near_optimal) == (1, False)


@pytest.mark.parametrize("percent", [0.5, 5])
def test_a_tidy_design_has_fewer_shifts_and_keeps_near_the_cap_on_wages(percent):
    grid = dining_room(learning={"max_extra_wages_percent": percent})
    packed, state = PackedProblem(grid, tidy_week(grid)), SearchState.empty(PackedProblem(grid, tidy_week(grid)))
    state.load(plain := initial_roster(PackedProblem(grid), counted()).shifts)
    cap = state.search["wage_cap"] = state.search["wages"] * (1 + percent / 100)
    guidance = state.search["guidance"]
    assert tidy_design(packed, state, counted(), SearchParameters(plain_share=0))
    assert len(to_placements(state.arrays.shifts)) < len(plain)
    assert state.search["guidance"] < 0.9 * guidance
    assert state.search["wages"] < 1.003 * cap
