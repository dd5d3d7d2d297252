"""Find the column that tells whom each row is about, where no header plainly says."""

import re
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from itertools import pairwise

from shiftloom_adapters.files import parse_clock, parse_range
from shiftloom_adapters.files.clocks import DAY
from shiftloom_adapters.messages import SET_KIND, option
from shiftloom_adapters.tables.finding.profile import Profile
from shiftloom_adapters.tables.table import Table
from shiftloom_adapters.tables.words.naming import named_kinds

_SHORT_SHIFT = timedelta(hours=3)
_PUNCH_CODE = re.compile(r"(?i)0|f[1-4]|(.*\b|check|clock)(in|out)|i|o")
_WHEN = ("date", "day", "start_date", "start", "times", "clock_in", "rostered_start")


def find_people(table: Table) -> None:
    """Take an unnamed column for the people's names or ids, if it fits them and no other column does."""
    if table.names_people or table.has("people", "labour_hours"):
        return
    kind = table.options.kind or next(iter(named_kinds(table.sheet)), None)
    spare = [i for i in range(len(table.headers)) if i not in table.meant and i not in table.columns.values()]
    texts = [index for index in spare if table.profiles[index].holds in ("text", "email")]
    numbers = [index for index in spare if table.profiles[index].is_numeric and table.headers[index]]
    headless = table.last_header_row < table.header_row
    is_history = kind == "history" or table.has("clock_in", "rostered_start", "direction") or headless
    is_log = not table.has("end", "clock_out") and table.profile("times").holds in ("stamp", "clock")
    if table.days:
        _left_of_days(table)
    elif kind == "demand" or table.options.worker:
        return
    elif not table.has(*_WHEN):
        if table.has("hourly_rate", "contract_hours", "role") and texts and _are_full_names(table.profiles[texts[0]]):
            table.columns["name"] = texts[0]
    elif is_log and (is_history or not numbers or _is_irregular(table, numbers)):
        _in_log(table, [*numbers, *texts])
    else:
        _beside_shifts(table, numbers, texts, is_history)


def _beside_shifts(table: Table, numbers: list[int], texts: list[int], is_history: bool) -> None:
    """Numbers beside periods are people needed, unless they look like ids or restate the hours."""
    counts = [index for index in numbers if not _is_length(table, index)]
    lengths = [index for index in numbers if index not in counts]
    if len(lengths) == 1 and (texts or not counts) and len(set(_lengths(table).values())) > 1:
        table.columns.setdefault("total_hours", lengths[0])
    if not is_history and counts and (_usual_length(table) or timedelta()) < _SHORT_SHIFT:
        return
    ids = [i for i in counts if table.profiles[i].holds == "whole" and (is_history or table.profiles[i].is_ids)]
    names = _best(table, texts)
    number = _best(table, [index for index in ids if not table.profiles[index].is_index or len(ids + texts) == 1])
    alike = number is not None and names is not None and _one_to_one(table, number, names)
    if counts and not is_history and not (names is not None and counts != numbers):
        suspect = number if number is not None else names
        if suspect is None or (number is None and not (_are_full_names(table.profiles[suspect]) or _clash(table))):
            return
        if number is None or not (alike or _clash(table) or _are_dense(table.profiles[number])):
            hint = SET_KIND + " to demand or history, or " + option("columns") + f" to {table.headers[suspect]}:name"
            table.refusal = table.fault("the rows could be people's shifts or the people needed; " + hint)
            return
    if alike and number is not None and names is not None:
        table.columns |= {"worker_id": number, "name": names}
    elif (best := _best(table, [index for index in (number, names) if index is not None])) is not None:
        table.columns["worker_id" if best == number else "name"] = best


def _clash(table: Table) -> bool:
    """Tell whether two rows cover the same time, which a forecast's seldom do."""
    days = [table.columns[name] for name in ("date", "day", "start_date", "role") if name in table.columns]
    spans = sorted(([*map(table.sample[at].raw, days)], *span) for at, span in _spans(table).items())
    return any(first[0] == second[0] and second[1] < first[2] for first, second in pairwise(spans)) and bool(days)


def _are_dense(profile: Profile) -> bool:
    """Tell ids that were handed out in turn, such as 201 to 203, from amounts."""
    numbers = set(map(int, filter(str.isdigit, profile.cells)))
    return len(numbers) > 1 and max(numbers) - min(numbers) < 2 * len(numbers) and min(numbers) % 100 < 10


def _is_irregular(table: Table, numbers: list[int]) -> bool:
    """Tell a clock's log from a forecast, whose times are round, come once and follow closely."""
    clocks = [found for text in table.values("times") if (found := re.search(r"(\d\d?):(\d\d)", text))]
    if table.has("role") or not clocks:
        return False
    if 2 * sum(int(clock[2]) % 5 > 0 for clock in clocks) > len(clocks):
        return True
    minutes = sorted({60 * int(clock[1]) + int(clock[2]) for clock in clocks})
    moments = [(line.text("date"), line.text("day"), line.text("times")) for line in table.sample]
    apart = len(set(moments)) < len(moments) or all(later - earlier > 120 for earlier, later in pairwise(minutes))
    return apart and any(table.profiles[i].is_ids or set(table.profiles[i].cells) == {"0", "1"} for i in numbers)


