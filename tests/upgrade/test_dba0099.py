"""Release dba0099's program, names, files and databases. `record.py` wrote `dba0099.*`; never write them again.

`dba0099.keys.json` holds the tokens and the staff link that open the synthetic databases, which store only hashes.
"""

import json
import os
import re
import subprocess
import sys
from html import unescape

import pytest

import shiftloom
from shiftloom.store import dead_letters
from shiftloom_schemas import Problem, Result
from shiftloom_schemas.parsing import parse_event
from tests.service.harness import Steps, event, every_row, in_threads, site, span
from tests.support.processes import ROOT
from tests.upgrade.databases import DIALECTS, HERE, check_migration, restore
from tests.upgrade.program import SAID, TOKEN, WEEK
from tests.upgrade.program_dba0099 import BAR_WEEK, DRAFT_ID, TRACEPARENT, who_works
from tests.upgrade.surface import public_names

LAST_ROSTER = {0: "ann", 1: "bob", 2: "bob", 3: "cy", 4: "ann", 6: "cy"}


@pytest.fixture(params=DIALECTS)
def old(request):
    """The URL of a database as the release left it."""
    return restore("dba0099", request)


@pytest.fixture
def keys(old):
    dialect = "sqlite" if old.startswith("sqlite") else "postgresql"
    return json.loads((HERE / "dba0099.keys.json").read_text())[dialect]


@pytest.fixture
def steps(old):
    """The service's use cases on that database."""
    steps = Steps(old)
    with steps.database:
        yield steps


def assert_holds(actual, stored):
    """Assert that a JSON value has all that the release stored. Its objects may have gained fields."""
    if isinstance(stored, dict):
        for name, value in stored.items():
            assert_holds(actual[name], value)
    elif isinstance(stored, list):
        for item, stored_item in zip(actual, stored, strict=True):
            assert_holds(item, stored_item)
    else:
        assert actual == stored


def assert_read_whole(model, stored_json):
    assert_holds(model.model_dump(mode="json"), json.loads(stored_json))


def bar_event(kind, **data):
    return event(kind, site_id="bar", **data)


def test_every_public_name_of_the_release_is_still_there(tmp_path):
    released = (HERE / "dba0099.names.txt").read_text().splitlines()
    assert set(released) - set(public_names(f"sqlite:///{tmp_path}/unused.db")) == set()


def test_the_releases_problem_and_result_files_are_read_whole_and_cost_the_same():
    problem = shiftloom.read_problem(HERE / "dba0099.problem.json")
    assert_read_whole(problem, (HERE / "dba0099.problem.json").read_text())
    saved = (HERE / "dba0099.result.json").read_text()
    result = Result.model_validate_json(saved)
    assert_read_whole(result, saved)
    checked = shiftloom.check(problem, result.shifts)
    assert (checked.cost, checked.violations, checked.open_shifts) == (result.cost, (), ())


def test_migrating_keeps_every_value_and_takes_the_releases_own_writes(old):
    before = check_migration(old)
    assert [name for name, rows in before.items() if not rows] == []


def test_the_releases_rosters_models_and_sent_events_are_read_whole(steps):
    rows = every_row(steps.database)
    assert (len(rows["revisions"]), len(rows["models"])) == (7, 2)
    for site_id, week_start, number, _, _, result, problem, *_ in rows["revisions"]:
        roster = steps.views.roster(site_id, week_start, number)
        assert_read_whole(roster.result, result)
        assert roster.problem == Problem.model_validate_json(problem)
        assert_read_whole(roster.problem, problem)
    for site_id, worker_id, _, body, *_ in rows["models"]:
        assert json.loads(body)["format"] == 2
        assert_read_whole(steps.views.model(site_id, worker_id), body)
    for _, _, value, *_ in rows["feed"]:
        assert_read_whole(parse_event(value), value)


def test_a_new_revision_keeps_the_releases_edits_pins_and_leave(steps):
    (retrained,) = steps.run()  # The job that was left in the outbox.
    assert sorted(retrained.versions) == ["ann", "cy"]
    assert [worker.id for worker in steps.views.workers("bar")] == ["ann", "bob", "cy"]

    (published,) = steps.run(bar_event("schedule.requested", week_start=WEEK))
    assert (published.revision, who_works(published.result)) == (6, LAST_ROSTER)
    assert sorted(published.result.models) == ["ann", "bob", "cy"]
    assert [shift.start.weekday() for shift in published.result.shifts if shift.pinned] == [0, 1, 3, 6]
    (leave,) = steps.views.roster("bar", WEEK, 6).problem.leave
    assert (leave.worker_id, leave.start.weekday()) == ("bob", 5)

    # Ann is the cheapest, but a manager took Wednesday away from her.
    (afresh,) = steps.run(bar_event("schedule.requested", week_start=WEEK, from_scratch=True))
    assert who_works(afresh.result)[2] != "ann"


