import pytest
from pydantic import ValidationError

from shiftloom.solver.rules.registry import RULES
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas.rules import Bounds
from tests.solver.rules.cases import broken, checked, of, open_hours, solved
from tests.support.weeks import need, person, week

CLOPENING = [need("mon 15-23"), need("tue 8-12")]
PLAIN = {"objective": {"hours_weight": 0, "unpopular_weight": 0}}


def rest(hours, price):
    return {"wishes": [{"min_rest_hours": hours, "price": price}]}


def test_a_wish_gives_way_to_demand_and_is_listed_with_its_cost():
    result = solved(week(["ana"], CLOPENING, rules=rest(11, 7)))
    assert [(w.rule, w.worker_ids, w.amount, w.cost) for w in result.unmet_wishes] == [
        ("min_rest_hours", ("ana",), 2, 14)
    ]
    assert (result.status, result.violations, result.cost.wishes, result.objective) == ("feasible", (), 14, 134)


@pytest.mark.parametrize(("price", "met"), [(3, False), (5, True)])
def test_a_wish_is_met_when_that_is_cheaper_than_its_price(price, met):
    team = ["ana", person("ben", rate=12, limits={"min_shift_hours": 4})]
    result = solved(week(team, CLOPENING, rules=rest(11, price), site=PLAIN))
    assert (bool(of(result, "ben")), not result.unmet_wishes) == (met, met)


def test_a_presets_limit_stays_hard_unless_the_site_overrides_it():
    law = {"presets": ["uk"], "breaks": []} | rest(12, 1)
    assert broken(week(["ana"], rules=law), "mon 15-23", "tue 8-12") == [("min_rest_hours", 2)]
    assert open_hours(solved(week(["ana"], CLOPENING, rules=law))) == 2
    result = solved(week(["ana"], CLOPENING, rules=law | {"min_rest_hours": 0}))
    assert (result.open_shifts, result.cost.wishes) == ((), 3)


def test_a_workers_wish_joins_the_sites_and_replaces_one_on_the_same_limit():
    rules = {"wishes": [{"min_rest_hours": 11, "max_days": 1, "price": 1}]}
    result = checked(week([person("ana", limits=rest(10, 5))], rules=rules), "mon 15-23", "tue 8-12")
    assert {wish.rule: wish.cost for wish in result.unmet_wishes} == {"min_rest_hours": 5, "max_days": 1}
    assert (
        checked(week([person("ana", limits={"wishes": []})], rules=rules), "mon 15-23", "tue 8-12").unmet_wishes == ()
    )


def test_every_limit_that_a_wish_can_name_has_a_kernel_check():
    assert set(Bounds.model_fields) <= {rule.name for rule in RULES if isinstance(rule, Limit)}


def test_a_wish_must_name_a_limit():
    with pytest.raises(ValidationError, match="a wish names a limit beside its price"):
        week(["ana"], rules={"wishes": [{"price": 1}]})
