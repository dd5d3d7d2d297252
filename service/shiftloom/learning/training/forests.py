"""Fit a scikit-learn tree or a LightGBM ensemble as a binary classifier, and keep it as plain nodes.

A `Forest` of plain nodes can be stored as JSON, and evaluated without the library that fitted it.
"""

from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from shiftloom.learning.models import LEAF, Forest, Library, Node
from shiftloom.learning.parameters import TreeParameters
from shiftloom.solver.model.arrays import Array
from shiftloom.solver.model.preferences import FOREST, NODE

_LIGHTGBM_DEFAULT_MIN_HESSIAN = 1e-3


class MissingLibrary(ValueError):
    """The site asks for a model whose library is not installed."""


class Samples(NamedTuple):
    """A weighted training set of two classes."""

    features: Array
    """[sample, feature]."""
    labels: Array
    """[sample]: true for the positive class."""
    weights: Array
    """[sample]."""


def preload_library(library: str) -> None:
    """Import the library for a `learning.model` ahead of a timed solve, since that takes about a second."""
    if library == "none":
        return
    with suppress(ImportError, OSError):  # Fitting will say what is wrong.
        import_module("sklearn.tree" if library == "trees" else library)


def is_installed(library: Library) -> bool:
    """Tell whether the library can be used. Only LightGBM is optional."""
    return library == "trees" or find_spec("lightgbm") is not None


def fit(samples: Samples, library: Library, parameters: TreeParameters) -> Forest:
    """Return a forest that gives the probability of the positive class."""
    used = samples.weights > 0
    samples = Samples(samples.features[used].astype(np.float32), samples.labels[used], samples.weights[used])

    if samples.labels.all() or not samples.labels.any():
        # With only one class there is nothing to split.
        probability = 1.0 if samples.labels.any() else 0.0
        tree = (_leaf(probability),)
        return Forest(trees=(tree,), importances=(0.0,) * samples.features.shape[1])
    if library == "lightgbm":
        return from_lightgbm(fit_lightgbm(samples, parameters))
    return from_sklearn(fit_sklearn(samples, parameters))


def fit_sklearn(samples: Samples, parameters: TreeParameters) -> Any:
    """Return a fitted DecisionTreeClassifier. The features must be float32."""
    from sklearn import config_context
    from sklearn.tree import DecisionTreeClassifier

    # The tree is grown first and pruned afterwards, because a useful pair of splits may gain nothing from its first.
    # Early on Monday and late on Tuesday is such a case.
    total_weight = samples.weights.sum()
    tree = DecisionTreeClassifier(
        max_leaf_nodes=parameters.max_leaves,
        ccp_alpha=parameters.min_gain / total_weight,
        min_weight_fraction_leaf=min(0.5, parameters.min_leaf_weight / total_weight),
        monotonic_cst=parameters.increasing,
        random_state=0,
    )
    with config_context(skip_parameter_validation=True):
        return tree.fit(samples.features, samples.labels, samples.weights, check_input=False)


