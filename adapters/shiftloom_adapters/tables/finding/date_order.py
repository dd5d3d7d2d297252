"""Work out whether a table writes the day or the month first."""

import re
from collections.abc import Mapping, Sequence
from datetime import date

from shiftloom_adapters.errors import message_of, quoted
from shiftloom_adapters.files import Sheet, parse_date
from shiftloom_adapters.files.clocks import RANGE
from shiftloom_adapters.files.dates import DAY_NAMES, date_part, date_readings
from shiftloom_adapters.messages import option

_DATED: tuple[str, ...] = ("date", "day", "start_date", "end_date", "start", "end", "times", "clock_in", "clock_out")
_DATED += ("rostered_start", "rostered_end", "birth_date", "employed_from", "employed_until")
_ORDERS = ("dmy", "mdy")
_ENOUGH_ROWS = 2000
_RUN = 4


class DateSurvey:
    """The dates that show their order, and those that need it known. It reads only as far as it must."""

    def __init__(self, sheet: Sheet, columns: Mapping[str, int], near: date | None) -> None:
        self._sheet, self._near = sheet, near
        self._shown: dict[str, tuple[int, str]] = {}
        self._open: dict[str, tuple[int, dict[str, date]]] = {}
        self._needs_order = False
        indices = [columns[name] for name in _DATED if name in columns]
        weekday = columns.get("day") if "date" in columns else None
        for count, (number, cells) in enumerate(sheet.rows() if indices else ()):
            if count > _ENOUGH_ROWS and (self._shown or not self._needs_order):
                break
            named = DAY_NAMES.get(cells[weekday].casefold()) if weekday is not None and weekday < len(cells) else None
            for cell in (cells[index] for index in indices if index < len(cells)):
                if not RANGE.fullmatch(cell):
                    self._note(number, date_part(cell), named)

    def _note(self, row: int, text: str, weekday: int | None) -> None:
        readings = date_readings(text, self._near)
        readings = {order: day for order, day in readings.items() if day.weekday() == weekday} or readings
        self._needs_order |= len(readings) > 1
        if len(readings) == 1 and "" not in readings:
            self._shown.setdefault(next(iter(readings)), (row, text))
        elif len(set(readings.values())) > 1:
            self._open.setdefault(text, (row, readings))

    def order(self, titles: Sequence[str], span: tuple[date, date] | None, runs_daily: bool) -> str | None:
        """Return "dmy" or "mdy", or None if no date needs it. Raises InputError if nothing settles it.

        Failing the dates themselves, one in a title may, or only one order may keep them inside `span`, or only
        one may make a run of days where the table `runs_daily`.
        """
        if len(self._shown) > 1:
            (first_row, first), (row, second) = sorted(self._shown.values())
            cause = f"{quoted(second)} and {quoted(first)} ({self._sheet.place(first_row)}) put day and month in"
            raise self._sheet.fault(row, f"{cause} different orders; set " + option("date_order") + " to dmy or mdy")
        if self._shown or not self._open:
            return next(iter(self._shown), None)
        dates = {order: {readings[order] for _, readings in self._open.values()} for order in _ORDERS}
        titled = [date_readings(text) for title in titles for text in re.findall(r"\d+/\d+/\d+", title)]
        for orders in (
            {next(iter(readings)) for readings in titled if len(readings) == 1} - {""},
            {order for order, days in dates.items() if span and span[0] <= min(days) and max(days) <= span[1]},
            {o for o, days in dates.items() if runs_daily and _RUN <= len(days) >= (max(days) - min(days)).days - 2},
        ):
            if len(orders) == 1:
                return orders.pop()
        text, (row, _) = next(iter(self._open.items()))
        try:
            parse_date(text, None, self._near)
        except ValueError as error:
            raise self._sheet.fault(row, message_of(error)) from None
        return None
