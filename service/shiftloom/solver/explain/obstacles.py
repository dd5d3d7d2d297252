"""What keeps one worker from working a slot, with the rest of the roster as it is.

They could cover a slot with a new shift, or by extending one of theirs. Trying every such shift would be slow, so:

1. The rules on times are applied one after another, to find their *free slots*. If one of those rules takes the slot,
   or leaves too little room around it for a shift, it is the obstacle.
2. Otherwise the shortest shifts that would cover the slot are tried against all the rules.

Times are slots, and days are counted from 0.
"""

from bisect import bisect_right
from datetime import timedelta
from itertools import product
from typing import NamedTuple

from shiftloom.solver.explain import messages
from shiftloom.solver.explain.what_if import assigned_to, newly_broken
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.index import IndexedRoster
from shiftloom.solver.model.messages import Phrase
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, inside, limit, merged, outside, paid_time
from shiftloom.solver.rules.registry import RULES, clauses_of
from shiftloom.solver.rules.rule import Limit, Rule, TimeRule
from shiftloom.solver.rules.shifts.split_shifts import ONE_SHIFT_A_DAY
from shiftloom_schemas import Duty, Shift

SlotRuns = list[range]
"""A set of slots, as its runs in order."""


class Obstacle(NamedTuple):
    """What keeps someone from work."""

    cause: str
    """Its name in results."""
    phrase: Phrase


PAST = "past"
WORKING = Obstacle("working", messages.ALREADY_WORKING)
ON_BREAK = Obstacle("on_break", messages.ON_A_BREAK)
HAS_A_SHIFT = Obstacle(ONE_SHIFT_A_DAY, messages.ALREADY_HAS_A_SHIFT)

_RULES_BY_NAME = {rule.name: rule for rule in RULES}


def obstacle_from(rule: Rule, finding: Finding) -> Obstacle:
    """Return a broken rule as an obstacle. It takes the finding's name, which may be more exact than the rule's."""
    if finding.rule == HAS_A_SHIFT.cause:
        return HAS_A_SHIFT
    return Obstacle(finding.rule, rule.obstacle)


def obstacle_named(name: str) -> Obstacle:
    """Return the obstacle for the name of a rule, or for PAST."""
    if name == PAST:
        return Obstacle(PAST, messages.NO_TIME_LEFT)
    return Obstacle(name, _RULES_BY_NAME[name].obstacle)


def _no_shift_fits(name: str) -> Obstacle:
    """Like `obstacle_named`, for where the slot itself is free but no whole shift fits around it."""
    if name == PAST:
        return Obstacle(PAST, messages.TOO_LITTLE_TIME_LEFT)
    rule = _RULES_BY_NAME[name]
    return Obstacle(name, rule.obstacle_if_no_shift_fits if isinstance(rule, TimeRule) else rule.obstacle)


