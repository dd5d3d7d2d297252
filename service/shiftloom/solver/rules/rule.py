"""What a rule is made of. A rule derives from one of these classes, and overrides only the parts that it needs.

    A rule that ...                                   is a      and usually overrides
    keeps a worker from certain times                 TimeRule  restrict, forbidden_times, message
    bounds one worker's shifts taken together         Limit     fields, pack, kernel_check, check
    owes a worker some work                           Minimum   fields, pack, kernel_check, shortfalls
    bears on several workers at once                  TeamRule  in_use, table, admits, check_team, check_change
    allows only some days, lengths or starts          Rule      restrict, allows_length or shapes; and check

Every rule has a `name` and a `title`, and every rule that can keep someone from a shift has an `obstacle`.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import date, timedelta
from difflib import get_close_matches
from typing import Any, ClassVar, Literal, get_args

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.index import IndexedRoster, ProblemIndex, ShiftsByWorker
from shiftloom.solver.model.messages import Message, Phrase, wording
from shiftloom.solver.model.partition import Partition
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, inside, length, limit
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule
from shiftloom_schemas import Problem, Rules, Shift, Shortfall, Wish

Unit = Literal["hours", "count"]
Enforcement = Literal["always", "by penalty", "if possible"]


class Rule:
    """Something that a site can ask of its rosters. One instance serves all problems, so it holds no state."""

    def __init_subclass__(cls) -> None:
        """Refuse a public attribute or method that is no part of a rule, since nothing would ever read it."""
        if cls.__module__ == __name__:  # The classes of this file are the ones that declare the parts.
            return
        parts = {name for base in cls.__mro__[1:] for name in (*vars(base), *getattr(base, "__annotations__", ()))}
        for name in vars(cls):
            if not name.startswith("_") and name not in parts:
                similar = get_close_matches(name, sorted(parts), n=1)
                advice = f"did you mean {similar[0]!r}?" if similar else "a helper's name must start with an underscore"
                raise TypeError(f"{cls.__name__}.{name} is no part of a {cls.__mro__[1].__name__}; {advice}")

    # Its names and words.

    name: ClassVar[str]
    """Its name in results. Unless `setting` is overridden, it is also the name of its field in `Limits`."""
    title: ClassVar[str]
    """What it is called in a sentence such as "the method ga cannot honour ..."."""
    obstacle: ClassVar[Phrase]
    """What is said of people whom it keeps from a shift, such as "would work too many days"."""

    # Its setting.

    zero_is_off: ClassVar[bool] = True
    """Whether a value of 0, false or [] switches it off. For a maximum, 0 usually means that none is allowed."""

    def setting(self, terms: WorkerTerms, wish: Wish | None = None) -> Any:
        """Return its value for a worker, or its value in one of their wishes. Return None if it does not apply.

        This is the `value` that `pack` and `check` are given. They are not called for a worker whose value is None.
        """
        value = getattr(wish or terms.rules, self.name, None)
        if self.zero_is_off and not value:
            return None
        return value

    def in_use(self, grid: Grid) -> bool:
        """Tell whether it can bear on the roster. A method that does not know the rule then refuses the problem."""
        return any(self.setting(terms) is not None for terms in grid.terms.workers)

    def contradictions(self, terms: Terms) -> Iterable[Message]:
        """Yield a message, naming both settings, wherever another setting makes this one impossible to keep."""
        return ()

    def pins(self, problem: Problem) -> Iterable[Shift]:
        """Yield the shifts that it fixes."""
        return ()

    # Its part in the search. What it can rule out in advance costs nothing at each move.

    names_duties: ClassVar[bool] = False
    """Whether the search must know who does which role when, and so cannot leave the roles to a matching."""
    fields: ClassVar[dict[str, Any]] = {}
    """The fields that it adds to each worker's record of limits, with their numpy types. `pack` fills them."""
    day_fields: ClassVar[dict[str, Any]] = {}
    """The fields that it adds to each day of the calendar, with their numpy types. `pack_days` fills them."""

    def restrict(self, grid: Grid, openings: Openings) -> None:
        """Strike out the times, days and roles that no new shift may have."""

    def allows_length(self, rules: Rules, total_minutes: int, paid_minutes: int) -> bool:
        """Tell whether a shift may last so long from start to end, with so much of it paid."""
        return True

    def shape_key(self, terms: WorkerTerms) -> Hashable:
        """Return all that `shapes` needs to know about a worker, or None if any start and length will do."""
        return None

    def shapes(self, grid: Grid, key: Any) -> Array:
        """Return [start slot, length in slots]: `lengths.USUAL`, `UNUSUAL` or `BARRED`."""
        raise NotImplementedError

    def catalogue(self, grid: Grid) -> Iterable[tuple[int, int]]:
        """Yield the start and end slots of shifts that the search should propose as they are."""
        return ()

    def pack(self, limits: Record, value: Any, terms: WorkerTerms, grid: Grid) -> None:
        """Write its value into its `fields` of a worker's record of limits."""

    def pack_days(self, calendar: Array, dates: list[date], grid: Grid) -> None:
        """Write what it needs to know about each date into its `day_fields` of the calendar."""

    # Its part in the audit and the explanations.

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterable[Finding]:
        """Yield how one worker's shifts, which are in time order, break it."""
        return ()

    def check_team(self, index: ProblemIndex, roster: ShiftsByWorker) -> Iterable[Finding]:
        """Yield how the shifts of several workers together break it."""
        return ()

    def check_change(self, roster: IndexedRoster, person: Person, shifts: list[Shift]) -> Iterable[Finding]:
        """Yield what `check_team` would newly find if one worker's shifts became these.

        The explanations try thousands of shifts, so this should not check the whole team again.
        """
        return ()

    def allowed_shifts(self, person: Person, value: Any, start: int, end: int) -> list[tuple[int, int]] | None:
        """Return the start and end slots of the shifts that it allows and that cover these slots, shortest first.

        Return None if it allows any. A rule with `shapes` needs this, so that explanations try the right shifts.
        """
        return None


