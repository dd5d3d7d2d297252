"""The tuning of a backtest."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BacktestParameters:
    """How a site is inferred from its past shifts, and how a result is judged."""

    min_week_share: float = 0.5
    """A week with less than this share of the usual hours is taken to be cut short, and is not tested."""
    return_weeks: int = 4
    """Someone who is absent from a week is still employed if they are seen again within this many weeks."""
    quiet_hour_tolerance: float = 0.01
    """An hour counts as the quietest if it is within this share of the busiest hour's staffing from it."""
    min_first_day_share: float = 0.25
    """The history's first day is the first with this share of the median day's records."""
    min_on_slot_share: float = 0.9
    """The slot is the longest on which this share of starts and ends fall."""

    lower_quantile: float = 0.02
    """An inferred minimum is this quantile of the past values, so that the oddest shifts do not set it."""
    upper_quantile: float = 0.99
    """The same for an inferred maximum."""
    max_break_hours: float = 5
    """A gap between two shifts up to this long is a break in a split shift, and not a rest."""
    standard_days: int = 5
    """The inferred rules always allow a standard week: this many days, with the following hours and rest."""
    standard_weekly_hours: int = 40
    standard_rest_hours: int = 11

    skill_standard_errors: float = 2.5
    """Learning has skill if its mean gain over workers is this many standard errors above zero."""
    min_skill_workers: int = 4
    """With fewer workers than this, no skill is claimed."""


DEFAULT_BACKTEST_PARAMETERS = BacktestParameters()
