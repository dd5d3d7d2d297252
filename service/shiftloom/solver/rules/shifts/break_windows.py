"""The search's side of the rule on `breaks`: for one length of shift, the window in which each break may start.

Windows are in slots from the shift's start. The kernel may choose any starts within them that keep the gaps between
breaks, so they are narrowed until every such choice is legal.
"""

from itertools import pairwise

from shiftloom.solver.model.arrays import Record, divide_up
from shiftloom.solver.rules.kernel_view import minutes
from shiftloom_schemas import BreakRule, Rules


def breaks_due(rules: Rules, total_minutes: int) -> list[BreakRule]:
    """Return the breaks that a shift of that many minutes must have."""
    due = []
    worked_minutes = total_minutes
    for rule in rules.breaks or ():
        if worked_minutes > minutes(rule.after_hours):
            due.append(rule)
            if not rule.paid:
                worked_minutes -= rule.minutes
    return due


def place_breaks(row: Record, due: list[BreakRule], total_minutes: int, slot_minutes: int) -> bool:
    """Write the breaks and their windows into a `lengths.LENGTH` record. Return False if they do not fit the shift."""
    windows = _Windows(due, total_minutes, slot_minutes)
    windows.keep_apart()
    stretch_limits = [rule.longest_stretch_hours for rule in due if rule.longest_stretch_hours]
    if stretch_limits:
        windows.limit_stretches(minutes(min(stretch_limits)))

    for i, rule in enumerate(due):
        row["minutes"][i] = rule.minutes
        row["unpaid"][i] = 0 if rule.paid else rule.minutes
        row["slots"][i] = divide_up(rule.minutes, slot_minutes)
    row["first"][: len(due)] = windows.first
    row["last"][: len(due)] = windows.last
    row["gap"][: len(windows.gaps)] = windows.gaps
    return bool((row["first"] <= row["last"]).all())


class _Windows:
    """The earliest and latest start of each break, and the minimum from each start to the next, all in slots."""

    def __init__(self, due: list[BreakRule], total_minutes: int, slot_minutes: int) -> None:
        self._due = due
        self._total_minutes = total_minutes
        self._slot_minutes = slot_minutes
        self.gaps = [
            divide_up(rule.minutes + max(rule.margin_minutes, following.margin_minutes), slot_minutes)
            for rule, following in pairwise(due)
        ]
        self.first = [divide_up(rule.margin_minutes, slot_minutes) for rule in due]
        self.last = []
        for rule in due:
            latest_minute = total_minutes - rule.minutes - rule.margin_minutes
            if rule.start_by_hours is not None:
                latest_minute = min(latest_minute, minutes(rule.start_by_hours))
            self.last.append(latest_minute // slot_minutes)

    def keep_apart(self) -> None:
        """Narrow each window so that it leaves room for the breaks before and after it."""
        for i, gap in enumerate(self.gaps):
            self.first[i + 1] = max(self.first[i + 1], self.first[i] + gap)
        for i, gap in reversed(list(enumerate(self.gaps))):
            self.last[i] = min(self.last[i], self.last[i + 1] - gap)

    def limit_stretches(self, max_minutes: int) -> None:
        """Narrow the windows until no choice within them leaves more than so many minutes of work without a break."""
        first = self.first
        last = self.last
        slot_minutes = self._slot_minutes

        # The stretches before the first break and after the last.
        last[0] = min(last[0], max_minutes // slot_minutes)
        earliest_minute = self._total_minutes - max_minutes - self._due[-1].minutes
        first[-1] = max(first[-1], divide_up(earliest_minute, slot_minutes))
        self.keep_apart()

        # The stretch between two breaks is longest when one is at its earliest and the next at its latest. Any excess
        # is taken from the two windows in equal parts, as far as their widths allow.
        for i, rule in enumerate(self._due[:-1]):
            excess = max(0, last[i + 1] - first[i] - (max_minutes + rule.minutes) // slot_minutes)
            width = last[i] - first[i]
            next_width = last[i + 1] - first[i + 1]
            from_this = max(0, min(width, max(excess // 2, excess - next_width)))
            first[i] += from_this
            last[i + 1] -= excess - from_this
        self.keep_apart()
