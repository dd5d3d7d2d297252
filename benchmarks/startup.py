"""How long the first roster takes with an empty cache, against a later one: from a wheel, and from the checkout."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.checkout import HERE, environment
from benchmarks.report import publish, table
from tests.support.installs import install

_LATER_RUNS = 5


def seconds(python: Path, variables: dict[str, str], *arguments: str) -> float:
    """Return how long one `shiftloom` command takes."""
    began = time.monotonic()
    subprocess.run([python, "-m", "shiftloom", *arguments], env=variables, capture_output=True, check=True)
    return time.monotonic() - began


def first_and_later(python: Path, variables: dict[str, str]) -> list[str]:
    """Return the seconds of a first solve and of a later one, their ratio, and the seconds of the help."""
    with tempfile.TemporaryDirectory() as cache:
        variables = variables | {"SHIFTLOOM_CACHE_DIR": cache}
        solve = ("solve", str(HERE / "examples" / "cafe.json"), "--iterations", "1000")
        first = seconds(python, variables, *solve)
        later = median(seconds(python, variables, *solve) for _ in range(_LATER_RUNS))
        helping = median(seconds(python, variables, "--help") for _ in range(_LATER_RUNS))
    return [f"{first:.1f} s", f"{later:.1f} s", f"{first / later:.1f}", f"{helping:.2f} s"]


def main() -> None:
    """Print the table, and with --publish write it to the docs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="write the table into docs/benchmarks.md")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", scratch, HERE], check=True)
        prefix = Path(scratch, "install")
        install(prefix, next(Path(scratch).glob("*.whl")))
        without_checkout = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        rows = [("A wheel", *first_and_later(prefix / "bin" / "python", without_checkout))]
    rows.append(("A checkout", *first_and_later(Path(sys.executable), environment(HERE))))
    text = table(("Installed from", "First roster", "A later one", "Ratio", "`--help`"), rows)
    text += (
        "\n\n`startup`: the whole of `shiftloom solve` on the example café, with 1,000 moves. The cache is empty at "
        f"first. The later figures are medians of {_LATER_RUNS}."
    )
    print(text)
    if args.publish:
        publish("startup", text)


if __name__ == "__main__":
    main()
