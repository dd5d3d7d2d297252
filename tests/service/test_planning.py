from datetime import date, timedelta

import pytest

from shiftloom.app.jobs.work import Report, record_failure
from shiftloom.app.planning.solving import claim_week, solve_week, store_roster
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.store import outbox
from shiftloom_schemas.events import ScheduleDrafted, ScheduleFailed, SchedulePublished
from tests.service.harness import (
    WEEK,
    absence,
    at,
    event,
    forecast,
    pin,
    request,
    shop,
    site,
    span,
    staff,
    who_works,
    worker,
)


def approve(revision):
    return event("schedule.approved", week_start=WEEK, revision=revision)


def test_a_request_waits_for_its_site_forecast_and_workers(steps):
    described, *workers, demand, asked = shop()
    for value, state in ((asked, "waiting"), (described, "forecast_missing"), (demand, "waiting")):
        assert steps.run(value) == []
        assert steps.views.week("shop", WEEK).state == state
    (published,) = steps.run(*workers)
    assert (published.revision, sorted(who_works(published))) == (1, [0, 1, 2])


def test_a_worker_who_was_meant_for_the_request_but_came_late_is_used(steps):
    described, ann, bob, cy, demand, asked = shop(publication={"revise_on": []}, rules={"max_days": 1})
    assert steps.run(described, ann, demand, asked)[0].result.status == "incomplete"
    assert sorted(who_works(steps.run(bob, cy)[0]).values()) == ["ann", "bob", "cy"]


def test_replaying_every_event_and_job_publishes_nothing_more(steps):
    events = shop()
    steps.send(*events)
    (job,) = steps.take(jobs=True)
    assert [steps.work(job).outcome for _ in range(2)] == ["done", "skipped"]
    assert len(steps.take(jobs=False)) == 1
    assert steps.run(*events) == []


def test_a_worker_with_no_pay_rate_is_left_out_with_a_warning(steps):
    half_paid = worker("eve", roles=["bar", "till"], role_rates={"till": 1})
    (published,) = steps.run(worker("dee", roles=["till"]), half_paid, *shop())
    assert "dee" not in who_works(published).values()
    assert "eve" in who_works(published).values()
    assert published.result.warnings[:2] == (
        "Worker dee has no pay rate, and is left out.",
        "Worker eve has no pay rate as bar, and is not rostered for that.",
    )


def test_an_absence_changes_only_that_shift(steps):
    before = who_works(steps.run(*shop())[0])
    (revised,) = steps.run(absence(before[1], 1))
    assert (revised.revision, [change.kind for change in revised.result.changes]) == (2, ["reassigned"])
    assert {day for day, who in who_works(revised).items() if who != before[day]} == {1}


def test_facts_that_change_no_shift_make_no_revision(steps):
    steps.run(*shop())
    assert steps.run(absence("ann", 5), forecast(), worker("bob", hourly_rate=99), worker("new", hourly_rate=1)) == []
    assert steps.views.week("shop", WEEK).state == "published"
    assert len(steps.views.roster("shop", WEEK).problem.leave) == 1


@pytest.mark.parametrize("policy", [[], ["absence"], ["forecast"]])
def test_the_sites_policy_says_what_revises_a_published_roster(steps, policy):
    before = who_works(steps.run(*shop(publication={"revise_on": policy}))[0])
    assert len(steps.run(absence(before[1], 1))) == ("absence" in policy)
    assert len(steps.run(forecast([0, 1, 2, 3]))) == ("forecast" in policy)


def test_leaving_the_job_counts_as_an_absence(steps):
    leaver = who_works(steps.run(*shop())[0])[2]
    (revised,) = steps.run(worker(leaver, employed_until=WEEK - timedelta(days=1)))
    assert leaver not in who_works(revised).values()


def test_nothing_in_the_past_changes_however_old_the_event(steps):
    before = who_works(steps.run(*shop())[0])
    steps.now = at(1, 20).timestamp()
    (revised,) = steps.run(forecast([0, 0, 1, 2, 3]), absence(before[0], 0), absence(before[2], 2))
    assert [(shift.start.weekday(), shift.worker_id) for shift in revised.result.shifts[:2]] == [*before.items()][:2]
    assert sorted(who_works(revised)) == [0, 1, 2, 3]
    assert who_works(revised)[2] != before[2]
    steps.now = at(7, 1).timestamp()
    assert steps.run(forecast([4]), absence(before[0], 0)) == []


def test_a_week_asked_for_in_hindsight_is_solved_whole_and_revised_as_of_its_events(steps):
    steps.now = at(400).timestamp()
    before = who_works(steps.run(*shop())[0])
    assert sorted(before) == [0, 1, 2]
    (revised,) = steps.run(forecast([0, 0, 1, 1, 2], time=at(0, 20)))
    assert [shift.start.weekday() for shift in revised.result.shifts] == [0, 1, 1, 2]


