"""Deputy V1: employees, rosters, timesheets, leave and unavailability."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.importing import Document, ImportContext, Importer, Outcome
from shiftloom_adapters.vendors.breaks import Timed, Untimed
from shiftloom_adapters.vendors.facts import Entry, Facts
from shiftloom_adapters.vendors.nodes import Node
from shiftloom_adapters.vendors.replies import each, pages, refuse_error_reply, unknown
from shiftloom_schemas.intervals import overlaps

_CLOCK = re.compile(r"(?:^|[T ])(\d\d):(\d\d):(\d\d)")
_NOT_APPROVED = {"0": "waiting for approval", "5": "its pay is approved, but not its dates"}


class _Deputy:
    def __init__(self, context: ImportContext) -> None:
        self.facts = Facts("deputy", context)

    def read(self, documents: Sequence[Document]) -> Iterator[Outcome]:
        return each(pages(documents, self.facts.context), self.record)

    def record(self, node: Node) -> Iterator[Outcome]:
        """Replies do not name their object, so it is told by the fields that only it has."""
        refuse_error_reply(node)
        if node.has("IsInProgress", "TimeApproved", "IsLeave", "Discarded", "MealbreakSlots"):
            return self.timesheet(node)
        if node.has("Published", "Open", "MatchedByTimesheet"):
            return self.facts.attendance(node, _entry(node, rostered=True))
        if node.has("FirstName", "DisplayName"):
            return self.employee(node)
        if node.has("Status") and node.has("Start", "DateStart"):
            return self.leave(node)
        if node.has("Type") and node.has("StartTime"):
            return self.availability(node)
        raise unknown(node, "Deputy")

    def timesheet(self, node: Node) -> Iterator[Outcome]:
        if node.flag("IsLeave"):
            yield node.notice("left out: leave, not work; import the Leave records for it")
        if node.flag("IsLeave") or node.flag("Discarded"):
            yield self.facts.deleted("punch", node.id("Id"), node.changed("Modified"))
        else:
            yield from self.facts.attendance(node, _entry(node, rostered=False))

    def employee(self, node: Node) -> Iterator[Outcome]:
        names = [node.text("FirstName"), node.text("LastName")]
        return self.facts.person(
            node,
            node.id("Id"),
            node.changed("Modified"),
            names if any(names) else [node.text("DisplayName")],
            node.flag("Active", True),
            employed_from=_day(node, "StartDate"),
            employed_until=_day(node, "TerminationDate"),
        )

    def leave(self, node: Node) -> Iterator[Outcome]:
        status, changed = node.text("Status"), node.changed("Modified")
        if status in ("1", "4"):  # With 4 the dates are approved, and only the pay is not.
            start, end, hours = node.time("Start"), node.time("End"), node.number("TotalHours")
            yield self.facts.leave(node.id("Id"), changed, node.id("Employee"), start, end, hours=hours)
            return
        if status in _NOT_APPROVED:
            yield node.notice(f"left out: {_NOT_APPROVED[status]}")
        elif status not in ("2", "3"):
            raise ValueError(f"Status: {quoted(status)} is not a known code")
        yield self.facts.no_leave(node.id("Id"), changed)

    def availability(self, node: Node) -> Iterator[Outcome]:
        if (codes := self.facts.context.options.get("unavailable_types")) is None:
            raise ValueError(
                f"Deputy does not publish what Type {node.text('Type')} means; "
                "list the codes that mean unavailable in the option unavailable_types"
            )
        id, changed = node.id("Id"), node.changed("Modified")
        if node.text("Type") in codes.replace(",", " ").split():
            start, end = node.time("StartTime"), node.time("EndTime")
            yield self.facts.leave(id, changed, node.id("Employee"), start, end, "unavailable")
        else:
            yield node.notice(f"left out: Type {node.text('Type')} is not among unavailable_types")
            yield self.facts.no_leave(id, changed, "unavailable")


def _entry(node: Node, *, rostered: bool) -> Entry:
    return Entry(
        "shift" if rostered else "punch",
        node.id("Id"),
        node.changed("Modified"),
        worker=None if node.flag("Open") else node.link("Employee"),
        start=node.time("StartTime"),
        end=None if node.flag("IsInProgress") else node.optional_time("EndTime"),
        role=node.link("OperationalUnit"),
        location=node.child("_DPMetaData").child("OperationalUnitInfo").link("Company"),
        breaks=_breaks(node),
        notes=node.text("Comment") if rostered else "",
        draft=rostered and not node.flag("Published", True),
    )


def _breaks(node: Node) -> list[Timed | Untimed]:
    """`Mealbreak` is what Deputy deducts. The slots can disagree with it, so they only say when."""
    slots = [slot for slot in _objects(node, "Slots") if slot.text("strType") == "B" and _is_real_time(slot)]
    timed = [
        Timed(
            slot.time("intUnixStart"), slot.time("intUnixEnd"), slot.child("mixedActivity").text("strBreakType") == "R"
        )
        for slot in slots
    ]
    rests, meals = [pause for pause in timed if pause.paid], [pause for pause in timed if not pause.paid]
    length = _meal_length(node)
    if not length:
        return [*rests] if node.has("Mealbreak") else [*timed]
    if sum((pause.end - pause.start for pause in meals if pause.end), timedelta()) == length:
        return [*timed]
    punches = next(iter(_objects(node, "MealbreakSlots")), node.at("MealbreakSlots", {}))
    starts = [punches.at(at, {"at": at}).time("at") for at, way in punches.fields.items() if way == "OUT"]
    start, end = min(starts or [pause.start for pause in meals], default=None), node.optional_time("EndTime")
    fits = start and end and node.time("StartTime") <= start <= end - length
    if start and fits and not any(rest.end and overlaps(rest.start, rest.end, start, start + length) for rest in rests):
        return [*rests, Timed(start, start + length, paid=False)]
    return [*rests, Untimed(length, paid=False)]


def _objects(node: Node, key: str) -> list[Node]:
    """The schema types the slots as strings, and an empty one does come as ""."""
    return [] if isinstance(node.fields.get(key), str) else list(node.children(key))


def _is_real_time(slot: Node) -> bool:
    only_a_length = not slot.number("intStart") and slot.text("strState").endswith("Duration")
    has_times = slot.optional_time("intUnixStart") and slot.optional_time("intUnixEnd")
    return bool(has_times) and not only_a_length and not slot.flag("blnEmptySlot")


def _meal_length(node: Node) -> timedelta:
    """The length is written as the clock part of a date and time, whose date and offset mean nothing."""
    if (text := node.link("Mealbreak")) is None:
        return timedelta()
    if (clock := _CLOCK.search(text)) is None:
        raise ValueError(f"Mealbreak: expected a date and time, not {quoted(text)}")
    return timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=int(clock[3]))


def _day(node: Node, key: str) -> date | None:
    """Dates are local midnights with an offset: in another zone they would be another day."""
    moment = node.optional_time(key)
    return moment.date() if moment else None


IMPORTER = Importer(
    lambda documents, context: _Deputy(context).read(documents), options=("drafts", "unavailable_types")
)
