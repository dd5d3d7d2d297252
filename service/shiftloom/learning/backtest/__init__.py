"""Replay a site's history: solve each later week from the earlier ones, and compare with the real roster.

`weekly_history` cuts the history into weeks and makes a problem of each, with the settings and demand that `inference`
works out. `replay` solves a week with each variant of learning, and `report` scores the results.
"""

from shiftloom.learning.backtest.replay import VARIANTS, Trial, Variant, available_variants, replay_week
from shiftloom.learning.backtest.report import Report, summarise
from shiftloom.learning.backtest.weekly_history import WeeklyHistory

__all__ = ["VARIANTS", "Report", "Trial", "Variant", "WeeklyHistory", "available_variants", "replay_week", "summarise"]
