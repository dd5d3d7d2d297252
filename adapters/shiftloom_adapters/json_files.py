"""JSON that people write, with each fault traced to its line."""

import json
import re
from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from shiftloom_adapters.errors import InputError, quoted
from shiftloom_schemas.base import describe, path_of

_BETWEEN = re.compile(r"[\s,:]*")


def parse_json(text: str, source: str) -> Any:
    """Return the document. A key that an object repeats is refused, since one of its values would be lost."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    raise ValueError(f"the key {quoted(key)} comes twice in one object")
                seen.add(key)
        return found

    try:
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise InputError(source, f"line {error.lineno}, column {error.colno}", f"not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(source, None, "the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(source, None, str(error)) from None


def located(error: ValidationError, text: str, source: str, under: Sequence[str | int] = ()) -> InputError:
    """Return a model's fault with the line of its field. `under` is the path to the model in the document."""
    fault = error.errors(include_url=False)[0]
    path = [*under, *path_of(fault)]
    return InputError(source, _line_of(text, path), describe(error))


def _line_of(text: str, path: Sequence[str | int]) -> int | None:
    """Return the line of the deepest part of the path that the document has."""
    decode, line = json.JSONDecoder().raw_decode, None

    def skip(at: int) -> int:
        gap = _BETWEEN.match(text, at)
        return gap.end() if gap else at

    at = skip(0)
    for part in path:
        if text[at] not in "{[":
            break
        keyed, index, at = text[at] == "{", 0, skip(at + 1)
        while text[at] not in "}]":
            key, end = decode(text, at) if keyed else (index, at)
            at = skip(end)
            if key == part:
                break
            index, at = index + 1, skip(decode(text, at)[1])
        else:
            break
        line = text.count("\n", 0, at) + 1
    return line
