"""A user's program, written against release dba0099. Every later release must run it as it stands, so never edit it.

It uses what that release added to the one before, with synthetic data. With the arguments `fill DATABASE-URL` it only
leaves a service's state behind, and prints the keys that it was given. With `files` it only writes a problem and its
result. That is how the files beside it were written.
"""

import csv
import itertools
import json
import sys
from datetime import timedelta
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import shiftloom
from shiftloom_adapters.tables import inspect_tables
from shiftloom_schemas import (
    Attendance,
    Count,
    Demand,
    DemandBasis,
    DemandSource,
    Driver,
    Limits,
    NamedShift,
    Night,
    Objective,
    Period,
    Problem,
    Publication,
    Queue,
    RegularShift,
    Rules,
    Safety,
    Search,
    Shift,
    Site,
    Standard,
    StartWindow,
    Step,
    Task,
    UnmetWish,
    WeekendLimit,
    Wish,
    Worker,
)
from shiftloom_schemas import events as ev
from shiftloom_schemas.edits import Edit, Effect, WhatIf
from tests.upgrade.program import NAMES, SAID, WEEK, command, hours, sent, serving, wait_for

DRAFT_ID = "0123456789abcdef"
FAR_AHEAD = SAID.replace(year=2072)
TRACEPARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01"
RATES = {"ann": 10, "bob": 20, "cy": 30, "dee": 40}
STAFF = [Worker(id=key, name=NAMES[key], roles=("till",), hourly_rate=rate) for key, rate in RATES.items()]
BAR_WEEK = {"site": "bar", "week": str(WEEK)}
_numbers = itertools.count(1)


def event(payload, when=None):
    number = next(_numbers)
    when = when or SAID + timedelta(seconds=number)
    return ev.make_event(payload, id=str(number), source="program", time=when).to_json()


def site(site_id, **fields):
    usual = {"timezone": "UTC", "currency": "GBP", "slot_minutes": 60, "search": Search(iterations=20_000)}
    return Site(id=site_id, objective=Objective(hours_weight=0), **usual, **fields)


def described(own, staff=()):
    workers = [ev.WorkerUpdated(site_id=own.id, worker=worker) for worker in staff]
    return [ev.SiteUpdated(site_id=own.id, site=own), *workers]


def shift(worker_id, day, *times):
    return Shift(worker_id=worker_id, **hours(day, *times))


def orders(kind, value, days, **interval):
    starts = [hours(day, hour)["start"] for day in days for hour in range(9, 15)]
    counts = [Count(start=start, value=value, **interval) for start in starts]
    return Driver(name="orders", kind=kind, step_minutes=60, counts=counts)


def history(worker_id, days):
    return [
        Attendance(id=f"{worker_id}{day - 7 * ago}", worker_id=worker_id, role="till", worked=hours(day - 7 * ago))
        for day in days
        for ago in (1, 2, 3)
    ]


def time_off(request_id, worker_id, day):
    period = Period(**hours(day, 0, 24))
    return ev.TimeOffRequested(site_id="bar", request_id=request_id, worker_id=worker_id, period=period, note="A trip")


def offer(request_id, day):
    return ev.ShiftOffered(site_id="bar", request_id=request_id, worker_id="ann", period=Period(**hours(day)))


def edited(base, edit, then="publish", **fields):
    return ev.ScheduleEdited(site_id="bar", week_start=WEEK, base_revision=base, edits=[edit], then=then, **fields)


def post(http, *payloads, when=None, status=202, token=None):
    headers = {"authorization": f"Bearer {token}"} if token else {}
    answer = http.post("/events", content="\n".join(event(payload, when) for payload in payloads), headers=headers)
    assert answer.status_code == status, answer.text
    return answer.json()


def revision(http, site_id, number):
    query = {"site": site_id, "week": str(WEEK), "revision": number}
    wait_for(lambda: http.get("/exports/json", params=query).is_success)
    return shiftloom.Result.model_validate(http.get("/exports/json", params=query).json())


def who_works(result):
    return {own.start.weekday(): own.worker_id for own in result.shifts}


def what_if(http, base, edit):
    body = WhatIf(edits=[edit], base_revision=base).model_dump_json()
    answer = http.post("/what-if", params=BAR_WEEK, content=body, headers={"content-type": "application/json"})
    return Effect.model_validate(answer.json())


