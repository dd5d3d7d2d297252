"""The cells that hold a shift's roles and breaks: "bar; floor from 13:00" and "12:00-12:30; 15:00-15:10 paid"."""

import json
import re
from datetime import datetime, time, timedelta
from functools import lru_cache

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files import parse_moment, parse_number, parse_range
from shiftloom_adapters.files.clocks import DAY, RANGE
from shiftloom_adapters.files.sheets import tidy
from shiftloom_adapters.tables.periods import placed
from shiftloom_adapters.tables.words.marks import NOTHING
from shiftloom_adapters.vendors.breaks import Timed, Untimed
from shiftloom_schemas import Duty, Period, Shift, Site

_DUTY = re.compile(r'\s*("(?:[^"\\]|\\.)*"|[^;]+?)(?:\s+from\s+(\d[^;]*?|noon|midnight))?\s*(?:;|$)', re.I)
_PAY = re.compile(r"[\s(-]*\b(un)?paid\)?$", re.I)
_LENGTH = re.compile(r"([\d.,]+(?:e[-+]\d\d)?)\s*(m|mins?|minutes|h|hrs?|hours?)?", re.I)


def roles_cell(shift: Shift, site: Site) -> str:
    """Write the roles. Only the changes have times, so the cell holds good if the shift's start or end is edited."""
    parts = [_role_text(duty.role) for duty in shift.duties]
    changes = [f" from {_time_text(duty.start, shift, site)}" for duty in shift.duties[1:]]
    return "; ".join(role + change for role, change in zip(parts, ["", *changes], strict=False))


def breaks_cell(shift: Shift, site: Site) -> str:
    """Write the breaks."""
    texts = []
    for pause in shift.breaks:
        start, end = _time_text(pause.start, shift, site), _time_text(pause.end, shift, site)
        brief = len(start) == len(end) == 5 and _range_in(f"{start}-{end}", shift, site) == (pause.start, pause.end)
        texts.append((f"{start}-{end}" if brief else f"{start} to {end}") + " paid" * pause.paid)
    return "; ".join(texts)


def parse_duties(text: str, shift: Period, site: Site) -> tuple[Duty, ...]:
    """Read a cell of roles, cut to fit the shift as it now is."""
    starts: list[tuple[datetime, str]] = []
    for name, since in _DUTY.findall(text.strip("; ")):
        role = json.loads(name) if re.fullmatch(r'"(?:[^"\\]|\\["\\])*"', name) else name
        if starts and not since:
            raise ValueError(f"say when {quoted(role)} starts, as in 'bar; floor from 13:00'")
        moment = _time_in(since, shift, site) if starts else shift.start
        starts.append((min(max(moment, shift.start), shift.end), role))
    ends = [*(moment for moment, _ in starts[1:]), shift.end]
    if any(end < start for (start, _), end in zip(starts, ends, strict=False)):
        raise ValueError("the changes of role are not in order of time")
    return tuple(Duty(start=at, end=end, role=role) for (at, role), end in zip(starts, ends, strict=False) if at < end)


def parse_breaks(text: str, shift: Period, site: Site, header: str = "") -> list[Timed | Untimed]:
    """Read a cell of breaks, each with its times or only its length. A break is unpaid unless it says otherwise."""
    breaks: list[Timed | Untimed] = []
    for part in filter(None, map(str.strip, re.split(r"[;\n]|, ", text))):
        pay = _PAY.search(part)
        part, paid = _PAY.sub("", part), bool(pay and not pay[1])
        start, to, end = part.partition(" to ")
        if to and ":" in start and ":" in end:
            breaks.append(Timed(_time_in(start, shift, site), _time_in(end, shift, site), paid))
        elif RANGE.fullmatch(part):
            breaks.append(Timed(*_range_in(part, shift, site), paid))
        else:
            breaks.append(Untimed(_length(part, header), paid))
    return breaks


def _role_text(role: str) -> str:
    if re.search(r'[;"]|\sfrom\s|\s\s|^#', role, re.I) or role != tidy(role) or role in NOTHING:
        return json.dumps(role, ensure_ascii=False)
    return role


def _time_text(moment: datetime, shift: Period, site: Site) -> str:
    """Write the clock time if that alone reads back as the moment, and else all of it."""
    local = site.local(moment)
    clock = f"{local:%H:%M}"
    return clock if _occurrences(clock, shift, site) == [moment] else local.isoformat()


def _occurrences(text: str, shift: Period, site: Site) -> list[datetime]:
    """Return the moments at which the clocks show a time inside the shift, or else the one nearest to it."""
    day, clock, offset = parse_moment(text, None, shift.start.date())
    if clock is None:
        raise ValueError(f"{quoted(text)} has no time of day")
    if day:
        return [placed(datetime.combine(day, time(), offset) + clock, site, None)]
    first, last = placed(shift.start, site, None), placed(shift.end, site, None)
    if first.tzinfo == last.tzinfo and last - first < DAY:
        moment = datetime.combine(first.date(), time(), first.tzinfo) + clock
        if (moment := moment + DAY * (moment < first)) <= last and clock < DAY:
            return [moment]
    midnight = datetime.combine(first.date(), time(), site.zone)
    walls = [(midnight + days * DAY + clock).replace(fold=fold) for days in range(-1, 3) for fold in (0, 1)]
    moments = sorted(set(map(site.local, walls)))
    inside = [moment for moment in moments if shift.start <= moment <= shift.end]
    return inside or [min(moments, key=lambda moment: max(shift.start - moment, moment - shift.end))]


def _time_in(text: str, shift: Period, site: Site) -> datetime:
    first, *others = _occurrences(text, shift, site)
    if others:
        raise ValueError(f"{quoted(text)} comes twice in the shift; write it in full, like {first.isoformat()}")
    return first


def _range_in(text: str, shift: Period, site: Site) -> tuple[datetime, datetime]:
    """Return a break's times. With no am or pm, 1-1:30 is whichever lies in the shift."""
    spans = []
    for first_hour in (0, 12):
        opens, closes = parse_range(text, first_hour)
        start = _time_in(f"{(datetime.min + opens).time()}", shift, site)
        spans.append((start, site.local(start + closes - opens)))
        if shift.start <= start < shift.end:  # The other reading is not needed, and might be ambiguous.
            return spans[-1]
    return spans[0]


@lru_cache(1024)
def _length(text: str, header: str) -> timedelta:
    if clock := re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", text):
        return timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=int(clock[3] or 0))
    if not (found := _LENGTH.fullmatch(text)):
        raise ValueError(f"{quoted(text)} is not a break, such as 12:00-12:30 or 30 min")
    amount = min(float(parse_number(found[1], "," if "," in text else ".")), 1e6)
    unit = (found[2] or "").lower()[:1] or ("m" if "min" in header.lower() else "")
    unit = unit or ("h" if re.search(r"(?i)hours|hrs|\(h\)", header) or 0.1 < amount < 1 else "")
    if not unit and 0 < amount < 5:
        raise ValueError(f"{quoted(text)} could be minutes or hours; put the unit in the header")
    return timedelta(minutes=round(amount * 60 if unit == "h" else amount))
