"""Installs of the product outside the checkout."""

import os
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement

from tests.support.processes import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def required_distributions(requirements):
    """Return the installed distributions that those requirements need, directly or not, by name."""
    found, seen, waiting = {}, set(), [Requirement(text) for text in requirements]
    while waiting:
        requirement = waiting.pop()
        if (key := (requirement.name, *requirement.extras)) in seen:
            continue
        seen.add(key)
        installed = distribution(requirement.name)
        found[installed.name] = installed
        for inner in map(Requirement, installed.requires or ()):
            if not inner.marker or any(inner.marker.evaluate({"extra": e}) for e in ("", *requirement.extras)):
                waiting.append(inner)
    return found


def install(prefix, source):
    """Make a virtual environment and pip-install the product into it.

    The declared dependencies, and no others, are first linked in from this environment, which saves downloading them.
    """
    venv.create(prefix, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": prefix}))
    for installed in required_distributions(PROJECT["dependencies"]).values():
        for name in {file.parts[0] for file in installed.files} - {"..", "__pycache__"}:
            if not (packages / name).is_symlink():
                (packages / name).symlink_to(installed.locate_file(name))
    command = [sys.executable, "-m", "pip", "--python", prefix / "bin" / "python", "install", "--quiet", source]
    subprocess.run(command, check=True, cwd=prefix)


def make_read_only(prefix):
    """Take away write access to everything but the linked dependencies."""
    for folder, _, names in os.walk(prefix):
        for path in (Path(folder), *(Path(folder, name) for name in names)):
            if not path.is_symlink():
                path.chmod(path.stat().st_mode & ~0o222)


def bound_by_permissions(*command):
    """Return the command so that even root obeys file permissions in it."""
    prefix = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    return [*prefix, *map(str, command)]


def compiled_files(cache):
    """Return the contents of the files of compiled code in a folder, by path."""
    return {path.relative_to(cache): path.read_bytes() for path in cache.rglob("*.jit")}
