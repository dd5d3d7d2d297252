"""Small histories whose habits are plain."""

from datetime import date, datetime, time, timedelta

from benchmarks.learning_manager import shift_prices
from shiftloom.learning import compile_preferences, retrain
from shiftloom.solver.rules.apply import build_grid
from shiftloom_schemas import Attendance, Demand, Period, Problem, Rules, Shift, Site, Worker

MONDAY = date(2027, 2, 1)
"""The week that is solved. History is in weeks -1, -2 and so on."""
SITE = Site(id="cafe", timezone="Europe/London", slot_minutes=60, rules=Rules(min_shift_hours=4, max_shift_hours=10))
MON, TUE, WED, THU, FRI, SAT, SUN = range(7)


def site(**learning):
    return SITE.model_copy(update={"learning": SITE.learning.model_copy(update=learning)})


def at(week, day, hour):
    return SITE.local(datetime.combine(MONDAY, time(), SITE.zone) + timedelta(weeks=week, days=day, hours=hour))


def sunday(week):
    return MONDAY + timedelta(weeks=week, days=6)


def record(worker, week, day, start=9, end=17, **fields):
    fields = {"role": "till", "rostered": Period(start=at(week, day, start), end=at(week, day, end))} | fields
    return Attendance(**{"id": f"{worker}/{week}/{day}/{start}", "worker_id": worker} | fields)


def habit(worker, weeks, days, start=9, end=17, **fields):
    return [record(worker, week, day, start, end, **fields) for week in weeks for day in days]


def shift(worker, day, start, end, week=0):
    return Shift(worker_id=worker, start=at(week, day, start), end=at(week, day, end))


def worker(name, /, **fields):
    return Worker(**{"id": name, "roles": ("till",), "hourly_rate": 12} | fields)


def need(days, start=9, end=17, people=1, role="till"):
    return [Demand(role=role, start=at(0, day, start), end=at(0, day, end), people=people) for day in days]


def problem(history=(), workers=("ann", "bob"), **fields):
    staff = [worker(one) if isinstance(one, str) else one for one in workers]
    return Problem(**{"site": SITE, "week_start": MONDAY, "demand": (), "workers": staff, "history": history} | fields)


def train(history, site=SITE, old=None, through=None, **options):
    marked = {record.worker_id for record in history} | set(old or ())
    return retrain(site, [], history, marked, old or {}, through=through or sunday(-1), **options)


def prices(history, workers=("ann", "bob"), leave=(), **fields):
    """Return a function from a worker, a day and clock hours to the price of that shift."""
    grid = build_grid(problem(workers=workers, **fields))
    habits = compile_preferences(grid, train(history, grid.site, leave=leave).models)

    def price(name, day, start=9, end=17):
        first, last = grid.slot_at(at(0, day, start)), grid.slot_at(at(0, day, end))
        return float(shift_prices(habits.costs, first, last)[grid.worker_index[name]])

    return price
