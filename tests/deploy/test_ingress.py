"""The chart's Ingress, against the routes that the service really has."""

import pytest

from shiftloom.bootstrap import Service
from shiftloom.settings import Settings
from shiftloom.web.guard import OPEN_PATHS
from shiftloom.web.server import create_app
from tests.deploy.chart import render

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:Duplicate Operation ID")]


@pytest.fixture(scope="module")
def exposed(run_program):
    """The Ingress's paths, each with its `pathType`."""
    [rule] = render(run_program, "production")["Ingress"]["shiftloom"]["spec"]["rules"]
    return {path["path"]: path["pathType"] for path in rule["http"]["paths"]}


def test_the_ingress_exposes_every_route_that_needs_a_token_or_a_link_and_no_other(exposed, tmp_path):
    app = create_app(Service(Settings(database_url=f"sqlite:///{tmp_path}/shiftloom.db")))
    expected = {}
    for route in set(app.openapi()["paths"]) - set(OPEN_PATHS):
        first_segment, *further_segments = route.split("/")[1:]
        if further_segments:
            expected[f"/{first_segment}/"] = "Prefix"
        else:
            expected[route] = "Exact"
    assert exposed == expected


@pytest.mark.parametrize("open_path", OPEN_PATHS)
def test_no_controller_sends_a_request_to_a_path_that_needs_no_token(exposed, open_path):
    """Traefik compares a prefix as a plain string. Kubernetes compares whole segments, less any final slash."""
    prefixes = [path for path, kind in exposed.items() if kind != "Exact"]
    assert open_path not in exposed
    assert [prefix for prefix in prefixes if open_path.startswith(prefix)] == []
    assert [prefix for prefix in prefixes if f"{open_path}/".startswith(prefix.rstrip("/") + "/")] == []
