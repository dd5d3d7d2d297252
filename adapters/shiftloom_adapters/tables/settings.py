"""A site's settings beside its tables: TOML, JSON, or a table of names and values."""

import json
import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from shiftloom_adapters.errors import InputError, message_of, quoted
from shiftloom_adapters.files import Sheet, parse_clock, parse_date, parse_number, read_text
from shiftloom_adapters.json_files import parse_json
from shiftloom_adapters.tables.options import OPTIONS, as_option
from shiftloom_adapters.tables.periods import weekdays
from shiftloom_adapters.tables.rule_text import READERS, clock_text
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Rules, Site
from shiftloom_schemas.base import WEEKDAYS, describe

_OTHER_NAMES = {"site": "id", "siteid": "id", "sitename": "name", "zone": "timezone", "preset": "presets"}
_OTHER_NAMES |= {"week": "week_start", "weekstarting": "week_start", "weekcommencing": "week_start", "law": "presets"}
_NAMES = {plain(name): name for name in (*Site.model_fields, *Rules.model_fields, *OPTIONS)} | _OTHER_NAMES
_LISTS = ("presets", "holidays", "closed_dates", "weekend", "days")
_TEXT = ("id", "name")


@dataclass
class Settings:
    """A site's fields, and options for reading its tables."""

    source: str = ""
    fields: dict[str, Any] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    """Where each setting was given, by its last name."""

    def site(self, defaults: dict[str, Any], overrides: dict[str, Any]) -> Site:
        """Return the site. A setting outranks a default, and an override outranks both."""
        try:
            return Site.model_validate({**defaults, **self.fields, **overrides})
        except ValidationError as error:
            path = error.errors()[0]["loc"]
            if path and path[0] in overrides:
                raise ValueError(describe(error)) from None
            place = next((self.places[part] for part in map(str, reversed(path)) if part in self.places), None)
            cause = describe(error, wordings={"extra_forbidden": "there is no such setting"})
            raise InputError(self.source, place, cause) from None

    def put(self, name: str, value: Any) -> None:
        """Take one setting. A rule may stand at the top, and a dotted name reaches inside a group."""
        first, *path = name.split(".")
        first = _NAMES.get(plain(first), first)
        if first == "options" and (path or isinstance(value, dict)):  # Only here does `site` name the option.
            self.options |= (
                {path[0]: as_option(value)} if path else {key: as_option(item) for key, item in value.items()}
            )
            return
        if first in OPTIONS:
            self.options[first] = as_option(value)
            return
        if first == "rules" and isinstance(value, str):
            path = ["presets"]
        path = [*["rules"] * (first in Rules.model_fields), first, *path]
        holder = self.fields
        for part in path[:-1]:
            if not isinstance(holder := holder.setdefault(part, {}), dict):
                raise ValueError(f"{part} already has a value")
        if isinstance(value, dict) and isinstance(holder.get(path[-1]), dict):
            value = holder[path[-1]] | value
        elif path[-1] in holder:
            raise ValueError(f"{quoted(name)} is set twice")
        holder[path[-1]] = (
            _from_text(path[-1], value, self.options.get("date_order")) if isinstance(value, str) else value
        )


def settings_file(path: Path) -> Settings:
    """Read settings in TOML or JSON."""
    text, settings = read_text(path), Settings(str(path))
    try:
        document = (
            parse_json(text, str(path))
            if path.suffix.lower() == ".json"
            else tomllib.loads(re.sub("\r\n?", "\n", text))
        )
    except tomllib.TOMLDecodeError as error:
        raise InputError(path, None, f"not valid TOML: {error}") from None
    if not isinstance(document, dict):
        raise InputError(path, None, "the settings must be an object of names and values")
    for number, line in reversed(list(enumerate(text.splitlines(), 1))):
        if named := re.match(r'\s*"?([\w.]+)"?\s*[=:]', line):
            settings.places[named[1].rpartition(".")[2]] = f"line {number}"
    if isinstance(document.get("site"), dict):
        document = document.pop("site") | document
    for name, value in document.items():
        try:
            settings.put(name, value)
        except ValueError as error:
            raise InputError(path, settings.places.get(name), f"{name}: " + message_of(error)) from None
    return settings


def settings_sheet(sheet: Sheet) -> Settings:
    """Read settings from rows of a name and a value, or from a row of names over a row of values."""
    settings = Settings(sheet.source)
    rows = [row for row in sheet.rows() if sum(map(bool, row.cells)) > 1 and not row.cells[0].startswith("#")]
    pairs = [(row.number, cells[0], cells[1]) for row in rows for cells in [list(filter(None, row.cells))]]
    if len(rows) == 2 and all(plain(cell.split(".")[0]) in _NAMES for cell in rows[0].cells if cell):
        pairs = [(rows[1].number, name, value) for name, value in zip(*(r.cells for r in rows), strict=False) if value]
    for number, name, value in pairs:
        if plain(value) == "value":
            continue
        try:
            settings.put(name, value)
            if _NAMES.get(plain(name)) == "week_start":
                settings.options["week_start"] = str(parse_date(value, settings.options.get("date_order")))
        except ValueError as error:
            raise sheet.fault(number, f"{name}: " + message_of(error)) from None
        settings.places[_NAMES.get(plain(name), name.rpartition(".")[2])] = sheet.place(number)
    return settings


def _from_text(name: str, text: str, date_order: str | None) -> Any:
    """Turn text into the list, windows, time or number that a setting takes."""
    if name in _TEXT:
        return text
    if text[:1] in ("[", "{"):
        return json.loads(text)
    if name in READERS:
        return READERS[name](text)
    if name in ("weekend", "days", "week_starts_on", "weekday") and (days := weekdays(text)):
        return [WEEKDAYS[day] for day in days] if name in _LISTS or len(days) > 1 else WEEKDAYS[days[0]]
    if name in _LISTS:
        parts = [part.strip().lower() for part in re.split("[,;]", text) if part.strip()]
        return parts if name == "presets" else [parse_date(part, date_order) for part in parts]
    if name in ("day_starts_at", "starts_before", "ends_after", "time"):
        return clock_text(parse_clock(text).seconds)
    with suppress(ValueError):
        number = parse_number(text)
        return float(number) if number % 1 else int(number)
    return text
