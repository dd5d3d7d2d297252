"""The breaks of a shift, from its own row and from the rows below it, and which of them are paid."""

import re
from datetime import timedelta
from functools import partial
from itertools import combinations

from shiftloom_adapters.tables.cells import parse_breaks
from shiftloom_adapters.tables.table import Line, Table
from shiftloom_adapters.tables.words.phrases import senses_of
from shiftloom_adapters.vendors.breaks import Timed, Untimed, fit_breaks
from shiftloom_schemas import Break, Period, Site

_FIELDS = ("breaks", "unpaid_breaks", "paid_breaks", "break_name", "break_paid", "break_start", "break_end")
_NAMED = re.compile(r"(?i)(?!.*(relie|cover))(.*\b(break|pause|descanso|pausa)\b.*|休憩)")
_PAY = re.compile(r"(?i)(un|non-?|not )?(paid|bezahlt)")
_ROUNDING = timedelta(minutes=1.5)

_Reported = tuple[Timed | Untimed, bool]
"""A break, and whether the file says if it is paid."""


def break_fields(table: Table) -> list[str]:
    """Return the table's fields that tell of breaks."""
    return [name for name in table.columns if name.partition("#")[0] in _FIELDS]


def break_label(line: Line) -> str:
    """Return the likes of "Meal break" from a row that is a break, with its times in the shifts' own columns."""
    return next((text for name in ("role", "reason", "status") if _NAMED.fullmatch(text := line.text(name))), "")


def breaks_of(
    line: Line, span: Period, site: Site, edges: tuple[str, str] = ("start", "end"), paid_time: timedelta | None = None
) -> tuple[tuple[Break, ...], list[str]]:
    """Return a record's breaks, and a remark on each that had to be cut to fit its shift.

    A break is unpaid unless its name, or the row's totals of breaks or its `paid_time`, say otherwise.
    """
    listed = [
        pause for row in (line, *line.below) for pause in _listed(row, span, site, edges if row is not line else None)
    ]
    unpaid, paid = (_in_cell(line, name, span, site) for name in ("unpaid_breaks", "paid_breaks"))
    stated = [*unpaid, *(pause._replace(paid=True) for pause in paid)]
    if stated and listed and all(isinstance(pause, Untimed) and not said for pause, said in listed):
        lengths = [pause for pause, _ in listed]
        if not line.text("unpaid_breaks"):  # They are the unpaid ones, or else all of them.
            is_total = "total" in senses_of(line.table.headers[line.table.columns["breaks"]])
            less = _length(paid) * (is_total or _length(paid) == _length(lengths))
            stated.insert(0, Untimed(max(_length(lengths) - less, timedelta()), False))
        listed = []
    if not listed:
        return fit_breaks(span, stated) if stated else ((), [])
    target: timedelta | None
    if line.text("unpaid_breaks"):
        target = _length(unpaid)
    elif paid_time is not None:
        target = span.duration - paid_time
    else:
        target = _length([pause for pause, _ in listed]) - _length(paid) if paid else None
    reported = _paid_to_fit(listed, target)
    if line.text("unpaid_breaks") and target is not None:
        if (missing := target - _length([pause for pause in reported if not pause.paid])) < -_ROUNDING:
            raise line.wrong("unpaid_breaks", "the unpaid breaks that are listed come to more than this")
        reported += [Untimed(timedelta(minutes=round(missing.seconds / 60)), False)] * (missing > _ROUNDING)
    return fit_breaks(span, reported)


def _listed(line: Line, span: Period, site: Site, edges: tuple[str, str] | None) -> list[_Reported]:
    pairs = [(name, name.replace("start", "end")) for name in line.table.columns if name.startswith("break_start")]
    name = line.text("break_name")
    if edges and (label := break_label(line)):
        pairs, name = [edges], label
    found: list[Timed | Untimed] = []
    for start, end in ((line.clock(first), line.clock(last)) for first, last in pairs):
        if start and not end:
            raise ValueError("the break has no end")
        if start.strip("0:") or (start and end.strip("0:")):
            apart = ":" in start and not (line.table.clocks.is_12_hour and len(start) < 6 > len(end))
            found += parse_breaks((" to " if apart else "-").join((start, end)), span, site)
    if not found and edges and not line.text("breaks"):
        paid = [(pause._replace(paid=True), True) for pause in _in_cell(line, "paid_breaks", span, site)]
        return paid + [(pause, True) for pause in _in_cell(line, "unpaid_breaks", span, site)] if not line.name else []
    found = found or _in_cell(line, "breaks", span, site)
    if (pay := _PAY.search(name)) or line.text("break_paid"):
        return [(pause._replace(paid=not pay[1] if pay else line.flag("break_paid")), True) for pause in found]
    return [(pause, bool(_PAY.search(line.text("breaks")))) for pause in found]


def _in_cell(line: Line, field: str, span: Period, site: Site) -> list[Timed | Untimed]:
    """Return the breaks in a field's cell, and in its further cells."""
    found = []
    for name, index in line.table.columns.items():
        if name.startswith(field) and line.text(name).strip("0.,:"):
            unit = line.table.break_unit(index)
            found += line.parsed(name, partial(parse_breaks, shift=span, site=site, header=unit)) or []
    return found


def _length(breaks: list[Timed | Untimed]) -> timedelta:
    return sum((b.length if isinstance(b, Untimed) else (b.end or b.start) - b.start for b in breaks), timedelta())


def _paid_to_fit(listed: list[_Reported], unpaid: timedelta | None) -> list[Timed | Untimed]:
    """Of the breaks that do not say, take as paid the fewest that leave that much time unpaid."""
    unsaid = [index for index, (_, said) in enumerate(listed) if not said][:8]
    for count in range(len(unsaid) + 1) if unpaid is not None else ():
        for chosen in combinations(unsaid, count):
            breaks = [pause._replace(paid=True) if at in chosen else pause for at, (pause, _) in enumerate(listed)]
            if unpaid is not None and abs(_length([pause for pause in breaks if not pause.paid]) - unpaid) <= _ROUNDING:
                return breaks
    return [pause for pause, _ in listed]
