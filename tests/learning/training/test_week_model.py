from datetime import date, time, timedelta

import numpy as np
import pytest

from shiftloom.learning.training import forests
from shiftloom.learning.training.week_model import WeekEncoder, week_features
from shiftloom.solver.baselines.paper import appeal
from shiftloom.solver.model.days import day_records
from shiftloom.solver.rules.apply import build_grid
from shiftloom_schemas import Shift
from tests.learning.cases import FRI, MON, MONDAY, SAT, SITE, THU, TUE, WED, habit, problem, shift, train


def features(*shifts):
    return week_features(WeekEncoder(SITE).encode_roster(MONDAY, shifts)[None])


def test_the_papers_features_of_a_known_week():
    week = features(shift("ann", MON, 9, 17), shift("ann", FRI, 18, 24), shift("ann", SAT, 12, 22))
    assert week[0] == pytest.approx([6, 21, 13, 2, 10, 8, 24, 0, 3 / 7])


@pytest.mark.parametrize(
    ("week", "minutes", "opens"), [(MONDAY, 60, 0), (date(2027, 3, 22), 15, 4), (date(2027, 10, 27), 30, 0)]
)
def test_training_sees_the_same_features_as_the_kernel(week, minutes, opens):
    site = SITE.model_copy(update={"slot_minutes": minutes, "day_starts_at": time(opens), "holiday_region": "GB-ENG"})
    grid, random = build_grid(problem(site=site, week_start=week)), np.random.default_rng(minutes)
    for _ in range(40):
        starts = random.integers(grid.day_first[:7], grid.day_first[1:])
        ends = starts + random.integers(1, 720 // minutes, 7) * (random.random(7) < random.random())
        theirs = np.zeros(9, np.float32)
        appeal.week_features.py_func(starts, ends, day_records(grid).view(np.recarray), theirs)
        shifts = [Shift(start=grid.time(a), end=grid.time(b)) for a, b in zip(starts, ends, strict=True) if b > a]
        assert week_features(WeekEncoder(site).encode_roster(week, shifts)[None])[0].tolist() == theirs.tolist()


def test_a_week_like_the_managers_is_likelier_than_one_unlike():
    forest = train(habit("ann", range(-6, 0), [MON, TUE])).models["ann"].week_forest
    like = features(shift("ann", TUE, 9, 17), shift("ann", WED, 9, 17))
    unlike = features(*(shift("ann", day, 11, 17) for day in (MON, TUE, WED, THU, FRI)))
    assert forests.predict(forest, like) > 0.7 > 0.3 > forests.predict(forest, unlike)


def test_our_own_searchs_rosters_join_the_other_class():
    history = habit("ann", range(-6, 0), [MON, TUE])
    searched = [shift("ann", MON, 8, 16), shift("ann", TUE, 10, 18), shift("ann", THU, 9, 17)]
    forest = train(history, rosters=[searched]).models["ann"].week_forest
    assert forest != train(history).models["ann"].week_forest
    assert forests.predict(forest, features(*searched)) < 0.1


def test_one_week_is_too_few_for_a_week_level_model():
    assert train(habit("ann", [-1], [MON, TUE]), through=MONDAY - timedelta(1)).models["ann"].week_forest is None
