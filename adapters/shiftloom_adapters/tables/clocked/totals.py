"""Hold each row's times to the hours that the row itself states."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from shiftloom_adapters.messages import Message, option
from shiftloom_adapters.tables.table import Line, Table
from shiftloom_schemas import Period

TOTALS = ("paid_hours", "total_hours", "hours")

_HOUR = timedelta(hours=1)
_ROUNDING = 0.26
"""Clocks round to a quarter of an hour."""
_LONGEST_BREAK = 2.01
_UNITS: tuple[Callable[[float], float], ...] = (
    lambda hours: hours,
    lambda hours: int(hours) + hours % 1 / 0.6,  # 7.30 for seven and a half.
    lambda minutes: minutes / 60,
    lambda days: days * 24,
)


class Sampled(NamedTuple):
    """One of a table's first rows, with its length in hours by each of its measures."""

    line: Line
    day: date
    hours: Sequence[float]


class Totals:
    """The columns that state each row's own hours. Those that total a day or a week are not among them."""

    def __init__(self, table: Table, fields: Iterable[str], sample: Sequence[Sampled]) -> None:
        """Raises InputError if a column disagrees with most rows' times."""
        self.table = table
        self.units = {field: unit for field in fields if table.has(field) and (unit := self._unit(field, sample))}
        self._read: dict[tuple[str, str], float | None] = {}

    def stated(self, line: Line, field: str) -> float | None:
        """Return the hours that a row states, if it does."""
        if field not in self.units:
            return None
        if (key := (field, line.raw(self.table.columns[field]))) not in self._read:
            if len(self._read) > 10_000:
                self._read.clear()
            self._read[key] = self.units[field](amount) if (amount := _amount(line, field)) else None
        return self._read[key]

    def shortfall(
        self, line: Line, spans: Sequence[Period], others: Sequence[Period], unpaid: timedelta | None
    ) -> timedelta:
        """Return the unpaid time that only the row's totals tell of. Raises ValueError if they disagree with its times.

        `unpaid` is None where the table has no breaks of its own. The totals may be those of the `others`, as rostered.
        """
        gross = sum((span.end - span.start) / _HOUR for span in spans)
        net = gross - (unpaid / _HOUR if unpaid else 0)
        for field in self.units:
            if (stated := self.stated(line, field)) is None or abs(stated - net) < 0.02:
                if stated is not None and field == "paid_hours":
                    break
                continue
            rounded = any(edge.minute % 15 for span in spans for edge in (span.start, span.end))
            slack = _ROUNDING if rounded else 0.02
            planned = sum(span.duration / _HOUR for span in others)
            fitting = (net, *[gross] * (field != "paid_hours"), *([planned, planned - gross + net] if others else ()))
            if any(abs(stated - hours) <= slack for hours in fitting):
                continue
            if unpaid is None and 0 < net - stated <= min(_LONGEST_BREAK, net / 3):
                return timedelta(minutes=round((net - stated) * 60))
            raise line.wrong(field, f"the times come to {net:.4g} hours, not {stated:.4g}; " + self._hint(field))
        return timedelta()

    def _hint(self, field: str) -> Message:
        return (
            "if that is right, set " + option("columns") + f" to {self.table.headers[self.table.columns[field]]}:ignore"
        )

    def _unit(self, field: str, sample: Sequence[Sampled]) -> Callable[[float], float] | None:
        rows = [(row, amount) for row in sample if (amount := _amount(row.line, field))]
        days: dict[tuple[str, date], float] = defaultdict(float)
        for row in sample:
            days[_person(row.line), row.day] += row.hours[0]

        def fits(stated: float, measures: Iterable[float], under: float = _LONGEST_BREAK) -> bool:
            return any(-_ROUNDING <= hours - stated <= under for hours in measures)

        def score(unit: Callable[[float], float]) -> tuple[int, int]:
            exact = sum(any(abs(hours - unit(amount)) % 0.25 < 0.01 for hours in row.hours) for row, amount in rows)
            return sum(fits(unit(amount), row.hours) for row, amount in rows), exact

        unit = max(_UNITS, key=score)
        off = [(row, unit(amount)) for row, amount in rows if not fits(unit(amount), row.hours)]
        daily = sum(fits(stated, [days[_person(row.line), row.day]]) for row, stated in off)
        if not rows or 2 * daily > len(off) or 2 * sum(amount > 18 for _, amount in rows) >= len(rows) < 2 * len(off):
            return None
        if 2 * len(off) > len(rows):
            row, stated = off[0]
            cause = (
                f"the column {self.table.headers[self.table.columns[field]]!r} disagrees with the times of most rows"
            )
            raise self.table.sheet.fault(
                row.line.number, f"{cause}: {stated:.4g} hours against {row.hours[0]:.4g} here; " + self._hint(field)
            )
        return unit


def _amount(line: Line, field: str) -> float | None:
    with suppress(ValueError):
        return line.hours(field)
    return None


def _person(line: Line) -> str:
    return line.name or line.raw(line.table.columns.get("worker_id", len(line.cells)))
