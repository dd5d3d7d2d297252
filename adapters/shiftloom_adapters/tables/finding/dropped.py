"""Find the columns that a reading would leave out although they look like shifts or availability."""

import re
from collections.abc import Collection
from datetime import timedelta
from typing import Protocol

from shiftloom_adapters.tables.finding.day_headers import ASKS_WHEN, Day, weekday_in
from shiftloom_adapters.tables.finding.profile import Profile
from shiftloom_adapters.tables.words.columns import is_remark
from shiftloom_adapters.tables.words.phrases import senses_of, words_of

_BOOKKEEPING = re.compile(
    r"\b(creat|updat|modif|edit|chang|approv|submit|request|export|import|publish|confirm|sync|last|login|added|sent|"
    r"timestamp|complet|round|adjust|original|raw|utc|gmt|pay\b|birth|hire|expir)"
)
_LENGTH = re.compile(r"\b(hours|hrs|total|duration|length|overtime|ot|regular|late\b|early|variance|diff|balance)")
_EDGES = {"start", "end", "in", "out"}
_WHEN = ("start", "times", "clock_in", "rostered_start")


class TableColumns(Protocol):
    """What this module needs to know of a `Table`, which calls it."""

    headers: list[str]
    profiles: list[Profile]
    columns: dict[str, int]
    days: dict[int, Day]
    meant: dict[int, tuple[str, int]]

    def is_chosen(self, index: int) -> bool:
        """Tell whether the user has said what a column is."""


def is_bookkeeping(header: str) -> bool:
    """Tell whether a header says when a record was made or changed, or restates its times."""
    return bool(_BOOKKEEPING.search(" ".join(words_of(header))))


def dropped_times(table: TableColumns, taken: Collection[int]) -> list[int]:
    """Return the columns of times or days that are outside `taken`, and that nothing explains."""
    has_times = any(index in taken for index in (*table.days, *(table.columns.get(name) for name in _WHEN)))
    dropped, stamps = [], []
    for index, (header, profile) in enumerate(zip(table.headers, table.profiles, strict=True)):
        if index in taken or table.is_chosen(index) or (header and is_remark(header)):
            continue
        if is_bookkeeping(header) and (profile.holds in ("stamp", "clock") or "pay" in words_of(header)):
            continue
        edge, daily = bool(senses_of(header) & _EDGES), weekday_in(header) is not None or bool(ASKS_WHEN.search(header))
        if table.meant.get(index, ("",))[0] == "submitted":
            continue
        further = any("#" in name for name, at in table.columns.items() if at == index)
        if has_times and index in table.meant and not further and not (edge and "turn" in senses_of(header)):
            continue  # The same shift by another measure, such as its rostered times beside the worked ones.
        if profile.holds == "stamp":
            stamps.append(index)
        elif profile.holds == "clock" and (edge or not _LENGTH.search(" ".join(words_of(header)))):
            late = profile.clocks and profile.clocks[len(profile.clocks) // 2] > timedelta(hours=12)
            dropped += [index] * bool(edge or late or not has_times)
        else:
            ranges = profile.holds == "range" or (profile.holds == "pair" and (daily or table.days))
            numbers = profile.is_numeric and edge and (daily or further)
            dropped += [index] * bool(ranges or numbers or (profile.holds == "days" and not has_times))
    return sorted(dropped + stamps * (len(stamps) > 1))
