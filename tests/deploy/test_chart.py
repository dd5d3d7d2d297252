import json
import tarfile
from importlib.metadata import version

import pytest
import yaml

from shiftloom.settings import Settings
from shiftloom_schemas import Site
from tests.deploy.chart import CHART, VALUES, plain_environment, pod_spec, render, template
from tests.support.processes import ROOT

pytestmark = pytest.mark.slow
OPTIONAL = {"Ingress", "ServiceMonitor", "PrometheusRule", "ConfigMap", "ScaledObject", "TriggerAuthentication"}


@pytest.fixture(scope="module", params=VALUES)
def manifests(run_program, request):
    return render(run_program, request.param)


@pytest.fixture(scope="module")
def production(run_program):
    return render(run_program, "production")


def workloads(manifests):
    return [*manifests["Deployment"].values(), *manifests.get("Job", {}).values()]


@pytest.mark.parametrize("values", [CHART / "values.yaml", *VALUES.values()], ids=lambda path: path.stem)
def test_helm_finds_no_lint(run_program, values):
    assert "0 chart(s) failed" in run_program("helm", "lint", "--strict", CHART, "-f", values)


@pytest.mark.parametrize("kubernetes", ["1.27", "1.37"])
def test_every_built_in_resource_passes_strict_validation(run_program, manifests, kubernetes, tmp_path):
    custom = ("keda.sh/", "monitoring.coreos.com/")
    built_in = [m for named in manifests.values() for m in named.values() if not m["apiVersion"].startswith(custom)]
    (tmp_path / "all.yaml").write_text(yaml.safe_dump_all(built_in))
    report = run_program("kubernetes-validate", "--strict", "-k", kubernetes, tmp_path / "all.yaml")
    assert report.count("passed for resource") == len(built_in), report


def test_every_pod_is_restricted_and_bounded(manifests):
    for pod in map(pod_spec, workloads(manifests)):
        [container] = pod["containers"]
        assert pod["securityContext"]["runAsNonRoot"]
        assert pod["securityContext"]["seccompProfile"] == {"type": "RuntimeDefault"}
        assert pod["automountServiceAccountToken"] is pod["enableServiceLinks"] is False
        assert container["securityContext"] == {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        }
        assert container["resources"]["requests"].keys() == {"cpu", "memory"}
        assert container["resources"]["limits"]["memory"]
        assert {mount["name"] for mount in container["volumeMounts"]} == {volume["name"] for volume in pod["volumes"]}


def test_every_variable_is_a_setting_and_no_secret_is_written_out(manifests):
    assert "Secret" not in manifests
    for workload in workloads(manifests):
        variables = plain_environment(workload)
        names = {name.removeprefix("SHIFTLOOM_").lower() for name in variables if name.startswith("SHIFTLOOM_")}
        assert names <= Settings.model_fields.keys()
        assert variables.get("SHIFTLOOM_TOKEN") is variables.get("SHIFTLOOM_KAFKA_SASL_PASSWORD") is None


def test_a_stopping_pod_outlasts_the_longest_solve(manifests):
    schemas = Site.model_json_schema()["$defs"].values()
    [limit] = [s["properties"]["time_limit"]["maximum"] for s in schemas if "time_limit" in s.get("properties", ())]
    for deployment in manifests["Deployment"].values():
        shutdown = float(plain_environment(deployment)["SHIFTLOOM_SHUTDOWN_SECONDS"])
        assert shutdown >= limit + Settings.model_fields["solve_grace_seconds"].default
        assert pod_spec(deployment)["terminationGracePeriodSeconds"] > shutdown + 15


@pytest.mark.parametrize("kind", ["Service", "PodDisruptionBudget"])
def test_each_deployment_is_selected_once_and_the_migration_never(manifests, kind):
    selected = [
        workload["metadata"]["name"]
        for selector in (manifest["spec"]["selector"] for manifest in manifests[kind].values())
        for workload in workloads(manifests)
        if selector.get("matchLabels", selector).items() <= workload["spec"]["template"]["metadata"]["labels"].items()
    ]
    assert sorted(selected) == sorted(manifests["Deployment"])


