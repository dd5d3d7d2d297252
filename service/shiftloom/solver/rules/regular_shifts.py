"""A worker's `regular_shifts` are given as if they had been pinned.

One is dropped if its worker is away for any of it, is not employed, or no longer holds its role, and if the site is
closed that day. A pin of theirs on the same day replaces it. The search and the audit then treat it as any fixed shift.
"""

from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from itertools import product

from shiftloom.solver.model.spans import inside
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.shift_length import misfits
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Duty, Problem, RegularShift, Shift, Site, Wish, Worker
from shiftloom_schemas.base import WEEKDAYS


class RegularShifts(Rule):
    name, title = "regular_shifts", "regular shifts"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> tuple[RegularShift, ...] | None:
        return own.worker.regular_shifts or None

    def contradictions(self, terms: Terms) -> Iterator[str]:
        for own in terms.workers:
            for index, regular in enumerate(own.worker.regular_shifts):
                place = f"worker {own.worker.id!r}: regular_shifts[{index}]"
                if regular.role and regular.role not in own.worker.roles:
                    yield f"{place} is worked as {regular.role!r}, which is not among their roles"
                yield from misfits(place, regular, own.rules)

    def pins(self, problem: Problem) -> Iterator[Shift]:
        site, opens, closes = problem.site, max(problem.start, problem.now or problem.start), problem.end
        pinned = {(pin.worker_id, site.business_day(pin.start)) for pin in problem.pinned}
        for worker in (worker for worker in problem.workers if worker.regular_shifts):
            leave = [(away.start, away.end) for away in problem.leave if away.worker_id == worker.id]
            for shift in _agreed(worker, site, (*problem.days, problem.days[-1] + timedelta(days=1))):
                day, last = site.business_day(shift.start), site.business_day(shift.end - timedelta.resolution)
                if (
                    opens <= shift.start < closes
                    and (worker.id, day) not in pinned
                    and worker.employed_on(day)
                    and any(worker.holds(role, day) for role in shift.roles or worker.roles)
                    and not {day, last} & set(site.closed_dates)
                    and not inside(shift.start, shift.end, leave)
                ):
                    yield shift

    def draw(self, sketch: Sketch) -> None:
        for worker in sketch.workers:
            start, role = sketch.chance.randrange(20), sketch.chance.choice((None, *worker["roles"]))
            regular = {"days": sketch.chance.sample(WEEKDAYS, 2), "start": time(start), "end": time(start + 4)}
            fortnightly = {"every_weeks": 2, "first_day": sketch.day() - timedelta(days=21)}
            sketch.maybe(0.1, worker, self.name, [regular | {"role": role}], [regular | fortnightly])


def _agreed(worker: Worker, site: Site, days: Iterable[date]) -> Iterator[Shift]:
    for day, regular in product(days, worker.regular_shifts):
        weeks = (day - (regular.first_day or day)).days // 7
        if weeks >= 0 and weeks % regular.every_weeks == 0 and (span := regular.on(day, site.zone)):
            start, end = map(site.local, span)
            if start < end:  # A clock change can skip the whole of a short one.
                duties = (Duty(role=regular.role, start=start, end=end),) if regular.role else ()
                yield Shift(worker_id=worker.id, start=start, end=end, duties=duties)
