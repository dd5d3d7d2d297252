"""Shiftloom rosters hourly, multi-skilled teams.

The public interface is what this module exports, with the data types of `shiftloom_schemas`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from shiftloom.api import check, solve
    from shiftloom.solver.model.run import Progress, UnsupportedProblem
    from shiftloom_adapters.problems import read_problem
    from shiftloom_schemas import Problem, Result

__all__ = ["Problem", "Progress", "Result", "UnsupportedProblem", "check", "read_problem", "solve"]

_HOMES = {
    "Problem": "shiftloom_schemas",
    "Progress": "shiftloom.solver.model.run",
    "Result": "shiftloom_schemas",
    "UnsupportedProblem": "shiftloom.solver.model.run",
    "check": "shiftloom.api",
    "read_problem": "shiftloom_adapters.problems",
    "solve": "shiftloom.api",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts without numpy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'shiftloom' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
