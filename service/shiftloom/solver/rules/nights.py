"""At most `max_consecutive_nights` are worked in a row, and `rest_after_nights_hours` follow each run of them.

A night shift has 3 hours or more between 23:00 and 06:00, unless the site's `night` says otherwise. A night is known
by the date on which it begins, so a shift from 00:30 on Wednesday works Tuesday's night.

The next night's shift goes on with a run, and needs no such rest, unless it starts in the afternoon: over 4 hours
before the night, and earlier than the shift before did. Otherwise any evening could be made legal by working late.
"""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, inside, length, limit, runs
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules import kernel_view
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Night, Shift, Site, Violation, Window
from shiftloom_schemas.presets import site_rules

_WORKED, _INSIDE, _NEW = 1, 2, 4
_LEAD_MINUTES = 4 * 60


@compiled
def packed_night(schedule: Schedule, day: int, place: int) -> int:
    """Return the day on which the night that a shift works begins, or -1."""
    spell = schedule.periods[day, place]
    for night in range(day - 1, day + 2):
        dark = schedule.calendar[night]
        if min(spell.end_minute, dark.night_closes) - max(spell.start_minute, dark.night_opens) >= dark.night_least:
            return night
    return -1


@compiled
def _who_works(schedule: Schedule, night: int) -> int:
    found = 0
    for day in range(night - 1, night + 2):
        for place in range(schedule.days[day].count):
            if packed_night(schedule, day, place) == night:
                found |= (
                    _WORKED
                    | _INSIDE * (schedule.first <= day < schedule.last)
                    | _NEW * schedule.periods[day, place].new
                )
    return found


class OnNights(Limit):
    """A limit that needs to know when the nights are."""

    day_fields = {"night_opens": "i4", "night_closes": "i4", "night_least": "i4"}

    def pack_days(self, calendar: Array, dates: list[date], grid: Grid) -> None:
        night = site_rules(grid.site.rules).night or Night()
        window = Window(start=night.start, end=night.end)
        edges = [[grid.minute(edge) for edge in window.on(day, grid.site.zone) or ()] for day in dates]
        calendar["night_opens"], calendar["night_closes"] = zip(*edges, strict=True)
        calendar["night_least"] = kernel_view.minutes(night.least_hours)


class MaxNights(OnNights):
    name, title = "max_consecutive_nights", "a limit on nights in a row"
    barring = "would work too many nights in a row"
    samples = (0, 1, 3)
    unit, zero_is_off = "count", False
    fields = {"most_nights": "i2"}

    def contradictions(self, terms: Terms) -> Iterator[str]:
        night = site_rules(terms.site.rules).night or Night()
        start, end = (datetime.combine(date.min, clock) for clock in (night.start, night.end))
        if limit(night.least_hours) > (lasts := (end - start) % timedelta(days=1) or timedelta(days=1)):
            yield f"site.rules.night: least_hours is {night.least_hours:g}, but start to end is {words.hours(lasts)}"

    def pack(self, row: Record, value: int, own: WorkerTerms, grid: Grid) -> None:
        row["most_nights"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        night = schedule.first - 1
        while _who_works(schedule, night - 1):
            night -= 1
        total = run = kinds = 0
        while run or night <= schedule.last:
            found = _who_works(schedule, night)
            if not found and kinds & _INSIDE:
                total += attribute(run - limits.most_nights, kinds & _NEW != 0)
            run, kinds = (run + 1, kinds | found) if found else (0, 0)
            night += 1
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Violation]:
        week = person.horizon
        own = {night for shift in shifts if (night := night_of(week.site, shift))}
        others = {night for shift in person.other_weeks if (night := night_of(week.site, shift))} if own else set()
        for first, last in runs(own | others):
            if (count := (last - first).days + 1) > value and any(first <= night <= last for night in own):
                text = f"works {words.count(count, 'night')} in a row from {words.day(first)}; the limit is {value}"
                yield person.violation(self.name, week.site.day_start(first), count - value, text)

    def draw(self, sketch: Sketch) -> None:
        super().draw(sketch)
        sketch.maybe(0.3, sketch.rules, "night", {"start": "20:00", "least_hours": 2}, {"start": "00:00"})


class RestAfterNights(OnNights):
    name, title = "rest_after_nights_hours", "rest after nights"
    barring = "would get too little rest after nights"
    samples = (24, 46)
    enforcement = "by penalty"
    fields = {"night_rest": "i4"}

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["night_rest"] = kernel_view.minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total, last_night, last_lead, ended, ours, before = 0, -1, 0, 0, False, 0
        reach = limits.night_rest // 1440 + 3
        for day in range(schedule.first - reach, schedule.last + reach):
            for place in range(schedule.days[day].count):
                spell, night = schedule.periods[day, place], packed_night(schedule, day, place)
                lead = schedule.calendar[night].night_opens - spell.start_minute
                goes_on = 0 <= night - last_night <= 1 and lead <= max(_LEAD_MINUTES, last_lead)
                if last_night >= 0 and not goes_on and day >= schedule.first and before < schedule.last:
                    total += attribute(limits.night_rest - (spell.start_minute - ended), ours or spell.new)
                last_night, last_lead, ended, ours, before = night, lead, spell.end_minute, spell.new, day
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        week, least = person.horizon, limit(value)
        for before, after in pairwise(person.with_neighbours(shifts)):
            rest, ours = after.start - before.end, week.holds(before) or week.holds(after)
            if rest < least and ours and _ends_nights(week.site, before, after):
                text = (
                    f"has {words.hours(max(rest, timedelta()))} between nights and "
                    f"{words.moment(week.site, after.start)}; the rest after nights is {words.hours(least)}"
                )
                yield person.violation(self.name, after.start, least - rest, text)


def _ends_nights(site: Site, shift: Shift, following: Shift) -> bool:
    night, next_night = night_of(site, shift), night_of(site, following)
    if night is None or next_night is None or (next_night - night).days not in (0, 1):
        return night is not None
    usual = max(timedelta(minutes=_LEAD_MINUTES), _dark(site, night)[0] - shift.start)
    return following.start < _dark(site, next_night)[0] - usual


def night_of(site: Site, shift: Shift) -> date | None:
    """Return the date on which the night that a shift works begins, if it works one."""
    least = limit((site_rules(site.rules).night or Night()).least_hours)
    near = (site.business_day(shift.start) + timedelta(days=offset) for offset in (-1, 0, 1))
    return next((day for day in near if length(inside(shift.start, shift.end, [_dark(site, day)])) >= least), None)


def _dark(site: Site, day: date) -> Span:
    night = site_rules(site.rules).night or Night()
    dusk = datetime.combine(day, night.start, site.zone)
    dawn = datetime.combine(day + timedelta(days=night.end <= night.start), night.end, site.zone)
    return site.local(dusk), site.local(dawn)
