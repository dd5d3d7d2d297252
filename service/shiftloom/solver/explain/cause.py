"""The answer to "why?", for open demand and for a missed minimum."""

from typing import NamedTuple

from shiftloom.solver.explain import messages
from shiftloom.solver.model.messages import Message


class Cause(NamedTuple):
    """Why a roster leaves something undone."""

    name: str
    """The `cause` in results: the name of a rule, or a word such as UNASSIGNED."""
    message: Message


UNASSIGNED = "unassigned"
"""No rule is in the way. The roster simply does not do it."""

UNEXPLAINED = Cause("unexplained", messages.no_time_to_explain())
