"""What counts as a signal, as seen in the price of a shift."""

from datetime import time

import pytest

from shiftloom_schemas import Leave, Period
from tests.learning.cases import FRI, MON, SITE, SUN, THU, TUE, at, habit, prices, record, site, train

ALONE = ("ann",)


def test_half_a_year_of_our_own_rosters_does_not_drown_the_managers():
    price = prices(habit("ann", range(-26, -23), [MON]) + habit("ann", range(-23, 0), [FRI], origin="shiftloom"))
    assert price("ann", MON) < price("ann", FRI)


def test_one_edit_outweighs_many_untouched_rosters():
    ours = habit("ann", range(-20, -1), [MON], 6, 12, origin="shiftloom")
    price = prices([*ours, record("ann", -1, MON, 14, 20, origin="edited")])
    assert price("ann", MON, 14, 20) < price("ann", MON, 6, 12)


def test_our_own_rosters_carry_a_habit_on_when_nothing_else_is_left():
    price = prices(habit("ann", range(-8, 0), [FRI], origin="shiftloom"))
    assert price("ann", FRI) < price("ann", MON)


@pytest.mark.parametrize("missed", ["no_show", "swapped"])
def test_a_refused_shift_counts_against_its_slot(missed):
    price = prices(habit("ann", range(-4, 0), [MON]) + habit("ann", range(-4, 0), [TUE], missed=missed))
    assert price("ann", MON) < price("ann", THU) < price("ann", TUE)


def test_refusing_one_of_our_own_shifts_counts_too():
    ours = habit("ann", range(-6, -1), [MON, TUE], origin="shiftloom") + habit("ann", [-1], [MON], origin="shiftloom")
    price = prices([*ours, record("ann", -1, TUE, origin="shiftloom", missed="swapped")])
    assert price("ann", TUE) > price("ann", THU)


@pytest.mark.parametrize("missed", ["sick", "leave"])
def test_a_shift_lost_to_sickness_or_leave_counts_as_if_worked(missed):
    before = habit("ann", range(-6, -2), [MON, TUE])
    lost, worked = habit("ann", [-2, -1], [MON, TUE], missed=missed), habit("ann", [-2, -1], [MON, TUE])
    assert train(before + lost).models == train(before + worked).models


def test_weeks_of_leave_neither_weaken_nor_age_a_habit():
    leave = [Leave(worker_id="ann", start=at(-8, MON, 0), end=at(0, MON, 0), kind="sick")]
    before, lately = habit("ann", range(-12, -8), [MON]), habit("ann", range(-4, 0), [MON])
    away, present = train(before, leave=leave).models["ann"], train(lately).models["ann"]
    assert (away.evidence, away.shift_forest) == (present.evidence, present.shift_forest)
    # The price differs a little, since the newest week cannot show how far to trust the tree.
    assert prices(before, ALONE, leave)("ann", MON) == pytest.approx(prices(lately, ALONE)("ann", MON), rel=0.03)


def test_a_changed_habit_leads_after_four_weeks_however_long_the_old_one_stood():
    def gain(weeks):
        price = prices(habit("ann", range(-26, -weeks), [MON]) + habit("ann", range(-weeks, 0), [FRI]), ALONE)
        return price("ann", MON) - price("ann", FRI)

    assert gain(1) < 0 < gain(4)


def test_a_punch_sent_apart_from_its_rostered_shift_counts_once():
    rostered = habit("ann", range(-3, 0), [MON])
    late = Period(start=at(-1, MON, 9.4), end=at(-1, MON, 18.1))
    punch = record("ann", -1, MON, id="punch", rostered=None, worked=late)
    assert train([*rostered, punch]).models == train(rostered).models


def test_records_split_by_a_break_or_a_change_of_role_are_one_shift():
    model = train([record("ann", -1, MON, 9, 11, role="bar"), record("ann", -1, MON, 11.5, 17)]).models["ann"]
    assert model.shift_types == ((540, 1020, "till"),)


def test_habits_keep_their_clock_times_across_a_clock_change():
    model = train(habit("ann", range(-18, -10), [SUN]), site(half_life_weeks=9)).models["ann"]
    assert model.shift_types == ((540, 1020, "till"),)


def test_a_start_in_the_small_hours_belongs_to_the_business_day_before():
    late_site = SITE.model_copy(update={"day_starts_at": time(5)})
    model = train(habit("ann", [-2, -1], [TUE], 1, 4), late_site).models["ann"]
    assert (model.shift_types, model.day_order[-1]) == (((25 * 60, 28 * 60, "till"),), MON)
