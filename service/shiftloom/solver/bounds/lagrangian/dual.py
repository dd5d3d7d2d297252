"""The Lagrangian dual of a week: a lower bound for any prices at all, and the direction in which it rises.

Cover, the daily cap, weekly hours and fairness are priced, which leaves each worker to choose a week alone.
Unpopular and weekend shifts come in small whole numbers, so their fair shares are seldom met. That shows only once
their totals lie in a narrow box. For a fair share f between a and b, the bound mixes two floors for |count - f|:

    |count - a| - (f - a)        |count - b| - (b - f)
"""

from typing import NamedTuple

import numpy as np

from shiftloom.solver.bounds.lagrangian.subproblem import Quote, cheapest_weeks
from shiftloom.solver.design.lagrangian.pricing_data import COLUMNS, WORKED, market_of, new_sheet
from shiftloom.solver.linear.allowance import Slack
from shiftloom.solver.linear.prices import Prices
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.rules.apply import shape_tables

_COUNTS = np.arange(8)


class Multipliers(NamedTuple):
    """Views of one vector of prices, or of the slopes along them."""

    cover: Array  # for each role and slot that has a need
    days: Array
    least: Array  # [worker] for a minute, as are the next three
    most: Array
    overtime: Array
    hours: Array
    mix: Array  # [worker, 2] the part of the balance's weight that is on the upper floor
    totals: Array  # [2] for an unpopular shift and a weekend shift


