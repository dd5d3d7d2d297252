"""The shifts from which a model chooses."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.run import Placement
from shiftloom_schemas.rules import MAX_BREAKS


class Job(NamedTuple):
    """Designed shifts that are alike."""

    start: int
    end: int
    mask: int
    """The roles that their workers must hold."""
    copies: int


class Catalogue(NamedTuple):
    """Shifts as arrays. Each is legal on its own."""

    worker: Array
    start: Array
    end: Array
    breaks: Array
    """breaks[shift] are the starts of its breaks in slots from its own, and then zeros."""
    job: Array
    """The job that it does, or -1."""

    @classmethod
    def of(cls, placements: Iterable[Placement]) -> Self:
        """Return a catalogue of those shifts."""
        rows = [(*shift[:3], *shift.breaks, *[0] * (MAX_BREAKS - len(shift.breaks))) for shift in placements]
        table = np.array(rows, int).reshape(-1, 3 + MAX_BREAKS)
        return cls(table[:, 0], table[:, 1], table[:, 2], table[:, 3:], np.full(len(table), -1))

    @classmethod
    def joined(cls, parts: Iterable["Catalogue"]) -> Self:
        """Return the parts as one catalogue, in order."""
        return cls(*map(np.concatenate, zip(cls.of([]), *parts, strict=True)))

    @property
    def size(self) -> int:
        """The number of shifts."""
        return len(self.worker)

    def only(self, chosen: Array) -> Self:
        """Return the shifts that an index or mask picks."""
        return type(self)(*(column[chosen] for column in self))

    def placements(self) -> list[Placement]:
        """Return the shifts one by one."""
        rows = zip(*(column.tolist() for column in self[:4]), strict=True)
        return [Placement(worker, start, end, tuple(filter(None, breaks))) for worker, start, end, breaks in rows]

    def holding(self, placements: Iterable[Placement]) -> Array:
        """Return a mask that picks one entry for each of those shifts that is here."""
        mask = np.zeros(self.size, bool)
        for worker, start, end, breaks, _ in zip(*Catalogue.of(placements), strict=True):
            same = np.flatnonzero((self.worker == worker) & (self.start == start) & (self.end == end))
            mask[same[(self.breaks[same] == breaks).all(axis=1)][:1]] = True
        return mask


def as_jobs(shifts: Iterable[tuple[int, int, int]]) -> list[Job]:
    """Gather designed shifts, each a start, an end and a mask of roles."""
    return [Job(*alike, copies) for alike, copies in sorted(Counter(shifts).items())]


def designed_times(grid: Grid) -> list[Job] | None:
    """Return the problem's own design, if it has one, with no regard to roles."""
    if grid.problem.design is None:
        return None
    return as_jobs(
        (grid.slot_at(s.start), grid.slot_at(s.end), 0) for s in grid.problem.design if not grid.has_begun(s)
    )


def spans(grid: Grid, worker: int, starts: Array) -> Catalogue:
    """Return every shift, with no breaks yet, that the worker could start at one of those slots."""
    lengths = np.flatnonzero(grid.lengths["legal"][grid.profile[worker]])
    first, length = np.nonzero(starts[:, None] + lengths <= grid.latest_end[worker, starts, None])
    start, count = starts[first], len(first)
    breaks = np.zeros((count, MAX_BREAKS), int)
    return Catalogue(np.full(count, worker), start, start + lengths[length], breaks, np.full(count, -1))


def every_shift(grid: Grid, jobs: Sequence[Job] | None, limit: int) -> Catalogue | None:
    """Return every legal shift, or those that do the jobs, with every way to place its breaks; None if over `limit`."""
    parts, size = [], 0
    layouts: dict[tuple[int, int], Array] = {}
    for worker, profile in enumerate(grid.profile.tolist()):
        bare = spans(grid, worker, np.arange(grid.day_first[7])) if jobs is None else _doing(grid, worker, jobs)
        for length in np.unique(bare.end - bare.start).tolist():
            if (profile, length) not in layouts:
                layouts[profile, length] = _layouts(grid.lengths[profile, length])
            alike, ways = np.flatnonzero(bare.end - bare.start == length), layouts[profile, length]
            if (size := size + len(alike) * len(ways)) > limit:
                return None
            parts.append(bare.only(np.repeat(alike, len(ways)))._replace(breaks=np.tile(ways, (len(alike), 1))))
    return Catalogue.joined(parts)


def with_random_breaks(grid: Grid, shifts: Catalogue, random: np.random.Generator) -> Catalogue:
    """Return the shifts with their breaks at random legal times."""
    rows = grid.lengths[grid.profile[shifts.worker], shifts.end - shifts.start]
    breaks, earliest = np.zeros_like(shifts.breaks), rows["first"][:, 0]
    for index in range(MAX_BREAKS):
        due, earliest = rows["breaks"] > index, np.maximum(earliest, rows["first"][:, index])
        breaks[due, index] = random.integers(earliest[due], rows["last"][due, index], endpoint=True)
        earliest = breaks[:, index] + rows["gap"][:, index]
    return shifts._replace(breaks=breaks)


def _doing(grid: Grid, worker: int, jobs: Sequence[Job]) -> Catalogue:
    skills = int(grid.skills[worker])
    able = [n for n, job in enumerate(jobs) if not job.mask & ~skills and grid.can_work(worker, job.start, job.end)]
    return Catalogue.of(Placement(worker, *jobs[n][:2]) for n in able)._replace(job=np.array(able, int))


def _layouts(row: Any) -> Array:
    ways = np.zeros((1, MAX_BREAKS), int)
    for index in range(row["breaks"]):
        starts = np.arange(row["first"][index], row["last"][index] + 1)
        earliest = ways[:, index - 1] + (row["gap"][index - 1] if index else 0)
        way, start = np.nonzero(earliest[:, None] <= starts)
        ways = ways[way]
        ways[:, index] = starts[start]
    return ways
