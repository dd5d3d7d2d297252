import numpy as np
import pytest

import shiftloom
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.partition import Partitioner, apportion
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.rules.registry import RULES
from shiftloom.solver.rules.rule import TeamRule
from shiftloom.solver.search.joint import search
from shiftloom.solver.search.packing.problem import PackedProblem
from shiftloom.solver.search.parameters import SearchParameters, SectionParameters
from shiftloom.solver.search.sections.anneal import SectionedAnneal, partitioner_for
from shiftloom.solver.solve import finish
from shiftloom_schemas import Problem
from shiftloom_schemas.base import MAX_WORKERS, WEEKDAYS
from tests.support.random_sites import random_problem
from tests.support.weeks import need, person, shift, week

PLAIN = {"learning": {"tidy": False}}
DIVISIBLE = {
    rule.name
    for rule in RULES
    if not rule.names_duties and (not isinstance(rule, TeamRule) or type(rule).split_table is not TeamRule.split_table)
}
"""The rules under which a site can be searched in sections."""


def store(site=PLAIN, first=None, **fields):
    team = [person(f"w{n}", ("floor", "bar", "floor bar")[n % 3], 9 + n % 4) for n in range(108)]
    team[0] |= first or {}
    demand = [need(f"{day} 8-20", role=role, people=12) for day in WEEKDAYS for role in ("floor", "bar")]
    return week(team, demand, site=site, **fields)


def solved(problem, **options):
    return shiftloom.solve(problem, **{"iterations": 300_000} | options)


def test_a_split_site_has_one_roster_on_any_number_of_threads():
    one, three = (solved(store(site={}), threads=threads) for threads in (1, 3))
    assert one.shifts == three.shifts
    assert one.status != "incomplete"


def test_splitting_costs_no_more_than_searching_the_whole():
    grid, run = build_grid(store()), Run(Budget(iterations=600000))
    split, whole = (
        finish(grid, run, search(grid, run, SearchParameters(use_sections=on)), "joint") for on in (True, False)
    )
    assert not split.open_shifts
    assert split.objective < 1.005 * whole.objective


def test_sections_keep_the_rules_that_they_share():
    site = PLAIN | {"max_workers_per_day": dict.fromkeys(WEEKDAYS, 30), "rules": {"wage_budget": 18_000}}
    incompatible = {"incompatible_with": ["w1", "w50", "w107"]}
    problem = store(site, incompatible, pinned=[shift("w0", "mon 8-16")])
    assert partitioner_for(PackedProblem(build_grid(problem)), SectionParameters())
    result = solved(problem)
    assert (result.violations, bool(result.open_shifts)) == ((), True)
    assert 17_500 < result.cost.wages <= 18_000


def test_a_site_whose_rule_cannot_be_divided_is_searched_whole():
    assert partitioner_for(PackedProblem(build_grid(store(first={"mentors": ["w1"]}))), SectionParameters()) is None


@pytest.mark.parametrize("seed", range(40))
def test_the_audit_accepts_any_random_site_in_sections_at_their_price(seed, monkeypatch):
    sections_per_round, one_round = [], SectionedAnneal._round

    def counted_round(self, section_count, *rest):
        sections_per_round.append(section_count)
        one_round(self, section_count, *rest)

    monkeypatch.setattr(SectionedAnneal, "_round", counted_round)
    problem = random_problem(seed, every_rule=seed % 2 == 1, only=DIVISIBLE).model_copy(update={"design": None})
    grid, reports = build_grid(problem), []
    run = Run(Budget(iterations=6000), progress=reports.append)
    outcome = search(grid, run, SearchParameters(sections=SectionParameters(min_workers=2)))
    assert max(sections_per_round) >= 2
    assert reports[-1].objective == pytest.approx(finish(grid, run, outcome, "joint").objective, abs=0.02)


def test_roles_that_share_nobody_fall_into_different_sections():
    team = [person(f"w{n}", ("floor", "bar")[n % 2]) for n in range(20)]
    grid, random = build_grid(week(team, [])), np.random.default_rng(0)
    numbers = Partitioner(grid, []).draw(2, np.full((20, grid.slot_count), -1), random)
    assert {tuple(numbers[::2]), tuple(numbers[1::2])} == {(0,) * 10, (1,) * 10}


def test_apportioning_loses_nothing_and_gives_nothing_to_a_weight_of_nought():
    amounts, random = np.arange(-5, 40), np.random.default_rng(0)
    dealt = apportion(amounts, np.array([[1], [0], [3]]), random.random(len(amounts)))
    assert (dealt.sum(axis=0) == amounts).all()
    assert not dealt[1].any()
    assert (abs(dealt[0] - amounts / 4) < 1).all()


def test_a_site_may_have_five_thousand_workers():
    fields = dict(week(["ana"], []))
    workers = [fields["workers"][0].model_copy(update={"id": str(n)}) for n in range(MAX_WORKERS + 1)]
    assert len(Problem(**fields | {"workers": workers[:5000]}).workers) == 5000
    with pytest.raises(ValueError, match="at most 5000"):
        Problem(**fields | {"workers": workers})
