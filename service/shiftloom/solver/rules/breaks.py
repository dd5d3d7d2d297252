"""A shift has the `breaks` that are due. The kernel draws their times from the table of lengths that is packed here."""

import math
from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise
from typing import Any

from shiftloom.solver.model import words
from shiftloom.solver.model.arrays import Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit, outside
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Break, BreakRule, Rules, Shift, Violation


class Breaks(Rule):
    name = title = "breaks"
    barring = "would have no room for a break"

    def in_use(self, grid: Grid) -> bool:
        return bool(grid.lengths.size and (grid.lengths["legal"] & (grid.lengths["breaks"] > 0)).any())

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterator[Violation]:
        for shift in shifts:
            if not person.cut_short(shift):
                yield from break_violations(person, shift)

    def draw(self, sketch: Sketch) -> None:
        short = {"after_hours": 3.5, "minutes": 10, "paid": True, "margin_minutes": 30}
        meal = {"after_hours": 5, "minutes": 45, "start_by_hours": 5}
        later = {"after_hours": 8, "minutes": 15, "longest_stretch_hours": 5}
        sketch.limit(self.name, [short, meal], [meal], [], [{"after_hours": 6, "minutes": 30}, later])


def breaks_due(rules: Rules, minutes: float) -> list[BreakRule]:
    """Return the breaks that a shift of that many minutes must have."""
    due = []
    for rule in rules.breaks or ():
        if minutes > round(60 * rule.after_hours):
            due.append(rule)
            minutes -= 0 if rule.paid else rule.minutes
    return due


