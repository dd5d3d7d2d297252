"""Carry out a manager's edits: publish exactly them, or have the rest of the week repaired around them."""

from collections.abc import Sequence

from shiftloom.app.editing.desk import Desk, Refused, Step, rostered_week
from shiftloom.app.editing.keeping import keep_edits
from shiftloom.app.editing.orders import Order
from shiftloom.app.planning.by_hand import Repair, read_repair, released, without_change_pay
from shiftloom.app.records.reading import read_result
from shiftloom.app.weeks import states
from shiftloom.app.weeks.revisions import add_revision
from shiftloom.demand.staffing import with_basis
from shiftloom.solver.explain import assess
from shiftloom.solver.model import words
from shiftloom.store import facts
from shiftloom.store.facts import Fact, stamp_time
from shiftloom.store.tables import WeekRow
from shiftloom_schemas import Change, Shift
from shiftloom_schemas.events import ScheduleEdited


def edit_week(order: Order, edited: ScheduleEdited) -> list[str]:
    """Return what the journal is to say. Raises `Refused` if the week has moved on or a breach is not confirmed."""
    week = rostered_week(order.session, edited.site_id, edited.week_start)
    if week.revision != edited.base_revision:
        raise Refused(f"The edits were made on revision {edited.base_revision}, but the newest is {week.revision}.")
    desk = free_desk(order, week)
    steps: list[Step] = [[edit] for edit in edited.edits]
    trial = desk.trial(steps)
    if clashes := trial.effect.clashes:
        raise Refused(" ".join(f"edits[{clash.index}]: {clash.message}" for clash in clashes[:3]))
    breaches = [breach for breach in trial.effect.breaches if breach.pinned or edited.then == "publish"]
    if unconfirmed := [breach for breach in breaches if breach.key not in edited.confirmed]:
        listed = " ".join(f"{breach.message} ({breach.key})" for breach in unconfirmed[:10])
        raise Refused(f"{words.count(len(unconfirmed), 'broken rule')} must be confirmed: {listed}")
    confirmations = [f"Confirmed by {order.author}: {breach.message}" for breach in breaches]
    made = words.count(len(trial.effect.changes), "change")
    if edited.then == "publish":
        publish_exactly(order, week, desk, trial.shifts, confirmations)
        return [f"Published revision {week.revision}, with {made} by hand.", *confirmations]
    _repair_around(order, week, desk, trial.shifts, confirmations)
    return [f"Asked for revision {week.revision} to be repaired around {made} by hand.", *confirmations]


def free_desk(order: Order, week: WeekRow) -> Desk:
    """Return the week's desk, unless other edits are on their way into it."""
    if week.state == "queued" and read_repair(order.session, week):
        raise Refused("The week is being repaired around other edits. Try again when that is done.")
    return Desk(order.session, week, order.now)


def publish_exactly(
    order: Order, week: WeekRow, desk: Desk, shifts: list[Shift], notes: Sequence[str], *, is_paid: bool = True
) -> None:
    """Publish the shifts as the next revision. Unless `is_paid`, the changes earn no change pay."""
    session, problem = order.session, desk.problem
    design = keep_edits(order, desk, shifts)
    pinned = tuple(shift for shift in shifts if shift.pinned and shift.worker_id in desk.week.people)
    pinned = tuple(shift for shift in pinned if not desk.has_begun(shift))
    problem = problem.model_copy(update={"pinned": pinned, "design": design})
    if not is_paid:
        problem = problem.model_copy(update={"site": without_change_pay(problem.site)})
    problem, withdrawn = released(problem, shifts)
    result = with_basis(assess(problem, shifts), problem)
    additions = {
        "method": "edited",
        "models": read_result(session, week.site_id, week.week_start, week.revision).models,
        "warnings": (*result.warnings, *notes),
        "changes": (*result.changes, *(Change(kind="removed", before=shift) for shift in withdrawn)),
    }
    week.trace, week.advice = order.trace, None
    stored = problem.model_dump_json().encode()
    add_revision(session, order.site, week, result.model_copy(update=additions), stored, False, order.now)
    if week.state != "queued":
        states.rest(week)


def _repair_around(order: Order, week: WeekRow, desk: Desk, shifts: list[Shift], notes: Sequence[str]) -> None:
    keep_edits(order, desk, shifts)
    body = Repair(revision=week.revision, shifts=tuple(shifts), notes=tuple(notes)).model_dump_json()
    repair = Fact(week.site_id, "repair", str(week.week_start), order.stamp, body)
    facts.save(order.session, {repair.id: repair})
    order.site.version += 1
    states.request(order.session, repair, stamp_time(order.stamp), order.trace, order.now, 0)
