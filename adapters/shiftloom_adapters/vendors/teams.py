"""Microsoft Teams Shifts, through Graph: shifts, time cards, time off and shift preferences."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.importing import Document, ImportContext, Importer, Outcome
from shiftloom_adapters.options import choice
from shiftloom_adapters.vendors.breaks import Timed
from shiftloom_adapters.vendors.facts import Entry, Facts
from shiftloom_adapters.vendors.nodes import Node
from shiftloom_adapters.vendors.recurrence import Span, free_windows, window
from shiftloom_adapters.vendors.replies import each, pages, refuse_error_reply, unknown
from shiftloom_adapters.vendors.reports import OPTIONS
from shiftloom_adapters.vendors.teams_sheets import is_sheet, read_sheets
from shiftloom_schemas import Preference
from shiftloom_schemas.intervals import overlaps

_LONGEST_PAID_BREAK = timedelta(hours=1)
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_OWNER = re.compile(r"#users\('([^']+)'\)")


class _Teams:
    def __init__(self, context: ImportContext) -> None:
        self.facts = Facts("teams", context)
        self.paid_breaks = choice(context.options, "breaks", "unpaid", "paid") == "paid"
        self.told_of_breaks = self.breaks_settled = "breaks" in context.options
        self.cards: list[Node] = []
        self.planned: dict[str | None, list[Entry]] = {}

    def read(self, documents: Sequence[Document]) -> Iterator[Outcome]:
        for document in documents:
            if is_sheet(document):
                yield from read_sheets(document, self.facts)
            else:
                yield from each(pages([document], self.facts.context), self.page)
        yield from each(self.cards, self.time_card)

    def page(self, page: Node) -> Iterator[Outcome]:
        refuse_error_reply(page)
        return each(page.children("value") if page.has("value") else [page], self.record)

    def record(self, node: Node) -> Iterator[Outcome]:
        if node.has("sharedShift", "draftShift"):
            return self.shift(node)
        if node.has("clockInEvent"):
            self.cards.append(node)  # Its shift may be on a later page.
            return iter(())
        if node.has("sharedTimeOff", "draftTimeOff"):
            return self.time_off(node)
        if node.has("availability"):
            return self.preferences(node)
        if node.has("sharedOpenShift", "draftOpenShift"):
            return iter([node.notice("left out: an open shift")])
        raise unknown(node, "Teams Shifts")

    def shift(self, node: Node) -> Iterator[Outcome]:
        changed, shared = node.changed("lastModifiedDateTime"), node.child("sharedShift")
        if node.flag("isStagedForDeletion"):
            yield self.facts.deleted("shift", node.id(), changed)
            return
        item = shared if shared.fields else node.child("draftShift")
        breaks = []
        for activity in item.children("activities"):
            start, end, paid = activity.time("startDateTime"), activity.time("endDateTime"), activity.flag("isPaid")
            if not paid or end - start <= _LONGEST_PAID_BREAK:  # A longer paid activity is a task.
                breaks.append(Timed(start, end, paid))
        entry = Entry(
            "shift",
            node.id(),
            changed,
            worker=node.id("userId"),
            start=item.time("startDateTime"),
            end=item.optional_time("endDateTime"),
            role=node.link("schedulingGroupId"),
            breaks=breaks,
            notes=item.text("notes"),
            draft=not shared.fields,
        )
        self.planned.setdefault(entry.worker, []).append(entry)
        yield from self.facts.attendance(node, entry)

    def time_card(self, node: Node) -> Iterator[Outcome]:
        running = node.text("state") in ("clockedIn", "onBreak")
        worker, start = node.link("userId"), node.child("clockInEvent").time("dateTime")
        end = None if running else node.child("clockOutEvent").optional_time("dateTime")
        plan = [
            pause
            for shift in self.planned.get(worker, ())
            for pause in shift.breaks
            if isinstance(pause, Timed) and overlaps(shift.start, shift.end or shift.start, start, end or start)
        ]
        breaks, guessed = [], False
        for pause in node.children("breaks"):
            taken = Timed(pause.child("start").time("dateTime"), pause.child("end").optional_time("dateTime"), False)
            paid = pause.flag("isPaid") if pause.has("isPaid") else None
            if paid is None and not self.told_of_breaks:
                paid = _as_planned(taken, plan)
            breaks.append(taken._replace(paid=self.paid_breaks if paid is None else paid))
            guessed |= paid is None
        entry = Entry("punch", node.id(), node.changed("lastModifiedDateTime"), worker, start, end, breaks=breaks)
        yield from self.facts.attendance(node, entry)
        if guessed and not self.breaks_settled:
            self.breaks_settled = True
            yield node.notice(
                "nothing says if this break is paid, so it is not; import the shifts with the cards, "
                "or settle it with the option breaks"
            )

    def time_off(self, node: Node) -> Iterator[Outcome]:
        changed, shared = node.changed("lastModifiedDateTime"), node.child("sharedTimeOff")
        id = node.link("id") or f"{node.id('userId')}:{node.id('createdDateTime')}"
        if node.flag("isStagedForDeletion"):
            yield self.facts.no_leave(id, changed)
        elif shared.fields:
            start, end = shared.time("startDateTime"), shared.time("endDateTime")
            yield self.facts.leave(id, changed, node.id("userId"), start, end)
        else:
            yield node.notice("left out: the time off is only a draft")
            yield self.facts.no_leave(id, changed)

    def preferences(self, node: Node) -> Iterator[Outcome]:
        owner = _OWNER.search(node.text("@odata.context"))
        worker = owner[1] if owner else self.facts.named_worker()
        self.facts.context.worker(worker)
        preferences: list[Preference] = []
        busy: list[Span] = []
        listed: set[date] = set()
        for rule in node.children("availability"):
            pattern, span = rule.child("recurrence").child("pattern"), rule.child("recurrence").child("range")
            weekly = pattern.text("type").casefold() == "weekly" and pattern.text("interval") in ("", "1")
            if not weekly or span.text("type").casefold() not in ("", "noend"):
                yield rule.notice("left out: only time slots that hold every week are kept")
                continue
            zone = _zone(rule.text("timeZone")) or self.facts.site.zone
            for day in self.days(rule, pattern.ids("daysOfWeek")):
                listed.add(day)
                if rule.fields.get("timeSlots") == []:  # No time at all, where null is any time.
                    busy.append(self.on_site(day, time(0), time(0), zone))
                for slot in rule.children("timeSlots"):
                    opens, closes = (time.fromisoformat(slot.text(name)) for name in ("startTime", "endTime"))
                    preferences.append(
                        Preference(kind="prefer", **dict(window(*self.on_site(day, opens, closes, zone))))
                    )
        # A document that is silent on some days does not clear what is known from elsewhere.
        free = {"availability": free_windows(busy) if busy else None} if busy or len(listed) == len(_DAYS) else {}
        yield self.facts.worker(worker, node.changed("lastModifiedDateTime"), preferences=tuple(preferences), **free)

    def days(self, rule: Node, names: Sequence[str]) -> Iterator[date]:
        """Yield those weekdays in the week of the document, whose offsets move times to the site's clock."""
        today = self.facts.site.local(rule.document.as_of).date()
        for name in names:
            if name.casefold() not in _DAYS:
                raise ValueError(f"daysOfWeek: {quoted(name)} is not a day")
            yield today + timedelta(days=_DAYS.index(name.casefold()) - today.weekday())

    def on_site(self, day: date, opens: time, closes: time, zone: ZoneInfo) -> Span:
        start = datetime.combine(day, opens, zone)
        end = datetime.combine(day + timedelta(days=closes <= opens), closes, zone)
        return start.astimezone(self.facts.site.zone), end.astimezone(self.facts.site.zone)


def _as_planned(taken: Timed, plan: Sequence[Timed]) -> bool | None:
    """Tell whether the shift's break that is most like it in time and length is paid; None if the shift has none."""

    def unlike(pause: Timed) -> timedelta:
        lengths = [(one.end or one.start) - one.start for one in (pause, taken)]
        return abs(pause.start - taken.start) + 10 * abs(lengths[0] - lengths[1])

    return min(plan, key=unlike).paid if plan else None


def _zone(name: str) -> ZoneInfo | None:
    from icalendar.timezone.windows_to_olson import WINDOWS_TO_OLSON  # Slow to load.

    try:
        return ZoneInfo(WINDOWS_TO_OLSON.get(name, name)) if name else None
    except (KeyError, ValueError, OSError):
        raise ValueError(f"timeZone: {quoted(name)} is not a Windows or IANA time zone") from None


IMPORTER = Importer(
    lambda documents, context: _Teams(context).read(documents), options=("drafts", "breaks", "worker", *OPTIONS)
)
