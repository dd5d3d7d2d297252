"""Follow a grid in which one week comes under another."""

from shiftloom_adapters.errors import message_of
from shiftloom_adapters.tables.finding.day_headers import day_numbers, part_of, spelt_out
from shiftloom_adapters.tables.grid.dates import TITLE_DATE, dated_title, dates_of, day_labels, grid_dates, has_dates
from shiftloom_adapters.tables.table import Line, Table
from shiftloom_adapters.tables.words.columns import is_day_label


class Weeks:
    """The dates of a grid's columns, as each title or header down the sheet changes them."""

    def __init__(self, table: Table) -> None:
        self.table, self.dates = table, grid_dates(table)
        self._title, self._dated_row = dated_title(table), 0

    def turn(self, line: Line) -> bool:
        """Tell whether a row is a title or a header, and if so move on to its week."""
        try:
            return self._turn(line)
        except ValueError as error:
            raise self.table.sheet.fault(line.number, message_of(error)) from None

    def _turn(self, line: Line) -> bool:
        table, cells = self.table, spelt_out(line.cells, self._title)
        labels = self._labels(cells)
        texts, enough = list(labels.values()), 2 if len(table.days) < 3 else 3
        if len(set(texts)) == len(texts) >= enough and all(map(is_day_label, texts)):
            if any(map(str.isdigit, "".join(texts))):
                self.dates, self._dated_row = dates_of(labels, self._title, table), line.number
            elif line.number != self._dated_row + 1 and not has_dates(table):
                self.dates = dates_of(labels, self._title, table)
        elif len(day_numbers(texts)) == len(texts) > 2 and not line.name:
            named = {index: f"{self.dates[index]:%a} {number}" for index, number in labels.items()}
            self.dates = dates_of(named, self._title, table)
        elif sum(map(bool, cells)) == 1 and TITLE_DATE.search(title := "".join(cells)):
            self._title = title
            if not has_dates(table):
                self.dates = dates_of(day_labels(table), title, table)
        else:
            return len(labels) > 1 and all(part_of(line.raw(index)) == "start" for index in labels)
        return True

    def _labels(self, cells: list[str]) -> dict[int, str]:
        """Return what a row has in each day's columns."""
        labels = {}
        for index, day in self.table.days.items():
            own = (cells[at] for indices in day.parts.values() for at in indices if at < len(cells))
            labels[index] = " ".join(dict.fromkeys(filter(None, own)))
        return {index: label for index, label in labels.items() if label}