def edit_a_week(http, manager):
    """Leave five revisions: the first, an edit, a repair, a handover, and an edit that breaks a rule."""
    bar = site("bar", rules=Rules(presets=("uk",), min_shift_hours=6, change_pay_hours=1))
    demand = [Demand(**hours(day), role="till", people=1) for day in range(5)]
    post(
        http,
        *described(bar, STAFF),
        ev.WorkerErased(site_id="bar", worker_id="dee"),
        ev.AttendanceRecorded(site_id="bar", records=history("ann", range(5)) + history("bob", [5])),
        time_off("approved", "bob", 5),
        ev.StaffRequestDecided(site_id="bar", request_id="approved", approved=True),
        time_off("declined", "bob", 6),
        ev.StaffRequestDecided(site_id="bar", request_id="declined", approved=False),
        time_off("withdrawn", "cy", 5),
        ev.StaffRequestWithdrawn(site_id="bar", request_id="withdrawn", worker_id="cy"),
        ev.DemandForecasted(site_id="bar", week_start=WEEK, demand=demand),
        ev.ScheduleRequested(site_id="bar", week_start=WEEK, pinned=[shift("ann", 0)], clear_pins=True),
    )
    assert who_works(revision(http, "bar", 1)) == dict.fromkeys(range(5), "ann")

    to_bob = Edit(before=shift("ann", 1), after=shift("bob", 1))
    effect = what_if(http, 1, to_bob)
    assert (effect.breaches, effect.cost.base_pay - effect.cost_before.base_pay) == ((), 60)
    post(http, edited(1, to_bob), token=manager)
    assert who_works(revision(http, "bar", 2))[1] == "bob"

    post(http, edited(2, Edit(before=shift("ann", 2)), "repair"), token=manager)
    assert who_works(revision(http, "bar", 3))[2] != "ann"

    claim = ev.ShiftClaimed(site_id="bar", request_id="handed-over", worker_id="cy")
    answer = ev.StaffRequestDecided(site_id="bar", request_id="handed-over", approved=True, taker_id="cy")
    post(http, offer("handed-over", 3), claim, answer, token=manager)
    assert who_works(revision(http, "bar", 4))[3] == "cy"

    too_short = Edit(after=shift("cy", 6, 9, 11))
    (breach,) = what_if(http, 4, too_short).breaches
    assert breach.rule == "min_shift_hours"
    (refusal,) = post(http, edited(4, too_short), status=422, token=manager)["rejected"]
    assert refusal["reason"] == "conflict"
    post(http, edited(4, too_short, confirmed=[breach.key]), token=manager)
    assert [broken.rule for broken in revision(http, "bar", 5).violations] == ["min_shift_hours"]


def leave_things_open(http):
    """Leave a manager's unsent edit, an offer, a request for time off, and the staff's links. Return Ann's key."""
    form = {"content-type": "application/x-www-form-urlencoded", "accept": "application/json"}
    added = {"do": "save", "revision": 5, "person": "ann", "day": "2061-03-12", "start": "09:00", "end": "15:00"}
    assert http.post("/edit", params=BAR_WEEK | {"draft": DRAFT_ID}, data=added, headers=form).is_redirect
    post(http, offer("offered", 4))
    links = http.post("/links?site=bar", data={"do": "make"}, headers=form).json()["links"]
    assert sorted(links) == ["ann", "bob", "cy"]
    (key,) = parse_qs(urlsplit(links["ann"]).query)["key"]
    asked = {"do": "time-off", "request_id": "waiting", "once": "1", "first": "2061-03-13"}
    assert http.post("/me", params={"key": key}, data=asked, headers=form | {"authorization": ""}).is_redirect
    wait_for(lambda: "waiting" in {own.request_id for own in sent(http, "schedule-notices", ev.StaffRequestChanged)})
    return key


def trim_a_week(http):
    """Leave a roster made from a driver, and a draft that trims it after a lower forecast."""
    standards = [Standard(role="till", driver="orders", per_hour=25)]
    stall = site("stall", standards=standards, publication=Publication(approval=True))
    post(
        http,
        *described(stall, STAFF[:2]),
        ev.DriverRecorded(site_id="stall", driver=orders("actual", 45, [-7]), clear=True),
        ev.DriverRecorded(site_id="stall", driver=orders("forecast", 50, [0])),
        ev.ScheduleRequested(site_id="stall", week_start=WEEK),
    )
    first = revision(http, "stall", 1)
    assert (len(first.shifts), first.demand_basis.sources[0].origin) == (2, "driver_forecast")
    post(http, ev.ScheduleApproved(site_id="stall", week_start=WEEK, revision=1))
    post(http, ev.DriverRecorded(site_id="stall", driver=orders("forecast", 20, [0])))
    (advice,) = wait_for(lambda: sent(http, "schedule-notices", ev.ScheduleOverstaffed))
    assert (advice.hours, advice.saving) == (6, 120)
    post(http, ev.ScheduleRequested(site_id="stall", week_start=WEEK, trim=True))
    assert who_works(revision(http, "stall", 2)) == {0: "ann"}


