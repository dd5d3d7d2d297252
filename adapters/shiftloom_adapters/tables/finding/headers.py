"""Find a table's header under its titles. It may take several rows, or be missing."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from shiftloom_adapters.files import Row, Sheet
from shiftloom_adapters.messages import option
from shiftloom_adapters.tables.finding.day_headers import (
    Day,
    day_numbers,
    days_in_row,
    days_over_parts,
    part_of,
    spelt_out,
)
from shiftloom_adapters.tables.finding.profile import sort_of
from shiftloom_adapters.tables.words.columns import is_day_label, match_columns
from shiftloom_adapters.tables.words.marks import is_summary

UNKNOWN = "no header names a known column, such as name, role, start or end; add one, or set " + option("columns")
_VALUES = ("stamp", "date", "clock", "range", "pair")


class Header(NamedTuple):
    """Where a header lies among a sheet's rows, and what it says of each column."""

    first: int
    end: int
    """The index of the row after it. With no header this equals `first`."""
    cells: list[str]
    days: dict[int, Day]


def find_header(sheet: Sheet, rows: list[Row], chosen: Mapping[str, str]) -> Header:
    """Return the header: the first row that names more than half as many fields as any does, with those it leans on."""
    if not rows:
        raise sheet.fault(None, "there are no rows")
    grid: list[list[str]] = []
    for row in rows:
        titles = [sheet.title or "", *(" ".join(above) for above in grid[:4])]
        grid.append(spelt_out(row.cells, " ".join(titles) if day_numbers(row.cells) else ""))
    scores = [header_score(cells, chosen) for cells in grid]
    if not (best := max(scores)) or (best == 1 and scores.index(best) > (_first_record(grid) or len(grid))):
        return _by_content(sheet, rows)
    width = _width(grid[scores.index(best)])
    at = next(i for i, cells in enumerate(grid) if 2 * scores[i] > best and 2 * _width(cells) >= width)
    block = _grid_rows(grid, at)
    if len(block) > 1 and (header := _stacked(grid, block)):
        return header
    cells = _grouped(grid[at - 1], grid[at]) if at else grid[at]
    return Header(at - (cells != grid[at]), at + 1, cells, days_in_row(cells))


def header_score(cells: list[str], chosen: Mapping[str, str]) -> int:
    """Count the fields and days that a row names."""
    if _is_record(cells):
        return 0
    fields, days = len(match_columns(cells, chosen)), len({day.label for day in days_in_row(cells).values()})
    return fields + (days if days > 2 or (fields and days + fields == _width(cells)) else 0)


def _width(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _is_record(cells: list[str]) -> bool:
    sorts = set(map(sort_of, cells))
    return "stamp" in sorts or {"date", "clock"} <= sorts


def _first_record(grid: list[list[str]]) -> int | None:
    return next((index for index, cells in enumerate(grid) if _width(cells) > 2 and _is_record(cells)), None)


def _by_content(sheet: Sheet, rows: list[Row]) -> Header:
    """With no known word to go by, the header is the row of words above the first row of dates or times."""
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    filled = Counter(_width(row.cells) for row in rows).most_common(1)[0][0]
    timed = (i for i, row in enumerate(rows) if any(sort_of(cell) in _VALUES for cell in row.cells))
    at = next((i for i in timed if _width(rows[i].cells) >= max(2, filled - 1)), None)
    if at is None:
        raise sheet.fault(rows[0].number, UNKNOWN)
    if at and _width(above := rows[at - 1].cells) >= max(2, filled - 1):
        return Header(at - 1, at, above, {})
    width = max(width, *(len(row.cells) for row in rows[at:]))
    return Header(at, at, [f"column {number}" for number in range(1, width + 1)], {})


def _tells(cells: list[str]) -> set[str]:
    """Return what a row would add to a grid's header."""
    labels = {cell for cell in cells if is_day_label(cell)}
    if sum(part_of(cell) == "start" for cell in cells) > 1 and "date" not in match_columns(cells, {}):
        return {"parts"}
    if len(labels) > 1 and not _is_record(cells):
        return {"dates" if any(map(str.isdigit, label)) else "weekdays" for label in labels}
    only_numbers = sum(cell.isdigit() for cell in cells) + len(match_columns(cells, {})) == _width(cells)
    return {"numbers"} if only_numbers and day_numbers(cells) else set()


def _grid_rows(grid: list[list[str]], at: int) -> list[int]:
    """Return the rows of a grid's header around one of them. Opening hours and the like may come between."""
    block, told = [at], _tells(grid[at])
    for step in (-1, 1):
        for index in range(at + step, max(-1, min(len(grid), at + 5 * step)), step):
            tells = _tells(grid[index])
            if step > 0 and ("parts" in _tells(grid[block[-1]]) or not (told or _only_names(grid[at]))):
                break
            if tells and not tells & told:
                block, told = sorted([*block, index]), told | tells
            elif step < 0 or not is_summary(next(filter(None, grid[index]))):
                break
    return block


def _only_names(cells: list[str]) -> bool:
    return match_columns(cells, {}).keys() <= {"name", "worker_id", "id", "role", "total_hours"}


def _stacked(grid: list[list[str]], block: list[int]) -> Header | None:
    """Join a header's rows, column by column."""
    width = max(len(grid[index]) for index in block)
    rows = [grid[index] + [""] * (width - len(grid[index])) for index in block]
    parts = rows.pop() if _tells(rows[-1]) == {"parts"} else None
    cells = []
    for column in zip(*rows, strict=True):
        labels = sorted(dict.fromkeys(filter(is_day_label, column)), key=lambda label: any(map(str.isdigit, label)))
        if labels and not any(map(str.isdigit, "".join(labels))):
            labels += [cell for cell in column if cell.isdigit()]
        cells.append(" ".join(labels) or next(filter(None, reversed(column)), ""))
    days = days_over_parts(cells, parts) if parts else days_in_row(cells)
    if parts:
        cells = [
            upper if part_of(lower) and upper else lower or upper for upper, lower in zip(cells, parts, strict=True)
        ]
        for day in days.values():
            for index in (index for indices in day.parts.values() for index in indices):
                cells[index] = f"{day.label} {parts[index]}"
    return Header(block[0], block[-1] + 1, cells, days) if len(days) > 1 else None


def _grouped(above: list[str], cells: list[str]) -> list[str]:
    """Put the likes of Scheduled and Actual, from the row above, before a Start and End that come twice."""
    starts = [index for index, cell in enumerate(cells) if part_of(cell) == "start" and cells.count(cell) > 1]
    if not starts or not all(above[index : index + 1] not in ([], [""]) for index in starts):
        return cells
    groups = {index + step: above[index] for index in starts for step in (0, 1)}
    return [f"{groups[index]} {cell}" if index in groups else cell for index, cell in enumerate(cells)]
