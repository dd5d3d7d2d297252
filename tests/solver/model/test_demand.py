import pytest

from shiftloom.solver.model.demand import slot_count, slot_demand
from tests.support.weeks import at, need, week


def monday(demand, first=9, last=11, **fields):
    problem = week(["ana"], demand, **fields)
    per_hour = 60 // problem.site.slot_minutes
    return slot_demand(problem)["floor"][first * per_hour : last * per_hour]


@pytest.mark.parametrize(
    ("rule", "people"),
    [("up", [2] * 6), ("nearest", [1] * 6), ("down", [1] * 6), ("spread", [1, 2, 1, 1, 2, 1])],
)
def test_a_fraction_of_a_person_is_rounded_by_the_sites_rule(rule, people):
    assert monday([need("mon 9-12", 1.33)], last=12, site={"demand_rounding": rule}) == people


def test_a_half_rounds_up_to_the_nearest_person():
    assert monday([need("mon 9-11", 2.5)], site={"demand_rounding": "nearest"}) == [3] * 4


def test_rows_that_overlap_add_up_before_they_are_rounded():
    assert monday([need("mon 9-11", 0.1), need("mon 9-11", 0.2), need("mon 10-11", 0.7)]) == [1] * 4
    assert monday([need("mon 9-11"), need("mon 10-11", 2)]) == [1, 1, 3, 3]


def test_a_slot_takes_the_peak_within_it():
    assert monday([need("mon 9-9:15"), need("mon 9:15-9:30", 3)], site={"slot_minutes": 60}) == [3, 0]


def test_the_past_needs_nobody():
    assert monday([need("mon 9-11")], now=at("mon 9:40")) == [0, 0, 1, 1]


@pytest.mark.parametrize(("start", "hours"), [("2027-03-22", 167), ("2027-04-05", 168), ("2027-10-25", 169)])
def test_the_slot_line_has_the_weeks_elapsed_hours_and_a_day_more(start, hours):
    assert slot_count(week(["ana"], week_start=start)) == 2 * (hours + 24)
