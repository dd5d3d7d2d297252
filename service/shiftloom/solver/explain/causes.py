"""Why demand is uncovered or a contract minimum is missed, in a manager's words."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from functools import cache
from itertools import takewhile

from shiftloom.solver.explain.room import HAS_A_SHIFT, Obstacle, Room, named_obstacle, obstacle_of
from shiftloom.solver.explain.trials import Trials, offered
from shiftloom.solver.model import words
from shiftloom.solver.model.person import Person
from shiftloom.solver.model.spans import inside, limit, outside
from shiftloom.solver.rules.wage_budget import WageBudget
from shiftloom_schemas import OpenShift, Shift, Shortfall

FREE = "unassigned"
_UNEXPLAINED = ("unexplained", "The time limit left no time to find the cause; a check of the roster gives it.")
_MOST_NAMES = 3


class Causes:
    """Finds the causes of what one roster leaves undone."""

    def __init__(self, trials: Trials, in_time: Callable[[], bool] = lambda: True) -> None:
        self.trials, self.week, self._in_time = trials, trials.week, in_time
        self._room = cache(lambda person: Room(trials, person))
        self._uncovered = cache(self._why_uncovered)

    def of_open_shift(self, gap: OpenShift) -> Iterator[OpenShift]:
        """Yield an open shift with its cause, in parts if the site is closed for some of it."""
        week = self.week
        if gap.cause == "designed":
            yield self._told(gap, *(self._why_unworked(gap) if self._in_time() else _UNEXPLAINED))
        elif not self._holders(gap.role):
            yield self._told(gap, "skills", f"Nobody has the {gap.role} role.")
        else:
            hours = inside(gap.start, gap.end, week.opening)
            whole = [week.whole_slots(*part) for span in hours for part in outside(*span, week.closures)]
            trading = {(week.start + s.start * week.step, week.start + s.stop * week.step): s[0] for s in whole if s}
            for start, end in sorted([*trading, *outside(gap.start, gap.end, trading)]):
                part = gap.model_copy(update={"start": week.site.local(start), "end": week.site.local(end)})
                if (start, end) in trading:
                    yield self._told(part, *self._uncovered(gap.role, trading[start, end]))
                else:
                    yield self._told(part, "closed", "The site is closed then.")

    def of_shortfall(self, missed: Shortfall) -> Shortfall:
        """Return a missed minimum with its cause."""
        person = self.week.people[missed.worker_id]
        first = (missed.week_start - self.week.days[0]).days if missed.week_start else 0
        days = range(first, first + 7 if missed.week_start else len(self.week.days))
        cause, why = _UNEXPLAINED
        if self._in_time():
            room = self._room(person)
            cause, why = _out_of_reach(room, missed, days) or _crowded_out(room, missed, days)
        return missed.model_copy(update={"cause": cause, "message": f"{person.name} {words.shortfall(missed)}. {why}"})

    def _holders(self, role: str) -> list[Person]:
        return [person for person in self.week.people.values() if role in person.roles]

    def _told(self, gap: OpenShift, cause: str, why: str) -> OpenShift:
        when = words.period(self.week.site, gap.start, gap.end)
        message = f"{when}: {words.count(gap.people, 'person', 'people')} short for {gap.role}. {why}"
        return gap.model_copy(update={"cause": cause, "message": message})

    def _why_uncovered(self, role: str, slot: int) -> tuple[str, str]:
        week, asked = self.week, takewhile(lambda _: self._in_time(), holders := self._holders(role))
        reasons = []
        for person in asked:
            reasons.append((person, obstacle := self._room(person).obstacle(slot, role)))
            if obstacle is None or obstacle.cause == WageBudget.name:
                break
        else:
            if len(reasons) < len(holders):
                return _UNEXPLAINED
        cause, text = _summed_up(reasons)
        if week.problem.design is not None and cause == FREE:
            return "design", "The designed shifts do not cover it."
        return cause, f"At {week.site.local(week.start + slot * week.step):%H:%M}, {text}."

    def _why_unworked(self, gap: OpenShift) -> tuple[str, str]:
        alike = (shift for shift in self.week.problem.design or () if (shift.start, shift.end) == (gap.start, gap.end))
        shift = next((s for s in alike if s.roles[:1] == (gap.role,)), Shift(start=gap.start, end=gap.end))
        named = shift.roles or gap.role in self.week.need
        people = self._holders(gap.role) if named else [one for one in self.week.people.values() if one.roles]
        if not people:
            return "skills", f"Nobody has the {gap.role} role." if named else "Nobody has a role."
        bars = ((person, next(self.trials.bars(person, offered(person, shift)), None)) for person in people)
        cause, text = _summed_up((person, bar and obstacle_of(bar[0], bar[1].rule)) for person, bar in bars)
        return cause, f"Nobody works this designed shift: {text}."


def _summed_up(reasons: Iterable[tuple[Person, Obstacle | None]]) -> tuple[str, str]:
    """Name the first person who is free. If nobody is, return the commonest reason and a clause for each.

    The budget is tried last. So whoever it bars is otherwise free, and it is the reason.
    """
    names, rules = defaultdict(list), {}
    for person, obstacle in reasons:
        if obstacle is None:
            return FREE, f"no rule bars {person.name} from working it"
        if obstacle.cause == WageBudget.name:
            return obstacle.cause, f"{person.name} could work it, but {obstacle.phrase}"
        names[obstacle.phrase].append(person.name)
        rules[obstacle.phrase] = obstacle.cause
    phrases = sorted(names, key=lambda phrase: -len(names[phrase]))
    clauses = []
    for phrase in phrases:
        who = names[phrase]
        subject = words.listed(who) if len(who) <= _MOST_NAMES else f"{len(who)} people"
        clauses.append(f"{subject} {_agreeing(phrase, len(who))}")
    return rules[phrases[0]], "; ".join(clauses)


def _agreeing(phrase: str, number: int) -> str:
    return phrase.format_map({"is": "is", "has": "has"} if number == 1 else {"is": "are", "has": "have"})


def _out_of_reach(room: Room, missed: Shortfall, days: range) -> tuple[str, str] | None:
    """Return why no roster at all could meet the minimum, if that is plain."""
    person = room.person
    if person.worker.rate() is None:
        return "skills", "They have no role and no rate of pay."
    if not room.lengths:
        return "max_shift_hours", "Their limits allow no length of shift."
    most_days = len(days) // 7 * (7 if person.rules.max_days is None else person.rules.max_days)
    most = timedelta(minutes=person.terms.max_minutes)
    if missed.week_start and person.rules.max_weekly_hours is not None:
        most = min(most, limit(person.rules.max_weekly_hours))
    if missed.unit == "hours" and most < limit(missed.minimum):
        return (
            "max_weekly_hours",
            f"They may work only {words.hours(most)} {'this week' if len(days) == 7 else 'in all'}.",
        )
    for rule, blame in (
        ("past", "The rest of the week leaves room"),
        ("opening_hours", "The opening hours leave room"),
        ("leave", "Their time away leaves room"),
        ("availability", "Their availability leaves room"),
        ("no_work", "The hours at which they may work leave room"),
    ):
        longest = sorted((room.most_paid(day, rule) for day in days), reverse=True)[:most_days]
        if rule == "past" and (room.week.problem.now or room.week.start) <= room.week.start:
            rule, blame = "limits", "Their limits on days and shifts leave room"
        if missed.unit == "days" and (count := sum(map(bool, longest))) < missed.minimum:
            return rule, f"{blame} for only {words.count(count, 'day')}."
        if missed.unit == "hours" and (hours := sum(longest, timedelta())) < limit(missed.minimum):
            return rule, f"{blame} for only {words.hours(hours)}."
    return None


def _crowded_out(room: Room, missed: Shortfall, numbers: range) -> tuple[str, str]:
    """Return what keeps them from more work on each day of this roster."""
    design, days = room.week.problem.design, defaultdict(list)
    for number in numbers:
        day = room.week.days[number]
        if room.held[number] and missed.unit == "days":
            continue
        rule = _against_more_work(room, number)
        if rule is None and design is not None:
            return "design", f"Only designed shifts are given out, and they have {len(room.own)}."
        if rule is None and room.week.problem.published is not None:
            return "published", f"There is room on {words.day(day)}, but only by changing the published roster."
        if rule is None:
            return FREE, f"No rule bars more work on {words.day(day)}."
        if not room.held[number] or rule.cause.startswith(("max_", "min_weekly", "wage_")):
            days[rule].append(f"{day:%a}" if len(numbers) == 7 else f"{day:%a} {day.day}")
    if not days:
        return HAS_A_SHIFT.cause, "They work every day, and no shift can be longer."
    rules = sorted(days, key=lambda rule: -len(days[rule]))
    text = "; on ".join(f"{words.listed(days[rule])} they {_agreeing(rule.phrase, 2)}" for rule in rules)
    return rules[0].cause, f"On {text}."


def _against_more_work(room: Room, day: int) -> Obstacle | None:
    if held := room.held[day]:
        worked = room.week.touched_slots(held[0].start, held[-1].end)
        probes = [worked.stop, worked.start - 1]
    else:
        next_day = room.day_first[day + 1]
        for rule, free in room.free(day).items():
            probes = [edge for span in free if span[0] < next_day for edge in (span[0], min(span[-1], next_day - 1))]
            if not probes:
                return named_obstacle(rule)
    found = [room.obstacle_on(day, slot) for slot in probes]
    return None if None in found else found[0]
