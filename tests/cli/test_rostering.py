"""solve, check, design, replan, replacements and example."""

import csv
import json
import os
import runpy
import shutil
import signal
from pathlib import Path

import pytest
from typer.testing import CliRunner

from shiftloom import api
from shiftloom.cli.errors import Failure
from shiftloom.cli.main import app
from shiftloom.cli.replacements import replacements
from shiftloom.solver.model.run import Progress, Run
from shiftloom_adapters.problems import read_problem
from shiftloom_adapters.rosters import read_shifts, write_shifts
from tests.support.weeks import need, person, shift, spans, times, week

QUICK = "--iterations 50000"
PROBLEM = week(
    [person("ana", name="Ana Silva"), person("bo@example.com", rate=11), person("cy", "bar")],
    [need("mon 9-15"), need("tue 9-15"), need("wed 9-15"), need("tue 18-23", role="bar")],
    rules={"presets": ["uk"]},
)
PUBLISHED = [*(shift("ana", f"{day} 9-15", "floor") for day in ("mon", "tue", "wed")), shift("cy", "tue 18-23", "bar")]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("week.json").write_text(PROBLEM.model_dump_json())
    write_shifts("roster.csv", PUBLISHED, PROBLEM.site)


def run(command, code=0):
    result = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def rows(name):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save_rows(name, table):
    with open(name, "w", newline="") as file:
        writer = csv.DictWriter(file, table[0])
        writer.writeheader()
        writer.writerows(table)


def changes(command):
    printed = run(f"replan week.json roster.csv {QUICK} -o new.json {command}").stdout
    return [change["kind"] for change in json.loads(Path("new.json").read_text())["changes"]], printed


def test_solve_writes_one_roster_in_each_data_format_and_check_agrees():
    printed = run(f"solve week.json {QUICK} -o out.csv -o out.json -o out.xlsx").stdout
    assert "No rule is broken; all demand is covered." in printed
    result = json.loads(Path("out.json").read_text())
    assert result["lower_bound"] <= result["objective"]
    assert [[row[key] for key in ("worker_id", "start", "end")] for row in rows("out.csv")] == [
        [one[key] for key in ("worker_id", "start", "end")] for one in result["shifts"]
    ]
    for name in ("out.csv", "out.json", "out.xlsx"):
        assert f"{result['objective']:,.2f}" in run(f"check week.json {name} --strict").stdout


def test_a_roster_is_written_as_a_page():
    run("check week.json roster.csv -o out.html")
    assert "Ana Silva" in Path("out.html").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_benchmark_instance_is_solved_to_the_referees_own_objective(shared):
    shutil.copy(shared / "benchmark/instances/Instance1_1.txt", "instance.txt")
    run("solve instance.txt --no-minimums --iterations 300000 -o out.csv -o out.json")
    referee = runpy.run_path(shared / "benchmark/score.py")
    scored = referee["score"](referee["read_instance"]("instance.txt"), referee["read_roster"]("out.csv"), False)
    assert (scored["violations"], scored["objective"]) == ({}, json.loads(Path("out.json").read_text())["objective"])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve week.json -o nowhere/out.csv", "there is no folder nowhere"),
        ("solve week.json -o out.pdf", "must end in .csv or .xlsx or .json or .html"),
        ("solve week.json -o week.json", "this is an input"),
        ("solve week.json -o .", "this is a folder"),
        ("solve missing.json", "missing.json"),
        ("solve week.json --option dmy", "NAME=VALUE"),
        ("design week.json -o out.json", "must end in .csv or .xlsx"),
        ("replan week.json roster.csv -o roster.csv", "this is an input"),
        ("replan week.json roster.csv --absent zed", "there is no worker 'zed'"),
        ("replan week.json roster.csv --absent ana@tomorrow", "'tomorrow' is not a date"),
        ("replan week.json roster.csv --absent ana@2027-05-05", "is not in the week"),
        ("replan week.json roster.csv --absent ana@2027-04-07/2027-04-05", "ends before it starts"),
        ("replan week.json roster.csv --now 2027-10-31T01:30", "--now: 2027-10-31 01:30:00 happens twice"),
        ("replacements week.json roster.csv --worker ana", "name the shift by --worker and --day"),
        ("replacements week.json roster.csv --worker cy --day 2027-04-05", "they work on 2027-04-06"),
    ],
)
def test_a_bad_argument_gets_one_line_before_any_solving(command, message, monkeypatch):
    monkeypatch.setattr(api, "solve", lambda *_, **__: pytest.fail("it began to solve"))
    [line] = run(command, code=2).stderr.splitlines()
    assert message in line


def test_compiling_is_said_once_even_without_a_terminal(monkeypatch):
    def compiling(problem, progress, **_):
        for stage in ("compiling", "compiling", "searching"):
            progress(Progress(stage, 0))
        return api.check(problem, [])

    monkeypatch.setattr(api, "solve", compiling)
    [line] = run("solve week.json").stderr.splitlines()
    assert line.startswith("Compiling")


def test_ctrl_c_writes_the_best_roster_so_far(monkeypatch, ctrl_c):
    sent = []

    def interrupt(run, stage, *_, **__):
        if stage == "searching" and not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))

    monkeypatch.setattr(Run, "report", interrupt)
    assert "stopped early" in run("solve week.json --time-limit 60 -o out.json").stdout
    assert json.loads(Path("out.json").read_text())["interrupted"]
    run("check week.json out.json")


