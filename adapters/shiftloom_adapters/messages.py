"""Messages about input, which keep apart what a caller may need to know or to say in its own way.

A reader's message is mostly plain text. Two kinds of part are not:

- `Advice` says how to settle a fault, and names the option that would. A page that has no options words it differently.
- `SourceName` names a file. A caller that saved an upload under another name shows the original.

Join the parts with `+`. An f-string gives the same English, but loses the parts.

    raise ValueError(f"{quoted(text)} could be either date; set " + option("date_order"))
"""

from collections.abc import Callable
from dataclasses import dataclass


class _Joinable:
    def __add__(self, other: "Text") -> "Message":
        return Message((*_parts_of(self), *_parts_of(other)))

    def __radd__(self, other: str) -> "Message":
        return Message((other, *_parts_of(self)))


@dataclass(frozen=True)
class Advice(_Joinable):
    """Words that tell the user how to settle something."""

    words: str
    option: str | None = None
    """The option that they point to."""

    def __str__(self) -> str:
        return self.words


@dataclass(frozen=True)
class SourceName(_Joinable):
    """The name of a file or folder."""

    name: str
    separator: str = ""
    """What follows the name, and is left out if the name is."""

    def __str__(self) -> str:
        return self.name + self.separator


Part = str | Advice | SourceName


@dataclass(frozen=True)
class Message(_Joinable):
    """A sequence of parts. `str` gives its usual wording."""

    parts: tuple[Part, ...]

    def __str__(self) -> str:
        return "".join(map(str, self.parts))

    @property
    def options(self) -> list[str]:
        """The options that its advice points to, in order."""
        return list(dict.fromkeys(part.option for part in self.parts if isinstance(part, Advice) and part.option))

    def reworded(self, reword: Callable[[Part], Part]) -> "Message":
        """Return it with each part as `reword` gives it."""
        return Message(tuple(map(reword, self.parts)))


Text = Part | Message


def as_message(text: Text) -> Message:
    """Return plain text, or a single part, as a message."""
    return Message(_parts_of(text))


def option(name: str) -> Advice:
    """Return the words "the option NAME"."""
    return Advice(f"the option {name}", name)


def located(source: object, place: str, cause: Text) -> Message:
    """Return "source: place: cause", without a source or a place that is empty."""
    message = as_message(f"{place}: " + cause if place else cause)
    return SourceName(str(source), ": ") + message if str(source) else message


class InputWarning(UserWarning):
    """A warning about input, which keeps the parts of its message for whoever catches it."""

    def __init__(self, text: Text) -> None:
        super().__init__(str(text))
        self.message = as_message(text)


def warning(source: object, cause: Text) -> InputWarning:
    """Return a warning about a whole file or folder, to pass to `warnings.warn`."""
    return InputWarning(located(source, "", cause))


def _parts_of(text: "Text | _Joinable") -> tuple[Part, ...]:
    if isinstance(text, Message):
        return text.parts
    assert isinstance(text, Part)
    return (text,)


# The advice that some caller words in its own way.

SET_KIND = Advice("set the option kind", "kind")
NAME_THE_KIND = Advice("put which in its name")
"""In a folder, where each table has its own kind, this takes the place of SET_KIND."""
SET_WEEK_START = Advice("set the option week_start", "week_start")
WITH_WEEK_START = Advice("with --week-start")
CHOOSE_WEEKS = Advice("choose a week with --week-start, or roster several with the option weeks", "weeks")
