"""Exponential decay of the weights of past days, so that a new habit can replace an old one.

Age is counted in observations and not by the calendar. A manual Monday ages only when people decide a later Monday,
so neither a month of leave nor a month of Shiftloom's own rosters makes the manager's choices fade.
"""

import numpy as np

from shiftloom.learning.parameters import HistoryParameters
from shiftloom.learning.units import EPSILON
from shiftloom.solver.model.arrays import Array


def decayed(weights: Array, half_life: float) -> Array:
    """Return the weights, each halved for every `half_life` observations that follow it along the first axis.

    An entry of weight 1 or more is one observation, and a lighter entry is that fraction of one.
    """
    observations = np.minimum(weights, 1)
    age = observations.sum(axis=0) - observations.cumsum(axis=0)
    return np.asarray(weights * 0.5 ** (age / half_life))


def day_weights(manual: Array, automatic: Array, half_life_weeks: float, parameters: HistoryParameters) -> Array:
    """Return one weight for each day, after decay. The first axis of the arrays is the week.

    On each weekday, the automatic days are scaled down until together they are a small share of the manual ones.
    Where there are no manual ones, they add up to at most one day.
    """
    manual = decayed(manual, half_life_weeks)
    automatic = decayed(automatic, half_life_weeks)

    manual_total = manual.sum(axis=0)
    automatic_total = np.maximum(automatic.sum(axis=0), EPSILON)
    max_automatic_total = np.where(manual_total > 0, parameters.automatic_share * manual_total, 1)
    scale = np.minimum(parameters.automatic_share, max_automatic_total / automatic_total)
    return np.asarray(manual + automatic * scale)
