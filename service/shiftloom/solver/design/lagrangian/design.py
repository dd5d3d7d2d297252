"""A whole roster from prices: real shifts with their workers, roles and breaks, close to the cover LP's optimum.

Workers take turns at choosing their cheapest week. After each round a position that is open gets dearer, and one with
people to spare gets cheaper. The rounds start loose, so that prices find their level, and stiffen until few move.
It knows the common rules only, and may leave a little open, so its shifts are a start for the search and no more.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from shiftloom.solver.design.flow.cover import Cover
from shiftloom.solver.design.lagrangian.best_response import SHIFT_MINUTES, TERMS, Board
from shiftloom.solver.design.lagrangian.preferences import with_tastes
from shiftloom.solver.design.lagrangian.pricing_data import BREAKS, COLUMNS, LENGTH, Market, market_of
from shiftloom.solver.design.lagrangian.rounds import Rounds
from shiftloom.solver.linear.prices import Prices
from shiftloom.solver.model import clock
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.preferences import PreferenceCosts
from shiftloom.solver.model.run import Placement
from shiftloom.solver.rules.apply import shape_tables

_LOOSE, _STIFF = 0.04, 0.8
"""What one person more or less does to a position's worth, as a part of the cost of a slot: at first, and at last."""
_FIRST_PACE, _LAST_PACE = 0.8, 0.4
"""The part of that which a round adds to its price."""
_STRICT_FROM = 0.8
"""Until this point of the course, the daily cap is only a price."""
_TOP_PRICE = 4
"""In slots of work. Where some demand must stay open, a flat price leaves the least of it."""
_SOFTNESS, _HARD_FROM = 0.2, 0.45
"""Fairness starts with this part of its weight, and has all of it from that point of the course."""
_TOTALS_PACE, _SLOPES_PACE = 0.2, 0.05
"""How fast fair shares, and the effect of one worker on the others' shares, follow the roster."""
_CAP_PACE, _MOST_THRIFT = 1.03, 8
"""While wages or burden are above their cap they count this much more with each round, up to that many times."""


class Caps(NamedTuple):
    """What tastes may cost, in currency."""

    wages: float
    """As `rough_wages` counts them."""
    burden: float
    """The cost of sharing unpopular and weekend shifts unevenly."""


class LagrangianDesign:
    """One roster on its way from nothing to cover."""

    def __init__(
        self,
        prices: Prices,
        seed: int,
        unusual_price: float,
        preferences: PreferenceCosts | None = None,
        caps: Caps | None = None,
        unpopular_total: int | None = None,
    ) -> None:
        """`preferences` are in currency. With an `unpopular_total`, those shifts are shared as if they came to it."""
        self._prices, self._caps, self._anchor = prices, caps, unpopular_total
        market = market_of(prices, *shape_tables(prices.grid), unusual_price)
        self._market, self._likes = with_tastes(market, prices.grid, preferences)
        self._random = np.random.default_rng(seed)
        self._board = _empty_board(prices, market)
        self._needed = self._board.lacking > 0
        self._slot_cost = (
            market.slot_cost + (preferences.hour_cost if preferences else 0) * market.step / 60 / market.tick
        )
        self._totals, self._rounds = np.zeros(3), 0
        self._thrift, self._strictness = 1.0, 1.0

    def run(self, rounds: int, budget: Budget, threads: int) -> None:
        """Run the whole course in that many rounds, or in as many as there is time for."""
        began, seconds = clock.now(), budget.seconds_left
        with ThreadPoolExecutor(threads) as pool:
            players = Rounds(self._prices.grid, self._market, self._likes, pool, threads)
            while self._rounds < rounds and not budget.spent:
                taken = clock.now() - began
                if taken / max(1, self._rounds) > budget.seconds_left:
                    return
                self._round(players, max(self._rounds / rounds, taken / seconds))

    def placements(self) -> list[Placement]:
        """Return the shifts as they stand."""
        grid, shifts, placements = self._prices.grid, self._board.shifts, []
        counts = grid.lengths["breaks"][grid.profile].tolist()
        for worker, day in np.argwhere(shifts[..., LENGTH]).tolist():
            start, length, role, switch, later_role = shifts[worker, day, :BREAKS].tolist()
            breaks = tuple(shifts[worker, day, BREAKS : BREAKS + counts[worker][length]].tolist())
            duties = ((start, role), (start + switch, later_role))[: (role < len(grid.roles)) + (switch < length)]
            placements.append(Placement(worker, start, start + length, breaks, duties, exact_roles=True))
        return placements

    def _round(self, players: Rounds, point: float) -> None:
        market, board, fair = self._market, self._board, self._prices.fairness
        slot_cost = self._slot_cost + (self._thrift - 1) * market.slot_cost
        stiffness = slot_cost * _LOOSE * (_STIFF / _LOOSE) ** point
        if self._rounds:  # Before that there are no totals to share.
            board.weights[:] = fair.weights / market.tick * _SOFTNESS ** max(0, 1 - point / _HARD_FROM)
            board.weights[1:] *= self._strictness
        totals = self._totals + fair.before.sum(axis=0)
        if self._anchor is not None:
            totals[1], board.slopes[1] = self._anchor, 0
        board.terms["fair"] = fair.shares * totals - fair.before
        players.play(board, self._random, stiffness, point >= _STRICT_FROM)
        self._rounds += 1
        self._reprice(stiffness * _FIRST_PACE * (_LAST_PACE / _FIRST_PACE) ** point, _TOP_PRICE * slot_cost)
        self._follow_shares()
        if self._caps:
            self._keep_to(self._caps)

    def _reprice(self, rise: float, top: float) -> None:
        """Raise the price of all that is lacking, by so much for each slot of it."""
        board, terms, step = self._board, self._board.terms, self._market.step
        board.price[:] = (board.price + rise * board.lacking).clip(0, top) * self._needed
        board.day_price[:] = np.maximum(0, board.day_price - rise * SHIFT_MINUTES / step * board.room)
        days = np.count_nonzero(board.shifts[..., LENGTH], axis=1)
        terms["shortfall_price"] += rise / step * ((board.loads[:, 0] < terms["least"]) | (days < terms["least_days"]))

    def _follow_shares(self) -> None:
        board, shares = self._board, self._prices.fairness.shares
        self._totals += (board.loads.sum(axis=0) - self._totals) * max(_TOTALS_PACE, 1 / self._rounds)
        sides = np.clip((board.loads - board.terms["fair"]) / [self._market.step, 0.05, 0.05], -1, 1)
        board.slopes[:] -= _SLOPES_PACE * (board.weights * (shares * sides).sum(axis=0) + board.slopes)

    def _keep_to(self, caps: Caps) -> None:
        board, prices, fair = self._board, self._prices, self._prices.fairness
        loads = board.loads + fair.before
        burden = (fair.weights * abs(loads - fair.shares * loads.sum(axis=0)))[:, 1:].sum()
        self._strictness = _adapted(self._strictness, burden > caps.burden)
        worker, day = np.nonzero(board.shifts[..., LENGTH])
        wages = rough_wages(prices, worker, *board.shifts[worker, day, :BREAKS].T)
        before, self._thrift = self._thrift, _adapted(self._thrift, wages > caps.wages)
        for money in (self._market.rates, board.terms["overtime_rate"]):
            money *= self._thrift / before


