"""A sheet of text cells, and reading one from delimited text."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby, islice, takewhile
from typing import BinaryIO, NamedTuple

from shiftloom_adapters.errors import InputError
from shiftloom_adapters.files.code_pages import NO_HINTS, Hints
from shiftloom_adapters.files.text import MAX_TABLE_BYTES, check_size, detect_encoding
from shiftloom_adapters.messages import Text

MAX_COLUMNS = 1000
MAX_LINE = 100_000

_BUFFER = 2**16
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060\x1a"))
_SPACES = dict.fromkeys(map(ord, "\u00a0\u202f\u2009"), " ")
_SPACED_LOG = re.compile(r" *(\w+ +)+[\d/.-]{8,10} +\d\d?:[\d:]+( +\w+)*\s*")
"""A clock's log, whose cells only spaces part."""
_GUARDED = re.compile("""'('*\\s*[-=+@\uff0d\uff1d\uff0b\uff20].*)|="([^"]*)\"""", re.S)


class Row(NamedTuple):
    """A row that is not empty. Cells are trimmed, and those at its end may be left out."""

    number: int
    """The line on which it starts, or its number in the worksheet."""
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """A CSV file or one worksheet. A worksheet's dates and times come as ISO text."""

    source: str
    rows: Callable[[], Iterator[Row]]
    """Streams the rows from the top, as often as it is called."""
    title: str | None = None
    """The name of a worksheet."""
    delimiter: str = ""
    hidden: bool = False
    doubt: str = ""
    """What was assumed about the encoding, for the user to know."""
    turned: bool = False
    """Whether its rows are the file's columns."""

    def place(self, row: int | None = None) -> str:
        """Name a row as the user's editor does."""
        unit = "column" if self.turned else "line" if self.title is None else "row"
        parts = [f"sheet {self.title!r}"] * (self.title is not None) + [f"{unit} {row}"] * bool(row)
        return ", ".join(parts)

    def fault(self, row: int | None, cause: Text) -> InputError:
        """Return an error about a row, or about the whole sheet."""
        return InputError(self.source, self.place(row), cause)


def tidy(cell: str) -> str:
    """Trim a cell, drop invisible marks, and compose its accents."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE | _SPACES))
    return cell.strip(" \t\r\n\x1a\u3000")


def unguarded(cell: str) -> str:
    """Undo the ways of keeping a CSV cell as text: '=name and ="007"."""
    guarded = _GUARDED.fullmatch(cell)
    return guarded[1] or guarded[2] if guarded else cell


def text_sheet(stream: BinaryIO, name: str, encoding: str | None = None, hints: Hints = NO_HINTS) -> Sheet:
    """Return delimited text as a sheet. The delimiter is a comma, semicolon, tab or bar."""
    check_size(stream, name, MAX_TABLE_BYTES)
    codec = detect_encoding(stream, name, encoding, hints)

    def chunks() -> Iterator[Iterable[str]]:
        text, number = io.TextIOWrapper(io.BufferedReader(_Cursor(stream), _BUFFER), codec.name, newline=""), 0
        lines = iter(partial(text.readline, MAX_LINE), "")
        while chunk := list(islice(lines, 100)):
            whole = "".join(chunk)
            fitting = list(takewhile(lambda line: len(line) < MAX_LINE, chunk)) if len(whole) >= MAX_LINE else chunk
            yield [line.lstrip("\ufeff") for line in fitting] if "\ufeff" in whole else fitting
            number += len(fitting)
            if len(fitting) < len(chunk):
                raise InputError(name, number + 1, f"the line is over the limit of {MAX_LINE:,} characters")

    head = list(islice(chain.from_iterable(chunks()), 100))
    if re.match(r"\s*(\{\s*[\"}]|\[\s*[{\]]|<[?!a-zA-Z])", "".join(head)):
        raise InputError(name, None, "the file is JSON, XML or HTML, not a table; save it as CSV or .xlsx")
    hint = re.fullmatch(r'"?sep=([,;\t|])"?\s*', head[0]) if head else None
    delimiter = hint[1] if hint else _delimiter(head)

    def rows() -> Iterator[Row]:
        spaced = _is_spaced(head, delimiter)
        reader = csv.reader(
            chain.from_iterable(chunks()), delimiter=delimiter, skipinitialspace=True, strict=not spaced
        )
        number, new = 1, tuple.__new__
        try:
            for raw in reader:
                if (whole := "".join(raw)).isascii() and "'" not in whole and "=" not in whole and "\x1a" not in whole:
                    cells = list(map(str.strip, raw))
                else:
                    cells = [unguarded(tidy(cell)) for cell in raw]
                if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
                    raise InputError(name, number, f"the row is over the limit of {MAX_COLUMNS:,} columns")
                if any(cells) and not (hint and number == 1):
                    yield new(Row, (number, cells))  # Twice as quick as Row(...).
                number = reader.line_num + 1
        except csv.Error:
            raise InputError(name, number, "a quotation mark opens a cell but does not close it") from None

    return Sheet(name, rows, delimiter=delimiter, doubt=codec.doubt)


def _is_spaced(head: list[str], delimiter: str) -> bool:
    """Tell whether spaces follow closing quotes, which the strict reader refuses."""
    return any(re.search(f'[^"{delimiter}]" +([{delimiter}]|$)', line) for line in head)


def _delimiter(head: list[str]) -> str:
    """Choose the delimiter that splits the longest run of rows. A comma loses a tie: it also comes in values."""

    def run(delimiter: str) -> int:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(csv.reader(head, delimiter=delimiter, skipinitialspace=True))
        runs = groupby(filter(any, rows), key=lambda row: len(row) > 1)
        return max((len(list(group)) for split, group in runs if split), default=0)

    if head and all(_SPACED_LOG.fullmatch(line) for line in head if line.strip()) and head[0].strip():
        return " "
    return max("\t;|,", key=lambda delimiter: run(delimiter) or (delimiter == ",") / 2)


class _Cursor(io.RawIOBase):
    """Reads a shared stream from a place of its own, and leaves it open."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._at = stream, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        self._stream.seek(self._at)
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)
