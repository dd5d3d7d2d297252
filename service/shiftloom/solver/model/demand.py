"""Turn a forecast into whole people for each slot."""

import math
from collections import Counter, defaultdict
from datetime import datetime, timedelta
from itertools import pairwise

from shiftloom.solver.model.arrays import divide_up
from shiftloom_schemas import Demand, Problem

Need = dict[str, list[int]]
"""For each role, the people needed in each slot."""

_LEAST_URGENT = 5
_ROUNDING_ERROR = 1e-6
"""Sums of fractional people that differ by less than this are equal."""


def slot_count(problem: Problem) -> int:
    """Return the number of slots in the roster's weeks and the day after them, into which its last shifts may run."""
    return (problem.end + timedelta(days=1) - problem.start) // timedelta(minutes=problem.site.slot_minutes)


def slot_demand(problem: Problem, priority: int = _LEAST_URGENT) -> Need:
    """Return the people needed in each role and slot, at that priority or a more urgent one.

    Rows that overlap add up. A slot takes the peak within it, rounded by the site's rule. Slots that
    start before `problem.now` need nobody.
    """
    origin = problem.start
    slot_seconds = problem.site.slot_minutes * 60
    slots = slot_count(problem)

    def seconds(moment: datetime) -> int:
        return int((moment - origin).total_seconds())

    # For each role, by how many people demand rises or falls at each moment.
    changes: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for row in problem.demand:
        people = row.people if row.priority <= priority else 0
        changes[row.role][seconds(row.start)] += people
        changes[row.role][seconds(row.end)] -= people

    past_slots = 0
    if problem.now is not None:
        past_slots = min(max(0, divide_up(seconds(problem.now), slot_seconds)), slots)
    need = {}
    for role in sorted(changes):
        peaks = _peaks(changes[role], slot_seconds, slots)
        need[role] = [0] * past_slots + _whole_people(peaks, problem.site.demand_rounding)[past_slots:]
    return need


def slot_tiers(problem: Problem) -> list[Need]:
    """Return `slot_demand` for each priority in use, the most urgent first. The last is the whole demand."""
    tiers = [slot_demand(problem)]
    for priority in sorted({row.priority for row in problem.demand}, reverse=True)[1:]:
        urgent = slot_demand(problem, priority)
        # Rounding could make a part of the demand larger than the whole, so each tier is capped by the next.
        tiers.insert(0, {role: list(map(min, urgent[role], people)) for role, people in tiers[0].items()})
    return tiers


def slot_maximums(problem: Problem, need: Need) -> dict[tuple[str, int], int]:
    """Return the maximum number of people by role and slot, wherever there is one. It is never below the need.

    Rows that overlap add up, and one with no maximum lifts the limit. A slot takes the peak within it.
    """
    if all(row.most is None for row in problem.demand):
        return {}
    origin = problem.start
    slot_length = timedelta(minutes=problem.site.slot_minutes)
    past_slots = divide_up((problem.now or origin) - origin, slot_length)
    rows_by_role: dict[str, list[Demand]] = defaultdict(list)
    for row in problem.demand:
        rows_by_role[row.role].append(row)

    peaks: dict[tuple[str, int], float] = {}
    for role, rows in rows_by_role.items():
        for start, end, maximum in _summed_maximums(rows):
            first = max(past_slots, (start - origin) // slot_length)
            last = min(divide_up(end - origin, slot_length), len(need[role]))
            for slot in range(first, last):
                peaks[role, slot] = max(peaks.get((role, slot), 0), maximum, need[role][slot])
    return {key: int(maximum) for key, maximum in peaks.items() if maximum < math.inf}


def _summed_maximums(rows: list[Demand]) -> list[tuple[datetime, datetime, float]]:
    """Return each stretch of time that has rows, with the sum of their maximums. It is infinite if one has none."""
    # By how much each of the three running totals changes at each moment.
    changes: dict[datetime, Counter[str]] = defaultdict(Counter)
    for row in rows:
        amounts = Counter(rows=1, unlimited=1) if row.most is None else Counter(rows=1, maximum=row.most)
        changes[row.start].update(amounts)
        changes[row.end].subtract(amounts)
    stretches = []
    running = Counter[str]()
    for start, end in pairwise(sorted(changes)):
        running.update(changes[start])
        if running["rows"]:
            stretches.append((start, end, math.inf if running["unlimited"] else running["maximum"]))
    return stretches


def _peaks(changes: dict[int, float], slot_seconds: int, slots: int) -> list[float]:
    """Return the highest demand within each slot, given its changes by the second at which they happen."""
    peaks = [0.0] * slots
    level = 0.0
    since = 0
    for moment in sorted(changes):
        if level > _ROUNDING_ERROR:
            for slot in range(since // slot_seconds, min(divide_up(moment, slot_seconds), slots)):
                peaks[slot] = max(peaks[slot], level)
        level += changes[moment]
        since = moment
    return peaks


def _whole_people(peaks: list[float], rounding: str) -> list[int]:
    if rounding == "up":
        return [math.ceil(peak - _ROUNDING_ERROR) for peak in peaks]
    if rounding == "nearest":
        return [math.floor(peak + 0.5 + _ROUNDING_ERROR) for peak in peaks]
    if rounding == "down":
        return [math.floor(peak + _ROUNDING_ERROR) for peak in peaks]
    # To spread, carry what rounding leaves over into the next slot, until a slot has no demand.
    people = []
    carried = 0.0
    for peak in peaks:
        carried = carried + peak if peak else 0.0
        people.append(max(0, math.floor(carried + 0.5 + _ROUNDING_ERROR)))
        carried -= people[-1]
    return people
