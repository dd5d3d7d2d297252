import pytest

from benchmarks.learning_speed import search_cost


@pytest.mark.slow
def test_the_cost_of_learning_is_tabled_for_each_kind_of_model():
    text = search_cost(workers=6, roles=2, iterations=1000)
    assert "none" in text
    assert "trees" in text
