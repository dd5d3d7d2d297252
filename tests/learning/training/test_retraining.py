import json

import pytest
from pydantic import ValidationError

from shiftloom.learning import WorkerModel, retrain, window_start
from tests.learning.cases import FRI, MON, SITE, THU, TUE, habit, record, site, sunday, train

ANN = habit("ann", range(-6, 0), [MON, TUE])
BOB = habit("bob", range(-6, 0), [THU, FRI], 12, 20)


def test_only_marked_workers_are_refitted_and_they_need_only_their_own_records():
    alone = retrain(SITE, [], ANN, ["ann"], {}, through=sunday(-1)).models
    assert retrain(SITE, [], ANN + BOB, ["ann"], {}, through=sunday(-1)).models == alone
    assert alone == {"ann": train(ANN + BOB).models["ann"]}


def test_the_same_history_in_any_order_gives_the_same_version_and_no_new_model():
    old = train(ANN).models
    assert train((ANN + ANN)[::-1]).models == old
    assert train(ANN, old=old) == ({}, (), ())


def test_a_model_survives_json_and_a_later_format_is_refused():
    model = train(ANN).models["ann"]
    assert WorkerModel.model_validate_json(model.model_dump_json()) == model
    assert (model.trained_through, model.quality, model.shift_count) == (sunday(-1), 1, 12)
    with pytest.raises(ValidationError, match="format"):
        WorkerModel.model_validate(json.loads(model.model_dump_json()) | {"format": 3})


def test_history_before_the_window_is_not_read():
    short = site(window_weeks=6)
    assert window_start(short, sunday(-1)) == ANN[0].period.start.date()
    assert train(habit("ann", range(-200, -6), [FRI]) + ANN, short).models == train(ANN, short).models


def test_a_later_record_with_the_same_id_corrects_the_earlier():
    corrected = record("ann", -1, TUE, 12, 20, id=ANN[-1].id)
    assert train([*ANN, corrected]).models == train([*ANN[:-1], corrected]).models != train(ANN).models


def test_a_model_goes_when_all_its_history_is_deleted():
    assert train([], old=train(ANN).models) == ({}, (), ("ann",))


def odd_weeks_then(days):
    """Return a model from before two odd weeks, and the history up to a newest week on those days."""
    before = habit("ann", range(-8, -3), [MON, TUE])
    return train(before, through=sunday(-4)).models, before + habit("ann", [-3, -2], [FRI]) + habit("ann", [-1], days)


def test_a_model_that_is_worse_on_the_held_back_week_does_not_replace_the_old():
    old, history = odd_weeks_then([MON, TUE])
    new = train(history, old=old)
    assert new.kept == ("ann",)
    assert new.models["ann"].shift_forest == old["ann"].shift_forest
    assert new.models["ann"].log == train(history).models["ann"].log


def test_the_check_also_works_when_weeks_arrive_one_at_a_time():
    history, models = habit("ann", range(-8, -2), [MON, TUE]) + habit("ann", [-2], [FRI]) + ANN[-2:], {}
    for week in (-3, -2, -1):
        new = train(
            [one for one in history if one.period.start.date() <= sunday(week)], old=models, through=sunday(week)
        )
        assert new.kept == ("ann",) * (week == -1)
        models = new.models
    assert models["ann"].trained_through == sunday(-3)


def test_a_model_that_is_better_on_the_held_back_week_replaces_the_old():
    old, history = odd_weeks_then([FRI])
    assert train(history, old=old) == train(history)


def test_a_model_whose_records_were_deleted_or_whose_settings_changed_is_never_kept():
    old, history = odd_weeks_then([MON, TUE])
    assert "ann" in train(history[1:], old=old).models
    assert "ann" in train(history, site(half_life_weeks=4), old=old).models


def test_week_by_week_training_ends_at_the_model_of_one_go():
    models = {}
    for week in range(-6, 0):
        models |= train(ANN[: 2 * (week + 7)], old=models, through=sunday(week)).models
    assert models == train(ANN).models


def test_quality_is_low_when_the_newest_week_was_not_foreseen():
    assert train(ANN[:-2] + habit("ann", [-1], [THU, FRI], 18, 23)).models["ann"].quality == 0


def test_nothing_is_trained_with_learning_off_or_no_history():
    assert train(ANN, site(model="none")).models == {}
    assert retrain(SITE, [], [], ["ann"], {}) == ({}, (), ())


def test_the_stored_keys_and_their_order_do_not_depend_on_the_names_of_the_fields():
    stored = json.loads(train(ANN).models["ann"].model_dump_json())
    assert " ".join(stored) == (
        "format worker_id version library half_life_weeks trained_through quality shift_count evidence shapes "
        "day_order role_order shift_forest week_forest avoided digests cycle log rehearsal"
    )
    assert list(stored["rehearsal"]) == list(stored)
    assert list(stored["log"]) == ["first", "shifts", "chosen", "ours"]
