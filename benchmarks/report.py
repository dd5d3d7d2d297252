"""Write measured tables into the docs."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table."""
    head, *body = ("| " + " | ".join(map(str, line)) + " |" for line in (header, *rows))
    return "\n".join([head, "|---" * len(header) + "|", *body])


def table_without_last_column(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a table for the docs. They hold only this code's figures, so another checkout's column is left out."""
    return table(header[:-1], (row[:-1] for row in rows))


def machine() -> str:
    """Describe the hardware."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, Python {platform.python_version()}"


def publish(name: str, text: str) -> None:
    """Replace what stands between `<!-- name -->` and `<!-- /name -->` in docs/benchmarks.md."""
    head, opening, rest = PAGE.read_text().partition(f"<!-- {name} -->")
    _, closing, tail = rest.partition(f"<!-- /{name} -->")
    if not closing:
        raise SystemExit(f"{PAGE} has no block named {name}; the figures were:\n{text}")
    PAGE.write_text(f"{head}{opening}\n{text.strip()}\n{closing}{tail}")
