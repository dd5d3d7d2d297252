import pytest

import shiftloom
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search.joint import search
from shiftloom.solver.search.parameters import SearchParameters
from shiftloom.solver.solve import finish
from shiftloom_schemas.base import WEEKDAYS
from tests.support.weeks import need, person, shift, week

PAPER = {"objective": {"preset": "paper"}}


def shop(**fields):
    team = [person(f"w{index}", "floor bar" if index % 3 else "floor", 8 + index % 4) for index in range(12)]
    demand = [need(f"{day} 8-21") for day in WEEKDAYS] + [need(f"{day} 12-15", role="bar") for day in WEEKDAYS]
    return week(team, demand, **fields)


def test_the_same_seed_and_iterations_give_the_same_roster_on_any_number_of_threads():
    one, two, five = (shiftloom.solve(shop(), iterations=600_000, seed=7, threads=n).shifts for n in (1, 2, 5))
    assert one == two == five
    assert shiftloom.solve(shop(), iterations=600_000, seed=8).shifts != one


@pytest.mark.parametrize("part", ["use_design", "use_population", "use_sections", "reshape_shifts"])
def test_the_search_still_covers_the_week_with_a_part_switched_off(part):
    grid, run = build_grid(shop()), Run(Budget(iterations=200000))
    assert finish(grid, run, search(grid, run, SearchParameters(**{part: False})), "joint").open_shifts == ()


def test_reshaping_beats_assigning_the_designed_shifts():
    grid, run = build_grid(shop(site=PAPER)), Run(Budget(iterations=300000))
    whole, frozen = (
        finish(grid, run, search(grid, run, SearchParameters(reshape_shifts=on)), "joint") for on in (True, False)
    )
    assert whole.objective < frozen.objective


def test_someone_with_no_role_is_rostered_to_meet_their_contract():
    result = shiftloom.solve(week(["ana", person("ben", "", contract_hours=4)], [need("mon 9-13")]), iterations=50_000)
    assert (result.shortfalls, result.open_shifts, result.cost.wages) == ((), (), 80)


def test_a_shift_is_paid_at_each_roles_own_rate():
    ana = {**person("ana", "floor bar"), "role_rates": {"bar": 15}}
    result = shiftloom.solve(week([ana], [need("mon 9-13"), need("mon 13-17", role="bar")]), iterations=50_000)
    assert (result.open_shifts, result.cost.wages) == ((), 4 * 10 + 4 * 15)


def test_a_replan_within_a_design_drops_a_published_shift_that_is_not_in_it():
    problem = week(["ana"], [need("mon 9-13")], design=[], published=[shift("ana", "mon 9-13")])
    assert shiftloom.solve(problem, iterations=10_000).shifts == ()


def test_a_published_shift_off_the_slots_is_left_as_it_is():
    published = [shift("ana", "mon 8:50-13:10", "floor")]
    result = shiftloom.solve(week(["ana", "ben"], [need("mon 9-13")], published=published), iterations=10_000)
    assert (result.shifts, result.changes) == (tuple(published), ())


def test_sixty_roles_are_covered():
    roles = [f"role{index}" for index in range(60)]
    team = [person(f"w{index}", f"{role} {roles[index - 1]}") for index, role in enumerate(roles)]
    result = shiftloom.solve(week(team, [need("mon 9-13", role=role) for role in roles]), iterations=100_000)
    assert (len(result.shifts), result.open_shifts) == (60, ())


def relay(*colleagues):
    """Twelve hours in which the need swings between the floor and the bar every two."""
    demand = [
        need(f"mon {hour}-{hour + 2}", role=role)
        for hour, role in zip(range(8, 20, 2), ["floor", "bar"] * 3, strict=True)
    ]
    site = {"objective": {"hours_weight": 0}, "learning": {"tidy": False}}
    return shiftloom.solve(week([person("ana", "floor bar"), *colleagues], demand, site=site), iterations=200_000)


def test_a_shift_changes_role_often_where_nothing_else_covers():
    result = relay()
    assert (result.open_shifts, [len(shift.duties) for shift in result.shifts]) == ((), [6])


def test_a_shift_changes_role_once_at_most_where_that_costs_nothing():
    result = relay(person("ben", "floor bar"), person("cat", "floor bar"))
    assert (result.cost.wages, [len(shift.duties) for shift in result.shifts]) == (120, [2, 2, 2])
