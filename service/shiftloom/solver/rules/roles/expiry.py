"""A role or tag that `expires` is held up to and including that business day, and no longer.

No new shift runs on past that day's end, in any role.
"""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.messages import Message, Phrase, wording
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom_schemas import Shift, Wish


class Expiry(Rule):
    name = "expires"
    title = "roles that expire"
    obstacle = Phrase("would be past the last day of the role")

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> dict[str, date] | None:
        return terms.worker.expires or None

    def in_use(self, grid: Grid) -> bool:
        last_days = (last_day for worker in grid.workers for last_day in worker.expires.values())
        return any(last_day <= grid.problem.days[-1] for last_day in last_days)

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        for worker in terms.problem.workers:
            for name in sorted(worker.expires.keys() - {*worker.roles, *worker.tags}):
                yield _unknown_name_expires(worker.id, name)

    def restrict(self, grid: Grid, openings: Openings) -> None:
        for number, worker in enumerate(grid.workers):
            for role, last_day in worker.expires.items():
                days_held = max(0, (last_day - grid.problem.week_start).days + 1)
                openings.skills[number, days_held:] &= ~grid.mask([role])
                if 0 < days_held <= grid.day_count:
                    openings.overruns[number, days_held - 1] = False
            if worker.expires and worker.roles:
                openings.days[number] &= openings.skills[number] != 0

    def check(self, person: Person, shifts: list[Shift], value: dict[str, date]) -> Iterator[Finding]:
        horizon = person.horizon
        for shift in shifts:
            for role, needed_until in _roles_needed(person, shift).items():
                if role not in person.roles or role not in value:
                    continue
                if needed_until > horizon.site.day_start(value[role] + timedelta(days=1)):
                    message = _role_has_expired(role, value[role], horizon.times_of(shift))
                    yield person.finding(self.name, shift.start, None, message)


def _roles_needed(person: Person, shift: Shift) -> dict[str, datetime]:
    """Return until when a shift needs each role. One with no duties needs their main role, if they have none left."""
    if shift.duties:
        return {duty.role: duty.end for duty in shift.duties}
    if person.roles_on(person.horizon.day_of(shift)):
        return {}
    return dict.fromkeys(person.worker.roles[:1], shift.end)


@wording
def _role_has_expired(role: str, last_day: date, shift: Span) -> str:
    return f"holds the {role} role only until {words.day(last_day)}, but works {words.span(shift)}"


@wording
def _unknown_name_expires(worker_id: str, name: str) -> str:
    return f"worker {worker_id!r}: expires names {name!r}, which is in neither their roles nor their tags"
