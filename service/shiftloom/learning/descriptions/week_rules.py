"""Describe a worker's weeks as a whole: their usual hours, days and rest, and their week model."""

from typing import NamedTuple

import numpy as np

from shiftloom.learning.descriptions.phrases import clock_time, counted, word_list
from shiftloom.learning.descriptions.svg import DiagramNode
from shiftloom.learning.forecasting.usual_week import day_count_surprise, usual_hours, usual_rest
from shiftloom.learning.history.records import day_start_minute
from shiftloom.learning.history.team_history import TeamHistory
from shiftloom.learning.models import LEAF, DayLog, Forest
from shiftloom.learning.parameters import ForecastParameters
from shiftloom.solver.model.preferences import WEEK_FEATURES
from shiftloom_schemas import Site

WEEK_FEATURE_NAMES = {
    "night_hours": "hours in late shifts",
    "mean_finish": "average finish",
    "mean_start": "average start",
    "longest_run": "days in a row",
    "weekend_hours": "weekend and holiday hours",
    "mean_hours": "hours a shift",
    "total_hours": "hours in the week",
    "rank_score": "rank score",
    "size": "days worked",
}

_ROUNDING_SLACK = 1e-4
"""Keeps a threshold such as 2.99999 days from being rounded down to 2."""


class _SplitPhrases(NamedTuple):
    """A split of the week tree, in words."""

    question: str
    """Its answer is yes at or below the threshold."""
    at_or_below: str
    above: str


def usual_week_rule(log: DayLog, site: Site, parameters: ForecastParameters) -> str | None:
    """Return a sentence on a worker's usual hours, days and rest, or None before they have had a whole week."""
    history = TeamHistory.from_logs([log], site.learning.window_weeks)
    days_into_week = (history.end - site.week_of(history.end)).days
    hours = usual_hours(history, history.week_count, days_into_week, parameters)[0]
    if not hours:
        return None

    surprise = day_count_surprise(history, parameters)[0]
    days = min(range(1, 8), key=lambda day_count: surprise[day_count])
    usual = f"Usually works about {hours:.0f} hours a week on {counted(days, 'day')}"
    if days == 1:
        return f"{usual}."
    rest_hours = usual_rest(history, parameters)[0] // 60
    return f"{usual}, with {rest_hours:.0f} hours or more between shifts."


def week_diagram_and_rules(forest: Forest, site: Site) -> tuple[DiagramNode, tuple[str, ...]]:
    """Return the first tree of a week forest in words, and a sentence for each leaf that is like a usual week."""
    tree = forest.trees[0]
    rules = []

    def subtree(index: int, conditions: dict[tuple[int, str], str]) -> DiagramNode:
        """Return a node and all below it. `conditions` has the tightest bound so far on each side of each feature."""
        feature, left, right, value = tree[index]
        if feature == LEAF:
            probability = float(1 / (1 + np.exp(-value))) if forest.logistic else value
            is_usual = probability > 0.5
            if is_usual and conditions:
                # Sorting puts the features in order, each with its lower bound before its upper.
                rules.append(f"A usual week has {word_list([conditions[key] for key in sorted(conditions)])}.")
            verdict = "Like" if is_usual else "Unlike"
            return DiagramNode(f"{verdict} their usual week ({probability:.0%})", probability=probability)

        phrases = _split_phrases(WEEK_FEATURES[feature], value, site)
        yes = subtree(left, conditions | {(feature, "upper"): phrases.at_or_below})
        no = subtree(right, conditions | {(feature, "lower"): phrases.above})
        return DiagramNode(phrases.question, (yes, no))

    diagram = subtree(0, {})
    return diagram, tuple(rules)


def _split_phrases(feature: str, threshold: float, site: Site) -> _SplitPhrases:
    name = WEEK_FEATURE_NAMES[feature]
    if feature in ("mean_start", "mean_finish"):
        time = clock_time(day_start_minute(site) + round(60 * threshold))
        return _SplitPhrases(f"An {name} by {time}?", f"an {name} by {time}", f"an {name} after {time}")
    if feature in ("size", "longest_run"):
        threshold_days = 7 * threshold if feature == "size" else threshold  # The size is a share of the week.
        days = int(threshold_days + _ROUNDING_SLACK)
        return _SplitPhrases(f"At most {days} {name}?", f"at most {days} {name}", f"at least {days + 1} {name}")
    amount = f"{round(threshold, 1):g} {name}"
    return _SplitPhrases(f"At most {amount}?", f"at most {amount}", f"over {amount}")
