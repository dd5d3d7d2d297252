"""Sets of candidate shifts, from which an integer program chooses."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np

from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Placement
from shiftloom_schemas.rules import MAX_BREAKS

NO_GROUP = -1


class DesignGroup(NamedTuple):
    """Designed shifts that are alike."""

    start: int
    end: int
    roles: int
    """The set of roles that their workers must hold."""
    copies: int

    @property
    def length(self) -> int:
        """The slots of one of the shifts."""
        return self.end - self.start


class Catalogue(NamedTuple):
    """Candidate shifts, as arrays with one entry for each. Each shift is legal on its own."""

    worker: Array
    start: Array
    end: Array
    breaks: Array
    """[shift, MAX_BREAKS]: the start of each break in slots from the shift's start, and then zeros."""
    group: Array
    """The number of the `DesignGroup` whose shift it works, or NO_GROUP."""

    @classmethod
    def of(cls, placements: Iterable[Placement]) -> Self:
        """Return a catalogue of those shifts."""
        shifts = list(placements)
        breaks = np.zeros((len(shifts), MAX_BREAKS), int)
        for row, shift in zip(breaks, shifts, strict=True):
            row[: len(shift.breaks)] = shift.breaks
        return cls(
            worker=np.array([shift.worker for shift in shifts], int),
            start=np.array([shift.start for shift in shifts], int),
            end=np.array([shift.end for shift in shifts], int),
            breaks=breaks,
            group=np.full(len(shifts), NO_GROUP),
        )

    @classmethod
    def joined(cls, parts: Iterable["Catalogue"]) -> Self:
        """Return the parts as one catalogue, in order."""
        columns = zip(cls.of([]), *parts, strict=True)
        return cls(*map(np.concatenate, columns))

    @property
    def size(self) -> int:
        """The number of shifts."""
        return len(self.worker)

    @property
    def length(self) -> Array:
        """The slots of each shift."""
        return np.asarray(self.end - self.start)

    def only(self, chosen: Array) -> Self:
        """Return the shifts that an array of indices or of flags picks."""
        return type(self)(*(column[chosen] for column in self))

    def placements(self) -> list[Placement]:
        """Return the shifts one by one."""
        rows = zip(self.worker.tolist(), self.start.tolist(), self.end.tolist(), self.breaks.tolist(), strict=True)
        return [
            Placement(worker, start, end, tuple(offset for offset in breaks if offset))
            for worker, start, end, breaks in rows
        ]

    def find(self, placements: Iterable[Placement]) -> Array:
        """Return flags that pick one entry for each of those shifts that is in the catalogue."""
        found = np.zeros(self.size, bool)
        for worker, start, end, breaks, _ in zip(*Catalogue.of(placements), strict=True):
            same_times = np.flatnonzero((self.worker == worker) & (self.start == start) & (self.end == end))
            matches = same_times[(self.breaks[same_times] == breaks).all(axis=1)]
            found[matches[:1]] = True
        return found


def group_times(times: Iterable[tuple[int, int]]) -> list[DesignGroup]:
    """Group designed shifts by their start and end, with no regard to roles."""
    return [DesignGroup(start, end, 0, copies) for (start, end), copies in sorted(Counter(times).items())]


def designed_times(grid: Grid) -> list[DesignGroup] | None:
    """Return the problem's own design with no regard to roles, or None if it has none."""
    if grid.problem.design is None:
        return None
    to_come = [shift for shift in grid.problem.design if not grid.has_begun(shift)]
    return group_times((grid.slot_at(shift.start), grid.slot_at(shift.end)) for shift in to_come)


def shifts_from(grid: Grid, worker: int, starts: Array) -> Catalogue:
    """Return every shift that the worker could start at one of those slots, with no breaks yet."""
    lengths = np.flatnonzero(grid.lengths["legal"][grid.profile[worker]])
    start_index, length_index = np.nonzero(starts[:, None] + lengths <= grid.latest_end[worker, starts, None])
    count = len(start_index)
    return Catalogue(
        worker=np.full(count, worker),
        start=starts[start_index],
        end=starts[start_index] + lengths[length_index],
        breaks=np.zeros((count, MAX_BREAKS), int),
        group=np.full(count, NO_GROUP),
    )


def every_shift(grid: Grid, design: Sequence[DesignGroup] | None, max_size: int) -> Catalogue | None:
    """Return every legal shift of one week, or every one that works the design, with each way to place its breaks.

    Return None if there are more than `max_size`.
    """
    parts = []
    size = 0
    layouts_by_kind: dict[tuple[int, int], Array] = {}
    for worker, profile in enumerate(grid.profile.tolist()):
        if design is None:
            shifts = shifts_from(grid, worker, np.arange(grid.day_first[7]))
        else:
            shifts = _shifts_of_design(grid, worker, design)
        for length in np.unique(shifts.length).tolist():
            if (profile, length) not in layouts_by_kind:
                layouts_by_kind[profile, length] = _break_layouts(grid.lengths[profile, length])
            layouts = layouts_by_kind[profile, length]
            this_long = np.flatnonzero(shifts.length == length)
            size += len(this_long) * len(layouts)
            if size > max_size:
                return None
            one_for_each_layout = shifts.only(np.repeat(this_long, len(layouts)))
            parts.append(one_for_each_layout._replace(breaks=np.tile(layouts, (len(this_long), 1))))
    return Catalogue.joined(parts)


def with_random_breaks(grid: Grid, shifts: Catalogue, random: np.random.Generator) -> Catalogue:
    """Return the shifts with their breaks at random legal times."""
    rules = grid.lengths[grid.profile[shifts.worker], shifts.length]
    breaks = np.zeros_like(shifts.breaks)
    earliest = rules["first"][:, 0]
    for index in range(MAX_BREAKS):
        due = rules["breaks"] > index
        earliest = np.maximum(earliest, rules["first"][:, index])
        breaks[due, index] = random.integers(earliest[due], rules["last"][due, index], endpoint=True)
        earliest = breaks[:, index] + rules["gap"][:, index]
    return shifts._replace(breaks=breaks)


def _shifts_of_design(grid: Grid, worker: int, design: Sequence[DesignGroup]) -> Catalogue:
    """Return one shift for each group of the design that the worker could work, with no breaks yet."""
    skills = int(grid.skills[worker])
    numbers = [
        number
        for number, group in enumerate(design)
        if (group.roles & skills) == group.roles and grid.can_work(worker, group.start, group.end)
    ]
    shifts = Catalogue.of(Placement(worker, design[number].start, design[number].end) for number in numbers)
    return shifts._replace(group=np.array(numbers, int))


def _break_layouts(rule: Record) -> Array:
    """Return [layout, MAX_BREAKS]: every legal way to place the breaks of a shift, given its LENGTH record."""
    layouts = np.zeros((1, MAX_BREAKS), int)
    for index in range(rule["breaks"]):
        # Extend each layout of the earlier breaks by every start of this one that leaves the gap between them.
        starts = np.arange(rule["first"][index], rule["last"][index] + 1)
        earliest = layouts[:, index - 1] + rule["gap"][index - 1] if index else np.zeros(1, int)
        layout_index, start_index = np.nonzero(earliest[:, None] <= starts)
        layouts = layouts[layout_index]
        layouts[:, index] = starts[start_index]
    return layouts