class TimeRule(Rule):
    """Keeps a worker from certain times. The search learns them from `restrict`, and the audit from the parts below."""

    obstacle_if_no_shift_fits: ClassVar[Phrase]
    """Like `obstacle`, for where the time itself is allowed but no whole shift fits around it."""

    def forbidden_times(self, person: Person) -> list[Span]:
        """Return the times in and around the horizon at which they may not work."""
        raise NotImplementedError

    def message(self, times: tuple[Span, ...]) -> Message:
        """Return what is said of someone who works at those forbidden times, which are local."""
        raise NotImplementedError

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterator[Finding]:
        for shift in shifts:
            forbidden = inside(shift.start, shift.end, person.cached(self.forbidden_times))
            if forbidden:
                times = tuple(person.horizon.local_span(start, end) for start, end in forbidden)
                first_start, _ = forbidden[0]
                yield person.finding(self.name, first_start, length(forbidden), self.message(times))


class Limit(Rule):
    """Bounds one worker's shifts taken together. If its field is in `Bounds`, it can also be a wish."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name, choices in (("unit", get_args(Unit)), ("enforcement", get_args(Enforcement))):
            if getattr(cls, name) not in choices:
                raise TypeError(f"{cls.__name__}.{name} must be one of {choices}")

    unit: ClassVar[Unit] = "hours"
    """The unit of a violation's amount and of a wish's price. The kernel counts hours in minutes."""
    enforcement: ClassVar[Enforcement] = "always"
    """How the search keeps it.

    - "always": a move that breaks it is refused. Use this if taking a shift away can never break the limit.
    - "by penalty": the search may break it on the way, at a rising price, but not in the roster that it returns. Use
      this if taking a shift away can break it, as with a minimum run of days.
    - "if possible": it gives way when it cannot be met. This is for a `Minimum`.
    """
    from_totals: ClassVar[bool] = False
    """Whether `kernel_check` reads only `schedule.totals`, in which case a move is judged before it is made."""
    reads_absence: ClassVar[bool] = False
    """Whether `kernel_check` reads a day's `away`, which is otherwise not worked out."""

    @staticmethod
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        """Return the sum of `attribute(excess, involves_new)` over the places where the limit could be passed.

        Mark it `@compiled`. The excess is in minutes or a count, and must come to the amounts that `check` reports.
        """
        raise NotImplementedError

    def needs_kernel_check(self, terms: WorkerTerms, grid: Grid) -> bool:
        """Tell whether the search could pass the hard limit at all, given what is ruled out in advance."""
        return True


class Minimum(Limit):
    """Work that is owed. It gives way when it cannot be met, and is then a shortfall and not a violation."""

    enforcement = "if possible"
    from_totals = True

    def shortfalls(self, person: Person, shifts: list[Shift], value: Any) -> Iterable[Shortfall]:
        """Yield what the shifts leave owed."""
        raise NotImplementedError

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterator[Finding]:
        """Report the shortfalls as findings, for where the minimum is a wish."""
        for missed in self.shortfalls(person, shifts, value):
            at = person.horizon.site.day_start(missed.week_start) if missed.week_start else None
            amount: timedelta | int = limit(missed.missing) if missed.unit == "hours" else int(missed.missing)
            yield person.finding(self.name, at, amount, _short_of_minimum(missed))


class TeamRule(Rule):
    """Bears on several workers at once. Its kernel check is `admits` or `count`, as a `@compiled` static method."""

    admits: ClassVar[Callable[..., bool] | None] = None
    """(table, model, state, shift): whether a shift that has just been put in may stay.

    It serves for a rule that taking a shift away can never break.
    """
    count: ClassVar[Callable[..., float] | None] = None
    """(table, counters, state, shift, sign): count a shift in (+1) or out (-1), and return what `charge_slot` charged.

    It serves for a rule that the search must be able to break on the way.
    """

    def table(self, grid: Grid, wage_unit: float) -> Array:
        """Return the array that its kernel check reads. `wage_unit` is the money in one unit of the kernel's wages."""
        raise NotImplementedError

    def counters(self, grid: Grid, slots: Array) -> Array:
        """Return the array that `count` keeps up to date, as the fixed shifts leave it.

        Also add to `slots["fixed_violation"]` the people who break the rule on fixed shifts.
        """
        raise NotImplementedError

    def linked_workers(self, grid: Grid) -> list[tuple[int, int]] | None:
        """Return the pairs of workers who must be in one section, or None if it keeps a site from being divided."""
        return None

    def split_table(self, table: Array, partition: Partition) -> list[Array]:
        """Return a table for each section, such that the site keeps the rule if all its sections do."""
        raise NotImplementedError


@wording
def _short_of_minimum(missed: Shortfall) -> str:
    return words.shortfall(missed)
