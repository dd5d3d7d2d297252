"""A worker fills only the roles that they hold. The search has these as a bit mask, `Grid.skills`."""

from collections.abc import Iterator

from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation, Wish


class Skills(Rule):
    name = title = "skills"
    barring = "would need another role"

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> bool:
        return True

    def check(self, person: Person, shifts: list[Shift], value: bool) -> Iterator[Violation]:
        for shift in shifts:
            for role in shift.roles:
                if role not in person.roles:
                    text = f"lacks the {role} role, needed {person.horizon.when(shift)}"
                    yield person.violation(self.name, shift.start, None, text)

    def draw(self, sketch: Sketch) -> None:
        """Every random worker already holds only some of the roles."""