def end_sites_and_misdate_events(http):
    """Leave a retired site, a deleted one, an overruled event, one that is still ahead, and a waiting document."""
    post(http, *described(site("kiosk"), STAFF[:2]), ev.SiteRetired(site_id="kiosk", last_day=WEEK))
    post(http, *described(site("gone"), STAFF[3:]), ev.SiteDeleted(site_id="gone"))
    post(http, ev.VendorDocumentReceived(site_id="van", format="table", document="worker,roles\neve,till\n"))
    for worker_id in ("ann", "bob"):
        misdated = event(ev.WorkerUpdated(site_id="kiosk", worker=Worker(id=worker_id, hourly_rate=99)), FAR_AHEAD)
        assert http.post("/events", content=misdated).status_code == 202
        post(http, ev.WorkerUpdated(site_id="kiosk", worker=Worker(id=worker_id, hourly_rate=15)))
    post(
        http,
        ev.EventOverruled(site_id="kiosk", event_id=json.loads(misdated)["id"], event_time=FAR_AHEAD, counts_as=SAID),
    )


def fill(url, while_serving=lambda http, keys: None):
    """Put rows in every table. Return the tokens and the key of Ann's link."""
    command("migrate", database_url=url)
    keys = {}
    for name, *grant in (("manager", "manage", "--site", "bar"), ("revoked", "read", "--all-sites")):
        keys[name] = command("tokens", "create", name, "--scope", *grant, database_url=url).strip()
    command("tokens", "revoke", "revoked", database_url=url)
    punch = event(ev.AttendanceRecorded(site_id="bar", records=history("cy", [6])))
    with serving(url) as http:
        edit_a_week(http, keys["manager"])
        keys["link"] = leave_things_open(http)
        trim_a_week(http)
        end_sites_and_misdate_events(http)
        binary = {"ce-specversion": "1.0", "ce-id": "binary", "ce-source": "program", "ce-type": ev.WorkerUpdated.TYPE}
        binary |= {"content-type": "application/json", "traceparent": TRACEPARENT}
        assert http.post("/events", json={"site_id": "stall"}, headers=binary).status_code == 422
        assert http.post("/events", content=punch.replace('"records"', '"rows"')).status_code == 422
        while_serving(http, keys)
    # With the service stopped, this leaves a worker to retrain, and the job for that in the outbox.
    letters = map(json.loads, command("dead-letters", "list", "--json", "--site", "bar", database_url=url).splitlines())
    (letter,) = [own for own in letters if own["reason"] == "invalid"]
    Path("mended.json").write_text(punch)
    command("dead-letters", "replay", letter["id"], "--mended", "mended.json", database_url=url)
    return keys


def read_the_service(http, keys):
    as_manager = {"authorization": f"Bearer {keys['manager']}"}
    for path in ("/edit", "/links", "/requests", "/week-progress"):
        assert http.get(path, params=BAR_WEEK, headers=as_manager).is_success, path
    assert http.get("/start").is_success
    assert http.get("/site?site=stall", headers=as_manager).status_code == 403
    assert http.get("/", headers={"authorization": f"Bearer {keys['revoked']}"}).status_code == 401
    assert "Ann Quill" in http.get("/me", params={"key": keys["link"]}, headers={"authorization": ""}).text
    assert http.get("/me/calendar.ics", params={"key": "wrong"}).status_code == 404
    metrics = http.get("/metrics").text
    for series in (
        'shiftloom_events_total{outcome="applied",type="shiftloom.schedule.edited.v1"} 3.0',
        'shiftloom_dead_letters_total{reason="conflict"} 1.0',
        'shiftloom_pruned_rows_total{kind="history"} 0.0',
        "shiftloom_future_events_total 2.0",
        "shiftloom_tombstones_total 0.0",
    ):
        assert series in metrics, series
    wait_for(lambda: "shiftloom_future_events_standing 1.0" in http.get("/metrics").text)


def use_the_service():
    fill(url := "sqlite:///program.db", read_the_service)
    tokens = map(json.loads, command("tokens", "list", "--json", database_url=url).splitlines())
    assert {own["name"]: own["sites"] for own in tokens} == {"manager": ["bar"], "revoked": None}
    journal = command(
        "tokens", "journal", "--site", "bar", "--by", "manager", "--limit", "1", "--json", database_url=url
    )
    assert json.loads(journal)["action"] == "schedule.edited"
    ahead = json.loads(command("future-events", "list", "--site", "kiosk", "--json", database_url=url))
    command("future-events", "overrule", ahead["id"], "--time", SAID.isoformat(), database_url=url)
    assert command("future-events", "list", "--json", database_url=url) == ""


