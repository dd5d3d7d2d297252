"""Open a file, hold it to a size, and work out how its text is encoded."""

import codecs
import gzip
import io
import re
import shutil
import tempfile
import unicodedata
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from shiftloom_adapters.errors import InputError, quoted
from shiftloom_adapters.files.code_pages import NO_HINTS, Hints, code_pages
from shiftloom_adapters.messages import option, warning

MB = 1_000_000
MAX_DOCUMENT_BYTES = 100 * MB
"""For a file that is read whole, such as JSON."""
MAX_TABLE_BYTES = 500 * MB
"""For a table in text, which is streamed."""

Source = str | Path | bytes | BinaryIO
"""A path, a file's bytes, or a seekable stream."""

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook or one with a password, not text",
    b"%PDF": "a PDF; export the data as CSV or .xlsx",
    b"\x1f\x8b": "compressed; unpack it first",
    b"PK\x03\x04": "a workbook or archive, not text",
}


class Encoding(NamedTuple):
    """A codec, and what to tell the user if the file did not settle it."""

    name: str
    doubt: str = ""


def name_of(source: Source, name: str | None = None) -> str:
    """Return what messages call a source."""
    return name or (str(source) if isinstance(source, str | Path) else str(getattr(source, "name", "input")))


@contextmanager
def opened(source: Source) -> Iterator[BinaryIO]:
    """Give a source as a seekable stream at its start. A stream that was passed in stays open."""
    if isinstance(source, bytes):
        yield io.BytesIO(source)
    elif isinstance(source, str | Path):
        with open(source, "rb") as file, opened(file) as stream:
            yield stream
    elif source.seekable():
        source.seek(0)
        yield source
    else:
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(source, copy)
            copy.seek(0)
            yield copy


def unzipped(path: Source) -> Source:
    """Return the content of a file whose name ends in .gz, and any other source as it is."""
    if not isinstance(path, str | Path) or Path(path).suffix.lower() != ".gz":
        return path
    with open(path, "rb") as file:
        try:
            content = gzip.GzipFile(fileobj=file).read(MAX_DOCUMENT_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(path, None, f"it is not a whole gzip file: {error}") from None
    if len(content) > MAX_DOCUMENT_BYTES:
        raise InputError(path, None, f"unpacked, it is over the limit of {MAX_DOCUMENT_BYTES >> 20} MB")
    return content


def check_size(stream: BinaryIO, name: str, limit: int) -> None:
    """Refuse a file that is empty or over the limit, without reading it."""
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    if size > limit:
        raise InputError(name, None, f"the file is {size / MB:,.1f} MB, over the limit of {limit // MB} MB; split it")
    if not size:
        raise InputError(name, None, "the file is empty")


def first_characters(stream: BinaryIO) -> str:
    """Return the ASCII at the start of a file, whatever its encoding, to tell its format by."""
    stream.seek(0)
    return stream.read(4096).replace(b"\0", b"").decode("ascii", "ignore")


def read_text(source: Source, name: str | None = None, *, encoding: str | None = None) -> str:
    """Return a whole file's text, with its accents composed. An inferred code page is named in a warning."""
    name = name_of(source, name)
    with opened(source) as stream:
        check_size(stream, name, MAX_DOCUMENT_BYTES)
        found = detect_encoding(stream, name, encoding)
        if found.doubt:
            warnings.warn(warning(name, found.doubt), stacklevel=2)
        stream.seek(0)
        return unicodedata.normalize("NFC", stream.read().decode(found.name).lstrip("\ufeff").rstrip("\x1a"))


def detect_encoding(stream: BinaryIO, name: str, given: str | None = None, hints: Hints = NO_HINTS) -> Encoding:
    """Return an encoding in which the whole stream can be read. A byte-order mark outranks the one given."""
    stream.seek(0)
    head = stream.read(4096)
    for mark, what in _NOT_TEXT.items():
        if head.startswith(mark):
            raise InputError(name, None, f"the file is {what}")
    known = next((codec for mark, codec in _MARKS if head.startswith(mark)), given)
    if known is None and b"\0" in head:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) < len(head) // 8 or min(even, odd) > len(head) // 16:
            raise InputError(name, None, "the file is not text: it holds zero bytes")
        known = "utf-16-be" if even > odd else "utf-16-le"
    try:
        "a".encode(known or "utf-8")
    except (LookupError, ValueError):
        raise InputError(name, None, f"there is no encoding {quoted(known)}; try cp1252 or utf-8") from None
    line = _first_bad_line(stream, known or "utf-8")
    if line is None:
        return Encoding(known or "utf-8")
    if known is None and (words := _unusual_words(stream)):
        page, *others = code_pages(words, head, hints)
        if others:
            both = " or ".join(f"{quoted(words[0].decode(each, 'replace'))} in {each}" for each in (page, *others))
            raise InputError(name, line, f"the text could be {both}; set " + option("encoding"))
        line = _first_bad_line(stream, page)
        if line is None:
            sample = quoted(words[0].decode(page, "replace"))
            return Encoding(page, f"read as {page}, which gives {sample}; if that is wrong, set the option encoding")
    cause = (
        f"the text is not valid {known or 'UTF-8'}; save it as UTF-8, or set " + option("encoding") + ", such as cp1252"
    )
    raise InputError(name, line, cause)


def _first_bad_line(stream: BinaryIO, codec: str) -> int | None:
    stream.seek(0)
    decoder, line = codecs.getincrementaldecoder(codec)(), 1
    try:
        while chunk := stream.read(MB):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    return None


def _unusual_words(stream: BinaryIO) -> list[bytes]:
    """Return some of the words that are not ASCII, or none if the file is mostly UTF-8 and so damaged."""
    stream.seek(0)
    words: dict[bytes, None] = {}
    while len(words) < 200 and (chunk := stream.read(MB) + stream.readline(MB)):
        if not chunk.isascii():
            cells = re.findall(rb"[A-Za-z]{0,30}(?:[\x80-\xff][\x40-\x7e]*)+", chunk)
            words.update(dict.fromkeys(cell[:200] for cell in cells))
    sample = list(words)[:200]
    in_utf8 = sum("\ufffd" not in word.decode("utf-8", "replace") for word in sample)
    return [] if 2 * in_utf8 >= len(sample) else sample
