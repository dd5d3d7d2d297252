from datetime import UTC, datetime

import pytest
from icalendar import Calendar

from shiftloom.app.upkeep.retention import prune
from shiftloom.settings import Settings
from tests.service import harness as h
from tests.service.pages.cases import read

OWN_TABLES = ("links", "staff_requests", "journal", "drafts")


def step(kind, **fields):
    return h.event(kind, request_id="r1", **fields)


def offer():
    return step("shift.offered", worker_id="ann", period=h.span(1))


def make_links(client, **fields):
    reply = client.post("/links?site=shop", data={"do": "make", **fields}, headers={"accept": "application/json"})
    return reply.json()["links"]


@pytest.mark.parametrize(
    ("public_url", "headers", "start"),
    [
        (None, {}, "http://localhost/me?key="),
        (None, {"x-forwarded-proto": "https"}, "https://localhost/me?key="),
        (None, {"x-forwarded-proto": "https, http", "x-forwarded-host": "a.example, b"}, "https://a.example/me?key="),
        (None, {"referer": "https://a.example/rota/links?site=shop"}, "https://a.example/rota/me?key="),
        ("https://staff.example/rota", {"referer": "http://office/links"}, "https://staff.example/rota/me?key="),
    ],
)
def test_a_link_has_the_address_that_is_seen_from_outside(steps, client, public_url, headers, start):
    steps.send(h.site(), *h.staff())
    client.app.state.service.settings = Settings(public_url=public_url)
    reply = client.post("/links?site=shop", data={"do": "make"}, headers={"accept": "application/json"} | headers)
    assert reply.json()["links"]["ann"].startswith(start)


def test_an_offer_goes_to_an_eligible_colleague_and_earns_no_change_pay(both):
    both.run(*h.settled(rules={"change_pay_hours": 1}), h.absence("cy", 1))
    (notice,) = both.run(offer())
    assert (notice.state, notice.eligible) == ("offered", ("bob",))
    (letter,) = both.run(step("shift.claimed", worker_id="cy"))
    assert "would break a rule" in letter.message
    assert both.run(step("shift.claimed", worker_id="bob"))[0].state == "waiting"
    roster, notice, *_ = both.run(step("staff-request.decided", approved=True))
    assert (h.who_works(roster)[1], roster.result.cost.change_pay, notice.state) == ("bob", 0, "approved")
    assert "already been approved" in both.run(step("staff-request.decided", approved=False))[0].message


def test_a_claim_is_audited_again_when_it_is_approved_and_can_be_withdrawn(steps):
    steps.run(*h.settled())
    steps.run(offer(), step("shift.claimed", worker_id="bob"), h.absence("bob", 1))
    assert "Bob Rook is away" in steps.run(step("staff-request.decided", approved=True))[0].message
    assert "someone else's" in steps.run(step("staff-request.withdrawn", worker_id="cy"))[0].message
    assert steps.run(step("staff-request.withdrawn", worker_id="bob"))[0].state == "offered"


def test_time_off_changes_nothing_until_it_is_approved(steps, client):
    steps.run(*h.settled())
    form = {"do": "time-off", "request_id": "r1", "once": "1", "first": "2031-03-04", "note": "<i>Exam"}
    address = make_links(client)["ann"]
    assert "last day is before" in client.post(address, data=form | {"last": "2031-03-01"}).text
    assert [client.post(address, data=form).status_code for _ in range(2)] == [200, 200]
    assert [sent.state for sent in steps.run()] == ["waiting"]
    shown = read(client.get("/requests?site=shop").text).one(".lines").text
    assert "“<i>Exam”" in shown
    assert "till, Tue 4 Mar 09:00 to 15:00" in shown
    client.post("/requests?site=shop", data={"request_id": "r1", "do": "approve"})
    assert h.who_works(steps.run()[-1]) == {0: "ann", 1: "bob", 2: "ann"}


def test_a_link_shows_no_draft_pay_or_colleague_and_its_calendar_keeps_its_ids(steps, client):
    steps.run(*h.settled(publication={"approval": True}), h.absence("cy", 0))
    address = make_links(client)["ann"]
    calendar = read(client.get(address).text).one("#calendar a")["href"]

    def events():
        found = Calendar.from_ical(client.get(calendar).text).walk("vevent")
        return {event["uid"]: (event["dtend"].dt.hour, event["sequence"]) for event in found}

    assert ("No week has been published" in client.get(address).text, events()) == (True, {})
    steps.run(h.event("schedule.approved", week_start=h.WEEK, revision=1))
    first = events()
    steps.run(h.edited({"before": h.pin("ann", 0), "after": h.pin("ann", 0, 9, 14)}, h.hand(2, "ann", "bob")))
    assert events() == dict(zip(first, [(14, 1), (15, 1)], strict=False))
    later = h.at(7).date()
    steps.run(h.forecast(week=later), h.request(week=later), h.event("schedule.approved", week_start=later, revision=1))
    assert len(events()) > 2
    shown = read(client.get(address).text).one("main").text
    assert "Removed: Wed 5 Mar 09:00 to 15:00" in shown
    assert [word for word in ("Bob", "Cy ", "Sick", "Wages", "10.00") if word in shown] == []

    assert client.get("/me?" + calendar.partition("?")[2]).status_code == 404
    client.post("/links?site=shop", data={"do": "revoke", "worker": "ann"})
    assert [client.get(link).status_code for link in (address, calendar, "/me")] == [404] * 3


def test_erasure_retention_and_deletion_reach_links_requests_drafts_and_the_journal(steps, client):
    def held():
        rows = h.every_row(steps.database)
        return {name: rows[name] for name in OWN_TABLES}

    steps.run(*h.settled())
    steps.run(offer(), step("shift.claimed", worker_id="bob"))
    addresses = make_links(client)
    for number, person in enumerate(("bob", "cy")):
        form = {"do": "save", "revision": 1, "person": person, "day": "2031-03-07", "start": "09:00", "end": "15:00"}
        client.post(f"/edit?site=shop&week={h.WEEK}&draft={number:016}", data=form)
    steps.run(h.event("worker.erased", worker_id="bob"))
    assert client.get(addresses["bob"]).status_code == 404
    assert all(held().values())
    assert "bob" not in repr(held())
    while prune(steps.database, Settings(keep_history_days=30), h.at(400).timestamp()):
        pass
    assert [name for name, rows in held().items() if rows] == ["links"]
    steps.run(h.event("site.deleted", datetime(2031, 2, 22, tzinfo=UTC)))
    assert not any(held().values())
