"""What a rule is made of. A rule overrides only the parts that it needs.

Each rule is applied twice, by code that shares no logic: packed into arrays for the search, and in plain
datetimes for the audit. Tests on random sites hold the two to the same verdicts and the same cost.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import date, timedelta
from typing import Any, ClassVar, Literal

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.grid import Grid, Openings
from shiftloom.solver.model.index import ProblemIndex, Roster, RosterView
from shiftloom.solver.model.partition import Partition
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, inside, length, limit
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.kernel_view import Schedule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Problem, Rules, Shift, Shortfall, Violation, Wish


class Rule:
    """Something that a site can ask of its rosters."""

    # What it means.

    name: ClassVar[str]
    """Its name in results. Unless `setting` is overridden, also its field in `Limits`."""
    zero_is_off: ClassVar[bool] = True

    def setting(self, own: WorkerTerms, wish: Wish | None = None) -> Any:
        """Return its value for a worker, or in one of their wishes; None if it does not apply."""
        value = getattr(wish or own.rules, self.name, None)
        return value if value or not self.zero_is_off else None

    def in_use(self, grid: Grid) -> bool:
        """Tell whether it can bear on the roster. A method that does not know the rule then refuses the problem."""
        return any(self.setting(own) is not None for own in grid.terms.workers)

    def contradictions(self, terms: Terms) -> Iterable[str]:
        """Yield a message, naming both settings, wherever another setting makes this one impossible."""
        return ()

    def pins(self, problem: Problem) -> Iterable[Shift]:
        """Yield the shifts that it fixes."""
        return ()

    # How it is packed.

    names_duties: ClassVar[bool] = False
    """The search must know who does which role when, and cannot leave that to a matching."""
    fields: ClassVar[dict[str, Any]] = {}
    """What `pack` adds to each worker's record of limits, as numpy types."""
    day_fields: ClassVar[dict[str, Any]] = {}
    """What `pack_days` adds to each day of the calendar."""

    def restrict(self, grid: Grid, openings: Openings) -> None:
        """Strike out times and roles that no new shift may have."""

    def allows_length(self, rules: Rules, minutes: int, paid: int) -> bool:
        """Tell whether a shift may last so long, with so much of it paid."""
        return True

    def shape_key(self, own: WorkerTerms) -> Hashable:
        """Return all that `shapes` needs to know of a worker; None if any start and length will do."""
        return None

    def shapes(self, grid: Grid, key: Any) -> Array:
        """Return `packed.USUAL`, `UNUSUAL` or `BARRED` for each start slot and length."""
        raise NotImplementedError

    def catalogue(self, grid: Grid) -> Iterable[tuple[int, int]]:
        """Yield the start and end slots of shifts that the search should propose whole."""
        return ()

    def pack(self, row: Record, value: Any, own: WorkerTerms, grid: Grid) -> None:
        """Write its value into a worker's record of limits."""

    def pack_days(self, calendar: Array, dates: list[date], grid: Grid) -> None:
        """Write what it needs to know of each date into the calendar."""

    # Its audit.

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterable[Violation]:
        """Yield how one worker's shifts, given in time order, break it."""
        return ()

    def check_team(self, week: ProblemIndex, roster: Roster) -> Iterable[Violation]:
        """Yield how the shifts of several workers together break it."""
        return ()

    def bars(self, trials: RosterView, person: Person, shifts: list[Shift]) -> Iterable[Violation]:
        """Yield what `check_team` would find anew if one worker's shifts became these."""
        return ()

    def widen(self, person: Person, value: Any, start: int, end: int) -> list[tuple[int, int]] | None:
        """Return the shifts that it allows around some slots, shortest first; None if it allows any."""
        return None

    # Its words, for a manager.

    title: ClassVar[str]
    """As in "the method ga cannot honour ..."."""
    barring: ClassVar[str] = ""
    """What is said of those whom it keeps from a shift. {is} and {has} agree with their number."""

    # How random sites draw it.

    samples: ClassVar[tuple[Any, ...]] = ()

    def draw(self, sketch: Sketch) -> None:
        """Perhaps add it to a random site."""
        sketch.limit(self.name, *self.samples)


