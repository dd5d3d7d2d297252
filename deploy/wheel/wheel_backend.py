"""The build backend: hatchling, with what it takes to compile the solver into a wheel.

A hook cannot ask for packages for a wheel alone, and an editable install, which compiles nothing, should not wait for
them.
"""

import re
import tomllib
from pathlib import Path

from hatchling import build
from hatchling.build import (
    build_editable,
    build_sdist,
    build_wheel,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]

_IMPORTED_BY_THE_SOLVER = {"holidays", "numba", "numpy", "ortools", "pydantic", "scipy", "tzdata"}


def get_requires_for_build_wheel(config_settings: dict[str, str] | None = None) -> list[str]:
    """Return hatchling's own requirements, and those of the product's that the solver imports."""
    dependencies = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    for_compiling = [one for one in dependencies if re.split(r"[^\w-]", one)[0] in _IMPORTED_BY_THE_SOLVER]
    return [*build.get_requires_for_build_wheel(config_settings), *for_compiling]
