"""Find a file's tables and what each holds, or say why that cannot be told."""

from collections.abc import Sequence

from shiftloom_adapters.errors import InputError, quoted
from shiftloom_adapters.files import Sheet
from shiftloom_adapters.importing import Notice
from shiftloom_adapters.messages import SET_KIND, Message, option
from shiftloom_adapters.tables.finding.counts import holds_counts
from shiftloom_adapters.tables.finding.layout import tables_on
from shiftloom_adapters.tables.finding.readings import (
    has_people,
    is_one_persons,
    kind_scores,
    likely_kinds,
    possible_kinds,
)
from shiftloom_adapters.tables.options import KINDS, TableOptions
from shiftloom_adapters.tables.shapes.legend import is_legend
from shiftloom_adapters.tables.table import Remark, Table
from shiftloom_adapters.tables.words.naming import kinds_in, label, named_kinds

_NEEDS = {
    "workers": "a name or id",
    "availability": "a name or id, and days or times",
    "leave": "a name or id, and dates",
    "demand": "times, and the people needed",
    "drivers": "dates, with counts or the time of each sale",
    "history": "a name or id, and a start and end or days across",
}


def kind_of(table: Table) -> str:
    """Return the kind of a table, or raise InputError if its columns fit none or two readings are level."""
    kind = table.options.kind or ("drivers" if holds_counts(table) else None)
    if not table.names_people and not table.options.worker and kind in (None, "history") and is_one_persons(table):
        cause = (
            "set "
            + option("worker")
            + " to the id of whose it is, or "
            + option("columns")
            + " to say which holds names"
        )
        raise table.fault("the sheet has shifts but names nobody; " + cause)
    if kind:
        if kind not in possible_kinds(table):
            raise table.fault(f"a table of {kind} needs {_NEEDS[kind]}; " + _found(table))
        return kind
    for kind in named_kinds(table.sheet)[:1]:
        if kind in ("availability", "leave") and not has_people(table) and not table.has("people"):
            raise table.fault(f"a table of {kind} needs {_NEEDS[kind]}; " + _found(table))
    if not (scores := kind_scores(table)):
        raise table.fault(f"the columns fit no table of {', '.join(KINDS[:-1])} or history; " + _found(table))
    if len(best := [kind for kind, score in scores.items() if score == max(scores.values())]) > 1:
        unknown = ", ".join(quoted(header, 30) for header in list(table.others.values())[:8])
        aside = f" (no meaning is known for {unknown})" if unknown else ""
        raise table.fault(f"the table could hold {' or '.join(best)}{aside}; " + SET_KIND)
    return best[0]


def tables_in(
    sheets: Sequence[Sheet], options: TableOptions, beside: Sequence[Sheet] = ()
) -> list[tuple[str, Table] | Remark]:
    """Return a file's tables with their kinds, and a remark on each other sheet. Raises InputError if it has none.

    The sheets `beside` them hold legends of shift codes.
    """
    items: list[tuple[str, Table] | Remark] = []
    faults = []

    def leave_out(sheet: Sheet, error: InputError) -> None:
        faults.append(error)
        named = [kind for kind in named_kinds(sheet) if kind in kinds_in(label(sheet))]
        meant = options.kind in named if options.kind else bool(named) or "kind" in error.message.options
        meant = meant or "worker" in error.message.options
        items.append(error if meant else Notice.left_out(error))

    legends = [sheet for sheet in sheets if len(sheets) > 1 and is_legend(sheet)]
    for sheet in chosen_sheets(sheets, options.sheet):
        if sheet.hidden and options.sheet is None:
            items.append(Notice(sheet.source, sheet.place(), "left out: the sheet is hidden"))
            continue
        try:
            tables = (
                tables_on(sheet, options, [*legends, *beside])
                if sheet not in legends and next(sheet.rows(), None)
                else []
            )
        except InputError as error:
            leave_out(sheet, error)
            continue
        for table in tables:
            try:
                several = len(tables) > 1 or (len(sheets) - len(legends) > 1 and not options.sheet)
                if options.kind and several and options.kind not in likely_kinds(table):
                    raise table.fault(
                        f"the sheet does not look like {options.kind}; to read it, set " + option("sheet")
                    )
                items.append((kind_of(table), table))
            except InputError as error:
                leave_out(sheet, error)
    if not any(isinstance(item, tuple) for item in items):
        raise faults[0] if faults else InputError(sheets[0].source if sheets else "input", None, "there are no rows")
    return items


def chosen_sheets(sheets: Sequence[Sheet], name: str | None) -> list[Sheet]:
    """Return the sheet of that name, or all of them if none is named."""
    if name is None or not sheets or sheets[0].title is None:
        return list(sheets)
    if not (found := [sheet for sheet in sheets if (sheet.title or "").casefold() == name.casefold()]):
        titles = ", ".join(quoted(sheet.title) for sheet in sheets)
        raise InputError(sheets[0].source, None, f"there is no sheet {quoted(name)}, only {titles}")
    return found


def _found(table: Table) -> Message:
    headers = ", ".join(quoted(header, 30) for header in table.headers[:20] if header)
    return f"the headers are {headers}; rename them, or set " + option("columns")
