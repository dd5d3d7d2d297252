"""How one revision of a roster differs from the one before."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Literal

from shiftloom.solver.model.fixed import identity
from shiftloom.solver.model.horizon import in_order
from shiftloom_schemas import Change, Shift, Site

PairKind = Literal["reassigned", "retimed", "rearranged"]


def changes(site: Site, before: Iterable[Shift], after: Iterable[Shift]) -> list[Change]:
    """Pair old shifts with new ones, the most alike first, and return the differences in time order."""
    old = in_order(shift for shift in before if shift.worker_id is not None)
    new = in_order(shift for shift in after if shift.worker_id is not None)
    # Each pass pairs those of the remaining shifts that have the same key.
    passes: tuple[tuple[PairKind, Callable[[Shift], Hashable]], ...] = (
        ("rearranged", identity),
        ("reassigned", lambda shift: (shift.start, shift.end, shift.roles)),
        ("reassigned", lambda shift: (shift.start, shift.end)),
        ("retimed", lambda shift: (shift.worker_id, site.business_day(shift.start))),
    )
    dated_changes = []
    for kind, key in passes:
        pairs, old, new = _pair_up(old, new, key)
        for old_shift, new_shift in pairs:
            if kind != "rearranged" or _is_rearranged(old_shift, new_shift):
                dated_changes.append((old_shift.start, Change(kind=kind, before=old_shift, after=new_shift)))
    dated_changes += [(shift.start, Change(kind="removed", before=shift)) for shift in old]
    dated_changes += [(shift.start, Change(kind="added", after=shift)) for shift in new]
    return [change for _, change in sorted(dated_changes, key=lambda dated: dated[0])]


def _pair_up(
    old: list[Shift], new: list[Shift], key: Callable[[Shift], Hashable]
) -> tuple[list[tuple[Shift, Shift]], list[Shift], list[Shift]]:
    """Return the pairs of an old and a new shift with the same key, and then the old and the new that are left."""
    waiting = defaultdict(list)
    for shift in new:
        waiting[key(shift)].append(shift)
    pairs = []
    unpaired_old = []
    for shift in old:
        candidates = waiting[key(shift)]
        if candidates:
            pairs.append((shift, candidates.pop(0)))
        else:
            unpaired_old.append(shift)
    return pairs, unpaired_old, in_order(shift for shifts in waiting.values() for shift in shifts)


def _is_rearranged(old: Shift, new: Shift) -> bool:
    """Naming the roles of a shift that named none is no change."""
    return old.breaks != new.breaks or old.duties not in ((), new.duties)
