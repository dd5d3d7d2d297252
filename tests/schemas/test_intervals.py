from datetime import time, timedelta

import pytest

from shiftloom_schemas.intervals import overlaps, window_length


@pytest.mark.parametrize(
    ("other", "expected"),
    [((5, 9), False), ((5, 10), True), ((10, 11), True), ((5, 20), True), ((16, 20), True), ((17, 20), False)],
)
def test_stretches_overlap_only_if_they_share_some_time(other, expected):
    assert overlaps(9, 17, *other) is expected
    assert overlaps(*other, 9, 17) is expected


@pytest.mark.parametrize(
    ("start", "end", "hours"), [(time(9), time(17, 30), 8.5), (time(22), time(6), 8), (time(4), time(4), 24)]
)
def test_a_window_that_ends_at_or_before_its_start_runs_into_the_next_day(start, end, hours):
    assert window_length(start, end) == timedelta(hours=hours)
