import json
from dataclasses import asdict

import pytest

from benchmarks import instances, search
from benchmarks.search_runs import Log, Row, Trial

REFERENCE = "instance,best_known,lp_bound,paper_one_stage,comparable\n1_1,1000,900,1100,yes\n1_6,2000,1900,1500,no\n"


@pytest.fixture
def report(tmp_path, capsys):
    """Print the tables for a log of (trial, objective, violations, bound) on two made-up instances."""
    (tmp_path / "instances").mkdir()
    (tmp_path / "score.py").touch()
    (tmp_path / "reference.csv").write_text(REFERENCE)
    log = tmp_path / "log.jsonl"

    def printed(rows, *flags, code=None):
        code = code or Log(log, tmp_path, 2).code
        entries = [
            {"trial": trial._asdict(), "threads": 2, "row": asdict(Row(value, broken, bound, 1, [], [], code))}
            for trial, value, broken, bound in rows
        ]
        log.write_text("\n".join(map(json.dumps, entries)) + '\n{"trial": {"inst')
        search.main(["--data", str(tmp_path), "--log", str(log), "--sample", "1_1", "1_6", "--seeds", "1", *flags])
        return capsys.readouterr().out

    return printed


def joint(first, second, broken=None):
    return [(Trial("1_1", "joint", 10), first, broken or {}, None), (Trial("1_6", "joint", 10), second, {}, None)]


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (joint(999, 2006), "mean 0.10%, worst 0.30% | met"),
        (joint(990, 2022), "mean 0.05%, worst 1.10% | missed"),
        (joint(900, 2000, {"uncovered": 1}), "1 roster rejected | missed"),
    ],
)
def test_a_target_is_met_only_by_accepted_rosters_within_both_limits(report, rows, verdict):
    assert verdict in report(rows, "--sections", "gaps")


def test_the_paper_is_compared_only_where_its_value_can_be_reached(report):
    text = report(joint(999, 2006), "--sections")
    assert "lower on 1 of 1" in text
    assert "not comparable" in text


def test_the_rival_and_the_proof_are_judged_by_instance(report):
    rival = [(Trial(name, "mip-one-stage", 300), 1500, {}, None) for name in ("1_1", "1_6")]
    proofs = [(Trial(name, "joint", 10, prove=40), 1000, {}, bound) for name, bound in (("1_1", 990), ("1_6", 970))]
    text = report([*joint(1000, 2000), *rival, *proofs], "--sections")
    assert "no worse on 1 of 2 | missed" in text
    assert "mean 2.00%, worst 3.00% | met" in text


def test_the_proof_is_shown_with_and_without_column_generation(report):
    proofs = [
        (Trial(name, "joint", 10, without=part, prove=40), 1000, {}, bound)
        for name in ("1_1", "1_6")
        for part, bound in (("", 990), ("columns", 950))
    ]
    text = report(proofs, "--sections")
    assert "| whole | 1.00% |" in text
    assert "| without column generation | 5.00% |" in text


def test_a_run_resumes_from_the_log_unless_the_solver_has_changed(report):
    estimate = ("--sections", "gaps", "--estimate")
    assert "gaps: 1 solves" in report(joint(1, 1)[:1], *estimate)
    assert "gaps: 2 solves" in report(joint(1, 1), *estimate, code="older")
    assert "gaps: 0 solves" in report(joint(1, 1), *estimate, "--keep-stale", code="older")


def test_only_group_two_keeps_its_minimums(shared):
    problems = [instances.load(shared / "benchmark", name) for name in ("8_5", "8_10")]
    assert [any(w.limits.min_weekly_hours for w in problem.workers) for problem in problems] == [False, True]
