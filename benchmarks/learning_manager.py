"""A simulated restaurant manager with hidden habits, noise, turnover and varying demand.

`python -m benchmarks.learning_manager` prints how its synthetic histories compare with figures that were
measured on four weeks of a restaurant group's real rotas.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from statistics import fmean, median
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.report import table
from shiftloom.learning import overlap
from shiftloom.learning.backtest import WeeklyHistory
from shiftloom.learning.backtest.replay import Variant, preferences_for
from shiftloom.solver.model.preferences import PreferenceCosts
from shiftloom.solver.rules.apply import build_grid
from shiftloom_schemas import Attendance, Period, Shift, Site

ZONE = "Europe/London"
FIRST_MONDAY = date(2025, 1, 6)
_BUSY = np.array([0.85, 0.85, 0.9, 1.0, 1.15, 1.25, 1.0])


@dataclass(frozen=True)
class Manner:
    """How strong the habits are, against noise of 1."""

    days_a_week: float = 3.95
    keenness: float = 0.1
    """The spread between those who are used much and little."""
    day_habit: float = 0.3
    barred_days: float = 0.05
    """The part of a worker's weekdays that they can never do."""
    hour_habit: float = 0.11
    """For each hour between a shift's start and the worker's usual one."""
    retimed: float = 0.05
    """The part of shifts whose times are nudged in any one week."""
    turnover: float = 0.02
    holidays: float = 0.06
    """These two are chances for each worker and week."""


@dataclass
class _Person:
    id: str
    roles: list[int]
    days: np.ndarray
    hour: float
    free_from: float = -99
    worked: Counter = field(default_factory=Counter)


class Simulation(NamedTuple):
    """A synthetic history."""

    history: list[Attendance]
    rates: dict[str, Decimal]
    exchanged: dict[str, str]
    """For each worker whose habits changed, the colleague who now has their old ones."""

    def past(self) -> WeeklyHistory:
        """Return it cut into weeks."""
        return WeeklyHistory(self.history, ZONE, rates=self.rates, week_starts_on="mon")


def simulate(
    workers: int, roles: int, weeks: int, seed: int, *, change_at: int | None = None, manner: Manner | None = None
) -> Simulation:
    """Return the manager's rosters. In week `change_at`, counted from 0, pairs of colleagues exchange habits."""
    manner, random, site = manner or Manner(), np.random.default_rng(seed), Site(id="simulated", timezone=ZONE)
    size = workers / roles * manner.days_a_week / 7
    menus = [_menu(random, round(2 * size) + 2) for _ in range(roles)]
    result = Simulation([], {}, {})

    def hire(role: int) -> _Person:
        days = random.normal(0, manner.day_habit, 7) + random.normal(0, manner.keenness)
        days -= 9 * (random.random(7) < manner.barred_days)
        held = [role, int(random.integers(roles))] if random.random() < 0.27 else [role]
        result.rates[name := f"w{len(result.rates):03}"] = Decimal(int(random.integers(1150, 1450))) / 100
        return _Person(name, held, days, random.choice(menus[role][: round(size) + 1, 0]))

    staff = [hire(index % roles) for index in range(workers)]
    for week in range(weeks):
        staff = [hire(person.roles[0]) if random.random() < manner.turnover else person for person in staff]
        if week == change_at:
            _exchange_habits(staff, result.exchanged)
        present, trade = [person for person in staff if random.random() >= manner.holidays], random.normal(1, 0.06)
        for day in range(7):
            counts = [round(size * _BUSY[day] * trade + random.normal(0, 0.5)) for _ in menus]
            shifts = [
                (role, *_nudged(random, start, length, manner))
                for role, menu in enumerate(menus)
                for start, length in menu[: max(1, counts[role])]
            ]
            midnight = datetime.combine(FIRST_MONDAY + timedelta(days=7 * week + day), datetime.min.time(), site.zone)
            for person, (role, start, end) in _assign(random, present, shifts, week, day, manner):
                begins = site.local(midnight + timedelta(hours=start))
                period = Period(start=begins, end=site.local(begins + timedelta(hours=end - start)))
                record = Attendance(
                    id=str(len(result.history)), worker_id=person.id, role=f"role{role}", rostered=period
                )
                result.history.append(record)
    return result


