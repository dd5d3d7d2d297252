"""The tuning of the `joint` method. The values were chosen by the benchmarks in docs/benchmarks.md.

A *cell* is one worker on one day, so a count of moves for each cell grows with the site.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from shiftloom.solver.design.parameters import FlowDesignParameters, LagrangianParameters


class Levels(NamedTuple):
    """The temperatures and prices of an anneal, as multiples of the cost of moving an hour of work."""

    hot: float
    """The temperature at its start."""
    cold: float
    """The temperature at its end."""
    first_price: float
    """The lowest price of an hour of open demand at its start."""
    last_price: float
    """The lowest price of an hour of open demand at its end."""
    max_price: float
    """The highest that the price may climb."""

    def scaled(self, temperature_unit: float, price_unit: float) -> "Levels":
        """Return the levels with the temperatures in one unit and the prices in another."""
        return Levels(
            hot=self.hot * temperature_unit,
            cold=self.cold * temperature_unit,
            first_price=self.first_price * price_unit,
            last_price=self.last_price * price_unit,
            max_price=self.max_price * price_unit,
        )

    def combined(self, other: "Levels", combine: Callable[[float, float], float]) -> "Levels":
        """Return the levels that come of combining each of these with the same one of the others."""
        return Levels(*map(combine, self, other))


@dataclass(frozen=True)
class MoveWeights:
    """How often each kind of move is drawn, where it applies. `kernel.moves.kinds` says what each does."""

    hand_over: int = 12
    trade: int = 6
    chain: int = 5
    swap_days: int = 4
    split: int = 7
    slide: int = 7
    cross: int = 4
    merge: int = 2
    dissolve: int = 2
    resize: int = 14
    rebalance: int = 6
    drop: int = 1
    move_break: int = 6
    change_role: int = 6
    relocate: int = 4
    reassign_role: int = 30
    exchange_roles: int = 8
    fill: int = 5
    add: int = 1
    add_where_placement_is_hard: int = 2
    """Replaces `add` where duties are named or there are rules on sequences."""
    take_listed: int = 8
    take_designed: int = 6
    restore: int = 4


@dataclass(frozen=True)
class ScheduleParameters:
    """The course of one anneal. Its *progress* runs from 0 to 1."""

    moves: MoveWeights = MoveWeights()

    plain: Levels = Levels(0.14, 0.024, 0.26, 0.85, 1e7)
    """With no preference costs. An open hour starts out cheaper than a covered one."""
    guided: Levels = Levels(0.2, 0.03, 1.2, 2, 1e7)
    """The lowest levels with preference costs. Those charge for every shift, so open demand must cost more."""
    polishing: Levels = Levels(0.05, 0.01, 2, 3, 1e7)
    """From a Lagrangian design. That is better than what an anneal finds once it has opened gaps, so gaps stay dear."""
    whole_shifts: Levels = Levels(0.56, 0.024, 2, 4, 1e7)
    """Where the shifts' times are given. Only whole shifts move, so the steps in cost are larger."""
    coarse_factors: Levels = Levels(7, 3, 1, 1, 1)
    """What `plain` is multiplied by among named shifts, wishes or sequences, where costs also move by whole shifts."""
    over_cover: Levels = Levels(0.55, 0.075, 0.35, 1.8, 1e7)
    """What is added to each level, as a multiple of the price of one person above a role's maximum."""
    max_over_cover_hours: float = 0.25
    """Where there are wages, that price counts for no more than the cost of moving so many hours."""
    hours_per_fairness_shift: int = 4
    """In the cost of moving an hour, the weights of an unpopular and a weekend shift are spread over so many hours."""
    changes_per_replan_temperature: int = 6
    """A replan starts at the price of one change divided by this: warm enough to try a change now and then."""
    replan_last_price: float = 4
    replan_max_price: float = 1e6
    """These two are multiples of the price of one change, for one open slot."""

    soft_fairness: tuple[float, float, float] = (0.22, 0.38, 0.38)
    """The part of its weight with which each fairness term starts: hours, unpopular shifts and weekend shifts."""
    full_fairness_from: float = 0.63
    """The progress from which fairness has its full weight."""

    price_rise: float = 1.08
    """The factor on a price while its fault lasts."""
    price_fall: float = 0.987
    """The factor on a price once its fault is mended."""
    prices_fall_until: float = 0.5
    """After this progress prices only rise, so that the last gaps stay closed."""
    moves_per_cell_between_prices: int = 10
    min_price_adaptations: int = 150
    """A short anneal adapts its prices more often, so that it has at least so many adaptations."""
    design_price_factor: float = 4
    """An unworked slot of a designed shift starts at this many times the price of an open one."""
    max_violation_price_factor: float = 500
    """A violation in one slot may cost this many times the most urgent open slot, so it outbids a whole shift."""

    quench_excess_price: float = 1e3
    """In the quench, the price of each unit of currency by which wages are above their cap."""
    quench_cooling: float = 1e-4
    """The quench ends at this part of the `cold` temperature."""


@dataclass(frozen=True)
class AnnealerParameters:
    """How anneals are run against the clock."""

    max_batch: int = 25_000
    """The most moves between two looks at the clock."""
    min_batches: int = 20
    """A whole anneal has at least so many batches, since the schedule advances only between them."""
    guessed_moves_per_second: float = 1e6
    """On one thread, until it has been measured."""
    moves_to_measure_rate: int = 1000
    quench_share: float = 0.03
    """The part of an anneal that its quench takes."""
    min_quench_moves_per_cell: int = 20
    min_quench_moves: int = 2000
    requench_below: float = 0.9
    """A quench is repeated for as long as it brings open demand below this part of what it was."""
    explaining_share: float = 0.1
    explaining_seconds_per_worker: float = 0.01
    """While demand is open, the smaller of these two is kept back from the time limit to find the causes."""