def test_last_weeks_roster_and_history_bear_on_rest(steps):
    last = WEEK - timedelta(days=7)
    steps.now = at(-9).timestamp()
    punch = {"id": "p", "worker_id": "bob", "worked": span(-1, 18, 24)}
    steps.run(
        site(rules={"min_rest_hours": 11}),
        *staff(),
        forecast([], week=last),
        event("attendance.recorded", records=[punch]),
    )
    steps.run(request(week=last, pinned=[pin("ann", -1, 17, 23)]))
    shifts = steps.run(worker("cy", hourly_rate=90), forecast([0]), request())[-1].result.shifts
    assert [shift.worker_id for shift in shifts if shift.start == at(0, 9)] == ["cy"]


def test_a_pin_stays_for_later_revisions_until_it_is_released(steps):
    steps.run(*shop(), worker("dee", roles=["till"], hourly_rate=500))

    def pinned(*values):
        return {(s.worker_id, s.start.weekday()) for s in steps.run(*values)[0].result.shifts if s.pinned}

    assert pinned(request(pinned=[pin("dee", 0), pin("dee", 1)])) == {("dee", 0), ("dee", 1)}
    assert pinned(request(from_scratch=True)) == {("dee", 0), ("dee", 1)}
    assert pinned(absence("dee", 0), request(pinned=[pin("cy", 0)])) == {("cy", 0), ("dee", 1)}
    (afresh,) = steps.run(request(clear_pins=True, from_scratch=True))
    assert "dee" not in who_works(afresh).values()
    assert afresh.result.changes


def test_starting_afresh_keeps_the_past_without_pinning_it(steps):
    before = steps.run(*shop())[0].result.shifts
    steps.now = at(0, 20).timestamp()
    assert steps.run(request(from_scratch=True))[0].result.shifts[0] == before[0]


def test_a_design_keeps_its_times(steps):
    (published,) = steps.run(*shop()[:-1], request(design=[span(day, 8, 16) for day in range(3)]))
    assert [(shift.start.hour, shift.end.hour) for shift in published.result.shifts] == [(8, 16)] * 3


def test_a_draft_is_published_as_it_stands_and_revisions_only_go_up(steps):
    (first,) = steps.run(*shop(publication={"approval": True}))
    (second,) = steps.run(absence(who_works(first)[0], 0))
    assert (type(first), type(second), first.TOPIC) == (ScheduleDrafted, ScheduleDrafted, "schedule-notices")
    (published,) = steps.run(approve(2))
    assert (type(published), published.revision, published.result) == (SchedulePublished, 2, second.result)
    assert steps.run(approve(1), approve(2)) == []
    (third,) = steps.run(forecast([0, 1, 2, 3]))
    week = steps.views.week("shop", WEEK)
    assert (type(third), week.state, week.revision, week.published) == (ScheduleDrafted, "draft", 3, 2)


def test_an_approval_that_comes_before_its_draft_is_not_lost(steps):
    sent = steps.run(approve(1), *shop(publication={"approval": True}))
    assert [type(payload) for payload in sent] == [ScheduleDrafted, SchedulePublished]


@pytest.mark.parametrize("kind", ["absence", "erasure"])
def test_a_roster_that_new_facts_have_overtaken_is_not_published(steps, kind):
    steps.send(*shop())
    steps.take(jobs=True)
    claim = claim_week(steps.database, "shop", WEEK, steps.now)
    result = solve_week(claim, Run(Budget(iterations=5000), seed=0, threads=1))
    gone = result.shifts[0].worker_id
    steps.send(absence(gone, 0) if kind == "absence" else event("worker.erased", worker_id=gone))
    assert not store_roster(steps.database, claim, result, steps.now)
    (published,) = steps.run()
    assert published.revision == 1
    assert who_works(published)[0] != gone


def test_facts_that_cannot_be_solved_are_reported_at_once_and_tried_again_when_mended(steps):
    (failed,) = steps.run(*shop(week_starts_on="sun"))
    assert isinstance(failed, ScheduleFailed)
    assert failed.message == f"{date(2031, 3, 3)} is a Monday, but the site's weeks start on Sundays"
    assert isinstance(steps.run(site())[0], SchedulePublished)


def test_a_crashing_solve_is_tried_again_with_a_doubling_wait_and_then_reported(steps):
    steps.send(*shop())
    for wait in (10, 20, None):
        (job,) = steps.take(jobs=True)
        again = record_failure(steps.database, job, Report("crashed", "it hung"), 3, 10, steps.now)
        assert again == (wait is not None)
        with steps.database.read() as session:
            due = [len(outbox.due(session, steps.now + (wait or 999) + off, jobs=True, limit=9)) for off in (-1, 0)]
        assert due == [0, again]
    assert steps.take(jobs=False) == [ScheduleFailed(site_id="shop", week_start=WEEK, attempts=3, message="it hung")]
