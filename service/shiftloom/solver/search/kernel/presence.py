"""Keep the list of who is on duty in each slot."""

from shiftloom.solver.jit import inline
from shiftloom.solver.model.arrays import Array, Record
from shiftloom.solver.search.kernel.layout import NO_ROLE


@inline
def arrive(slot: Record, present: Array, presence: Record, worker: int, cell: int, skills: int) -> None:
    """Put a worker on duty, with no role yet, given a slot's record, its list of people, and their PRESENCE in it."""
    present[slot.present] = worker
    presence.place = slot.present
    presence.cell = cell
    presence.skills = skills
    presence.role = NO_ROLE
    slot.present += 1


@inline
def depart(slot: Record, present: Array, presences: Array, worker: int) -> None:
    """Take a worker off duty, given everyone's PRESENCE in the slot. The last on the list takes their place in it."""
    slot.present -= 1
    leaving = presences[worker]
    last = present[slot.present]
    present[leaving.place] = last
    presences[last].place = leaving.place
    leaving.skills = 0
    leaving.role = NO_ROLE
