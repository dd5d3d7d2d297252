"""A shift has the `breaks` that are due.

The kernel has no check for this. It draws each break's start from a window in the table of lengths, and
`break_windows` narrows those windows until any choice within them is legal. This file has the audit's check, which must
also accept the many legal ways in which a manager may place breaks.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any

from shiftloom.solver.model import words
from shiftloom.solver.model.finding import Finding
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.messages import Message, Phrase, Verbs, wording, wording_with_verbs
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import Span, limit, outside
from shiftloom.solver.rules.rule import Rule
from shiftloom_schemas import Break, BreakRule, Shift


class Breaks(Rule):
    name = "breaks"
    title = "breaks"
    obstacle = Phrase("would have no room for a break")

    def in_use(self, grid: Grid) -> bool:
        return bool(grid.lengths.size and (grid.lengths["legal"] & (grid.lengths["breaks"] > 0)).any())

    def check(self, person: Person, shifts: list[Shift], value: Any) -> Iterator[Finding]:
        for shift in shifts:
            if not person.cut_short(shift):
                yield from break_findings(person, shift)


def break_findings(person: Person, shift: Shift) -> list[Finding]:
    """Return how a shift's breaks fall short of those that are due. They may come in any order, and may be more.

    A rule that is paid, or that must start by some time, needs a break of its own. The others are pooled: their minutes
    count as one total, which any of the remaining breaks can make up.
    """
    due = _rules_due(person.rules.breaks or (), shift)
    if not due:
        return []
    unused = list(shift.breaks)
    findings = _check_separate_breaks(person, shift, [rule for rule in due if not _is_pooled(rule)], unused)
    findings += _check_pooled_breaks(person, shift, [rule for rule in due if _is_pooled(rule)], unused)
    return findings or _check_stretches(person, shift, due)


def _rules_due(rules: Iterable[BreakRule], shift: Shift) -> list[BreakRule]:
    """Return the rules whose thresholds the shift passes. Once an unpaid break is due, unpaid time does not count."""
    due: list[BreakRule] = []
    for rule in rules:
        worked = shift.duration
        unpaid_due = timedelta(minutes=sum(earlier.minutes for earlier in due if not earlier.paid))
        if unpaid_due:
            worked -= max(unpaid_due, shift.duration - shift.paid_time)
        if worked > limit(rule.after_hours):
            due.append(rule)
    return due


def _is_pooled(rule: BreakRule) -> bool:
    return not rule.paid and rule.start_by_hours is None


def _check_separate_breaks(person: Person, shift: Shift, rules: list[BreakRule], unused: list[Break]) -> list[Finding]:
    """Match a break to each rule, the unpaid rules first, and take those breaks out of `unused`."""
    findings = []
    matched: dict[bool, list[Break]] = {False: [], True: []}  # By whether their rule is paid.
    for rule in sorted(rules, key=lambda rule: rule.paid):
        needed = timedelta(minutes=rule.minutes)
        faults = {pause: _fault(rule, needed, shift, pause, matched[rule.paid]) for pause in unused}
        fitting = [pause for pause in unused if faults[pause] is None]
        if fitting:
            # Paid breaks and long ones are the most use to later rules, so they are kept back.
            chosen = min(fitting, key=lambda pause: (pause.paid, pause.duration))
            matched[rule.paid].append(chosen)
            unused.remove(chosen)
            continue

        # Name the break that was most likely meant for this rule. A short paid one was not meant as a meal.
        candidates = [pause for pause in unused if rule.paid or not pause.paid or pause.duration >= needed]
        nearest = max(candidates, key=lambda pause: min(pause.duration, needed), default=None)
        if nearest is None:
            findings.append(_missing_break(person, shift, rule, needed))
        else:
            unused.remove(nearest)
            findings.append(_faulty_break(person, shift, needed, nearest, faults[nearest]))
    return findings


def _check_pooled_breaks(person: Person, shift: Shift, rules: list[BreakRule], unused: list[Break]) -> list[Finding]:
    """Check that the unused breaks that are long enough, and well placed, add up to the rules' minutes."""
    if not rules:
        return []
    shortest_rule = min(rule.minutes for rule in person.rules.breaks or () if _is_pooled(rule))
    min_part = timedelta(minutes=min(min(rule.least_part_minutes or shortest_rule, rule.minutes) for rule in rules))
    loosest_rule = min(rules, key=lambda rule: rule.margin_minutes)
    faults = {pause: _fault(loosest_rule, min_part, shift, pause, []) for pause in unused}
    good = [pause for pause in unused if faults[pause] is None]
    bad = [pause for pause in unused if faults[pause] is not None]

    needed = timedelta(minutes=sum(rule.minutes for rule in rules))
    total = sum((pause.duration for pause in good), timedelta())
    if total >= needed:
        return []
    if bad:
        longest = max(bad, key=lambda pause: pause.duration)
        return [_faulty_break(person, shift, needed, longest, faults[longest])]
    if good:
        fault = _breaks_too_short(total) if len(good) > 1 else _break_too_short(total)
        return [_faulty_break(person, shift, needed, good[0], fault)]
    return [_missing_break(person, shift, rules[-1], needed)]