def test_the_migration_runs_before_the_pods_which_then_do_not_migrate(production):
    assert (
        production["Job"]["shiftloom-migrate"]["metadata"]["annotations"]["helm.sh/hook"] == "pre-install,pre-upgrade"
    )
    for deployment in production["Deployment"].values():
        assert plain_environment(deployment)["SHIFTLOOM_MIGRATE_ON_START"] == "false"


def test_sqlite_has_one_pod_at_a_time_and_outlives_the_release(run_program):
    manifests = render(run_program, "sqlite")
    [deployment] = manifests["Deployment"].values()
    assert (deployment["spec"]["replicas"], deployment["spec"]["strategy"]) == (1, {"type": "Recreate"})
    assert manifests["PersistentVolumeClaim"]["shiftloom"]["metadata"]["annotations"] == {
        "helm.sh/resource-policy": "keep"
    }


def test_the_optional_parts_come_only_when_asked_for(run_program, production):
    assert production.keys() - render(run_program, "minimal").keys() == OPTIONAL


def test_keda_owns_the_replica_count_of_what_it_scales(production):
    for scaled in production["ScaledObject"].values():
        assert "replicas" not in production["Deployment"][scaled["spec"]["scaleTargetRef"]["name"]]["spec"]
        [trigger] = scaled["spec"]["triggers"]
        assert all(isinstance(value, str) for value in trigger["metadata"].values())
        assert (trigger["metadata"]["sasl"], trigger["metadata"]["tls"]) == ("scram_sha512", "enable")
        secrets = production["TriggerAuthentication"][trigger["authenticationRef"]["name"]]["spec"]["secretTargetRef"]
        assert [secret["parameter"] for secret in secrets] == ["username", "password", "ca"]


def test_oauth_reaches_the_pods_and_keda_from_one_secret(run_program):
    sasl = {"mechanism": "OAUTHBEARER", "existingSecret": "idp", "scopeKey": "scope"}
    found = {
        own["kind"]: own
        for own in yaml.safe_load_all(template(run_program, "production", {"kafka": {"sasl": sasl}}))
        if own
    }
    variables = {
        own["name"]: own for own in pod_spec(found["Deployment"])["containers"][0]["env"] if "OAUTH" in own["name"]
    }
    assert {name: own["valueFrom"]["secretKeyRef"] for name, own in variables.items()} == {
        "SHIFTLOOM_KAFKA_OAUTH_SCOPE": {"name": "idp", "key": "scope"},
        "SHIFTLOOM_KAFKA_OAUTH_TOKEN_URL": {"name": "idp", "key": "token-url"},
    }
    assert found["ScaledObject"]["spec"]["triggers"][0]["metadata"]["sasl"] == "oauthbearer"
    parameters = [own["parameter"] for own in found["TriggerAuthentication"]["spec"]["secretTargetRef"]]
    assert parameters == ["username", "password", "oauthTokenEndpointUri", "scopes", "ca"]


def test_an_oauth_servers_authority_is_mounted_where_the_setting_points(run_program):
    sasl = {"mechanism": "OAUTHBEARER", "existingSecret": "idp", "caKey": "root.pem"}
    for deployment in render(run_program, "production", {"kafka": {"sasl": sasl}})["Deployment"].values():
        pod = pod_spec(deployment)
        [secret] = [volume["secret"] for volume in pod["volumes"] if volume["name"] == "oauth-ca"]
        [folder] = [own["mountPath"] for own in pod["containers"][0]["volumeMounts"] if own["name"] == "oauth-ca"]
        [item] = secret["items"]
        assert (secret["secretName"], item["key"]) == ("idp", "root.pem")
        assert plain_environment(deployment)["SHIFTLOOM_KAFKA_OAUTH_CAFILE"] == f"{folder}/{item['path']}"


