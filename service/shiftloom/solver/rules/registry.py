"""The list of all the rules, and which of them bind a worker."""

from decimal import Decimal
from typing import Any, NamedTuple

from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.roles.expiry import Expiry
from shiftloom.solver.rules.roles.role_time import MaxRoleChanges, MinRoleHours
from shiftloom.solver.rules.roles.skills import Skills
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.sequences.days_in_a_row import MaxDaysInARow, MinDaysInARow
from shiftloom.solver.rules.sequences.days_off import MinDaysOff
from shiftloom.solver.rules.sequences.nights import MaxNights, RestAfterNights
from shiftloom.solver.rules.sequences.rest import Rest
from shiftloom.solver.rules.sequences.weekends import MaxWeekends, WholeWeekends
from shiftloom.solver.rules.sequences.weekly_rest import WeeklyRest
from shiftloom.solver.rules.shifts.breaks import Breaks
from shiftloom.solver.rules.shifts.named_shifts import NamedShifts
from shiftloom.solver.rules.shifts.overlap import Overlap
from shiftloom.solver.rules.shifts.regular_shifts import RegularShifts
from shiftloom.solver.rules.shifts.shift_length import MaxShiftHours, MinShiftHours
from shiftloom.solver.rules.shifts.split_shifts import DailySpan, ShiftsPerDay, SplitGap
from shiftloom.solver.rules.shifts.start_windows import StartWindows
from shiftloom.solver.rules.team.company import Company
from shiftloom.solver.rules.team.daily_cap import DailyCap
from shiftloom.solver.rules.team.incompatible import Incompatible
from shiftloom.solver.rules.team.max_cover import MaxCover
from shiftloom.solver.rules.team.priority import Priority
from shiftloom.solver.rules.team.wage_budget import WageBudget
from shiftloom.solver.rules.times.availability import Availability
from shiftloom.solver.rules.times.closed_dates import ClosedDates
from shiftloom.solver.rules.times.employment import Employment
from shiftloom.solver.rules.times.leave import Leave
from shiftloom.solver.rules.times.no_work import NoWork
from shiftloom.solver.rules.times.opening_hours import OpeningHours
from shiftloom.solver.rules.times.school import SchoolHours, SchoolTimes
from shiftloom.solver.rules.totals.average_hours import MaxAverageHours
from shiftloom.solver.rules.totals.daily_hours import MaxDailyHours, MinDailyHours
from shiftloom.solver.rules.totals.night_workers import NightWorkerHours
from shiftloom.solver.rules.totals.period_hours import MaxPeriodHours, MinPeriodHours
from shiftloom.solver.rules.totals.weekly_days import MaxDays, MinDays
from shiftloom.solver.rules.totals.weekly_hours import MaxWeeklyHours, MinWeeklyHours

RULES: tuple[Rule, ...] = (
    Skills(),
    Expiry(),
    Employment(),
    ClosedDates(),
    OpeningHours(),
    Leave(),
    Availability(),
    NoWork(),
    SchoolTimes(),
    RegularShifts(),
    MaxShiftHours(),
    MinShiftHours(),
    Breaks(),
    NamedShifts(),
    StartWindows(),
    MinRoleHours(),
    MaxRoleChanges(),
    ShiftsPerDay(),
    Overlap(),
    SplitGap(),
    DailySpan(),
    MaxDailyHours(),
    MinDailyHours(),
    Rest(),
    RestAfterNights(),
    MaxWeeklyHours(),
    MinWeeklyHours(),
    MaxAverageHours(),
    NightWorkerHours(),
    SchoolHours(),
    MaxPeriodHours(),
    MinPeriodHours(),
    MaxDays(),
    MinDays(),
    MaxDaysInARow(),
    WeeklyRest(),
    MaxNights(),
    MaxWeekends(),
    WholeWeekends(),
    MinDaysInARow(),
    MinDaysOff(),
    Incompatible(),
    DailyCap(),
    Company(),
    MaxCover(),
    Priority(),
    WageBudget(),
)
"""The order matters: where several rules keep someone from a shift, the earliest is given as the cause."""


class Clause(NamedTuple):
    """A rule together with its value for one worker."""

    rule: Rule
    value: Any
    price: Decimal | None = None
    """For a wish, the money for each unit by which it is passed. A hard rule has none."""


def hard_clauses(terms: WorkerTerms) -> list[Clause]:
    """Return the rules that bind a worker."""
    return [Clause(rule, value) for rule in RULES if (value := rule.setting(terms)) is not None]


def clauses_of(person: Person) -> list[Clause]:
    """Return the `hard_clauses` of a person, which are worked out only once."""
    return person.cached(_hard_clauses_of)


def _hard_clauses_of(person: Person) -> list[Clause]:
    return hard_clauses(person.terms)


def wished_clauses(terms: WorkerTerms) -> list[Clause]:
    """Return a worker's wishes. Of two on one limit the later counts, even if it only switches the wish off."""
    wishes = {}
    for wish in terms.rules.wishes or ():
        for rule in RULES:
            if getattr(wish, rule.name, None) is not None:
                wishes[rule] = Clause(rule, rule.setting(terms, wish), wish.price)
    return [clause for clause in wishes.values() if clause.price and clause.value is not None]


def refuse_contradictions(terms: Terms) -> None:
    """Raise ValueError, naming both, if two settings cannot hold together."""
    for rule in RULES:
        for message in rule.contradictions(terms):
            raise ValueError(message.text())