def _check_stretches(person: Person, shift: Shift, due: list[BreakRule]) -> list[Finding]:
    """Check that no stretch of work between breaks is longer than `longest_stretch_hours`."""
    maximum = limit(min((rule.longest_stretch_hours for rule in due if rule.longest_stretch_hours), default=None))
    if not maximum:
        return []
    min_part = timedelta(minutes=min(min(rule.least_part_minutes or rule.minutes, rule.minutes) for rule in due))
    pauses = [(pause.start, pause.end) for pause in shift.breaks if pause.duration >= min_part]
    findings = []
    for start, end in outside(shift.start, shift.end, pauses):
        if end - start > maximum:
            message = _too_long_without_break(person.horizon.local_span(start, end), maximum)
            findings.append(person.finding(Breaks.name, start, end - start - maximum, message))
    return findings


def _fault(rule: BreakRule, minimum: timedelta, shift: Shift, pause: Break, others: list[Break]) -> Message | None:
    """Return why a break does not satisfy a rule, or None if it does. It must keep its margin from the `others`."""
    margin = timedelta(minutes=rule.margin_minutes)
    working_since = max([shift.start, *(other.end for other in others if other.start < pause.start)])
    if pause.duration < minimum:
        return _break_too_short(pause.duration)
    if pause.start < working_since + margin:
        return _break_too_soon(working_since + margin - pause.start)
    if rule.start_by_hours is not None and pause.start > shift.start + limit(rule.start_by_hours):
        return _break_too_late(limit(rule.start_by_hours))
    if pause.end > shift.end - margin:
        return _break_too_near_end(margin)
    if rule.paid and not pause.paid:
        return _break_must_be_paid()
    return None


def _missing_break(person: Person, shift: Shift, rule: BreakRule, needed: timedelta) -> Finding:
    message = _has_no_break(needed, person.horizon.times_of(shift), limit(rule.after_hours))
    return person.finding(Breaks.name, shift.start, needed, message)


def _faulty_break(person: Person, shift: Shift, needed: timedelta, pause: Break, fault: Message | None) -> Finding:
    assert fault is not None
    horizon = person.horizon
    message = _has_faulty_break(needed, horizon.times_of(shift), horizon.site.local(pause.start), fault)
    return person.finding(Breaks.name, shift.start, needed, message)


@wording
def _has_no_break(needed: timedelta, shift: Span, due_after: timedelta) -> str:
    return (
        f"needs a {words.hours(needed)} break in the shift of {words.span(shift)}, "
        f"which is over {words.hours(due_after)}"
    )


@wording
def _has_faulty_break(needed: timedelta, shift: Span, break_start: datetime, fault: Message) -> str:
    return (
        f"needs a {words.hours(needed)} break in the shift of {words.span(shift)}; "
        f"the one at {break_start:%H:%M} {fault.text()}"
    )


@wording
def _break_too_short(duration: timedelta) -> str:
    return f"lasts only {words.hours(duration)}"


@wording
def _breaks_too_short(total: timedelta) -> str:
    return f"and the others last only {words.hours(total)}"


@wording
def _break_too_soon(by: timedelta) -> str:
    return f"comes {words.hours(by)} too soon"


@wording
def _break_too_late(start_by: timedelta) -> str:
    return f"does not start within {words.hours(start_by)}"


@wording
def _break_too_near_end(margin: timedelta) -> str:
    return f"leaves less than {words.hours(margin)} of work after it"


@wording
def _break_must_be_paid() -> str:
    return "must be paid"


@wording_with_verbs
def _too_long_without_break(verbs: Verbs, stretch: Span, maximum: timedelta) -> str:
    return f"{verbs.works} {words.span(stretch)} without a break; the limit is {words.hours(maximum)}"
