"""Draw a decision tree as SVG. It grows to the right, with a row for each leaf. Lengths are in pixels."""

from html import escape
from textwrap import wrap
from typing import NamedTuple

_MARGIN = 10
_BOX_WIDTH = 190
_BOX_HEIGHT = 54
_COLUMN_WIDTH = 232
_ROW_HEIGHT = 64

_CHARACTERS_PER_LINE = 28
_LINES_PER_PARAGRAPH = 2
_LINES_PER_BOX = 3
_LINE_HEIGHT = 15
_BASELINE_OFFSET = 4

_BEND_OFFSET = 12
"""From a box's right edge to the bend in its connectors."""
_ANSWER_OFFSET = 15
"""From the bend to the middle of the word "yes" or "no"."""
_MAX_LEAF_OPACITY = 0.7


class DiagramNode(NamedTuple):
    """A question with the nodes for yes and for no, or a leaf with a probability."""

    text: str
    children: tuple["DiagramNode", ...] = ()
    probability: float = 0
    """From 0 to 1. The likelier a leaf, the greener it is drawn."""


def draw_tree(root: DiagramNode, title: str) -> str:
    """Return a self-contained SVG of the tree. All text is escaped."""
    canvas = _Canvas()
    canvas.add_subtree(root, depth=0)
    width = 2 * _MARGIN + canvas.max_depth * _COLUMN_WIDTH + _BOX_WIDTH
    height = _MARGIN + canvas.row_count * _ROW_HEIGHT
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" text-anchor="middle">'
        f'<title>{_escaped(title)}</title><rect width="100%" height="100%" fill="#fff"/>'
        f"{''.join(canvas.elements)}</svg>"
    )


class _Canvas:
    """The elements drawn so far, and the room that they take."""

    def __init__(self) -> None:
        self.elements: list[str] = []
        self.row_count = 0
        self.max_depth = 0

    def add_subtree(self, node: DiagramNode, depth: int) -> float:
        """Draw a node and all below it, and return the y of its middle."""
        self.max_depth = max(self.max_depth, depth)
        left = _MARGIN + depth * _COLUMN_WIDTH
        if node.children:
            # A question sits halfway between its answers.
            child_middles = [self.add_subtree(child, depth + 1) for child in node.children]
            middle = sum(child_middles) / len(child_middles)
            for answer, child_middle in zip(("yes", "no"), child_middles, strict=True):
                self.elements.append(_connector(left, middle, child_middle, answer))
        else:
            middle = _MARGIN + _BOX_HEIGHT / 2 + self.row_count * _ROW_HEIGHT
            self.row_count += 1
        self.elements.append(_box(node, left, middle))
        return middle


def _connector(left: int, middle: float, child_middle: float, answer: str) -> str:
    """Return the labelled line from a question's box to one of its children."""
    right = left + _BOX_WIDTH
    bend = right + _BEND_OFFSET
    return (
        f'<path d="M{right} {middle:g}H{bend}V{child_middle:g}H{left + _COLUMN_WIDTH}" fill="none" stroke="#64748b"/>'
        f'<text x="{bend + _ANSWER_OFFSET}" y="{child_middle - _BASELINE_OFFSET:g}" fill="#475569" font-size="11">'
        f"{answer}</text>"
    )


def _box(node: DiagramNode, left: int, middle: float) -> str:
    """Return a node's box. Text that does not fit is cut short, and shown whole as a tooltip."""
    if node.children:
        fill = 'fill="#f1f5f9"'
    else:
        fill = f'fill="#22c55e" fill-opacity="{_MAX_LEAF_OPACITY * node.probability:.2f}"'

    lines = []
    for paragraph in node.text.split("\n"):
        lines += wrap(paragraph, _CHARACTERS_PER_LINE, max_lines=_LINES_PER_PARAGRAPH, placeholder="…")
    lines = lines[:_LINES_PER_BOX]
    centre = left + _BOX_WIDTH // 2
    first_baseline = middle + _BASELINE_OFFSET - _LINE_HEIGHT * (len(lines) - 1) / 2
    text = "".join(
        f'<text x="{centre}" y="{first_baseline + _LINE_HEIGHT * index:g}" fill="#0f172a">{_escaped(line)}</text>'
        for index, line in enumerate(lines)
    )
    return (
        f'<g><title>{_escaped(node.text)}</title><rect x="{left}" y="{middle - _BOX_HEIGHT / 2:g}" '
        f'width="{_BOX_WIDTH}" height="{_BOX_HEIGHT}" rx="6" {fill} stroke="#64748b"/>{text}</g>'
    )


def _escaped(text: str) -> str:
    """Return the text as safe markup. Unprintable characters become spaces, since XML forbids some of them."""
    return escape("".join(character if character.isprintable() else " " for character in text))
