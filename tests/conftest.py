import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Hypothesis also draws the constants that it finds in whichever of our modules are loaded. Its examples would then
# depend on the order of the tests, whatever the seed. It has no setting for this.
assert hasattr(providers, "_get_local_constants")
providers._get_local_constants = providers.Constants

pytest_plugins = ["tests.support.fixtures"]

# A lower bound above the objective only warns the user. It must fail a test, also in a process that the test starts.
os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [os.environ.get("PYTHONWARNINGS"), "error:The lower bound of"]))

SHARED = Path(__file__).parent.parent.parent / "shared"


@pytest.fixture
def ctrl_c():
    """Give Ctrl-C its usual meaning, which a process started in the background lacks."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(scope="session")
def shared():
    """The reference material that is kept beside the project: benchmark instances and vendors' samples."""
    if not SHARED.is_dir():
        pytest.skip("the reference folder ../shared is not beside the project")
    return SHARED


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    return _fail_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _fail_skips_in_ci((yield))


def _fail_skips_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI allows no skips: {report.longrepr}"
    return report
