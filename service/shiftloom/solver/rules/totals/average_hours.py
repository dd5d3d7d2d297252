"""The mean of each week and those before it, over `average_over_weeks`, is at most `max_average_weekly_hours`.

`WorkerTerms.minutes_allowed` accounts for the weeks before the roster, so the checks add up only the roster's own.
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
from shiftloom.solver.rules.rule import Limit
from shiftloom_schemas import Shift
from shiftloom_schemas.base import MAX_WEEKS


class MaxAverageHours(Limit):
    name = "max_average_weekly_hours"
    title = "most average hours"
    obstacle = Phrase("would pass the limit on average hours")
    zero_is_off = False
    from_totals = True
    fields = {"averaged_weeks": "i2", "max_averaged_minutes": ("i4", MAX_WEEKS)}

    def pack(self, limits: Record, value: float, terms: WorkerTerms, grid: Grid) -> None:
        limits["averaged_weeks"] = terms.rules.average_over_weeks or 1
        limits["max_averaged_minutes"][: grid.problem.weeks] = terms.minutes_allowed(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        """Keep running sums over a window of weeks that slides along the roster."""
        total = 0
        worked = 0
        new_shifts = 0
        for week in range(schedule.weeks):
            worked += schedule.totals.minutes[week]
            new_shifts += schedule.totals.new_shifts[week]
            if week >= limits.averaged_weeks:
                worked -= schedule.totals.minutes[week - limits.averaged_weeks]
                new_shifts -= schedule.totals.new_shifts[week - limits.averaged_weeks]
            total += attribute(worked - limits.max_averaged_minutes[week], new_shifts > 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Finding]:
        weeks = person.horizon.by_week(shifts)
        averaged_weeks = person.rules.average_over_weeks or 1
        for number, minutes_allowed in enumerate(person.terms.minutes_allowed(value)):
            week, _ = weeks[number]
            window = weeks[: number + 1][-averaged_weeks:]
            worked = paid_time(shift for _, week_shifts in window for shift in week_shifts)
            maximum = timedelta(minutes=minutes_allowed)
            if worked > maximum:
                message = _over_average(worked, len(window), week.label, maximum, limit(value))
                yield person.finding(self.name, week.at, worked - maximum, message)


@wording_with_verbs
def _over_average(
    verbs: Verbs, worked: timedelta, weeks: int, last_week: date | None, maximum: timedelta, average: timedelta
) -> str:
    when = words.week(last_week) if weeks == 1 else f"the {weeks} weeks up to {words.week(last_week)}"
    return (
        f"{verbs.works} {words.hours(worked)} in {when}, {words.hours(worked - maximum)} over the "
        f"{words.hours(maximum)} that an average of {words.hours(average)} allows"
    )
