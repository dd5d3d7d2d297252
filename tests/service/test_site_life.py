"""People leave, and sites close, retire and are deleted."""

from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import delete

from shiftloom.app.monitoring.snapshot import take_snapshot
from shiftloom.app.planning.solving import claim_week, solve_week, store_roster
from shiftloom.app.weeks import clock
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.store.tables import SeenRow
from tests.service.harness import (
    WEEK,
    at,
    event,
    every_row,
    forecast,
    history,
    pin,
    request,
    shop,
    site,
    staff,
    who_works,
    worker,
)

WEEKLY = {"weekday": "thu"}


def days(*numbers):
    return [WEEK + timedelta(days=number) for number in numbers]


def fleet(steps):
    figures = take_snapshot(steps.database, steps.now, 0).fleet
    return figures["shiftloom_sites_forecast_missing"], figures["shiftloom_sites_overdue"]


@pytest.mark.parametrize("hours", [(9, 15), (8.75, 15)], ids=["on the slots", "off the slots"])
def test_a_leavers_pin_is_released_and_their_earlier_one_stays(steps, hours):
    steps.run(*shop()[:-1], request(pinned=[pin("ann", 0), pin("ann", 2, *hours)]))
    (revised,) = steps.run(worker("ann", employed_until=days(1)[0]))
    assert (revised.result.violations, revised.result.open_shifts) == ((), ())
    assert (who_works(revised)[0], who_works(revised)[2] != "ann") == ("ann", True)
    assert "is outside their employment" in revised.result.warnings[0]
    assert [change.before.worker_id for change in revised.result.changes if change.before] == ["ann"]


def test_closing_a_day_takes_its_shifts_off_and_opening_it_brings_them_back(steps):
    (first,) = steps.run(*shop(rules={"change_pay_hours": 1})[:-1], request(pinned=[pin("ann", 1)]))
    assert steps.run(site(rules={"change_pay_hours": 1}, closed_dates=days(20))) == []
    (closed,) = steps.run(site(rules={"change_pay_hours": 1}, closed_dates=days(1, 2)))
    assert closed.result.shifts == first.result.shifts[:1]
    assert (closed.result.violations, closed.result.open_shifts) == ((), ())
    assert float(closed.result.cost.change_pay) == 2 * 13.37
    assert sorted(who_works(steps.run(site())[0])) == [0, 1, 2]


def test_a_week_that_is_closed_needs_no_forecast_until_it_is_opened(steps):
    steps.send(site(publication=WEEKLY, closed_dates=days(*range(7))), *staff())
    steps.now = at(-3).timestamp()
    assert (clock.tick(steps.database, steps.now), steps.run(), fleet(steps)) == (0, [], (0, 0))
    assert steps.views.week("shop", WEEK).message == "The site is closed all week."
    steps.run(site(publication=WEEKLY, closed_dates=days(*range(6))))
    assert fleet(steps) == (1, 1)


def test_a_retired_site_loses_its_later_shifts_and_its_clock_until_it_opens_again(steps):
    steps.run(*shop(publication=WEEKLY))
    (last,) = steps.run(event("site.retired", last_day=days(1)[0]), site(publication=WEEKLY))
    assert (sorted(who_works(last)), last.result.open_shifts) == ([0, 1], ())
    steps.now = at(20).timestamp()
    assert (clock.tick(steps.database, steps.now), steps.run(), fleet(steps)) == (0, [], (0, 0))
    assert [(own.next_deadline, own.last_day) for own in steps.views.sites()] == [(None, days(1)[0])]
    assert steps.views.roster("shop", WEEK).result == last.result
    steps.send(event("site.retired", at(20), last_day=None))
    assert steps.views.sites()[0].next_deadline == at(24, 9)


def test_deleting_a_site_leaves_nothing_of_it_but_tombstones_whatever_is_replayed(both):
    far = worker("dee", datetime(2072, 1, 1, tzinfo=UTC), name="Dee Far")
    events = [*shop(publication=WEEKLY), history("ann", 0), far, site(site_id="other")]
    both.run(*events, worker("cy", name="Cy Marsh", roles=7))
    assert both.run(request(), worker("bob", name="Bob Rook", roles=7), event("site.deleted")) == [f"shop/{WEEK}"]
    with both.database.write() as session:
        session.execute(delete(SeenRow))
    assert both.run(*events) == []
    stored = every_row(both.database)
    assert sorted(row[1:3] for row in stored["facts"]) == [
        ("other", "site"),
        ("shop", "deletion"),
        ("shop", "overruling"),
    ]
    assert not any(stored[table] for table in ("weeks", "revisions", "models", "marks", "beaten", "future_events"))
    assert not any(name in repr(stored) for name in ("Quill", "Rook", "Marsh", "Far"))
    assert ([own.id for own in both.views.sites()], both.views.site_count()) == (["other"], 1)


@pytest.mark.parametrize("late", [False, True], ids=["in order", "deletion last"])
def test_a_site_made_again_uses_no_revision_number_twice(steps, late):
    steps.run(*shop())
    deletion, again = (
        event("site.deleted"),
        [site(), worker("eve", roles=["till"], hourly_rate=9), forecast(), request()],
    )
    tombstone, published = steps.run(*again, deletion) if late else steps.run(deletion, *again)
    assert (tombstone, published.revision, {*who_works(published).values()}) == (f"shop/{WEEK}", 2, {"eve"})
    assert [own.id for own in steps.views.sites()] == ["shop"]


def test_a_solve_that_a_deletion_overtakes_stores_nothing(steps):
    steps.send(*shop())
    claim = claim_week(steps.database, "shop", WEEK, steps.now)
    steps.send(event("site.deleted"))
    assert not store_roster(
        steps.database, claim, solve_week(claim, Run(Budget(iterations=5000), seed=0, threads=1)), steps.now
    )
    assert steps.run() == []
