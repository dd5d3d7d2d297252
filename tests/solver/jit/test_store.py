"""Each run is a new process that calls one small compiled function, which uses every decorator."""

import hashlib
import json
import os
import subprocess
import sys

import pytest

from shiftloom.solver.jit import store

PROGRAM = """
import json, time
from typing import NamedTuple
import numpy as np
from shiftloom.solver.jit import by_reference, entry_point, inline, subroutine
from shiftloom.solver.model import clock

class Pair(NamedTuple):
    left: np.ndarray
    right: np.ndarray

@inline
def product(pair, index):
    return pair.left[index] * pair.right[index]

@subroutine
def total(pair):
    return product(pair, 0) + product(pair, 1)

@entry_point
def dot(pair):
    return total(by_reference(pair))

def main():
    compiles = []
    began = clock.now(), time.monotonic()
    with clock.on_compiling(lambda: compiles.append(1)):
        result = dot(Pair(np.array([1, 2]), np.array([3, 4])))
    counted = (clock.now() - began[0]) / (time.monotonic() - began[1])
    print(json.dumps({"result": int(result), "compiled": bool(compiles), "part_on_the_clock": counted}))
"""


@pytest.fixture
def run(tmp_path):
    def run(before="", after="", folder="program", **variables):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / "sample.py").write_text(PROGRAM)
        done = subprocess.run(
            [sys.executable, "-c", f"{before}\nimport sample\nsample.main()\n{after}"],
            cwd=tmp_path / folder,
            env=os.environ | {"SHIFTLOOM_CACHE_DIR": str(tmp_path / "cache")} | variables,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        answer = json.loads(done.stdout)
        assert answer["result"] == 11
        return answer | {"log": done.stderr}

    return run


def test_code_is_compiled_once_off_the_clock_and_found_again_under_another_path(run):
    first, second = run(), run(folder="reinstalled")
    assert (first["compiled"], second["compiled"]) == (True, False)
    assert first["part_on_the_clock"] < 0.5
    assert first["log"] == second["log"] == ""


def _flip_a_bit(stored):
    return stored[:2000] + bytes([stored[2000] ^ 1]) + stored[2001:]


def _sound_but_not_code(_):
    return hashlib.sha256(b"rubbish").digest() + b"rubbish"


@pytest.mark.slow
@pytest.mark.parametrize("damage", [_flip_a_bit, lambda stored: stored[:500], lambda _: b"", _sound_but_not_code])
def test_a_damaged_file_is_compiled_again_and_replaced(run, tmp_path, damage):
    run()
    [path] = (tmp_path / "cache").iterdir()
    path.write_bytes(damage(path.read_bytes()))
    mended = run()
    assert mended["compiled"]
    assert "is not used" in mended["log"]
    assert not run()["compiled"]


@pytest.mark.slow
def test_shipped_code_for_any_processor_is_used_and_needs_no_cache(run, tmp_path):
    shipped = tmp_path / "shipped"
    shipped.mkdir()
    setup = "import pathlib; from shiftloom.solver.jit import store"
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "SHIFTLOOM_CACHE_DIR": str(tmp_path / "build")}
    run(setup, f"store.export(pathlib.Path({str(shipped)!r}))", **generic)
    assert not run(f"{setup}; store.SHIPPED = pathlib.Path({str(shipped)!r})")["compiled"]
    assert not list((tmp_path / "cache").iterdir())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("numba.core.codegen", "JITCodeLibrary"),
        ("numba.core.compiler", "CompileResult._rebuild"),
        ("numba.core.cpu", "CPUTargetOptions"),
        ("numba.core.typing.templates", "AttributeTemplate"),
    ],
)
def test_where_a_private_part_of_numba_has_moved_plain_njit_serves(run, module, name):
    # numba itself needs the part, so it is hidden only while our code is imported.
    hide = f"""
import numba, {module} as owner
*path, last = {name!r}.split(".")
for step in path:
    owner = getattr(owner, step)
part = vars(owner)[last]
delattr(owner, last)
import sample
setattr(owner, last, part)
"""
    assert "is not laid out as expected" in run(hide)["log"]


def test_a_cache_folder_that_cannot_be_made_gives_way_to_the_next(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SHIFTLOOM_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert store.cache_folder.__wrapped__() == tmp_path / "shiftloom"


def test_a_read_only_cache_is_read_and_what_it_lacks_is_kept_elsewhere_with_a_warning(run, tmp_path):
    # Root may write anywhere, so the folder is not made read-only by its mode.
    read_only = "from shiftloom.solver.jit import store; usual = store._is_writable\n"
    read_only += "store._is_writable = lambda folder: folder.name != 'cache' and usual(folder)"
    empty = run(read_only, XDG_CACHE_HOME=str(tmp_path / "home"))
    assert empty["compiled"]
    assert f"cache is not writable, so compiled code is kept in {tmp_path / 'home'}" in empty["log"]

    (tmp_path / "home" / "shiftloom").rename(tmp_path / "cache")
    filled = run(read_only, XDG_CACHE_HOME=str(tmp_path / "home"))
    assert (filled["compiled"], filled["log"]) == (False, "")


def test_code_for_newer_instructions_is_not_offered_to_a_processor_that_lacks_one(monkeypatch):
    needed = store.PORTABLE_TARGETS["x86-64-v3"]
    monkeypatch.setattr(store.numba.config, "CPU_NAME", None)
    monkeypatch.setattr(store, "_host_features", lambda: needed)
    assert store._runnable_targets() == ["x86-64-v3", "generic"]
    monkeypatch.setattr(store, "_host_features", lambda: needed - {"avx2"})
    assert store._runnable_targets() == ["generic"]
