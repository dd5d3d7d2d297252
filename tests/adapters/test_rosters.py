import csv
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from shiftloom_adapters.errors import InputError
from shiftloom_adapters.exporting import Export
from shiftloom_adapters.registry import export_file
from shiftloom_adapters.rosters import read_shifts, write_shifts
from shiftloom_schemas import Break, Cost, Duty, Problem, Result, Shift, Site, Worker
from shiftloom_schemas.events import SchedulePublished, make_event

SITE = Site(id="shop", timezone="Europe/London")
WORKERS = (Worker(id="007", name="Zoë Example", roles=("bar", "floor"), hourly_rate=12),)
PROBLEM = Problem(site=SITE, week_start=date(2027, 3, 1), workers=WORKERS, demand=())


def at(hour):
    return datetime(2027, 3, 2, tzinfo=UTC) + timedelta(hours=hour)


SHIFT = Shift(
    worker_id="007",
    start=at(9),
    end=at(17),
    duties=(Duty(start=at(9), end=at(13), role="bar"), Duty(start=at(13), end=at(17), role="floor")),
    breaks=(Break(start=at(11), end=at(11.25), paid=True), Break(start=at(14), end=at(14.5))),
    pinned=True,
)


@pytest.fixture
def edited(tmp_path):
    def edit(*changes):
        path = tmp_path / "roster.csv"
        write_shifts(path, [SHIFT], SITE, WORKERS)
        text = path.read_text("utf-8")
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        path.write_text(text, "utf-8")
        return read_shifts(path, PROBLEM)[0]

    return edit


def test_a_roster_is_one_readable_row_a_shift(tmp_path):
    write_shifts(tmp_path / "roster.csv", [SHIFT], SITE)
    assert (tmp_path / "roster.csv").read_text().splitlines() == [
        "worker_id,start,end,roles,breaks,pinned",
        "007,2027-03-02T09:00:00+00:00,2027-03-02T17:00:00+00:00,bar; floor from 13:00,"
        "11:00-11:15 paid; 14:00-14:30,yes",
    ]


NAMES = ["bar", "Bar", "=1+1", "'=x", "a; b", "x from 9:00", '"q"', "007", "Total", "open", "-", "é,", "#N/A", "# 1"]


@st.composite
def shifts(draw):
    night = datetime(2027, *draw(st.sampled_from([(3, 27), (10, 30), (6, 1)])), tzinfo=UTC)
    start, length = draw(st.integers(0, 110)), draw(st.integers(2, 130))
    inside = st.lists(st.integers(start + 1, start + length - 1), unique=True, max_size=4).map(sorted)

    def span(first, last):
        return {"start": night + timedelta(minutes=15 * first), "end": night + timedelta(minutes=15 * last)}

    edges, pauses = [start, *draw(inside), start + length], draw(inside)
    return Shift(
        **span(start, start + length),
        worker_id=draw(st.sampled_from([None, *NAMES])),
        duties=[Duty(**span(*p), role=draw(st.sampled_from(NAMES))) for p in pairwise(edges)] * draw(st.booleans()),
        breaks=[Break(**span(*p), paid=draw(st.booleans())) for p in zip(pauses[::2], pauses[1::2], strict=False)],
        pinned=draw(st.booleans()),
    )


@pytest.mark.filterwarnings("ignore:.*no rows under the header")
@settings(max_examples=80)
@given(st.lists(shifts(), max_size=4), st.sampled_from(["csv", "csv", "csv", "xlsx"]))
def test_any_roster_reads_back_as_it_was_written(tmp_path_factory, roster, suffix):
    path = tmp_path_factory.getbasetemp() / f"roster.{suffix}"
    write_shifts(path, roster, SITE)
    assert read_shifts(path, SITE) == roster


def test_a_morning_break_reads_back_though_that_hour_of_the_evening_comes_twice_in_its_shift(tmp_path):
    shift = Shift(start=at(22), end=at(46.5), breaks=(Break(start=at(34), end=at(34.25)),))
    write_shifts(tmp_path / "roster.csv", [shift], SITE)
    assert "10:00-10:15" in (tmp_path / "roster.csv").read_text()
    assert read_shifts(tmp_path / "roster.csv", SITE) == [shift]


