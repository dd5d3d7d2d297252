"""How like the manager's are our rosters? Real and synthetic histories, judged by a measure from outside.

`--data` names a folder with likeness.py (the measure), yardstick.py (a plain method) and histories/.
"""

import argparse
import contextlib
import io
import runpy
import sys
import warnings
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import fmean, mode
from typing import Any, NamedTuple

import shiftloom
from benchmarks.learning_manager import simulate
from benchmarks.learning_rotas import KINDS, Row, rota
from benchmarks.report import publish, table
from shiftloom.learning.backtest.replay import preferences_for
from shiftloom.solver.model.budget import Budget
from shiftloom.solver.model.run import Run
from shiftloom.solver.rules.apply import build_grid
from shiftloom.solver.solve import solve
from shiftloom_schemas import Problem, Shift

DATA = Path(__file__).parent.parent.parent / "shared" / "real"
_MONDAY, _SUNDAY = 0, 6
_REAL = {
    "Call centre": ("call-centre-1999.csv", _SUNDAY),
    "Loan office": ("non-commercial/loan-office-2012.csv", _MONDAY),
    "Machine shop": ("non-commercial/machine-shop-2012.csv", _SUNDAY),
}

Figures = dict[str, float]


class Week(NamedTuple):
    """A week to roster, with all the rows of its history."""

    rows: list[Row]
    first_day: str
    main_roles: bool = False
    """As in the yardstick, everyone is taken to work only their main role of that very week."""


def last_weeks(rows: list[Row], count: int, weekday: int = _MONDAY) -> list[Week]:
    """Return the last weeks of which the rows reach the fifth day."""
    last = max(row[2] for row in rows).date() - timedelta(days=4)
    last -= timedelta(days=(last.weekday() - weekday) % 7)
    return [Week(rows, str(last - timedelta(weeks=ago))) for ago in range(count)]


def restaurant(seed: int, weeks: int) -> list[Row]:
    """Return the simulated manager's rosters."""
    history = simulate(46, 4, weeks, seed).history
    return [(r.worker_id, r.role, _plain(r.period.start), _plain(r.period.end)) for r in history]


class Judge:
    """Rosters weeks in one way or another, and has the outside measure score them."""

    def __init__(self, data: Path, iterations: int) -> None:
        sys.path.insert(0, str(data))
        self.data, self.iterations, self.measure = data, iterations, runpy.run_path(str(data / "likeness.py"))
        arguments, sys.argv = sys.argv, ["yardstick.py", str(data / "histories" / _REAL["Call centre"][0])]
        with contextlib.redirect_stdout(io.StringIO()):
            self.yardstick: Callable[..., list[Row]] = runpy.run_path(str(data / "yardstick.py"))["roster"]
        sys.argv = arguments

    def sets(self, weeks: int) -> Iterator[tuple[str, list[Week]]]:
        """Yield each set of weeks under its name."""
        for name, (file, weekday) in _REAL.items():
            found = last_weeks(self.measure["read"](self.data / "histories" / file), weeks, weekday)
            yield name, found
            if name == "Loan office":  # Its people change role from day to day.
                yield f"{name}, main roles told", [week._replace(main_roles=True) for week in found]
        yield "Restaurants", [last_weeks(restaurant(seed, 4), 1)[0] for seed in range(100, 100 + weeks // 2)]
        for kind in KINDS:
            yield kind.capitalize(), [last_weeks(rota(kind, 12, 12, seed), 1)[0] for seed in range(100, 100 + weeks)]

    def figures(self, weeks: list[Week], way: Any) -> Figures:
        """Return the mean figures of one of the backtest's ways, or of the "manager" or the "yardstick"."""
        found = []
        for rows, first_day, main_roles in weeks:
            data, past, real = self.measure["problem"](rows, first_day)
            if main_roles:
                main = {row[0]: mode(other[1] for other in real if other[0] == row[0]) for row in real}
                data, _, real = self.measure["problem"](
                    [*past, *((w, main[w], *times) for w, _, *times in real)], first_day
                )
                data["workers"] = [worker | {"roles": [main[worker["id"]]]} for worker in data["workers"]]
            problem = Problem.model_validate(data)
            if way in ("manager", "yardstick"):
                shifts = real if way == "manager" else self.yardstick(past, real, first_day)
                given = [
                    Shift(worker_id=w, start=a.replace(tzinfo=UTC), end=b.replace(tzinfo=UTC)) for w, _, a, b in shifts
                ]
                result = shiftloom.check(problem, given)
            else:
                result = solve(
                    grid := build_grid(problem),
                    Run(Budget(iterations=self.iterations), preferences=preferences_for(grid, way)),
                )
                shifts = [(s.worker_id, s.roles[0], _plain(s.start), _plain(s.end)) for s in result.shifts]
            hours = sum(gap.people * gap.duration / timedelta(hours=1) for gap in result.open_shifts)
            found.append(self.measure["figures"](shifts, past, real) | {"open": hours})
        return {key: fmean(week[key] for week in found) for key in found[0]}


def _plain(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)


def with_history(judge: Judge, name: str, weeks: list[Week]) -> list[str]:
    """Return a set's row of the table."""
    ours, plain, theirs = (judge.figures(weeks, way) for way in ("trees", "yardstick", "manager"))
    simple = (judge.figures(weeks, way)["match"] for way in ("last_week", "frequency"))
    return [
        name,
        f"**{ours['match']:.3f}**",
        *(f"{match:.3f}" for match in (plain["match"], *simple)),
        f"{ours['hours_error']:.1f} ({plain['hours_error']:.1f})",
        *(f"{ours[key]:.0%} ({theirs[key]:.0%})" for key in ("known_times", "six_days")),
        f"{ours['left_out']:.1%}",
        f"{ours['open']:.1f} ({plain['open']:.1f})",
    ]


def without_history(judge: Judge, weeks: list[Week]) -> str:
    """Return the figures of the tidy week."""
    ours, theirs = (judge.figures(weeks, way) for way in ("none", "manager"))
    names = {"under_5h": "shifts under 5 h", "six_days": "staff on six days", "rest_under_11h": "rests under 11 h"}
    parts = ", ".join(f"{name} {ours[key]:.1%} ({theirs[key]:.1%})" for key, name in names.items())
    return (
        f"With the restaurants' history withheld: {parts}, and {ours['shifts']:.2f} of the manager's number of shifts."
    )


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--weeks", type=int, default=8)
    parser.add_argument("--iterations", type=int, default=3_000_000)
    parser.add_argument("--publish", action="store_true")
    flags = parser.parse_args()
    warnings.simplefilter("ignore")
    judge, rows = Judge(flags.data, flags.iterations), []
    for name, weeks in (sets := dict(judge.sets(flags.weeks))).items():
        rows.append(with_history(judge, name, weeks))
        print(*rows[-1], file=sys.stderr)
    header = ["History", "Match", "Yardstick", "Last week", "Most frequent", "Hours off (yardstick)"]
    header += ["Known times (manager)", "Six days (manager)", "Left out", "Open hours (yardstick)"]
    method = f"`likeness`: {flags.iterations:,} moves a solve."
    print(text := f"{table(header, rows)}\n\n{without_history(judge, sets['Restaurants'])} {method}")
    if flags.publish:
        publish("likeness", text)


if __name__ == "__main__":
    main()
