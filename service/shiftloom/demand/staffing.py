"""Give a problem the demand that its site's standards ask for, and say where each part came from."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np

from shiftloom.demand import standards
from shiftloom.demand.seasonal import Array
from shiftloom.demand.series import TooLittleHistory, day_of
from shiftloom.demand.standards import MOST_PEOPLE, Mask, Timeline
from shiftloom.solver.model import words
from shiftloom.solver.model.demand import slot_demand
from shiftloom_schemas import Demand, DemandBasis, DemandSource, Driver, Problem, Result, Safety, Standard
from shiftloom_schemas.busy_hours import busy_spans, with_busy_hours
from shiftloom_schemas.drivers import DAY_MINUTES
from shiftloom_schemas.result import OwnForecast

Origin = Literal["people", "driver_forecast", "own_forecast", "standard"]

_DAY = timedelta(days=1)


class MissingDriver(ValueError):
    """A standard needs a driver that has no forecast for the week, and none can be made."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name


class MixedSteps(ValueError):
    """A driver's actual counts come at more than one step."""


class Past(NamedTuple):
    """What a caller keeps outside the problem."""

    history: Callable[[str], list[Driver]]
    """Returns a driver's actual counts. It is asked only if they are needed."""
    drivers: Sequence[Driver] = ()
    basis: DemandBasis | None = None
    """With `drivers`, how the week was staffed before. Shiftloom's own forecasts among them are used again."""


def with_demand(problem: Problem, *, own_forecast: bool = True, past: Past | None = None) -> Problem:
    """Return the problem with its standards applied, and `demand_basis` set. One that needs nothing is returned as is.

    A forecast of people wins for its role and hours. Next comes the driver's forecast, and then, if `own_forecast`
    allows, one made from its actual counts, which is added to `drivers`. A site with no opening hours gets
    those of its demand. Raises MissingDriver.
    """
    if problem.demand_basis or not problem.site.standards:
        return problem
    week = Staffing(problem, own_forecast=own_forecast, past=past)
    demand, basis = week.demand(problem.site.staffing_quantile), week.basis()
    drivers = (*problem.drivers, *(driver for made in week.made.values() for driver in made))
    periods = (*(row for row in demand if row.people), *problem.pinned, *(problem.published or problem.design or ()))
    site = with_busy_hours(problem.site, busy_spans(problem.site, periods, problem.week_start, problem.workers))
    changes = {"site": site, "demand": demand, "drivers": drivers, "demand_basis": basis}
    return Problem.model_validate(dict(problem) | changes)


def with_basis(result: Result, problem: Problem) -> Result:
    """Return a problem's result, saying where the demand came from and what is doubtful about it."""
    if not (basis := problem.demand_basis):
        return result
    return result.model_copy(update={"demand_basis": basis, "warnings": (*basis.warnings, *result.warnings)})


