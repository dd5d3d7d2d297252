"""The wordings of causes, warnings and bars on replacements. What is said about one rule is in that rule's file."""

from datetime import date, datetime, timedelta

from shiftloom.solver.model import words
from shiftloom.solver.model.messages import Message, Phrase, wording
from shiftloom.solver.model.spans import Span
from shiftloom_schemas import Shortfall

_MAX_NAMES = 3
"""More people than this are counted, and not named."""

# The obstacles that are no rule's.

ALREADY_WORKING = Phrase("is already working", plural="are already working")
ON_A_BREAK = Phrase("is on a break", plural="are on a break")
ALREADY_HAS_A_SHIFT = Phrase("already has a shift that day", plural="already have a shift that day")
NO_TIME_LEFT = Phrase("has no time left for a shift", plural="have no time left for a shift")
TOO_LITTLE_TIME_LEFT = Phrase(
    "has too little time left for a whole shift", plural="have too little time left for a whole shift"
)

# Open shifts.


@wording
def open_shift(times: Span, people: int, role: str, cause: Message) -> str:
    return f"{words.span(times)}: {words.people(people)} short for {role}. {cause.text()}"


@wording
def no_time_to_explain() -> str:
    return "The time limit left no time to find the cause; a check of the roster gives it."


@wording
def nobody_has_role(role: str) -> str:
    return f"Nobody has the {role} role."


@wording
def nobody_has_any_role() -> str:
    return "Nobody has a role."


@wording
def site_is_closed() -> str:
    return "The site is closed then."


@wording
def design_does_not_cover() -> str:
    return "The designed shifts do not cover it."


@wording
def at_time(moment: datetime, obstacles: Message) -> str:
    return f"At {moment:%H:%M}, {obstacles.text()}."


@wording
def designed_shift_unworked(obstacles: Message) -> str:
    return f"Nobody works this designed shift: {obstacles.text()}."


@wording
def no_rule_bars(name: str) -> str:
    return f"no rule bars {name} from working it"


@wording
def could_work_but(name: str, obstacle: Phrase) -> str:
    return f"{name} could work it, but {obstacle.singular}"


@wording
def obstacles_by_people(groups: tuple[tuple[tuple[str, ...], Phrase], ...]) -> str:
    clauses = []
    for names, obstacle in groups:
        subject = words.listed(names) if len(names) <= _MAX_NAMES else words.people(len(names))
        clauses.append(f"{subject} {obstacle.text(plural=len(names) > 1)}")
    return "; ".join(clauses)


# Missed minimums.


@wording
def shortfall(name: str, missed: Shortfall, cause: Message) -> str:
    return f"{name} {words.shortfall(missed)}. {cause.text()}"


@wording
def no_role_or_rate() -> str:
    return "They have no role and no rate of pay."


@wording
def no_length_allowed() -> str:
    return "Their limits allow no length of shift."


@wording
def may_work_only(maximum: timedelta, *, is_one_week: bool) -> str:
    return f"They may work only {words.hours(maximum)} {'this week' if is_one_week else 'in all'}."


@wording
def room_for_only(cause: str, time_or_days: timedelta | int) -> str:
    what_leaves = {
        "limits": "Their limits on days and shifts leave",
        "past": "The rest of the week leaves",
        "opening_hours": "The opening hours leave",
        "leave": "Their time away leaves",
        "availability": "Their availability leaves",
        "no_work": "The hours at which they may work leave",
    }[cause]
    amount = words.hours(time_or_days) if isinstance(time_or_days, timedelta) else words.count(time_or_days, "day")
    return f"{what_leaves} room for only {amount}."


@wording
def only_designed_shifts(shifts: int) -> str:
    return f"Only designed shifts are given out, and they have {shifts}."


@wording
def room_only_by_changing_roster(day: date) -> str:
    return f"There is room on {words.day(day)}, but only by changing the published roster."


@wording
def no_rule_bars_more_work(day: date) -> str:
    return f"No rule bars more work on {words.day(day)}."


@wording
def works_every_day() -> str:
    return "They work every day, and no shift can be longer."


@wording
def obstacles_by_days(groups: tuple[tuple[tuple[date, ...], Phrase], ...], *, is_one_week: bool) -> str:
    clauses = []
    for days, obstacle in groups:
        names = [f"{day:%a}" if is_one_week else f"{day:%a} {day.day}" for day in days]
        clauses.append(f"{words.listed(names)} they {obstacle.text(plural=True)}")
    return f"On {'; on '.join(clauses)}."


# Replacements.


@wording
def shift_outside_horizon(shift: Span, horizon_title: str) -> str:
    return f"the shift of {words.span(shift)} is not in {horizon_title}"


@wording
def lacks_a_role_of_shift() -> str:
    return "lacks a role that the shift covers"


@wording
def with_replacement(name: str, colleagues_violation: Message) -> str:
    return f"With {name} in their place, {colleagues_violation.text()}"


# Warnings.


@wording
def shifts_without_worker(shifts: int) -> str:
    return f"The roster has {words.count(shifts, 'shift')} with no worker, which covers nothing."


@wording
def roster_is_late(notice_days: int, deadline: datetime) -> str:
    return f"The roster is late: {notice_days} days' notice ran out on {words.local_moment(deadline)}."


@wording
def worker_has_no_role(name: str) -> str:
    return f"{name} has no role, and so can cover no demand."
