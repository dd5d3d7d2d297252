"""A site's own spreadsheets as a week's problem: what is understood of them, and what is left to ask."""

import re
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from shiftloom_adapters.errors import message_of
from shiftloom_adapters.messages import (
    CHOOSE_WEEKS,
    NAME_THE_KIND,
    SET_WEEK_START,
    WITH_WEEK_START,
    Advice,
    InputWarning,
    Part,
    SourceName,
)
from shiftloom_adapters.problems import read_problem
from shiftloom_adapters.tables import Understood, inspect_tables
from shiftloom_adapters.tables.folder import TABLE_SUFFIXES
from shiftloom_adapters.tables.options import OPTIONS
from shiftloom_adapters.tables.words.naming import SETTINGS
from shiftloom_schemas import Problem, Site

_CATCHING = threading.Lock()
"""Python has one list of caught warnings for all threads."""
_ASKED_ELSEWHERE = ("kind", "columns", "week_start", "weeks", "sheet")
_ADVICE_ON_THE_PAGE = {
    CHOOSE_WEEKS: "choose the week's first day",
    WITH_WEEK_START: "as the week's first day",
    SET_WEEK_START: "choose the week's first day",
    NAME_THE_KIND: "say which",
}
"""The page has fields of its own, where the command has flags and options."""


@dataclass(frozen=True)
class Upload:
    """One file."""

    name: str
    content: bytes
    kind: str = ""
    """What its owner says that it holds."""


@dataclass
class Reading:
    """What came of some files. With no problem, `fault` says why."""

    tables: list[list[Understood]] = field(default_factory=list)
    """For each file."""
    problem: Problem | None = None
    fault: str = ""
    remarks: list[str] = field(default_factory=list)
    asks: list[str] = field(default_factory=list)
    """The options, for all the files, that a refusal calls for."""


def read_uploads(uploads: Sequence[Upload], timezone: str, first: date | None, options: Mapping[str, str]) -> Reading:
    """Read the files as `shiftloom solve` reads a folder. Nothing is kept."""
    reading = Reading()
    site = Site(id="site", timezone=timezone)
    asked = []
    with TemporaryDirectory() as scratch, _CATCHING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        folder = Path(scratch)
        names = _save(uploads, folder)
        for_the_page = partial(_for_the_page, folder, names)
        try:
            reading.problem = read_problem(
                scratch, timezone=timezone, week_start=first, options={**options, "weeks": "1"}
            )
        except ValueError as error:
            reading.fault = for_the_page(error)
            asked += message_of(error).options
        reading.remarks = [for_the_page(each.message) for each in caught if isinstance(each.message, InputWarning)]
        if reading.problem:
            site, first = reading.problem.site, reading.problem.week_start
        for name, upload in zip(names, uploads, strict=True):
            own = {"kind": upload.kind, "week_start": str(first or ""), "drivers": ",".join(site.drivers)}
            tables = _inspected(folder / name, site, {**options, **{k: v for k, v in own.items() if v}}, for_the_page)
            reading.tables.append(tables)
            asked += [option for table in tables for option in table.asks]
    reading.asks = [name for name in dict.fromkeys(asked) if name in OPTIONS and name not in _ASKED_ELSEWHERE]
    return reading


def _for_the_page(folder: Path, names: Mapping[str, str], error: Exception) -> str:
    """Word an error or a warning with the page's own advice, and with the names that the files were uploaded under."""

    def reword(part: Part) -> Part:
        if isinstance(part, Advice):
            return _ADVICE_ON_THE_PAGE.get(part, part)
        if isinstance(part, SourceName):
            path = Path(part.name)
            return "" if path == folder else replace(part, name=names.get(path.name, path.name))
        return part

    return " ".join(str(message_of(error).reworded(reword)).split())


def _save(uploads: Sequence[Upload], folder: Path) -> dict[str, str]:
    """Return each file's own name, by the safe one that it is saved under. A name tells the reader what it holds."""
    names: dict[str, str] = {}
    for number, upload in enumerate(uploads, 1):
        given = Path(re.sub(r"[^\w .()-]+", "_", upload.name)[-60:].lstrip(". ") or "table")
        suffix = given.suffix if given.suffix.lower() in (*TABLE_SUFFIXES, ".toml", ".json") else ".csv"
        name = f"{upload.kind} ({number}){suffix}" if upload.kind else given.stem + suffix
        while name.casefold() in map(str.casefold, names):
            name = f"{number} {name}"
        (folder / name).write_bytes(upload.content)
        names[name] = upload.name
    return names


def _inspected(
    file: Path, site: Site, options: Mapping[str, str], word: Callable[[Exception], str]
) -> list[Understood]:
    if file.suffix.lower() in (".toml", ".json"):
        if SETTINGS.fullmatch(file.stem.lower()):
            return [Understood(file.name, "", kind="settings")]
        return [Understood(file.name, "", left_out=["only a file named site or settings is read, as settings"])]
    try:
        return inspect_tables(file, site, options=options, word_refusal=word)
    except ValueError as error:
        return [Understood(file.name, "", refusal=word(error), asks=message_of(error).options)]