class Staffing:
    """One problem's standards and the forecasts that they go by, ready to be staffed to any quantile."""

    def __init__(self, problem: Problem, *, own_forecast: bool = True, past: Past | None = None) -> None:
        self.problem, self.site = problem, problem.site
        self.line = Timeline(self.site, problem.week_start - _DAY, len(problem.days) + 2)
        self.made: dict[str, list[Driver]] = defaultdict(list)
        """Shiftloom's own forecasts, by driver."""
        self._past = past or Past(lambda name: self._drivers(name, "actual"))
        self._remarks: list[str] = []
        self._own: dict[str, OwnForecast] = {}
        self._given: dict[str, set[date]] = defaultdict(set)
        """The days on which each role has a forecast of people, for any of their hours."""
        for row in problem.demand:
            self._given[row.role].add(self.site.business_day(row.start))
        self._whole: dict[str, set[date]] = defaultdict(set)
        """Those of them on which it leaves nothing to the standards."""
        self._known: dict[str, set[date]] = {}
        """The days that each driver's given forecast covers."""
        self._standards = [standard for standard in self.site.standards if self._days(standard)]
        for name in dict.fromkeys(standard.driver for standard in self._standards if standard.driver):
            self._find_forecast(name, own_forecast)
        for role in dict.fromkeys(standard.role for standard in self._standards if self._given[standard.role]):
            self._find_whole_days(role)
        self._standards = [standard for standard in self._standards if self._days(standard)]

    def _days(self, standard: Standard) -> list[date]:
        """Return the days on which a standard applies."""
        taken = {*self._whole[standard.role], *self.site.closed_dates}
        return [day for day in self.problem.days if day not in taken]

    def _find_whole_days(self, role: str) -> None:
        """People given for half of a role's hours or more are the day's forecast. Fewer are an exception to it."""
        own, whole = [standard for standard in self._standards if standard.role == role], self._whole[role]
        for name in (standard.driver for standard in own if standard.driver):
            whole |= self._given[role] - {*self._known[name], *(self._own[name].days if name in self._own else ())}
        if not (doubtful := self._given[role].intersection(self._days(own[0]))):
            return
        work, given = np.any([self._work(standard, 0.5)[0] for standard in own], axis=0), self._by_people(role)
        for day in doubtful:
            if 2 * (work & given)[self.line.days[day]].sum() >= work[self.line.days[day]].sum():
                whole.add(day)

    def _by_people(self, role: str) -> Mask:
        """Mark the minutes for which a role has a forecast of people."""
        given = np.zeros(self.line.length, bool)
        for row in self.problem.demand:
            given[self.line.span(row.start, row.end)] |= row.role == role
        return given

    def _drivers(self, name: str | None, kind: str) -> list[Driver]:
        return [driver for driver in self.problem.drivers if (driver.name, driver.kind) == (name, kind)]

    def _find_forecast(self, name: str, own_forecast: bool) -> None:
        rates = standards.hourly_rates(self.line, self._drivers(name, "forecast"), None)
        self._known[name] = known = {day for day in self.problem.days if not np.isnan(rates[self.line.days[day]]).all()}
        own = [standard for standard in self._standards if standard.driver == name]
        needed = {day for standard in own for day in self._days(standard) if day not in self._given[standard.role]}
        if not (missing := sorted({*self._days(own[0])} - known)) or self._use_again(name, missing):
            return
        if own_forecast and (actual := self._past.history(name)):
            try:
                self._forecast(joined(actual), missing)
                return
            except TooLittleHistory as error:
                if needed and not needed & known:
                    raise MissingDriver(f"{error}{self._unused(actual)}", name) from None
            except MixedSteps as error:
                if needed - known:
                    raise MissingDriver(str(error), name) from None
        if needed <= known:
            return
        if needed & known:
            lacking = _listed(sorted(needed - known))
            self._remarks.append(f"The forecast of {name} has nothing for {lacking}, so nobody is put to it.")
        else:
            held = ", ".join(dict.fromkeys(f"{d.name} ({d.kind})" for d in self.problem.drivers)) or "none"
            need = f"a forecast of {name!r} for {self.problem.title}" + ", or its past counts" * own_forecast
            raise MissingDriver(f"the site's standards need {need}; the drivers given are: {held}", name)

    def _unused(self, actual: list[Driver]) -> str:
        """Say so if counts in the week itself are taken for actual ones, which no forecast may see."""
        inside = any(self.problem.start <= count.start < self.problem.end for d in actual for count in d.counts)
        return "; its counts in the week itself are not used unless they are named a forecast" * inside

    def _use_again(self, name: str, days: list[date]) -> bool:
        """Take the days from an earlier forecast of our own, if it has them all."""
        for own in self._past.basis.own_forecasts if self._past.basis else ():
            if own.driver == name and {*days} <= {*own.days}:
                parts = (self._on_days(part, days) for part in self._past.drivers if part.name == name)
                self.made[name] = [part for part in parts if part.counts]
                self._own[name] = own.model_copy(update={"days": tuple(days)})
        return name in self._own

    def _forecast(self, history: Driver, days: list[date]) -> None:
        from shiftloom.demand.forecasting import forecast  # Most problems need none.

        name, weeks = history.name, self.problem.days[::7]
        wanted = [first for first in weeks if any(first <= day < first + 7 * _DAY for day in days)]
        made = [forecast(history, self.site, first) for first in wanted]
        remarks = [f"{name} is forecast from its past{unused}."] if (unused := self._unused([history])) else []
        remarks += (warning for week in made for warning in week.warnings)
        self.made[name] = [self._on_days(week.driver, days) for week in made]
        error = made[0].backtest.error
        self._own[name] = OwnForecast(driver=name, days=tuple(days), backtest_error=error, warnings=tuple(remarks))

    def _on_days(self, driver: Driver, days: list[date]) -> Driver:
        kept = (count for count in driver.counts if day_of(count.start, driver, self.site) in days)
        return driver.model_copy(update={"counts": tuple(kept)})

    def _rates(self, name: str | None, opening: Mask | None, quantile: float) -> Array:
        drivers = [*self.made.get(name or "", ()), *self._drivers(name, "forecast")]
        return standards.hourly_rates(self.line, drivers, opening, quantile)

    def _people(self, standard: Standard, quantile: float) -> tuple[Array, ...]:
        """Like `_work`, less the minutes that have a forecast of people."""
        free = ~self._by_people(standard.role)
        return tuple(minutes * free for minutes in self._work(standard, quantile))

    def _work(self, standard: Standard, quantile: float) -> tuple[Array, Array, Array]:
        """Return a standard's people in each minute, those above its most, and those outside the opening hours."""
        line, opening = self.line, standards.opening_of(standard, self.line)
        rates = self._rates(standard.driver, opening, quantile)
        if opening is None:
            if any(d.name == standard.driver and d.step_minutes == DAY_MINUTES for d in self.problem.drivers):
                cause = "is counted by the day, so the site needs opening_hours, or its standard needs open"
                raise ValueError(f"{standard.driver} {cause}")
            opening = self._trading(standard)
        elif standard.open is not None:
            rates = rates * opening
        people, held_back = standards.people_for(standard, line, rates, opening)
        applies = np.zeros(line.length, bool)
        for day in self._days(standard):
            applies[line.days[day]] = True
        last = self.problem.days[-1]
        if last in self._days(standard):  # Work that runs on past the week's end is the last night's.
            end = line.days[last].stop
            applies[end : end + _overrun(people[end - 1 :])] = True
        allowed = (
            np.ones(line.length, bool) if self.site.opening_hours is None else line.within(self.site.opening_hours)
        )
        return people * (applies & allowed), held_back * applies, people * (applies & ~allowed)

    def _trading(self, standard: Standard) -> Mask:
        """Return when there is trade: in the standard's own driver, or in any of the site's if it has none."""
        names = [standard.driver] if standard.driver else list(self._known)
        if not names and (standard.least or standard.base):
            raise ValueError(f"the standard for {standard.role!r} needs open, or the site needs opening_hours")
        if not names:
            return np.ones(self.line.length, bool)
        rates = sum((np.nan_to_num(self._rates(name, None, 0.5)) for name in names), np.zeros(self.line.length))
        return standards.trading(self.line, standards.shifted(rates, standard.offset_minutes))

    def demand(self, quantile: float) -> tuple[Demand, ...]:
        """Return the forecast of people, and what the standards add to it at a quantile."""
        roles: dict[str, Array] = defaultdict(lambda: np.zeros(self.line.length))
        for standard in self._standards:
            roles[standard.role] += self._people(standard, quantile)[0]
        rows = []
        for role, exact in roles.items():
            people = exact.round(4)
            if people.max() > MOST_PEOPLE:
                when = words.moment(self.site, self.line.moment(int(people.argmax())))
                cause = f"ask for {people.max():,.0f} people on {when}, over the limit of {MOST_PEOPLE:,}"
                raise ValueError(f"the standards for {role!r} {cause}; check their units")
            edges = {*(np.flatnonzero(np.diff(people)) + 1).tolist(), *(day.start for day in self.line.days.values())}
            rows += [
                Demand(start=self.line.moment(first), end=self.line.moment(last), role=role, people=people[first])
                for first, last in pairwise(sorted(edges))
                if people[first]
            ]
        return (*self.problem.demand, *sorted(rows, key=lambda row: (row.start, row.role)))

    def hours(self, quantile: float) -> dict[str, float]:
        """Return each role's hours at a quantile, in whole people for whole slots."""
        need = slot_demand(self.problem.model_copy(update={"demand": self.demand(quantile)}))
        return {role: sum(people) * self.site.slot_minutes / 60 for role, people in need.items()}

    def safety(self, quantile: float) -> Safety:
        """Return what staffing to a quantile adds to the forecast itself."""
        safe, plain = self.hours(quantile), self.hours(0.5)
        extra = {role: safe.get(role, 0) - plain.get(role, 0) for role in safe | plain}
        wages = sum(hours * self._mean_rate(role) for role, hours in extra.items())
        return Safety(quantile=quantile, extra_hours=sum(extra.values()), extra_wages=round(wages, 2))

    def _mean_rate(self, role: str) -> float:
        workers = [worker for worker in self.problem.workers if role in worker.roles]
        return fmean([float(worker.rate(role) or 0) for worker in workers] or [0])

    def basis(self) -> DemandBasis:
        """Return how the demand at the site's quantile came about."""
        quantile = self.site.staffing_quantile
        safety = None if quantile == 0.5 else self.safety(quantile)
        basis = DemandBasis(sources=tuple(self._sources()), safety=safety, own_forecasts=tuple(self._own.values()))
        doubts = (*(warning for own in basis.guessed for warning in own.warnings), *self._warnings())
        return basis.model_copy(update={"warnings": tuple(dict.fromkeys(doubts))})

    def _sources(self) -> Iterator[DemandSource]:
        """Yield where each role's demand came from."""
        hours: dict[tuple[str, Origin, str | None], dict[date, float]] = defaultdict(lambda: defaultdict(float))
        for row in self.problem.demand:
            day = self.site.business_day(row.start)
            hours[row.role, "people", None][day] += row.people * row.duration / timedelta(hours=1)
        for standard in self._standards:
            people, name = self._people(standard, self.site.staffing_quantile)[0], standard.driver
            for day in self._days(standard):
                own = name in self.made and day not in self._known[name]
                origin: Origin = "own_forecast" if own else "driver_forecast" if name else "standard"
                span = self.line.days[day]
                end = None if day == self.problem.days[-1] else span.stop
                hours[standard.role, origin, name][day] += float(people[span.start : end].sum()) / 60
        for (role, origin, name), by_day in hours.items():
            days, total = sorted(by_day), round(sum(by_day.values()), 2)
            if not total and origin != "people" and self._given[role]:  # Closed days, which people rightly left out.
                continue
            error = self._own[name].backtest_error if name in self._own else 0
            basis = {
                "people": "the forecast of people",
                "driver_forecast": f"the forecast of {name}",
                "own_forecast": f"Shiftloom's own forecast of {name} (backtest error {error:.0%})",
                "standard": "its fixed standard",
            }[origin]
            when = f", on {_listed(days)}" * (len(days) < len(self.problem.days))
            message = f"{role}: {total:,.1f} h of work from {basis}{when}."
            yield DemandSource(role=role, origin=origin, driver=name, days=tuple(days), hours=total, message=message)

    def _warnings(self) -> Iterator[str]:
        """Yield what a manager should know before trusting the demand."""
        yield from self._remarks
        quantile, held = self.site.staffing_quantile, {role for w in self.problem.workers for role in w.roles}
        for standard in self._standards:
            role, name = standard.role, standard.driver
            _, held_back, outside = (minutes.sum() / 60 for minutes in self._people(standard, quantile))
            if role not in held:
                yield f"There is a standard for {role}, but nobody has that role."
            if held_back >= 0.05:
                yield f"The most for {role} leaves out {held_back:,.1f} h of the work that its standard asks for."
            if outside >= 0.05:
                yield f"{outside:,.1f} h of work for {role} is outside the opening hours, and is left out."
            counts = [count for driver in self._drivers(name, "forecast") for count in driver.counts]
            if quantile != 0.5 and counts and all(count.high is None and count.low is None for count in counts):
                yield f"The forecast of {name} has no low and high, so it is staffed as it stands, not to a quantile."
            if name and (gaps := self._gaps(name)):
                yield f"The forecast of {name} has gaps on {_listed(gaps)}, in which nobody is put to it."

    def _gaps(self, name: str) -> list[date]:
        """Return the days with an interval missing between two that have trade."""
        rates = self._rates(name, None, 0.5)
        missing = np.isnan(rates) & standards.trading(self.line, rates)
        return [day for day in self.problem.days if missing[self.line.days[day]].any()]


def _overrun(people: Array) -> int:
    """Return how long work goes on after its first minute, if it stops within six hours as a late night's does."""
    idle = np.flatnonzero(people[:362] == 0)
    return max(int(idle[0]) - 1, 0) if len(idle) else 0


def joined(parts: list[Driver]) -> Driver:
    """Return one driver's actual counts together. A later count for an interval corrects an earlier one."""
    if len(steps := {part.step_minutes for part in parts}) > 1:
        listed = " and ".join(sorted(f"{step} minutes" if step else "single sales" for step in steps))
        raise MixedSteps(f"the counts of {parts[0].name} mix steps: {listed}; give them all at one step")
    counts = [count for part in parts for count in part.counts]
    if parts[0].step_minutes:
        counts = list({count.start: count for count in counts}.values())
    return parts[0].model_copy(update={"counts": tuple(counts)})


def _listed(days: list[date]) -> str:
    return ", ".join(map(words.day, days))
