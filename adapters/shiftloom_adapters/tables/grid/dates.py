"""The dates of a grid's days, from their labels and the titles above them."""

import re
from datetime import date
from pathlib import PurePath

from shiftloom_adapters.errors import message_of, quoted
from shiftloom_adapters.files import parse_date
from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.files.dates import DAY_NAMES, MONTHS, date_readings
from shiftloom_adapters.messages import SET_WEEK_START, option
from shiftloom_adapters.tables.table import Table

_MONTH = "|".join(sorted(MONTHS, key=len, reverse=True))
TITLE_DATE = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[/.-]\d\d?[/.-]\d{2,4}|\d{4}[/年]\d\d?[/月]\d\d?"
    rf"|\d\d?\w{{0,2}}\.? (?:de )?(?:{_MONTH}),? (?:de )?\d{{4}}"
    rf"|\b(?:{_MONTH}) \d\d?\w{{0,2}}(?: ?[-\u2013] ?\d\d?)?,? \d{{4}}",
    re.I,
)
_TITLE_MONTH = re.compile(rf"\b(?:{_MONTH}),? \d{{4}}", re.I)
_UP_TO = re.compile(rf"(?i)(\d\w{{0,2}}|{_MONTH})\.? ?(to|[-\u2013]|until|bis) ?([^\W\d]+,? )?$")


def day_labels(table: Table) -> dict[int, str]:
    """Return the label of each of a grid's days."""
    return {index: day.label for index, day in table.days.items()}


def has_dates(table: Table) -> bool:
    """Tell whether a grid's days are more than weekdays."""
    return any(map(str.isdigit, "".join(day_labels(table).values())))


def dated_title(table: Table) -> str:
    """Return the first of a table's titles, its sheet's name and its file's name that holds a date."""
    names = [*table.titles, table.sheet.title or "", PurePath(table.sheet.source).stem]
    monthly = [name for name in names if _TITLE_MONTH.search(name) and has_dates(table)]
    return next((name for name in names if TITLE_DATE.search(name)), next(iter(monthly), ""))


def grid_dates(table: Table) -> dict[int, date]:
    """Return the date of each of a grid's columns."""
    try:
        return dates_of(day_labels(table), dated_title(table), table)
    except ValueError as error:
        raise table.fault(message_of(error)) from None


def dates_of(labels: dict[int, str], title: str, table: Table) -> dict[int, date]:
    """Return the date of each column. Days that follow one another, or a weekday's name, settle the order."""
    options = table.options
    written = TITLE_DATE.search(title)
    anchors = date_readings(re.sub(r"(?<=\d) ?[-\u2013] ?\d\d?(?=,? \d{4})", "", written[0])) if written else {}
    if not written and (month := _TITLE_MONTH.search(title)):
        anchors = date_readings(f"1 {month[0]}")
    if re.search(r"(?i)ending|w/e\b", title) or (written and _UP_TO.search(title[: written.start()])):
        anchors = {order: day - 6 * DAY for order, day in anchors.items()}
    if options.week_start and not anchors:
        anchors = {"": options.week_start}
    readings: list[tuple[tuple[bool, bool], dict[int, date]]] = []
    for order in [options.date_order] if options.date_order else ["dmy", "mdy"]:
        near = anchors.get("") or anchors.get(order) or (None if anchors else options.week_start)
        days = {index: _date(label, order, near) for index, label in labels.items()}
        dates = {index: day for index, day in days.items() if day}
        if len(set(dates.values())) == len(labels) and dates not in [held for _, held in readings]:
            span = max(dates.values()) - min(dates.values())
            readings.append(
                ((len(dates) > 1 and span < 2 * len(dates) * DAY, next(iter(dates.values())) == near), dates)
            )
    readings.sort(key=lambda reading: reading[0], reverse=True)
    first = next(iter(labels.values()))
    if not readings and not anchors and not date_readings(first):
        raise ValueError(
            f"{quoted(first)} is not a full date with its year; " + SET_WEEK_START + " to the rota's first day"
        )
    if not readings:
        raise ValueError(f"the days across, from {quoted(first)}, are not all different dates that fit their weekdays")
    if len(readings) > 1 and readings[0][0] == readings[1][0]:
        for text in (*labels.values(), written[0] if written else ""):
            if len(set(date_readings(text).values())) > 1:
                parse_date(text)
        raise ValueError(f"{quoted(first)} could have its day or its month first; set " + option("date_order"))
    return readings[0][1]


def _date(label: str, order: str, near: date | None) -> date | None:
    name, _, number = label.casefold().rstrip(".").partition(" ")
    if name in DAY_NAMES and (bare := re.fullmatch(r"(\d\d?)?(st|nd|rd|th)?", number)):
        if near is None:
            return None
        day = near + (DAY_NAMES[name] - near.weekday()) % 7 * DAY
        weeks = (day + 7 * week * DAY for week in (0, 1, -1, 2, 3, 4))
        return next((other for other in weeks if other.day == int(bare[1])), None) if bare[1] else day
    readings = date_readings(label, near)
    return readings.get("") or readings.get(order)
