import pytest

from shiftloom.solver.baselines.mip.methods import one_stage, two_stage
from shiftloom.solver.baselines.mip.parameters import MipParameters
from shiftloom.solver.design.flow.design import design_shifts
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run, UnsupportedProblem
from tests.solver.baselines.paper.weeks import hours, period, week
from tests.solver.linear.tiny import assessed, every_roster, falls_short, need, repeatable, tiny_week

BOTH = pytest.mark.parametrize("method", [one_stage, two_stage])
FOUR_HOURS = {"rules": {"min_shift_hours": 4, "max_shift_hours": 4}}


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))]


@pytest.mark.parametrize("seed", seeds(2, 8))
def test_one_stage_finds_the_roster_that_trying_them_all_finds(seed):
    workers, days = (3, 1) if seed < 4 else (2, 2)
    grid = tiny_week(seed, workers, days, hours=4)
    outcome = one_stage(grid, repeatable())
    result, rosters = assessed(grid, outcome.placements), list(every_roster(grid))
    assert falls_short(result)[0] == min(falls_short(found)[0] for found in rosters)
    as_good = [r for r in rosters if all(a <= b for a, b in zip(falls_short(r), falls_short(result), strict=True))]
    assert {falls_short(found) for found in as_good} == {falls_short(result)}
    assert result.objective == pytest.approx(min(found.objective for found in as_good), abs=0.01)


@pytest.mark.parametrize("seed", seeds(8, 40))
def test_the_model_prices_a_roster_as_the_audit_does(seed):
    grid = tiny_week(seed)
    outcome = one_stage(grid, repeatable())
    assert outcome.lower_bound == pytest.approx(assessed(grid, outcome.placements).objective, abs=0.01)


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_small_cores_grow_to_the_same_optimum(seed):
    grid = tiny_week(seed)
    optimum = one_stage(grid, repeatable()).lower_bound
    outcome = one_stage(grid, repeatable(500), MipParameters(first_core=5))
    assert assessed(grid, outcome.placements).objective == pytest.approx(optimum, abs=0.01)
    assert outcome.lower_bound == pytest.approx(optimum, abs=0.01)


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_both_engines_find_the_same_optimum(seed):
    grid = tiny_week(seed)
    optimum = one_stage(grid, repeatable()).lower_bound
    outcome = one_stage(grid, repeatable(), MipParameters(max_scip_shifts=0))
    assert assessed(grid, outcome.placements).objective == pytest.approx(optimum, rel=0.01)
    assert (outcome.lower_bound or 0) <= optimum + 0.01


@pytest.mark.parametrize("seed", range(4))
def test_two_stage_keeps_the_designed_times_and_claims_no_bound(seed):
    grid = tiny_week(seed)
    outcome = two_stage(grid, repeatable())
    assessed(grid, outcome.placements)
    designed = design_shifts(grid, repeatable(), 2.5)
    assert sorted(shift[1:3] for shift in outcome.placements) == [shift[:2] for shift in designed]
    assert outcome.lower_bound is None


@BOTH
def test_equal_workers_share_equal_shifts(method):
    grid = week(3, FOUR_HOURS, demand=[need(day, 12, 16) for day in range(6)])
    assert sorted(shift.worker for shift in method(grid, repeatable()).placements) == [0, 0, 1, 1, 2, 2]


@BOTH
def test_demand_beyond_the_team_is_left_open(method):
    grid = week(2, FOUR_HOURS, demand=[need(0, 12, 16, people=6)])
    assert falls_short(assessed(grid, method(grid, repeatable()).placements)) == (16, 0, 0)


@BOTH
def test_a_given_design_is_staffed_by_those_who_hold_its_roles(method):
    bar = period(0, 12, 16, duties=[period(0, 12, 16, role="bar")])
    grid = week([{}, {"roles": ["till", "bar"], "hourly_rate": 20}], FOUR_HOURS, design=[bar, bar, period(0, 8, 12)])
    placements = method(grid, repeatable()).placements
    assert [shift[:3] for shift in placements] == [(0, *hours(0, 8, 12)), (1, *hours(0, 12, 16))]
    assert falls_short(assessed(grid, placements))[0] == 4


def test_thirty_linked_roles_need_no_row_for_each_set_of_them():
    team = [{"roles": [f"r{n}", f"r{(n + 1) % 30}"]} for n in range(30)]
    site = FOUR_HOURS | {"opening_hours": [{"days": ["mon"], "start": "12:00", "end": "17:00"}]}
    grid = week(team, site, demand=[need(0, 12, 16, role=f"r{n}") for n in range(30)])
    outcome = one_stage(grid, repeatable())
    assert assessed(grid, outcome.placements).open_shifts == ()
    assert outcome.lower_bound == pytest.approx(30 * 4 * 10)


@BOTH
@pytest.mark.parametrize(
    ("worker", "fields", "rule"),
    [
        ({"roles": ["till", "bar"], "role_rates": {"bar": 12}}, {}, "pay rates by role"),
        ({}, {"published": []}, "replanning"),
        ({"limits": {"overtime": {"seventh_day": True}}}, {}, "seventh-day overtime"),
    ],
)
def test_a_rule_that_is_not_modelled_is_refused_by_name(method, worker, fields, rule):
    with pytest.raises(UnsupportedProblem, match=rule):
        method(week([worker], **fields), repeatable())


def test_a_model_too_large_to_build_is_refused():
    with pytest.raises(UnsupportedProblem, match="more than 10 shifts"):
        one_stage(tiny_week(0), repeatable(), MipParameters(max_shifts=10))


@BOTH
def test_a_cancelled_run_gives_a_legal_roster_and_no_bound(method):
    grid, run = tiny_week(1), Run(Budget(10))
    run.budget.cancel.set()
    outcome = method(grid, run)
    assessed(grid, outcome.placements)
    assert outcome.lower_bound is None


@BOTH
def test_the_solvers_print_nothing(method, capfd):
    method(tiny_week(2), Run(Budget(10)))
    assert capfd.readouterr() == ("", "")
