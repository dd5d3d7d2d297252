"""Compile the solver while a wheel is built, and put the machine code into the wheel."""

import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_FOLDER_IN_WHEEL = "shiftloom/solver/jit/compiled"
_COMPILE = "import sys, pathlib, shiftloom.solver.warm_up as w; w.compile_into(pathlib.Path(sys.argv[1]))"


class CompileSolver(BuildHookInterface):
    """Runs one process for each kind of processor, since numba chooses its target when it is imported."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":  # Its source may change at any time, so it compiles on first use.
            return
        self.app.display_info("Compiling the solver into the wheel. The first time, this takes a minute or two.")
        processes = [self._start(target) for target in _targets()]
        exit_codes = [process.wait() for process in processes]
        if any(exit_codes):
            raise RuntimeError("the solver could not be compiled; the cause is above")
        for path in Path(self._scratch.name).iterdir():
            build_data["force_include"][str(path)] = f"{_FOLDER_IN_WHEEL}/{path.name}"
        # The code is for this version of Python, this system and this architecture, and the wheel's name must say so.
        build_data["pure_python"] = False
        build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

    def _start(self, target: str) -> subprocess.Popen[bytes]:
        sources = [str(Path(self.root, folder)) for folder in ("service", "adapters", "schemas")]
        # pip passes the packages of an isolated build on through PYTHONPATH.
        search_path = os.pathsep.join(filter(None, [*sources, os.environ.get("PYTHONPATH")]))
        variables = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        variables |= {"NUMBA_CPU_NAME": target, "NUMBA_CPU_FEATURES": "", "PYTHONPATH": search_path}
        return subprocess.Popen([sys.executable, "-B", "-c", _COMPILE, self._scratch.name], env=variables)


def _targets() -> list[str]:
    """Return those of `store.PORTABLE_TARGETS` to compile for. "generic" runs on any processor of the architecture."""
    if platform.machine().lower() in ("x86_64", "amd64"):
        return ["generic", "x86-64-v3"]
    return ["generic"]
