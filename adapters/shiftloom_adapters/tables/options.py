"""The options that settle what a table leaves open."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date, timedelta
from typing import Self

from shiftloom_adapters.errors import message_of, quoted
from shiftloom_adapters.files import parse_range
from shiftloom_adapters.files.code_pages import Hints
from shiftloom_adapters.messages import option
from shiftloom_adapters.options import choice
from shiftloom_adapters.tables.words.columns import FIELDS, meaning
from shiftloom_adapters.tables.words.marks import AWAY, OFF
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas.base import MAX_WEEKS

KINDS = ("workers", "availability", "leave", "demand", "drivers", "history")
PUNCHES = ("in", "out", "break_start", "break_end", "ignore")


@dataclass(frozen=True)
class TableOptions:
    """What the user has said about their tables. docs/reference/files.md explains each."""

    kind: str | None = None
    sheet: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    """Fields by the plain form of their headers."""
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    repeated_hour: str | None = None
    first_hour: int | None = None
    week_start: date | None = None
    weeks: int = 1
    times: str | None = None
    replace: bool = False
    site: str | None = None
    worker: str | None = None
    shifts: dict[str, str] = field(default_factory=dict)
    """What each code stands for, such as 07:00-15:00 or off, by its plain form."""
    punch_codes: dict[str, str] = field(default_factory=dict)
    longest_shift: timedelta | None = None
    drivers: tuple[str, ...] = ()
    """The names of the drivers to look for."""

    @property
    def by_header(self) -> dict[str, str]:
        """The choices of `columns` that go by a header, and not by a place such as "column 3"."""
        return {header: name for header, name in self.columns.items() if not re.fullmatch(r"column\d+", header)}

    @classmethod
    def parse(cls, options: Mapping[str, str] | None) -> Self:
        """Check options that are given as text."""
        given = options or {}
        for name in given:
            if name not in OPTIONS:
                raise ValueError(f"tables have no option {quoted(name)}; they take {', '.join(OPTIONS)}")

        def one_of(name: str, *allowed: str) -> str | None:
            return choice(given, name, *allowed) if name in given else None

        hour = given.get("first_hour")
        if hour is not None and hour not in map(str, range(13)):
            raise ValueError(option("first_hour") + f" is an hour from 0 to 12, not {quoted(hour)}")
        try:
            week_start = date.fromisoformat(given["week_start"]) if "week_start" in given else None
        except ValueError:
            raise ValueError(option("week_start") + f" is like 2027-03-01, not {quoted(given['week_start'])}") from None
        longest = given.get("longest_shift")
        if longest is not None and longest not in map(str, range(1, 49)):
            raise ValueError(option("longest_shift") + f" is a number of hours from 1 to 48, not {quoted(longest)}")
        return cls(
            kind=one_of("kind", *KINDS),
            sheet=given.get("sheet"),
            columns=_columns(given.get("columns", "")),
            encoding=given.get("encoding"),
            date_order=one_of("date_order", "dmy", "mdy"),
            decimal={"point": ".", "comma": ",", None: None}[one_of("decimal", "point", "comma")],
            repeated_hour=one_of("repeated_hour", "first", "second"),
            first_hour=None if hour is None else int(hour),
            week_start=week_start,
            weeks=int(one_of("weeks", *map(str, range(1, MAX_WEEKS + 1))) or 1),
            times=one_of("times", "worked", "rostered"),
            replace=one_of("replace", "no", "yes") == "yes",
            site=given.get("site", "").strip() or None,
            worker=given.get("worker", "").strip() or None,
            shifts=_shifts(given.get("shifts", "")),
            punch_codes=_punch_codes(given.get("punch_codes", "")),
            longest_shift=timedelta(hours=int(longest)) if longest else None,
            drivers=tuple(filter(None, map(str.strip, given.get("drivers", "").split(",")))),
        )


OPTIONS = tuple(one.name for one in fields(TableOptions))


def _columns(text: str) -> dict[str, str]:
    columns = {}
    for pair in filter(str.strip, text.split(",")):
        header, _, name = pair.rpartition(":")
        if not plain(header) or name.strip() not in (*FIELDS, "tick", "ignore"):
            known = ", ".join(FIELDS)
            raise ValueError(
                option("columns") + f" holds HEADER:FIELD, not {quoted(pair)}; a field is {known}, tick or ignore"
            )
        columns[plain(header)] = name.strip()
    return columns


def _shifts(text: str) -> dict[str, str]:
    shifts = {}
    for pair in filter(str.strip, re.split("[,;]", text)):
        code, stands_for = (*re.split(r"\s*[=:]\s*", pair.strip(), maxsplit=1), "")[:2]
        try:
            if not plain(code) or not stands_for:
                raise ValueError(f"{quoted(pair)} is not like E=07:00-15:00")
            for times in stands_for.split("+") if plain(stands_for) not in (*OFF, *AWAY) else ():
                parse_range(times)
        except ValueError as error:
            raise ValueError(option("shifts") + ": " + message_of(error)) from None
        shifts[plain(code)] = stands_for
    return shifts


def _punch_codes(text: str) -> dict[str, str]:
    codes = {}
    for pair in filter(str.strip, text.split(",")):
        code, _, name = pair.replace("=", ":").rpartition(":")
        if not plain(code) or name.strip() not in PUNCHES:
            raise ValueError(option("punch_codes") + f" gives each code as {' or '.join(PUNCHES)}, like F1:in,F2:out")
        codes[plain(code)] = name.strip()
    return codes


def as_option(value: object) -> str:
    """Return a value from a file of settings as an option's text. A table of names and values becomes a list."""
    if isinstance(value, Mapping):
        return ",".join(f"{name.replace(',', ' ').replace(':', ' ')}:{item}" for name, item in value.items())
    return str(value)


def table_hints(timezone: str | None) -> Hints:
    """Return what helps to choose a table's code page."""
    return Hints(timezone or "", lambda cell: meaning(cell, {}))
