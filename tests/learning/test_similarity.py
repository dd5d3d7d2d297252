import pytest

from shiftloom.learning import overlap, overlap_with_history
from shiftloom.learning.similarity import match
from tests.learning.cases import MON, MONDAY, SITE, TUE, habit, shift


def test_shared_time_is_divided_by_the_lesser_total():
    assert overlap([shift("ann", MON, 9, 17), shift("ann", TUE, 9, 17)], [shift("ann", MON, 14, 18)]) == 0.75


def test_few_hours_flatter_the_overlap_and_not_the_match():
    real, thin = [shift("ann", MON, 9, 17), shift("ann", TUE, 9, 17)], [shift("ann", MON, 9, 13)]
    assert (overlap(thin, real), match(thin, real), match(real, thin), match(real, real)) == (1, 0.25, 0.25, 1)


def test_a_worker_who_is_missing_from_either_roster_scores_nothing():
    both = [shift("ann", MON, 9, 17)]
    assert overlap(both, [*both, shift("bob", MON, 9, 17)]) == 0.5
    assert overlap(both, both, ["ann", "bob", "cat"]) == pytest.approx(1 / 3)
    assert overlap([], []) == 0


def test_a_shift_listed_twice_counts_once():
    assert overlap([shift("ann", MON, 9, 17)] * 2, [shift("ann", MON, 13, 21)] * 2) == 0.5


def test_overlap_with_history_is_the_mean_over_recent_weeks():
    history = habit("ann", [-1], [MON]) + habit("ann", [-2], [MON], 13, 21) + habit("ann", [-5, 0], [TUE])
    assert overlap_with_history(SITE, MONDAY, [shift("ann", MON, 9, 17)], history) == 0.75
    assert overlap_with_history(SITE, MONDAY, [shift("ann", MON, 9, 17)], []) is None
