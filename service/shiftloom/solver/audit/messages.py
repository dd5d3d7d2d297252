"""The wordings of the violations that are no one rule's. All but the first follow a worker's name."""

from typing import Literal

from shiftloom.solver.model import words
from shiftloom.solver.model.messages import wording
from shiftloom.solver.model.spans import Span

FixedBy = Literal["past", "pinned", "regular_shifts"]


@wording
def unknown_worker(worker_id: str, shift: Span) -> str:
    return f"There is no worker {worker_id!r}, who is given {words.span(shift)}."


@wording
def outside_horizon(shift: Span, horizon_title: str) -> str:
    return f"works {words.span(shift)}, which is not in {horizon_title}"


@wording
def fixed_shift_changed(fixed_by: FixedBy, shift: Span, *, is_missing: bool) -> str:
    state = {"past": "has begun", "pinned": "may not move", "regular_shifts": "is agreed as regular"}[fixed_by]
    change = "it is not in the roster" if is_missing else "its breaks or roles have changed"
    return f"has a shift that {state}, {words.span(shift)}, but {change}"


@wording
def new_shift_in_past(shift: Span) -> str:
    return f"is given a new shift in the past, {words.span(shift)}"


@wording
def not_designed(shift: Span) -> str:
    return f"works {words.span(shift)}, which is not among the designed shifts"