def test_check_exits_1_and_names_a_broken_rule():
    write_shifts("edited.csv", [shift("ana", "mon 18-24"), shift("ana", "tue 9-15")], PROBLEM.site)
    printed = run("check week.json edited.csv", code=1).stdout
    assert "Ana Silva has 9 h of rest before Tue 6 Apr 09:00, 2 h short of the 11 h between shifts." in printed
    assert "[min_rest_hours]" in printed


def test_open_shifts_are_listed_and_fail_only_a_strict_check():
    write_shifts("thin.csv", PUBLISHED[:3], PROBLEM.site)
    assert "Tue 6 Apr 18:00 to 23:00: 1 person short for bar." in run("check week.json thin.csv").stdout
    run("check week.json thin.csv --strict", code=1)


def test_an_edited_design_keeps_its_times_and_a_named_row_is_pinned():
    run("design week.json -o design.csv")
    table = rows("design.csv")
    assert [(row["worker_id"], row["roles"]) for row in table] == [
        ("", role) for role in ("floor", "floor", "bar", "floor")
    ]
    table[0]["start"], table[1]["worker_id"] = "2027-04-05 08:00", "bo@example.com"
    save_rows("design.csv", table)
    run(f"solve week.json --design design.csv {QUICK} -o out.csv")
    shifts = read_shifts("out.csv", PROBLEM)
    assert times(shifts) == spans("mon 8-15", "tue 9-15", "tue 18-23", "wed 9-15")
    assert [one.worker_id for one in shifts if one.pinned] == ["bo@example.com"]


@pytest.mark.parametrize(
    ("times", "message"), [("mon 9:10-15", "30-minute slots, or name a worker"), ("+mon 9-15", "is not in the week")]
)
def test_a_designed_shift_that_cannot_be_used_is_named(times, message):
    write_shifts("design.csv", [shift(None, times)], PROBLEM.site)
    assert message in run("solve week.json --design design.csv", code=2).stderr


def test_an_absence_on_a_date_changes_that_shift_alone():
    kinds, printed = changes("--absent ana@2027-04-06")
    assert kinds == ["reassigned"]
    assert "Tue 6 Apr 09:00 to 15:00: bo@example.com takes over from Ana Silva" in printed


def test_an_absence_with_no_date_runs_from_now_and_leaves_the_past():
    assert changes("--absent ana --now 2027-04-06T12:00")[0] == ["retimed", "added", "reassigned"]
    assert times(read_shifts("new.json", PROBLEM))[:3] == spans("mon 9-15", "tue 9-12", "tue 12-15")


def test_the_absence_of_someone_with_no_shift_changes_nothing():
    kinds, printed = changes("--absent bo@example.com")
    assert (kinds, "Nothing changes." in printed) == ([], True)


def test_a_new_forecast_adds_only_what_it_needs():
    demand = [*PROBLEM.demand, need("fri 18-23", role="bar")]
    save_rows("demand.csv", [row.model_dump(mode="json") for row in demand])
    kinds, printed = changes("--demand demand.csv")
    assert (kinds, "Fri 9 Apr 18:00 to 23:00: a new shift for cy" in printed) == (["added"], True)


def test_replacements_lists_who_can_and_why_the_others_cannot():
    lines = run("replacements week.json roster.csv --worker ana --day 2027-04-06").stdout.splitlines()
    assert lines[0] == "Tue 6 Apr 09:00 to 15:00, floor, Ana Silva"
    assert lines[3].split()[::2] == ["bo@example.com", "+6.00"]
    assert lines[-1].endswith("[skills]")


def test_replacements_takes_an_open_shift():
    command = "replacements week.json roster.csv --role bar --start 2027-04-09T18:00 --end 2027-04-09T22:00"
    assert run(command).stdout.splitlines()[3].split()[::2] == ["cy", "+40.00"]


def test_an_example_is_written_as_a_problem_or_as_events():
    run("example restaurant -o restaurant.json")
    assert len(read_problem("restaurant.json").workers) == 150
    run("example cafe -o cafe.jsonl")
    events = [json.loads(line) for line in Path("cafe.jsonl").read_text(encoding="utf-8").splitlines()]
    assert events[-1]["type"] == "shiftloom.schedule.requested.v1"


def test_a_design_follows_rules_that_the_design_step_does_not_know_over_several_weeks():
    rules = {"named_shifts": [{"name": "Day", "start": "08:00", "end": "16:00"}], "named_shifts_only": True}
    problem = week(["ana"], [need("mon 9-15"), need("+tue 9-15")], rules=rules, weeks=2)
    Path("week.json").write_text(problem.model_dump_json())
    run("design week.json --time-limit 0.3 -o shifts.csv")
    assert [(row["worker_id"], row["named_shift"]) for row in rows("shifts.csv")] == [("", "Day")] * 2
    shown = run(f"solve week.json --design shifts.csv {QUICK} -o out.csv").output
    assert "2 weeks from Mon 5 Apr 2027" in shown
    assert times(read_shifts("out.csv", problem)) == spans("mon 8-16", "+tue 8-16")
    run("check week.json out.csv --strict")


def test_on_a_split_day_a_time_says_which_shift_needs_a_replacement():
    problem = week(["ana", "ben"], rules={"max_shifts_per_day": 2})
    Path("week.json").write_text(problem.model_dump_json())
    write_shifts("roster.csv", [shift("ana", "mon 6-10"), shift("ana", "mon 16-21")], problem.site)
    with pytest.raises(Failure, match="2 shifts on 2027-04-05; give --day as 2027-04-05T06:00 or 2027-04-05T16:00"):
        replacements(Path("week.json"), Path("roster.csv"), worker="ana", day="2027-04-05")
    assert "16:00 to 21:00" in run("replacements week.json roster.csv --worker ana --day 2027-04-05T16:00").output
