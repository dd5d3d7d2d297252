"""The rules, one file each. `rule.Rule` says what a file holds, and docs/architecture.md how to add one."""

from decimal import Decimal
from typing import Any, NamedTuple

from shiftloom.solver.model.person import Person
from shiftloom.solver.model.terms import Terms, WorkerTerms
from shiftloom.solver.rules.availability import Availability
from shiftloom.solver.rules.average_hours import MaxAverageHours
from shiftloom.solver.rules.breaks import Breaks
from shiftloom.solver.rules.closed_dates import ClosedDates
from shiftloom.solver.rules.company import Company
from shiftloom.solver.rules.daily_cap import DailyCap
from shiftloom.solver.rules.daily_hours import MaxDailyHours, MinDailyHours
from shiftloom.solver.rules.days_in_a_row import MaxDaysInARow, MinDaysInARow
from shiftloom.solver.rules.days_off import MinDaysOff
from shiftloom.solver.rules.employment import Employment
from shiftloom.solver.rules.expiry import Expiry
from shiftloom.solver.rules.incompatible import Incompatible
from shiftloom.solver.rules.leave import Leave
from shiftloom.solver.rules.most_cover import MostCover
from shiftloom.solver.rules.named_shifts import NamedShifts
from shiftloom.solver.rules.night_workers import NightWorkerHours
from shiftloom.solver.rules.nights import MaxNights, RestAfterNights
from shiftloom.solver.rules.no_work import NoWork
from shiftloom.solver.rules.opening_hours import OpeningHours
from shiftloom.solver.rules.overlap import Overlap
from shiftloom.solver.rules.period_hours import MaxPeriodHours, MinPeriodHours
from shiftloom.solver.rules.priority import Priority
from shiftloom.solver.rules.regular_shifts import RegularShifts
from shiftloom.solver.rules.rest import Rest
from shiftloom.solver.rules.role_time import MaxRoleChanges, MinRoleHours
from shiftloom.solver.rules.rule import Rule
from shiftloom.solver.rules.school import SchoolHours, SchoolTimes
from shiftloom.solver.rules.shift_length import MaxShiftHours, MinShiftHours
from shiftloom.solver.rules.skills import Skills
from shiftloom.solver.rules.split_shifts import DailySpan, ShiftsPerDay, SplitGap
from shiftloom.solver.rules.start_windows import StartWindows
from shiftloom.solver.rules.wage_budget import WageBudget
from shiftloom.solver.rules.weekends import MaxWeekends, WholeWeekends
from shiftloom.solver.rules.weekly_days import MaxDays, MinDays
from shiftloom.solver.rules.weekly_hours import MaxWeeklyHours, MinWeeklyHours
from shiftloom.solver.rules.weekly_rest import WeeklyRest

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
    MostCover(),
    Priority(),
    WageBudget(),
)
"""Where several rules keep someone from a shift, the earliest is given as the cause."""


class Clause(NamedTuple):
    """A rule as it stands for one worker."""

    rule: Rule
    value: Any
    price: Decimal | None = None
    """Only a wish has one."""


def hard_clauses(own: WorkerTerms) -> list[Clause]:
    """Return the rules that bind a worker."""
    return [Clause(rule, value) for rule in RULES if (value := rule.setting(own)) is not None]


def clauses_of(person: Person) -> list[Clause]:
    """Return `hard_clauses` for a person, worked out only once."""
    return person.known(_hard_clauses_of)


def _hard_clauses_of(person: Person) -> list[Clause]:
    return hard_clauses(person.terms)


def wished_clauses(own: WorkerTerms) -> list[Clause]:
    """Return a worker's wishes. Of two on one limit, the later counts."""
    wishes = {}
    for wish in own.rules.wishes or ():
        for rule in RULES:
            if getattr(wish, rule.name, None) is not None:
                wishes[rule] = Clause(rule, rule.setting(own, wish), wish.price)
    return [clause for clause in wishes.values() if clause.price and clause.value is not None]


def refuse_contradictions(terms: Terms) -> None:
    """Raise ValueError, naming both, if two settings cannot hold together."""
    for rule in RULES:
        for message in rule.contradictions(terms):
            raise ValueError(message)
