"""A week's newest revision beside the facts as they are now, on which edits are tried."""

import threading
from collections import OrderedDict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy.orm import Session

from shiftloom.app.planning.problems import NotYet, build_problem, earliest_change
from shiftloom.app.records.reading import read_shifts
from shiftloom.solver.audit import Audit, audit_indexed, broken_alone
from shiftloom.solver.audit.cost import cents, worker_cost
from shiftloom.solver.explain import changes
from shiftloom.solver.explain.what_if import assigned_to
from shiftloom.solver.model import words
from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.horizon import in_order
from shiftloom.solver.model.spans import paid_time
from shiftloom.solver.rules.apply import index_problem
from shiftloom.store.database import Database
from shiftloom.store.facts import fingerprint
from shiftloom.store.tables import RevisionRow, SiteRow, WeekRow
from shiftloom_schemas import Change, Shift, Violation
from shiftloom_schemas.edits import Breach, Clash, Edit, Effect, WorkerEffect
from shiftloom_schemas.naming import named

Step = Sequence[Edit]
"""Edits that stand or fall together, such as the two of a swap."""

_HOUR = timedelta(hours=1)
_DESKS_KEPT = 16
_FRESH_SECONDS = 900


class Refused(ValueError):
    """What was asked does not fit the rosters as they are."""


@dataclass(frozen=True)
class Trial:
    """A roster with edits made."""

    shifts: list[Shift]
    audit: Audit
    effect: Effect
    """Its clashes are numbered by step."""


class Desk:
    """The audit remembers each worker's week, so every trial after the first is quick."""

    def __init__(self, session: Session, row: WeekRow, now: float) -> None:
        try:
            self.problem = build_problem(session, row, now).problem
        except (NotYet, ValueError) as error:
            raise Refused(f"The week cannot be checked: {error}") from None
        self.revision = row.revision
        self.shifts = in_order(read_shifts(session, row.site_id, row.week_start, row.revision))
        # Pins and a design bind the search, and not the manager.
        self.week = index_problem(self.problem.model_copy(update={"pinned": (), "design": None}))
        self.audit = audit_indexed(self.week, self.shifts)
        self.move_clock(row, now)

    def move_clock(self, row: WeekRow, now: float) -> None:
        """Note the moment before which nothing may change."""
        self.now = earliest_change(row, self.problem.end, now)

    def has_begun(self, shift: Shift) -> bool:
        """Tell whether it is too late to change a shift."""
        return self.now is not None and shift.start < self.now

    def edited(self, steps: Sequence[Step]) -> tuple[list[Shift], list[Clash]]:
        """Return the shifts after those steps that fit, and why the others do not."""
        shifts, clashes = {identity(shift): shift for shift in self.shifts}, []
        for index, step in enumerate(steps):
            left = dict(shifts)
            try:
                for edit in step:
                    if edit.before:
                        self._check_time(edit.before)
                        if left.pop(identity(edit.before), None) is None:
                            raise Refused(f"{self._name(edit.before)} has no shift on {self.week.when(edit.before)}.")
                for edit in step:
                    if edit.after:
                        if identity(edit.after) in left:
                            raise Refused(f"{self._name(edit.after)} already works {self.week.when(edit.after)}.")
                        left[identity(edit.after)] = self._made(edit.after, edit, shifts.get(identity(edit.after)))
                shifts = left
            except Refused as refusal:
                clashes.append(Clash(index=index, message=str(refusal)))
        return in_order(shifts.values()), clashes

    def trial(self, steps: Sequence[Step]) -> Trial:
        """Make the edits, and audit the roster."""
        shifts, clashes = self.edited(steps)
        before, after = self.audit, audit_indexed(self.week, shifts)
        gone, new = self.difference(shifts)
        differences = changes(self.week.site, gone, new)
        touched = dict.fromkeys(s.worker_id or "" for c in differences for s in (c.before, c.after) if s)
        effect = Effect(
            revision=self.revision,
            clashes=tuple(clashes),
            changes=tuple(differences),
            breaches=self._breaches(shifts, after),
            open_shifts=tuple(gap for gap in after.open_shifts if gap not in before.open_shifts),
            shortfalls=tuple(missed for missed in after.shortfalls if missed not in before.shortfalls),
            open_hours_before=_open_hours(before),
            open_hours=_open_hours(after),
            cost_before=before.cost,
            cost=after.cost,
            workers=tuple(self._on_worker(key, shifts) for key in touched if key in self.week.people),
        )
        return Trial(shifts, after, effect)

    def difference(self, shifts: Sequence[Shift]) -> tuple[list[Shift], list[Shift]]:
        """Return the revision's shifts that are not among these as they were, and those of these that are new."""
        old, new = ({identity(shift): shift for shift in some} for some in (self.shifts, shifts))
        same = {key for key, shift in new.items() if shift is old.get(key) or shift == old.get(key)}
        return [s for key, s in old.items() if key not in same], [s for key, s in new.items() if key not in same]

    def as_edits(self, shifts: Sequence[Shift]) -> list[Edit]:
        """Return the fewest edits that turn the revision into these shifts."""
        gone, new = ({identity(shift): shift for shift in some} for some in self.difference(shifts))
        removals = [Edit(before=shift) for key, shift in gone.items() if key not in new]
        return [*removals, *(Edit(before=gone.get(key), after=shift, pin=shift.pinned) for key, shift in new.items())]

    def _made(self, shift: Shift, edit: Edit, held: Shift | None) -> Shift:
        """Return a shift as it goes on the roster. One that keeps its worker and times keeps what is not given."""
        if (person := self.week.people.get(shift.worker_id or "")) is None:
            raise Refused(f"There is no worker {shift.worker_id!r} who can be rostered this week.")
        if not self.week.includes(shift):
            raise Refused(f"{self.week.when(shift)} is not in {self.problem.title}.")
        self._check_time(shift)
        if held:
            shift = held.model_copy(
                update={"duties": shift.duties or held.duties, "breaks": shift.breaks or held.breaks}
            )
        site = self.week.site
        made = shift if shift == held else assigned_to(person, shift)
        local = {"start": site.local(made.start), "end": site.local(made.end), "pinned": edit.pin}
        return named(site, [made.model_copy(update=local)])[0]

    def _check_time(self, shift: Shift) -> None:
        if self.has_begun(shift):
            raise Refused(f"{self.week.when(shift)} has begun, so it is too late to change.")

    def _name(self, shift: Shift) -> str:
        person = self.week.people.get(shift.worker_id or "")
        return words.name(person.worker) if person else repr(shift.worker_id)

    def _breaches(self, shifts: list[Shift], found: Audit) -> tuple[Breach, ...]:
        known = {_key(broken) for broken in self.audit.violations}
        new = [broken for broken in found.violations if broken.rule != "pinned" and _key(broken) not in known]
        held = (shift for shift in shifts if shift.pinned or self.week.is_fixed(shift))
        lasting = {(one.rule, one.worker_ids, one.at) for one in broken_alone(self.week, held)} if new else set()
        return tuple(
            Breach(
                **broken.model_dump(exclude={"pinned"}),
                pinned=broken.rule == "regular_shifts" or (broken.rule, broken.worker_ids, broken.at) in lasting,
                key=_key(broken),
            )
            for broken in new
        )

    def _on_worker(self, worker_id: str, shifts: list[Shift]) -> WorkerEffect:
        person = self.week.people[worker_id]
        old, new = ([shift for shift in some if shift.worker_id == worker_id] for some in (self.shifts, shifts))
        was, now = (cents(person.cached_for(worker_cost, person.whole_shifts(own)).wages) for own in (old, new))
        hours_before, hours = (round(paid_time(own) / _HOUR, 4) for own in (old, new))
        return WorkerEffect(worker_id=worker_id, hours_before=hours_before, hours=hours, wages_before=was, wages=now)


