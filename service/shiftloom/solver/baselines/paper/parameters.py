"""The settings of the paper's algorithms."""

from dataclasses import dataclass
from typing import Literal, get_args

Crossover = Literal["one-point", "two-point", "uniform"]
LocalSearch = Literal["greedy", "jaccard"]


@dataclass(frozen=True)
class Parameters:
    """The defaults are the tuned values of section 7.2.1, where it gives any."""

    crossover: Crossover = "one-point"
    population: int = 10
    mutation_rate: float = 0.007
    """For each gene."""
    local_search: LocalSearch = "jaccard"
    """Algorithm 1 (greedy) or Algorithm 2. `ga` has none."""
    jaccard_lambda: float = -0.0671
    tries: int = 10
    """The most offspring that `mlma` breeds for one place in the next generation."""
    generations: int | None = None
    """Stop after this many, if the run's budget lasts so long."""
    employee_cost: float = 0
    """Added to the fitness for each worker who has a shift, as in the experiment of section 7.3."""

    def __post_init__(self) -> None:
        checks = (
            ("crossover", self.crossover in get_args(Crossover), "one of " + ", ".join(get_args(Crossover))),
            ("local_search", self.local_search in get_args(LocalSearch), "one of " + ", ".join(get_args(LocalSearch))),
            ("population", self.population >= 2, "at least 2"),
            ("mutation_rate", 0 <= self.mutation_rate <= 1, "from 0 to 1"),
            ("jaccard_lambda", self.jaccard_lambda <= 0, "at most 0"),
            ("tries", self.tries >= 1, "at least 1"),
            ("generations", self.generations is None or self.generations >= 0, "at least 0"),
            ("employee_cost", 0 <= self.employee_cost < float("inf"), "finite and at least 0"),
        )
        for name, valid, rule in checks:
            if not valid:
                raise ValueError(f"{name} must be {rule}, not {getattr(self, name)!r}")