class TimeRule(Rule):
    """Bars a worker from certain times."""

    breaking: ClassVar[str]
    """What someone does who breaks it, to be followed by the times."""
    cramping: ClassVar[str]
    """Like `barring`, where the time is free but no whole shift fits around it."""

    def barred(self, person: Person) -> list[Span]:
        """Return the times around the roster at which they may not work."""
        raise NotImplementedError

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterator[Violation]:
        for shift in shifts:
            if clash := inside(shift.start, shift.end, person.known(self.barred)):
                times = words.listed([words.period(person.horizon.site, *span) for span in clash])
                yield person.violation(self.name, clash[0][0], length(clash), f"{self.breaking} {times}")


class Limit(Rule):
    """Bounds one worker's shifts taken together. If its field is in `Bounds`, it can also be a wish."""

    unit: ClassVar[Literal["hours", "count"]] = "hours"
    """Of a violation's amount and a wish's price. The kernel counts hours in minutes."""
    enforcement: ClassVar[Literal["always", "by penalty", "if possible"]] = "always"
    """A limit that taking a shift away can break holds "by penalty": the search may pass it on the way, at a price."""
    from_totals: ClassVar[bool] = False
    """`kernel_check` reads only the totals, so a move can be judged before it is made."""
    reads_absence: ClassVar[bool] = False
    """`kernel_check` reads `away`, which is otherwise not worked out."""

    @staticmethod
    def kernel_check(limits: Record, schedule: Schedule) -> int:
        """Its kernel check, marked `compiled`: add up `attribute` for each place where the limit is passed."""
        raise NotImplementedError

    def needs_kernel_check(self, own: WorkerTerms, grid: Grid) -> bool:
        """Tell whether the search could pass the hard limit at all, given how it and the others are packed."""
        return True


class Minimum(Limit):
    """Schedule that is owed. It gives way when it cannot be met, and is then a shortfall and not a violation."""

    enforcement = "if possible"
    from_totals = True

    def shortfalls(self, person: Person, shifts: list[Shift], value: Any) -> Iterable[Shortfall]:
        """Yield what the shifts leave owed."""
        raise NotImplementedError

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterator[Violation]:
        for missed in self.shortfalls(person, shifts, value):
            at = person.horizon.site.day_start(missed.week_start) if missed.week_start else None
            amount: timedelta | int = limit(missed.missing) if missed.unit == "hours" else int(missed.missing)
            yield person.violation(self.name, at, amount, words.shortfall(missed))


class TeamRule(Rule):
    """Bears on several workers at once. It has one of two kernel checks, each a `compiled` static method."""

    admits: ClassVar[Callable[..., bool] | None] = None
    """(table, model, state, shift): whether a shift that has just been put in may stay."""
    count: ClassVar[Callable[..., float] | None] = None
    """(table, counters, state, shift, sign): count a shift in or out, and return the sum of its `charge_slot`s."""

    def table(self, grid: Grid, money: float) -> Array:
        """Return what its kernel check reads. `money` is the worth of one unit of the kernel's wages."""
        raise NotImplementedError

    def linked_workers(self, grid: Grid) -> list[tuple[int, int]] | None:
        """Return the pairs of workers who must be searched together, or None if the rule lets no site be split."""
        return None

    def split_table(self, table: Array, partition: Partition) -> list[Array]:
        """Return a table for each section, such that the site keeps the rule if they all do."""
        raise NotImplementedError

    def counters(self, grid: Grid, slots: Array) -> Array:
        """Return what `count` keeps up, as the fixed shifts leave it. Add what those leave undone to `owed`."""
        raise NotImplementedError