class Desks:
    """The desks of the weeks that were edited last. Each is kept until its site's facts or rosters change."""

    def __init__(self, database: Database) -> None:
        self._database, self._lock = database, threading.Lock()
        self._kept: OrderedDict[tuple[str, date], tuple[object, Desk]] = OrderedDict()

    def open(self, site_id: str, week_start: date, now: float) -> Desk:
        """Return a week's desk, or raise `Refused`."""
        with self._database.read() as session:
            site, row = session.get(SiteRow, site_id), rostered_week(session, site_id, week_start)
            state = site and (site.version, site.heard), row.revision, now // _FRESH_SECONDS
            made_in, desk = self._kept.get((site_id, week_start), (None, None))
            if desk is None or made_in != state:
                desk = Desk(session, row, now)
            desk.move_clock(row, now)
        with self._lock:
            self._kept[site_id, week_start] = state, desk
            self._kept.move_to_end((site_id, week_start))
            if len(self._kept) > _DESKS_KEPT:
                self._kept.popitem(last=False)
        return desk

    def warm(self, site_id: str, week_start: date, now: float) -> None:
        """Get a desk ready for the first edit."""
        with suppress(Refused):
            self.open(site_id, week_start, now)

    def changes_since(self, desk: Desk, revision: int | None) -> tuple[Change, ...]:
        """Return how a desk's revision differs from an earlier one."""
        if revision in (None, desk.revision):
            return ()
        site, first = desk.week.site, desk.problem.week_start
        with self._database.read() as session:
            if revision is None or session.get(RevisionRow, (site.id, first, revision)) is None:
                raise Refused(f"The week of {first} has no revision {revision}.")
            return tuple(changes(site, read_shifts(session, site.id, first, revision), desk.shifts))


def rostered_week(session: Session, site_id: str, week_start: date) -> WeekRow:
    """Return a week that has a roster, or raise `Refused`."""
    row = session.get(WeekRow, (site_id, week_start))
    if row is None or not row.revision:
        raise Refused(f"The week of {week_start} has no roster.")
    return row


def _key(broken: Violation) -> str:
    """It changes with the amount, so that confirming an hour too many does not confirm ten."""
    facts = broken.rule, *broken.worker_ids, str(broken.at and broken.at.timestamp()), str(broken.amount)
    return f"{broken.rule}-{fingerprint(*facts).hex()[:8]}"


def _open_hours(found: Audit) -> float:
    return sum(gap.people * gap.duration / _HOUR for gap in found.open_shifts)
