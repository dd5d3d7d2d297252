"""Release 9ba8c7e's program and databases. The dumps are of what `program.py fill` left; never write them again."""

import subprocess
import sys

import pytest

from shiftloom.store import dead_letters
from shiftloom_schemas import Problem, Result
from tests.service.harness import Steps, event, every_row, in_threads, site
from tests.upgrade import program
from tests.upgrade.databases import DIALECTS, HERE, check_migration, restore
from tests.upgrade.program import WEEK


@pytest.fixture(params=DIALECTS)
def old(request):
    """The URL of a database as the release left it."""
    return restore("9ba8c7e", request)


def test_migrating_keeps_every_value_and_takes_the_releases_own_writes(old):
    before = check_migration(old)
    assert [name for name, rows in before.items() if not rows] == ["marks"]


def test_the_service_carries_on_from_the_releases_state(old):
    steps = Steps(old)
    with steps.database:
        stored = {row[2]: row for row in every_row(steps.database)["revisions"]}
        for number, row in stored.items():
            roster = steps.views.roster("shop", WEEK, number)
            assert (roster.result, roster.problem) == (
                Result.model_validate_json(row[5]),
                Problem.model_validate_json(row[6]),
            )
            assert (len(roster.result.shifts), float(roster.result.cost.wages)) == (3, {1: 216, 2: 1260}[number])
        assert [steps.views.model("shop", name).worker_id for name in ("ann", "bob")] == ["ann", "bob"]

        again = [text.encode() for text in (*program.FIRST[:-2], program.FIRST[-1], program.ABSENCE, program.MISDATED)]
        assert {receipt.outcome for receipt in steps.send(*again)} == {"duplicate"}
        assert not steps.ingest([dead_letters.Delivery(program.BAD.encode(), offset=4)])[0].set_aside
        assert [worker.id for worker in steps.views.workers("shop")] == ["ann", "bob", "cy"]
        assert steps.run(site(site_id="stall")) == []
        assert steps.views.worker("stall", "eve").roles == ("till",)

        (published,) = steps.run(event("schedule.approved", week_start=WEEK, revision=2))
        assert published.result == steps.views.roster("shop", WEEK, 2).result
        (third,) = steps.run(event("schedule.requested", week_start=WEEK))
        assert (third.revision, third.result.changes, sorted(third.result.models)) == (3, (), ["ann", "bob"])

        (ahead,) = steps.views.future_events()
        steps.send(event("event.overruled", event_id=ahead.id, event_time=ahead.time, counts_as=program.SAID))
        assert (ahead.id, steps.views.worker("shop", "bob").hourly_rate) == ("22", 99)
        steps.send(event("worker.updated", worker={"id": "bob", "hourly_rate": 14}))
        assert steps.views.worker("shop", "bob").hourly_rate == 14
        assert "Cy Marsh" in repr(every_row(steps.database)["feed"])
        steps.send(event("worker.erased", worker_id="cy"))
        assert "Cy Marsh" not in repr(every_row(steps.database))


@pytest.mark.slow
def test_the_releases_rosters_show_and_export(old):
    with in_threads(database_url=old) as client:
        week = {"site": "shop", "week": str(WEEK), "worker": "ann"}
        assert "shop" in client.get("/").text
        assert all("Ann Quill" in client.get(path, params=week).text for path in ("/week", "/worker"))
        assert "DTSTART:20610307T090000Z" in client.get("/exports/ical", params=week).text


@pytest.mark.slow
def test_a_program_written_against_the_release_runs(tmp_path):
    done = subprocess.run([sys.executable, HERE / "program.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