def fortnight():
    """Return two weeks that use the release's new rules and labour standards."""
    rules = Rules(
        named_shifts=[NamedShift(name="Day", start="09:00", end="15:00")],
        start_windows=[StartWindow(start="09:00", end="12:00")],
        night=Night(start="22:00", end="05:00"),
        max_weekends=WeekendLimit(worked=1, in_weeks=2),
        always_present=["keyholder"],
        wage_budget=1000,
        wishes=[Wish(max_daily_hours=5, price=1)],
    )
    standards = [
        Standard(role="till", driver="orders", steps=[Step(above=0, people=1), Step(above=100, people=2)]),
        Standard(role="till", tasks=[Task(name="Stock", days=["wed"], start="09:00", end="15:00")]),
    ]
    regular = RegularShift(days=["wed"], start="09:00", end="15:00", role="till")
    staff = [
        STAFF[0].model_copy(update={"tags": ("keyholder",), "limits": Limits(max_shifts_per_day=2)}),
        STAFF[1].model_copy(update={"tags": ("keyholder",), "regular_shifts": (regular,)}),
    ]
    return Problem(
        site=site("shop", rules=rules, standards=standards, staffing_quantile=0.8),
        week_start=WEEK,
        weeks=2,
        workers=staff,
        demand=[Demand(**hours(4), role="till", people=1, priority=1, most=1)],
        drivers=[orders("forecast", 20, [0, 7], low=10, high=30)],
    )


def write_files():
    Path("problem.json").write_text(fortnight().model_dump_json(exclude_unset=True))
    flags = ["--iterations", "20000", "--whole-limit", "--quantile", "0.8"]
    command("solve", "problem.json", *flags, "--output", "result.json")


def use_the_library():
    result = shiftloom.solve(fortnight(), iterations=20_000, whole_limit=True)
    assert (result.weeks, result.cost.wages, result.cost.wishes, result.violations) == (2, 420, 5, ())
    assert {own.name for own in result.shifts} == {"Day"}
    assert {type(wish) for wish in result.unmet_wishes} == {UnmetWish}
    basis = result.demand_basis
    assert (type(basis), type(basis.sources[0]), type(basis.safety)) == (DemandBasis, DemandSource, Safety)
    assert Standard(role="agent", driver="calls", queue=Queue(handle_seconds=180)).queue.service_level == 0.8


def write_table(name, header, rows):
    with open(name, "w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def use_the_commands():
    write_files()
    saved = json.loads(Path("result.json").read_text())
    assert {"weeks", "unmet_wishes", "demand_basis"} <= saved.keys()
    command("check", "problem.json", "result.json")
    assert "240.00" in command("payslip", "problem.json", "result.json", "--worker", "bob")
    command("demand", "problem.json", "--output", "people.csv")
    assert "till" in Path("people.csv").read_text("utf-8-sig")

    past = range(-28, 0)
    counts = orders("actual", 20, past).counts
    write_table("orders.csv", ["start", "orders"], [[f"{own.start:%Y-%m-%d %H:%M}", own.value] for own in counts])
    worked = [["ann", "till", *(f"{moment:%Y-%m-%d %H:%M}" for moment in hours(day).values())] for day in past]
    write_table("timecard.csv", ["worker", "role", "start", "end"], worked)
    json.loads(command("inspect", "timecard.csv", "--json", "--save", "choices.toml"))
    assert callable(inspect_tables)
    command("forecast", "orders.csv", "--timezone", "UTC", "--week-start", str(WEEK), "--output", "forecast.csv")
    forecast = list(csv.DictReader(Path("forecast.csv").read_text("utf-8-sig").splitlines()))
    assert list(forecast[0]) == ["start", "value", "low", "high"]
    assert round(sum(float(row["value"]) for row in forecast)) == 7 * 6 * 20
    flags = ["--timezone", "UTC", "--driver", "orders", "--output", "fitted.toml"]
    command("fit-standards", "orders.csv", "timecard.csv", *flags)
    assert "[[standards]]" in Path("fitted.toml").read_text()


if __name__ == "__main__":
    if sys.argv[1:2] == ["fill"]:
        print(json.dumps(fill(sys.argv[2])))
    elif sys.argv[1:2] == ["files"]:
        write_files()
    else:
        use_the_library()
        use_the_commands()
        use_the_service()