def test_the_chart_ships_the_dashboard_and_the_rules_for_its_own_namespace(run_program, production, tmp_path):
    shipped = production["ConfigMap"]["shiftloom-dashboard"]["data"]["shiftloom.json"]
    assert json.loads(shipped) == json.loads((ROOT / "deploy/grafana/shiftloom.json").read_text())

    rules = production["PrometheusRule"]["shiftloom"]["spec"]
    (tmp_path / "rules.yml").write_text(yaml.safe_dump(rules))
    run_program("promtool", "check", "rules", tmp_path / "rules.yml")
    for expression in (rule["expr"] for group in rules["groups"] for rule in group["rules"]):
        assert expression.count("shiftloom_") == expression.count('{job="shiftloom", namespace="rosters"')

    monitor = production["ServiceMonitor"]["shiftloom"]["spec"]
    for service in production["Service"].values():
        assert monitor["selector"]["matchLabels"].items() <= service["metadata"]["labels"].items()
        assert service["metadata"]["labels"][monitor["jobLabel"]] == "shiftloom"


def test_a_packaged_chart_stands_alone_and_has_the_product_s_version(run_program, tmp_path):
    run_program("helm", "package", CHART, "--destination", tmp_path)
    [package] = tmp_path.glob("*.tgz")
    with tarfile.open(package) as archive:
        assert b"ShiftloomDown" in archive.extractfile("shiftloom/files/alerts.yml").read()
    assert f'image: "shiftloom:{version("shiftloom")}"' in run_program("helm", "template", package)


def test_names_fit_whatever_the_release_is_called(run_program):
    manifests = render(run_program, "production", release="r" * 53)
    assert len(manifests["Deployment"]) == len(manifests["Service"]) == 2
    assert max(len(name) for named in manifests.values() for name in named) <= 63


def test_settings_keep_their_form(run_program):
    settings = {
        "metrics_max_sites": 100_000,
        "retry_seconds": 0.5,
        "kafka_create_topics": False,
        "allowed_hosts": "a.b",
    }
    manifests = render(run_program, "production", {"settings": settings})
    for deployment in manifests["Deployment"].values():
        variables = plain_environment(deployment)
        written = [variables[f"SHIFTLOOM_{name.upper()}"] for name in settings]
        assert written == ["100000", "0.5", "false", "rosters.example.com,a.b"]


@pytest.mark.parametrize(
    ("base", "values", "message"),
    [
        ("sqlite", {"combined": {"replicas": 2}}, "SQLite cannot be shared"),
        ("minimal", {"database": {"type": "sqlite"}}, "SQLite cannot be shared"),
        ("sqlite", {"solver": {"keda": {"enabled": True}}}, "solver.keda needs mode=split"),
        ("minimal", {"settings": {"database_url": "sqlite:///x.db"}}, "SHIFTLOOM_DATABASE_URL is set twice"),
        ("minimal", {"extraEnv": [{"name": "SHIFTLOOM_DATABASE_URL", "value": "sqlite:///x.db"}]}, "is set twice"),
        ("minimal", {"kafka": {"bootstrapServers": ""}}, "several replicas need Kafka"),
        ("minimal", {"kafka": {"sasl": {"mechanism": "PLAIN"}}}, "SASL needs both"),
        ("minimal", {"kafka": {"tls": {"ca": {"existingSecret": "ca"}}}}, "need kafka.tls.enabled"),
        ("production", {"solver": {"keda": {"minReplicas": 13}}}, "above maxReplicas"),
        ("minimal", {"ingress": {"enabled": True}}, "needs ingress.host"),
        ("minimal", {"solver": {"replicaCount": 3}}, "replicaCount"),
        ("minimal", {"solver": {"replicas": "many"}}, "/solver/replicas"),
    ],
)
def test_values_that_cannot_work_are_refused_at_render_time(run_program, base, values, message):
    assert message in template(run_program, base, values, fails=True)
