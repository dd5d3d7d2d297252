"""Adapters' options, which always arrive as text."""

from collections.abc import Mapping

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.messages import option


def choice(options: Mapping[str, str], name: str, *allowed: str) -> str:
    """Return an option that has a few allowed values, of which the first is the default."""
    value = options.get(name, allowed[0]).casefold()
    value = {"true": "yes", "false": "no"}.get(value, value)
    if value not in allowed:
        raise ValueError(option(name) + f" is {' or '.join(allowed)}, not {quoted(options[name])}")
    return value
