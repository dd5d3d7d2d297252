"""The tuning of the linear and integer programs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class EngineParameters:
    """How the solvers of OR-Tools are run."""

    nodes_per_work: int = 30
    """How many branch-and-bound nodes SCIP gets for each unit of a budget's work."""
    absolute_gap: float = 1e-4
    """SCIP stops once its solution is within so much currency of its bound."""
    heuristic_settings: tuple[str, ...] = (
        "presolving/maxrounds = 2",
        "presolving/maxrestarts = 0",
        "propagating/probing/maxprerounds = 0",
        "separating/maxroundsroot = 3",
        "separating/maxrounds = 0",
        "branching/pscost/priority = 100000",
    )
    """SCIP settings that spend the time on finding solutions rather than on tightening the relaxation."""
    warm_start_pivots: int = 1000
    warm_start_pivots_per_row: int = 10
    """A simplex that starts from a given basis has stalled once it takes the sum of these two, and starts afresh."""


@dataclass(frozen=True)
class CoverParameters:
    """How cover is written as rows."""

    max_hall_roles: int = 5
    """Up to so many linked roles get a row for each set of them. More get a flow from skills to roles."""


@dataclass(frozen=True)
class FlowParameters:
    """The arc costs of the minimum-cost flow, which must be whole numbers."""

    slot_cost: int = 16
    """The cost of a slot worked. A shift costs 1 more, so that equal hours come in fewer shifts."""
    open_slot_cost: int = 16_000
    """The cost of a position left open for a slot."""
    max_rounds: int = 6
    """How many times the flow is solved, with higher charges on the days that are above their cap on workers."""
