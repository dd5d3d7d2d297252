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
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, inside, length, limit, runs
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled, minutes
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Night, Shift, Site, Window
from shiftloom_schemas.intervals import window_length
from shiftloom_schemas.presets import site_rules

NO_NIGHT = -1
"""In compiled code, the night of a shift that is not a night shift."""

_MAX_LEAD_MINUTES = 4 * 60
"""A shift's lead is how long before its night it starts. With this much or less, it always goes on with a run."""
_DAY_MINUTES = 24 * 60
_EXTRA_REACH_DAYS = 3
"""How many days further than the rest itself to look, to allow for shifts that run on past their own day."""


@compiled
def night_of_period(schedule: Schedule, day: int, place: int) -> int:
    """Return the day on which the night that a shift works begins, or NO_NIGHT."""
    period = schedule.periods[day, place]
    for night in range(day - 1, day + 2):
        times = schedule.calendar[night]
        minutes_in_night = min(period.end_minute, times.night_end) - max(period.start_minute, times.night_start)
        if minutes_in_night >= times.min_night_minutes:
            return night
    return NO_NIGHT


@compiled
def _work_in_night(schedule: Schedule, night: int) -> tuple[bool, bool, bool]:
    """Tell whether a night is worked at all, whether by a shift of the roster, and whether by a new one."""
    worked = False
    in_roster = False
    is_new = False
    for day in range(night - 1, night + 2):
        for place in range(schedule.days[day].count):
            if night_of_period(schedule, day, place) == night:
                worked = True
                in_roster |= schedule.first <= day < schedule.last
                is_new |= schedule.periods[day, place].new
    return worked, in_roster, is_new


class NightLimit(Limit):
    """A limit that needs to know when the nights are."""

    day_fields = {"night_start": "i4", "night_end": "i4", "min_night_minutes": "i4"}

    def pack_days(self, calendar: Array, dates: list[date], grid: Grid) -> None:
        night = _definition_of_night(grid.site)
        window = Window(start=night.start, end=night.end)
        spans = [span for day in dates if (span := window.on(day, grid.site.zone))]
        calendar["night_start"] = [grid.minute(start) for start, _ in spans]
        calendar["night_end"] = [grid.minute(end) for _, end in spans]
        calendar["min_night_minutes"] = minutes(night.least_hours)


class MaxNights(NightLimit):
    name = "max_consecutive_nights"
    title = "a limit on nights in a row"
    obstacle = Phrase("would work too many nights in a row")
    zero_is_off = False
    unit = "count"
    fields = {"max_nights_in_a_row": "i2"}

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        night = _definition_of_night(terms.site)
        duration = window_length(night.start, night.end)
        if limit(night.least_hours) > duration:
            yield _night_too_short(night.least_hours, duration)

    def pack(self, limits: Record, value: int, terms: WorkerTerms, grid: Grid) -> None:
        limits["max_nights_in_a_row"] = value

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        # The roster's shifts can work the night before its first day. Go back to the start of that night's run.
        night = schedule.first - 1
        while _work_in_night(schedule, night - 1)[0]:
            night -= 1

        total = 0
        run = 0
        run_in_roster = False
        run_is_new = False
        while run or night <= schedule.last:
            worked, in_roster, is_new = _work_in_night(schedule, night)
            if worked:
                run += 1
                run_in_roster |= in_roster
                run_is_new |= is_new
            else:
                if run_in_roster:
                    total += attribute(run - limits.max_nights_in_a_row, run_is_new)
                run = 0
                run_in_roster = False
                run_is_new = False
            night += 1
        return total

    def check(self, person: Person, shifts: list[Shift], value: int) -> Iterator[Finding]:
        site = person.horizon.site
        in_roster = _nights_worked(site, shifts)
        if not in_roster:
            return
        for first, last in runs(in_roster | _nights_worked(site, person.other_weeks)):
            nights = (last - first).days + 1
            if nights > value and any(first <= night <= last for night in in_roster):
                message = _too_many_nights(nights, first, value)
                yield person.finding(self.name, site.day_start(first), nights - value, message)


