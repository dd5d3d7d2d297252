import re
import tomllib
from pathlib import Path

import pytest

from shiftloom_adapters import registry
from tests.adapters.publishing.helpers import export, shift
from tests.adapters.vendors.helpers import run

GUIDE = Path(__file__).parents[2] / "docs/guides/write-an-adapter.md"


def install(folder, monkeypatch, groups):
    """Lay out a distribution's metadata as pip does."""
    info = folder / "acme_clock-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: acme-clock\nVersion: 1.0\n")
    sections = (
        f"[{group}]\n" + "".join(f"{k} = {v}\n" for k, v in entries.items()) for group, entries in groups.items()
    )
    (info / "entry_points.txt").write_text("\n".join(sections))
    monkeypatch.syspath_prepend(folder)


def test_the_guides_adapter_loads_through_its_entry_points(tmp_path, monkeypatch):
    code, project = (re.search(f"```{kind}\n(.*?)```", GUIDE.read_text(), re.S)[1] for kind in ("python", "toml"))
    (tmp_path / "acme_clock.py").write_text(code)
    install(tmp_path, monkeypatch, tomllib.loads(project)["project"]["entry-points"])
    assert "acme" in registry.import_formats()
    result = run("acme", "1 B7 2027-03-01T09:00Z 2027-03-01T17:00Z\n2 B7 soon\n", ids={"workers": {"ana": "B7"}})
    assert [(record.id, record.worker_id) for record in result.attendance] == [("acme:1", "ana")]
    assert result.faults[0].startswith("reply: line 2: ")
    file = export("acme", [shift("ana", 0, 9, 17)], {"workers": {"ana": "B7"}})
    assert file.content == b"B7 2027-03-01T09:00:00-06:00 2027-03-01T17:00:00-06:00\n"


def test_a_broken_package_fails_alone_and_cannot_replace_a_built_in_format(tmp_path, monkeypatch):
    entries = {"gone": "no_such_module:X", "odd": "json:loads", "square": "json:loads"}
    install(tmp_path, monkeypatch, {registry.IMPORTERS: entries})
    with pytest.raises(ValueError, match="cannot be loaded"):
        registry.importer("gone")
    with pytest.raises(ValueError, match="is not an Importer"):
        registry.importer("odd")
    assert run("square", {}).faults == []


def test_every_listed_format_loads():
    assert all(callable(registry.importer(name).read) for name in registry.import_formats())
    assert {registry.exporter(name).kind for name in registry.export_formats()} == {"roster", "payroll"}


def test_unknown_formats_and_options_name_the_known_ones():
    with pytest.raises(registry.UnknownFormat, match="choose from square, wheniwork"):
        run("kronos", {})
    with pytest.raises(ValueError, match="no option 'draft'; it takes drafts"):
        run("square", {}, draft="no")
    with pytest.raises(ValueError, match="drafts is yes or no, not 'maybe'"):
        run("square", {}, drafts="maybe")


def test_the_mapping_may_hold_the_options_of_both_directions_but_no_others():
    assert run("square", {}, ids={"options": {"publish": True, "drafts": False}}).faults == []
    with pytest.raises(ValueError, match="no option 'publsh'"):
        run("square", {}, ids={"options": {"publsh": "yes"}})
