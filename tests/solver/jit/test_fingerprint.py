import importlib
import sys

import pytest

from shiftloom.solver.jit.fingerprint import fingerprint

SOURCES = {
    "tables.py": "import numpy as np\nWEIGHTS = np.array([1, 2, 3])\nLIMIT = 7\nUNUSED = 1\n",
    "callee.py": """
from shiftloom.solver.jit import inline
from sample import tables
from sample.tables import WEIGHTS

def made(offset):
    @inline
    def shifted(x):
        return x + offset
    return shifted

shifted = made(100)

@inline
def weigh(x):
    "Weighs."
    return shifted(min(x * WEIGHTS[1], tables.LIMIT))

def uncompiled():
    return 1
""",
    "caller.py": "from sample.callee import weigh\n\ndef entry(x):\n    return weigh(x) + 5\n",
}


def fingerprint_of(folder, old="", new=""):
    """Write the sample package with one piece of text replaced, and return the fingerprint of its entry point."""
    assert sum(source.count(old) for source in SOURCES.values()) == 1 or not old
    (folder / "sample").mkdir(parents=True)
    for name, source in SOURCES.items():
        (folder / "sample" / name).write_text(source.replace(old, new))
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        try:
            return fingerprint(importlib.import_module("sample.caller").entry)
        finally:
            for name in [name for name in sys.modules if name.partition(".")[0] == "sample"]:
                del sys.modules[name]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("+ 5", "+ 6"),
        ("min(", "max("),
        ("[1, 2, 3]", "[1, 9, 3]"),
        ("LIMIT = 7", "LIMIT = 8"),
        ("LIMIT = 7", "LIMIT = 7.0"),
        ("made(100)", "made(101)"),
        ("import inline", "import subroutine as inline"),
    ],
)
def test_a_change_to_anything_that_is_compiled_in_changes_the_fingerprint(tmp_path, old, new):
    assert fingerprint_of(tmp_path / "changed", old, new) != fingerprint_of(tmp_path / "original")


@pytest.mark.parametrize(
    ("old", "new"),
    [("", ""), ('"Weighs."', '"Weighs a number."\n\n    # A comment.'), ("UNUSED = 1", ""), ("return 1", "return 2")],
)
def test_paths_times_comments_and_code_that_is_not_compiled_in_do_not(tmp_path, old, new):
    assert fingerprint_of(tmp_path / "changed", old, new) == fingerprint_of(tmp_path / "original")


def test_a_value_that_cannot_be_fingerprinted_is_not_passed_over(tmp_path):
    with pytest.raises(TypeError, match="uses a dict"):
        fingerprint_of(tmp_path, "LIMIT = 7", "LIMIT = {}")
