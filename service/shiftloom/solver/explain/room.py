"""The room that a roster leaves one worker for more work. Times are slots, and days are counted from 0."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import NamedTuple

from shiftloom.solver.explain.trials import Trials, offered
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, inside, limit, merged, outside
from shiftloom.solver.rules.registry import RULES, clauses_of
from shiftloom.solver.rules.rule import Limit, Rule, TimeRule
from shiftloom_schemas import Duty, Shift

Slots = list[range]


class Obstacle(NamedTuple):
    """What keeps someone from work."""

    cause: str
    phrase: str
    """What is said of them. {is} and {has} agree with their number."""


_RULES = {rule.name: rule for rule in RULES}
WORKING = Obstacle("working", "{is} already working")
ON_BREAK = Obstacle("on_break", "{is} on a break")
HAS_A_SHIFT = Obstacle("one_shift_a_day", "already {has} a shift that day")
_PAST = Obstacle("past", "{has} no time left for a shift")
_NEARLY_PAST = Obstacle("past", "{has} too little time left for a whole shift")


def obstacle_of(rule: Rule, name: str = "") -> Obstacle:
    """Return a rule as an obstacle, under the name of its violation if that is another."""
    return HAS_A_SHIFT if name == HAS_A_SHIFT.cause else Obstacle(name or rule.name, rule.barring)


class Room:
    """Where one worker could work a new shift or a longer one, with the rest of the roster as it is."""

    def __init__(self, trials: Trials, person: Person) -> None:
        self.trials, self.person, self.week = trials, person, trials.week
        self.own, self.lengths = trials.roster[person.id], person.lengths
        by_day = self.week.by_day(self.own)
        self.held = [by_day.get(day, []) for day in self.week.days]
        self.day_first = [self.week.whole_slots(start, start).start for start in self.week.day_starts]
        shifts = (*self.own, *person.neighbours)
        self._working = {slot for shift in shifts for slot in self.week.touched_slots(shift.start, shift.end)}
        self._resting = {slot for s in shifts for b in s.breaks for slot in self.week.touched_slots(b.start, b.end)}
        self._free: dict[int, dict[str, Slots]] = {}
        self._verdicts: dict[tuple[int, int, Shift | None], Obstacle] = {}
        self._any_time = self._narrowed_for_all_days()

    def free(self, day: int) -> dict[str, Slots]:
        """Return each rule on when a shift of that day may lie, with the slots that it and those before it leave."""
        if day not in self._free:
            week, person, rest = self.week, self.person, limit(self.person.rules.min_rest_hours)
            first, last = self.day_first[day], self.day_first[day + 1] + max(self.lengths, default=0)
            employed = person.worker.employed_on(week.days[day])
            free = {rule: _common([range(first, last)], slots) for rule, slots in self._any_time.items()}
            others = [s for s in (*self.own, *person.neighbours) if week.day_of(s) != week.days[day]]
            rested = self._slots(outside(*week.surroundings, merged((s.start - rest, s.end + rest) for s in others)))
            free["min_rest_hours"] = _common(free["incompatible"], rested)
            self._free[day] = free if employed else {"employment": []} | {rule: [] for rule in free}
        return self._free[day]

    def obstacle(self, slot: int, role: str | None = None) -> Obstacle | None:
        """Return what keeps them from working a slot, or None if nothing does."""
        if slot in self._working:
            return ON_BREAK if slot in self._resting else WORKING
        today = min(bisect_right(self.day_first, slot), len(self.held)) - 1
        found = self.obstacle_on(today, slot, role)
        # The night before may reach into today, but today's reason is the one to give.
        reaches = today > 0 and slot < self.day_first[today] + max(self.lengths, default=0)
        return None if found and reaches and self.obstacle_on(today - 1, slot, role) is None else found

    def obstacle_on(self, day: int, slot: int, role: str | None = None) -> Obstacle | None:
        """Like `obstacle`, for a shift that belongs to one business day."""
        if not self.lengths:
            return named_obstacle("max_shift_hours")
        around = {}
        for rule, free in self.free(day).items():
            if (found := next((slots for slots in free if slot in slots), None)) is None:
                return named_obstacle(rule)
            around[rule] = found
        ways: list[Shift | None] = [shift for shift in self.held[day] if not self.week.is_fixed(shift)]
        if len(self.held[day]) < (self.person.rules.max_shifts_per_day or 1):
            ways.insert(0, None)
        verdicts = []
        for stretched in ways:
            verdicts.append(self._against(day, slot, role, stretched, around))
            if verdicts[-1] is None:
                return None
        return verdicts[0] if verdicts else HAS_A_SHIFT

    def most_paid(self, day: int, through: str) -> timedelta:
        """Return the most paid time that a day has room for, under the rules up to the named one."""
        fixed = [shift for shift in self.held[day] if self.week.is_fixed(shift)]
        spans = [span for span in self.free(day)[through] if span[0] < self.day_first[day + 1]]
        fitting = self.person.length_table[: max(map(len, spans), default=0) + 1]
        more = max(0, (self.person.rules.max_shifts_per_day or 1) - len(fixed))
        minutes = more * int(fitting["paid"][fitting["legal"]].max(initial=0))
        return sum((shift.paid_time for shift in fixed), timedelta(minutes=minutes))

    def _against(
        self, day: int, slot: int, role: str | None, stretched: Shift | None, around: dict[str, range]
    ) -> Obstacle | None:
        """Return what keeps a new shift, or one of theirs if it is stretched, from holding the slot."""
        held = self.week.touched_slots(stretched.start, stretched.end) if stretched else range(slot, slot + 1)
        start, end = min(slot, held.start, self.day_first[day + 1] - 1), max(slot + 1, held.stop)
        if (index := bisect_left(self.lengths, end - start)) == len(self.lengths):
            return HAS_A_SHIFT
        length = self.lengths[index]
        for name, free in around.items():
            earliest, latest = max(free.start, end - length), min(start, free.stop - length)
            if earliest > latest:
                return HAS_A_SHIFT if stretched else _cramped(name)
        spans = [(first, first + length) for first in range(latest, earliest - 1, -1)]
        for rule, value, _ in clauses_of(self.person):
            if (allowed := rule.widen(self.person, value, start, end)) is not None:
                last = min(free.stop, self.day_first[day + 1])
                spans = [span for span in allowed if free.start <= span[0] < last and span[1] <= free.stop]
                if not spans:
                    return obstacle_of(rule)
                break
        # If one rule bars the latest, the earliest and the middle start, the others are not tried.
        verdicts = list(
            self._try(day, list(dict.fromkeys(spans[n] for n in (0, -1, len(spans) // 2))), role, stretched)
        )
        if None not in verdicts and len(set(verdicts)) > 1:
            verdicts += self._try(day, spans, role, stretched)
        return None if None in verdicts else verdicts[0]

    def _try(
        self, day: int, spans: list[tuple[int, int]], role: str | None, stretched: Shift | None
    ) -> Iterator[Obstacle | None]:
        """Try shifts until one is legal. A limit on totals does not depend on when in the day a shift lies."""
        week = self.week
        for first, last in spans:
            if (key := (day, last - first, stretched)) not in self._verdicts:
                start, end = week.start + first * week.step, week.start + last * week.step
                duties = (Duty(role=role, start=start, end=end),) if role else ()
                shift = offered(self.person, Shift(start=start, end=end, duties=duties))
                bar = next(self.trials.bars(self.person, shift, [stretched] if stretched else ()), None)
                if bar is None:
                    yield None
                    return
                if not (isinstance(bar[0], Limit) and bar[0].from_totals):
                    yield obstacle_of(bar[0], bar[1].rule)
                    continue
                self._verdicts[key] = obstacle_of(bar[0])
            yield self._verdicts[key]

    def _narrowed_for_all_days(self) -> dict[str, Slots]:
        week, person = self.week, self.person
        rivals = [s for rival in person.rivals for s in (*self.trials.roster[rival], *week.people[rival].neighbours)]
        barred = {rule.name: person.known(rule.barred) for rule in RULES if isinstance(rule, TimeRule)}
        free = {"past": self._slots(inside(week.problem.now or week.start, week.surroundings[1], [week.surroundings]))}
        for name, times in (barred | {"incompatible": merged((s.start, s.end) for s in rivals)}).items():
            free[name] = _common(list(free.values())[-1], self._slots(outside(*week.surroundings, times)))
        return free

    def _slots(self, spans: Iterable[Span]) -> Slots:
        return [self.week.whole_slots(*span) for span in spans]


def named_obstacle(name: str) -> Obstacle:
    """Return the obstacle for a key of `Room.free`."""
    return _PAST if name == "past" else obstacle_of(_RULES[name])


def _cramped(name: str) -> Obstacle:
    if name == "past":
        return _NEARLY_PAST
    rule = _RULES[name]
    return Obstacle(name, rule.cramping if isinstance(rule, TimeRule) else rule.barring)


def _common(some: Slots, others: Slots) -> Slots:
    return [both for a in some for b in others if (both := range(max(a.start, b.start), min(a.stop, b.stop)))]
