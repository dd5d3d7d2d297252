"""Divide a large site's workers into sections, and share out among the sections what they have in common.

The Lagrangian design and the search both work on sections side by side. Each team rule says how its own limit is
shared out.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from shiftloom.solver.model.arrays import Array, unpack_bits
from shiftloom.solver.model.grid import Grid


@dataclass(frozen=True)
class PartitionParameters:
    """How much chance goes into a partition, so that two in a row have their borders in different places."""

    straying_share: float = 0.25
    """The part of the workers who are placed by any role that they hold, and not by one that they fill."""
    unrelated_role_weight: float = 0.1
    """How likely a role is to be placed next to one with which it shares nobody, against 1 for each person shared."""


class Partition:
    """One division of the workers into sections."""

    def __init__(self, labels: Array, totals: Array, random: np.random.Generator) -> None:
        """`labels` has a number for each worker, and those with the same number form a section."""
        self._random = random
        self.totals = totals
        """[worker]: their TOTALS record in the roster as it stands."""
        self.section_of = np.unique(labels, return_inverse=True)[1]
        """[worker]: their section, numbered from 0 with no gaps."""
        sizes = np.bincount(self.section_of)
        self.members = np.split(np.argsort(self.section_of, kind="stable"), sizes.cumsum()[:-1])
        """[section]: its workers."""
        self.fractions = sizes / sizes.sum()
        """[section]: its part of all the workers."""
        self.place_in_section = np.zeros(len(labels), int)
        """[worker]: their place among their section's members."""
        for members in self.members:
            self.place_in_section[members] = np.arange(len(members))

    def sums(self, values: Array) -> Array:
        """Add up an array [worker, ...] into one [section, ...]."""
        return np.array([values[members].sum(axis=0, dtype=np.int64) for members in self.members])

    def allot(self, maximums: Array, used: Array) -> Array:
        """Share out some maximums of the whole site, given how much of each every worker uses: [worker, maximum].

        Return [section, maximum]. A section gets what its members use, and its part of what nobody uses.
        """
        used_by_section = self.sums(used)
        unused = maximums - used_by_section.sum(axis=0)
        offsets = self._random.random(len(maximums))
        return np.asarray(used_by_section + apportion(unused, self.fractions[:, None], offsets))


def apportion(amounts: Array, weights: Array, offsets: Array) -> Array:
    """Split whole amounts into whole parts, in proportion to the weights along their first axis.

    This is systematic rounding: the running total of the exact parts is moved by an offset from 0 to 1 and rounded
    down, so the parts add up exactly. Amounts with equal offsets are rounded the same way.
    """
    running_weight = np.cumsum(weights, axis=0, dtype=float)
    exact = amounts * (running_weight / running_weight[-1])
    rounded = np.floor(exact + 0.999 * offsets).astype(np.int64)  # An offset must stay clear of a whole 1.
    return np.asarray(np.diff(rounded, axis=0, prepend=0))


class Partitioner:
    """Draws partitions into sections of about one size.

    Workers can only trade shifts within their section. So the workers are put on a line, with those who fill the same
    role together and roles that share people close by, and the line is cut into equal pieces.
    """

    def __init__(
        self, grid: Grid, linked: list[tuple[int, int]], parameters: PartitionParameters = PartitionParameters()
    ) -> None:
        """`linked` lists the pairs of workers who must be in one section."""
        self._parameters = parameters
        self._holds = unpack_bits(grid.skills, max(1, len(grid.roles)))
        """[worker, role]: 1 if they hold it."""
        self._people_in_common: Array = self._holds.T @ self._holds
        """[role, role]."""
        count = len(grid.workers)
        links = coo_array((np.ones(len(linked)), np.array(linked, int).reshape(-1, 2).T), (count, count))
        _, group_of = connected_components(links)
        _, first_of_group = np.unique(group_of, return_index=True)
        self._leader = first_of_group[group_of]
        """[worker]: the first of the group that they are linked to, who may be themselves."""

    def draw(self, section_count: int, roles_filled: Array | None, random: np.random.Generator) -> Array:
        """Return each worker's section.

        `roles_filled` is [worker, any number of moments]: the role that they fill then, or -1. Without it, each section
        is a random sample of the site.
        """
        worker_count = len(self._holds)
        position = random.random(worker_count)
        if roles_filled is not None:
            # The largest of some random numbers picks one of the moments at which they work, and one of their roles.
            working = roles_filled >= 0
            moment = (working * random.random(roles_filled.shape, np.float32)).argmax(axis=1)
            filled = roles_filled[np.arange(worker_count), moment]
            held = (self._holds * random.random(self._holds.shape)).argmax(axis=1)
            role_position = self._order_roles(random)
            strays = random.random(worker_count) < self._parameters.straying_share
            position += role_position[np.where((filled < 0) | strays, held, filled)]
        position = position[self._leader]
        rank = np.searchsorted(np.sort(position), position)
        return np.asarray(rank * section_count // worker_count)

    def _order_roles(self, random: np.random.Generator) -> Array:
        """Return each role's place on a random walk that tends to go on to a role with people in common."""
        order: list[int] = []
        left = list(range(len(self._people_in_common)))
        while left:
            in_common = self._people_in_common[order[-1], left] if order else np.zeros(len(left))
            weights = in_common + self._parameters.unrelated_role_weight
            order.append(left.pop(random.choice(len(left), p=weights / weights.sum())))
        return np.argsort(order)
