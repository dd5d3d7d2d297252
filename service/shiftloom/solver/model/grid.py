"""A problem as arrays over slots, which every search and linear program reads. `rules.apply.build_grid` makes one.

Time is a line of equal slots in elapsed time. Slot 0 starts the roster, and the line runs to a day past its end.
A shift is a worker, a start slot and an end slot, which is the one after its last. It belongs to the day that holds its
start. A set of roles is a bit mask, in which bit r stands for `Grid.roles[r]`.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from shiftloom.solver.model.arrays import Array, Record, divide_up
from shiftloom.solver.model.demand import slot_count, slot_tiers
from shiftloom.solver.model.fixed import identity, select_fixed
from shiftloom.solver.model.lengths import LengthTable, middle_breaks
from shiftloom.solver.model.terms import Terms, unpopular_edges
from shiftloom_schemas import Break, Duty, Shift, Window, Worker
from shiftloom_schemas.base import weekday
from shiftloom_schemas.intervals import overlaps

MINUTE = timedelta(minutes=1)
_NEAR = timedelta(days=8)
"""No rule on rest looks further from the roster than this."""


class Openings(NamedTuple):
    """What is open to new shifts. Each rule strikes out what it bars."""

    slots: Array
    """[worker, slot]: whether they may be at work."""
    days: Array
    """[worker, day]: whether they may start a shift."""
    skills: Array
    """[worker, day]: the set of roles that they hold."""
    overruns: Array
    """[worker, day]: whether a shift may run on past the day's end."""


