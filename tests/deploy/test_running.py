"""The service, started as the chart and the compose file start it, on real Kafka and PostgreSQL."""

import json
import math
import re
import signal
import subprocess
import uuid
from contextlib import ExitStack, closing
from types import SimpleNamespace

import pytest
import yaml
from kafka import KafkaAdminClient
from prometheus_client.parser import text_string_to_metric_families

from deploy.grafana.dashboard import OUTPUT
from tests.deploy.chart import render
from tests.deploy.image import Container, Pod
from tests.support.fixtures import skip_if_unavailable
from tests.support.installs import compiled_files
from tests.support.processes import ROOT, free_port, wait_until
from tests.support.prometheus import Prometheus

pytestmark = pytest.mark.slow
TOKEN = "a-token-for-the-tests"
COMPOSE = ROOT / "deploy" / "compose.yaml"
BOARD = json.loads(OUTPUT.read_text())


def total(container, name):
    families = text_string_to_metric_families(container.request("GET", "/metrics").text)
    return sum(sample.value for family in families for sample in family.samples if sample.name == name)


def wait_for_a_roster(container):
    published = "shiftloom_site_last_publication_timestamp_seconds"
    wait_until(lambda: total(container, published), f"a roster (see {container.log})", timeout=300)


def post(pod, events):
    headers = {"authorization": f"Bearer {TOKEN}", "content-type": "application/x-ndjson"}
    return pod.request("POST", "/events", content=events, headers=headers)


@pytest.fixture(scope="module")
def example_events(run_program):
    return run_program("shiftloom", "demo", "--events")


@pytest.fixture(scope="module")
def make_pod(image, run_program, tmp_path_factory):
    """Renders a workload of the chart. Pods share this machine, so each is given loopback and a port of its own."""

    def make(base, kind, name, values, secrets):
        manifests = render(run_program, base, values | {"host": "127.0.0.1", "port": free_port()})
        return Pod(image, tmp_path_factory.mktemp(name), manifests[kind][name], secrets)

    return make


@pytest.fixture(scope="module")
def cluster(make_pod, run_program, example_events, kafka, postgres_server, tmp_path_factory):
    """The production values installed, scraped by Prometheus, and sent the example site and one bad event."""
    values = {"kafka": {"bootstrapServers": kafka.address("SASL_SSL"), "topicPrefix": f"{uuid.uuid4().hex}."}}
    secrets = {
        "shiftloom": {"token": TOKEN, "database-url": postgres_server.new_database()},
        "kafka-user": {"username": kafka.username, "password": kafka.password},
        "kafka-ca": {"ca.crt": kafka.certificates.ca.read_text()},
    }
    migration = make_pod("production", "Job", "shiftloom-migrate", values, secrets).run()
    assert migration.returncode == 0, migration.stderr
    ingest, solver = (
        make_pod("production", "Deployment", f"shiftloom-{role}", values, secrets) for role in ("ingest", "solver")
    )
    with skip_if_unavailable():
        prometheus = Prometheus(tmp_path_factory.mktemp("prometheus"), [ingest.address, solver.address])

    with ExitStack() as running:
        for server in (prometheus, ingest, solver):
            running.enter_context(server)
        wait_until(lambda: ingest.passes("readiness") and solver.passes("readiness"), "both pods to be ready")
        wait_until(lambda: prometheus.values("sum(up)") == [2], "Prometheus to scrape both pods")
        assert post(ingest, example_events).is_success
        post(ingest, "not an event")
        wait_for_a_roster(ingest)
        for seen in ("shiftloom_solve_duration_seconds_count > 0", "shiftloom_site_gap_ratio"):
            wait_until(lambda seen=seen: prometheus.values(seen), f"Prometheus to see {seen}")
        manifests = render(run_program, "production", values)
        yield SimpleNamespace(ingest=ingest, solver=solver, prometheus=prometheus, manifests=manifests)


def test_ingest_takes_the_events_and_the_solver_makes_the_roster(cluster):
    assert total(cluster.ingest, "shiftloom_events_total") > total(cluster.solver, "shiftloom_events_total") == 0
    assert total(cluster.solver, "shiftloom_rosters_total") > total(cluster.ingest, "shiftloom_rosters_total") == 0
    for pod in (cluster.ingest, cluster.solver):
        assert all(pod.passes(probe) for probe in ("startup", "liveness", "readiness"))
        assert pod.request("POST", "/events").status_code == 401


def test_the_solver_compiles_nothing(cluster):
    assert total(cluster.solver, "shiftloom_rosters_total") > 0
    assert compiled_files(cluster.solver.root) == {}
    assert "compiling" not in cluster.solver.output()


