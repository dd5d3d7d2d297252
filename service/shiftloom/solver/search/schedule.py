"""The course of one anneal: its temperatures, its prices and its mix of moves.

An anneal here runs cool, and gets its freedom from prices instead. An open position starts out cheaper than a filled
one, and each slot's price then rises while it is open and falls while it is covered, much like the dual price in a
linear program. Fairness starts out soft, so that the shapes of the shifts settle first, and the hours, which are easier
to move, are evened out afterwards.

Every level is a multiple of what it costs to move an hour of work at the site, so no currency or wage level is special.
"""

import math
import operator
from dataclasses import dataclass

import numpy as np

from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.lengths import BARRED, UNUSUAL
from shiftloom.solver.search.kernel.layout import (
    FULL_SHARE,
    HOURS,
    NO_TARGET,
    PRIORITY_WEIGHT,
    SITE_LIST,
    UNBOUNDED,
    UNPOPULAR,
    WEEKEND,
    WISHED,
    KernelModel,
)
from shiftloom.solver.search.kernel.moves import kinds
from shiftloom.solver.search.kernel.parameters import KERNEL
from shiftloom.solver.search.kernel.rule_checks import LIMIT_RULES
from shiftloom.solver.search.parameters import Levels, MoveWeights, ScheduleParameters
from shiftloom.solver.search.state import SearchState


