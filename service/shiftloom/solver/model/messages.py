"""What the solver says to people. A message is a code with arguments, and becomes English only as it leaves.

Each code has one wording: a function, marked `@wording`, from the arguments to the English. Calling the marked function
does not word anything. It returns a `Message`, and mypy checks the arguments as it does for any call:

    @wording
    def has_no_role(name: str) -> str:
        return f"{name} has no role."

    message = has_no_role("Ana")  # Message("has_no_role", ("Ana",))
    message.text()                # "Ana has no role."

A rule's wordings are at the end of its own file. The others are in `audit.messages` and `explain.messages`, or beside
the method that gives a warning. No code may read or edit the English. To say something in another way, give its wording
another argument.

Messages are compared and kept in sets. So arguments must be hashable, and should hold no more than the words show.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec

Arguments = ParamSpec("Arguments")


class Verbs(NamedTuple):
    """The verbs that differ between what a roster does and what it would do after a change."""

    works: str
    work: str
    has: str


ACTUAL = Verbs(works="works", work="work", has="has")
HYPOTHETICAL = Verbs(works="would work", work="would work", has="would have")

WORDINGS: dict[str, Callable[..., str]] = {}
"""The wording of each code. It takes the `Verbs`, and then the message's arguments."""


@dataclass(frozen=True)
class Message:
    """Something to be said. Make one by calling a function that is marked `@wording`."""

    code: str
    arguments: tuple[Any, ...]
    keywords: tuple[tuple[str, Any], ...] = ()

    def text(self, verbs: Verbs = ACTUAL) -> str:
        """Return the message in English."""
        return WORDINGS[self.code](verbs, *self.arguments, **dict(self.keywords))


def wording_with_verbs(function: Callable[Concatenate[Verbs, Arguments], str]) -> Callable[Arguments, Message]:
    """Like `wording`, for a violation that can also be said of a shift that is only being tried.

    The function's first parameter is the `Verbs`. They are chosen when the message is worded, not when it is made.
    """
    code = function.__name__.lstrip("_")
    if code in WORDINGS:
        raise ValueError(f"the message {code} already has a wording, in {WORDINGS[code].__module__}")
    WORDINGS[code] = function

    def make_message(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Message:
        return Message(code, arguments, tuple(keywords.items()))

    return make_message


def wording(function: Callable[Arguments, str]) -> Callable[Arguments, Message]:
    """Mark a function as the wording of the code that has its name. Calling it then returns a `Message`."""

    @wraps(function)
    def ignoring_verbs(verbs: Verbs, /, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> str:
        return function(*arguments, **keywords)

    return wording_with_verbs(ignoring_verbs)


class Phrase(NamedTuple):
    """Words that follow the names of one or more people, such as "is away"."""

    singular: str
    plural: str | None = None
    """Needed only if it differs."""

    def text(self, *, plural: bool) -> str:
        """Return the form that agrees with one person or with several."""
        return self.plural if plural and self.plural else self.singular
