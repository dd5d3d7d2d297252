"""Hold a person's shifts in a grid to the total at the end of their row."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from shiftloom_adapters.messages import option
from shiftloom_adapters.tables.table import Line, Table
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Period

_TOTAL = re.compile(r"(week(ly)?)?totals?|summe|gesamt")


def total_column(table: Table) -> int | None:
    """Return the column of each person's total, if there is one."""
    bare = next((index for index, header in enumerate(table.headers) if _TOTAL.fullmatch(plain(header))), None)
    if (index := table.columns.get("paid_hours", table.columns.get("total_hours", bare))) is None:
        return None
    return None if table.meant.get(index, ("",))[0] == "ignore" or table.profiles[index].holds == "money" else index


def check_total(line: Line, index: int, spans: Sequence[Period], days_away: int) -> None:
    """Raise ValueError if they disagree.

    Unpaid breaks may be off the total and paid leave on it. A bare "Total" may also count shifts or money.
    """
    totals = []
    for row in (line, *line.below):
        with suppress(ValueError):
            totals.append(row.hours(index) or 0)
    lengths = [span.duration / timedelta(hours=1) for span in spans]
    hours = sum(lengths)
    least, most = hours - sum(min(length / 6, 1.5) for length in lengths) - 0.1, hours + 12 * days_away + 0.1
    for total in {*totals, sum(totals)}:
        other = index not in line.table.columns.values() and (total == len(spans) or total >= 5 * hours > 0)
        if not any(totals) or other or least <= total <= most or least <= 24 * total <= most:
            return
    cause = f"the shifts come to {hours:g} hours, not {max(totals):g}"
    raise line.wrong(
        index, f"{cause}; mend the row, or set " + option("columns") + f" to {line.table.headers[index]}:ignore"
    )