def rough_wages(
    prices: Prices, worker: Array, start: Array, length: Array, role: Array, switch: Array, later_role: Array
) -> float:
    """Return the pay for those shifts with premiums and weekly overtime, and each unpaid break at the first rate."""
    rates, worked = (
        np.column_stack([prices.grid.rate / 60, prices.rate]),
        prices.weighted[0, :: prices.grid.slot_minutes],
    )
    paid = prices.allowance.paid[worker, length]
    early = worked[start + switch] - worked[start] - (length * prices.grid.slot_minutes - paid)
    pay = rates[worker, role] * early + rates[worker, later_role] * (worked[start + length] - worked[start + switch])
    over = np.maximum(0, np.bincount(worker, paid, len(rates)) - prices.regular_left)
    return float(pay.sum() + (over * prices.overtime_rate).sum())


def _adapted(times: float, over: bool) -> float:
    return min(max(times * _CAP_PACE ** (1 if over else -1), 1), _MOST_THRIFT)


def _empty_board(prices: Prices, market: Market) -> Board:
    grid, allowance, count = prices.grid, prices.allowance, len(prices.rate)
    lacking = np.zeros((len(grid.roles) + 1, grid.slot_count), np.int64)
    lacking[:-1] = np.transpose(Cover(grid).left)
    terms = np.zeros(count, TERMS)
    terms["least"], terms["most"] = allowance.min_minutes, allowance.max_minutes
    terms["regular"], terms["overtime_rate"] = prices.regular_left, prices.overtime_rate / market.tick
    terms["least_days"], terms["rest"] = allowance.min_days, allowance.rest
    terms["shortfall_price"] = market.slot_cost / grid.slot_minutes / 2
    rivals = np.zeros((count, 1 + max(map(len, grid.incompatible))), np.int64)
    for row, own in zip(rivals, grid.incompatible, strict=True):
        row[: 1 + len(own)] = len(own), *sorted(own)
    return Board(
        shifts=np.zeros((count, 7, COLUMNS), np.int64),
        loads=np.zeros((count, 3), np.int64),
        lacking=lacking,
        price=(lacking > 0) * np.append(prices.going_rates, 0)[:, None] * grid.slot_minutes / market.tick,
        worth=np.zeros(lacking.shape),
        room=allowance.room.astype(np.int64),
        day_price=np.zeros(7),
        terms=terms,
        rivals=rivals,
        weights=np.zeros(3),
        slopes=np.zeros(3),
        reach=np.zeros(grid.slot_count, grid.latest_end.dtype),
        by_day=np.zeros(7),
        choice=np.zeros((7, 2), np.int64),
    )