def test_the_releases_open_requests_and_draft_can_be_decided(steps):
    steps.run()
    for request_id in ("approved", "declined", "withdrawn", "handed-over"):
        (receipt,) = steps.send(bar_event("staff-request.decided", request_id=request_id, approved=True))
        assert receipt.fault.reason == "conflict"
    steps.run()

    (notice,) = steps.run(bar_event("staff-request.decided", request_id="waiting", approved=False))
    assert (notice.worker_id, notice.state) == ("ann", "declined")
    claim = bar_event("shift.claimed", request_id="offered", worker_id="bob")
    steps.run(claim, bar_event("staff-request.decided", request_id="offered", approved=True))
    assert who_works(steps.views.roster("bar", WEEK, 6).result) == LAST_ROSTER | {4: "bob"}

    (trimmed,) = steps.run(event("schedule.approved", site_id="stall", week_start=WEEK, revision=2))
    assert who_works(trimmed.result) == {0: "ann"}
    (again,) = steps.run(event("schedule.requested", site_id="stall", week_start=WEEK))
    assert (again.revision, again.result.changes) == (3, ())
    assert again.result.demand_basis.sources[0].origin == "driver_forecast"


def test_the_releases_erasure_deletion_retirement_and_misdated_events_stand(steps):
    steps.run()
    before_them = SAID.replace(year=2023)
    steps.send(event("worker.updated", before_them, "bar", worker={"id": "dee"}), site(before_them, "gone"))
    assert (steps.views.worker("bar", "dee"), steps.views.site("gone")) == (None, None)

    assert [steps.views.worker("kiosk", name).hourly_rate for name in ("ann", "bob")] == [99, 15]
    (ahead,) = steps.views.future_events()
    steps.send(event("event.overruled", site_id="kiosk", event_id=ahead.id, event_time=ahead.time, counts_as=SAID))
    assert steps.views.worker("kiosk", "ann").hourly_rate == 15

    demand = [{**span(day, week=WEEK), "role": "till", "people": 1} for day in (0, 1)]
    forecast = event("demand.forecasted", site_id="kiosk", week_start=WEEK, demand=demand)
    (published,) = steps.run(forecast, event("schedule.requested", site_id="kiosk", week_start=WEEK))
    assert list(who_works(published.result)) == [0]

    steps.run(site(site_id="van"))
    assert steps.views.worker("van", "eve").roles == ("till",)


def test_the_releases_dead_letters_keep_their_headers(steps):
    with steps.database.read() as session:
        assert [letter.reason for letter in dead_letters.waiting(session, "bar")] == ["conflict"]
        (letter,) = dead_letters.waiting(session, "stall")
        mended = dead_letters.as_delivered(letter, b'{"site_id": "stall", "worker": {"id": "eve"}}')
    (receipt,) = steps.ingest([mended])
    assert receipt.outcome == "applied"
    assert TRACEPARENT in receipt.trace


@pytest.mark.slow
def test_the_releases_tokens_links_draft_and_journal_work_on_the_pages(old, keys):
    manager = {"authorization": f"Bearer {keys['manager']}"}
    with in_threads(database_url=old, token=TOKEN) as client:
        assert client.get("/", headers={"authorization": f"Bearer {keys['revoked']}"}).status_code == 401
        assert client.get("/site?site=stall", headers=manager).status_code == 403
        assert "<b>manager</b>: schedule edited" in client.get("/site?site=bar", headers=manager).text
        assert "Ann Quill" in client.get("/requests?site=bar", headers=manager).text

        own_page = client.get("/me", params={"key": keys["link"]}).text
        calendar = unescape(re.search(r"me/calendar\.ics\?key=[^\"<\s]+", own_page)[0])
        assert "DTSTART:20610307T090000Z" in client.get(f"/{calendar}").text

        draft = BAR_WEEK | {"draft": DRAFT_ID}
        seen = re.search(r'name="seen" value="(\w+)"', client.get("/week", params=draft, headers=manager).text)[1]
        form = {"do": "publish", "revision": 5, "seen": seen}
        assert client.post("/edit", params=draft, data=form, headers=manager, follow_redirects=False).is_redirect
        result = Result.model_validate(client.get("/exports/json", params=BAR_WEEK, headers=manager).json())
        assert who_works(result) == LAST_ROSTER | {5: "ann"}


@pytest.mark.slow
def test_a_program_written_against_the_release_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    done = subprocess.run([sys.executable, HERE / "program_dba0099.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
