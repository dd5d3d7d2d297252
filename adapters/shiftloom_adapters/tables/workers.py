"""Tables of workers: who they are, their roles, pay and limits."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.messages import option
from shiftloom_adapters.tables import rule_text
from shiftloom_adapters.tables.availability import week_in_row
from shiftloom_adapters.tables.staff import PERSON, Staff
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.words.columns import meaning
from shiftloom_adapters.tables.words.marks import NO, YES
from shiftloom_adapters.tables.words.phrases import plain, words_of
from shiftloom_schemas import Limits, Worker
from shiftloom_schemas.base import MAX_WORKERS

_LIMITS = [name for name in Limits.model_fields if meaning(name, {}) == (name, -1) and name != "breaks"]
_FLAGS = ("whole_weekends", "named_shifts_only")
_OWN = ("tags", "mentors", "role_expiry", "regular_shifts")
_DATES = {"employed_from": "start_date", "employed_until": "end_date", "birth_date": "birth_date"}
_LIST = re.compile(r"\s*[,;|/\n]\s*")
_FURTHER_ROLE = re.compile(r"(role|skill|position|job)\d|(second(ary)?|third|other|additional)(role|skill|position)s?")
_ROLE_RATE = re.compile(
    r"(?:hourly[ _])?(?:rate|pay|wage)[ _:(-]+(?:as |for )?(.+?)\)?|(.+?)[ _](?:rate|pay|wage)", re.I
)
_GONE = frozenset(("inactive", "left", "leaver", "terminated", "former", "archived"))
_ATTRIBUTE = re.compile(
    r"\b(is|has|can|flag|(full|part) ?time|ft|pt|salar\w+|exempt|casual|temp\w*|permanent|contract\w*|union|minor|"
    r"adult|student|under|over|age|gender|sex|(fe)?male|married|pension|insur\w+|visa|consent|opt|signed|verified|"
    r"enabled|archived|remote|overtime|eligible|probation|vollzeit|teilzeit|minijob)\b"
)
_PLACES = Decimal("0.0001")


class Listed(NamedTuple):
    """A worker and the row that first lists them."""

    row: int
    worker: Worker


def read_workers(table: Table, staff: Staff) -> Iterator[Listed | Remark]:
    """Yield each worker with just the fields that the table gives, and make them known to `staff`.

    Someone may have several rows, one for each role.
    """
    layout = _Layout(table, staff)
    fields = (*PERSON, *_LIMITS, *_DATES, *_DATES.values(), *_OWN, "role", "hourly_rate", "contract_hours", "hours")
    yield from table.uses(*fields, "incompatible_with", "active", "status", columns=layout.columns)
    layout.check_sense()
    listed: dict[str, Listed] = {}
    incompatible: dict[str, list[str]] = {}

    def read(line: Line) -> Iterator[Remark]:
        given = line.text("worker_id") or (line.text("name") and line.name) or line.name or line.text("email")
        if not given:
            raise ValueError("the row names no worker")
        worker_id = staff.ids.worker(given)
        staff.add(worker_id, line.name, line.text("email"))
        if len(listed) >= MAX_WORKERS and worker_id not in listed:
            raise table.sheet.fault(line.number, f"the table is over the limit of {MAX_WORKERS:,} workers")
        facts = layout.facts(line)
        if plain(line.text("status")) in _GONE or (line.text("active") and not line.flag("active")):
            facts |= {"roles": (), "contract_hours": None, "limits": Limits(), "expires": {}, "regular_shifts": ()}
            yield table.notice(line.number, f"{quoted(given)} is not active, so has no role and gets no shifts")
        worker = Worker(id=worker_id, **facts)
        earlier = listed.get(worker_id)
        listed[worker_id] = Listed(earlier.row, _joined(earlier, worker)) if earlier else Listed(line.number, worker)
        if table.has("incompatible_with"):
            incompatible.setdefault(worker_id, []).extend(filter(None, _LIST.split(line.text("incompatible_with"))))

    yield from table.each(read)
    staff.closed = True
    for row, worker in listed.values():
        others = []
        for name in incompatible.get(worker.id, ()):
            try:
                others.append(staff.find(name=name))
            except ValueError as error:
                yield table.sheet.fault(row, f"incompatible with: {error}")
        try:
            if mentors := tuple(
                _mentor(name, staff, (one.worker for one in listed.values())) for name in worker.mentors
            ):
                worker = worker.model_copy(update={"mentors": mentors})
        except ValueError as error:
            yield table.sheet.fault(row, f"mentors: {error}")
        yield Listed(row, worker.model_copy(update={"incompatible_with": tuple(others)}) if incompatible else worker)


class _Layout:
    """Where a table keeps roles and their rates, which may spread over columns of their own."""

    def __init__(self, table: Table, staff: Staff) -> None:
        self.table, self.staff = table, staff
        others = table.others
        self.lists = [index for index, header in others.items() if _FURTHER_ROLE.fullmatch(plain(header))]
        self.lists[:0] = [table.columns["role"]] if table.has("role") else []
        self.ticks = {index: table.headers[index] for index, meant in table.meant.items() if meant[0] == "tick"}
        self.ticks = self.ticks or ({} if self.lists else self._ticked_roles())
        named = {plain(role) for line in table.sample for i in self.lists for role in _LIST.split(line.raw(i))}
        named |= set(map(plain, self.ticks.values()))
        found = ((index, _ROLE_RATE.fullmatch(header)) for index, header in enumerate(table.headers))
        self.rates = {i: role for i, match in found if match and plain(role := match[1] or match[2]) in named - {""}}
        if table.columns.get("hourly_rate") in self.rates:
            del table.columns["hourly_rate"]
        stated = table.has("available") or any("available" in plain(header) for header in table.headers)
        self.weekly = [
            table.columns[name] for name in ("available", "day", "start", "end") if stated and table.has(name)
        ]
        self.columns = {
            **dict.fromkeys(self.lists, "role"),
            **dict.fromkeys(self.ticks, "tick"),
            **{index: f"hourly rate as {role}" for index, role in self.rates.items()},
            **{index: name for name, index in table.columns.items() if index in self.weekly},
            **table.day_columns,
        }

    def _ticked_roles(self) -> dict[int, str]:
        """Columns of yes and no are roles if they are not named as facts about a person, and give most people one."""
        table, ticks = self.table, {}
        for index, header in table.others.items():
            cells = {line.raw(index).casefold() for line in table.sample}
            if cells & YES and cells <= YES | NO and not _ATTRIBUTE.search(" ".join(words_of(header))):
                ticks[index] = header
        held = sum(any(line.raw(index).casefold() in YES for index in ticks) for line in table.sample)
        return ticks if held >= len(table.sample) / (2 if len(ticks) > 1 else 1) else {}

    def check_sense(self) -> None:
        """Refuse a list in which most people leave as soon as they start: it is more likely one of shifts."""
        table, brief = self.table, 0
        for line in table.sample if table.has("start_date") and not table.options.kind else ():
            with suppress(ValueError):
                first, last = line.date("start_date"), line.date("end_date")
                brief += bool(first and last and (last - first).days <= 1)
        if 2 * brief > len(table.sample):
            cause = "as a staff list, most people would be employed for one day"
            raise table.fault(
                f"{cause}; set " + option("columns") + " to name the times of shifts, or " + option("kind")
            )

    def facts(self, line: Line) -> dict[str, Any]:
        table, role = self.table, self.staff.role
        facts: dict[str, Any] = {"name": line.name} if line.name else {}
        if self.lists or self.ticks:
            roles = [name for index in self.lists for name in _LIST.split(line.text(index)) if name]
            roles += [name for index, name in self.ticks.items() if line.flag(index)]
            facts["roles"] = tuple(dict.fromkeys(map(role, roles)))
        if (rate := line.amount("hourly_rate")) is not None:
            facts["hourly_rate"] = _rate(rate)
        if self.rates:
            rates = ((name, line.amount(index)) for index, name in self.rates.items())
            facts["role_rates"] = {role(name): _rate(rate) for name, rate in rates if rate is not None}
        if table.has("contract_hours", "hours"):
            facts["contract_hours"] = line.hours("contract_hours" if table.has("contract_hours") else "hours")
        if table.has(*_LIMITS):
            facts["limits"] = {name: value for name in _LIMITS if (value := _limit(line, name)) is not None}
        facts |= self._own_rules(line)
        for name, other in _DATES.items():
            if table.has(name, other):
                facts[name] = line.date(name if table.has(name) else other)
        if (born := facts.get("birth_date")) and born > date.today():  # A year of two digits.
            if str(born.year) in line.text("birth_date"):
                raise line.wrong("birth_date", f"{born} is in the future")
            facts["birth_date"] = born.replace(year=born.year - 100)
        if table.days or self.weekly:
            facts["availability"] = week_in_row(line)
        return facts

    def _own_rules(self, line: Line) -> dict[str, Any]:
        day, role = self.table.day, self.staff.role
        regular = line.parsed("regular_shifts", lambda text: rule_text.regular_shifts(text, day)) or ()
        expires = line.parsed("role_expiry", lambda text: rule_text.expiries(text, day)) or {}
        facts = {
            "tags": tuple(map(role, rule_text.names(line.text("tags")))),
            "mentors": tuple(rule_text.names(line.text("mentors"))),
            "expires": {role(name): last for name, last in expires.items()},
            "regular_shifts": [shift | {"role": shift["role"] and role(shift["role"])} for shift in regular],
        }
        return {name: value for name, value in facts.items() if value}


def _limit(line: Line, name: str) -> Any:
    if name in rule_text.READERS:
        return line.parsed(name, rule_text.READERS[name])
    if name in _FLAGS:
        return line.flag(name) if line.text(name) else None
    return line.amount(name) if name == "split_shift_premium" else line.hours(name)


def _mentor(name: str, staff: Staff, workers: Iterable[Worker]) -> str:
    """Return the role or tag of that name, or else the id of the person."""
    held = {plain(held): held for worker in workers for held in (*worker.roles, *worker.tags)}
    return held.get(plain(name)) or staff.find(name=name)


def _rate(amount: Decimal) -> Decimal:
    """Round what a spreadsheet's formula leaves with more places than a rate has."""
    return amount.quantize(_PLACES) if abs(amount) < 1e9 and amount != round(amount, 4) else amount


def _joined(earlier: Listed, later: Worker) -> Worker:
    """Join two rows about one person. The second adds availability, or roles, perhaps at another rate."""
    facts = earlier.worker.model_dump(exclude_unset=True)
    more = later.model_dump(exclude_unset=True, exclude_defaults=True)
    if roles := [role for role in more.pop("roles", ()) if role not in earlier.worker.roles]:
        facts["roles"] = (*earlier.worker.roles, *roles)
        if (rate := more.pop("hourly_rate", None)) not in (None, earlier.worker.hourly_rate):
            facts["role_rates"] = {**earlier.worker.role_rates, **dict.fromkeys(roles, rate)}
    if facts.get("availability") is not None and "availability" in more:
        facts["availability"] = tuple(
            dict.fromkeys((*(earlier.worker.availability or ()), *(later.availability or ())))
        )
        del more["availability"]
    for name, value in more.items():
        if facts.get(name) not in (None, {}, value):
            raise ValueError(f"{quoted(later.id)} is also on row {earlier.row}, with another {name.replace('_', ' ')}")
        facts[name] = value
    return Worker(**facts)
