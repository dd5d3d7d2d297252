"""Why a worker misses a minimum of hours or days.

First we look for a plain reason why no roster at all could meet it. Failing that, we say what keeps them from more work
on each day of this roster. Days are counted from 0.
"""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, timedelta

from shiftloom.solver.explain import messages
from shiftloom.solver.explain.cause import UNASSIGNED, UNEXPLAINED, Cause
from shiftloom.solver.explain.obstacles import HAS_A_SHIFT, PAST, Obstacle, ObstacleFinder, obstacle_named
from shiftloom.solver.model.horizon import Horizon
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import limit
from shiftloom_schemas import Shortfall

_LIMITS_ON_AMOUNTS = ("max_", "min_weekly", "wage_")
"""How the names of the rules begin that are worth giving for a day that is already worked."""


def explain_shortfall(
    person: Person, missed: Shortfall, finder_for: Callable[[Person], ObstacleFinder], in_time: Callable[[], bool]
) -> Shortfall:
    """Return a missed minimum with its cause."""
    cause = UNEXPLAINED
    if in_time():
        finder = finder_for(person)
        days = _days_of(person.horizon, missed)
        cause = _why_impossible(finder, missed, days) or _why_no_more_work(finder, missed, days)
    message = messages.shortfall(person.name, missed, cause.message)
    return missed.model_copy(update={"cause": cause.name, "message": message.text()})


def _days_of(horizon: Horizon, missed: Shortfall) -> range:
    """Return the days over which a minimum is counted."""
    if missed.week_start is None:
        return range(len(horizon.days))
    first = (missed.week_start - horizon.days[0]).days
    return range(first, first + 7)


def _why_impossible(finder: ObstacleFinder, missed: Shortfall, days: range) -> Cause | None:
    """Return why no roster at all could meet the minimum, if that is plain."""
    person = finder.person
    if person.worker.rate() is None:
        return Cause("skills", messages.no_role_or_rate())
    if not person.lengths:
        return Cause("max_shift_hours", messages.no_length_allowed())
    maximum = timedelta(minutes=person.terms.max_minutes)
    if missed.week_start and person.rules.max_weekly_hours is not None:
        maximum = min(maximum, limit(person.rules.max_weekly_hours))
    if missed.unit == "hours" and maximum < limit(missed.minimum):
        return Cause("max_weekly_hours", messages.may_work_only(maximum, is_one_week=len(days) == 7))
    return _why_too_little_room(finder, missed, days)


def _why_too_little_room(finder: ObstacleFinder, missed: Shortfall, days: range) -> Cause | None:
    """Return the first rule on times after which even their best days cannot hold the minimum, if there is one."""
    index = finder.index
    days_per_week = finder.person.rules.max_days
    max_days = len(days) if days_per_week is None else len(days) // 7 * days_per_week
    has_begun = index.problem.now is not None and index.problem.now > index.start
    for rule in (PAST, "opening_hours", "leave", "availability", "no_work"):
        best_days = sorted((finder.max_paid_time(day, rule) for day in days), reverse=True)[:max_days]
        # PAST is applied first. If no time has passed, only their limits on days and shifts can be the cause.
        cause = "limits" if rule == PAST and not has_begun else rule
        if missed.unit == "days":
            workable_days = len([paid for paid in best_days if paid])
            if workable_days < missed.minimum:
                return Cause(cause, messages.room_for_only(cause, workable_days))
        else:
            workable_time = sum(best_days, timedelta())
            if workable_time < limit(missed.minimum):
                return Cause(cause, messages.room_for_only(cause, workable_time))
    return None


def _why_no_more_work(finder: ObstacleFinder, missed: Shortfall, days: range) -> Cause:
    """Return what keeps them from more work on each day of this roster."""
    dates: dict[Obstacle, list[date]] = defaultdict(list)
    for day in days:
        is_worked = bool(finder.shifts_on[day])
        if is_worked and missed.unit == "days":
            continue
        obstacle = _obstacle_to_more_work(finder, day)
        if obstacle is None:
            return _why_room_is_unused(finder, day)
        if not is_worked or obstacle.cause.startswith(_LIMITS_ON_AMOUNTS):
            dates[obstacle].append(finder.index.days[day])
    if not dates:
        return Cause(HAS_A_SHIFT.cause, messages.works_every_day())
    commonest_first = sorted(dates, key=lambda obstacle: -len(dates[obstacle]))
    groups = tuple((tuple(dates[obstacle]), obstacle.phrase) for obstacle in commonest_first)
    return Cause(commonest_first[0].cause, messages.obstacles_by_days(groups, is_one_week=len(days) == 7))


def _why_room_is_unused(finder: ObstacleFinder, day: int) -> Cause:
    """Return why they have no more work on a day on which no rule stands in the way."""
    index = finder.index
    if index.problem.design is not None:
        return Cause("design", messages.only_designed_shifts(len(finder.shifts)))
    if index.problem.published is not None:
        return Cause("published", messages.room_only_by_changing_roster(index.days[day]))
    return Cause(UNASSIGNED, messages.no_rule_bars_more_work(index.days[day]))


def _obstacle_to_more_work(finder: ObstacleFinder, day: int) -> Obstacle | None:
    """Try the slots on each side of the day's work, or on a day off the ends of each run of free slots."""
    if shifts := finder.shifts_on[day]:
        worked = finder.index.touched_slots(shifts[0].start, shifts[-1].end)
        slots = [worked.stop, worked.start - 1]
    else:
        next_day_first = finder.day_first[day + 1]
        for name, free in finder.free_slots(day).items():
            startable = [run for run in free if run.start < next_day_first]
            if not startable:
                return obstacle_named(name)
        slots = [edge for run in startable for edge in (run.start, min(run.stop, next_day_first) - 1)]
    obstacles = [finder.obstacle_on(day, slot) for slot in slots]
    return None if None in obstacles else obstacles[0]
