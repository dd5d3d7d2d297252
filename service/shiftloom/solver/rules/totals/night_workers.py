"""A night worker's weeks average at most `max_night_worker_hours`, whatever else they have opted out of.

A night worker has a night shift among every three, over the roster and the earlier weeks of the average.
"""

from collections.abc import Iterator
from datetime import date, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Phrase, Verbs, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, paid_time
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.sequences.nights import NO_NIGHT, NightLimit, night_of, night_of_period
from shiftloom_schemas import Shift, Wish
from shiftloom_schemas.base import MAX_WEEKS

_SHIFTS_PER_NIGHT = 3
"""Someone is a night worker if at least one in so many of their shifts is a night shift."""
_HOURS_IN_A_WEEK = 168


@compiled
def _is_night_worker(schedule: Schedule, first_week: int, last_week: int) -> bool:
    """Tell whether they are a night worker over those weeks. The roster's first week is 0."""
    shifts = 0
    nights = 0
    first_day = max(1, schedule.first + 7 * first_week)  # `night_of_period` reads the day before.
    for day in range(first_day, schedule.first + 7 * (last_week + 1)):
        for place in range(schedule.days[day].count):
            shifts += 1
            if night_of_period(schedule, day, place) != NO_NIGHT:
                nights += 1
    return _SHIFTS_PER_NIGHT * nights >= shifts


class NightWorkerHours(NightLimit):
    name = "max_night_worker_hours"
    title = "the limit on night workers' hours"
    obstacle = Phrase("would pass the limit on night workers' hours")
    enforcement = "by penalty"  # Taking a day shift away can make someone a night worker.
    fields = {"night_worker_weeks": "i2", "max_night_worker_minutes": ("i4", MAX_WEEKS)}

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> float | None:
        """It does not apply where the general limit on the average is as strict, and is over the same weeks."""
        hours = terms.rules.max_night_worker_hours
        if hours is None or hours > _HOURS_IN_A_WEEK:
            return None
        general = terms.rules.max_average_weekly_hours
        if general is not None and general <= hours and _averaged_weeks(terms) == terms.rules.average_over_weeks:
            return None
        return hours

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        weeks = _averaged_weeks(terms)
        limits["night_worker_weeks"] = weeks
        limits["max_night_worker_minutes"][: grid.problem.weeks] = terms.minutes_allowed(value, weeks)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for last_week in range(schedule.weeks):
            first_week = last_week + 1 - limits.night_worker_weeks
            worked = 0
            new_shifts = 0
            for week in range(max(0, first_week), last_week + 1):
                worked += schedule.totals.minutes[week]
                new_shifts += schedule.totals.new_shifts[week]
            excess = worked - limits.max_night_worker_minutes[last_week]
            if excess > 0 and _is_night_worker(schedule, first_week, last_week):
                total += attribute(excess, new_shifts > 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        horizon = person.horizon
        weeks = _averaged_weeks(person.terms)
        for week, minutes_allowed in zip(horizon.weeks, person.terms.minutes_allowed(value, weeks), strict=True):
            since = horizon.site.day_start(week.first_day - timedelta(weeks=weeks - 1))
            counted_shifts = [shift for shift in shifts if since <= shift.start < week.end]
            excess = paid_time(counted_shifts) - timedelta(minutes=minutes_allowed)
            if excess <= timedelta():
                continue
            counted_shifts += [shift for shift in person.other_weeks if since <= shift.start < horizon.start]
            nights = [shift for shift in counted_shifts if night_of(horizon.site, shift) is not None]
            if _SHIFTS_PER_NIGHT * len(nights) >= len(counted_shifts):
                message = _over_night_worker_average(week.label, excess, limit(value))
                yield person.finding(self.name, week.at, excess, message)


def _averaged_weeks(terms: WorkerTerms) -> int:
    return terms.rules.night_worker_weeks or terms.rules.average_over_weeks or 1


@wording_with_verbs
def _over_night_worker_average(verbs: Verbs, week: date | None, excess: timedelta, average: timedelta) -> str:
    return (
        f"{verbs.works} nights, and by the end of {words.week(week)} is {words.hours(excess)} over "
        f"what a night worker's average of {words.hours(average)} allows"
    )
