"""Tell who and what a table's ids, names and roles refer to."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from shiftloom_adapters.errors import UnknownWorker, quoted
from shiftloom_adapters.files.sheets import tidy, unguarded
from shiftloom_adapters.mapping import IdMap
from shiftloom_adapters.tables.table import Line
from shiftloom_schemas import Worker

PERSON = ("worker_id", "name", "first_name", "last_name", "email")
"""The fields that can name a person."""
ANY_ROLE = "staff"
"""The role of people and demand in tables that have no roles."""


class Staff:
    """The people who are known so far. Once it is `closed`, anyone else is a fault."""

    def __init__(self, workers: Iterable[Worker] = (), ids: IdMap | None = None, *, closed: bool = False) -> None:
        self.ids, self.closed = ids or IdMap(), closed
        self.listed = False
        """Whether the known people come from a list of staff, although others may appear too."""
        self.known: set[str] = set()
        self._aliases: dict[str, set[str]] = defaultdict(set)
        self._roles: dict[str, str] = {}
        self._exact_roles: set[str] = set()
        self._found: dict[tuple[str, str], str] = {}
        for worker in workers:
            self.add(worker.id, worker.name)
            self.add_roles(worker.roles)

    @property
    def names(self) -> Iterable[str]:
        """The ids and names by which people are known."""
        return self._aliases.keys()

    def add(self, worker_id: str, *names: str) -> None:
        """Make a person known by their id and by other names."""
        self.known.add(worker_id)
        self._found.clear()
        for name in filter(None, (worker_id, *names)):
            self._aliases[_key(name)].add(worker_id)

    def add_roles(self, roles: Iterable[str]) -> None:
        """Make roles known as they are spelt."""
        for role in roles:
            self._exact_roles.add(role)
            self._roles.setdefault(_key(role), role)

    def role(self, text: str) -> str:
        """Return a role as it was first spelt, whatever its letter case here."""
        role = self.ids.role(text)
        if role not in self._exact_roles:
            role = self._roles.setdefault(_key(role), " ".join(role.split()))
            self._exact_roles.add(role)
        return role

    def of(self, line: Line) -> str:
        """Return the id of the person whom a record is about."""
        given, name = line.text("worker_id"), line.name or line.text("email")
        if not line.table.names_people:
            given = line.table.options.worker or ""
        if not given and not name:
            raise ValueError("the row names no worker")
        if name[:1] == "#":
            line.text("name")  # Refuses a formula that failed.
        if (given, name) not in self._found:
            found = self.find(given, name)
            self._found[given, name] = found
        return self._found[given, name]

    def find(self, given: str = "", name: str = "") -> str:
        """Return the id that an id or a name stands for. Letter case, name order and leading zeros may differ."""
        text = given or name
        try:
            ours = self.ids.worker(text)
        except ValueError:
            if given or not self._aliases.get(_key(name)):
                raise
            ours = text
        if ours in self.known:
            return ours
        loosely = self.closed or self.listed or not (given or ours.isdigit())  # With no list, 7 and 007 are two people.
        matches = self._aliases.get(_key(ours), set()) if loosely else set()
        if not matches and (self.closed or self.listed):  # The staff list may have no ids, or only ids.
            matches = {found for found in self._aliases.get(_key(name), ()) if _key(found) == _key(name)}
        if len(matches) > 1:
            raise ValueError(f"{quoted(text)} could be {' or '.join(map(repr, sorted(matches)))}; give their id")
        if matches:
            return next(iter(matches))
        if self.closed:
            raise UnknownWorker(f"unknown worker {quoted(text)}")
        self.known.add(ours)
        for alias in filter(None, (ours, name)):
            self._aliases[_key(alias)].add(ours)
        return ours


def _key(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", unguarded(tidy(text))).casefold().replace("\u2019", "'").split())
    text = text.rstrip(".") or text
    if text.isdigit():
        return text.lstrip("0")
    last, comma, first = text.partition(",")
    return f"{first.strip()} {last.strip()}" if comma else text
