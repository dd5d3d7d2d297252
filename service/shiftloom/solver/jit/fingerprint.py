"""Name a compiled function by the content of all that is compiled into it.

That is its own bytecode, and everything that it reaches by name: the functions that it calls, and the constants and
tables that numba freezes into the code, from whichever module they come. Paths, file times, comments and docstrings
play no part. So a reinstall keeps the name, and any change that could alter the machine code gives a new one.
"""

import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PLAIN_VALUES = (type(None), bool, int, float, str, bytes, type(Ellipsis), np.generic, np.dtype)


def fingerprint(function: FunctionType) -> str:
    """Return a digest of a Python function and all that it uses. Raise TypeError if it uses something unforeseen."""
    digest = hashlib.sha256()
    for part in _Describer(function.__module__.partition(".")[0]).describe(function):
        digest.update(repr(part).encode())
    return digest.hexdigest()


class _Describer:
    """Turns a value into a stream of plain values, which differs whenever the code compiled from it could."""

    def __init__(self, package: str) -> None:
        self._package = package
        self._functions_seen: dict[FunctionType, int] = {}

    def describe(self, value: Any) -> Iterator[object]:
        if isinstance(value, _PLAIN_VALUES):
            yield value
        elif isinstance(value, np.ndarray):
            yield value.dtype, value.shape, value.tolist()
        elif isinstance(value, frozenset):
            yield sorted(map(repr, value))
        elif isinstance(value, tuple):
            yield type(value).__name__, getattr(value, "_fields", len(value))
            for item in value:
                yield from self.describe(item)
        elif hasattr(value, "py_func"):  # A function under a numba decorator.
            yield sorted(value.targetoptions.items())
            yield from self.describe(value.py_func)
        elif hasattr(value, "__wrapped__") and self._is_ours(value.__wrapped__):  # A numba intrinsic.
            yield from self._code(value.__wrapped__.__code__, docstring=value.__wrapped__.__doc__)
        elif isinstance(value, FunctionType) and self._is_ours(value):
            yield from self._function(value)
        elif callable(value):  # A class, or a function of another library, which numba implements itself.
            yield getattr(value, "__module__", None), value.__name__, getattr(value, "_fields", None)
        else:
            raise TypeError(f"compiled code uses a {type(value).__name__}, whose content cannot be fingerprinted")

    def _is_ours(self, function: Any) -> bool:
        return str(getattr(function, "__module__", "")).partition(".")[0] == self._package

    def _function(self, function: FunctionType) -> Iterator[object]:
        if function in self._functions_seen:
            yield "seen", self._functions_seen[function]
            return
        self._functions_seen[function] = len(self._functions_seen)
        yield function.__module__, function.__qualname__
        yield from self._code(function.__code__, docstring=function.__doc__)
        yield from self.describe(function.__defaults__)
        names = list(dict.fromkeys(_names_in(function.__code__)))
        used = [cell.cell_contents for cell in function.__closure__ or ()]
        used += [function.__globals__[name] for name in names if name in function.__globals__]
        for value in used:
            if not isinstance(value, ModuleType):
                yield from self.describe(value)
                continue
            yield value.__name__
            if value.__name__.partition(".")[0] == self._package:
                # The code may read any of the module's members that it names.
                members = (vars(value).get(name) for name in names)
                yield from self.describe(tuple(one for one in members if not isinstance(one, ModuleType)))

    def _code(self, code: CodeType, docstring: str | None = None) -> Iterator[object]:
        yield code.co_code, code.co_names, code.co_argcount
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                yield from self._code(constant)
            else:
                yield from self.describe(None if constant is docstring else constant)


def _names_in(code: CodeType) -> Iterator[str]:
    """Yield the names of the globals and attributes that some code uses, with those of the functions within it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
