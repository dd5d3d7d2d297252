"""Small random sites that between them use every rule, for property tests.

A seed always gives the same site, and the recorded rosters rely on that. So keep the order of the random draws.
"""

from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import get_args

from shiftloom.solver.baselines.support import LINEAR
from shiftloom.solver.model.terms import resolve
from shiftloom.solver.rules.registry import RULES
from shiftloom_schemas import Break, Duty, Leave, Problem, Shift, Site
from shiftloom_schemas.rules import PresetName
from tests.support.rule_generators import GENERATORS
from tests.support.site_draft import SiteDraft

HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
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
    """Return a problem with nothing published, which may have pins, other weeks or a design.

    The seed picks the presets in turn. Without `every_rule`, it is one week under the rules that the integer programs
    know. With `only`, no rule is drawn but those of these names.
    """
    random = Random(seed)
    zone, landmark = random.choice(PLACES)
    weeks = random.choice((1, 1, 1, 2, 3)) if every_rule else 1
    week_start = landmark - random.randrange(7 * weeks) * DAY
    roles = ROLES[: random.randint(1, len(ROLES))]
    worker_ids = [f"w{number}" for number in range(random.randint(2, 8))]
    rule_names = [rule.name for rule in RULES if every_rule or rule.name in LINEAR]
    if only is not None:
        rule_names = [name for name in rule_names if name in only]

    while True:  # Draw again until no two settings contradict each other.
        draft = SiteDraft(random, week_start, weeks, money=Decimal(wage_scale), with_wishes=every_rule)
        draft.site = _site(draft, zone, PRESETS[seed % len(PRESETS)])
        draft.workers = [_worker(draft, worker_id, roles) for worker_id in worker_ids]
        draft.demand = _demand(random, Site(**draft.site), week_start, weeks, roles, len(worker_ids))
        draft.maybe_limit("overtime", *OVERTIME)
        if every_rule:
            _add_further_pay(draft)
        for name in rule_names:
            GENERATORS[name](draft)
        problem = draft.to_problem()
        terms = resolve(problem)
        if not any(message for rule in RULES for message in rule.contradictions(terms)):
            return Problem(**dict(problem) | _given_shifts(random, problem, roles))


def random_replan(seed, problem, published):
    """Return the same problem once published, with absences, a changed forecast, and perhaps part of it gone."""
    random = Random(f"replan {seed}")
    leave = list(problem.leave)
    for shift in published:
        if random.random() < 0.15:
            start = shift.start + random.choice((0, 0, 1)) * HOUR / 2
            leave.append(Leave(worker_id=shift.worker_id, start=start, end=shift.end, kind="sick"))
    demand = [row for row in problem.demand if random.random() < 0.9]
    demand += _demand(random, problem.site, problem.week_start, problem.weeks, ROLES[:1], len(problem.workers))[:2]
    now = None
    if random.random() < 0.7:
        now = problem.start + timedelta(minutes=random.randrange(5 * 24 * 60))
    changed = {"published": published, "leave": leave, "demand": demand, "now": now}
    return Problem.model_validate(dict(problem) | changed)


def random_roster(seed, problem):
    """Return a roster that was made with no regard for the rules, and so breaks some of every kind."""
    random = Random(f"roster {seed}")
    shifts = []
    for worker in problem.workers:
        for day in random.choices(problem.days, k=4 * problem.weeks):
            roles = ROLES if random.random() < 0.1 else worker.roles
            shifts.append(_shift(random, problem.site, day, worker.id, roles, on_grid=True))
    return shifts


def _site(draft, zone, presets):
    premiums = [
        {"name": "night", "multiplier": "1.3", "windows": [draft.random_window(4, 9, day_chance=1)]},
        {"name": "weekend", "multiplier": "1.125", "windows": [{"days": ["sat", "sun"]}]},
        {"name": "holiday", "multiplier": 2, "holidays": True},
    ]
    site = {
        "id": "random",
        "timezone": zone,
        "slot_minutes": draft.random.choice((15, 30, 30, 60)),
        "holidays": [draft.random_day()],
        "rules": {"presets": presets},
    }
    draft.maybe_set(0.5, site["rules"], "premiums", premiums, premiums[:1])
    draft.maybe_set(0.3, site, "day_starts_at", "04:00", "06:00")
    draft.maybe_set(0.3, site, "demand_rounding", "nearest", "down", "spread")
    late = {"starts_before": "09:00", "ends_after": "00:00", "days": ["sun"]}
    draft.maybe_set(0.3, site, "unpopular", late, {"ends_after": None})
    draft.maybe_set(0.3, site, "objective", {"preset": "paper"}, {"recent_weeks": 1, "hours_weight": 1})
    draft.maybe_set(0.15, site, "weekend", ["fri", "sat"], ["fri", "sun"], ["sun", "mon", "sat"])
    return site