def settle_id(table: Table) -> None:
    """A column headed ID is the worker's, unless another one is or each person has several. People do not share one."""
    if (index := table.columns.pop("id", None)) is None:
        return
    pairs = [(line.raw(index), line.name) for line in table.sample if line.raw(index) and line.name]
    ids, names = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    is_code = 0 < 2 * len(ids) <= len(set(pairs)) > 2 or (
        len(ids) > len(names) and any(map(_PUNCH_CODE.fullmatch, ids)) and len(ids) < 7
    )
    if is_code and not table.is_chosen(index):
        return
    timed = table.has("start", "clock_in", "rostered_start", "times") or (
        table.has("start_date", "date") and not table.has("role", "hourly_rate")
    )
    per_record = table.has("worker_id") or (timed and len(names) < len(ids) == len(pairs))
    table.columns.setdefault("record_id" if per_record else "worker_id", index)


def _left_of_days(table: Table) -> None:
    free = [i for i in range(min(table.days)) if i not in table.columns.values() and not table.is_chosen(i)]
    filled = [index for index in free if table.profiles[index].cells] or free
    if filled and not table.has("day") and (filled[0] == 0 or not table.has("role", "start", "times")):
        named = (index for index in filled if not table.profiles[index].is_index)
        table.columns["name"] = next(named, filled[0])


def _in_log(table: Table, candidates: list[int]) -> None:
    """In a clock's log the other columns are codes and terminals, which have few values and follow the time."""

    def evidence(index: int) -> tuple[bool, bool, int]:
        profile = table.profiles[index]
        count = len(set(profile.cells))
        plainly = count > 8 or (count > 1 and (profile.is_ids or _are_full_names(profile) or not profile.is_numeric))
        return plainly, index < table.columns["times"], count

    people = [
        index
        for index in candidates
        if table.profiles[index].repeats
        and not any(_PUNCH_CODE.fullmatch(cell) for cell in table.profiles[index].cells)
    ]
    if people:
        best = max(sorted(people), key=evidence)
        same = [
            i for i in people if i == best or (len(set(table.profiles[i].cells)) > 1 and _one_to_one(table, i, best))
        ]
        for index in sorted(same, key=evidence, reverse=True):
            table.columns.setdefault(
                "worker_id" if table.profiles[index].is_numeric or table.profiles[index].is_ids else "name", index
            )


def _best(table: Table, candidates: list[int]) -> int | None:
    """Return the column that leads on evidence, if one does."""
    scores = sorted(((_evidence(table, index), index) for index in candidates), reverse=True)
    if not scores or scores[0][0] < 0 or (len(scores) > 1 and scores[0][0] == scores[1][0]):
        return None
    return scores[0][1]


def _evidence(table: Table, index: int) -> int:
    """Score a column as people. Nobody starts twice at once, while a role or a shift's name goes with its times."""
    profile = table.profiles[index]
    when = [table.columns[name] for name in _WHEN if name in table.columns]
    rows = {(*line.cells,): (line.raw(index), *map(line.raw, when)) for line in table.sample if line.raw(index)}
    if len(set(rows.values())) < 0.95 * len(rows) or 2 * len(rows) < len(table.sample):
        return -1
    values = Counter(row[0] for row in rows.values())
    follows_times = profile.repeats and len({(row[0], row[-1]) for row in rows.values()}) == len(values)
    return (
        2 * (not follows_times)
        + 2 * (_are_full_names(profile) or profile.is_ids)
        + (len(values) > 1)
        + (not profile.is_numeric)
    )


def _are_full_names(profile: Profile) -> bool:
    return 3 * sum(
        bool(re.fullmatch(r"[^\W\d]\D*[ ,]\D+", cell)) and cell.istitle() for cell in profile.cells
    ) > 2 * len(profile.cells)


def _one_to_one(table: Table, first: int, second: int) -> bool:
    pairs = {(line.raw(first), line.raw(second)) for line in table.sample}
    return len(pairs) == len({pair[0] for pair in pairs}) == len({pair[1] for pair in pairs})


def _spans(table: Table) -> dict[int, tuple[timedelta, timedelta]]:
    """Return the start and end of each of the first records, from its midnight, by its place among them."""
    spans = {}
    for at, line in enumerate(table.sample[:100]):
        with suppress(ValueError):
            if table.has("end"):
                start, end = (
                    parse_clock(re.sub(r".*?(?=\d\d?:)", "", line.text(name), count=1)) for name in ("start", "end")
                )
            else:
                start, end = parse_range(line.text("times"), 0)
            spans[at] = start, start + (end - start) % DAY
    return spans


def _lengths(table: Table) -> dict[int, timedelta]:
    return {at: end - start for at, (start, end) in _spans(table).items()}


def _usual_length(table: Table) -> timedelta | None:
    lengths = sorted(_lengths(table).values())
    return lengths[len(lengths) // 2] if lengths else None


def _is_length(table: Table, index: int) -> bool:
    """Tell whether a column of numbers only says how long each record lasts."""
    with suppress(ValueError):
        gaps = [
            length / timedelta(hours=1) - (table.sample[at].hours(index) or 0) for at, length in _lengths(table).items()
        ]
        return (
            bool(gaps) and all(0 <= round(gap, 1) <= 1 for gap in gaps) and (_usual_length(table) or DAY) > _SHORT_SHIFT
        )
    return False
