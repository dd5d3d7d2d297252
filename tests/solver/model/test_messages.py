"""Messages are codes with arguments. These tests hold the codes and their wordings together."""

import ast
import importlib
from collections import Counter
from pathlib import Path

import pytest

from shiftloom import solver
from shiftloom.solver.explain import messages, replacements
from shiftloom.solver.model.messages import HYPOTHETICAL, WORDINGS, Phrase, wording
from shiftloom.solver.rules.apply import index_problem
from shiftloom.solver.rules.totals.weekly_days import MaxDays
from tests.support.weeks import person, shift, week

SOLVER = Path(solver.__file__).parent
TREES = {path: ast.parse(path.read_text()) for path in sorted(SOLVER.rglob("*.py"))}


def wordings_in(tree):
    """The names of the functions that a module marks as wordings."""
    return [
        node.name
        for node in tree.body
        if isinstance(node, ast.FunctionDef)
        and any(ast.unparse(decorator) in ("wording", "wording_with_verbs") for decorator in node.decorator_list)
    ]


def names_read_in(tree):
    """How often a module reads each name, as it stands or as `messages.name`."""
    names = Counter()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            names[node.id] += 1
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "messages":
            names[f"messages.{node.attr}"] += 1
    return names


def test_every_code_has_just_one_wording():
    codes = []
    for path, tree in TREES.items():
        if names := wordings_in(tree):
            module = path.relative_to(SOLVER).with_suffix("").parts
            importlib.import_module(".".join([solver.__name__, *module]))
            codes += [name.lstrip("_") for name in names]
    assert sorted(codes) == sorted(WORDINGS)


def test_no_message_is_made_but_by_its_wording():
    """So no code can be misspelt, or lack a wording."""
    makers = {
        path.relative_to(SOLVER).as_posix()
        for path, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "Message"
    }
    assert makers == {"model/messages.py"}


def test_every_wording_is_used():
    read = {path: names_read_in(tree) for path, tree in TREES.items()}
    unused = []
    for path, tree in TREES.items():
        package = [names for other, names in read.items() if other.parent == path.parent]
        for name in wordings_in(tree):
            if not read[path][name] and not any(names[f"messages.{name}"] for names in package):
                unused.append(name)
    assert unused == []


def test_a_code_cannot_be_worded_twice():
    def site_is_closed():
        return "We are shut."

    with pytest.raises(ValueError, match=r"site_is_closed already has a wording, in .*explain\.messages"):
        wording(site_is_closed)
    assert messages.site_is_closed().text() == "The site is closed then."


def test_one_message_is_worded_as_what_is_so_or_as_what_would_be():
    ana = index_problem(week(["ana"])).people["ana"]
    [finding] = MaxDays().check(ana, [shift("ana", "mon 9-13"), shift("ana", "tue 9-13")], 1)
    assert finding.message.text() == "ana works 2 days in the week; the limit is 1."
    assert finding.message.text(HYPOTHETICAL) == "ana would work 2 days in the week; the limit is 1."


def test_a_name_that_reads_like_part_of_a_sentence_is_left_alone():
    problem = week([person("ana", name="Ana, but both work here", limits={"no_work": [{}]})])
    [barred] = replacements(problem, [], shift(None, "mon 9-13", "floor")).barred
    assert barred.message == "Ana, but both work here may not work Mon 5 Apr 09:00 to 13:00."


def test_a_phrase_agrees_with_its_number():
    assert [Phrase("is away", plural="are away").text(plural=many) for many in (False, True)] == ["is away", "are away"]
    assert Phrase("would work").text(plural=True) == "would work"
