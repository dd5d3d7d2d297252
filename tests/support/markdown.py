"""The manual's pages, and the code blocks, links and headings in them."""

import re
from typing import NamedTuple

from markdown_it import MarkdownIt

from tests.support.processes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


class Block(NamedTuple):
    language: str
    line: int
    code: str


def _tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page, *languages):
    fences = [token for token in _tokens(page) if token.type == "fence" and token.info.strip() in languages]
    return [Block(fence.info.strip(), fence.map[0] + 2, fence.content) for fence in fences]


def links(page):
    """Return the targets of a page's links and images."""
    inline = [child for token in _tokens(page) for child in token.children or ()]
    return [target for child in inline if (target := child.attrs.get("href") or child.attrs.get("src"))]


def anchors(page):
    """Return the fragments that GitHub gives a page's headings."""
    tokens = _tokens(page)
    headings = [tokens[i + 1].content for i, token in enumerate(tokens) if token.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
