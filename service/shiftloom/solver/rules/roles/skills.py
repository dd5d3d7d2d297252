"""A worker fills only the roles that they hold. The search has these as a bit mask, `Grid.skills`."""

from collections.abc import Iterator

from shiftloom.solver.model import words
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.messages import Phrase, wording
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom_schemas import Shift, Wish


class Skills(Rule):
    name = "skills"
    title = "skills"
    obstacle = Phrase("would need another role")

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> bool:
        """It always applies."""
        return True

    def check(self, person: Person, shifts: list[Shift], value: bool) -> Iterator[Finding]:
        for shift in shifts:
            for role in shift.roles:
                if role not in person.roles:
                    yield person.finding(
                        self.name, shift.start, None, _lacks_role(role, person.horizon.times_of(shift))
                    )


@wording
def _lacks_role(role: str, shift: Span) -> str:
    return f"lacks the {role} role, needed {words.span(shift)}"
