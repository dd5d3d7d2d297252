from shiftloom.solver.model.run import Placement
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.search.roles import to_shifts
from tests.support.weeks import need, person, shift, week


def duties(problem, *placements):
    shifts = to_shifts(
        build_grid(problem), [Placement(worker, 2 * start, 2 * end) for worker, start, end in placements]
    )
    return {s.worker_id: [(duty.role, duty.start.hour, duty.end.hour) for duty in s.duties] for s in shifts}


def test_whoever_stays_longest_takes_the_position_that_lasts():
    problem = week(
        [person("ana", "bar floor"), person("ben", "floor bar")], [need("mon 9-17"), need("mon 9-13", role="bar")]
    )
    assert duties(problem, (0, 9, 17), (1, 9, 13)) == {"ana": [("floor", 9, 17)], "ben": [("bar", 9, 13)]}


def test_someone_moves_over_when_a_newcomer_can_only_do_their_role():
    problem = week([person("ana", "floor bar"), "ben"], [need("mon 9-17"), need("mon 13-17", role="bar")])
    assert duties(problem, (0, 9, 17), (1, 13, 17))["ana"] == [("floor", 9, 13), ("bar", 13, 17)]


def test_spare_time_is_spent_in_the_role_that_comes_next():
    problem = week([person("ana", "floor bar")], [need("mon 11-13", role="bar")])
    assert duties(problem, (0, 9, 14)) == {"ana": [("bar", 9, 14)]}


def test_a_published_shift_keeps_its_role_where_cover_allows():
    team = [person("ana", "floor bar"), person("ben", "bar floor")]
    published = [shift("ana", "mon 9-17", "bar"), shift("ben", "mon 9-17", "floor")]
    problem = week(team, [need("mon 9-17"), need("mon 9-17", role="bar")], published=published)
    assert duties(problem, (0, 9, 17), (1, 9, 17)) == {"ana": [("bar", 9, 17)], "ben": [("floor", 9, 17)]}


def test_a_pin_with_no_role_gets_the_one_that_is_needed():
    problem = week([person("ana", "floor bar")], [need("mon 9-13", role="bar")], pinned=[shift("ana", "mon 9-13")])
    assert duties(problem) == {"ana": [("bar", 9, 13)]}
