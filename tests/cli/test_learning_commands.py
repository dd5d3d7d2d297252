import json
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from shiftloom.cli.main import app
from tests.learning.backtest.test_backtest import history
from tests.learning.cases import MON, TUE, habit, problem, worker
from tests.service import harness

ZONE = ("--timezone", "Europe/London")
QUICK = (*ZONE, "--iterations", "40000")


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def table(path, records):
    rows = [f"{r.worker_id},{r.role},{r.period.start:%Y-%m-%d %H:%M},{r.period.end:%Y-%m-%d %H:%M}" for r in records]
    path.write_text("\n".join(["worker,role,start,end", *rows]))
    return path


def test_a_backtest_reads_a_messy_export_and_lists_its_bad_rows(tmp_path):
    rows = [
        f"{r.worker_id};Till;{r.period.start:%d/%m/%Y};{r.period.start:%I:%M %p};{r.period.end:%I:%M %p};£12,50"
        for r in history([-1, 0])
    ]
    lines = ["Rota export", "", "Employee;Position;Date;Start Time;End Time;Hourly Rate", *rows]
    (tmp_path / "rota.csv").write_bytes("\r\n".join([*lines, "w1;Till;02/02/2027;soon;5:00 PM;"]).encode("utf-16"))
    result = run("backtest", tmp_path / "rota.csv", *QUICK, "--output", tmp_path / "out.json")
    assert result.exit_code == 0, result.output
    report = json.loads((tmp_path / "out.json").read_text())
    assert {"none", "last_week", "frequency", "trees"} <= set(report["overlap"])
    assert report["overlap"]["trees"] > 0.9 > report["overlap"]["none"]
    assert report["cost"]["actual"] == 192 * 12.5
    assert len(report["skipped"]) == 1
    assert "line 52" in report["skipped"][0]
    assert report["skipped"][0] in result.stderr
    assert "Most frequent" in result.stdout


@pytest.mark.parametrize(
    ("weeks", "flags", "cause"),
    [
        ([0], QUICK, "needs two whole weeks"),
        ([], QUICK, "rota.csv"),
        ([-1, 0], ("--timezone", "London"), "not an IANA time zone"),
        ([-1, 0], (*ZONE, "--time-limit", "nan"), "--time-limit must be above 0"),
        ([-1, 0], (*QUICK, "--output", "out.txt"), "must end in .json"),
    ],
)
def test_a_backtest_that_cannot_run_says_why_in_one_line(tmp_path, weeks, flags, cause):
    result = run("backtest", table(tmp_path / "rota.csv", history(weeks)), *flags)
    assert result.exit_code == 2
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_explain_tells_a_workers_rules_and_draws_both_trees(tmp_path):
    source = tmp_path / "week.json"
    source.write_text(problem(habit("7", range(-4, 0), [MON, TUE]), [worker("7", name="Ann"), "new"]).model_dump_json())
    result = run("explain", source, "ann", "-o", tmp_path / "a.svg", "--week-output", tmp_path / "b.svg")
    assert "Usually works 09:00 to 17:00 as till on Mon and Tue" in result.stdout
    assert "weekday  100%" in result.stdout
    assert all(ElementTree.parse(tmp_path / name).getroot().tag.endswith("svg") for name in ("a.svg", "b.svg"))
    assert "no history yet" in run("explain", source, "new").stdout
    assert "there is no worker 'bob'; ids include 7, new" in run("explain", source, "bob").stderr


def test_explain_reads_a_table_of_history_alone(tmp_path):
    source = table(tmp_path / "rota.csv", habit("ann", range(-4, 0), [MON]))
    assert "Usually works 09:00 to 17:00 as till on Mon" in run("explain", source, "ann", *ZONE).stdout
    assert "needs --timezone" in run("explain", source, "ann").stderr


def test_explain_shows_the_model_that_the_service_stored(tmp_path, monkeypatch):
    url = f"sqlite:///{tmp_path / 'service.db'}"
    monkeypatch.setenv("SHIFTLOOM_DATABASE_URL", url)
    steps = harness.Steps(url)
    with steps.database:
        steps.run(harness.site(), harness.worker("ann"), harness.history("ann", MON))
    assert "on Mon (100% of those days)" in run("explain", "shop", "ann", "--stored").stdout
    assert "no site 'bar'" in run("explain", "bar", "ann", "--stored").stderr
