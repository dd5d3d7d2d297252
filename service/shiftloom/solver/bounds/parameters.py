"""The tuning of the lower bounds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AscentParameters:
    """The Lagrangian bound. A *climb* is one run of gradient steps, and step sizes are parts of `Dual.scale`."""

    threads: int = 2
    steps: int = 200
    """The steps of a climb from prices that are already good."""
    root_steps: int = 400
    """The steps of the first climb, which starts from a guess."""
    root_step_size: float = 0.15
    first_step_size: float = 0.03
    """The sizes with which the first climb, and any later one, begin."""
    last_step_size: float = 0.001

    gradient_smoothing: float = 0.1
    square_smoothing: float = 0.02
    point_smoothing: float = 0.05
    """The weight of the latest step in the running means of the gradient, of its square and of the prices."""
    steps_between_means: int = 20
    """How often the bound is also taken at the mean of the recent prices, where it is usually higher than at any."""

    negligible_gain: float = 1e-4
    """A gain that is not worth working for, as a part of the objective."""
    min_split_gain: float = 10
    """A box is split only if its width could hide more than so many negligible gains."""

    # The size of a long step along each kind of price, as a multiple of the cost of a slot of work. For a price on
    # minutes it is the cost of a minute.
    cover_scale: float = 1
    day_scale: float = 4
    mix_scale: float = 4
    total_scale: float = 0.5


@dataclass(frozen=True)
class ColumnParameters:
    """The bound by column generation."""

    threads: int = 2
    negligible_gain: float = 1e-5
    """A gain that is not worth working for, as a part of the objective."""
    split_ratio: float = 1.0
    """A box is split once its width hides this many times what more columns could still prove."""
    smoothing: float = 0.7
    """Columns are priced at duals that lie this far toward the best duals so far."""
    weeks_per_kind: int = 2
    """How many of its cheapest weeks each kind of worker adds in one round."""
    columns_per_row: float = 1.5
    """Beyond the roster's own columns and this many for each row, the dearest are dropped."""
    penalty_shifts: float = 5
    """The master may break a row on slack or totals, for the mean cost of so many shifts and a unit of unfairness."""
    min_reduced_cost: float = 1e-7
    """A new column must gain this part of that penalty."""
    min_cut_violation: float = 1e-3
    """A row for cover is added if the solution misses it by so many people."""


@dataclass(frozen=True)
class ProofParameters:
    """Which bounds `prove` tries, and for how long."""

    max_exact_shifts: int = 2500
    """The most candidate shifts for which the whole integer program is worth trying."""
    exact_share: float = 0.5
    """The part of the time that it may take."""
    max_column_positions: int = 1500
    """The most pairs of a role and a slot with demand for which column generation gets anywhere in seconds."""
    ascent_share: float = 0.25
    """Where column generation follows, the part of the time left that the Lagrangian bound may take."""
    closed_gap: float = 0.01
    """A bound that is within so much currency of the objective is not raised any further."""
    ascent: AscentParameters = AscentParameters()
    columns: ColumnParameters = ColumnParameters()
