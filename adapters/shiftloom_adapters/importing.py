"""What an importer is given and what it yields."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import BinaryIO

from shiftloom_adapters.errors import InputError, UnknownWorker
from shiftloom_adapters.mapping import IdMap
from shiftloom_adapters.messages import InputWarning, Message, located
from shiftloom_schemas import Site
from shiftloom_schemas.events import Payload


@dataclass(frozen=True)
class Document:
    """One file, reply or webhook. For bytes in memory, pass `io.BytesIO(data)`."""

    stream: BinaryIO
    """Seekable, and at its start."""
    name: str
    """What messages call it."""
    as_of: datetime
    """When it was saved or fetched, with an offset: the time of every record that has none of its own."""


@dataclass(frozen=True)
class ImportContext:
    """The site that documents are read for, and how."""

    site: Site
    ids: IdMap = field(default_factory=IdMap)
    options: Mapping[str, str] = field(default_factory=dict)
    workers: Collection[str] | None = None
    """The site's workers, if they are known. A record about anyone else is then a fault.

    A mapping from id to name also lets a table refer to them by name.
    """

    def worker(self, vendor_id: str) -> str:
        """Return Shiftloom's id for the worker that a shift, punch or leave names; ValueError if they are unknown."""
        ours = self.ids.worker(vendor_id)
        if self.workers is not None and ours not in self.workers:
            raise UnknownWorker(f"unknown worker {ours!r}")
        return ours


@dataclass(frozen=True)
class Record:
    """Facts that were read, ready to become an event."""

    payload: Payload
    time: datetime
    """When the vendor last changed them, or else the document's `as_of`. Of two versions the later wins."""


@dataclass(frozen=True)
class Notice:
    """Something that was left out or assumed on purpose. It is reported, but it is no fault."""

    source: str
    place: str
    cause: str
    message: Message | None = field(default=None, compare=False, repr=False, kw_only=True)
    """The cause with its parts, if it has any."""

    @classmethod
    def left_out(cls, error: InputError) -> "Notice":
        """Return the notice that something is left out because of an error."""
        message = "left out: " + error.message
        return cls(error.source, error.place, str(message), message=message)

    def as_warning(self) -> InputWarning:
        """Return it as something to pass to `warnings.warn`."""
        return InputWarning(located(self.source, self.place, self.message or self.cause))

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.place, self.cause) if part)


Outcome = Record | InputError | Notice


@dataclass(frozen=True)
class Importer:
    """A format that can be read.

    `read` yields an `InputError` for a bad record and goes on. It raises one if a whole document is unreadable.
    """

    read: Callable[[Sequence[Document], ImportContext], Iterable[Outcome]]
    options: Collection[str] = ()
    """The names of the options that it takes."""