def with_variables(expression):
    """Fill in a query as Grafana does when the dashboard opens."""
    variables = {variable["name"]: variable.get("allValue") for variable in BOARD["templating"]["list"]}
    return re.sub(r"\$(\w+)", lambda match: (variables | {"__rate_interval": "10m"})[match[1]], expression)


def test_every_dashboard_query_returns_data(cluster):
    queries = [(panel["title"], target["expr"]) for panel in BOARD["panels"] for target in panel.get("targets", ())]
    answers = {query: cluster.prometheus.values(with_variables(query[1])) for query in queries}
    assert len(answers) > 40
    empty = [title for (title, _), values in answers.items() if not values or not all(map(math.isfinite, values))]
    assert empty == ["Forecast error", "Backtest of Shiftloom's own forecast"]  # The example site has no drivers.


def test_the_dashboard_offers_the_example_site(cluster):
    [query] = [variable["query"] for variable in BOARD["templating"]["list"] if variable["name"] == "site"]
    selector, label = re.fullmatch(r"label_values\((.*), (\w+)\)", with_variables(query)).groups()
    assert cluster.prometheus.get(f"label/{label}/values", **{"match[]": selector}) == ["cafe"]


def test_the_bad_event_raises_its_alert_and_no_other_is_raised(cluster):
    def raised():
        return {alert["labels"]["alertname"] for alert in cluster.prometheus.get("alerts")["alerts"]}

    wait_until(lambda: raised() == {"ShiftloomDeadLetters"}, "only the dead-letter alert", timeout=30)
    assert {rule["health"] for group in cluster.prometheus.get("rules")["groups"] for rule in group["rules"]} == {"ok"}


def test_keda_watches_groups_and_topics_that_exist(cluster, kafka):
    with closing(KafkaAdminClient(bootstrap_servers=kafka.bootstrap_servers)) as admin:
        groups, topics = {group["group_id"] for group in admin.list_groups()}, set(admin.list_topics())
    scaled = cluster.manifests["ScaledObject"]
    triggers = {name: manifest["spec"]["triggers"][0]["metadata"] for name, manifest in scaled.items()}
    assert {trigger["consumerGroup"] for trigger in triggers.values()} <= groups
    assert triggers["shiftloom-solver"]["topic"] in topics


def test_one_pod_on_sqlite_stops_cleanly_and_keeps_its_rosters_on_its_volume(make_pod, example_events):
    with make_pod("sqlite", "Deployment", "shiftloom-combined", {}, {"shiftloom": {"token": TOKEN}}) as pod:
        wait_until(lambda: pod.passes("readiness"), "the pod to be ready")
        assert post(pod, example_events).is_success
        wait_for_a_roster(pod)
        pod.process.send_signal(signal.SIGTERM)
        assert pod.process.wait(120) == 0
        assert pod.path("/data/shiftloom.db").is_file()

        pod.start()
        assert total(pod, "shiftloom_site_wage_cost") > 0


def test_the_compose_file_is_valid_and_stays_on_loopback(run_program):
    run_program("check-jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE)
    services = yaml.safe_load(COMPOSE.read_text())["services"].values()
    assert all(port.startswith("127.0.0.1:") for service in services for port in service.get("ports", ()))
    mounted = [volume.split(":")[0] for service in services for volume in service.get("volumes", ())]
    assert all((COMPOSE.parent / source).exists() for source in mounted if source.startswith("."))


def test_the_compose_services_publish_the_example_site_however_often_they_are_started(image, kafka, postgres, tmp_path):
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    port = str(free_port())
    here = {
        "SHIFTLOOM_TOKEN": TOKEN,
        "SHIFTLOOM_KAFKA_BOOTSTRAP_SERVERS": kafka.bootstrap_servers,
        "SHIFTLOOM_DATABASE_URL": postgres,
    }
    apart = {"SHIFTLOOM_HOST": "127.0.0.1", "SHIFTLOOM_PORT": port, "SHIFTLOOM_TOPIC_PREFIX": f"{uuid.uuid4().hex}."}

    def container(name):
        variables = {key: here.get(key, value) for key, value in services[name]["environment"].items()} | apart
        command, entrypoint = services[name]["command"], services[name].get("entrypoint")
        return Container(image, tmp_path / name, command, variables, entrypoint=entrypoint)

    example = container("example")
    check = [word.replace(":8000/", f":{port}/") for word in services["shiftloom"]["healthcheck"]["test"][1:]]
    with container("shiftloom") as service:
        wait_until(lambda: service.answers("/health/ready"), "the service to be ready")
        subprocess.run(check, env=service.environment, check=True)
        sent = sum(int(re.search(r"Sent (\d+) events to Kafka", example.run().stdout)[1]) for _ in range(2))
        wait_until(lambda: total(service, "shiftloom_events_total") == sent, "every event to be taken")
        wait_for_a_roster(service)
        assert total(service, "shiftloom_dead_letters_total") == 0
