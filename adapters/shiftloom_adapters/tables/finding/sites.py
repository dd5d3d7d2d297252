"""Files that hold several sites."""

import re
from collections.abc import Iterator
from dataclasses import replace

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files import Row, Sheet
from shiftloom_adapters.messages import Advice, option
from shiftloom_adapters.tables.table import Table
from shiftloom_adapters.tables.words.phrases import plain, senses_of

_SITE_NAME = re.compile(r"(?i)(site|store|branch|shop|restaurant|location|outlet|filiale)\W*\d+")
_MOST_LISTED = 20


def settle_site(table: Table) -> list[int]:
    """Find the columns that say which site a row is of, the likeliest first, and give that one the field."""
    named = sorted((rank, index) for index, (name, rank) in table.meant.items() if name == "site")
    found = [index for _, index in named if table.is_chosen(index) or _holds_sites(table, index)]
    found += [i for i in table.others if (cells := table.profiles[i].cells) and all(map(_SITE_NAME.fullmatch, cells))]
    table.columns.pop("site", None)
    table.meant = {index: meant for index, meant in table.meant.items() if meant[0] != "site"} | {
        index: table.meant.get(index, ("site", 0)) for index in found
    }
    table.columns |= {"site": found[0]} if found else {}
    return found


def one_site(table: Table, columns: list[int]) -> Table:
    """Return the table of the site that the option names. With none named, a table of several has a refusal."""
    wanted = table.options.site
    for index in columns if wanted else columns[:1]:
        sites = _sites(table, index)
        if wanted and _key(wanted) in sites:
            narrowed = Table(_only(table, index, _key(wanted)), table.options)
            settle_site(narrowed)
            narrowed.left_out["rows of other sites"] = sum(n for key, (_, n) in sites.items() if key != _key(wanted))
            return narrowed
    sites = _sites(table, columns[0]) if wanted and len(columns) > 1 else sites
    if len(sites) > 1 or (wanted and sites):
        header, names = table.headers[columns[0]], [quoted(name, 30) for name, _ in sites.values()]
        listed = ", ".join(names[:_MOST_LISTED]) + f" and {len(names) - _MOST_LISTED} more" * (
            len(names) > _MOST_LISTED
        )
        lead = f"there is no site {quoted(wanted)}; " if wanted else ""
        table.refusal = table.fault(
            f"{lead}the column {quoted(header)} holds the site{'s' * (len(sites) > 1)} {listed}; "
            f"set "
            + option("site")
            + " to one, or to read all as one site, "
            + Advice("set columns", "columns")
            + f" to {header}:ignore"
        )
    return table


def _holds_sites(table: Table, index: int) -> bool:
    """A column headed Restaurant or Shop may be a role, with ticks or the people needed; Home may be a telephone."""
    profile, header = table.profiles[index], table.headers[index]
    if profile.holds in ("flag", "number", "money", "email") or profile.is_timed:
        return False
    if plain(header) in ("site", "location") or senses_of(header) & {"id", "name"}:
        return True
    if plain(header) == "home" and (
        not profile.repeats or not table.has("date", "start", "times") or profile.is_numeric
    ):
        return False
    if profile.holds == "whole":
        return (table.names_people and not set(profile.cells) <= {"0", "1"}) or table.has(
            "people", "labour_hours", "role"
        )
    return True


def _key(site: str) -> str:
    return " ".join(site.casefold().split()).lstrip("0") or site


def _sites(table: Table, index: int) -> dict[str, tuple[str, int]]:
    """Return each site's name and how many rows it has, from the whole file."""
    counts: dict[str, int] = {}
    for number, cells in table.sheet.rows():
        if index < len(cells) and (site := cells[index]) in counts:
            counts[site] += 1
        elif number > table.last_header_row and len(counts) < 10_000 and _names_site(table, cells, index):
            counts[cells[index]] = 1
    sites: dict[str, tuple[str, int]] = {}
    for site, count in counts.items():
        name, before = sites.get(_key(site), (site, 0))
        sites[_key(site)] = name, before + count
    return sites


def _names_site(table: Table, cells: list[str], index: int) -> bool:
    """Tell a site from a total, a repeated header or a footer in its column."""
    return (
        cells[index : index + 1] not in ([], [""], ["-"]) and sum(map(bool, cells)) > 1 and not table.is_layout(cells)
    )


def _only(table: Table, index: int, wanted: str) -> Sheet:
    """A row with no site, such as a further break, goes with the row above."""

    def rows() -> Iterator[Row]:
        keep, known = True, dict[str, bool]()
        for row in table.sheet.rows():
            site = row.cells[index] if index < len(row.cells) else ""
            if site not in known and row.number > table.last_header_row and _names_site(table, row.cells, index):
                known[site] = _key(site) == wanted
            if keep := known.get(site, keep):
                yield row

    return replace(table.sheet, rows=rows)
