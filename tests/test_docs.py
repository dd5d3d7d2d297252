"""The manual is tested: its `sh` and `python` blocks run, its events are valid and its links lead somewhere."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from shiftloom.cli.main import COMMANDS
from shiftloom_schemas.events import INPUTS, OUTPUTS, Event, Payload
from tests.support.markdown import PAGES, anchors, blocks, links
from tests.support.processes import ROOT


def pages_with(*languages):
    chosen = [page for page in PAGES if not languages or blocks(page, *languages)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.relative_to(ROOT).as_posix())


@pytest.mark.slow
@pages_with("sh", "python")
def test_the_commands_and_snippets_run_in_order(page, tmp_path, monkeypatch):
    """A page's blocks share a folder, their exported variables and working directory, and their Python names."""
    scratch, state = tmp_path / "scratch", tmp_path / "shell-state"
    shutil.copytree(ROOT / "examples", scratch / "examples")
    state.touch()
    monkeypatch.chdir(scratch)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {"__name__": "__main__"}
    for language, line, code in blocks(page, "sh", "python"):
        if language == "python":
            exec(compile("\n" * (line - 1) + code, page, "exec"), names)
            continue
        script = f'source "$0"\n{code}\n{{ export -p; printf "cd %q\\n" "$PWD"; }} > "$0"'
        done = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", script, state],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == 0, f"{page.name}:{line}\n{code}\n{done.stdout[-2000:]}{done.stderr[-2000:]}"


def _payloads(base=Payload):
    for payload in base.__subclasses__():
        if "TYPE" in vars(payload):
            yield payload.TYPE, payload
        yield from _payloads(payload)


def _json_documents(text):
    while text := text.strip():
        document, end = json.JSONDecoder().raw_decode(text)
        yield from document if isinstance(document, list) else [document]
        text = text[end:]


def test_the_events_shown_are_valid():
    shown = [block.code for page in PAGES for block in blocks(page, "json") if '"specversion"' in block.code]
    payloads = dict(_payloads())
    assert shown
    for event in (event for code in shown for event in _json_documents(code)):
        Event[payloads[event["type"]]].model_validate_json(json.dumps(event))


def test_the_reference_lists_every_event_and_command():
    events = (ROOT / "docs/reference/events.md").read_text()
    names = [name.removeprefix("shiftloom.").removesuffix(".v1") for name in (*INPUTS, *OUTPUTS)]
    assert [name for name in names if f"`{name}`" not in events] == []
    commands = (ROOT / "docs/reference/solving.md").read_text()
    assert [name for name in COMMANDS if f"`{name}`" not in commands] == []


@pages_with()
def test_relative_links_lead_somewhere(page):
    broken = []
    for link in links(page):
        parts = urlsplit(link)
        target = page.parent / unquote(parts.path) if parts.path else page
        if parts.scheme:
            continue
        inside = target.exists() and target.resolve().is_relative_to(ROOT.resolve())
        if not inside or (parts.fragment and target.suffix == ".md" and unquote(parts.fragment) not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_leads_to_every_page():
    reached, waiting = set(), [PAGES[0].resolve()]
    while waiting:
        reached.add(page := waiting.pop())
        targets = {(page.parent / urlsplit(link).path).resolve() for link in links(page)}
        waiting += [target for target in targets - reached if target.suffix == ".md" and target.is_file()]
    assert [page.name for page in PAGES if page.resolve() not in reached] == []


@pages_with("console")
def test_commands_that_cannot_run_here_at_least_exist(page):
    text = "".join(block.code for block in blocks(page, "console"))
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    for program, known in {"make": targets, "shiftloom": COMMANDS}.items():
        assert set(re.findall(rf"^(?:\$ )?(?:\.venv/bin/)?{program} ([a-z][a-z-]*)", text, re.MULTILINE)) <= set(known)
