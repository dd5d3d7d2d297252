"""The errors that readers raise."""

from pydantic import ValidationError

from shiftloom_adapters.messages import InputWarning, Message, Text, as_message, located
from shiftloom_schemas.base import describe


class InputError(ValueError):
    """Input that cannot be read. Its text is one line that names the source, the place in it and the cause."""

    def __init__(self, source: object, place: str | int | None, cause: Text) -> None:
        self.source = str(source)
        self.place = f"line {place}" if isinstance(place, int) else place or ""
        self.cause = str(cause)
        self.message = as_message(cause)
        """The cause with its parts, such as the options that would settle it."""
        super().__init__(self.source, self.place, self.cause)

    def __str__(self) -> str:
        return " ".join(": ".join(part for part in (self.source, self.place, self.cause) if part).split())


class UnknownWorker(ValueError):
    """A record names someone who is not among the site's workers."""


def message_of(error: Exception) -> Message:
    """Return all that an error or a warning says, with its parts if it has any."""
    if isinstance(error, InputError):
        return located(error.source, error.place, error.message)
    if isinstance(error, InputWarning):
        return error.message
    if isinstance(error, ValidationError):
        return as_message(describe(error))
    if error.args and isinstance(error.args[0], Message):
        return error.args[0]
    return as_message(str(error))


def quoted(value: object, most: int = 60) -> str:
    """Return a value as a message shows it: in quotes, on one line, and cut short."""
    text = str(value)
    return repr(text if len(text) <= most else text[: most - 3] + "...")
