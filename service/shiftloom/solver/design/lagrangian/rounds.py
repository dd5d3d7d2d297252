"""Run a round of the priced design on several threads.

Workers take their turns in sections. Each section is dealt its part of what is lacking or to spare, so two never
answer the same gap, and the parts are added up after the round.
"""

from concurrent.futures import Executor

import numpy as np

from shiftloom.solver.design.lagrangian.best_response import Board, take_turns
from shiftloom.solver.design.lagrangian.preferences import Likes
from shiftloom.solver.design.lagrangian.pricing_data import LENGTH, ROLE, Market, Sheet, new_sheet
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.grid import Grid
from shiftloom.solver.model.partition import Partitioner, apportion
from shiftloom.solver.rules.team.incompatible import Incompatible

_LEAST_SIZE = 50
_KEPT = 8
"""The rounds for which a division of the workers is kept."""


class Rounds:
    """Gives every worker a turn at a board."""

    def __init__(self, grid: Grid, market: Market, likes: Likes, pool: Executor, threads: int) -> None:
        self._market, self._likes, self._pool = market, likes, pool
        self._divider = Partitioner(grid, Incompatible().linked_workers(grid))
        self._sheets = [new_sheet(market) for _ in range(max(1, min(threads, len(grid.workers) // _LEAST_SIZE)))]
        self._holds = grid.skills[:, None] >> np.arange(len(grid.roles) + 1) & 1
        self._members: list[Array] = []
        self._by_role, self._played = np.zeros(0), 0

    def play(self, board: Board, random: np.random.Generator, stiffness: float, strict: bool) -> None:
        """Let each worker choose once, in a random order."""

        def turns(sheet: Sheet, own: Board, order: Array) -> None:
            take_turns(self._market, self._likes, sheet, own, order, stiffness, strict)

        if len(self._sheets) == 1:
            turns(self._sheets[0], board, random.permutation(len(board.terms)))
            return
        if self._played % _KEPT == 0:
            self._divide(board, random)
        self._played += 1
        lacking = apportion(board.lacking, self._by_role[..., None], random.random((len(board.lacking), 1)))
        room = apportion(board.room, self._by_role.sum(axis=1, keepdims=True), random.random(7))
        boards = [_apart(board, *parts) for parts in zip(lacking, room, strict=True)]
        first, *rest = zip(self._sheets, boards, map(random.permutation, self._members), strict=True)
        others = [self._pool.submit(turns, *section) for section in rest]
        turns(*first)
        for other in others:
            other.result()
        board.lacking[:], board.room[:] = lacking.sum(axis=0), room.sum(axis=0)

    def _divide(self, board: Board, random: np.random.Generator) -> None:
        """Draw sections, and weigh each role in each by the shifts that fill it, or at first by who holds it."""
        roles = board.shifts[..., ROLE]
        posts = np.where((board.shifts[..., LENGTH] > 0) & (roles < len(board.lacking) - 1), roles, -1)
        numbers = self._divider.draw(len(self._sheets), posts, random)
        self._members = [np.flatnonzero(numbers == number) for number in range(len(self._sheets))]
        weights = (posts[..., None] == np.arange(len(board.lacking))).sum(axis=1) + 0.1 * self._holds + 1e-6
        self._by_role = np.array([weights[members].sum(axis=0) for members in self._members])


def _apart(board: Board, lacking: Array, room: Array) -> Board:
    """Return a section's board. The workers' own rows stay shared, as no two sections touch the same one."""
    scratch = {name: np.zeros_like(getattr(board, name)) for name in ("worth", "reach", "by_day", "choice")}
    return board._replace(lacking=lacking, room=room, **scratch)