@dataclass(frozen=True)
class PopulationParameters:
    """The memetic algorithm, and when it stops."""

    initial_targets: tuple[int | None, ...] = (1, 0, 2, None)
    """The initial population has one roster for each of these. See `schedule.set_fairness_target`."""
    initial_share: float = 0.16
    """The part of the budget that goes to the initial population."""
    size: int = 4
    max_cost_margin: float = 0.015
    """A roster that costs this part of the objective more than the best lies in a worse basin, and does not survive."""
    tournament_size: int = 3
    max_crossover_days: int = 2
    children: int = 2
    """In each generation. It does not depend on the threads, so that the roster does not."""
    generations: int = 6
    """What is left of the budget is first shared among so many generations,"""
    wanted_moves_per_cell: int = 5000
    """or among fewer, if a child would otherwise get less than this."""
    min_moves_per_cell: int = 100
    """With less than this left, no generation is begun."""
    max_reheat: float = 0.4
    """A child joins the schedule at a random progress up to this one."""

    useful_moves_factor: float = 8
    useful_moves_exponent: float = 2.5
    useful_moves_base: float = 3e4
    """An anneal gains nothing from more moves than factor x cells ^ exponent + base."""
    replan_moves_per_cell: int = 15
    replan_moves_base: float = 1e4
    """A replan changes few shifts, so its anneals start this short, and double with each generation."""

    min_gain: float = 2e-4
    """A gain of less than this part of the objective does not count as an improvement."""
    min_patience: int = 2
    """The fewest generations without an improvement after which to stop."""
    replan_patience_with_gaps: int = 6
    cells_per_extra_patience: int = 20
    """While there are gaps, the patience is `generations`, and one more for each so many cells."""


@dataclass(frozen=True)
class SectionParameters:
    """Searching a large site in sections."""

    min_workers: int = 100
    """A site with fewer is searched whole."""
    size: int = 120
    """The workers in a section."""
    min_size: int = 50
    """Smaller sections gain less from each move, so they are used only to keep every thread busy."""
    max_rounds: int = 30
    """How often the sections are drawn afresh along the anneal."""
    min_round_moves_per_cell: int = 100
    sample_moves_per_cell: int = 1500
    """Enough to judge a fairness target by."""
    sample_open_price_factor: float = 2
    """What a sample leaves open costs only so many times the last price, since the rest of the site may cover it."""
    closing_share: float = 0.04
    """The part of the budget that is kept for the last rounds, which close gaps."""
    closing_round_share: float = 0.5
    """The part of what is left that each of those takes."""
    closing_growth: int = 5
    """The sections of each of those rounds are so many times as large as before."""


@dataclass(frozen=True)
class InitialParameters:
    """The roster from which the search starts."""

    flow_share: float = 0.05
    """The most of the budget that a small site's design may take."""
    min_positions: int = 1500
    """From so many positions over all slots, annealing alone falls behind a Lagrangian design."""
    lagrangian_share: float = 0.4
    """The part of a search's budget that a Lagrangian design takes."""
    min_rounds: int = 8
    """With time for fewer rounds, prices cannot form, and the design is skipped."""
    max_rounds: int = 1000
    moves_per_cell_and_round: int = 4
    """A round of the design takes about as long as so many moves for each cell,"""
    moves_per_second: float = 1e6
    """at about this rate."""
    overhead_rounds: int = 8
    """All of the design that is not a round takes as long as so many rounds,"""
    closing_rounds: int = 2
    """of which so many come after the last round."""
    allowance_spent: float = 0.85
    """The part of the wage allowance that a tidy design spends. The search needs the rest to close its gaps."""
    uneven_share: float = 0.015
    """Where unevenly shared unpopular shifts are this part of the objective, a second design is worth its time."""
    flow: FlowDesignParameters = FlowDesignParameters()
    lagrangian: LagrangianParameters = LagrangianParameters()


@dataclass(frozen=True)
class GuidanceParameters:
    """Costs that steer the search toward rosters which are easy to work. They are hours of pay at the mean rate."""

    flexible_share: float = 0.25
    """A shift may move among roles more than once only if that saves this part of its hours."""
    role_change: float = 0.01
    """For a change of role: enough to settle ties."""
    named_role_change: float = 0.1
    """The same where duties are named, and a shift could have many."""
    unusual_times: float = 2.5
    """For a shift that is not among the named ones."""


@dataclass(frozen=True)
class SearchParameters:
    """All the tuning of the `joint` method."""

    schedule: ScheduleParameters = ScheduleParameters()
    annealer: AnnealerParameters = AnnealerParameters()
    population: PopulationParameters = PopulationParameters()
    sections: SectionParameters = SectionParameters()
    initial: InitialParameters = InitialParameters()
    guidance: GuidanceParameters = GuidanceParameters()

    plain_share: float = 1 / 3
    """Where there are preference costs, the part of the budget that goes to the first search, which ignores them."""
    two_search_seconds_per_worker: float = 2.5e-3
    """What it takes to set up and finish two searches, however short. With a lower time limit there is only one."""

    # The ablation benchmark switches these off one at a time.
    use_design: bool = True
    use_population: bool = True
    use_sections: bool = True
    reshape_shifts: bool = True
