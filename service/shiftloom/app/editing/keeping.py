"""Store edits as facts, so that later revisions keep them and the models learn from them."""

import json
from collections.abc import Iterator, Sequence
from datetime import timedelta

from shiftloom.app.editing.desk import Desk
from shiftloom.app.editing.orders import Order
from shiftloom.app.records.merging import shift_fact
from shiftloom.solver.model.fixed import identity
from shiftloom.store import facts, outbox
from shiftloom.store.facts import Fact, Kind
from shiftloom_schemas import Attendance, Period, Shift
from shiftloom_schemas.intervals import overlaps

_DAY = timedelta(days=1)


def keep_edits(order: Order, desk: Desk, shifts: Sequence[Shift]) -> tuple[Shift, ...] | None:
    """Store how the shifts differ from the desk's revision. Return the week's design as it then stands."""
    gone, new = desk.difference(shifts)
    lessons = list(_lessons(order, desk, gone, new, shifts))
    facts.save(order.session, {fact.id: fact for fact in (*_pins(order, desk, [*gone, *new], shifts), *lessons)})
    if taught := {(fact.site_id, fact.worker_id) for fact in lessons if fact.worker_id}:
        facts.mark(order.session, taught, order.now)
        outbox.add_jobs(order.session, [(order.site.id, None)], order.now, order.settings.retrain_settle_seconds)
    return _redesign(order, desk, gone, new)


def _pins(order: Order, desk: Desk, touched: Sequence[Shift], shifts: Sequence[Shift]) -> Iterator[Fact]:
    """A worker's pins of one day are said together, so each day that is touched is said anew."""
    week = desk.week
    days = {(shift.worker_id, week.day_of(shift)) for shift in touched}
    for fact in _stored(order, desk, "pin"):
        if (fact.worker_id, week.day_of(Shift.model_validate_json(fact.body or ""))) in days:
            yield fact.deleted()
    for shift in shifts:
        if shift.pinned and (shift.worker_id, week.day_of(shift)) in days:
            yield shift_fact(order.site.id, "pin", week.days[0], shift, order.stamp, shift.model_dump_json())


def _lessons(
    order: Order, desk: Desk, gone: Sequence[Shift], new: Sequence[Shift], shifts: Sequence[Shift]
) -> Iterator[Fact]:
    """Yield a record of each shift given, and of each taken away outright, in place of those that they outdate."""
    old, kept = ({(*identity(shift), shift.roles) for shift in some} for some in (gone, new))
    gone = [shift for shift in gone if (*identity(shift), shift.roles) not in kept]
    new = [shift for shift in new if (*identity(shift), shift.roles) not in old]

    def is_on_shift_during(worker_id: str | None, period: Period, among: Sequence[Shift]) -> bool:
        return any(s.worker_id == worker_id and overlaps(s.start, s.end, period.start, period.end) for s in among)

    for fact in _stored(order, desk, "edit"):
        if is_on_shift_during(fact.worker_id, Attendance.model_validate_json(fact.body or "").period, [*gone, *new]):
            yield fact.deleted()
    taken = [shift for shift in gone if not is_on_shift_during(shift.worker_id, shift, shifts)]
    for shift in (*taken, *new):
        if shift.worker_id in desk.week.people:
            record = Attendance(
                id=f"edit/{shift.start.isoformat()}/{shift.worker_id}"[:200],
                worker_id=shift.worker_id,
                role=next(iter(shift.roles), None),
                rostered=Period(start=shift.start, end=shift.end),
                missed="swapped" if shift in taken else None,
                origin="edited",
            )
            yield shift_fact(order.site.id, "edit", desk.week.days[0], shift, order.stamp, record.model_dump_json())


def _redesign(order: Order, desk: Desk, gone: Sequence[Shift], new: Sequence[Shift]) -> tuple[Shift, ...] | None:
    """Pins stand beside a design. So a designed shift that is edited leaves it, and one that is unpinned joins it."""
    if desk.problem.design is None:
        return None
    week, design = desk.week, list(desk.problem.design)
    for shift in gone:
        alike = [designed for designed in design if (designed.start, designed.end) == (shift.start, shift.end)]
        if alike and not shift.pinned:
            design.remove(max(alike, key=lambda designed: designed.roles == shift.roles))
    on_slots = (s for s in new if not ((s.start - week.start) % week.slot_length or s.duration % week.slot_length))
    design += [shift.model_copy(update={"worker_id": None}) for shift in on_slots if not shift.pinned]
    request = facts.get(order.session, order.site.id, "request", str(week.days[0]))
    body = json.loads(request.body or "") | {"design": [shift.model_dump(mode="json") for shift in design]}
    facts.save(order.session, {request.id: request._replace(body=json.dumps(body))})
    return tuple(design)


def _stored(order: Order, desk: Desk, kind: Kind) -> list[Fact]:
    found = facts.find(order.session, order.site.id, kind, after=desk.week.start, before=desk.week.end + _DAY)
    return [fact for fact in found if fact.key.startswith(str(desk.week.days[0]))]
