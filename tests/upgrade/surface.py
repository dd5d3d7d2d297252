"""List the public names of whichever release is installed. As a script, it prints them."""

import re
import sys
import warnings
from contextlib import redirect_stdout

from prometheus_client import generate_latest
from pydantic import BaseModel
from typer.main import get_command

import shiftloom
import shiftloom_schemas
from shiftloom import metrics
from shiftloom.bootstrap import Service
from shiftloom.cli.main import app
from shiftloom.settings import Settings
from shiftloom.web.server import create_app
from shiftloom_adapters import registry
from shiftloom_schemas import edits, events


def public_names(database_url):
    """Return one line for each name that the compatibility promise covers."""
    names = {*_python_names(), *_event_names(), *_command_names(get_command(app), "shiftloom")}
    names |= {*_routes(database_url), *_metric_names()}
    names |= {f"setting {name}" for name in Settings.model_fields}
    names |= {f"import {name}" for name in registry.import_formats()}
    names |= {f"export {name}" for name in registry.export_formats()}
    return sorted(names)


def _python_names():
    for name in shiftloom.__all__:
        yield f"python shiftloom.{name}"
    for name in shiftloom_schemas.__all__:
        yield f"python shiftloom_schemas.{name}"
    exported = [getattr(shiftloom_schemas, name) for name in shiftloom_schemas.__all__]
    for model in (*exported, edits.Edit, edits.WhatIf, edits.Effect):
        if issubclass(model, BaseModel):
            yield from (f"field {model.__name__}.{field}" for field in model.model_fields)


def _event_names():
    for name, payload in (events.INPUTS | events.OUTPUTS).items():
        yield f"event {name} {payload.__name__} on {payload.TOPIC}"
        yield from (f"field {payload.__name__}.{field}" for field in payload.model_fields)


def _command_names(command, path):
    yield f"command {path}"
    for parameter in command.params:
        yield from (f"command {path} {flag}" for flag in parameter.opts if flag.startswith("-"))
    if hasattr(command, "list_commands"):
        context = command.context_class(command)
        for name in command.list_commands(context):
            _, subcommand, _ = command.resolve_command(context, [name])
            yield from _command_names(subcommand, f"{path} {name}")


def _routes(database_url):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Duplicate Operation ID")
        paths = create_app(Service(Settings(database_url=database_url))).openapi()["paths"]
    for path, methods in paths.items():
        yield from (f"route {method.upper()} {path}" for method in methods)


def _metric_names():
    text = generate_latest(metrics.Metrics().registry).decode()
    names = {*re.findall(r"# TYPE (shiftloom_\w+)", text), *metrics.FLEET_GAUGES, *metrics.SITE_GAUGES}
    return [f"metric {name}" for name in names if not name.endswith("_created")]


if __name__ == "__main__":
    with redirect_stdout(sys.stderr):  # The service logs to standard output.
        lines = public_names("sqlite:///unused.db")
    print(*lines, sep="\n")
