import json
import re
from collections import Counter

import pytest
import yaml
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.plugins import register_default_plugins
from grafana_foundation_sdk.models.dashboard import Dashboard
from prometheus_client import generate_latest

from deploy.grafana import dashboard
from shiftloom.metrics import FLEET_GAUGES, SITE_GAUGES, Metrics, Snapshot
from tests.support.markdown import anchors
from tests.support.processes import ROOT
from tests.support.prometheus import FOLDER

BOARD = json.loads(dashboard.OUTPUT.read_text())
RULES = [rule for group in yaml.safe_load((FOLDER / "alerts.yml").read_text())["groups"] for rule in group["rules"]]
METRICS_PAGE = ROOT / "docs" / "reference" / "metrics.md"
RUNBOOK = ROOT / "docs" / "guides" / "monitor.md"


@pytest.fixture(scope="module")
def exposition():
    metrics = Metrics()
    metrics.snapshot = Snapshot({}, dict.fromkeys(FLEET_GAUGES, 0), {"cafe": dict.fromkeys(SITE_GAUGES, 0)})
    return generate_latest(metrics.registry).decode()


def test_the_dashboard_file_is_what_its_code_generates():
    assert dashboard.OUTPUT.read_text() == dashboard.render(), "run `make dashboard`"


def test_the_dashboard_holds_nothing_that_grafana_s_own_models_do_not_know():
    register_default_plugins()
    again = json.loads(JSONEncoder().encode(Dashboard.from_json(BOARD)))
    assert again == BOARD


def test_the_dashboard_asks_its_questions_in_order():
    assert [panel["title"] for panel in BOARD["panels"] if panel["type"] == "row"] == [
        "Is every site's roster out on time?",
        "Are the rosters good?",
        "Is learning healthy?",
        "Is the pipeline healthy?",
    ]


def test_the_panels_fill_the_grid_with_no_gap_or_overlap():
    boxes = [panel["gridPos"] for panel in BOARD["panels"]]
    cells = Counter((b["x"] + x, b["y"] + y) for b in boxes for x in range(b["w"]) for y in range(b["h"]))
    height = max(box["y"] + box["h"] for box in boxes)
    assert cells == Counter((x, y) for x in range(24) for y in range(height))


def test_the_dashboard_and_the_alerts_name_only_metrics_that_exist(exposition):
    exported = set(re.findall(r"^shiftloom_\w+", exposition, re.MULTILINE))
    assert set(re.findall(r"shiftloom_\w+", json.dumps([BOARD, RULES]))) <= exported


def test_the_manual_lists_every_metric_and_no_other(exposition):
    exported = {name for name in re.findall(r"# TYPE (shiftloom_\w+)", exposition) if not name.endswith("_created")}
    assert set(re.findall(r"^\| `(shiftloom_\w+)", METRICS_PAGE.read_text(), re.MULTILINE)) == exported


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule["alert"])
def test_every_alert_has_a_runbook_entry_and_is_tested_firing_and_quiet(rule):
    assert rule["annotations"]["runbook"] == f"docs/guides/monitor.md#{rule['alert'].lower()}"
    assert rule["alert"].lower() in anchors(RUNBOOK)
    tests = yaml.safe_load((FOLDER / "alerts_test.yml").read_text())["tests"]
    checks = [check for test in tests for check in test["alert_rule_test"] if check["alertname"] == rule["alert"]]
    assert {"exp_alerts" in check for check in checks} == {True, False}


@pytest.mark.slow
def test_the_alerts_fire_when_they_should(run_program):
    assert "SUCCESS" in run_program("promtool", "test", "rules", FOLDER / "alerts_test.yml")


@pytest.mark.slow
def test_promtool_accepts_the_configuration_and_the_metrics_names(run_program, exposition):
    assert f"{len(RULES)} rules found" in run_program("promtool", "check", "config", FOLDER / "prometheus.yml")
    run_program("promtool", "check", "metrics", input=exposition)