class Grid:
    """A roster's weeks on the slot line. Workers and roles are numbered by their place in `workers` and `roles`."""

    skills_on: Array
    """[worker, day]: the set of roles that they hold that day. `restrict_to` sets it."""
    latest_end: Array
    """[worker, start]: the latest end of a new shift, or 0 if none can start there. `restrict_to` sets it."""

    def __init__(self, terms: Terms, pins: Sequence[Shift], length_table: LengthTable) -> None:
        """`pins` and `length_table` are what the rules say about fixed shifts and about the lengths of shifts."""
        self.terms = terms
        self.problem = terms.problem
        self.site = terms.site
        self.workers = self.problem.workers
        self.worker_index = {worker.id: index for index, worker in enumerate(self.workers)}
        self._pins = pins
        self._length_table = length_table
        self._lay_out_time()
        self._lay_out_roles()
        self._lay_out_lengths()

        self.incompatible: list[set[int]] = [set() for _ in self.workers]
        """For each worker, those who must not be on shift with them."""
        for index, worker in enumerate(self.workers):
            for other_id in worker.incompatible_with:
                other = self.worker_index.get(other_id)
                if other is not None and other != index:
                    self.incompatible[index].add(other)
                    self.incompatible[other].add(index)

        self.names_duties = False
        """Whether some rule needs every shift to say which role is worked when. See `require_named_duties`."""
        self.fixed = [self._with_breaks(shift) for shift in select_fixed(self.problem, pins)]
        """The pinned, regular and begun shifts."""
        earliest = self.origin - _NEAR
        latest = self.problem.end + _NEAR
        self.neighbours = [
            shift for shift in self.problem.other_weeks if overlaps(shift.start, shift.end, earliest, latest)
        ]
        """The shifts of other weeks that are near enough to bear on rest."""

    def _lay_out_time(self) -> None:
        problem = self.problem
        site = self.site
        self.origin = problem.start
        self.slot_minutes = site.slot_minutes
        self.slot_count = slot_count(problem)
        self.day_count = len(problem.days)

        dates = [problem.week_start + timedelta(days=day) for day in range(self.day_count + 1)]
        self.day_first = np.array([self.slot_from(site.day_start(day)) for day in dates])
        """[day]: its first slot. One more value gives the first slot after the roster's days."""
        days_begun = np.searchsorted(self.day_first, np.arange(self.slot_count + 1), "right")
        self.day_of = np.minimum(days_begun - 1, self.day_count - 1)
        """[slot]: its day. The slots after the roster's days count to the last."""

        edges = [unpopular_edges(site, day) for day in problem.days]
        self.early_before = np.array([self.slot_from(early) for early, _ in edges])
        self.late_after = np.array([self.slot_at(late) for _, late in edges])
        """A shift is unpopular if start < early_before[day] or end > late_after[day]."""
        self.weekend = np.array([weekday(day) in site.weekend for day in problem.days])
        """[day]: whether it is a day of the site's weekend."""
        everyone = len(self.workers)
        self.max_workers = np.array([site.max_workers_per_day.get(weekday(day), everyone) for day in problem.days])
        """[day]: how many people may work."""

    def _lay_out_roles(self) -> None:
        self.tiers = slot_tiers(self.problem)
        """The demand at each priority or a more urgent one. The last is the whole demand."""
        demand = self.tiers[-1]
        self.roles = sorted({*demand, *(role for worker in self.workers for role in worker.roles)})
        self.role_index = {role: index for index, role in enumerate(self.roles)}
        self.need = np.zeros((self.slot_count, len(self.roles)), np.int32)
        """[slot, role]: the people needed."""
        for role, people in demand.items():
            self.need[:, self.role_index[role]] = people
        self.skills = np.array([self.mask(worker.roles) for worker in self.workers], np.int64)
        """[worker]: their set of roles."""
        self.rate = np.zeros((len(self.workers), len(self.roles)))
        """[worker, role]: the hourly pay, or 0 for a role that they do not hold.

        Someone with no role covers nothing, but may still be rostered, at their hourly rate, to meet a minimum.
        """
        for index, worker in enumerate(self.workers):
            for role in worker.roles:
                self.rate[index, self.role_index[role]] = worker.rate(role)

    def _lay_out_lengths(self) -> None:
        all_rules = [terms.rules for terms in self.terms.workers]
        longest_minutes = max((int(60 * (rules.max_shift_hours or 24)) for rules in all_rules), default=0)
        self.max_length = max(1, longest_minutes // self.slot_minutes)
        """The slots of the longest shift that anyone may work."""
        self.max_shifts_per_day = max((rules.max_shifts_per_day or 1 for rules in all_rules), default=1)
        # Workers with the same rules have one profile, and share a table of lengths.
        profiles = {rules: index for index, rules in enumerate(dict.fromkeys(all_rules))}
        self.profile = np.array([profiles[rules] for rules in all_rules], np.int32)
        """[worker]: their row of `lengths`."""
        self.lengths = np.array([self._length_table(rules, self.slot_minutes, self.max_length) for rules in profiles])
        """[profile, length in slots]: a `lengths.LENGTH` record."""

    # The steps by which the rules finish a grid.

    def require_named_duties(self) -> None:
        """Note that every shift must name its roles, and give each pin that names none the role that is needed most."""
        self.names_duties = True
        self.fixed = [self._with_role(shift) for shift in self.fixed]

    def unrestricted_openings(self) -> Openings:
        """Return what would be open to new shifts under no rules: all but the past, for everyone who has a rate."""
        slots = np.ones((len(self.workers), self.slot_count), bool)
        slots[:, : max(0, self.slot_from(self.problem.now or self.origin))] = False
        days = np.ones((len(self.workers), self.day_count), bool)
        days[[worker.rate() is None for worker in self.workers]] = False
        skills = np.repeat(self.skills[:, None], self.day_count, axis=1)
        return Openings(slots, days, skills, overruns=np.ones_like(days))

    def restrict_to(self, openings: Openings) -> None:
        """Set `skills_on` and `latest_end` from what the rules have left open."""
        self.skills_on = openings.skills
        slots = np.arange(self.slot_count)
        day = self.day_of[:-1]
        may_start = openings.slots & openings.days[:, day] & (slots < self.day_first[-1])
        # A shift must end at the first closed slot from its start. A running minimum from the right finds that.
        closed_at = np.where(openings.slots, self.slot_count, slots)
        next_closed = np.minimum.accumulate(closed_at[:, ::-1], axis=1)[:, ::-1]
        within_the_day = np.minimum(next_closed, self.day_first[day + 1])
        latest_end = np.where(openings.overruns[:, day], next_closed, within_the_day)
        self.latest_end = np.ascontiguousarray(np.where(may_start, latest_end, 0), np.int16)

    # Between moments and slots.

    def minute(self, moment: datetime) -> int:
        """Return the whole minutes from the roster's start to the moment."""
        return (moment - self.origin) // MINUTE

    def slot_at(self, moment: datetime) -> int:
        """Return the slot that holds the moment."""
        return (moment - self.origin) // (self.slot_minutes * MINUTE)

    def slot_from(self, moment: datetime) -> int:
        """Return the first slot that starts at or after the moment."""
        return divide_up(moment - self.origin, self.slot_minutes * MINUTE)

    def day_at(self, moment: datetime) -> int:
        """Return the number of the day that holds a moment of the roster."""
        return int(self.day_of[self.slot_at(moment)])

    def time(self, slot: int) -> datetime:
        """Return the local time at which a slot starts."""
        return self.site.local(self.origin + int(slot) * self.slot_minutes * MINUTE)

    def inside(self, start: datetime, end: datetime) -> slice:
        """Return the slots that lie wholly between two moments."""
        return slice(max(0, self.slot_from(start)), max(0, self.slot_at(end)))

    def touching(self, start: datetime, end: datetime) -> slice:
        """Return the slots of which any part lies between two moments."""
        return slice(max(0, self.slot_at(start)), max(0, self.slot_from(end)))

    def minutes_between(self, start: datetime, end: datetime) -> slice:
        """Return the minutes of the slot line that lie between two moments."""
        return slice(max(0, self.minute(start)), max(0, self.minute(end)))

    def minutes_in(self, windows: Iterable[Window]) -> Array:
        """Return, for each minute of the slot line, whether it lies in one of the weekly windows."""
        inside = np.zeros(self.slot_count * self.slot_minutes, bool)
        for window, offset in product(windows, range(-2, self.day_count + 3)):
            if span := window.on(self.problem.week_start + timedelta(days=offset), self.site.zone):
                inside[self.minutes_between(*span)] = True
        return inside

    def whole_slots(self, minutes: Array) -> Array:
        """Return, for each slot, whether all its minutes are set."""
        return np.asarray(minutes.reshape(self.slot_count, self.slot_minutes).all(axis=1))

    @cached_property
    def quarter_hour(self) -> Array:
        """[slot]: the quarter hour of the wall clock's day at which it starts, from 0 to 95."""
        times = map(self.time, range(self.slot_count + 1))
        return np.array([4 * time.hour + time.minute // 15 for time in times], np.int16)

    # Roles.

    def mask(self, roles: Iterable[str]) -> int:
        """Return the bit mask of those roles."""
        return sum(1 << self.role_index[role] for role in set(roles) if role in self.role_index)

    def pay_grade(self, worker: int, role: int) -> int:
        """Return the set of the worker's roles that are paid the same as this one."""
        paid_alike = np.flatnonzero(self.rate[worker] == self.rate[worker, role])
        return sum(1 << int(other) for other in paid_alike) & int(self.skills[worker])

    def roles_held(self, worker: int, shift: Shift) -> int:
        """Return the set of roles that a worker holds on the day of a shift, which may be in another week."""
        person = self.workers[worker]
        day = self.site.business_day(shift.start)
        return self.mask(role for role in person.roles if person.holds(role, day))

    def default_roles(self, worker: int, shift: Shift) -> int:
        """Return the set of roles that a fixed shift may fill if it names none.

        Its pay must be known, so a shift that is still to come keeps to one pay grade: the one that is needed most.
        """
        held = self.roles_held(worker, shift)
        if self.has_begun(shift) or not self.origin <= shift.start < self.problem.end:
            return held
        need = self.need[self.inside(shift.start, shift.end)].sum(axis=0)
        choices = []
        for name in self.workers[worker].roles:
            role = self.role_index[name]
            if held & (1 << role):
                choices.append(1 << role if self.names_duties else self.pay_grade(worker, role) & held)

        def needed(roles: int) -> int:
            return sum(people for role, people in enumerate(need) if roles & (1 << role))

        return max(choices, key=needed, default=0)

    # New shifts.

    def unpopular(self, start: int, end: int) -> bool:
        """Tell whether a shift is unpopular."""
        day = self.day_of[start]
        return bool(start < self.early_before[day] or end > self.late_after[day])

    def can_work(self, worker: int, start: int, end: int) -> bool:
        """Tell whether the worker could work this shift if they had no other new one."""
        if not start < end <= min(self.latest_end[worker, start], start + self.max_length):
            return False
        return bool(self.lengths[self.profile[worker], end - start]["legal"])

    def breaks(self, worker: int, start: int, end: int, offsets: Iterable[int]) -> tuple[Break, ...]:
        """Return the breaks of a shift, given their starts in slots from its own."""
        length = self.lengths[self.profile[worker], end - start]
        return self._breaks_at([self.time(start + offset) for offset in offsets], length)

    def unpreferred_minutes(self, worker: Worker) -> Array:
        """Return, for each minute of the slot line, whether it goes against the worker's stated preferences."""
        preferred = [window for window in worker.preferences if window.kind == "prefer"]
        avoided = self.minutes_in(window for window in worker.preferences if window.kind == "avoid")
        return avoided | ~self.minutes_in(preferred) if preferred else avoided

    @cached_property
    def open_designs(self) -> list[Shift]:
        """The problem's designed shifts that still need a worker.

        A pin stands beside the design, but a published shift that is now fixed works its own part of it.
        """
        designs = [shift for shift in self.problem.design or () if all(role in self.role_index for role in shift.roles)]
        pins = set(map(identity, self._pins))
        for shift in self.fixed:
            same_times = [design for design in designs if (design.start, design.end) == (shift.start, shift.end)]
            if same_times and identity(shift) not in pins:
                designs.remove(max(same_times, key=lambda design: design.duties == shift.duties))
        return designs

    # Shifts that exist already.

    def has_begun(self, shift: Shift) -> bool:
        """Tell whether a shift started before now."""
        return self.problem.now is not None and shift.start < self.problem.now

    def existing_shifts(self) -> Iterator[tuple[int, Shift]]:
        """Yield the fixed shifts and the near ones of other weeks, each after the number of its worker."""
        for shift in (*self.fixed, *self.neighbours):
            if shift.worker_id in self.worker_index:
                yield self.worker_index[shift.worker_id], shift

    @cached_property
    def existing_cover(self) -> Array:
        """[slot, worker]: the set of roles that they can fill there on the `existing_shifts`."""
        cover = np.zeros((self.slot_count, len(self.workers)), np.int64)
        for worker, shift in self.existing_shifts():
            on_duty = np.zeros(self.slot_count, np.int64)
            roles = self.roles_held(worker, shift) if shift.duties else self.default_roles(worker, shift)
            on_duty[self.inside(shift.start, shift.end)] = roles
            for duty in shift.duties:
                on_duty[self.touching(duty.start, duty.end)] &= self.mask([duty.role])
            for pause in shift.breaks:
                on_duty[self.touching(pause.start, pause.end)] = 0
            cover[:, worker] |= on_duty
        return cover

    @cached_property
    def adjacent_runs(self) -> Array:
        """[worker, 2]: the days in a row that they work just before the roster, and just after it."""
        worked = {
            (shift.worker_id, (self.site.business_day(shift.start) - self.problem.week_start).days)
            for shift in self.problem.other_weeks
        }
        runs = np.zeros((len(self.workers), 2), np.int32)
        for index, worker in enumerate(self.workers):
            before = 0
            while (worker.id, -1 - before) in worked:
                before += 1
            after = 0
            while (worker.id, self.day_count + after) in worked:
                after += 1
            runs[index] = before, after
        return runs

    def _breaks_at(self, starts: list[datetime], length: Record) -> tuple[Break, ...]:
        """Return breaks that start at those moments, and last as long as a shift's LENGTH record says."""
        breaks = []
        for index, start in enumerate(starts):
            end = self.site.local(start + int(length["minutes"][index]) * MINUTE)
            breaks.append(Break(start=start, end=end, paid=not length["unpaid"][index]))
        return tuple(breaks)

    def _with_breaks(self, shift: Shift) -> Shift:
        """Give a fixed shift that lists no breaks those that are due, if it has not begun and they fit."""
        if shift.breaks or self.has_begun(shift):
            return shift
        rules = self.terms.workers[self.worker_index[shift.worker_id or ""]].rules
        slot_length = self.slot_minutes * MINUTE
        slots = divide_up(shift.duration, slot_length)
        length = self._length_table(rules, self.slot_minutes, slots)[slots]
        if (length["first"] > length["last"]).any():
            return shift
        starts = [self.site.local(shift.start + offset * slot_length) for offset in middle_breaks(length, slots)]
        breaks = self._breaks_at(starts, length)
        if any(pause.end >= shift.end for pause in breaks):
            return shift
        return shift.model_copy(update={"breaks": breaks})

    def _with_role(self, shift: Shift) -> Shift:
        if shift.duties or self.has_begun(shift):
            return shift
        roles = self.default_roles(self.worker_index[shift.worker_id or ""], shift)
        if not roles:
            return shift
        only_role = roles.bit_length() - 1
        duty = Duty(role=self.roles[only_role], start=shift.start, end=shift.end)
        return shift.model_copy(update={"duties": (duty,)})