def place_breaks(row: Record, due: list[BreakRule], span: int, step: int) -> bool:
    """Write into a `lengths.LENGTH` record where each break may fall. Return False if they do not fit."""
    gaps = [math.ceil((a.minutes + max(a.margin_minutes, b.margin_minutes)) / step) for a, b in pairwise(due)]
    first = [math.ceil(rule.margin_minutes / step) for rule in due]
    last = [(span - rule.minutes - rule.margin_minutes) // step for rule in due]
    for index, rule in enumerate(due):
        row["minutes"][index], row["unpaid"][index] = rule.minutes, 0 if rule.paid else rule.minutes
        row["slots"][index] = math.ceil(rule.minutes / step)
        if rule.start_by_hours is not None:
            last[index] = min(last[index], round(60 * rule.start_by_hours) // step)

    def keep_apart() -> None:
        for index, gap in enumerate(gaps):
            first[index + 1] = max(first[index + 1], first[index] + gap)
        for index, gap in reversed(list(enumerate(gaps))):
            last[index] = min(last[index], last[index + 1] - gap)

    keep_apart()
    if stretch := _longest_stretch(due):
        # The windows are narrowed until any choice within them leaves no stretch too long.
        most = stretch // timedelta(minutes=1)
        last[0] = min(last[0], most // step)
        first[-1] = max(first[-1], math.ceil((span - most - due[-1].minutes) / step))
        keep_apart()
        for index, rule in enumerate(due[:-1]):
            excess = max(0, last[index + 1] - first[index] - (most + rule.minutes) // step)
            later = min(last[index] - first[index], max(excess // 2, excess - last[index + 1] + first[index + 1]))
            first[index], last[index + 1] = first[index] + max(0, later), last[index + 1] - excess + max(0, later)
        keep_apart()
    row["first"][: len(due)], row["last"][: len(due)], row["gap"][: len(gaps)] = first, last, gaps
    return bool((row["first"] <= row["last"]).all())


def break_violations(person: Person, shift: Shift) -> Iterator[Violation]:
    """Yield the breaks that a shift lacks. They may come in any order, and others are let be.

    A rule that is paid, or that must start by some time, needs a break of its own. The rest count as a total.
    """
    rules, left, due = person.rules.breaks or (), list(shift.breaks), list[BreakRule]()
    for rule in rules:
        owed = timedelta(minutes=sum(earlier.minutes for earlier in due if not earlier.paid))
        if shift.duration - (owed and max(owed, shift.duration - shift.paid_time)) > limit(rule.after_hours):
            due.append(rule)

    def lacks(needed: timedelta, rule: BreakRule, fault: tuple[Break, str] | None) -> Violation:
        text = f"needs a {words.hours(needed)} break in the shift of {person.horizon.when(shift)}"
        if fault:
            text += f"; the one at {person.horizon.site.local(fault[0].start):%H:%M} {fault[1]}"
        else:
            text += f", which is over {words.hours(limit(rule.after_hours))}"
        return person.violation("breaks", shift.start, needed, text)

    found: list[Violation] = []
    taken: dict[bool, list[Break]] = {False: [], True: []}
    for rule in sorted((rule for rule in due if not _pools(rule)), key=lambda rule: rule.paid):
        needed = timedelta(minutes=rule.minutes)
        faults = {pause: _fault(rule, needed, shift, pause, taken[rule.paid]) for pause in left}
        if fitting := [pause for pause in left if not faults[pause]]:
            taken[rule.paid].append(min(fitting, key=lambda pause: (pause.paid, pause.duration)))
            left.remove(taken[rule.paid][-1])
            continue
        near = [pause for pause in left if rule.paid or not pause.paid or pause.duration >= needed]
        nearest = max(near, key=lambda pause: min(pause.duration, needed), default=None)
        left = [pause for pause in left if pause is not nearest]
        found.append(lacks(needed, rule, (nearest, faults[nearest]) if nearest else None))

    if pooled := [rule for rule in due if _pools(rule)]:
        shortest = min(rule.minutes for rule in rules if _pools(rule))
        part = timedelta(minutes=min(min(rule.least_part_minutes or shortest, rule.minutes) for rule in pooled))
        needed, loosest = timedelta(minutes=sum(r.minutes for r in pooled)), min(pooled, key=lambda r: r.margin_minutes)
        faults = {pause: _fault(loosest, part, shift, pause, []) for pause in left}
        good = [pause for pause in left if not faults[pause]]
        if (total := sum((pause.duration for pause in good), timedelta())) < needed:
            bad = max((pause for pause in left if faults[pause]), key=lambda pause: pause.duration, default=None)
            short = f"{'and the others last' if good[1:] else 'lasts'} only {words.hours(total)}"
            found.append(lacks(needed, pooled[-1], (bad, faults[bad]) if bad else (good[0], short) if good else None))

    yield from found
    if not found and (most := _longest_stretch(due)):
        least = timedelta(minutes=min(min(rule.least_part_minutes or rule.minutes, rule.minutes) for rule in due))
        pauses = [(pause.start, pause.end) for pause in shift.breaks if pause.duration >= least]
        for start, end in outside(shift.start, shift.end, pauses):
            if end - start > most:
                text = f"works {words.period(person.horizon.site, start, end)} without a break; the limit is"
                yield person.violation("breaks", start, end - start - most, f"{text} {words.hours(most)}")


def _pools(rule: BreakRule) -> bool:
    return not rule.paid and rule.start_by_hours is None


def _longest_stretch(due: list[BreakRule]) -> timedelta:
    return limit(min(filter(None, (rule.longest_stretch_hours for rule in due)), default=None))


def _fault(rule: BreakRule, least: timedelta, shift: Shift, pause: Break, others: list[Break]) -> str:
    margin = timedelta(minutes=rule.margin_minutes)
    earliest = max([shift.start, *(other.end for other in others if other.start < pause.start)]) + margin
    if pause.duration < least:
        return f"lasts only {words.hours(pause.duration)}"
    if pause.start < earliest:
        return f"comes {words.hours(earliest - pause.start)} too soon"
    if rule.start_by_hours is not None and pause.start > shift.start + limit(rule.start_by_hours):
        return f"does not start within {words.hours(limit(rule.start_by_hours))}"
    if pause.end > shift.end - margin:
        return f"leaves less than {words.hours(margin)} of work after it"
    return "must be paid" if rule.paid and not pause.paid else ""