class ObstacleFinder:
    """Finds the obstacles to more work for one worker in one roster. It keeps what it has worked out."""

    def __init__(self, roster: IndexedRoster, person: Person) -> None:
        index = roster.index
        self._roster = roster
        self.index = index
        self.person = person
        self.shifts = roster.shifts[person.id]
        by_day = index.by_day(self.shifts)
        self.shifts_on = [by_day.get(day, []) for day in index.days]
        """[day]: their shifts."""
        self.day_first = [index.whole_slots(start, start).start for start in index.day_starts]
        """[day]: its first slot. One more value gives the first slot after the horizon."""
        self._max_length = max(person.lengths, default=0)
        self._max_shifts_per_day = person.rules.max_shifts_per_day or 1

        self._slots_on_shift: set[int] = set()
        self._slots_on_break: set[int] = set()
        for shift in (*self.shifts, *person.neighbours):
            self._slots_on_shift.update(index.touched_slots(shift.start, shift.end))
            for pause in shift.breaks:
                self._slots_on_break.update(index.touched_slots(pause.start, pause.end))

        self._free_on_any_day = self._apply_rules_on_times()
        self._free_by_day: dict[int, dict[str, SlotRuns]] = {}
        self._obstacles_from_totals: dict[tuple[int, int, Shift | None], Obstacle] = {}

    # Step 1: the free slots.

    def free_slots(self, day: int) -> dict[str, SlotRuns]:
        """Return the slots that a shift of that day could take after each rule on times and all those before it.

        The keys are PAST and the names of the rules, in the order in which they are applied.
        """
        if day not in self._free_by_day:
            within_reach = [range(self.day_first[day], self.day_first[day + 1] + self._max_length)]
            free = {name: _intersection(within_reach, slots) for name, slots in self._free_on_any_day.items()}
            free["min_rest_hours"] = _intersection(free["incompatible"], self._slots_outside(self._rests_around(day)))
            if not self.person.worker.employed_on(self.index.days[day]):
                free = {name: [] for name in ("employment", *free)}
            self._free_by_day[day] = free
        return self._free_by_day[day]

    def max_paid_time(self, day: int, last_rule: str) -> timedelta:
        """Return the most paid time that a day has room for, under the keys of `free_slots` up to the given one."""
        fixed = [shift for shift in self.shifts_on[day] if self.index.is_fixed(shift)]
        startable = [run for run in self.free_slots(day)[last_rule] if run.start < self.day_first[day + 1]]
        fitting = self.person.length_table[: max(map(len, startable), default=0) + 1]
        max_paid_minutes = int(fitting["paid"][fitting["legal"]].max(initial=0))
        more_shifts = max(0, self._max_shifts_per_day - len(fixed))
        return paid_time(fixed) + timedelta(minutes=more_shifts * max_paid_minutes)

    def _apply_rules_on_times(self) -> dict[str, SlotRuns]:
        """Like `free_slots`, for the rules that say the same whichever day a shift belongs to."""
        index = self.index
        person = self.person
        forbidden = {rule.name: person.cached(rule.forbidden_times) for rule in RULES if isinstance(rule, TimeRule)}
        forbidden["incompatible"] = merged(
            (shift.start, shift.end)
            for other_id in person.incompatible
            for shift in (*self._roster.shifts[other_id], *index.people[other_id].neighbours)
        )
        _, latest = index.surroundings
        future = inside(index.problem.now or index.start, latest, [index.surroundings])
        slots = [index.whole_slots(*span) for span in future]
        free = {PAST: slots}
        for name, times in forbidden.items():
            slots = _intersection(slots, self._slots_outside(times))
            free[name] = slots
        return free

    def _rests_around(self, day: int) -> list[Span]:
        """Return the times of their shifts on the other days, with the minimum rest on each side."""
        rest = limit(self.person.rules.min_rest_hours)
        return merged(
            (shift.start - rest, shift.end + rest)
            for shift in (*self.shifts, *self.person.neighbours)
            if self.index.day_of(shift) != self.index.days[day]
        )

    def _slots_outside(self, times: list[Span]) -> SlotRuns:
        return [self.index.whole_slots(*span) for span in outside(*self.index.surroundings, times)]

    # Step 2: trying shifts.

    def obstacle(self, slot: int, role: str | None = None) -> Obstacle | None:
        """Return what keeps them from working a slot, or None if nothing does."""
        if slot in self._slots_on_shift:
            return ON_BREAK if slot in self._slots_on_break else WORKING
        today = min(bisect_right(self.day_first, slot), len(self.index.days)) - 1
        obstacle = self.obstacle_on(today, slot, role)
        # A shift of the day before may reach the slot too. If it cannot be worked either, today's obstacle is given.
        yesterday_reaches = today > 0 and slot < self.day_first[today] + self._max_length
        if obstacle and yesterday_reaches and self.obstacle_on(today - 1, slot, role) is None:
            return None
        return obstacle

    def obstacle_on(self, day: int, slot: int, role: str | None = None) -> Obstacle | None:
        """Like `obstacle`, for a shift that belongs to one business day."""
        if not self.person.lengths:
            return obstacle_named("max_shift_hours")
        free_runs = {}  # After each rule, the run of free slots that holds this one.
        for name, runs_left in self.free_slots(day).items():
            run = next((run for run in runs_left if slot in run), None)
            if run is None:
                return obstacle_named(name)
            free_runs[name] = run

        # The ways to cover the slot: None stands for a new shift, and a shift of theirs for extending it.
        ways: list[Shift | None] = []
        if len(self.shifts_on[day]) < self._max_shifts_per_day:
            ways.append(None)
        ways += [shift for shift in self.shifts_on[day] if not self.index.is_fixed(shift)]
        obstacles = []
        for extended in ways:
            obstacle = self._obstacle_to_covering(day, slot, role, extended, free_runs)
            if obstacle is None:
                return None
            obstacles.append(obstacle)
        return obstacles[0] if obstacles else HAS_A_SHIFT

    def _obstacle_to_covering(
        self, day: int, slot: int, role: str | None, extended: Shift | None, free_runs: dict[str, range]
    ) -> Obstacle | None:
        """Return what keeps a new shift, or the extension of one of theirs, from covering the slot."""
        candidates = self._candidates(day, slot, extended, free_runs)
        if isinstance(candidates, Obstacle):
            return candidates
        # If the same obstacle meets the first candidate, the last and the middle one, the others are not tried.
        sample = list(dict.fromkeys([candidates[0], candidates[-1], candidates[len(candidates) // 2]]))
        obstacles = self._try_all(day, sample, role, extended)
        if obstacles is None:
            return None
        if len(set(obstacles)) > 1 and self._try_all(day, candidates, role, extended) is None:
            return None
        return obstacles[0]

    def _candidates(
        self, day: int, slot: int, extended: Shift | None, free_runs: dict[str, range]
    ) -> list[tuple[int, int]] | Obstacle:
        """Return the start and end of the shortest shifts that would cover the slot, or why there are none."""
        # The shift must cover the slots from `start` to `end`, and must start within its day.
        next_day_first = self.day_first[day + 1]
        start = min(slot, next_day_first - 1)
        end = slot + 1
        if extended:
            worked = self.index.touched_slots(extended.start, extended.end)
            start = min(start, worked.start)
            end = max(end, worked.stop)
        shortest = next((slots for slots in self.person.lengths if slots >= end - start), None)
        if shortest is None:
            return HAS_A_SHIFT

        # Each run lies within the one before, so the loop ends with the narrowest and the starts that it allows.
        for name, run in free_runs.items():
            starts = range(max(run.start, end - shortest), min(start, run.stop - shortest) + 1)
            if not starts:
                return HAS_A_SHIFT if extended else _no_shift_fits(name)

        # A rule such as named shifts may allow only certain times, which may be longer.
        for rule, value, _ in clauses_of(self.person):
            allowed = rule.allowed_shifts(self.person, value, start, end)
            if allowed is not None:
                start_before = min(run.stop, next_day_first)
                fitting = [
                    (first, last) for first, last in allowed if run.start <= first < start_before and last <= run.stop
                ]
                return fitting or obstacle_named(rule.name)
        return [(first, first + shortest) for first in reversed(starts)]

    def _try_all(
        self, day: int, candidates: list[tuple[int, int]], role: str | None, extended: Shift | None
    ) -> list[Obstacle] | None:
        """Return the obstacle to each candidate, or None as soon as one of them is legal."""
        obstacles = []
        for start, end in candidates:
            obstacle = self._try(day, start, end, role, extended)
            if obstacle is None:
                return None
            obstacles.append(obstacle)
        return obstacles

    def _try(
        self, day: int, start_slot: int, end_slot: int, role: str | None, extended: Shift | None
    ) -> Obstacle | None:
        """Return the first rule that one shift would break, or None if it is legal."""
        # A limit on totals does not depend on when in the day a shift lies, so its verdict holds for all of one length.
        key = (day, end_slot - start_slot, extended)
        if key in self._obstacles_from_totals:
            return self._obstacles_from_totals[key]

        start = self.index.slot_start(start_slot)
        end = self.index.slot_start(end_slot)
        duties = (Duty(role=role, start=start, end=end),) if role else ()
        shift = assigned_to(self.person, Shift(start=start, end=end, duties=duties))
        for rule, finding in newly_broken(self._roster, self.person, shift, instead_of=extended):
            obstacle = obstacle_from(rule, finding)
            if isinstance(rule, Limit) and rule.from_totals:
                self._obstacles_from_totals[key] = obstacle
            return obstacle
        return None


def _intersection(first: SlotRuns, second: SlotRuns) -> SlotRuns:
    shared = (range(max(one.start, other.start), min(one.stop, other.stop)) for one, other in product(first, second))
    return [run for run in shared if run]
