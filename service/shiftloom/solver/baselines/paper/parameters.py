"""The settings of the paper's algorithms, and the tuning of this implementation."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

Crossover = Literal["one-point", "two-point", "uniform"]
LocalSearch = Literal["greedy", "jaccard"]


@dataclass(frozen=True)
class PenaltyWeights:
    """What the fitness charges for breaking each constraint. W3 to W8 are the paper's tuned values."""

    weekly_hours: float = 50
    """W3, for each hour below the minimum or above the maximum."""
    daily_hours: float = 100
    """W4, for each hour."""
    days: float = 200
    """W5, for each day below the minimum or above the maximum."""
    consecutive_days: float = 150
    """W6, for each day too many."""
    incompatibility: float = 50
    """W7, for each pair and slot."""
    rest: float = 50
    """W8, for each rest that is too short."""
    open_hour: float = 1000
    """For each hour of a shift that has no worker."""
    tuned_at_rate: float = 7
    """About the mean hourly pay in the paper. Under any other objective than its own, the weights scale with pay."""


@dataclass(frozen=True)
class WorkParameters:
    """How work is counted and divided. Its unit is the pricing of one worker's week."""

    weeks_per_iteration: int = 16
    """What one iteration of a budget buys."""
    weeks_per_call: int = 1_000_000
    """How much compiled code does before the clock is read again."""
    default_iterations: int = 20_000_000
    """For a run that has no limit of any kind."""
    sample_iterations: int = 100_000
    """For each sampled roster, if the run does not limit iterations."""
    max_local_search_moves: int = 500_000
    """Ends one local search, so that a very large site still keeps to its time limit."""
    design_share: float = 0.5
    """The part of the budget that designing the shifts may take."""


@dataclass(frozen=True)
class PaperParameters:
    """The defaults are the tuned values of section 7.2.1, where it gives any."""

    crossover: Crossover = "one-point"
    population: int = 10
    mutation_rate: float = 0.007
    """For each gene."""
    local_search: LocalSearch = "jaccard"
    """Algorithm 1 (greedy) or Algorithm 2 (jaccard). `ga` has none."""
    jaccard_lambda: float = -0.0671
    """The slope of the threshold at which Algorithm 2 takes its pool of moves to be cycling."""
    tries: int = 10
    """The most offspring that `mlma` breeds for one place in the next generation."""
    generations: int | None = None
    """Stop after this many, if the run's budget lasts so long."""
    employee_cost: float = 0
    """Added to the fitness for each worker who has a shift, as in the experiment of section 7.3."""
    penalties: PenaltyWeights = PenaltyWeights()
    work: WorkParameters = WorkParameters()

    def __post_init__(self) -> None:
        checks = (
            ("crossover", self.crossover in get_args(Crossover), "one of " + ", ".join(get_args(Crossover))),
            ("local_search", self.local_search in get_args(LocalSearch), "one of " + ", ".join(get_args(LocalSearch))),
            ("population", self.population >= 2, "at least 2"),
            ("mutation_rate", 0 <= self.mutation_rate <= 1, "from 0 to 1"),
            ("jaccard_lambda", self.jaccard_lambda <= 0, "at most 0"),
            ("tries", self.tries >= 1, "at least 1"),
            ("generations", self.generations is None or self.generations >= 0, "at least 0"),
            ("employee_cost", 0 <= self.employee_cost < math.inf, "finite and at least 0"),
        )
        for name, valid, requirement in checks:
            if not valid:
                raise ValueError(f"{name} must be {requirement}, not {getattr(self, name)!r}")
