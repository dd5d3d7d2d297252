"""The pages that only read. Each is a plain function, so that it runs off the event loop."""

import time
from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, BackgroundTasks, HTTPException, Query, Response
from fastapi.responses import PlainTextResponse

from shiftloom.app.editing.drafts import read_drafts
from shiftloom.app.staff.views import count_waiting
from shiftloom.store import journal
from shiftloom.web.access import may_start
from shiftloom.web.adapters import Revision
from shiftloom.web.pages import actions
from shiftloom.web.pages.answers import PageRoute, show
from shiftloom.web.pages.editing import DraftId, draft_page
from shiftloom.web.pages.served import progress, serve, week_state
from shiftloom.web.pages.timeline import timelines
from shiftloom.web.pages.vacancy import as_shift, vacancy
from shiftloom.web.requests import TheCaller, TheService
from shiftloom_schemas import Shift
from shiftloom_schemas.base import Day, Id, Instant, Text

SITES_A_PAGE = 100


router = APIRouter(route_class=PageRoute)


@router.get("/")
def sites_page(
    service: TheService, caller: TheCaller, find: Text = "", page: Annotated[int, Query(ge=1, le=10**6)] = 1
) -> Response:
    """List the sites, each with its state and next deadline."""
    found = service.views.sites((page - 1) * SITES_A_PAGE, SITES_A_PAGE + 1, find.strip(), caller.sites)
    more, total = len(found) > SITES_A_PAGE, service.views.site_count(caller.sites)
    now = datetime.now(UTC)
    return show(
        "sites.html",
        sites=found[:SITES_A_PAGE],
        find=find,
        page=page,
        more=more,
        total=total,
        now=now,
        may_start=may_start(caller),
    )


@router.get("/site")
def site_page(service: TheService, caller: TheCaller, site: Id) -> Response:
    """List all of a site's weeks."""
    described, weeks = service.views.site(site), service.views.weeks(site)
    if described is None and not weeks:
        raise HTTPException(404, f"The site “{site}” has not been described, and has no weeks.")
    with service.database.read() as session:
        waiting, entries = count_waiting(session, site, time.time()), journal.read(session, 20, site)
    shown = {"weeks": weeks, "ahead": service.views.future_events(site, 10), "waiting": waiting, "entries": entries}
    return show("site.html", site_id=site, site=described, may_manage=caller.may("manage"), **shown)


@router.get("/week")
def week_page(
    service: TheService,
    caller: TheCaller,
    later: BackgroundTasks,
    site: Id,
    week: Day,
    revision: Revision = None,
    draft: DraftId | None = None,
) -> Response:
    """Show a revision; by default the newest, even if it is not published. With `draft`, show those edits made."""
    state = week_state(service.views, site, week)
    if not state.revision and revision is None:
        return show(
            "pending.html",
            site_id=site,
            site=service.views.site(site),
            state=state,
            progress=progress(state),
            now=datetime.now(UTC),
        )
    drafts = read_drafts(service.database, site, week) if caller.may("manage") else []
    if own := next((each for each in drafts if each.id == draft), None):
        return draft_page(service, site, week, own)
    served = serve(service, caller, site, state, revision)
    if served.can_change:
        later.add_task(service.desks.warm, site, week, time.time())
    shown = {"rota": served.rota, "timelines": timelines(served.rota), "progress": progress(state)}
    return show("week.html", served=served, editor=served.editor, drafts=drafts, **shown)


@router.get("/week-progress")
def week_progress(service: TheService, site: Id, week: Day) -> Response:
    """Tell a page that waits for a roster whether to load again."""
    return PlainTextResponse(progress(week_state(service.views, site, week)))


@router.get("/worker")
def worker_page(
    service: TheService, caller: TheCaller, site: Id, week: Day, worker: Id, revision: Revision = None
) -> Response:
    """Show a worker's week, and what has been learned about them."""
    from shiftloom.learning import DEFAULT_PARAMETERS, describe

    served = serve(service, caller, site, week_state(service.views, site, week), revision)
    if worker not in served.rota.roster:
        raise HTTPException(404, f"This week has no worker “{worker}”.", {"location": served.link("week")})
    model, rota = service.views.model(site, worker), served.rota
    staff = service.views.workers(site)
    roles = {role for one in staff if one.id == worker for role in one.roles}
    team_size = DEFAULT_PARAMETERS.forecast.max_team_size
    colleagues = [one.id for one in staff if not roles.isdisjoint(one.roles)][:team_size]
    learned = model and describe(model, rota.site, service.views.models(site, colleagues).values())
    return show("worker.html", served=served, rota=rota, row=rota.row(worker), learned=learned)


@router.get("/shift")
def shift_page(
    service: TheService,
    caller: TheCaller,
    site: Id,
    week: Day,
    start: Instant,
    end: Instant,
    worker: Id | None = None,
    role: Id | None = None,
) -> Response:
    """Rank who could take a worker's shift, or a role's open one, in the newest revision."""
    served = serve(service, caller, site, week_state(service.views, site, week), None)
    rota, back = served.rota, {"location": served.link("week")}
    shifts: list[Shift | None] = [*rota.roster.get(worker or "", ())]
    if worker is None:
        shifts = [as_shift(rota, gap) for gap in rota.result.open_shifts if gap.role == role]
    shift = next((each for each in shifts if each and (each.start, each.end) == (start, end)), None)
    if shift is None:
        raise HTTPException(404, "The newest revision has no such shift. The roster may have changed.", back)
    found = vacancy(rota, shift, served.now)
    absence = [actions.absence(site, found.leave)] if found and found.leave else []
    events = {"absence": absence, "replacement": [actions.request(rota.problem), *absence]}
    return show("shift.html", served=served, rota=rota, shift=shift, vacancy=found, events=events)
