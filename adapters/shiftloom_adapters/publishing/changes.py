"""A roster as the calls that bring a vendor's copy up to date."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import groupby
from typing import Any, Literal
from urllib.parse import quote

from shiftloom_adapters.exporting import Export, File, json_file
from shiftloom_adapters.mapping import Lookup
from shiftloom_adapters.marks import record_id
from shiftloom_adapters.options import choice
from shiftloom_schemas import Break, Shift
from shiftloom_schemas.intervals import overlaps

Action = Literal["create", "update", "delete"]


@dataclass(frozen=True)
class Stint:
    """The part of a shift that is spent in one role. A vendor's shift has only one, so each stint becomes a shift."""

    worker_id: str | None
    role: str | None
    start: datetime
    end: datetime
    breaks: tuple[Break, ...]
    copy: int = 1
    """Tells apart open shifts that start together."""

    @property
    def key(self) -> str:
        """Its name in the requests and in the mapping's `shifts`."""
        name = f"{self.worker_id or ''}@{self.start.isoformat(timespec='minutes')}"
        return name if self.copy == 1 else f"{name}#{self.copy}"

    @property
    def unpaid_minutes(self) -> int:
        """The length of its unpaid breaks."""
        return round(sum(pause.duration.total_seconds() for pause in self.breaks if not pause.paid) / 60)


@dataclass(frozen=True)
class Step:
    """One change to the vendor's copy."""

    action: Action
    stint: Stint
    """As it will be or, for a delete, as it was."""
    before: Stint | None = None


class Batch:
    """Collects one vendor's requests, and every id that they lack."""

    def __init__(self, format: str, export: Export) -> None:
        self.format, self.export = format, export
        self.publish = choice(export.options, "publish", "no", "yes") == "yes"
        self.requests: list[dict[str, Any]] = []
        self.lookup = Lookup(format, export.ids)
        prefix = record_id(format, "shift", "")
        self._imported = {
            (record.worker_id, record.period.start, record.period.end): record.id.removeprefix(prefix)
            for record in export.history
            if record.id.startswith(prefix)
        }

    def steps(self) -> list[Step]:
        """Return the deletes, then the updates, then the creates, so that old shifts make room for new ones."""
        old, new = self._stints(self.export.previous or ()), self._stints(self.export.shifts)
        kept = set(old) & set(new)
        replaced: dict[tuple[str | None, date], list[Stint]] = defaultdict(list)
        for stint in old:
            if stint not in kept:
                replaced[self._day(stint)].append(stint)
        updates, creates = [], []
        for stint in new:
            if stint in kept:
                continue
            if earlier := replaced[self._day(stint)]:
                updates.append(Step("update", stint, earlier.pop(0)))
            else:
                creates.append(Step("create", stint))
        return [*(Step("delete", stint, stint) for stints in replaced.values() for stint in stints), *updates, *creates]

    def shift_id(self, step: Step) -> str:
        """Return the vendor's id of the shift that a step changes, from its imported roster or else the mapping."""
        old = step.before or step.stint
        return self._imported.get((old.worker_id or "", old.start, old.end)) or self.lookup.text("shifts", old.key)

    def role(self, stint: Stint) -> str:
        """Return the stint's role, noting it if there is none."""
        if stint.role is None:
            self.lookup.refuse(f"the shift {stint.key} has no role")
        return stint.role or ""

    def add(self, step: Step, method: str, path: str, body: Any = None) -> None:
        """Add the request that makes a step."""
        request = {"action": step.action, "shift": step.stint.key, "method": method, "path": path, "body": body}
        self.requests.append(request)

    def add_to_collection(self, step: Step, path: str, body: Callable[["Batch", Stint], Any]) -> None:
        """Add a step as a POST to the collection, or as a PUT or DELETE of its member."""
        if step.action != "create":
            path += f"/{quote(self.shift_id(step), safe='')}"
        method = {"create": "POST", "update": "PUT", "delete": "DELETE"}[step.action]
        self.add(step, method, path, None if step.action == "delete" else body(self, step.stint))

    def file(self, notices: Sequence[str] = ()) -> File:
        """Return the requests, or raise if any id was missing."""
        self.lookup.check()
        export = self.export
        content = {"version": 1, "format": self.format, "revision": export.revision, "requests": self.requests}
        return json_file(f"{self.format}-{export.first_day}.json", content, notices)

    def _day(self, stint: Stint) -> tuple[str | None, date]:
        return stint.worker_id, self.export.site.business_day(stint.start)

    def _stints(self, shifts: Sequence[Shift]) -> list[Stint]:
        seen: Counter[str] = Counter()
        stints = []
        for stint in (stint for shift in self.export.in_period(shifts) for stint in self._split(shift)):
            seen[stint.key] += 1
            stints.append(replace(stint, copy=seen[stint.key]))
        return stints

    def _split(self, shift: Shift) -> Iterator[Stint]:
        worker, local = self.export.staff.get(shift.worker_id or ""), self.export.site.local
        runs = [(role, list(duties)) for role, duties in groupby(shift.duties, lambda duty: duty.role)]
        parts: list[tuple[str | None, datetime, datetime]] = [(role, run[0].start, run[-1].end) for role, run in runs]
        for role, start, end in parts or [
            (worker.roles[0] if worker and worker.roles else None, shift.start, shift.end)
        ]:
            breaks = tuple(
                Break(start=local(max(pause.start, start)), end=local(min(pause.end, end)), paid=pause.paid)
                for pause in shift.breaks
                if overlaps(pause.start, pause.end, start, end)
            )
            yield Stint(shift.worker_id, role, local(start), local(end), breaks)


def describe_breaks(breaks: Sequence[Break]) -> str:
    """Return breaks, whose times are local, in words."""
    return " ".join(
        f"{'Paid break' if pause.paid else 'Break'} {pause.start:%H:%M}-{pause.end:%H:%M}." for pause in breaks
    )
