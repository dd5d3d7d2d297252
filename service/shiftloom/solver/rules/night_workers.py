"""A night worker's weeks average at most `max_night_worker_hours`, whatever else they have opted out of.

A night worker has a night shift among every three, over the roster and the earlier weeks of the average.
"""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, paid_time
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.nights import OnNights, night_of, packed_night
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation, Wish
from shiftloom_schemas.base import MAX_WEEKS

_ONE_IN = 3


class NightWorkerHours(OnNights):
    name, title = "max_night_worker_hours", "the limit on night workers' hours"
    barring = "would pass the limit on night workers' hours"
    samples = (12, 20)
    enforcement = "by penalty"
    fields = {"night_weeks": "i2", "night_most": ("i4", MAX_WEEKS)}

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> float | None:
        """It adds nothing to an average over the same weeks that is as strict."""
        hours, general = own.rules.max_night_worker_hours, own.rules.max_average_weekly_hours
        if hours is None or hours > 168:
            return None
        return (
            None if general is not None and general <= hours and _span(own) == own.rules.average_over_weeks else hours
        )

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["night_weeks"] = _span(own)
        row["night_most"][: grid.problem.weeks] = own.minutes_allowed(value, _span(own))

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = 0
        for week in range(schedule.weeks):
            since, minutes, new = week + 1 - limits.night_weeks, 0, 0
            for counted in range(max(0, since), week + 1):
                minutes, new = minutes + schedule.totals.minutes[counted], new + schedule.totals.new_shifts[counted]
            if minutes > limits.night_most[week]:
                shifts = nights = 0
                for day in range(max(1, schedule.first + 7 * since), schedule.first + 7 * week + 7):
                    for place in range(schedule.days[day].count):
                        shifts, nights = shifts + 1, nights + (packed_night(schedule, day, place) >= 0)
                if _ONE_IN * nights >= shifts:
                    total += attribute(minutes - limits.night_most[week], new > 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        week, span = person.horizon, _span(person.terms)
        for part, minutes in zip(week.parts, person.terms.minutes_allowed(value, span), strict=True):
            since = week.site.day_start(part.first_day - timedelta(weeks=span - 1))
            own = [shift for shift in shifts if since <= shift.start < part.end]
            if (worked := paid_time(own)) > (most := timedelta(minutes=minutes)):
                own += [shift for shift in person.other_weeks if since <= shift.start < week.start]
                if _ONE_IN * sum(night_of(week.site, shift) is not None for shift in own) >= len(own):
                    text = f"works nights, and by the end of {part.name} is {words.hours(worked - most)} over"
                    text += f" what a night worker's average of {words.hours(limit(value))} allows"
                    yield person.violation(self.name, part.at, worked - most, text)

    def draw(self, sketch: Sketch) -> None:
        super().draw(sketch)
        sketch.limit("night_worker_weeks", 1, 4)


def _span(own: WorkerTerms) -> int:
    return own.rules.night_worker_weeks or own.rules.average_over_weeks or 1
