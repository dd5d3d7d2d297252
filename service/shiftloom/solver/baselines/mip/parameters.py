"""The tuning of the integer programs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MipParameters:
    """Sizes are numbers of candidate shifts."""

    max_shifts: int = 1_000_000
    """A larger program takes gigabytes, and is refused."""
    default_work: float = 10
    """The units of work for a run that has no limit of any kind."""
    design_share: float = 0.5
    """The part of the budget that the two-stage method may spend on its design."""

    max_scip_shifts: int = 600
    """A program of up to this size goes to SCIP, and a larger one to CP-SAT."""
    first_core: int = 4000
    """The size of the first core."""
    core_share: float = 0.4
    """The part of the budget left that a core gets, unless it is the last."""
    last_core_seconds: float = 60
    """With less time or work left than this, a core gets all of it."""
    relaxation_share: float = 0.6
    """The part of the budget that the linear relaxation may take."""
    relaxed_shifts_per_work: int = 10_000
    """About how large a relaxation is solved in one unit of work. Under a budget of work, a larger one is not tried."""
    tolerance: float = 1e-4
    """Objectives within so much currency count as equal."""
