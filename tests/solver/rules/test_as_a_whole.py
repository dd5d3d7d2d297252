"""What holds of the rules as a whole."""

import dis
import importlib
import inspect
import pkgutil
import subprocess
import sys

import pytest

import shiftloom
from shiftloom.app.planning.problems import _NO_LIMITS
from shiftloom.solver import rules as rules_package
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.rules.kernel_view import COMPILED
from shiftloom.solver.rules.registry import RULES
from shiftloom.solver.rules.rule import Limit, Minimum, Rule, TimeRule
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom_schemas.rules import Bounds, Limits
from tests.support.processes import ROOT
from tests.support.random_sites import random_problem
from tests.support.rule_generators import GENERATORS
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
    for audit in (type(rule).check, type(rule).check_team, type(rule).check_change):
        assert not reached(audit, set()) & set(COMPILED)


def test_the_audit_loads_no_numba_and_the_solver_no_adapter():
    code = "import sys, shiftloom.solver.explain as _; a = 'numba' in sys.modules"
    code += "; import shiftloom.solver.search.joint as _"
    code += "; print(a, 'shiftloom_adapters' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split() == ["False"] * 2


def test_every_rule_has_a_generator_of_random_sites():
    assert sorted(GENERATORS) == sorted(rule.name for rule in RULES), "see tests/support/rule_generators.py"


def test_every_limit_is_in_the_manual():
    manual = "".join((ROOT / "docs/reference" / page).read_text() for page in ("rules.md", "pay.md"))
    assert [name for name in Limits.model_fields if f"`{name}`" not in manual and f'"{name}"' not in manual] == []


def test_the_service_switches_off_every_limit_for_an_erased_worker():
    unused_by_the_service = {"min_period_hours", "max_period_hours"}
    assert {name for name in Bounds.model_fields if getattr(_NO_LIMITS, name) is None} == unused_by_the_service


def test_every_rule_that_is_written_is_in_the_registry():
    for module in pkgutil.walk_packages(rules_package.__path__, f"{rules_package.__name__}."):
        importlib.import_module(module.name)

    def descendants(base):
        for child in base.__subclasses__():
            yield child
            yield from descendants(child)

    written = {kind for kind in descendants(Rule) if hasattr(kind, "name") and kind.__module__.startswith("shiftloom.")}
    assert written == {type(rule) for rule in RULES}


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_a_rule_has_words_for_all_that_it_can_do(rule):
    assert rule.title
    has_a_check = type(rule).check is not Rule.check or type(rule).check_change is not Rule.check_change
    assert hasattr(rule, "obstacle") == (has_a_check and not isinstance(rule, Minimum))
    assert hasattr(rule, "obstacle_if_no_shift_fits") == isinstance(rule, TimeRule)


@pytest.mark.parametrize(
    ("base", "parts", "fault"),
    [
        (Limit, {"holds": "by penalty"}, "Misspelt.holds is no part of a Limit"),
        (Limit, {"enforcment": "by penalty"}, "did you mean 'enforcement'"),
        (Limit, {"enforcement": "penalty"}, "enforcement must be one of"),
        (Limit, {"kernal_check": lambda: 0}, "did you mean 'kernel_check'"),
        (TimeRule, {"from_totals": True}, "from_totals is no part of a TimeRule"),
    ],
)
def test_a_misspelt_part_of_a_rule_is_an_error(base, parts, fault):
    with pytest.raises(TypeError, match=fault):
        type("Misspelt", (base,), {"__module__": __name__, **parts})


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
