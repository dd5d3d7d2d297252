"""Tables of when people can work: a row for each window, or a grid of weekdays."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from pathlib import PurePath
from typing import Any, Literal
from zoneinfo import ZoneInfo

from shiftloom_adapters.errors import InputError, message_of, quoted
from shiftloom_adapters.files import parse_clock
from shiftloom_adapters.files.clocks import DAY, RANGE
from shiftloom_adapters.messages import SET_WEEK_START
from shiftloom_adapters.tables.finding.day_headers import PART_OF_DAY
from shiftloom_adapters.tables.grid.cells import day_text, stints
from shiftloom_adapters.tables.grid.dates import grid_dates
from shiftloom_adapters.tables.leave import Absence, leave_of
from shiftloom_adapters.tables.ledger import Ledger, Repeated
from shiftloom_adapters.tables.periods import WHEN, edges, first_day, named_days, weekdays
from shiftloom_adapters.tables.shapes.forms import Slot, is_newer, slot_columns, ticked_slots
from shiftloom_adapters.tables.shapes.legend import is_code, name_shifts, site_shifts, undefined
from shiftloom_adapters.tables.staff import PERSON, Staff
from shiftloom_adapters.tables.table import Line, Remark, Table
from shiftloom_adapters.tables.words.marks import ALL_DAY, AWAY, OFF
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_adapters.vendors.recurrence import free_windows
from shiftloom_schemas import Preference, Site, Window, Worker
from shiftloom_schemas.base import WEEKDAYS

Sense = Literal["can", "cannot", "prefer", "avoid"]
_Hours = tuple[timedelta, timedelta]

_NEVER = frozenset(("unavailable", "notavailable", "false", "none", "never", "cantwork", "cannotwork", *OFF, *AWAY)) - {
    "x"
}
_SENSES: dict[str, Sense] = {
    **dict.fromkeys(ALL_DAY, "can"),
    **dict.fromkeys(_NEVER - {""}, "cannot"),
    **dict.fromkeys(("prefer", "preferred", "prefers", "like"), "prefer"),
    **dict.fromkeys(("avoid", "dislike", "prefernot", "rathernot", "ifneeded"), "avoid"),
}
_OPEN_ENDED = re.compile(r"(from|after)\s+(.+)|(?:until|till|before|to)\s+(.+)|(.+?)\s*(?:\+|onwards|-\s*close)", re.I)
_NEXT_DAYS = re.compile(r"[;\n]|(?<=[\dm]),(?=\s*[^\W\d])")
_SLOT_NAME = re.compile(
    rf"(?:{PART_OF_DAY.pattern.replace('(', '(?:')}|all day|day|open(?:ing)?|clos(?:e|ing))(?: shift)?:? \(([^()]+)\)",
    re.I,
)
_MONDAY = date(2024, 1, 1)


@dataclass
class _Week:
    """One person's hours in each sense, with the days on which they hold."""

    days: dict[Sense, dict[_Hours, set[int]]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(set)))

    def windows(self, sense: Sense) -> list[Window]:
        return [
            Window(days=tuple(WEEKDAYS[day] for day in sorted(days)), start=_clock(start), end=_clock(end))
            for (start, end), days in sorted(self.days[sense].items())
        ]

    def availability(self, by_exception: bool) -> tuple[Window, ...] | None:
        """With `by_exception`, someone who lists only times that they cannot work is free at all others."""
        can, cannot = self.windows("can"), self.windows("cannot")
        if not can and by_exception:
            return free_windows(_spans(cannot)) if cannot else None
        can += self.windows("prefer") + self.windows("avoid")
        partly = [window for window in cannot if window.start != window.end]
        return free_windows(_spans([*free_windows(_spans(can)), *partly])) if partly else tuple(can)


def week_across(line: Line, slots: dict[int, Slot] | None = None) -> tuple[Window, ...] | None:
    """Return the availability in a row's columns of weekdays or of a form's slots, or None if they are all empty."""
    table = line.table
    week, inverted = _Week(), _is_inverted(table)
    if not any(line.raw(index) for index in slots or table.day_columns):
        return None
    hours: dict[int, list[_Hours]] = defaultdict(list)
    for index, day, times in (
        ticked_slots(line, slots) if slots else ((*day, "") for day in _weekday_columns(table).items())
    ):
        try:
            hours[day] += _cell_hours(times or day_text(line, table.days[index]), table, inverted)
        except ValueError as error:
            raise line.wrong(index, message_of(error)) from None
    for day, stretches in hours.items():
        for stretch in _joined(stretches):
            week.days["cannot" if inverted else "can"][stretch].add(day)
    return week.availability(inverted)