def shuffled(simulation: Simulation, seed: int) -> Simulation:
    """Return the same shifts dealt out afresh each day among that week's staff in the role."""
    random, past, history = np.random.default_rng(seed), simulation.past(), []
    for records in past.weeks.values():
        holders, by_day = defaultdict(set), defaultdict(list)
        for record in records:
            holders[record.role].add(record.worker_id)
            by_day[past.site.business_day(record.period.start)].append(record)
        for own in by_day.values():
            taken: set[str] = set()
            for record in own:
                if free := sorted(holders[record.role] - taken):
                    taken.add(name := str(random.choice(free)))
                    history.append(record.model_copy(update={"worker_id": name}))
    return simulation._replace(history=history)


def _menu(random: np.random.Generator, count: int) -> np.ndarray:
    """Return the start and length, in hours, of a role's shifts. Busier days use more of the list."""
    kinds = np.array([0, 2, 1, 2, 0, 1, 1, 2, 0])[np.arange(count) % 9]
    usual = np.round(2 * random.normal([8, 11.5, 15.5], 0.8)) / 2 + 0.25 * (random.random(3) < 0.27)
    starts = usual[kinds] + random.choice([-1, 0, 1], count, p=[0.03, 0.94, 0.03])
    lengths = np.round(4 * random.triangular(4.5, 9.5, 10.25, count).clip(5, 10)) / 4
    return np.column_stack([starts, lengths])


def _nudged(random: np.random.Generator, start: float, length: float, manner: Manner) -> tuple[float, float]:
    if random.random() < manner.retimed:
        start += random.choice([-1, -0.5, -0.25, 0.25, 0.5, 1])
        length = float(np.clip(length + random.choice([-1, -0.5, 0, 0.5, 1]), 5, 10))
    return start, start + length


def _assign(
    random: np.random.Generator,
    staff: list[_Person],
    shifts: list[tuple[int, float, float]],
    week: int,
    day: int,
    manner: Manner,
) -> list[tuple[_Person, tuple[int, float, float]]]:
    """Give out a day's shifts by habit and whim, with 11 hours' rest and at most 6 days a week."""
    today, (roles, starts, _) = 24 * (7 * week + day), np.array(shifts).T
    liking = random.gumbel(size=(len(staff), 1)) + 0.3 * random.gumbel(size=(len(staff), len(shifts)))
    for row, person in zip(liking, staff, strict=True):
        row += person.days[day] - manner.hour_habit * abs(starts - person.hour) - 0.7 * (roles != person.roles[0])
        row -= 1.5 * max(0, person.worked[week] - 4)
        row[~np.isin(roles, person.roles) | (today + starts < person.free_from) | (person.worked[week] > 5)] = -1e3
    given = [(staff[w], shifts[s]) for w, s in zip(*linear_sum_assignment(-liking), strict=True) if liking[w, s] > -1e3]
    for person, (_, _, end) in given:
        person.free_from = today + end + 11
        person.worked[week] += 1
    return given


def _exchange_habits(staff: list[_Person], exchanged: dict[str, str]) -> None:
    for role in {person.roles[0] for person in staff}:
        team = [person for person in staff if person.roles == [role]]
        for one, other in zip(team[::2], team[1::2], strict=False):
            one.days, other.days, one.hour, other.hour = other.days, one.days, other.hour, one.hour
            exchanged |= {one.id: other.id, other.id: one.id}


