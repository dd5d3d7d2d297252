import pytest

from shiftloom.solver.model.terms import is_unpopular, resolve
from shiftloom_schemas import Leave
from tests.support.weeks import MONDAY, at, away, person, shift, week, window


def test_hours_are_shared_in_proportion_to_contracts():
    terms = resolve(week([person("ana", contract_hours=30), person("ben", contract_hours=10)]))
    assert [own.hours_share for own in terms.workers] == [0.75, 0.25]


def test_the_papers_objective_has_one_mean_and_weights_in_money():
    team = [person("ana", contract_hours=30), person("ben", roles="")]
    terms = resolve(week(team, site={"objective": {"preset": "paper"}}))
    assert [own.hours_share for own in terms.workers] == [0.5, 0.5]
    assert (terms.weights.hours, terms.weights.unpopular, terms.weights.weekend) == (5, 10, 0)


@pytest.mark.parametrize(("kind", "hours"), [("leave", 21), ("sick", 21), ("unavailable", 35)])
def test_leave_and_sickness_reduce_the_minimum(kind, hours):
    leave = [away("ana", "mon 0-48", kind), away("ana", "tue 0-24", kind)]
    assert resolve(week([person("ana", contract_hours=35)], leave=leave)).workers[0].min_minutes == 60 * hours


def test_a_newcomer_is_not_owed_the_unpopular_shifts_of_weeks_before_they_came():
    terms = resolve(week(["ana", "ben"], other_weeks=[shift("ana", "-mon 5-9"), shift("ana", "--sat 9-13")]))
    assert [(own.undesirable_share, own.past_unpopular, own.past_weekend) for own in terms.workers] == [
        (0.75, 1, 1),
        (0.25, 0, 0),
    ]


@pytest.mark.parametrize(("days", "hours"), [(0, 48), (3, 60), (5, 36)])
def test_an_average_limit_allows_what_the_known_weeks_left_unused(days, hours):
    past = [shift("ana", f"-{day} 8-20") for day in ("mon", "tue", "wed", "thu", "fri")[:days]]
    terms = resolve(week(["ana"], rules={"presets": ["uk"]}, other_weeks=past))
    assert terms.workers[0].max_minutes == 60 * hours


@pytest.mark.parametrize(("times", "unpopular"), [("mon 7-22", False), ("mon 6:30-12", True), ("mon 20-25", True)])
def test_early_starts_and_late_ends_are_unpopular(times, unpopular):
    assert is_unpopular(week(["ana"]).site, shift("ana", times)) is unpopular


WEEKDAYS_ONLY = {"opening_hours": [window("mon tue wed thu fri", "08:00", "18:00")]}
CLOSED_HOLIDAY = {"holidays": [MONDAY], "closed_dates": [MONDAY]}


@pytest.mark.parametrize(
    ("contract", "leave", "fields", "hours"),
    [
        (40, "mon 0-120", {}, 0),
        (40, "mon 0-96", {"site": WEEKDAYS_ONLY}, 8),
        (40, "fri 0-72", {"site": WEEKDAYS_ONLY}, 32),
        (20, "tue 0-24", {}, 16),
        (40, "tue 9-13", {}, 36),
        (40, "tue 0-24", {"site": {"day_starts_at": "04:00"}}, 32),
        (24, "tue 0-24", {"rules": {"max_days": 3}}, 16),
        (40, None, {"site": CLOSED_HOLIDAY}, 32),
        (40, "mon 0-48", {"site": CLOSED_HOLIDAY}, 24),
        (40, None, {"site": CLOSED_HOLIDAY, "rules": {"closed_holidays_count": False}}, 40),
        (40, None, {"site": {"holidays": [MONDAY]}}, 40),
    ],
)
def test_a_days_leave_stands_for_a_working_day(contract, leave, fields, hours):
    problem = week([person("ana", contract_hours=contract)], leave=[away("ana", leave)] if leave else [], **fields)
    assert resolve(problem).workers[0].min_minutes == 60 * hours


def test_leave_may_state_its_hours_which_are_shared_among_its_weeks():
    leave = Leave(worker_id="ana", start=at("sun 0"), end=at("+tue 0"), hours=10)
    assert resolve(week([person("ana", contract_hours=40)], leave=[leave], weeks=2)).workers[0].minutes_owed(40) == [
        35 * 60,
        35 * 60,
    ]


@pytest.mark.parametrize("fields", [{}, {"employed_from": MONDAY}])
def test_the_weeks_before_a_starter_came_lend_them_no_hours(fields):
    past = [shift("ben", "-" * ago + "mon 9-17") for ago in range(1, 17)]
    terms = resolve(week([person("ana", **fields), "ben"], rules={"presets": ["uk"]}, other_weeks=past))
    assert terms.workers[0].max_minutes == 48 * 60


def test_leave_lends_no_hours_to_an_average():
    past = [*(shift("ana", f"--{day} 8-20") for day in ("mon", "tue", "wed", "thu")), shift("ben", "-mon 9-17")]
    leave = [away("ana", "-mon 0-120")]
    terms = resolve(week(["ana", "ben"], rules={"presets": ["uk"]}, other_weeks=past, leave=leave))
    assert terms.workers[0].max_minutes == 48 * 60
