"""What holds of the rules as a whole."""

import dis
import inspect
import subprocess
import sys

import pytest

import shiftloom
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.rules.kernel_view import COMPILED
from shiftloom.solver.rules.registry import RULES
from shiftloom.solver.search.packing.problem import PackedProblem
from tests.support.random_sites import random_problem
from tests.support.weeks import person, week

LONG = {"name": "Long", "start": "06:00", "end": "20:00"}


def reached(function, seen):
    """The functions of the rules' package that a function names, and those that they name."""
    codes = [function.__code__]
    for code in codes:
        codes += [constant for constant in code.co_consts if inspect.iscode(constant)]
        for name in (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"):
            found = function.__globals__.get(name)
            if inspect.isfunction(found) and ".rules." in found.__module__ and found not in seen:
                seen.add(found)
                reached(found, seen)
    return seen


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_a_rules_audit_calls_nothing_that_the_kernel_runs(rule):
    for audit in (type(rule).check, type(rule).check_team, type(rule).bars):
        assert not reached(audit, set()) & set(COMPILED)


def test_the_audit_loads_no_numba_and_the_solver_no_adapter():
    code = "import sys, shiftloom.solver.explain as _; a = 'numba' in sys.modules"
    code += "; import shiftloom.solver.search.joint as _"
    code += "; print(a, 'shiftloom_adapters' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split() == ["False"] * 2


def test_random_sites_draw_every_rule():
    grids = [build_grid(random_problem(seed, every_rule=True)) for seed in range(30)]
    assert [rule.name for rule in RULES if not any(map(rule.in_use, grids))] == []


def test_the_search_runs_only_the_checks_that_a_site_uses():
    model = PackedProblem(build_grid(week(["ana", person("ben", limits={"max_days": 5})]))).model
    assert [[int(uses).bit_count() for uses in row] for row in model.limits["in_use"]] == [[1, 0], [2, 0]]
    assert model.site[0]["team_rules"] == 0


@pytest.mark.parametrize(
    ("rules", "worker", "named"),
    [
        ({"named_shifts": [LONG]}, {}, r"named_shifts\[0\] \(Long\) lasts 14 h, but max_shift_hours is 12"),
        ({"named_shifts": [LONG | {"end": "08:00"}]}, {}, "lasts 2 h, but min_shift_hours is 3"),
        ({"named_shifts": [LONG | {"end": "14:10"}]}, {}, r"\(Long\) does not .* site.slot_minutes is 30"),
        ({"named_shifts_only": True}, {}, "named_shifts_only is set, but site.rules.named_shifts lists none"),
        (
            {
                "named_shifts": [LONG | {"end": "14:00"}],
                "named_shifts_only": True,
                "start_windows": [{"start": "09:00"}],
            },
            {},
            "named_shifts has Long at 06:00, in none of the start_windows",
        ),
        ({"start_windows": [{"start": "06:10"}]}, {}, "start_windows: .*06:10.* site.slot_minutes is 30"),
        ({"min_role_hours": 9, "max_shift_hours": 8}, {}, "min_role_hours is 9, but max_shift_hours is 8"),
        ({"max_shifts_per_day": 2, "max_daily_span_hours": 6}, {}, "min_shift_hours .* max_daily_span_hours"),
        ({"min_consecutive_days": 4, "max_consecutive_days": 3}, {}, "min_consecutive_days is 4, but max_consecutive"),
        ({"min_period_hours": 50, "max_weekly_hours": 40}, {}, "min_period_hours is 50, but max_weekly_hours is 40"),
        ({"always_present": ["keyholder"]}, {}, "always_present names 'keyholder', which is in no worker's roles or"),
        ({}, {"expires": {"bar": "2027-01-01"}}, "expires names 'bar', which is in neither their roles nor"),
        (
            {},
            {"regular_shifts": [{"days": ["tue"], "start": "06:00", "end": "20:00"}]},
            r"regular_shifts\[0\] lasts 14 h, but max_shift",
        ),
    ],
)
def test_contradictory_settings_are_refused_by_both_their_names(rules, worker, named):
    problem = week([person("ana", **worker)], rules=rules)
    with pytest.raises(ValueError, match=named):
        shiftloom.solve(problem, iterations=1)
    with pytest.raises(ValueError, match=named):
        shiftloom.check(problem, [])
