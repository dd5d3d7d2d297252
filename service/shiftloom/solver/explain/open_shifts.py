"""Why demand is uncovered: what keeps each person who holds the role from its first slot."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from shiftloom.solver.audit.cover import DESIGNED
from shiftloom.solver.explain import messages
from shiftloom.solver.explain.cause import UNASSIGNED, UNEXPLAINED, Cause
from shiftloom.solver.explain.obstacles import Obstacle, ObstacleFinder, obstacle_from
from shiftloom.solver.explain.what_if import assigned_to, newly_broken
from shiftloom.solver.model.index import IndexedRoster
from shiftloom.solver.model.messages import Phrase
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, inside, outside
from shiftloom.solver.rules.team.wage_budget import WageBudget
from shiftloom_schemas import OpenShift, Shift


class OpenShiftExplainer:
    """Finds the causes of one roster's open shifts."""

    def __init__(
        self, roster: IndexedRoster, finder_for: Callable[[Person], ObstacleFinder], in_time: Callable[[], bool]
    ) -> None:
        self._roster = roster
        self._index = roster.index
        self._finder_for = finder_for
        self._in_time = in_time
        self._causes: dict[tuple[str, int], Cause] = {}

    def explain(self, gap: OpenShift) -> Iterator[OpenShift]:
        """Yield an open shift with its cause, in parts if the site is closed for some of it."""
        if gap.cause == DESIGNED:
            yield _with_cause(gap, self._why_unworked(gap) if self._in_time() else UNEXPLAINED)
            return
        if not self._holders(gap.role):
            yield _with_cause(gap, Cause("skills", messages.nobody_has_role(gap.role)))
            return
        open_parts = self._parts_while_open(gap)
        for start, end in sorted([*open_parts, *outside(gap.start, gap.end, open_parts)]):
            if (start, end) in open_parts:
                cause = self._why_uncovered(gap.role, first_slot=open_parts[start, end])
            else:
                cause = Cause("closed", messages.site_is_closed())
            local = self._index.site.local
            yield _with_cause(gap.model_copy(update={"start": local(start), "end": local(end)}), cause)

    def _holders(self, role: str) -> list[Person]:
        return [person for person in self._index.people.values() if role in person.roles]

    def _parts_while_open(self, gap: OpenShift) -> dict[Span, int]:
        """Return the runs of a gap's slots throughout which the site is open, each with its first slot."""
        index = self._index
        parts = {}
        for within_hours in inside(gap.start, gap.end, index.opening_times):
            for span in outside(*within_hours, index.closed_times):
                if slots := index.whole_slots(*span):
                    parts[index.slot_start(slots.start), index.slot_start(slots.stop)] = slots.start
        return parts

    def _why_uncovered(self, role: str, first_slot: int) -> Cause:
        if (role, first_slot) not in self._causes:
            self._causes[role, first_slot] = self._ask_holders(role, first_slot)
        return self._causes[role, first_slot]

    def _ask_holders(self, role: str, slot: int) -> Cause:
        index = self._index
        obstacles = []
        for person in self._holders(role):
            if not self._in_time():
                return UNEXPLAINED
            obstacle = self._finder_for(person).obstacle(slot, role)
            obstacles.append((person, obstacle))
            if obstacle is None or obstacle.cause == WageBudget.name:  # That settles it.
                break
        cause = _sum_up(obstacles)
        if index.problem.design is not None and cause.name == UNASSIGNED:
            return Cause("design", messages.design_does_not_cover())
        return Cause(cause.name, messages.at_time(index.site.local(index.slot_start(slot)), cause.message))

    def _why_unworked(self, gap: OpenShift) -> Cause:
        """Return why nobody works a designed shift."""
        shift = self._designed_shift(gap)
        if shift.roles or gap.role in self._index.need:
            people = self._holders(gap.role)
            if not people:
                return Cause("skills", messages.nobody_has_role(gap.role))
        else:
            people = [person for person in self._index.people.values() if person.roles]
            if not people:
                return Cause("skills", messages.nobody_has_any_role())
        cause = _sum_up((person, self._obstacle_to_shift(person, shift)) for person in people)
        return Cause(cause.name, messages.designed_shift_unworked(cause.message))

    def _designed_shift(self, gap: OpenShift) -> Shift:
        """Return the designed shift that an open shift stands for. If that names no role, return only its times."""
        for shift in self._index.problem.design or ():
            if (shift.start, shift.end) == (gap.start, gap.end) and shift.roles[:1] == (gap.role,):
                return shift
        return Shift(start=gap.start, end=gap.end)

    def _obstacle_to_shift(self, person: Person, shift: Shift) -> Obstacle | None:
        broken = next(newly_broken(self._roster, person, assigned_to(person, shift)), None)
        return None if broken is None else obstacle_from(*broken)


def _sum_up(obstacles: Iterable[tuple[Person, Obstacle | None]]) -> Cause:
    """Name the first person who is free. If nobody is, list everyone's obstacles, and give the commonest as the cause.

    The wage budget is the last rule to be tried. So anyone whom it stops is otherwise free, and it is the cause.
    """
    names: dict[Phrase, list[str]] = defaultdict(list)
    causes: dict[Phrase, str] = {}
    for person, obstacle in obstacles:
        if obstacle is None:
            return Cause(UNASSIGNED, messages.no_rule_bars(person.name))
        if obstacle.cause == WageBudget.name:
            return Cause(obstacle.cause, messages.could_work_but(person.name, obstacle.phrase))
        names[obstacle.phrase].append(person.name)
        causes[obstacle.phrase] = obstacle.cause
    commonest_first = sorted(names, key=lambda phrase: -len(names[phrase]))
    groups = tuple((tuple(names[phrase]), phrase) for phrase in commonest_first)
    return Cause(causes[commonest_first[0]], messages.obstacles_by_people(groups))


def _with_cause(gap: OpenShift, cause: Cause) -> OpenShift:
    message = messages.open_shift((gap.start, gap.end), gap.people, gap.role, cause.message)
    return gap.model_copy(update={"cause": cause.name, "message": message.text()})
