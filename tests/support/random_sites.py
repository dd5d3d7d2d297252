"""Small random sites that between them use every rule, for property tests. A seed always gives the same site."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import get_args

from shiftloom.solver.baselines.support import LINEAR
from shiftloom.solver.model.terms import resolve
from shiftloom.solver.rules.registry import RULES
from shiftloom.solver.rules.sketch import Sketch
from shiftloom_schemas import Break, Duty, Leave, Problem, Shift, Site
from shiftloom_schemas.rules import PresetName

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
ROLES = ("bar", "cook", "floor", "host")
PRESETS = [(), *((name,) for name in get_args(PresetName)), ("california", "fair-workweek"), ("uk", "california")]
OVERTIME = (
    {"weekly_after_hours": 16, "daily_after_hours": 5.5, "daily_double_after_hours": 7, "seventh_day": True},
    {"weekly_after_hours": 10, "multiplier": "1.25"},
    {"seventh_day": True},
    {"weekly_after_hours": 12, "daily_after_hours": 4, "workday": "fixed"},
    {"weekly_after_hours": 14, "regular_rate": "weighted"},
    {},
)
TIERS = [{"after_hours": 1, "multiplier": 2}, {"after_hours": 3, "multiplier": "2.25", "per": "week"}]
# Zones, each with a day near one of its clock changes or far from any.
PLACES = (
    ("Europe/London", date(2027, 3, 28)),
    ("Europe/London", date(2027, 10, 31)),
    ("America/Los_Angeles", date(2027, 3, 14)),
    ("America/New_York", date(2027, 11, 7)),
    ("Asia/Tokyo", date(2027, 6, 9)),
    ("Asia/Kolkata", date(2027, 1, 1)),
)


def random_problem(seed, *, wage_scale=1, every_rule=False, only=None):
    """A fresh roster, which may have pins, other weeks or a design. The seed picks the presets in turn.

    Each rule draws itself. Without `every_rule`, it is one week under the rules that the integer programs know.
    With `only`, no rule is drawn but those of these names.
    """
    chance = Random(seed)
    zone, landmark = chance.choice(PLACES)
    weeks = chance.choice((1, 1, 1, 2, 3)) if every_rule else 1
    week_start = landmark - chance.randrange(7 * weeks) * DAY
    roles = ROLES[: chance.randint(1, len(ROLES))]
    ids = [f"w{number}" for number in range(chance.randint(2, 8))]
    known = [rule for rule in RULES if every_rule or rule.name in LINEAR]
    known = [rule for rule in known if only is None or rule.name in only]
    while True:
        sketch = Sketch(chance, week_start, weeks, {}, [], [], [], Decimal(wage_scale), wishes=every_rule)
        sketch.site = _site(sketch, zone, PRESETS[seed % len(PRESETS)])
        sketch.workers = [_worker(sketch, worker_id, roles) for worker_id in ids]
        sketch.demand = _demand(chance, Site(**sketch.site), week_start, weeks, roles, len(ids))
        sketch.limit("overtime", *OVERTIME)
        if every_rule:
            _further_pay(sketch)
        for rule in known:
            rule.draw(sketch)
        parts = {name: getattr(sketch, name) for name in ("site", "week_start", "weeks", "workers", "demand", "leave")}
        problem = Problem(**parts)
        terms = resolve(problem)
        if not any(message for rule in RULES for message in rule.contradictions(terms)):
            return Problem(**dict(problem) | _given_shifts(chance, problem, roles))


def _further_pay(sketch):
    money, chance = sketch.money, sketch.chance
    low = {"weekly_after_hours": 9, "daily_after_hours": 3.5}
    fixed = low | {"workday": "fixed", "seventh_day": True}
    sketch.limit("overtime", low | {"tiers": TIERS}, fixed | {"tiers": TIERS}, fixed | {"regular_rate": "weighted"})
    sketch.limit("short_rest_pay", {"hours": 16, "multiplier": "1.5", "amount": 7 * money})
    if chance.random() < 0.3:
        sketch.rules.update(minimum_wage=13 * money, split_shift_top_up=True)
    if "fair-workweek-nyc" in sketch.rules["presets"]:  # Its sums are dollars, whatever the scale.
        sketch.rules.setdefault("short_rest_pay", {"hours": 11, "amount": 100 * money})
    evening = {"day": sketch.day(), "start": "18:30"}
    further = [
        {"name": "flat", "per_hour": Decimal("3.05") * money, "windows": [sketch.window(4, 12)]},
        {"name": "eve", "multiplier": "1.75", "dates": [evening], "adds": True},
    ]
    sketch.maybe(0.4, sketch.rules, "premiums", [*sketch.rules.get("premiums", ()), *further])


def _given_shifts(chance, problem, roles):
    skills, days, fields = {worker.id: worker.roles for worker in problem.workers}, len(problem.days), {}

    def some_shift(day, worker_id, *, on_grid=True):
        duties = skills[worker_id] if worker_id else roles
        return _shift(chance, problem.site, problem.week_start + day * DAY, worker_id, duties, on_grid=on_grid)

    if chance.random() < 0.5:
        others = (-16, -9, -6, -5, -4, -3, -2, -1, days, days + 1)
        fields["other_weeks"] = [some_shift(day, w) for w in skills for day in others if chance.random() < 0.5]
    if chance.random() < 0.4:
        fields["pinned"] = [
            some_shift(chance.randrange(days), chance.choice(list(skills)), on_grid=chance.random() < 0.7)
            for _ in range(chance.randint(1, 4))
        ]
    if chance.random() < 0.2:
        fields["design"] = [some_shift(chance.randrange(days), None) for _ in range(2 * len(skills) * problem.weeks)]
    return fields


def random_replan(seed, problem, published):
    """The same week once published, with absences, a changed forecast, and perhaps part of it gone."""
    chance = Random(f"replan {seed}")
    site, ids = problem.site, [worker.id for worker in problem.workers]
    absent = [Leave(worker_id=s.worker_id, start=s.start + chance.choice((0, 0, 1)) * HOUR / 2, end=s.end, kind="sick")
              for s in published if chance.random() < 0.15]  # fmt: skip
    demand = [row for row in problem.demand if chance.random() < 0.9]
    demand += _demand(chance, site, problem.week_start, problem.weeks, ROLES[:1], len(ids))[:2]
    now = problem.start + timedelta(minutes=chance.randrange(5 * 24 * 60)) if chance.random() < 0.7 else None
    changed = {"published": published, "leave": [*problem.leave, *absent], "demand": demand, "now": now}
    return Problem.model_validate(dict(problem) | changed)


def random_roster(seed, problem):
    """A roster as a careless hand might make it, which breaks rules of every kind."""
    chance = Random(f"roster {seed}")
    return [
        _shift(chance, problem.site, day, worker.id, ROLES if chance.random() < 0.1 else worker.roles, on_grid=True)
        for worker in problem.workers
        for day in chance.choices(problem.days, k=4 * problem.weeks)
    ]


def _site(sketch, zone, presets):
    chance = sketch.chance
    premiums = [
        {"name": "night", "multiplier": "1.3", "windows": [sketch.window(4, 9, 1)]},
        {"name": "weekend", "multiplier": "1.125", "windows": [{"days": ["sat", "sun"]}]},
        {"name": "holiday", "multiplier": 2, "holidays": True},
    ]
    site = {
        "id": "random",
        "timezone": zone,
        "slot_minutes": chance.choice((15, 30, 30, 60)),
        "holidays": [sketch.day()],
        "rules": {"presets": presets},
    }
    sketch.maybe(0.5, site["rules"], "premiums", premiums, premiums[:1])
    sketch.maybe(0.3, site, "day_starts_at", "04:00", "06:00")
    sketch.maybe(0.3, site, "demand_rounding", "nearest", "down", "spread")
    late = {"starts_before": "09:00", "ends_after": "00:00", "days": ["sun"]}
    sketch.maybe(0.3, site, "unpopular", late, {"ends_after": None})
    sketch.maybe(0.3, site, "objective", {"preset": "paper"}, {"recent_weeks": 1, "hours_weight": 1})
    sketch.maybe(0.15, site, "weekend", ["fri", "sat"], ["fri", "sun"], ["sun", "mon", "sat"])
    return site


def _worker(sketch, worker_id, roles):
    chance = sketch.chance

    def rate():
        return Decimal(chance.randrange(1000, 1800, 25)) / 100 * sketch.money

    own = chance.sample(roles, chance.randint(1, len(roles)))
    worker = {
        "id": worker_id,
        "roles": own,
        "hourly_rate": rate(),
        "role_rates": {role: rate() for role in own if chance.random() < 0.25},
        "limits": {},
    }
    stated = [{"kind": chance.choice(("prefer", "avoid")), **sketch.window(4, 12)} for _ in range(2)]
    sketch.maybe(0.35, worker, "preferences", stated)
    sketch.maybe(0.12, worker, "birth_date", sketch.week_start - 6100 * DAY)
    return worker


def _shift(chance, site, day, worker_id, roles, *, on_grid):
    start = site.day_start(day) + chance.randrange(22) * HOUR + timedelta(minutes=0 if on_grid else 10)
    end, change = start + chance.randint(3, 9) * HOUR, start + 2 * HOUR
    parts = [(start, change), (change, end)] if chance.random() < 0.5 else []
    pause = Break(start=change, end=change + HOUR / 2)
    return Shift(
        worker_id=worker_id,
        start=start,
        end=end,
        duties=[Duty(role=chance.choice(roles), start=first, end=last) for first, last in parts],
        breaks=[pause] if worker_id and chance.random() < 0.3 else [],
    )


def _demand(chance, site, week_start, weeks, roles, staff):
    rows = []
    for _ in range(chance.randint(staff, 4 * staff) * weeks):
        day = site.day_start(week_start + chance.randrange(7 * weeks) * DAY)
        start = day + timedelta(minutes=chance.randrange(0, 22 * 60, chance.choice((60, 60, 15))))
        people, end = chance.choice((1, 1, 1, 0.4, 1.33, 2)), start + chance.randint(1, 11) * HOUR
        rows.append({"role": chance.choice(roles), "people": people, "start": start, "end": end})
    return rows
