"""Every rule can be typed in a table or a file of settings."""

from datetime import date

import pytest

import shiftloom
from shiftloom_adapters import registry
from shiftloom_adapters.errors import InputError
from shiftloom_adapters.exporting import Export
from shiftloom_adapters.problems import read_problem
from shiftloom_adapters.rosters import read_shifts
from shiftloom_schemas import Limits, RegularShift, Rules, Shift
from shiftloom_schemas.rules import Bounds
from tests.support.weeks import shift, week

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

STAFF = "id,name,role,rate\n1,Ann Example,Bar,12\n2,Bo Example,Bar,13\n"
DEMAND = "date,start,end,role,people\n2027-03-02,09:00,17:00,bar,1\n"
NAMED = [
    {"name": "Early", "start": "06:00", "end": "14:00"},
    {"name": "Long night", "start": "22:00", "end": "06:00", "days": ["fri", "sat"]},
]


@pytest.fixture
def folder(tmp_path):
    def read(**files):
        for name, text in ({"staff_csv": STAFF, "demand_csv": DEMAND} | files).items():
            (tmp_path / ".".join(name.rsplit("_", 1))).write_text(text, encoding="utf-8")
        return read_problem(tmp_path, timezone="Europe/London")

    return read


TYPED = {
    "max_shifts_per_day": ("2", 2),
    "split_shift_premium": ("£7.50", "7.5"),
    "named_shifts": ("Early 06:00-14:00; Long night 22:00-06:00 Fri-Sat", NAMED),
    "named_shifts_only": ("yes", True),
    "start_windows": (
        "Sat 06:00-10:00; Sun 14:00",
        [{"days": ["sat"], "start": "06:00", "end": "10:00"}, {"days": ["sun"], "start": "14:00"}],
    ),
    "max_weekends": ("2 in 4", {"worked": 2, "in_weeks": 4}),
    "whole_weekends": ("yes", True),
    "night": ("22:00-05:00", {"start": "22:00", "end": "05:00"}),
    "rest_after_nights_hours": ("46", 46),
    "always_present": ("Keyholder; First aid", ["Keyholder", "First aid"]),
    "wage_budget": ("4200", 4200),
    "wishes": (
        "min rest hours 12 at 5; max_weekends 1 in 2 at 40",
        [{"min_rest_hours": 12, "price": 5}, {"max_weekends": {"worked": 1, "in_weeks": 2}, "price": 40}],
    ),
}


def test_a_table_of_settings_and_toml_give_the_same_rules(folder, tmp_path):
    rules = Rules(**{name: value for name, (_, value) in TYPED.items()})
    assert folder(settings_csv="".join(f'{name},"{text}"\n' for name, (text, _) in TYPED.items())).site.rules == rules
    (tmp_path / "settings.csv").unlink()
    assert folder(site_toml="".join(f'{name} = "{text}"\n' for name, (text, _) in TYPED.items())).site.rules == rules


def test_the_staff_list_gives_one_workers_rules(folder):
    ann, bo = folder(
        staff_csv="id,name,role,rate,Tags,Works beside,Role expiry,Regular shifts,"
        "Max shifts per day,Max weekends,Whole weekends\n"
        "1,Ann Example,Bar,12,Keyholder,,bar until 2027-06-30; keyholder 2027-09-01,"
        "Tuesdays 10:00-16:00 bar; Sat 09:00-13:00 every 2 weeks from 2027-03-01,2,1 in 2,yes\n"
        '2,Bo Example,Bar,13,,"ann example, keyholder",,,,,\n'
    ).workers
    assert (ann.tags, ann.expires) == (("Keyholder",), {"Bar": date(2027, 6, 30), "Keyholder": date(2027, 9, 1)})
    assert ann.regular_shifts == (
        RegularShift(days=["tue"], start="10:00", end="16:00", role="Bar"),
        RegularShift(days=["sat"], start="09:00", end="13:00", every_weeks=2, first_day=date(2027, 3, 1)),
    )
    assert ann.limits == Limits(max_shifts_per_day=2, max_weekends={"worked": 1, "in_weeks": 2}, whole_weekends=True)
    assert (bo.mentors, bo.limits) == (("1", "Keyholder"), Limits())


