"""Tables of past shifts, in whichever shape they come."""

from collections.abc import Iterator

from shiftloom_adapters.errors import message_of
from shiftloom_adapters.tables.grid.reading import read_grid
from shiftloom_adapters.tables.leave import Absence, whole_days
from shiftloom_adapters.tables.ledger import Repeated, day_id
from shiftloom_adapters.tables.recorder import Past, Recorder
from shiftloom_adapters.tables.shapes.legend import name_shifts, site_shifts
from shiftloom_adapters.tables.shapes.punches import is_punch_log, read_punches
from shiftloom_adapters.tables.shapes.rota_grid import Cell
from shiftloom_adapters.tables.shapes.timecard import Timecard
from shiftloom_adapters.tables.words.marks import NOBODY
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_schemas import Attendance


class HistoryReader(Recorder):
    """Streams one table's shifts as attendance records."""

    def __iter__(self) -> Iterator[Past]:
        name_shifts(self.table, site_shifts(self.site))
        if self.table.days:
            return self._grid()
        return read_punches(self) if is_punch_log(self.table) else iter(Timecard(self))

    def _grid(self) -> Iterator[Past]:
        self.kind = "punch" if self.table.options.times == "worked" else "shift"
        for item in read_grid(self.table, self.site, self.staff):
            yield from self._from_cell(item) if isinstance(item, Cell) else [item]

    def _from_cell(self, cell: Cell) -> Iterator[Past]:
        line, worked = cell.line, self.kind == "punch"
        try:
            if plain(cell.name or line.name) in NOBODY:
                yield from (self.table.notice(line.number, "left out: an open shift") for _ in cell.shifts)
                return
            worker_id = self.person(line, cell.name)
            self.days.add(cell.day)
            if cell.away:
                leave = whole_days(worker_id, cell.day, cell.day, cell.away, self.site)
                yield Absence(day_id("away", worker_id, cell.day), leave)
            for span, label, breaks in cell.shifts:
                record = {
                    "id": self.ledger.by_day(self.kind, worker_id, cell.day, span, line.number),
                    "worker_id": worker_id,
                    "role": self.role((label or line.text("role")).partition(",")[0], span),
                    "rostered": None if worked else span,
                    "worked": span if worked else None,
                }
                yield Attendance.model_validate(record | ({"breaks": breaks} if breaks else {}))
        except Repeated as repeat:
            yield self.table.notice(line.number, f"{cell.day}: {repeat}")
        except ValueError as error:
            if cell.shifts or cell.away:
                yield self.table.sheet.fault(line.number, f"{cell.day:%a} {cell.day}: " + message_of(error))
