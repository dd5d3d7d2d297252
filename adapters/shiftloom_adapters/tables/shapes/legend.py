"""Shift codes, such as E or Late, and the legend that gives their times."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import time
from itertools import islice

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files import Sheet, parse_range
from shiftloom_adapters.files.clocks import RANGE
from shiftloom_adapters.messages import Message, option
from shiftloom_adapters.tables.finding.profile import sort_of
from shiftloom_adapters.tables.table import Table
from shiftloom_adapters.tables.words.marks import AWAY, OFF
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Site

_LABEL = re.compile(r"(?i)(shift )?(legend|key|codes?|shift (times|types)|legende|légende|leyenda|凡例)\b:?")
_ENTRY = re.compile(r"([^\W_][\w/ ]{0,19}?)\s*(?:=|:(?=\s|\d\d?[:.-]|[^\W\d])(?<!\d:)|\s[-\u2013]\s|\()\s*(.+)")
_NEXT_ENTRY = re.compile(r"[,;|\n]\s*|\s+(?=[^\W\d][\w/]*\s*=)")


def site_shifts(site: Site) -> Mapping[str, tuple[time, time]]:
    """Return the start and end of each shift that the site has a name for."""
    return {named.name: (named.start, named.end) for named in reversed(site.rules.named_shifts or ())}


def name_shifts(table: Table, shifts: Mapping[str, tuple[time, time]]) -> None:
    """Give a table further codes. Its own legend and the option `shifts` outrank them."""
    table.codes = {plain(code): f"{start:%H:%M}-{end:%H:%M}" for code, (start, end) in shifts.items()} | table.codes


def is_legend_label(text: str) -> bool:
    """Tell whether a cell or a sheet's name announces a legend."""
    return bool(_LABEL.fullmatch(text))


def is_legend(sheet: Sheet) -> bool:
    """Tell whether a whole worksheet is a legend."""
    named = sheet.title and (is_legend_label(sheet.title) or plain(sheet.title) == "shifts")
    rows = [row.cells for row in islice(sheet.rows(), 60)] if named else []
    dated = any(sort_of(cell) in ("date", "stamp", "days") for cells in rows for cell in cells)
    return not dated and 2 * sum(bool(_entries(cells)) for cells in rows) >= len(rows) > 0


def is_code(text: str) -> bool:
    """Tell whether a cell could be a shift's code or name."""
    return len(text) <= 24 and text[:1].isalpha() and not RANGE.search(text)


def undefined(codes: Iterable[str]) -> Message:
    """Say which codes have no times, and how to give them some."""
    names = list({plain(code): code for code in codes}.values())
    listed = ", ".join(quoted(name, 24) for name in names[:12]) + ", ..." * (len(names) > 12)
    return (
        f"no times are known for {listed}; add a legend to the sheet, name the shifts in the site's rules, "
        f"or set " + option("shifts") + f", such as {names[0]}=07:00-15:00"
    )


def legend_of(table: Table, beside: Sequence[Sheet]) -> dict[str, str]:
    """Return the codes that are defined above, below or beside a table. Rows of a legend leave its records."""
    if not table.days and table.profile("times").holds != "text":
        return {}
    found = [entry for title in table.titles for entry in _inline(title)]
    above = (row.cells for row in islice(table.sheet.rows(), len(table.titles)))
    for cells in (*above, *(row.cells for sheet in beside for row in islice(sheet.rows(), 200))):
        found += _entries(cells)
    used = {plain(line.raw(index)) for line in table.sample for index in table.days or [table.columns["times"]]}
    labels = {plain(line.text("times") or line.name) for line in table.sample if not _entries(line.cells)}
    used |= set() if table.headers[table.columns.get("name", 0)] and table.has("name") else labels
    numbers = {line.number for line in table.sample}
    for block in _blocks_below(table):
        codes = {code for _, entries in block for code, _ in entries}
        apart = block[0][0] - 1 > table.last_header_row and block[0][0] - 1 not in numbers
        if not block[0][1] or codes & (used - {""} if apart else used - OFF - AWAY.keys()):
            found += [entry for _, entries in block for entry in entries]
            table.skip({number for number, _ in block}, "rows of the legend")
    legend: dict[str, str] = {}
    for code, stands_for in found:
        if legend.setdefault(code, stands_for) != stands_for and code in used - table.options.shifts.keys():
            both = f"{legend[code]} and {stands_for}"
            table.refusal = table.fault(
                f"the legend gives {quoted(code.upper())} as both {both}; set " + option("shifts")
            )
    return legend


def _blocks_below(table: Table) -> Iterator[list[tuple[int, list[tuple[str, str]]]]]:
    """Yield each run of rows that could be a legend, with what each row defines."""
    block: list[tuple[int, list[tuple[str, str]]]] = []
    used = {plain(line.raw(index)) for line in table.sample for index in table.days}
    for line in table.sample:
        filled = [cell for cell in line.cells if cell]
        entries = _entries(line.cells)
        label = is_legend_label(filled[0]) or (is_legend_label(filled[0].partition(":")[0]) and entries)
        sure = label or any(code in used or (len(code) <= 2 and filled[0].isupper()) for code, _ in entries[:1])
        if block and block[-1][1] and line.number > block[-1][0] + 1:
            yield block
            block = []
        if sure or (entries and (len(filled) == 1 or (block and not block[0][1]))):
            block += [(line.number, [])] * bool(label) + [(line.number, entries)]
        elif (
            block
            and not block[0][1]
            and not entries
            and all(sort_of(cell) == "text" for cell in filled)
            and len(block) < 3
        ):
            block.append((line.number, []))  # The legend's own header.
        elif block:
            yield block
            block = []
    yield from [block] if block else []


def _entries(cells: list[str]) -> list[tuple[str, str]]:
    """Return what a row defines, as in E = 07:00-15:00, or E | Early | 07:00 | 15:00."""
    filled = [cell for cell in cells if cell and cell != "=" and not is_legend_label(cell)]
    if all(inline := [_inline(cell) for cell in filled]):
        return [entry for entries in inline for entry in entries]
    clocks = [cell for cell in filled[1:] if sort_of(cell) == "clock" or re.fullmatch(r"\d{3,4}", cell)]
    ranges = [cell for cell in filled[1:] if RANGE.search(cell)]
    if not 1 < len(filled) < 7 or len(filled[0]) > 24 or len(ranges) > 1 or RANGE.search(filled[0]):
        return []
    stands_for = _meaning(ranges[0] if ranges else "-".join(clocks[:2]) if clocks else filled[1])
    names = [
        filled[0],
        *(cell for cell in filled[1:2] if is_code(cell) and plain(cell) not in (*OFF, *AWAY) and (ranges or clocks)),
    ]
    return (
        [(plain(name), stands_for) for name in names] if stands_for and (ranges or clocks or len(filled) == 2) else []
    )


def _inline(text: str) -> list[tuple[str, str]]:
    parts = _NEXT_ENTRY.split(_LABEL.sub("", text[:500], count=1).strip())
    entries = (found for part in parts if (found := _ENTRY.fullmatch(part.strip())))
    return [(plain(found[1]), meant) for found in entries if (meant := _meaning(found[2]))]


def _meaning(text: str) -> str:
    """Return the times, or the word for a day off, in the likes of "Early (7am-3pm)"; "" if there are none."""
    if plain(text) in AWAY or (plain(text) in OFF and len(text) > 2):
        return text
    with suppress(ValueError):
        ranges = [found[0] for found in RANGE.finditer(text) if parse_range(found[0], 0)]
        return "" if sort_of(text) == "date" else "+".join(ranges)
    return ""