@pytest.mark.parametrize("name", [name for name in Bounds.model_fields if name != "max_weekends"])
def test_the_staff_list_takes_every_bound_by_its_name(folder, name):
    cell, value = ("yes", True) if name == "whole_weekends" else ("5", 5)
    header = name.replace("_", " ").capitalize()
    [worker] = folder(staff_csv=f"id,role,rate,{header}\n1,Bar,12,{cell}\n").workers
    assert worker.limits == Limits(**{name: value})


def test_demand_has_a_most_and_a_priority_and_a_row_for_nobody_keeps_its_most(folder):
    table = "day,start,end,role,people,max people,priority\nMon,09:00,17:00,bar,1,2,high\nTue,09:00,17:00,bar,0,0,\n"
    problem = folder(demand_csv=table, site_toml="week_start = 2027-03-01\nweeks = 2\n")
    assert problem.weeks == 2
    assert [(row.start.day, row.people, row.most, row.priority) for row in problem.demand] == [
        (1, 1, 2, 2), (2, 0, 0, 3), (8, 1, 2, 2), (9, 0, 0, 3),
    ]  # fmt: skip


def test_dated_demand_and_pins_may_run_over_several_weeks(folder):
    later = {
        "demand_csv": DEMAND + "2027-03-25,09:00,17:00,bar,1\n",
        "pins_csv": "name,date,start,end\nAnn Example,2027-03-25,09:00,17:00\n",
    }
    with pytest.raises(InputError, match="or roster several with the option weeks"):
        folder(**later)
    problem = folder(**later, site_toml="weeks = 4\n")
    assert (len(problem.days), len(problem.demand), len(problem.pinned)) == (28, 2, 1)


def test_the_opening_hours_that_are_assumed_leave_room_for_a_named_shift(folder):
    result = shiftloom.solve(
        folder(site_toml='named_shifts = "Day 07:45-18:00"\nnamed_shifts_only = true\n'), iterations=50_000
    )
    assert ([one.name for one in result.shifts], result.open_shifts) == (["Day"], ())


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"site_toml": 'max_weekends = "two"'}, "line 1: max_weekends: 'two' is not like: 2 in 4"),
        ({"site_toml": 'named_shifts = "06:00-14:00"'}, "needs a name before its times"),
        ({"site_toml": 'wishes = "breaks 3 at 5"'}, "'breaks' cannot be a wish; these can: min_shift_hours"),
        (
            {"staff_csv": "id,role,rate,Regular shifts\n1,Bar,12,Tue 9-13 fortnightly\n"},
            "line 2.*'fortnightly' is not a role",
        ),
        ({"staff_csv": "id,role,rate,Mentors\n1,Bar,12,Nobody\n"}, "line 2: mentors: unknown worker"),
        (
            {"demand_csv": "date,start,end,people,most\n2027-03-02,09:00,17:00,2,1\n"},
            "line 2.*no fewer than the people",
        ),
        (
            {"demand_csv": "date,start,end,people,priority\n2027-03-02,09:00,17:00,2,9\n"},
            "line 2.*'9' is not a priority",
        ),
    ],
)
def test_a_rule_that_cannot_be_read_names_its_place(folder, files, message):
    with pytest.raises(InputError, match=message):
        folder(**files)


@pytest.mark.parametrize("format", ["csv", "xlsx", "ical"])
def test_exports_show_a_shifts_name_and_read_back_the_same(tmp_path, format):
    problem = week(["ana"], rules={"named_shifts": NAMED}, weeks=2)
    shifts = [shift("ana", text, "floor") for text in ("mon 6-14", "mon 17-20", "+fri 22-30")]
    options = {"worker": "ana"} if format == "ical" else {}
    file = registry.export_file(
        format, Export(problem.site, problem.workers, shifts, problem.days[0], problem.days[6], options=options)
    )
    if format == "ical":
        assert b"SUMMARY:Early: floor at shop" in file.content
        return
    (path := tmp_path / file.name).write_bytes(file.content)
    assert [Shift(**dict(one)) for one in read_shifts(path, problem)] == shifts[:2]
    if format == "csv":
        assert file.content.decode().splitlines()[1].endswith(",Early")
    else:
        from openpyxl import load_workbook

        assert load_workbook(path).active["B3"].value == "06:00-14:00 floor (Early)\n17:00-20:00 floor"


def test_leave_is_kept_as_far_back_as_an_average_can_reach(folder):
    problem = folder(leave_csv="name,from,to\nAnn Example,2026-12-14,2026-12-18\n")
    assert [leave.start.date() for leave in problem.leave] == [date(2026, 12, 14)]
