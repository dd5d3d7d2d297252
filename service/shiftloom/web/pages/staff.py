"""The manager's side of the staff's pages: their links, and the answers to their requests."""

import time
from base64 import b64encode
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby
from typing import Annotated, Literal
from urllib.parse import urljoin

from fastapi import APIRouter, Form, HTTPException, Request, Response
from fastapi.responses import JSONResponse

from shiftloom.app.editing.desk import Refused
from shiftloom.app.records.reading import read_workers
from shiftloom.app.staff.views import RequestView, read_requests
from shiftloom.bootstrap import Service
from shiftloom.solver.model import words
from shiftloom.store import links
from shiftloom.store.database import lock_site
from shiftloom.web.pages.answers import PageRoute, go_to, send, show
from shiftloom.web.pages.rendering import link
from shiftloom.web.requests import TheCaller, TheService, outside_url
from shiftloom_adapters.files.writing import csv_bytes
from shiftloom_schemas import Site
from shiftloom_schemas.base import Id
from shiftloom_schemas.edits import Edit, Effect
from shiftloom_schemas.events import StaffRequestDecided

router = APIRouter(route_class=PageRoute)


@router.get("/links")
def links_page(service: TheService, site: Id) -> Response:
    """List the workers, and who has a link."""
    return _links_page(service, _site(service, site), {})


@router.post("/links")
def change_links(
    service: TheService,
    caller: TheCaller,
    request: Request,
    site: Id,
    do: Annotated[Literal["make", "revoke"], Form()],
    worker: Annotated[Id | None, Form()] = None,
) -> Response:
    """Make or revoke a worker's link. With no worker, make one for everyone who has none, or revoke them all."""
    described, now, keys = _site(service, site), time.time(), {}
    with service.database.write() as session:
        lock_site(session, site)
        staff, linked = read_workers(session, site, [worker] if worker else None), links.made_at(session, site)
        if worker and not staff:
            raise HTTPException(404, f"The site has no worker “{worker}”.")
        if do == "revoke":
            links.revoke(session, site, [one.id for one in staff], caller.name, now)
        else:
            today = described.business_day(datetime.fromtimestamp(now, UTC))
            wanted = [w.id for w in staff if worker or (w.id not in linked and (w.employed_until or today) >= today)]
            keys = links.make(session, site, wanted, caller.name, now)
    here = service.settings.public_url or outside_url(request)
    made = {worker_id: urljoin(here, link("me", key=key)) for worker_id, key in keys.items()}
    if "application/json" in request.headers.get("accept", ""):
        return JSONResponse({"links": made})
    return _links_page(service, described, made) if made else go_to(link("links", site=site))


@router.get("/requests")
def requests_page(service: TheService, site: Id) -> Response:
    """List the staff's requests, each with what approving it would do."""
    return _requests_page(service, _site(service, site))


@router.post("/requests")
def answer_request(
    service: TheService,
    caller: TheCaller,
    site: Id,
    request_id: Annotated[Id, Form()],
    do: Annotated[Literal["approve", "decline"], Form()],
    taker: Annotated[Id | None, Form()] = None,
) -> Response:
    """Approve or decline a request."""
    described = _site(service, site)
    answer = StaffRequestDecided(site_id=site, request_id=request_id, approved=do == "approve", taker_id=taker)
    try:
        send(service, caller.name, answer)
    except Refused as refusal:
        return _requests_page(service, described, str(refusal))
    return go_to(link("requests", site=site))


def _site(service: Service, site_id: str) -> Site:
    if (site := service.views.site(site_id)) is None:
        raise HTTPException(404, f"The site “{site_id}” has not been described.")
    return site


def _links_page(service: Service, site: Site, made: dict[str, str]) -> Response:
    with service.database.read() as session:
        staff = sorted((words.name(worker), worker.id) for worker in read_workers(session, site.id))
        linked = links.made_at(session, site.id)
    table = csv_bytes(
        [("worker_id", "name", "link"), *((key, name, made[key]) for name, key in staff if key in made)], bom=True
    )
    download = f"data:text/csv;base64,{b64encode(table).decode()}"
    return show("links.html", site=site, staff=staff, linked=linked, made=made, download=download)


def _requests_page(service: Service, site: Site, fault: str = "") -> Response:
    with service.database.read() as session:
        found = read_requests(session, site, time.time())
    effects = {one.id: list(_effects(service, site, one)) for one in found if one.state == "waiting"}
    return show("requests.html", 409 if fault else 200, site=site, requests=found, effects=effects, fault=fault)


def _effects(service: Service, site: Site, request: RequestView) -> Iterator[Effect]:
    """Yield the audit's view of the request, for each week in which it changes a shift."""
    for week, shifts in groupby(request.shifts, lambda shift: site.week_of(site.business_day(shift.start))):
        taken = {"worker_id": request.taker_id}
        steps = [[Edit(before=s, after=s.model_copy(update=taken) if request.taker_id else None)] for s in shifts]
        with suppress(Refused):
            yield service.desks.open(site.id, week, time.time()).trial(steps).effect