def fit_lightgbm(samples: Samples, parameters: TreeParameters) -> Any:
    """Return a fitted Booster."""
    try:
        import lightgbm
    except ImportError:
        raise MissingLibrary("learning.model is lightgbm, which is not installed; run: pip install lightgbm") from None
    except OSError as error:
        raise MissingLibrary(f"LightGBM cannot load; it needs OpenMP (libgomp1 or libomp): {error}") from None

    settings = {
        "objective": "binary",
        "num_leaves": max(parameters.min_boosted_leaves, parameters.max_leaves // parameters.boosted_leaves_divisor),
        "learning_rate": parameters.learning_rate,
        "max_delta_step": parameters.max_delta_step,
        # A sample's hessian is its weight times p(1 - p), which is at most a quarter of its weight.
        "min_sum_hessian_in_leaf": parameters.min_leaf_weight / 4 + _LIGHTGBM_DEFAULT_MIN_HESSIAN,
        "min_data_in_leaf": 1,
        "min_data_in_bin": 1,
        "monotone_constraints": parameters.increasing,
        "use_missing": False,
        "num_threads": 1,
        "deterministic": True,
        "force_col_wise": True,
        "verbosity": -1,
    }
    # LightGBM makes no split that gains nothing at once, so exact ties between the classes are broken.
    jitter = np.random.default_rng(0).uniform(*parameters.weight_jitter, len(samples.weights))
    data = lightgbm.Dataset(samples.features, samples.labels.astype(np.float32), weight=samples.weights * jitter)
    return lightgbm.train(settings, data, parameters.boosting_rounds, keep_training_booster=True)


def from_sklearn(classifier: Any) -> Forest:
    """Return the forest that predicts as a two-class DecisionTreeClassifier does."""
    tree = classifier.tree_
    probabilities = tree.value[:, 0, 1]
    columns = (tree.feature, tree.children_left, tree.children_right, tree.threshold, probabilities)
    nodes = []
    for feature, left, right, threshold, probability in zip(*(column.tolist() for column in columns), strict=True):
        is_leaf = left < 0
        nodes.append(_leaf(probability) if is_leaf else (feature, left, right, threshold))
    gains = tree.compute_feature_importances(normalize=False)
    return Forest(trees=(tuple(nodes),), importances=_importances(gains))


def from_lightgbm(booster: Any) -> Forest:
    """Return the forest that predicts as a binary Booster does."""

    def flatten(node: dict[str, Any], index: int) -> list[Node]:
        """Return a subtree's nodes in preorder, given the index that its root will have."""
        if "leaf_value" in node:
            return [_leaf(node["leaf_value"])]
        left_index = index + 1
        left_nodes = flatten(node["left_child"], left_index)
        right_index = left_index + len(left_nodes)
        right_nodes = flatten(node["right_child"], right_index)
        return [(node["split_feature"], left_index, right_index, node["threshold"]), *left_nodes, *right_nodes]

    trees = tuple(tuple(flatten(tree["tree_structure"], 0)) for tree in booster.dump_model()["tree_info"])
    return Forest(trees=trees, logistic=True, importances=_importances(booster.feature_importance("gain")))


def predict(forest: Forest, features: Array) -> Array:
    """Return the forest's probability for each row of `features[sample, feature]`."""
    roots, nodes = _pack_trees([forest])
    features = features.astype(np.float32)
    samples = np.arange(len(features))[:, None]

    # Every sample walks down every tree at once, one level at a time. `current` is [sample, tree].
    current = np.tile(roots, (len(features), 1))
    while True:
        split_feature = nodes["feature"][current]
        at_leaf = split_feature == LEAF
        if at_leaf.all():
            break
        goes_left = features[samples, split_feature] <= nodes["value"][current]
        child = np.where(goes_left, nodes["left"][current], nodes["right"][current])
        current = np.where(at_leaf, current, child)

    total = nodes["value"][current].sum(axis=1)
    return np.asarray(1 / (1 + np.exp(-total)) if forest.logistic else total)


def pack_forests(forests: Sequence[Forest | None]) -> tuple[Array, Array, Array]:
    """Return the `forests`, `roots` and `nodes` arrays of `LearnedPreferences`, given each worker's forest or None."""
    records = np.zeros(len(forests), FOREST)
    first_tree = 0
    for worker, forest in enumerate(forests):
        if forest:
            records[worker] = (first_tree, len(forest.trees), forest.logistic)
            first_tree += len(forest.trees)
    roots, nodes = _pack_trees([forest for forest in forests if forest])
    return records, roots, nodes


def _pack_trees(forests: Sequence[Forest]) -> tuple[Array, Array]:
    """Return the index of each tree's root, and the NODE records of all the trees in one array."""
    trees = [tree for forest in forests for tree in forest.trees]
    sizes = np.array([len(tree) for tree in trees], np.int32)
    roots = (np.cumsum(sizes) - sizes).astype(np.int32)
    nodes = np.array([node for tree in trees for node in tree], NODE)

    # Children were numbered within their tree, and are now numbered within the array.
    offsets = np.repeat(roots, sizes)
    nodes["left"] += offsets
    nodes["right"] += offsets
    return roots, nodes


def _leaf(output: float) -> Node:
    return (LEAF, 0, 0, output)


def _importances(gains: Array) -> tuple[float, ...]:
    """Return each feature's share of the total gain."""
    total = gains.sum() or 1
    return tuple(np.round(gains / total, 4).tolist())