def _worker(draft, worker_id, roles):
    random = draft.random

    def rate():
        return Decimal(random.randrange(1000, 1800, 25)) / 100 * draft.money

    roles_held = random.sample(roles, random.randint(1, len(roles)))
    worker = {
        "id": worker_id,
        "roles": roles_held,
        "hourly_rate": rate(),
        "role_rates": {role: rate() for role in roles_held if random.random() < 0.25},
        "limits": {},
    }
    preferences = [{"kind": random.choice(("prefer", "avoid")), **draft.random_window(4, 12)} for _ in range(2)]
    draft.maybe_set(0.35, worker, "preferences", preferences)
    sixteen_years_ago = draft.week_start - 6100 * DAY
    draft.maybe_set(0.12, worker, "birth_date", sixteen_years_ago)
    return worker


def _demand(random, site, week_start, weeks, roles, worker_count):
    rows = []
    for _ in range(random.randint(worker_count, 4 * worker_count) * weeks):
        day_start = site.day_start(week_start + random.randrange(7 * weeks) * DAY)
        start = day_start + timedelta(minutes=random.randrange(0, 22 * 60, random.choice((60, 60, 15))))
        people = random.choice((1, 1, 1, 0.4, 1.33, 2))
        end = start + random.randint(1, 11) * HOUR
        rows.append({"role": random.choice(roles), "people": people, "start": start, "end": end})
    return rows


def _add_further_pay(draft):
    """Perhaps add the kinds of pay that the integer programs do not know."""
    money = draft.money
    low = {"weekly_after_hours": 9, "daily_after_hours": 3.5}
    fixed = low | {"workday": "fixed", "seventh_day": True}
    weighted = fixed | {"regular_rate": "weighted"}
    draft.maybe_limit("overtime", low | {"tiers": TIERS}, fixed | {"tiers": TIERS}, weighted)
    draft.maybe_limit("short_rest_pay", {"hours": 16, "multiplier": "1.5", "amount": 7 * money})
    if draft.random.random() < 0.3:
        draft.rules.update(minimum_wage=13 * money, split_shift_top_up=True)
    if "fair-workweek-nyc" in draft.rules["presets"]:  # Its sums are dollars, whatever the scale.
        draft.rules.setdefault("short_rest_pay", {"hours": 11, "amount": 100 * money})
    evening = {"day": draft.random_day(), "start": "18:30"}
    further = [
        {"name": "flat", "per_hour": Decimal("3.05") * money, "windows": [draft.random_window(4, 12)]},
        {"name": "eve", "multiplier": "1.75", "dates": [evening], "adds": True},
    ]
    draft.maybe_set(0.4, draft.rules, "premiums", [*draft.rules.get("premiums", ()), *further])


def _given_shifts(random, problem, roles):
    """Return some of a problem's fields `other_weeks`, `pinned` and `design`."""
    roles_held = {worker.id: worker.roles for worker in problem.workers}
    day_count = len(problem.days)
    fields = {}

    def some_shift(day, worker_id, *, on_grid=True):
        choices = roles_held[worker_id] if worker_id else roles
        return _shift(random, problem.site, problem.week_start + day * DAY, worker_id, choices, on_grid=on_grid)

    if random.random() < 0.5:
        days = (-16, -9, -6, -5, -4, -3, -2, -1, day_count, day_count + 1)
        fields["other_weeks"] = [
            some_shift(day, worker_id) for worker_id in roles_held for day in days if random.random() < 0.5
        ]
    if random.random() < 0.4:
        fields["pinned"] = [
            some_shift(random.randrange(day_count), random.choice(list(roles_held)), on_grid=random.random() < 0.7)
            for _ in range(random.randint(1, 4))
        ]
    if random.random() < 0.2:
        count = 2 * len(problem.workers) * problem.weeks
        fields["design"] = [some_shift(random.randrange(day_count), None) for _ in range(count)]
    return fields


def _shift(random, site, day, worker_id, roles, *, on_grid):
    """Return a shift that may have two duties and a break, which both come two hours in."""
    start = site.day_start(day) + random.randrange(22) * HOUR + timedelta(minutes=0 if on_grid else 10)
    end = start + random.randint(3, 9) * HOUR
    middle = start + 2 * HOUR
    duties = []
    if random.random() < 0.5:
        duties.append(Duty(role=random.choice(roles), start=start, end=middle))
        duties.append(Duty(role=random.choice(roles), start=middle, end=end))
    breaks = []
    if worker_id and random.random() < 0.3:
        breaks.append(Break(start=middle, end=middle + HOUR / 2))
    return Shift(worker_id=worker_id, start=start, end=end, duties=duties, breaks=breaks)
