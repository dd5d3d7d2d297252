import shiftloom
from shiftloom.solver.model import clock
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Outcome, Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.solve import finish
from tests.support.weeks import need, week

TINY = week(["ana", "ben"], [need("mon 9-17"), need("tue 9-13")], site={"learning": {"tidy": False}})


def generations(**options):
    reports = []
    shiftloom.solve(TINY, iterations=1_500_000, progress=reports.append, **options)
    return sum(report.stage == "searching" for report in reports)


def test_the_search_stops_when_nothing_improves_unless_told_to_use_the_whole_limit():
    assert generations() <= 4
    assert generations(whole_limit=True) > 15


def test_causes_are_not_sought_past_the_time_limit_and_the_roster_says_so():
    late = finish(build_grid(TINY), Run(Budget(2, started=clock.now() - 3)), Outcome([]), "joint")
    assert {gap.cause for gap in late.open_shifts} == {"unexplained"}
    assert "a check of the roster gives it" in late.open_shifts[0].message
    assert {gap.cause for gap in shiftloom.check(TINY, late.shifts).open_shifts} == {"unassigned"}