class RestAfterNights(NightLimit):
    name = "rest_after_nights_hours"
    title = "rest after nights"
    obstacle = Phrase("would get too little rest after nights")
    enforcement = "by penalty"  # Taking a night out of a run ends the run early.
    fields = {"min_rest_after_nights": "i4"}

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["min_rest_after_nights"] = minutes(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        # What is known of the shift before.
        previous_night = NO_NIGHT
        previous_lead = 0
        previous_end = 0
        previous_day = 0
        previous_is_new = False

        reach = limits.min_rest_after_nights // _DAY_MINUTES + _EXTRA_REACH_DAYS
        for day in range(schedule.first - reach, schedule.last + reach):
            for place in range(schedule.days[day].count):
                period = schedule.periods[day, place]
                night = night_of_period(schedule, day, place)
                lead = 0
                if night != NO_NIGHT:
                    lead = schedule.calendar[night].night_start - period.start_minute
                if previous_night != NO_NIGHT and day >= schedule.first and previous_day < schedule.last:
                    follows_on = night != NO_NIGHT and 0 <= night - previous_night <= 1
                    if not (follows_on and lead <= max(_MAX_LEAD_MINUTES, previous_lead)):
                        rest = period.start_minute - previous_end
                        total += attribute(limits.min_rest_after_nights - rest, previous_is_new or period.new)
                previous_night = night
                previous_lead = lead
                previous_end = period.end_minute
                previous_day = day
                previous_is_new = period.new
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        horizon = person.horizon
        minimum = limit(value)
        for before, after in pairwise(person.with_neighbours(shifts)):
            rest = after.start - before.end
            in_roster = horizon.includes(before) or horizon.includes(after)
            if rest < minimum and in_roster and _ends_run_of_nights(horizon.site, before, after):
                message = _too_little_rest_after_nights(
                    max(rest, timedelta()), horizon.site.local(after.start), minimum
                )
                yield person.finding(self.name, after.start, minimum - rest, message)


def night_of(site: Site, shift: Shift) -> date | None:
    """Return the date on which the night that a shift works begins, or None if it is not a night shift."""
    minimum = limit(_definition_of_night(site).least_hours)
    for offset in (-1, 0, 1):
        night = site.business_day(shift.start) + timedelta(days=offset)
        if length(inside(shift.start, shift.end, [_times_of_night(site, night)])) >= minimum:
            return night
    return None


def _nights_worked(site: Site, shifts: list[Shift]) -> set[date]:
    return {night for shift in shifts if (night := night_of(site, shift))}


def _ends_run_of_nights(site: Site, shift: Shift, following: Shift) -> bool:
    """Tell whether a shift is a night shift, and the one that follows it does not go on with its run."""
    night = night_of(site, shift)
    if night is None:
        return False
    next_night = night_of(site, following)
    if next_night is None or (next_night - night).days not in (0, 1):
        return True
    night_start, _ = _times_of_night(site, night)
    next_night_start, _ = _times_of_night(site, next_night)
    max_lead = max(timedelta(minutes=_MAX_LEAD_MINUTES), night_start - shift.start)
    return next_night_start - following.start > max_lead


def _times_of_night(site: Site, day: date) -> Span:
    """Return the start and end of the night that begins on a date."""
    night = _definition_of_night(site)
    start = datetime.combine(day, night.start, site.zone)
    end = start + window_length(night.start, night.end)  # In a named zone, Python adds by the wall clock.
    return site.local(start), site.local(end)


def _definition_of_night(site: Site) -> Night:
    return site_rules(site.rules).night or Night()


@wording_with_verbs
def _too_many_nights(verbs: Verbs, nights: int, first: date, maximum: int) -> str:
    return f"{verbs.works} {words.count(nights, 'night')} in a row from {words.day(first)}; the limit is {maximum}"


@wording_with_verbs
def _too_little_rest_after_nights(verbs: Verbs, rest: timedelta, start: datetime, minimum: timedelta) -> str:
    return (
        f"{verbs.has} {words.hours(rest)} between nights and {words.local_moment(start)}; "
        f"the rest after nights is {words.hours(minimum)}"
    )


@wording
def _night_too_short(least_hours: float, duration: timedelta) -> str:
    return f"site.rules.night: least_hours is {least_hours:g}, but start to end is {words.hours(duration)}"