def _joined(stretches: list[_Hours]) -> list[_Hours]:
    """Join the hours that touch, as a form's ticked slots do."""
    joined: list[_Hours] = []
    for start, end in sorted(stretches):
        if joined and start <= joined[-1][1] and end - joined[-1][0] <= DAY:
            start, end = joined[-1][0], max(end, joined.pop()[1])
        joined.append((start, end))
    return joined


def _read_across(table: Table, staff: Staff, slots: dict[int, Slot]) -> Iterator[Worker | Remark]:
    """Someone's rows add up, unless they are a form's answers, of which the latest counts."""
    seen: dict[str, tuple[Line, Worker]] = {}

    def read(line: Line) -> Iterator[Remark]:
        worker = Worker(id=staff.of(line), availability=week_across(line, slots))
        above, earlier = seen.get(worker.id, (None, None))
        if above and table.has("submitted"):
            newer = is_newer(line, above)
            yield table.notice((above if newer else line).number, f"left out: {quoted(worker.id)} answered again later")
            if not newer:
                return
        elif earlier and (both := (*(earlier.availability or ()), *(worker.availability or ()))):
            worker = Worker(id=worker.id, availability=both)
        seen[worker.id] = line, worker

    table.shape = "a form's answers" if slots or table.has("submitted") else "a grid of people and days"
    columns = {index: f"available {slot.times}" for index, slot in slots.items()} or table.day_columns
    yield from table.uses(*PERSON, "submitted", columns=columns)
    if unknown := [
        slot.times for slot in slots.values() if is_code(slot.times) and plain(slot.times) not in table.codes
    ]:
        raise table.fault(undefined(unknown))
    yield from table.each(read)
    yield from (worker for _, worker in seen.values())


def week_in_row(line: Line) -> tuple[Window, ...] | None:
    """Return the availability in a worker's own row, or None if it gives none."""
    if line.table.days:
        return week_across(line)
    if not any(map(line.text, ("available", "day", "start", "end"))):
        return None
    week = _Week()
    for sense, days, hours in _stated(line, named_days(line), in_staff_list=True):
        week.days[sense][hours].update(days)
    return week.availability(by_exception=True)


def by_days(text: str) -> list[tuple[list[int] | None, str]]:
    """Split the likes of "Mon-Fri 9-5; Sat 10-2" into weekdays, where they are named, and the text after them."""
    parts = []
    for part in filter(None, map(str.strip, _NEXT_DAYS.split(text[:2000]))):
        words = part.split()[:50]
        splits = ((weekdays(" ".join(words[:n]).rstrip(":")), " ".join(words[n:])) for n in range(len(words), 0, -1))
        parts.append(next((split for split in splits if split[0] and plain(part) not in ALL_DAY), (None, part)))
    return parts


def read_availability(table: Table, site: Site, staff: Staff, ledger: Ledger) -> Iterator[Worker | Absence | Remark]:
    """Yield each person's weekly availability and preferences. A dated time that they cannot work is an absence."""
    weeks: dict[str, _Week] = defaultdict(_Week)
    dates: set[date] = set()
    answers: dict[str, Line] = {}

    def down(line: Line) -> Iterator[Absence]:
        worker_id, days = staff.of(line), named_days(line)
        begins = None if days or not line.text("start")[:1].isdigit() else edges(line)[0]
        if days is None and (day := (begins.day if begins else None) or first_day(line)):
            if _stated(line, [0])[0][0] == "cannot" and (begins or not line.text("start")):
                leave = leave_of(line, worker_id, "unavailable", site)
                with suppress(Repeated):
                    yield Absence(ledger.by_day("unavailable", worker_id, day, leave, line.number), leave)
                return
            span = [day + n * DAY for n in range(min(((line.date("end_date") or day) - day).days, 400) + 1)]
            if start := table.options.week_start:
                span = [other for other in span if start <= other < start + 7 * DAY]
            dates.update(span)
            days = [other.weekday() for other in span]
        if table.has("submitted") and not table.has("day", "date"):
            if worker_id in answers and not is_newer(line, answers[worker_id]):
                return
            answers[worker_id], weeks[worker_id] = line, _Week()
        for sense, on, hours in _stated(line, days) if days != [] else ():
            weeks[worker_id].days[sense][hours].update(on)

    name_shifts(table, site_shifts(site))
    if (slots := slot_columns(table)) or table.days:
        yield from _read_across(table, staff, slots)
        return
    yield from table.uses(*PERSON, *WHEN, "available", "status", "reason", "record_id", "submitted")
    yield from table.each(down)
    if dates and max(dates) - min(dates) >= 7 * DAY:
        raise table.fault("availability repeats each week, and these dates span more; " + SET_WEEK_START)
    if dates:
        yield table.notice(None, f"the availability of {min(dates)} to {max(dates)} is taken to hold every week")
    for worker_id, week in weeks.items():
        facts: dict[str, Any] = {"availability": week.availability(by_exception=True)}
        if table.has("available", "status", "reason"):
            kinds: tuple[Literal["prefer", "avoid"], ...] = ("prefer", "avoid")
            facts["preferences"] = [Preference(kind=k, **dict(w)) for k in kinds for w in week.windows(k)]
        try:
            yield Worker(id=worker_id, **facts)
        except ValueError:
            yield InputError(table.sheet.source, table.sheet.place(), f"{quoted(worker_id)} has over 100 windows")


