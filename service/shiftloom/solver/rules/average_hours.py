"""The mean of each week and those before it, over `average_over_weeks`, is at most `max_average_weekly_hours`."""

from collections.abc import Iterator
from datetime import timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, paid_time
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule, attribute, compiled
from shiftloom.solver.rules.rule import Limit
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation
from shiftloom_schemas.base import MAX_WEEKS


class MaxAverageHours(Limit):
    name, title = "max_average_weekly_hours", "most average hours"
    barring = "would pass the limit on average hours"
    samples = (20, 30)
    from_totals, zero_is_off = True, False
    fields = {"averaged_weeks": "i2", "most_averaged": ("i4", MAX_WEEKS)}

    def pack(self, row: Record, value: float, own: WorkerTerms, grid: Grid) -> None:
        row["averaged_weeks"] = own.rules.average_over_weeks or 1
        row["most_averaged"][: grid.problem.weeks] = own.minutes_allowed(value)

    @staticmethod
    @compiled
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        total = minutes = new = 0
        for week in range(schedule.weeks):
            minutes, new = minutes + schedule.totals.minutes[week], new + schedule.totals.new_shifts[week]
            if week >= limits.averaged_weeks:
                minutes -= schedule.totals.minutes[week - limits.averaged_weeks]
                new -= schedule.totals.new_shifts[week - limits.averaged_weeks]
            total += attribute(minutes - limits.most_averaged[week], new > 0)
        return total

    def check(self, person: Person, shifts: list[Shift], value: float) -> Iterator[Violation]:
        weeks, span = person.horizon.by_week(shifts), person.rules.average_over_weeks or 1
        for number, minutes in enumerate(person.terms.minutes_allowed(value)):
            counted, week = weeks[: number + 1][-span:], weeks[number][0]
            worked, most = paid_time([shift for _, own in counted for shift in own]), timedelta(minutes=minutes)
            if worked > most:
                when = week.name if len(counted) == 1 else f"the {len(counted)} weeks up to {week.name}"
                text = (
                    f"works {words.hours(worked)} in {when}, {words.hours(worked - most)} over the {words.hours(most)}"
                )
                text += f" that an average of {words.hours(limit(value))} allows"
                yield person.violation(self.name, week.at, worked - most, text)

    def draw(self, sketch: Sketch) -> None:
        super().draw(sketch)
        sketch.limit("average_over_weeks", 2, 4)
