"""The site's `named_shifts` are preferred to other times, and with `named_shifts_only` are the only ones allowed."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import product

import numpy as np

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.lengths import BARRED, UNUSUAL, USUAL
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.shifts.shift_length import length_contradictions
from shiftloom_schemas import Shift
from shiftloom_schemas.naming import name_of
from shiftloom_schemas.presets import site_rules


class NamedShifts(Rule):
    name = "named_shifts_only"
    title = "named shifts"
    obstacle = Phrase("could work no named shift that holds that time")

    def in_use(self, grid: Grid) -> bool:
        return bool(grid.site.rules.named_shifts)

    def contradictions(self, terms: Terms) -> Iterator[Message]:
        site = terms.site
        rules = site_rules(site.rules)
        if not rules.named_shifts and any(worker.rules.named_shifts_only for worker in terms.workers):
            yield _no_named_shifts()
        for number, named_shift in enumerate(rules.named_shifts or ()):
            setting = _named_shift_setting(number, named_shift.name)
            clocks = (named_shift.start, named_shift.end)
            if any((clock.minute - site.day_starts_at.minute) % site.slot_minutes for clock in clocks):
                yield _off_the_slots(setting, site.slot_minutes)
            # A length that the site's rules forbid is still of use if anyone's own limits allow it.
            if all(length_contradictions(setting, named_shift, worker.rules) for worker in terms.workers):
                yield from length_contradictions(setting, named_shift, rules)

    def shape_key(self, terms: WorkerTerms) -> int | None:
        """The key is the verdict on every shape that is not a named shift."""
        if not terms.rules.named_shifts:
            return None
        return BARRED if terms.rules.named_shifts_only else UNUSUAL

    def shapes(self, grid: Grid, key: int) -> Array:
        table = np.full((grid.slot_count, grid.max_length + 1), key, np.int8)
        for start, end in self.catalogue(grid):
            table[start, end - start] = USUAL
        return table

    def catalogue(self, grid: Grid) -> Iterator[tuple[int, int]]:
        for named_shift, offset in product(grid.site.rules.named_shifts or (), range(grid.day_count + 1)):
            span = named_shift.on(grid.problem.week_start + timedelta(days=offset), grid.site.zone)
            if span is None:
                continue
            start, end = map(grid.slot_at, span)
            on_the_slots = (grid.time(start), grid.time(end)) == span
            if on_the_slots and 0 <= start < grid.day_first[-1] and 0 < end - start <= grid.max_length:
                yield start, end

    def check(self, person: Person, shifts: list[Shift], value: bool) -> Iterator[Finding]:
        for shift in shifts:
            if not name_of(person.horizon.site, shift) and not person.cut_short(shift):
                yield person.finding(self.name, shift.start, None, _not_a_named_shift(person.horizon.times_of(shift)))

    def allowed_shifts(self, person: Person, value: bool, start: int, end: int) -> list[tuple[int, int]]:
        horizon = person.horizon
        today = horizon.site.local(horizon.slot_start(start)).date()
        covering = []
        for named_shift, day in product(horizon.site.rules.named_shifts or (), (today - timedelta(days=1), today)):
            if span := named_shift.on(day, horizon.site.zone):
                slots = horizon.whole_slots(*span)
                if slots.start <= start and end <= slots.stop:
                    covering.append(slots)
        return [(slots.start, slots.stop) for slots in sorted(covering, key=len)]


@wording_with_verbs
def _not_a_named_shift(verbs: Verbs, shift: Span) -> str:
    return f"{verbs.works} {words.span(shift)}, which is none of the named shifts"


@wording
def _no_named_shifts() -> str:
    return "named_shifts_only is set, but site.rules.named_shifts lists none"


@wording
def _named_shift_setting(number: int, name: str) -> str:
    return f"site.rules.named_shifts[{number}] ({name})"


@wording
def _off_the_slots(setting: Message, slot_minutes: int) -> str:
    return f"{setting.text()} does not start and end on the slots: site.slot_minutes is {slot_minutes}"
