from collections import Counter, defaultdict
from itertools import pairwise

import pytest

import shiftloom
from tests.learning.cases import need, problem, site


def solved(workers, demand, seed=0, **fields):
    week = problem(workers=[f"w{number}" for number in range(workers)], demand=demand, **fields)
    result = shiftloom.solve(week, iterations=1_000_000, threads=1, seed=seed)
    assert not result.open_shifts
    assert shiftloom.check(week, result.shifts).objective == result.objective
    return result


def weeks(result):
    own = defaultdict(list)
    for shift in sorted(result.shifts, key=lambda shift: shift.start):
        own[shift.worker_id].append(shift)
    return own.values()


def test_whole_shifts_come_before_even_hours_unless_the_site_says_otherwise():
    demand = need(range(5), people=2)
    tidy, plain = solved(6, demand), solved(6, demand, site=site(tidy=False))
    assert sorted(Counter(shift.worker_id for shift in tidy.shifts).values()) == [1, 1, 2, 2, 2, 2]
    assert len(plain.shifts) > 10
    assert plain.objective < tidy.objective
    assert plain.cost.wages == tidy.cost.wages


@pytest.mark.parametrize("seed", range(2))
def test_everyone_gets_five_days_with_adjoining_days_off_and_one_start_where_that_is_free(seed):
    for shifts in weeks(solved(14, need(range(7), 8, 16, 5) + need(range(7), 11, 19, 5), seed)):
        first, second = set(range(7)) - {shift.start.weekday() for shift in shifts}
        assert abs(second - first) in (1, 6)
        assert len({shift.start.hour for shift in shifts}) == 1


def test_nobody_closes_and_then_opens_where_that_can_be_helped():
    for shifts in weeks(solved(3, need(range(7), 6, 14) + need(range(7), 15, 23))):
        assert all((later.start - earlier.end).total_seconds() >= 11 * 3600 for earlier, later in pairwise(shifts))
