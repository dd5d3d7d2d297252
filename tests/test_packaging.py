"""Installing the product. tests/deploy/test_image.py installs it from a git URL."""

import os
import re
import subprocess
import sys
import threading
import zipfile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from typer.testing import CliRunner

from shiftloom.cli.main import app
from tests.learning.cases import MON, TUE, WED, habit, need, problem
from tests.support.installs import PROJECT, bound_by_permissions, compiled_files, install, make_read_only
from tests.support.processes import ROOT, free_port


def test_help_loads_no_solver():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "shiftloom", "--help"], capture_output=True, text=True
    )
    loaded = set(re.findall(r"\| +([\w.]+)$", done.stderr, re.MULTILINE))
    assert "solve" in done.stdout
    assert "shiftloom.cli.main" in loaded
    assert not loaded & {"shiftloom.solver", "numba", "numpy", "ortools", "sklearn", "fastapi", "sqlalchemy"}


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    text = (ROOT / "constraints.txt").read_text()
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", text, re.MULTILINE))
    extras = [name for names in PROJECT["optional-dependencies"].values() for name in names]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        pin = pins.get(canonicalize_name(requirement.name))
        assert pin, f"{requirement} is not pinned: run `make pins`"
        assert pin in requirement.specifier, "run `make pins`"
    assert "://" not in text


def test_every_dependency_has_an_upper_bound():
    unbounded = [own.name for own in map(Requirement, PROJECT["dependencies"]) if "<" not in str(own.specifier)]
    assert unbounded == ["tzdata"]


def test_help_gives_a_flag_no_value():
    shown = CliRunner().invoke(app, ["demo", "--help"]).output
    assert ("--events" in shown, "bool" in shown.lower()) == (True, False)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the source distribution, which must therefore be whole too."""
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


@pytest.mark.slow
def test_the_wheel_holds_every_file_of_the_three_packages(wheel):
    packages = [ROOT / "service/shiftloom", ROOT / "adapters/shiftloom_adapters", ROOT / "schemas/shiftloom_schemas"]
    files = [(package, path) for package in packages for path in package.rglob("*") if "__pycache__" not in path.parts]
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name and "/jit/compiled/" not in name}
    assert shipped == {path.relative_to(package.parent).as_posix() for package, path in files if path.is_file()}


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """The wheel, installed in a read-only folder."""
    prefix = tmp_path_factory.mktemp("install")
    install(prefix, wheel)
    make_read_only(prefix)
    assert subprocess.run(bound_by_permissions("touch", prefix / "file"), capture_output=True).returncode
    return prefix


def run_installed(prefix, home, program, *arguments, **variables):
    """Run one of an install's programs for a user whose cache is empty, and return all that it prints."""
    command = bound_by_permissions(prefix / "bin" / program, *arguments)
    variables |= {"HOME": str(home), "PATH": os.defpath}
    done = subprocess.run(command, cwd=home, env=variables, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.mark.slow
def test_the_wheels_name_says_what_its_compiled_code_is_for(wheel):
    assert f"-cp{sys.version_info.major}{sys.version_info.minor}-" in wheel.name
    assert not wheel.name.endswith("-any.whl")


@pytest.mark.slow
def test_a_wheel_in_a_read_only_folder_runs_the_demo_without_compiling(installed, tmp_path):
    printed = run_installed(installed, tmp_path, "shiftloom", "demo")
    assert "Amara" in printed
    assert "compiling" not in printed.lower()
    assert compiled_files(tmp_path) == {}


EVERY_METHOD = """
import shiftloom
from shiftloom.examples import restaurant

print(shiftloom.solve(restaurant(0, 30).problem, iterations=100_000, prove=2).objective)
shop = shiftloom.read_problem("shop.json")
for method in ("ga", "ma", "mlma"):
    print(shiftloom.solve(shop, method=method, iterations=2000).objective)
"""


@pytest.mark.slow
def test_the_wheel_carries_every_method_and_gives_one_roster_on_any_processor(installed, tmp_path):
    history = habit("ann", range(-4, 0), [MON, TUE]) + habit("bob", range(-4, 0), [WED])
    (tmp_path / "shop.json").write_text(problem(history, demand=need([MON, TUE, WED])).model_dump_json())
    fastest = run_installed(installed, tmp_path, "python", "-c", EVERY_METHOD)
    oldest = run_installed(installed, tmp_path, "python", "-c", EVERY_METHOD, NUMBA_CPU_NAME="generic")
    assert fastest == oldest
    assert compiled_files(tmp_path) == {}


@pytest.mark.slow
def test_where_no_copy_fits_the_service_compiles_as_it_starts_and_says_so(tmp_path):
    variables = os.environ | {"SHIFTLOOM_CACHE_DIR": str(tmp_path / "empty"), "SHIFTLOOM_PORT": str(free_port())}
    command = [sys.executable, "-m", "shiftloom", "serve"]
    with subprocess.Popen(command, cwd=tmp_path, env=variables, stderr=subprocess.PIPE, text=True) as service:
        giving_up = threading.Timer(120, service.terminate)
        giving_up.start()
        try:
            assert any("compiling the search" in line for line in service.stderr)
        finally:
            giving_up.cancel()
            service.terminate()
