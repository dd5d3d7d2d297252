import subprocess
import sys

import numpy as np
import pytest
from pydantic import ValidationError

from shiftloom.learning import MissingLibrary
from shiftloom.learning.models import Forest
from shiftloom.learning.parameters import TreeParameters
from shiftloom.learning.training import forests
from shiftloom.solver.baselines.paper.appeal import week_appeal
from tests.learning.cases import MON, habit, site, train


def fitted(library, seed):
    random = np.random.default_rng(seed)
    features = (random.integers(0, 40, (300, 9)) / 7).astype(np.float32)
    labels = features[:, 0] - features[:, 6] + random.normal(size=300) > 0
    samples, parameters = forests.Samples(features, labels, random.uniform(0.1, 2, 300)), TreeParameters(16, 0.1)
    if library == "trees":
        tree = forests.fit_sklearn(samples, parameters)
        return forests.from_sklearn(tree), lambda rows: tree.predict_proba(rows)[:, 1]
    booster = forests.fit_lightgbm(samples, parameters)
    return forests.from_lightgbm(booster), lambda rows: booster.predict(rows, num_threads=1)


@pytest.mark.parametrize("library", ["trees", "lightgbm"])
def test_stored_and_compiled_forests_give_the_librarys_own_predictions(library):
    pytest.importorskip({"trees": "sklearn"}.get(library, library))
    pairs = [fitted(library, seed) for seed in range(2)]
    stored = [Forest.model_validate_json(forest.model_dump_json()) for forest, _ in pairs]
    records, roots, nodes = forests.pack_forests([None, *stored])
    rows = (np.random.default_rng(9).integers(0, 80, (200, 9)) / 14).astype(np.float32)  # Half lie on thresholds.
    walk = week_appeal.py_func
    for forest, record, (_, own) in zip(stored, records.view(np.recarray)[1:], pairs, strict=True):
        assert len(set(own(rows))) > 5
        assert forests.predict(forest, rows) == pytest.approx(own(rows), abs=1e-9)
        assert [walk(record, roots, nodes.view(np.recarray), row) for row in rows] == pytest.approx(own(rows), abs=1e-9)


def test_a_missing_lightgbm_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "lightgbm", None)
    with pytest.raises(MissingLibrary, match="pip install lightgbm"):
        train(habit("ann", [-1], [MON]), site(model="lightgbm"))


@pytest.mark.parametrize("node", [(0, 0, 1, 0.5), (0, 1, 2, 0.5), (1, 1, 1, 0.5), (-2, 1, 1, 0.5)])
def test_a_stored_tree_that_loops_or_points_outside_is_refused(node):
    with pytest.raises(ValidationError, match="does not exist"):
        Forest(trees=((node, (-1, 0, 0, 1)),), importances=(1,))


def test_only_fitting_imports_the_libraries():
    code = "import sys, shiftloom.learning; print({'sklearn', 'lightgbm', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
