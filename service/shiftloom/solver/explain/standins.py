"""Who could take a shift, at what extra cost, and which rule bars everyone else."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import chain

from shiftloom.solver.audit.cost import Tally, cents, cost_parts, over_cover, tally
from shiftloom.solver.audit.cover import Cover
from shiftloom.solver.explain.trials import Trials, offered
from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.horizon import Roles, in_order
from shiftloom.solver.model.index import ProblemIndex, Roster
from shiftloom.solver.rules.apply import index_problem
from shiftloom.solver.rules.registry import RULES, refuse_contradictions
from shiftloom.solver.rules.rule import TeamRule
from shiftloom_schemas import Problem, Shift, Violation

_GIVEN_BY_OTHERS = [rule for rule in RULES if isinstance(rule, TeamRule) and rule.count]


@dataclass(frozen=True)
class Replacement:
    """A worker who can take the shift without breaking a rule."""

    worker_id: str
    shift: Shift
    """The shift as they would work it, with the breaks that they are due."""
    extra_cost: Decimal
    """The change in the objective: wages, fairness and preferences. It may be negative."""
    extra_wages: Decimal


@dataclass(frozen=True)
class Barred:
    """A worker who cannot take the shift, and the first rule that it would break."""

    worker_id: str
    rule: str
    message: str


@dataclass(frozen=True)
class Replacements:
    """Everyone but the shift's own worker."""

    ranked: tuple[Replacement, ...]
    """The least extra cost first."""
    barred: tuple[Barred, ...]


def replacements(problem: Problem, shifts: Iterable[Shift], shift: Shift) -> Replacements:
    """Rank who could take one of the roster's shifts as it stands, or an open one that has no worker."""
    week, shifts = index_problem(problem), list(shifts)
    refuse_contradictions(week.terms)
    if not week.holds(shift):
        raise ValueError(f"the shift of {week.when(shift)} is not in {problem.title}")
    current = week.roster(shifts)
    others = week.roster(other for other in shifts if identity(other) != identity(shift))
    tallies = {person.id: tally(person, current[person.id]) for person in week.people.values()}
    cost, wages = _totals(week, tallies)
    cost += over_cover(week, current)
    trials, covers = Trials(week, others), _cover_test(week, Cover(week, others), shift)
    if shift.worker_id in week.people:
        tallies[shift.worker_id] = tally(week.people[shift.worker_id], others[shift.worker_id])

    before = {broken for rule in _GIVEN_BY_OTHERS for broken in rule.check_team(week, current)}
    ranked, barred = [], []
    for person in week.people.values():
        if person.id == shift.worker_id:
            continue
        offer = offered(person, shift)
        bar: Violation | None
        if not covers(person.roles_on(week.day_of(shift))):
            bar = person.violation("skills", shift.start, None, "lacks a role that the shift covers")
        else:
            bars = (violation for _, violation in trials.bars(person, offer))
            bar = next(chain(bars, _left_alone(week, others, offer, before)), None)
        if bar is not None:
            barred.append(Barred(person.id, bar.rule, _as_forecast(bar, person.name)))
            continue
        theirs = in_order([*others[person.id], offer])
        new_cost, new_wages = _totals(week, tallies | {person.id: tally(person, theirs)})
        new_cost += over_cover(week, others | {person.id: theirs})
        ranked.append(Replacement(person.id, offer, cents(new_cost - cost), cents(new_wages - wages)))
    ranked.sort(key=lambda replacement: (replacement.extra_cost, replacement.extra_wages))
    return Replacements(tuple(ranked), tuple(barred))


def _left_alone(week: ProblemIndex, others: Roster, offer: Shift, before: set[Violation]) -> Iterator[Violation]:
    """Yield what others would newly lack, such as a keyholder, with the shift in other hands."""
    worker_id = offer.worker_id or ""
    for rule in _GIVEN_BY_OTHERS:
        for broken in rule.check_team(week, others | {worker_id: in_order([*others[worker_id], offer])}):
            if broken not in before:
                text = f"With {week.people[worker_id].name} in their place, {broken.message}"
                yield broken.model_copy(update={"message": text})


def _totals(week: ProblemIndex, tallies: dict[str, Tally]) -> tuple[Decimal, Decimal]:
    cost = sum(cost_parts(week, list(tallies.values())).values(), Decimal())
    return cost, sum((own.wages for own in tallies.values()), Decimal())


def _cover_test(week: ProblemIndex, cover: Cover, shift: Shift) -> Callable[[Roles], bool]:
    """A shift that names no roles needs someone who covers as much as its own worker does."""

    @cache
    def lacking(held: Roles) -> int:
        return sum(sum(cover.missing(slot, roles).values()) for slot, roles in week.on_duty(shift, held).items())

    if shift.duties or shift.worker_id not in week.people:
        return bool
    own = week.people[shift.worker_id].roles
    return lambda held: bool(held) and lacking(held) <= lacking(own)


def _as_forecast(bar: Violation, name: str) -> str:
    """The audit speaks of what a roster does; here it is what it would do."""
    for fact, forecast in (
        (f"{name} works ", f"{name} would work "),
        (f"{name} has ", f"{name} would have "),
        (", but both work ", ", but both would work "),
    ):
        if fact in bar.message:
            return bar.message.replace(fact, forecast, 1)
    return bar.message.replace(" has ", " would have ", 1) if bar.rule == "max_workers_per_day" else bar.message