def shift_prices(tastes: PreferenceCosts, start: int, end: int) -> np.ndarray:
    """Return what each worker pays for the hours of a shift between those slots."""
    return tastes.edges[:, start, 0] + tastes.edges[:, end, 1] + tastes.lengths[:, end - start]


def reassigned(past: WeeklyHistory, week: date, way: Variant) -> float:
    """Return the overlap when the week's real shifts are dealt out again, day by day, to those who hold the role."""
    problem, random, actual = past.problem(week), np.random.default_rng(0), past.rosters[week]
    grid = build_grid(problem.model_copy(update={"site": problem.site.model_copy(update={"slot_minutes": 15})}))
    habits, working, dealt = preferences_for(grid, way), {shift.worker_id for shift in actual}, []
    for day in problem.days:
        shifts = [shift for shift in actual if past.site.business_day(shift.start) == day]
        costs = 1e-3 * random.random((len(grid.workers), len(shifts)))
        for column, shift in enumerate(shifts):
            start = grid.slot_at(shift.start)
            if habits:
                costs[:, column] += shift_prices(
                    habits.costs, start, min(grid.slot_at(shift.end), start + grid.max_length)
                )
            costs[:, column] += [1e3 * (w.id not in working or shift.roles[0] not in w.roles) for w in grid.workers]
        for worker, column in zip(*linear_sum_assignment(costs), strict=True):
            dealt.append(Shift(worker_id=grid.workers[worker].id, start=shifts[column].start, end=shifts[column].end))
    return overlap(dealt, actual)


REAL = {
    "Workers who hold several roles": 0.2,
    "Starts on a 30-minute grid": 0.73,
    "Median shift, hours": 8.25,
    "Shifts that end after midnight": 0.145,
    "Shifts that repeat last week's day and start": 0.3,
    **{
        f"A weekday worked in {times} of 3 weeks is worked again": again
        for times, again in enumerate((0.33, 0.55, 0.64, 0.68))
    },
    "Overlap, shifts dealt to anyone with the role": 0.433,
    "Overlap, to whoever had those hours last week": 0.522,
    "Overlap, to whoever had them most often": 0.558,
    "Overlap, by a tree for each worker": 0.569,
}


def measure(simulation: Simulation) -> list[float]:
    """Return the figures of REAL for a history of four weeks."""
    past = simulation.past()
    weeks, shifts = list(past.rosters), [shift for roster in past.rosters.values() for shift in roster]
    starts = [{(s.worker_id, s.start.weekday(), s.start.time()) for s in past.rosters[week]} for week in weeks]
    days = [{start[:2] for start in week} for week in starts]
    again = defaultdict(list)
    for worker in {worker for week in days[:3] for worker, _ in week} & {worker for worker, _ in days[3]}:
        for day in range(7):
            again[sum((worker, day) in week for week in days[:3])].append((worker, day) in days[3])
    roles = Counter(worker for worker, _ in {(shift.worker_id, shift.roles[0]) for shift in shifts})
    return [
        fmean(count > 1 for count in roles.values()),
        fmean(shift.start.minute % 30 == 0 for shift in shifts),
        median(shift.duration / timedelta(hours=1) for shift in shifts),
        fmean((shift.end - timedelta(minutes=1)).date() > shift.start.date() for shift in shifts),
        len(starts[3] & starts[2]) / len(starts[3]),
        *(fmean(again[times]) for times in range(4)),
        *(reassigned(past, weeks[3], way) for way in ("none", "last_week", "frequency", "trees")),
    ]


def calibration(seeds: Sequence[int] = range(6)) -> str:
    """Return the table of real and simulated figures, for sites of 150 workers and 13 roles."""
    means = np.mean([measure(simulate(150, 13, 4, seed)) for seed in seeds], axis=0)
    rows = [(name, real, f"{mean:.3f}") for (name, real), mean in zip(REAL.items(), means, strict=True)]
    return table(["Figure", "Real rotas", "Simulated"], rows)


if __name__ == "__main__":
    print(calibration())
