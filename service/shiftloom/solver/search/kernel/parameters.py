"""The tuning that is compiled into the kernel. A change here recompiles it."""

from typing import NamedTuple


class KernelParameters(NamedTuple):
    """A named tuple, since compiled code cannot read a dataclass."""

    moves_per_temperature: int = 256
    """The temperature falls, and prices may adapt, once in so many moves."""
    max_wage_penalty: float = 10.0
    """While a wage budget keeps demand open, wages count up to this many times, to make room in the budget."""
    max_fairness_penalty: float = 1e4
    """While unfairness is above its cap, it counts up to this many times."""
    min_excess_price: float = 0.1
    max_excess_price: float = 1e4
    """The range of the price for each unit of currency by which wages are above their cap."""
    cover_before_minimums: int = 100
    """The highest price of open demand is this many times that of a missed minimum, so that cover comes first."""
    off_centre_break_cost: float = 1e-4
    """Hours of pay for a break that is an hour from its best time. It is enough to settle ties, and no more."""
    hours_moved_per_change: int = 100
    """In a replan, moving this many hours costs as much as one more changed shift. So small changes win ties."""
    minor_changes_per_change: int = 3
    """In a replan, this many shifts with only new breaks or roles cost as much as one with new times."""
    shortfall_minutes_per_count: int = 60
    """What a missing day counts as, against minimums that are measured in minutes."""
    violation_minutes_per_count: int = 240
    """What a day, a night or a weekend over a limit counts as, against limits that are measured in minutes."""
    shape_draws: int = 12
    """How often to draw a new shift's times from the catalogue, and then freely, before giving the move up."""
    max_nudge: int = 8
    """The most slots by which a relocated shift is nudged."""
    restore_scan: int = 64
    """How many workers a replan looks through for a changed shift to put back."""


KERNEL = KernelParameters()
