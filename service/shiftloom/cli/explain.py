"""`shiftloom explain`."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shiftloom.cli import inputs, outputs
from shiftloom.cli.backtest import load_history
from shiftloom.cli.errors import Failure
from shiftloom.cli.serve import Config
from shiftloom.cli.summary import columns, say
from shiftloom_adapters.errors import InputError, quoted
from shiftloom_schemas import Attendance, Leave, Site, Worker

if TYPE_CHECKING:
    from shiftloom.learning import WorkerModel

_Found = tuple[Site, Worker, dict[str, "WorkerModel"]]


def explain(
    source: Annotated[
        str, typer.Argument(metavar="INPUT", help="A problem with history, a table of history, or a site's id.")
    ],
    worker: Annotated[str, typer.Argument(metavar="WORKER", help="The worker's id or name.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="An .svg file for the tree of shifts.")] = None,
    week_output: Annotated[Path | None, typer.Option(help="An .svg file for the tree of whole weeks.")] = None,
    stored: Annotated[
        bool, typer.Option("--stored", help="INPUT is a site's id: show the model in the service's database.")
    ] = False,
    config: Config = None,
    timezone: inputs.Timezone = None,
    options: inputs.Options = None,
) -> None:
    """Show what was learned about a worker: rules in plain words, what they rest on, and a picture of the tree."""
    from shiftloom.learning import describe

    outputs.check_writable([path for path in (output, week_output) if path], (".svg",))
    if stored:
        site, person, models = _stored(source, worker, config)
    else:
        site, person, models = _fitted(Path(source), worker, timezone, options)
    name, model = person.name or person.id, models.get(person.id)
    if site.learning.model == "none":
        raise Failure(f"{source}: the site's learning.model is none, so nothing is learned")
    if model is None:
        say(f"{name} has no history yet, so their rosters follow the habits of colleagues in the same roles.")
        return
    told = describe(model, site, models.values())
    say(f"{name}: {model.library} model {model.version}", told.summary)
    for title, rules, importances in (
        ("Shifts", told.rules, told.importances),
        ("Whole weeks", told.week_rules, told.week_importances),
    ):
        if rules:
            say("", title, *(f"  {rule}" for rule in rules))
        if rules and importances:
            bars = [[feature, f"{part:.0%}", "#" * round(20 * part)] for feature, part in importances.items()]
            say("  What counts most:", *(f"    {line}" for line in columns(bars, right=[1])))
    saved = {path: svg for path, svg in ((output, told.svg), (week_output, told.week_svg)) if path and svg}
    for path, svg in saved.items():
        outputs.save_text(path, svg + "\n")
    outputs.say_saved(list(saved))
    if week_output and not told.week_svg:
        say(f"warning: {week_output} was not written: a tree of weeks needs two whole weeks of history", err=True)
    if not output:
        say("", "For a picture of the tree, add --output tree.svg")


def _fitted(path: Path, text: str, timezone: str | None, options: list[str] | None) -> _Found:
    from shiftloom.learning import retrain
    from shiftloom.learning.one_shot import history_before

    history: Sequence[Attendance]
    leave: Sequence[Leave] = ()
    through: date | None = None
    try:
        problem = (
            None
            if path.suffix.lower() in (".csv", ".tsv")
            else inputs.load_problem(path, False, timezone, None, options)
        )
    except InputError as error:
        if path.suffix.lower() != ".xlsx" or not timezone:
            raise
        try:
            load_history(path, timezone, options, quiet=True)
        except InputError:
            raise error from None
        problem = None
    if problem:
        site, workers, leave = problem.site, problem.workers, problem.leave
        history, through = history_before(problem)
    elif timezone:
        site, table = load_history(path, timezone, options)
        history = table.records
        workers = tuple(Worker(id=one, name=table.names.get(one, "")) for one in sorted({r.worker_id for r in history}))
    else:
        raise Failure(f"{path}: a table of history needs --timezone")
    worker = _find(workers, text, path)
    roles = {record.role for record in history if record.worker_id == worker.id}
    team = {record.worker_id for record in history if record.role in roles}
    return site, worker, retrain(site, workers, history, team, {}, through=through, leave=leave).models


def _stored(site_id: str, text: str, config: Path | None) -> _Found:
    from shiftloom.app.planning.retraining import read_models
    from shiftloom.app.results.views import Views
    from shiftloom.settings import load_settings
    from shiftloom.store.database import Database

    with Database(load_settings(config).database_url.get_secret_value()) as database:
        database.require_current()
        views = Views(database)
        if (site := views.site(site_id)) is None:
            raise Failure(f"the service has no site {quoted(site_id)}")
        workers = views.workers(site_id)
        with database.read() as session:
            return site, _find(workers, text, site_id), read_models(session, site_id, [one.id for one in workers])


def _find(workers: Sequence[Worker], text: str, source: object) -> Worker:
    found = [w for w in workers if w.id == text] or [w for w in workers if w.name.casefold() == text.casefold()]
    if len(found) != 1:
        some = ", ".join(worker.id for worker in (found or workers)[:8])
        cause = "several workers are named" if found else "there is no worker"
        raise Failure(f"{source}: {cause} {quoted(text)}" + (f"; ids include {some}" if some else ""))
    return found[0]
