"""`shiftloom demo`."""

import asyncio
import json
import shlex
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shiftloom.cli.errors import Failure

if TYPE_CHECKING:
    from shiftloom.app.results.views import Roster
    from shiftloom.bootstrap import Service
    from shiftloom_schemas.events import Event

_STAGES = {
    "compiling": "Compiling the solver. This happens once, and takes up to a minute.",
    "learning": "Learning each worker's habits from their history.",
    "solving": "Designing shifts and choosing who works them.",
}


def demo(
    folder: Annotated[Path, typer.Option(help="Where to save the roster and the database.")] = Path("shiftloom-demo"),
    time_limit: Annotated[float, typer.Option(min=0.1, max=600, help="Seconds to search.")] = 5,
    events: Annotated[bool, typer.Option("--events", help="Only print the events, for `shiftloom send`.")] = False,
) -> None:
    """Feed a synthetic café through the embedded service, and show next week's roster."""
    week, feed = _cafe(time_limit)
    if events:
        typer.echo("\n".join(json.dumps(json.loads(event.to_json())) for event in feed))
        return

    from pydantic import SecretStr

    from shiftloom.app.monitoring.logs import configure_logs
    from shiftloom.bootstrap import Service
    from shiftloom.cli import outputs, summary
    from shiftloom.settings import Settings

    folder.mkdir(parents=True, exist_ok=True)
    files = [folder / f"roster{suffix}" for suffix in (".csv", ".json", ".html")]
    outputs.check_writable(files, outputs.ROSTERS)
    for suffix in ("", "-wal", "-shm"):
        (folder / f"demo.db{suffix}").unlink(missing_ok=True)
    url = f"sqlite:///{folder / 'demo.db'}"
    # Built without validation so that no SHIFTLOOM_* variable can point the demo at a real broker or database.
    settings = Settings.model_construct(
        database_url=SecretStr(url), settle_seconds=0, retry_seconds=0, log_level="error"
    )
    configure_logs("error", "text")
    roster = asyncio.run(_run(Service(settings), week, feed))

    typer.echo(f"Published revision {roster.revision}, guided by {len(roster.result.models)} workers' models.\n")
    summary.show(roster.problem, roster.result)
    outputs.save_text(folder / "events.jsonl", "".join(f"{event.to_json()}\n" for event in feed))
    outputs.save(files, roster.problem, roster.result)
    outputs.say_saved([*files, folder / "events.jsonl"])
    typer.echo(f"To go on in a browser: SHIFTLOOM_DATABASE_URL={shlex.quote(url)} shiftloom serve")
    typer.echo(f"Open the roster page: {files[-1].resolve().as_uri()}")


def _cafe(time_limit: float) -> tuple[date, list["Event[Any]"]]:
    """Return next week, and the café's events for it."""
    from shiftloom import examples
    from shiftloom_schemas import Publication, Search

    now = datetime.now(UTC)
    tomorrow = now.date() + timedelta(days=1)
    problem = examples.cafe(tomorrow + timedelta(days=7 - tomorrow.weekday()))
    own = {"search": Search(time_limit=time_limit), "publication": Publication(weekday="thu")}
    problem = problem.model_copy(update={"site": problem.site.model_copy(update=own)})
    return problem.week_start, examples.as_events(problem, now)


async def _run(service: "Service", week: date, feed: list["Event[Any]"]) -> "Roster":
    from shiftloom.store.dead_letters import Delivery

    site_id, untold = feed[0].data.site_id, dict(_STAGES)
    service.pool.on_stage = lambda _, stage: typer.echo(untold.pop(stage)) if stage in untold else None
    async with service.running():
        typer.echo(f"Sending {len(feed)} events: a synthetic café, its staff, their history, a forecast and a request.")
        receipts = await asyncio.to_thread(service.ingest, [Delivery(event.to_json().encode()) for event in feed])
        if fault := next((receipt.fault for receipt in receipts if receipt.fault), None):
            raise Failure(f"the service refused an event: {fault}")
        while (state := service.views.week(site_id, week)) and state.state == "queued":
            await asyncio.sleep(0.1)
    if (roster := service.views.roster(site_id, week)) is None:
        raise Failure(f"no roster was made: {state and state.message}")
    return roster
