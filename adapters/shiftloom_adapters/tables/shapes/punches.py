"""Clock logs: a row for each punch, in any order."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time
from itertools import groupby, islice

from shiftloom_adapters.errors import message_of, quoted
from shiftloom_adapters.messages import option
from shiftloom_adapters.tables.clocked.pairing import Punch, Run, by_code, by_time, without_double_taps
from shiftloom_adapters.tables.clocked.punch_codes import Logged, code_columns, is_worded, learn_codes, way_of
from shiftloom_adapters.tables.finding.content import EMPLOYMENT, STARTS
from shiftloom_adapters.tables.ledger import Repeated
from shiftloom_adapters.tables.periods import first_day, period, placed
from shiftloom_adapters.tables.recorder import Past, Recorder
from shiftloom_adapters.tables.staff import PERSON
from shiftloom_adapters.tables.table import Line, Table
from shiftloom_adapters.tables.words.phrases import plain
from shiftloom_adapters.vendors.breaks import Timed, fit_breaks

_REFUSED = re.compile(r"(?i)fail|denied|reject|invalid|error|refused|void|deleted|unauthori")
_PEOPLE_TO_LEARN_FROM = 30
_APART = "\x1f"


def is_punch_log(table: Table) -> bool:
    """Tell whether each row holds one moment: in a single column, or under either In or Out."""
    if table.days or not (table.names_people or table.options.worker) or table.has("rostered_start", "submitted"):
        return False
    if table.has("clock_in") and table.has("clock_out"):
        ins, outs = (
            [bool(line.raw(table.columns[name])) for line in table.sample] for name in ("clock_in", "clock_out")
        )
        return any(ins) and any(outs) and not any(map(min, ins, outs)) and not table.has("start")
    starts = [name for name in STARTS if table.has(name)]
    if len(starts) != 1 or table.has("end", "clock_out", "hours"):
        return False
    times = table.profile(starts[0])
    if not (times.is_stamped or (times.holds == "clock" and table.has("date", "day", "start_date"))):
        return False
    if table.has("direction") or any(is_worded(table, index) for index in code_columns(table)):
        return True
    again = any(table.profile(name).repeats for name in ("worker_id", "name", "last_name", "email"))
    several = any(" " in cell and cell.count(":") > 1 for cell in table.profile("times").cells if cell[2:3] == ":")
    return (
        starts == ["times"]
        and (again or several or not table.names_people)
        and not table.has(*EMPLOYMENT[1:], "people")
    )


def read_punches(recorder: Recorder) -> Iterator[Past]:
    """Yield each person's shifts, and a fault for each punch with no partner. The log is sorted on disk."""
    table = recorder.table
    table.shape = "a row for each punch"
    columns = [] if table.has("clock_out") else code_columns(table)
    fields = (*PERSON, *STARTS, "clock_out", "date", "day", "start_date", "role", "record_id", "accepted", "status")
    notices = list(table.uses(*fields, "deleted"))
    with closing(sqlite3.connect("", check_same_thread=False)) as log:
        log.execute("CREATE TABLE punch (worker, second, row, at, role, way, codes)")

        def store(line: Line) -> list[Past]:
            log.executemany("INSERT INTO punch VALUES (?, ?, ?, ?, ?, ?, ?)", _punches(line, columns, recorder))
            return []

        yield from table.each(store, most=None)
        log.execute("CREATE INDEX in_order ON punch (worker, second, row)")
        learned = learn_codes(
            table, columns, [logged[:200] for _, logged in islice(_people(log), _PEOPLE_TO_LEARN_FROM)]
        )
        yield from table.uses(*fields, "deleted", columns={columns[learned[0]]: "direction"}) if learned else notices
        for worker_id, logged in _people(log):
            punches = []
            for punch, cells in logged:
                way = learned and (learned[1].get(plain(cells[learned[0]])) or way_of(cells[learned[0]]))
                if learned and not way:
                    cause = "is neither in nor out; set " + option("punch_codes") + ", like F1:in,F2:out,F3:ignore"
                    yield table.sheet.fault(punch.row, f"the code {quoted(cells[learned[0]])} " + cause)
                elif way != "ignore":
                    punches.append(punch._replace(way=way) if way else punch)
            kept = without_double_taps(punches)
            table.left_out["punches that repeat the one before"] += len(punches) - len(kept)
            pair = by_code if learned or table.has("clock_out") else by_time
            for run in pair(kept, table.options.longest_shift):
                yield _shift(run, worker_id, recorder)


def _punches(line: Line, columns: list[int], recorder: Recorder) -> list[tuple[object, ...]]:
    table = line.table
    verdict = f"{line.text('accepted')} {line.text('status')}"
    if _REFUSED.search(verdict) or line.flag("deleted") or line.text("accepted").casefold() in ("no", "false"):
        table.left_out["punches that the clock refused"] += 1
        return []
    if not (field := next((name for name in (*STARTS, "clock_out") if line.text(name)), None)):
        table.left_out["days off"] += 1
        return []
    several = re.fullmatch(r"\d\d?:\d\d([\s,;]+\d\d?:\d\d)+", text := line.text(field))
    moments = map(table.moment, re.findall(r"[\d:]+", text)) if several else filter(None, [line.moment(field)])
    way = "" if not table.has("clock_out") else "out" if field == "clock_out" else "in"
    worker_id, codes, found = recorder.person(line), _APART.join(map(line.raw, columns)), []
    for day, clock, offset in moments:
        if (day := day or first_day(line)) is None or clock is None:
            raise line.wrong(field, f"{quoted(text)} needs both a date and a time of day")
        at = placed(datetime.combine(day, time(), offset) + clock, recorder.site, table.options.repeated_hour)
        found.append((worker_id, at.timestamp(), line.number, at.isoformat(), line.text("role"), way, codes))
    return list(found)


def _people(log: sqlite3.Connection) -> Iterator[tuple[str, list[Logged]]]:
    with closing(
        log.execute("SELECT worker, at, row, role, way, codes FROM punch ORDER BY worker, second, row")
    ) as rows:
        for worker_id, group in groupby(rows, key=lambda row: row[0]):
            yield worker_id, [(Punch(datetime.fromisoformat(row[1]), *row[2:5]), row[5].split(_APART)) for row in group]


def _shift(run: Run, worker_id: str, recorder: Recorder) -> Past:
    table, first = recorder.table, run[0]
    if len(run) == 1:
        what = f"the punch{' ' + first.way if first.way in ('in', 'out') else ''} of {quoted(worker_id)}"
        return table.sheet.fault(
            first.row, f"{what} at {first.at:%Y-%m-%d %H:%M} has no sure partner; add the missing punch"
        )
    try:
        span = period(first.at, run[-1].at, recorder.site, None)
        pauses = [
            Timed(out.at, back.at, out.way == "paid break") for out, back in zip(run[1:-1:2], run[2::2], strict=True)
        ]
        recorder.days.add(first.at.date())
        record_id = recorder.ledger.by_day("punch", worker_id, first.at.date(), (span.start, span.end), first.row)
        breaks = fit_breaks(span, pauses)[0] if pauses else ()
        return recorder.record(record_id, worker_id, recorder.role(first.role, span), None, span, breaks)
    except Repeated as repeat:
        return table.notice(first.row, str(repeat))
    except ValueError as error:
        return table.sheet.fault(first.row, message_of(error))