@dataclass(frozen=True)
class AnnealingSchedule:
    """Sets a search state's controls for each point of an anneal. Temperatures and prices are in currency."""

    parameters: ScheduleParameters
    move_mix: Array
    """The kinds of move, each repeated as often as it is to be drawn."""
    levels: Levels
    """In currency, with the prices for one open position in one slot."""
    polishing: bool = False
    """Whether the start is a good roster already. Fairness is then never softened."""
    named_shifts_first: bool = False
    """Whether only named shifts are made while fairness is soft. A chain of other times is hard to undo later."""

    def begin(self, state: SearchState) -> None:
        """Give a state its moves and its starting prices."""
        state.model = state.model._replace(move_mix=self.move_mix)
        search = state.search
        search["price_rise"] = self.parameters.price_rise
        search["excess_price"] = 1
        search["max_price"] = self.levels.max_price
        most_urgent_weight = float(PRIORITY_WEIGHT) ** (len(state.model.need) - 1)
        search["max_violation_price"] = (
            self.levels.max_price * self.parameters.max_violation_price_factor * most_urgent_weight
        )
        self._set_all_prices(state, self.levels.first_price)

    def advance(self, state: SearchState, moves: int, start: float, end: float) -> None:
        """Try so many moves, which take the anneal from one point of its progress to another."""
        parameters = self.parameters
        search = state.search

        # Softness falls from 1 to 0. As an exponent, it takes each weight geometrically from its soft fraction to the
        # whole. While there is any, the costs are not the site's, so no roster is kept as the best.
        softness = 0.0 if self.polishing else max(0.0, 1 - start / parameters.full_fairness_from)
        search["fairness_weights"] = _full_fairness_weights(state) * np.array(parameters.soft_fairness) ** softness
        search["comparable"] = softness == 0
        if softness == 0:
            state.arrays.balances["target"] = NO_TARGET

        search["min_price"] = _between(self.levels.first_price, self.levels.last_price, start)
        search["price_fall"] = parameters.price_fall if start < parameters.prices_fall_until else 1
        moves_in_whole_anneal = moves / max(end - start, 1e-9)
        search["price_period"] = min(
            parameters.moves_per_cell_between_prices * state.cell_count,
            moves_in_whole_anneal / parameters.min_price_adaptations,
        )

        model = state.model
        if self.named_shifts_first and softness > 0:
            state.model = model._replace(shapes=np.where(model.shapes == UNUSUAL, np.int8(BARRED), model.shapes))
        state.anneal(
            moves, _between(self.levels.hot, self.levels.cold, start), _between(self.levels.hot, self.levels.cold, end)
        )
        state.model = model

    def quench(self, state: SearchState, moves: int) -> None:
        """End an anneal. Rules, cover and minimums become worth any cost, and it cools until it takes only gains."""
        search = state.search
        search["fairness_weights"] = _full_fairness_weights(state)
        search["comparable"] = True
        state.arrays.balances["target"] = NO_TARGET
        search["price_period"] = UNBOUNDED  # Prices no longer adapt.
        search["excess_price"] = self.parameters.quench_excess_price
        search["wage_penalty"] = 1  # Wages count once, as they do in the objective.
        self._set_all_prices(state, self.levels.max_price)
        state.arrays.slots["violation_price"] = search["max_violation_price"]
        state.arrays.prices["violation"] = search["max_violation_price"] / state.model.site[0]["slot_minutes"]
        if search["violation"]:
            state.anneal(moves // 2, self.levels.cold, self.levels.cold)
            state.drop_violations()
        state.anneal(moves, self.levels.cold, self.levels.cold * self.parameters.quench_cooling)

    def _set_all_prices(self, state: SearchState, price: float) -> None:
        site = state.model.site[0]
        arrays = state.arrays
        state.search["min_price"] = price
        state.search["design_price"] = min(self.parameters.design_price_factor * price, self.levels.max_price)
        arrays.slots["price"] = price
        arrays.slots["violation_price"] = price
        arrays.role_counts["price"] = price
        # A worker's prices are for a minute.
        arrays.prices["violation"] = price / site["slot_minutes"]
        if site["replanning"]:  # A missed minimum costs its wages, which is less than any change.
            arrays.prices["shortfall"] = site["mean_rate"] / 60
        else:
            arrays.prices["shortfall"] = (
                min(price, self.levels.max_price / KERNEL.cover_before_minimums) / site["slot_minutes"]
            )


def make_schedule(
    model: KernelModel, parameters: ScheduleParameters, *, reshaping: bool = True, polishing: bool = False
) -> AnnealingSchedule:
    """Return the schedule that suits a problem. Without `reshaping`, no move changes the times of a shift."""
    site = model.site[0]
    move_mix = _move_mix(model, parameters.moves, reshaping)
    slot_hours = site["slot_minutes"] / 60
    plain_hour = _cost_of_moving_an_hour(model, parameters)
    guided_hour = plain_hour + site["learned_hour_cost"]

    if site["replanning"]:  # The price of a change dwarfs all other costs.
        change = site["change_price"]
        levels = Levels(
            hot=change / parameters.changes_per_replan_temperature,
            cold=parameters.plain.cold * guided_hour,
            first_price=change * slot_hours,
            last_price=parameters.replan_last_price * change,
            max_price=parameters.replan_max_price * change,
        )
        return AnnealingSchedule(parameters, move_mix, levels)
    if site["designed"] or not reshaping:
        levels = parameters.whole_shifts.scaled(guided_hour, guided_hour * slot_hours)
        return AnnealingSchedule(parameters, move_mix, levels)

    # Until the last step, the levels are in currency, with the prices for an hour.
    levels = parameters.plain.scaled(plain_hour, plain_hour)
    has_wishes = model.limits["in_use"][:, WISHED].any()
    if _has_sequence_rules(model) or _catalogue_sizes(model)[SITE_LIST].any() or has_wishes:
        # Such rules, named shifts and wishes make the costs move in larger steps, which need more heat.
        levels = levels.combined(parameters.coarse_factors, operator.mul)
        plain_hour *= parameters.coarse_factors.hot
    if site["learned"]:
        levels = levels.combined(parameters.guided.scaled(guided_hour, guided_hour), max)
    # The Lagrangian design knows nothing of rules on sequences, so under those its roster needs a full anneal.
    polishing = polishing and not _has_sequence_rules(model)
    if polishing:
        levels = parameters.polishing.scaled(guided_hour, guided_hour)

    # The price of over-cover is for a slot already, so its part is added once the other prices are too.
    over_cover_price = max(0, site["over_cover_price"])
    if model.rates.any():
        over_cover_price = min(over_cover_price, parameters.max_over_cover_hours * plain_hour)
    over_cover = parameters.over_cover.scaled(over_cover_price, over_cover_price)
    levels = levels.scaled(1, slot_hours).combined(over_cover, operator.add)
    return AnnealingSchedule(parameters, move_mix, levels, polishing=polishing)


def shares_are_equal(model: KernelModel) -> bool:
    """Tell whether most of the workers have one and the same share of the unpopular shifts."""
    share, worker_count = _commonest_share(model)
    return share > 0 and 2 * worker_count > len(model.workers)


def fairness_target(state: SearchState, offset: float) -> int:
    """Return a total of unpopular shifts that shares out evenly, near to the state's own total.

    Among equals, fairness is perfect only when the total is a multiple of the head count. No run of small moves leads
    from one multiple to the next, since every total between them is less fair. So anneals are aimed at different ones.
    The offset is added to the state's own multiple, which is then rounded down.
    """
    share, _ = _commonest_share(state.model)
    head_count = FULL_SHARE / share
    rounding_error = 1e-6
    multiple = math.floor(state.arrays.balances[UNPOPULAR]["total"] / head_count + offset + rounding_error)
    return round(max(0, multiple) * head_count)


def set_fairness_target(state: SearchState, offset: float | None) -> None:
    """While fairness is soft, have the state share unpopular shifts out as if they came to a `fairness_target`.

    It does nothing if the offset is None, or if the workers' shares differ.
    """
    if offset is not None and shares_are_equal(state.model):
        state.arrays.balances[UNPOPULAR]["target"] = fairness_target(state, offset)


def _commonest_share(model: KernelModel) -> tuple[int, int]:
    shares, counts = np.unique(model.shares[UNPOPULAR], return_counts=True)
    return int(shares[counts.argmax()]), int(counts.max())


def _between(first: float, last: float, progress: float) -> float:
    """Interpolate geometrically."""
    return float(first * (last / first) ** progress)


def _full_fairness_weights(state: SearchState) -> Array:
    """Return the site's weights, with the penalty for being above the cap on unfairness."""
    weights = np.array(state.model.site[0]["fairness_weights"])
    weights[[UNPOPULAR, WEEKEND]] *= state.search["fairness_penalty"]
    return weights


def _cost_of_moving_an_hour(model: KernelModel, parameters: ScheduleParameters) -> float:
    """Return roughly how much the objective changes when an hour of work is added, removed or given to another."""
    site = model.site[0]
    weights = site["fairness_weights"]
    cost = site["mean_rate"] + 60 * weights[HOURS]
    cost += (weights[UNPOPULAR] + weights[WEEKEND]) / parameters.hours_per_fairness_shift
    cost += 60 * site["preference_weight"] * model.workers["has_preferences"].mean()
    return float(cost)


def _has_sequence_rules(model: KernelModel) -> bool:
    """Tell whether anyone has a limit, such as whole weekends, that only changing several days together can meet."""
    in_use = int(np.bitwise_or.reduce(model.limits["in_use"], axis=None))  # It has a bit for each of LIMIT_RULES.
    used = [rule for number, rule in enumerate(LIMIT_RULES) if in_use >> number & 1]
    return any(rule.enforcement == "by penalty" and rule.unit == "count" for rule in used)


def _catalogue_sizes(model: KernelModel) -> Array:
    """Return, by list and day, how many shifts are proposed whole. Each counted row begins with that number."""
    return model.catalogue[:, :, 0]


def _move_mix(model: KernelModel, weights: MoveWeights, reshaping: bool) -> Array:
    """Return the kinds of move that can help with a problem, each repeated as often as it is to be drawn."""
    site = model.site[0]
    reshaping = reshaping and not site["designed"]
    mix = {kinds.HAND_OVER: weights.hand_over, kinds.TRADE: weights.trade, kinds.CHAIN: weights.chain}
    if site["designed"]:
        if len(model.designs):
            mix[kinds.TAKE_DESIGNED] = weights.take_designed
        mix[kinds.DROP] = weights.drop
    if reshaping:
        mix[kinds.SLIDE] = weights.slide
        mix[kinds.CROSS] = weights.cross
        mix[kinds.SPLIT] = weights.split
        mix[kinds.MERGE] = weights.merge
        mix[kinds.DISSOLVE] = weights.dissolve
        mix[kinds.RESIZE] = weights.resize
        mix[kinds.DROP] = weights.drop
        mix[kinds.FILL] = weights.fill
        mix[kinds.ADD] = weights.add
    if model.lengths["breaks"][model.lengths["legal"]].any():
        mix[kinds.MOVE_BREAK] = weights.move_break
    if model.workers["picks_roles"].any():
        if site["names_duties"]:
            mix[kinds.REASSIGN_ROLE] = weights.reassign_role
            mix[kinds.EXCHANGE_ROLES] = weights.exchange_roles
        else:
            mix[kinds.CHANGE_ROLE] = weights.change_role
    placement_is_hard = site["names_duties"] or _has_sequence_rules(model)
    if placement_is_hard or site["learned"]:
        mix[kinds.SWAP_DAYS] = weights.swap_days
    if placement_is_hard and reshaping:
        mix[kinds.RELOCATE] = weights.relocate
        mix[kinds.REBALANCE] = weights.rebalance
        mix[kinds.ADD] = weights.add_where_placement_is_hard
    if reshaping and _catalogue_sizes(model).any():
        mix[kinds.TAKE_LISTED] = weights.take_listed
    if site["replanning"]:
        mix[kinds.RESTORE] = weights.restore
    return np.repeat(list(mix), list(mix.values())).astype(np.int8)
