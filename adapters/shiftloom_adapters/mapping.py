"""The mapping file: what each vendor calls a site's workers, roles, location and pay codes."""

import json
import re
import tomllib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, TypeAdapter, ValidationError, model_validator

from shiftloom_adapters.errors import InputError, UnknownWorker
from shiftloom_adapters.json_files import parse_json
from shiftloom_schemas.base import Id, Model, describe

MAX_MAPPING_BYTES = 5_000_000

Table = Literal["workers", "roles", "sites", "pay_codes", "shifts"]
_Code = Annotated[Id, BeforeValidator(lambda value: str(value).lower() if isinstance(value, int) else value)]


class IdMap(Model):
    """One format's part of the mapping file. Keys are Shiftloom's ids and values are the vendor's."""

    workers: dict[Id, _Code] = {}
    roles: dict[Id, _Code] = {}
    sites: dict[Id, _Code] = {}
    pay_codes: dict[Id, _Code] = {}
    shifts: dict[Id, _Code] = {}
    """The vendor's ids of shifts that were exported before, for a revision's updates and deletes."""
    same_ids: bool = False
    """Workers, roles and sites that are not listed have the same id on both sides."""
    options: dict[Id, _Code] = {}
    """Defaults for the format's options."""

    @model_validator(mode="after")
    def _workers_are_distinct(self) -> Self:
        owners: dict[str, str] = {}
        for ours, theirs in self.workers.items():
            if owners.setdefault(theirs, ours) != ours:
                raise ValueError(f"workers {owners[theirs]!r} and {ours!r} both map to {theirs!r}")
        return self

    @cached_property
    def _inverse(self) -> dict[str, dict[str, str]]:
        tables = {"workers": self.workers, "roles": self.roles}
        return {name: {theirs: ours for ours, theirs in reversed(table.items())} for name, table in tables.items()}

    def worker(self, vendor_id: str) -> str:
        """Return Shiftloom's id for a vendor's worker. With no workers listed, the vendor's ids are kept."""
        ours = self._inverse["workers"].get(vendor_id)
        if ours is None and self.workers and not self.same_ids:
            raise UnknownWorker(f"unknown worker {vendor_id!r}: the mapping does not list them")
        return ours or vendor_id

    def role(self, vendor_id: str) -> str:
        """Return Shiftloom's name for a vendor's role, or the vendor's id if it is not listed."""
        return self._inverse["roles"].get(vendor_id, vendor_id)


class Lookup:
    """Finds the vendor's ids for an export, and notes all that are missing so that one error can list them."""

    def __init__(self, format: str, ids: IdMap) -> None:
        self._format, self._ids = format, ids
        self._missing: dict[str, set[str]] = {}
        self._invalid: dict[str, None] = {}

    def text(self, table: Table, ours: str) -> str:
        """Return the vendor's id, or "" if there is none."""
        theirs: str | None = getattr(self._ids, table).get(ours)
        if theirs is None and self._ids.same_ids and table in ("workers", "roles", "sites"):
            return ours
        if theirs is None:
            self._missing.setdefault(table, set()).add(ours)
        return theirs or ""

    def number(self, table: Table, ours: str) -> int:
        """Return the vendor's id where that must be an integer, or 0 if there is none."""
        return self.whole(table, ours, self.text(table, ours))

    def whole(self, table: Table, ours: str, theirs: str) -> int:
        """Return a vendor's id as an integer, noting it if it is not one."""
        if theirs.isascii() and theirs.isdigit():
            return int(theirs)
        if theirs:
            self.refuse(f"{self._format}.{table}: {ours!r} must map to a whole number, not {theirs!r}")
        return 0

    def matching(self, table: Table, ours: str, pattern: str, form: str) -> str:
        """Return the vendor's id where that must have a certain form, or "" if it has not."""
        theirs = self.text(table, ours)
        if theirs and not re.fullmatch(pattern, theirs):
            self.refuse(f"{self._format}.{table}: {ours!r} must map to {form}, not {theirs!r}")
            return ""
        return theirs

    def refuse(self, cause: str) -> None:
        """Note a value that the vendor would not take."""
        self._invalid[cause] = None

    def check(self) -> None:
        """Raise one error that lists everything missing or refused, if anything is."""
        faults = [
            f"the mapping's {self._format}.{table} lacks {', '.join(map(repr, sorted(missing)))}"
            for table, missing in sorted(self._missing.items())
        ]
        if faults or self._invalid:
            raise InputError(f"export to {self._format}", None, "; ".join([*faults, *self._invalid]))


_FILE = TypeAdapter(dict[Id, IdMap])


def parse_mapping(document: bytes | Mapping[str, Any], source: str = "mapping") -> dict[str, IdMap]:
    """Read a mapping, in TOML or JSON or already parsed, and return each format's part by the format's name."""
    try:
        if isinstance(document, bytes):
            if len(document) > MAX_MAPPING_BYTES:
                raise ValueError(f"the file is over the limit of {MAX_MAPPING_BYTES:,} bytes")
            text = document.decode(json.detect_encoding(document))
            document = parse_json(text, source) if text.lstrip().startswith("{") else tomllib.loads(text)
        return _FILE.validate_python(document)
    except InputError:
        raise
    except ValidationError as error:
        raise InputError(source, "", describe(error)) from None
    except (ValueError, RecursionError) as error:
        raise InputError(source, "", f"not a mapping in TOML or JSON: {error}") from None


def read_mapping(path: Path) -> dict[str, IdMap]:
    """Read a mapping file."""
    with path.open("rb") as stream:
        return parse_mapping(stream.read(MAX_MAPPING_BYTES + 1), str(path))
