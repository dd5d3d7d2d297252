"""The site's `named_shifts` are preferred to other times, and with `named_shifts_only` are the only ones allowed."""

from collections.abc import Iterator
from datetime import time, timedelta
from itertools import product

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.lengths import BARRED, UNUSUAL, USUAL
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.shift_length import misfits
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Shift, Violation
from shiftloom_schemas.naming import name_of
from shiftloom_schemas.presets import site_rules


class NamedShifts(Rule):
    name, title = "named_shifts_only", "named shifts"
    barring = "could work no named shift that holds that time"

    def in_use(self, grid: Grid) -> bool:
        return bool(grid.site.rules.named_shifts)

    def contradictions(self, terms: Terms) -> Iterator[str]:
        site, rules = terms.site, site_rules(terms.site.rules)
        if not rules.named_shifts and any(own.rules.named_shifts_only for own in terms.workers):
            yield "named_shifts_only is set, but site.rules.named_shifts lists none"
        for index, named in enumerate(rules.named_shifts or ()):
            place = f"site.rules.named_shifts[{index}] ({named.name})"
            if any(
                (clock.minute - site.day_starts_at.minute) % site.slot_minutes for clock in (named.start, named.end)
            ):
                yield f"{place} does not start and end on the slots: site.slot_minutes is {site.slot_minutes}"
            if all(any(misfits(place, named, own.rules)) for own in terms.workers):
                yield from misfits(place, named, rules)

    def shape_key(self, own: WorkerTerms) -> int | None:
        if not own.rules.named_shifts:
            return None
        return BARRED if own.rules.named_shifts_only else UNUSUAL

    def shapes(self, grid: Grid, key: int) -> Array:
        table = np.full((grid.slot_count, grid.max_length + 1), key, np.int8)
        for start, end in self.catalogue(grid):
            table[start, end - start] = USUAL
        return table

    def catalogue(self, grid: Grid) -> Iterator[tuple[int, int]]:
        for named, offset in product(grid.site.rules.named_shifts or (), range(grid.day_count + 1)):
            if span := named.on(grid.problem.week_start + timedelta(days=offset), grid.site.zone):
                start, end = map(grid.slot_at, span)
                exact = (grid.time(start), grid.time(end)) == span
                if exact and 0 <= start < grid.day_first[-1] and 0 < end - start <= grid.max_length:
                    yield start, end

    def check(self, person: Person, shifts: list[Shift], value: bool) -> Iterator[Violation]:
        for shift in shifts:
            if not name_of(person.horizon.site, shift) and not person.cut_short(shift):
                text = f"works {person.horizon.when(shift)}, which is none of the named shifts"
                yield person.violation(self.name, shift.start, None, text)

    def widen(self, person: Person, value: bool, start: int, end: int) -> list[tuple[int, int]]:
        week = person.horizon
        today = week.site.local(week.start + start * week.step).date()
        days, known = (today - timedelta(days=1), today), week.site.rules.named_shifts or ()
        slots = [week.whole_slots(*span) for named in known for day in days if (span := named.on(day, week.site.zone))]
        return [(own.start, own.stop) for own in sorted(slots, key=len) if own.start <= start and end <= own.stop]

    def draw(self, sketch: Sketch) -> None:
        starts = sorted(sketch.chance.sample(range(24), 5))
        known = [
            {"name": f"From {start}", "start": time(start), "end": time((start + sketch.chance.randint(4, 6)) % 24)}
            for start in starts
        ]
        sketch.maybe(0.25, sketch.rules, "named_shifts", known, [*known[1:], known[0] | {"days": ["sat", "sun"]}])
        if "named_shifts" in sketch.rules:
            sketch.maybe(0.5, sketch.rules, self.name, True)
            sketch.limit(self.name, True, False)
