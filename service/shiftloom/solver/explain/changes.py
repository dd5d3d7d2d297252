"""How one revision of a roster differs from the one before."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Literal

from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.horizon import in_order
from shiftloom_schemas import Change, Shift, Site

Kind = Literal["reassigned", "retimed", "rearranged"]


def changes(site: Site, before: Iterable[Shift], after: Iterable[Shift]) -> list[Change]:
    """Pair old shifts with new ones, the most alike first, and return the differences in time order."""
    old, new = (in_order(shift for shift in shifts if shift.worker_id is not None) for shifts in (before, after))
    passes: tuple[tuple[Kind, Callable[[Shift], Hashable]], ...] = (
        ("rearranged", identity),
        ("reassigned", lambda shift: (shift.start, shift.end, shift.roles)),
        ("reassigned", lambda shift: (shift.start, shift.end)),
        ("retimed", lambda shift: (shift.worker_id, site.business_day(shift.start))),
    )
    found = []
    for kind, key in passes:
        waiting, unpaired = defaultdict(list), []
        for shift in new:
            waiting[key(shift)].append(shift)
        for shift in old:
            if not waiting[key(shift)]:
                unpaired.append(shift)
                continue
            match = waiting[key(shift)].pop(0)
            if kind != "rearranged" or shift.breaks != match.breaks or shift.duties not in ((), match.duties):
                found.append((shift.start, Change(kind=kind, before=shift, after=match)))
        old, new = unpaired, in_order(shift for shifts in waiting.values() for shift in shifts)
    found += [(shift.start, Change(kind="removed", before=shift)) for shift in old]
    found += [(shift.start, Change(kind="added", after=shift)) for shift in new]
    return [change for _, change in sorted(found, key=lambda dated: dated[0])]
