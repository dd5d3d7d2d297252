"""No modules import each other in a circle, whether at the top, inside a function or only for their types."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support.processes import ROOT

PACKAGES = ("service/shiftloom", "adapters/shiftloom_adapters", "schemas/shiftloom_schemas")


def modules_in(packages):
    """Return the file of each module, by its name."""
    modules = {}
    for package in packages:
        for path in package.rglob("*.py"):
            parts = path.relative_to(package.parent).with_suffix("").parts
            modules[".".join(parts).removesuffix(".__init__")] = path
    return modules


def imports_of(name, modules):
    """Yield the modules that one names in any of its import statements."""
    path = modules[name]
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                submodule = f"{source}.{alias.name}"
                yield submodule if submodule in modules else source


def find_circle(packages):
    """Return the modules of one circle, or an empty list."""
    modules = modules_in(packages)
    graph = {name: set(imports_of(name, modules)) & modules.keys() for name in modules}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_the_source_has_no_import_circle():
    packages = [ROOT / package for package in PACKAGES]
    assert all(modules_in([package]) for package in packages)
    assert find_circle(packages) == []


@pytest.mark.parametrize(
    "way_back",
    [
        "import shop.first",
        "from . import first",
        "def later():\n    from shop.first import thing",
        "if TYPE_CHECKING:\n    from .first import Thing",
    ],
)
def test_a_circle_is_found_however_it_is_written(tmp_path, way_back):
    package = tmp_path / "shop"
    package.mkdir()
    (package / "first.py").write_text("from shop import second")
    (package / "second.py").write_text(way_back)
    assert set(find_circle([package])) == {"shop.first", "shop.second"}
