"""The tuning of the two designs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GreedyParameters:
    """The greedy steps of the design by flow."""

    candidates: int = 24
    """How many workers are tried for each gap in the cover."""
    new_shift_distance: float = 0.25
    """Someone who has no shift that day ranks like someone whose shift is this part of the longest shift away."""
    minutes_per_missed_day: int = 240
    """In ranking workers, being below a minimum of days counts like being so many minutes below a minimum of hours."""
    undershoot_weight: int = 100
    """In meeting a minimum, a minute that is still missing counts like so many minutes too many."""


@dataclass(frozen=True)
class ImprovementParameters:
    """The integer programs that improve the design by flow. Each *step* frees some workers on one or two days."""

    shifts: int = 800
    """How many new shifts a step chooses from."""
    workers: int = 10
    """How many workers a step frees."""
    step_work: float = 0.15
    """The budget of a step, in units of work."""
    patience: int = 30
    """How many steps in a row may gain nothing."""
    minute_cost: int = 4
    """The cost of a paid minute, against 1 for a shift."""

    gap_chance: float = 0.8
    """How often a step is centred on an open position, if there is one."""
    shortfall_chance: float = 0.7
    """How often any other step is centred on a missed minimum, if there is one."""
    second_day_chance: float = 0.5

    # What counts toward freeing a worker. A random number from 0 to 1 is added.
    chosen_merit: float = 10
    """The step is centred on them."""
    skill_merit: float = 4
    """They hold one of the roles concerned."""
    available_merit: float = 2
    """They can work that day."""
    working_merit: float = 0.6
    """They work that day."""

    shift_noise: float = 1.5
    """The largest random number that is added to a candidate shift's count of good points."""


@dataclass(frozen=True)
class FlowDesignParameters:
    """The design by flow."""

    default_work: float = 10.0
    """The units of work that it gets if the run has no time limit, and the caller names no amount."""
    greedy: GreedyParameters = GreedyParameters()
    improvement: ImprovementParameters = ImprovementParameters()


@dataclass(frozen=True)
class LagrangianParameters:
    """The Lagrangian design. Its *progress* runs from 0 to 1, and a first and a last value are joined geometrically."""

    first_penalty_weight: float = 0.04
    last_penalty_weight: float = 0.8
    """By how much one person more or less changes a position's dual price, as a part of the cost of a slot of work."""
    first_step: float = 0.8
    last_step: float = 0.4
    """The part of the penalty weight by which a round moves a multiplier, for each person lacking or to spare."""
    max_multiplier: float = 4
    """As a multiple of the cost of a slot. Where some demand must stay open, a level price leaves the least of it."""
    hard_daily_cap_from: float = 0.8
    """Until this progress, the daily cap on workers is only a price."""
    minutes_per_day: int = 240
    """A day below a worker's minimum, or a person above a day's cap, is priced like so many minutes."""
    first_shortfall_price: float = 0.5
    """The price of a minute below a minimum at the start, as a part of the cost of a minute of work."""

    soft_fairness: float = 0.2
    """The part of its weight with which fairness starts."""
    full_fairness_from: float = 0.45
    """The progress from which fairness has its full weight."""
    totals_smoothing: float = 0.2
    """The weight of the latest round in the running totals from which fair shares are worked out."""
    slopes_smoothing: float = 0.05
    """The weight of the latest round in the running estimate of how one worker's load moves the others' fairness."""
    count_tolerance: float = 0.05
    """Within so many shifts of their fair share, a worker counts as only partly above or below it."""

    cap_factor: float = 1.03
    """While wages or unfairness are above their cap, each round multiplies their weight by this. Below, it divides."""
    max_cap_weight: float = 8
    """The highest that such a weight goes. The lowest is 1."""

    min_section_size: int = 50
    """The fewest workers for whom a thread of their own is worthwhile."""
    rounds_per_partition: int = 8
    """For how many rounds a division of the workers into sections is kept."""
    held_role_weight: float = 0.1
    """In sharing out a role's gaps among sections, someone who holds the role counts like so many shifts in it."""
