import numpy as np
import pytest

from shiftloom.learning import learn
from shiftloom.learning.mlma import fit_gate, rank_scores
from shiftloom.learning.training.week_model import WeekEncoder, week_features
from shiftloom.solver.baselines.paper.appeal import week_appeal
from shiftloom.solver.baselines.paper.methods import mlma
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.preferences import WEEK_FEATURES
from shiftloom.solver.model.run import Placement, Run
from shiftloom.solver.rules.apply import build_grid
from tests.learning.cases import MON, MONDAY, TUE, habit, need, problem, shift, site

DESIGN = [shift(None, day, start, start + 6) for day in (MON, TUE) for start in (8, 12)]


def test_f8_sums_the_reciprocal_ranks_of_the_other_samples_with_that_pattern():
    listed, left_out = rank_scores([(1,), (2,), (1,), (3,)])
    assert listed == pytest.approx({(1,): 1, (2,): 3 / 8, (3,): 3 / 16})
    assert left_out == pytest.approx([1 / 4, 0, 3 / 4, 0])


def test_f8_does_not_give_the_label_away():
    rosters = [[Placement(0, start, start + length)] for start in range(14) for length in range(4, 10)]
    habits = fit_gate(build_grid(problem()), rosters[::2], rosters[1::2])
    assert habits.forests["count"].tolist() == [1, 0]
    assert WEEK_FEATURES.index("rank_score") not in habits.nodes["feature"]


def test_mlma_follows_a_habit_that_the_objective_cannot_see():
    for early, late in (("ann", "bob"), ("bob", "ann")):
        history = habit(early, range(-12, 0), [MON, TUE], 8, 14) + habit(late, range(-12, 0), [MON, TUE], 12, 18)
        grid = build_grid(problem(history, demand=need([MON, TUE], 8, 14) + need([MON, TUE], 12, 18), design=DESIGN))
        run = Run(Budget(iterations=5000))
        run.preferences = learn(grid, run, "mlma")
        starts = {(grid.workers[one.worker].id, one.start % 24) for one in mlma(grid, run).placements}
        assert starts == {(early, 8), (late, 12)}
        assert set(run.preferences.versions) == {"ann", "bob"}


@pytest.mark.parametrize("model", ["trees", "lightgbm"])
def test_the_usual_week_appeals_even_if_the_search_sometimes_finds_it_too(model):
    pytest.importorskip({"trees": "sklearn"}.get(model, model))
    grid, usual, other = build_grid(problem(site=site(model=model))), [Placement(0, 8, 14)], [Placement(0, 12, 18)]
    habits = fit_gate(grid, [usual] * 12, [usual] * 3 + [other] * 9)
    features = week_features(WeekEncoder(grid.site).encode_roster(MONDAY, [shift("ann", MON, 8, 14)])[None])[0]
    features[WEEK_FEATURES.index("rank_score")] = habits.rank_scores[0][(480, 840, *[0] * 12)]
    forest, nodes = habits.forests.view(np.recarray)[0], habits.nodes.view(np.recarray)
    assert week_appeal.py_func(forest, habits.roots, nodes, features) > 0.5