class Dual:
    """The dual of the rosters that have at most that slack."""

    def __init__(self, prices: Prices, slack: Slack) -> None:
        grid, allowance, count = prices.grid, prices.allowance, len(prices.rate)
        self.prices, self.slack = prices, slack
        shapes = shape_tables(grid)
        # A role that has expired may still be what a shift is paid at.
        self.market = market = market_of(prices, *shapes)._replace(skills=np.repeat(grid.skills[:, None], 7, axis=1))
        self._fair = fair = prices.fairness
        self._weights = fair.weights / market.tick
        self._needed = np.nonzero(grid.need.T)
        self._need = grid.need.T[self._needed]
        slot, worker = np.nonzero(grid.existing_cover)
        self._standing = slot, grid.existing_cover[slot, worker, None] >> np.arange(len(grid.roles)) & 1
        # Weekly overtime leaves out daily overtime, which the hours do not tell, so it counts only without it.
        weekly = np.isfinite(prices.regular_left) & np.isinf(prices.regular_limit)
        self._regular = np.where(weekly, prices.regular_left + prices.overhang, 0)
        self._ends = np.cumsum([len(self._need), 7, count, count, count, count, 2 * count, 2])

        self.lower, self.upper, self.scale, self.start = np.zeros((4, self._ends[-1]))
        """For each price: its range, the size of a long step along it, and a first guess."""
        lower, upper, scale, start = map(self._parts, (self.lower, self.upper, self.scale, self.start))
        upper.cover[:] = market.top_price
        upper.days[:] = np.where(allowance.room < count, np.inf, 0)
        upper.least[:], upper.most[:] = np.where(allowance.min_minutes > 0, np.inf, 0), np.inf
        upper.overtime[:] = weekly * prices.overtime_rate / market.tick
        lower.hours[:], upper.hours[:] = -self._weights[0], self._weights[0]
        upper.mix[:], start.mix[:] = self._weights[1:], self._weights[1:] / 2
        lower.totals[:], upper.totals[:] = -np.inf, np.inf
        self.scale[:] = 1 / grid.slot_minutes
        scale.cover[:], scale.days[:], scale.mix[:], scale.totals[:] = 1, 4, 4, 0.5
        self.scale *= market.slot_cost
        start.cover[:] = prices.going_rates[self._needed[0]] * grid.slot_minutes / market.tick
        start.cover[:] = np.minimum(start.cover, upper.cover)
        self._least_days = np.maximum(0, allowance.min_days - slack.days)

    def evaluate(self, point: Array, box: Array) -> tuple[float, Array]:
        """Return the bound at those prices, in currency, and its slopes.

        box[balance] is the least and the most of all unpopular shifts, and of all weekend shifts.
        """
        market, allowance, slack, fair = self.market, self.prices.allowance, self.slack, self._fair
        at, slopes = self._parts(point), np.zeros_like(point)
        rise, quote = self._parts(slopes), self._quote()
        quote.worth[self._needed], quote.by_day[:] = at.cover, at.days
        shares, before = fair.shares[:, 0], fair.before[:, 0]
        quote.by_minute[:] = at.most - at.least + at.overtime + at.hours - (at.hours * shares).sum()
        edges = fair.shares[:, 1:, None] * (box + fair.before[:, 1:].sum(axis=0)[:, None]) - fair.before[:, 1:, None]
        mix = np.stack([self._weights[1:] - at.mix, at.mix], axis=2)
        quote.by_count[:] = (mix[..., None] * abs(_COUNTS - edges[..., None])).sum(axis=2)
        quote.by_count[:] += at.totals[:, None] * _COUNTS
        value = cheapest_weeks(market, new_sheet(market), quote)

        minutes, counts = quote.loads[:, 0], quote.loads[:, 1:]
        value += (at.least * allowance.min_minutes - at.most * allowance.max_minutes).sum()
        value += (at.hours * (before - shares * before.sum())).sum() - (at.days * allowance.room).sum()
        value -= slack.minutes * at.least.max() + (at.overtime * self._regular).sum()
        rise.days[:], rise.overtime[:] = quote.heads - allowance.room, minutes - self._regular
        rise.least[:], rise.most[:] = allowance.min_minutes - minutes, minutes - allowance.max_minutes
        rise.least[at.least.argmax()] -= slack.minutes
        rise.hours[:] = minutes + before - shares * (minutes + before).sum()

        # The totals are free within the box, and go to its cheaper side.
        beyond = fair.shares[:, 1:, None, None] * abs(box[:, :, None] - box[:, None, :])
        by_side = -(mix[:, :, None, :] * beyond).sum(axis=(0, 3)) - at.totals[:, None] * box
        side = [0, 1], by_side.argmin(axis=1)
        floors = abs(counts[..., None] - edges) - beyond[:, side[0], side[1]]
        rise.mix[:], rise.totals[:] = floors[..., 1] - floors[..., 0], counts.sum(axis=0) - box[side]
        value += by_side[side].sum() + self._cover(quote, at.cover, rise.cover)
        return self.prices.constant + value * market.tick, slopes

    def _cover(self, quote: Quote, worth: Array, lacking: Array) -> float:
        """Fill in the positions that are lacking, and return the worth of those that new shifts have to fill."""
        slot, holds = self._standing
        asked = self._need.astype(float)
        if self.slack.open_slots:  # The dearest are left open.
            order = np.argsort(-worth, kind="stable")
            asked[order] = np.clip(asked[order].cumsum() - self.slack.open_slots, 0, asked[order])
        value = (asked * worth).sum()
        if holds.size:  # Those on fixed shifts fill the dearest role that they can.
            offers = np.where(holds, quote.worth[:-1, slot].T, -1)
            np.add.at(quote.on_duty, (offers.argmax(axis=1), slot), 1)
            value -= offers.max(axis=1).sum()
        lacking[:] = asked - quote.on_duty[self._needed]
        return float(value)

    def _quote(self) -> Quote:
        count, (slots, roles) = len(self.prices.rate), self.prices.grid.need.shape
        table = np.full((len(WORKED), len(_COUNTS)), np.inf)
        table[0, 0] = 0
        return Quote(
            worth=np.zeros((roles + 1, slots)),
            by_minute=np.zeros(count),
            by_day=np.zeros(7),
            by_count=np.zeros((count, 2, len(_COUNTS))),
            least_days=self._least_days,
            on_duty=np.zeros((roles + 1, slots), np.int64),
            loads=np.zeros((count, 3), np.int64),
            heads=np.zeros(7, np.int64),
            offers=np.zeros((7, 2)),
            offered=np.zeros((7, 2), np.int64),
            table=table,
            shift=np.zeros(COLUMNS, np.int64),
        )

    def _parts(self, vector: Array) -> Multipliers:
        parts = Multipliers(*np.split(vector, self._ends[:-1]))
        return parts._replace(mix=parts.mix.reshape(-1, 2))