def _weekday_columns(table: Table) -> dict[int, int]:
    named = {index: weekdays(day.label.split()[0]) for index, day in table.days.items()}
    if len(named) > 7:
        raise table.fault("availability repeats each week, so a grid of it has seven days at most")
    if all(named.values()):
        return {index: days[0] for index, days in named.items() if days}
    return {index: day.weekday() for index, day in grid_dates(table).items()}


def _is_inverted(table: Table) -> bool:
    """Tell whether the table lists the times at which people cannot work."""
    return "unavail" in plain(" ".join([table.sheet.title or PurePath(table.sheet.source).stem, *table.headers]))


def _stated(
    line: Line, days: list[int] | None, *, in_staff_list: bool = False
) -> list[tuple[Sense, list[int], _Hours]]:
    """Return what a row says, for its own days unless a cell such as "Sat 10-2" names others."""
    table, whole_day = line.table, (timedelta(), DAY)
    if days is None and table.has("day", "date"):
        raise ValueError(f"{quoted(line.text('day') or line.text('date'))} is not a day, such as Mon or Mon-Fri")
    days = days or list(range(7))
    sense: Sense = "cannot" if _is_inverted(table) else "can"
    written = "" if in_staff_list else line.text("times") or line.text("hours")
    for name in ("available",) if in_staff_list else ("available", "status", "reason"):
        if (text := line.text(name)) and plain(text) in _SENSES:
            sense = _SENSES[plain(text)]
            break
        if text and name == "available" and not table.has("start"):
            written = text
        elif text and name != "reason":
            raise line.wrong(name, f"{quoted(text)} is not available, unavailable, prefer or avoid")
    start = line.text("start")
    if plain(start) in _SENSES and not start.isdigit():
        written = start
    elif start or line.text("end"):
        begins, ends = edges(line)
        opens, closes = (begins and begins.time) or timedelta(), (ends and ends.time) or DAY
        return [(sense, days, (opens, closes))]
    stated: list[tuple[Sense, list[int], _Hours]] = []
    for named, text in by_days(written) or [(None, "")]:
        hours = _cell_hours(text, table, inverted=False) if text else [whole_day]
        stated += [(sense, named or days, stretch) for stretch in hours] or [("cannot", named or days, whole_day)]
    return stated


def _cell_hours(text: str, table: Table, inverted: bool) -> list[_Hours]:
    if table.codes and all(parts := [table.codes.get(plain(part)) for part in re.split("[,;/+]", text.strip(";"))]):
        text = "; ".join(filter(None, parts))
    word = plain(text)
    if text in ("✓", "✔") or word in ALL_DAY - {"available"} or word == ("unavailable" if inverted else "available"):
        return [(timedelta(), DAY)]
    if word == "x":
        if inverted:
            return [(timedelta(), DAY)]
        cells = {plain(line.raw(index)) for line in table.sample for index in table.days}
        if cells <= {"x", ""}:
            raise ValueError("x could mean available or not; write yes or no")
        return []
    if word in _NEVER:
        return []
    if not RANGE.search(text) and (bound := _OPEN_ENDED.fullmatch(text)):
        written = bound[2] or bound[3] or bound[4]
        if re.fullmatch(r"([1-9]|1[01])([:.]\d\d)?", written) and table.first_hour != 0:
            raise ValueError(f"{quoted(text)} could be am or pm; add which")
        return [(timedelta(), parse_clock(written))] if bound[3] else [(parse_clock(written), DAY)]
    found = stints(_SLOT_NAME.sub(r"\1", text), table.first_hour)
    if label := next((stint.label for stint in found if stint.label), None):
        raise ValueError(f"{quoted(label)} in {quoted(text)} is not understood; give only times, such as 9-5")
    return [(stint.start, stint.end) for stint in found]


def _clock(since_midnight: timedelta) -> time:
    """A window that ends at 23:59 is meant to reach midnight."""
    minutes = since_midnight // timedelta(minutes=1) % 1440
    return time(*divmod(0 if minutes == 1439 else minutes, 60))


def _spans(windows: list[Window] | tuple[Window, ...]) -> list[tuple[datetime, datetime]]:
    spans = (window.on(_MONDAY + day * DAY, ZoneInfo("UTC")) for window in windows for day in range(7))
    return [span for span in spans if span]
