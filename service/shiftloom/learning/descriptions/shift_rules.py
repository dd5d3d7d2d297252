"""Describe a worker's shift model: which shifts they work on which weekdays, and the tree behind that."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from shiftloom.learning.descriptions.phrases import clock_time, weekday_list, word_list
from shiftloom.learning.descriptions.svg import DiagramNode
from shiftloom.learning.models import LEAF, SHIFT_FEATURES, ShiftType, WorkerModel
from shiftloom.learning.parameters import DescriptionParameters
from shiftloom.learning.training.shift_model import shift_features
from shiftloom.solver.model.arrays import Array


class _Question(NamedTuple):
    """A split of the shift tree, in words."""

    text: str
    yes_is_left: bool


def shift_rules(model: WorkerModel, probabilities: Array, parameters: DescriptionParameters) -> list[str]:
    """Return sentences on the worker's usual shifts, the likeliest first, given `probabilities[weekday, shift type]`.

    There is one for each group of similar shift types and each word of frequency, such as "Usually".
    """
    rules = []
    for group in _similar_types(model.shift_types, parameters):
        shift_types = [model.shift_types[index] for index in group]
        by_weekday = probabilities[:, group].sum(axis=1).clip(0, 1)
        weekdays_by_word = defaultdict(list)
        for weekday, probability in enumerate(by_weekday):
            if probability >= parameters.min_probability:
                weekdays_by_word[_frequency_word(probability, parameters)].append(weekday)

        for word, weekdays in weekdays_by_word.items():
            shift = _typical_shift(shift_types, probabilities[weekdays][:, group].sum(axis=0), parameters)
            mean = by_weekday[weekdays].mean()
            rules.append((mean, f"{word} works {shift} on {weekday_list(weekdays)} ({mean:.0%} of those days)."))
    sentences = [sentence for _, sentence in sorted(rules, reverse=True)]

    seen_weekdays = [weekday for weekday in range(7) if model.evidence[weekday]]
    free_weekdays = [weekday for weekday in seen_weekdays if probabilities[weekday].sum() < parameters.min_probability]
    if free_weekdays:
        sentences.append(f"Seldom or never works on {weekday_list(free_weekdays)}.")
    return sentences or ["No shift comes round often enough to be a habit."]


def refusal_rules(model: WorkerModel, parameters: DescriptionParameters) -> list[str]:
    """Return a sentence for each shift that the worker has refused often enough to mention."""
    return [
        f"Has swapped away or missed {_shift_phrase(model.shift_types[type_index])} on {weekday_list([weekday])}."
        for weekday, type_index, rate in model.refusals
        if rate >= parameters.min_probability
    ]


def shift_diagram(model: WorkerModel, days: Sequence[date], probabilities: Array) -> DiagramNode:
    """Return the first tree of the shift forest in words, given the forest's `probabilities[day, shift type]`.

    A sample is a pair of one of those days and a shift type. The samples are sent down the tree, so that each question
    can name the real times, weekdays or roles on one side of it.
    """
    features = shift_features(model, model.log, days)
    tree = model.shift_forest.trees[0]

    def subtree(index: int, reached: Array) -> DiagramNode:
        """Return a node and all below it, given which samples reach it."""
        feature, left, right, threshold = tree[index]
        if feature == LEAF:
            by_day_and_type = reached.reshape(len(days), -1)
            day_count = max(1, by_day_and_type.any(axis=1).sum())
            probability = min(1, float(probabilities[by_day_and_type].sum() / day_count))
            return DiagramNode(f"Given such a shift on {probability:.0%} of those days", probability=probability)

        values = features[:, feature]
        goes_left = reached & (values <= threshold)
        goes_right = reached & (values > threshold)
        question = _question(model, SHIFT_FEATURES[feature], threshold, values[goes_left], values[goes_right])
        left_node = subtree(left, goes_left)
        right_node = subtree(right, goes_right)
        return DiagramNode(question.text, (left_node, right_node) if question.yes_is_left else (right_node, left_node))

    return subtree(0, np.ones(len(features), bool))


def _question(model: WorkerModel, feature: str, threshold: float, left_values: Array, right_values: Array) -> _Question:
    """Word a split, given the feature's values in the samples that go to each side."""
    if feature in ("start", "end"):
        verb = "Starts" if feature == "start" else "Ends"
        latest = int(left_values.max(initial=0))
        return _Question(f"{verb} by {clock_time(latest)}?", yes_is_left=True)
    if feature == "cycle":
        text = f"Over {threshold:.0%} like their other shifts at this point of the cycle?"
        return _Question(text, yes_is_left=False)

    # Weekdays and roles are ranked by how often they are worked, so the right side has the commoner ones.
    ranks = np.unique(right_values).astype(int).tolist()
    if feature == "weekday":
        weekdays = [model.day_order[rank] for rank in ranks]
        return _Question(f"On {weekday_list(weekdays, 'or')}?", yes_is_left=False)
    roles = [model.role_order[rank] or "any role" for rank in ranks]
    return _Question(f"As {word_list(roles, 'or')}?", yes_is_left=False)


def _similar_types(shift_types: Sequence[ShiftType], parameters: DescriptionParameters) -> list[list[int]]:
    """Group the indices of the shift types that have one role, and start soon after the first of their group."""
    groups: list[list[int]] = []
    first_of_group = None
    for index, shift_type in sorted(enumerate(shift_types), key=lambda item: (item[1].role, item[1])):
        if (
            first_of_group is None
            or shift_type.role != first_of_group.role
            or shift_type.start - first_of_group.start > parameters.max_start_spread_minutes
        ):
            first_of_group = shift_type
            groups.append([])
        groups[-1].append(index)
    return groups


def _frequency_word(probability: float, parameters: DescriptionParameters) -> str:
    if probability >= parameters.usually_probability:
        return "Usually"
    if probability >= parameters.often_probability:
        return "Often"
    return "Sometimes"


def _typical_shift(shift_types: Sequence[ShiftType], weights: Array, parameters: DescriptionParameters) -> str:
    """Word a group of shift types: by its main one if that dominates, and otherwise by its median start and end."""
    main = shift_types[int(np.argmax(weights))]
    if weights.max() >= parameters.exact_times_share * weights.sum():
        return _shift_phrase(main)
    start = _weighted_median([shift_type.start for shift_type in shift_types], weights)
    end = _weighted_median([shift_type.end for shift_type in shift_types], weights)
    return f"about {_shift_phrase(ShiftType(start, end, main.role))}"


def _weighted_median(minutes: list[int], weights: Array) -> int:
    return int(np.quantile(minutes, 0.5, weights=weights, method="inverted_cdf"))


def _shift_phrase(shift_type: ShiftType) -> str:
    times = f"{clock_time(shift_type.start)} to {clock_time(shift_type.end)}"
    return f"{times} as {shift_type.role}" if shift_type.role else times