def test_names_that_look_like_formulas_stay_text(tmp_path):
    shift, worker = Shift(worker_id="=1+1", start=at(9), end=at(17)), Worker(id="=1+1", name="@SUM(A1)")
    for name in ("roster.csv", "roster.xlsx"):
        write_shifts(tmp_path / name, [shift], SITE, [worker])
    (row,) = csv.DictReader((tmp_path / "roster.csv").read_text().splitlines())
    assert (row["worker_id"], row["name"]) == ("'=1+1", "'@SUM(A1)")
    cell = load_workbook(tmp_path / "roster.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_an_earlier_start_stretches_the_first_role(edited):
    shift = edited(("T09:00", "T08:00"))
    assert [(duty.start, duty.role) for duty in shift.duties] == [(at(8), "bar"), (at(13), "floor")]
    assert shift.breaks == SHIFT.breaks


def test_a_later_start_drops_the_role_and_break_that_it_passes(edited):
    with pytest.warns(UserWarning, match="line 2: the break at 2027-03-02T11:00.* is left out"):
        shift = edited(("T09:00", "T13:30"))
    assert (shift.duties, shift.breaks) == ((Duty(start=at(13.5), end=at(17), role="floor"),), SHIFT.breaks[1:])


def test_what_excel_does_to_ids_dates_and_delimiters_changes_nothing(edited):
    times = ("2027-03-02T09:00:00+00:00", "02/03/2027 09:00"), ("2027-03-02T17:00:00+00:00", "02/03/2027 5:00 PM")
    assert edited(("007", "7"), *times, (",", "\t"), ("yes", "TRUE"), ("bar", "Bar")) == SHIFT


def test_a_row_with_no_worker_is_a_designed_shift(edited):
    assert edited(("007", "")).worker_id is None


def test_a_new_row_may_give_only_the_name(edited):
    assert edited(("007", "zoë example")).worker_id == "007"


def test_an_unknown_worker_is_left_for_the_audit(edited):
    assert edited(("007", "nobody")).worker_id == "nobody"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("T17:00", "T08:00"), "is before in"),
        ((" from 13:00", ""), "column 'roles': say when 'floor' starts"),
        (("14:00-14:30", "lunch"), "column 'breaks': 'lunch' is not a break"),
        (("yes", "maybe"), "column 'pinned': 'maybe' is neither yes nor no"),
    ],
)
def test_an_edit_that_cannot_be_read_names_its_line(edited, change, cause):
    with pytest.raises(InputError, match=f"roster.csv: line 2: .*{cause}"):
        edited(change)


def test_a_rota_grid_of_names_and_weekdays_is_a_roster(tmp_path):
    (tmp_path / "rota.csv").write_text("Name,Mon,Tue,Wed\nZoë Example,OFF,9-5,\nOpen,,,9-5\n", "utf-8")
    assert read_shifts(tmp_path / "rota.csv", PROBLEM) == [
        Shift(worker_id="007", start=at(9), end=at(17)),
        Shift(start=at(33), end=at(41)),
    ]


def test_the_printed_grid_reads_back_with_its_people_times_and_roles(tmp_path):
    file = export_file("xlsx", Export(SITE, WORKERS, [SHIFT], PROBLEM.days[0], PROBLEM.days[-1]))
    (tmp_path / file.name).write_bytes(file.content)
    assert read_shifts(tmp_path / file.name, PROBLEM) == [SHIFT.model_copy(update={"breaks": (), "pinned": False})]


def test_a_result_and_a_published_event_are_rosters(tmp_path):
    week = {"site_id": "shop", "week_start": PROBLEM.week_start}
    result = Result(**week, status="feasible", shifts=(SHIFT,), objective=1, cost=Cost())
    event = make_event(SchedulePublished(**week, revision=1, result=result), id="1", source="test", time=at(0))
    for text in (result.model_dump_json(), event.to_json()):
        (tmp_path / "roster.json").write_text(text, "utf-16")
        assert read_shifts(tmp_path / "roster.json", SITE) == [SHIFT]


def test_a_fault_in_json_names_its_line(tmp_path):
    (tmp_path / "roster.json").write_text('{"shifts": [\n{"start": "2027-03-02T09:00",\n"end": null}]}')
    with pytest.raises(InputError, match=r"roster.json: line 3: .*end"):
        read_shifts(tmp_path / "roster.json", SITE)
