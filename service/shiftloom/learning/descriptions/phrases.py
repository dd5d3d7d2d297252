"""Times, days, counts and lists, as a manager would say them."""

from collections.abc import Iterable

from shiftloom_schemas.base import WEEKDAYS


def clock_time(minutes: int) -> str:
    """Return the time of day, such as "09:30", that is so many minutes after a midnight."""
    hours, minute = divmod(minutes, 60)
    return f"{hours % 24:02}:{minute:02}"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 day" or "3 days"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def weekday_list(weekdays: Iterable[int], conjunction: str = "and") -> str:
    """Return the names of those weekdays, such as "Mon, Tue and Fri". Monday is 0."""
    return word_list([WEEKDAYS[weekday].title() for weekday in sorted(weekdays)], conjunction)


def word_list(items: list[str], conjunction: str = "and") -> str:
    """Return the items with commas between them, and the conjunction before the last."""
    if len(items) <= 1:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"
