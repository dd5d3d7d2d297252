import signal

import pytest

import shiftloom
from shiftloom.solver.model.run import Outcome, Placement
from shiftloom.solver.search import joint
from shiftloom.solver.solve import IllegalRoster
from tests.support.weeks import need, shift, span, week

PROBLEM = week(["ana", "ben"], [need("mon 9-17"), need("tue 9-17")])


def test_the_public_names_are_these():
    assert shiftloom.__all__ == [
        "Problem",
        "Progress",
        "Result",
        "UnsupportedProblem",
        "check",
        "read_problem",
        "solve",
    ]
    assert all(getattr(shiftloom, name) for name in shiftloom.__all__)


def test_a_roster_that_meets_its_bound_is_optimal():
    result = shiftloom.solve(PROBLEM, iterations=50_000)
    assert (result.status, result.objective, result.lower_bound, result.gap) == ("optimal", 160, 160, 0)
    assert shiftloom.check(PROBLEM, result.roster).cost == result.cost


def test_ctrl_c_returns_the_best_roster_so_far(ctrl_c):
    def interrupt(progress):
        if progress.stage == "designing":
            signal.raise_signal(signal.SIGINT)

    result = shiftloom.solve(PROBLEM, time_limit=600, progress=interrupt)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert result.interrupted
    assert result.violations == result.open_shifts == ()


def test_a_site_with_no_workers_gets_its_demand_listed():
    result = shiftloom.solve(week([], [need("mon 9-17")]), iterations=1000)
    assert (result.status, result.shifts, len(result.open_shifts)) == ("incomplete", (), 1)


def test_a_roster_that_fails_the_audit_never_leaves(monkeypatch):
    monkeypatch.setattr(joint, "search", lambda grid, run: Outcome([Placement(0, 30, 46), Placement(0, 50, 60)]))
    with pytest.raises(IllegalRoster, match="rest"):
        shiftloom.solve(PROBLEM, iterations=1000)


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"time_limit": float("nan")}, {"iterations": -1}, {"seed": -1}, {"method": "magic"}]
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        shiftloom.solve(PROBLEM, **options)


def test_a_time_limit_that_is_gone_before_the_search_still_gives_a_covered_week():
    assert shiftloom.solve(PROBLEM, time_limit=1e-6).open_shifts == ()


def test_habit_never_moves_a_published_shift():
    def weeks_of(worker, day):
        return [
            {"id": f"{worker}{ago}", "worker_id": worker, "role": "floor", "rostered": span(f"{'-' * ago}{day} 8-20")}
            for ago in range(1, 7)
        ]

    published = (shift("ben", "mon 8-20", "floor"), shift("ana", "tue 8-20", "floor"))
    demand, history = [need("mon 8-20"), need("tue 8-20")], weeks_of("ana", "mon") + weeks_of("ben", "tue")
    fresh = shiftloom.solve(week(["ana", "ben"], demand, history=history), iterations=200_000)
    assert [one.worker_id for one in fresh.shifts] == ["ana", "ben"]
    kept = shiftloom.solve(week(["ana", "ben"], demand, history=history, published=published), iterations=200_000)
    assert kept.shifts == published
