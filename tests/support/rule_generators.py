"""For each rule, how a random site comes to use it. A generator takes a `SiteDraft`, and may add the rule's settings.

Choose values that bind on a site of 2 to 8 workers. Changing a generator changes the sites of all seeds, and so the
recorded rosters. Adding one does not, since the recording lists the rules that its sites are drawn from.
"""

import math
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

from shiftloom_schemas.base import WEEKDAYS

LIMIT_VALUES = {
    "max_shift_hours": (6, 8, 9.75, 14),
    "min_shift_hours": (1, 2, 4),
    "min_role_hours": (0.5, 1, 2.25),
    "max_role_changes": (0, 1, 3, 99),
    "min_split_gap_hours": (0, 0.75, 3),
    "max_daily_span_hours": (11, 13.5, 169),
    "max_daily_hours": (7, 9),
    "min_daily_hours": (2, 4.5),
    "min_rest_hours": (0, 9.25, 12, 16, 30),
    "rest_after_nights_hours": (24, 46),
    "max_weekly_hours": (12, 20, 37.5),
    "max_days": (2, 4, 5),
    "min_days": (1, 3),
    "max_consecutive_days": (1, 2, 3, 5),
    "min_consecutive_days": (2, 3),
    "min_consecutive_days_off": (2, 3),
    "min_weekly_rest_hours": (36, 60),
    "max_weekends": ({"worked": 1, "in_weeks": 2}, {"worked": 2, "in_weeks": 4}, {"worked": 0, "in_weeks": 1}),
    "whole_weekends": (True,),
}
"""The values to draw from, for each rule that is just one field of `Limits`. The others have a function below."""


def _limit_generator(name, values):
    return lambda draft: draft.maybe_limit(name, *values)


GENERATORS = {name: _limit_generator(name, values) for name, values in LIMIT_VALUES.items()}
"""Each rule's generator, by the rule's name."""


def generator(function):
    """Register a function as the generator of the rule that has its name."""
    GENERATORS[function.__name__] = function
    return function


# Times.


@generator
def availability(draft):
    for worker in draft.workers:
        windows = [draft.random_window(8, 24) for _ in range(draft.random.randint(1, 3))]
        draft.maybe_set(0.35, worker, "availability", windows)


@generator
def closed_dates(draft):
    draft.maybe_set(0.3, draft.site, "closed_dates", [draft.random_day()])


@generator
def employment(draft):
    for worker in draft.workers:
        draft.maybe_set(0.12, worker, "employed_from", draft.week_start + timedelta(days=2))
        draft.maybe_set(0.12, worker, "employed_until", draft.week_start + timedelta(days=4 * draft.weeks))


@generator
def leave(draft):
    random = draft.random
    for _ in range(random.randrange(4)):
        minutes = random.randrange(-600, 7 * 24 * 60 * draft.weeks, 20)
        start = datetime.combine(draft.week_start, time(), UTC) + timedelta(minutes=minutes)
        end = start + timedelta(hours=random.choice((2, 24, 60)))
        worker_id = random.choice(draft.workers)["id"]
        kind = random.choice(("leave", "sick", "unavailable"))
        draft.leave.append({"worker_id": worker_id, "start": start, "end": end, "kind": kind})


@generator
def no_work(draft):
    draft.maybe_limit("no_work", [draft.random_window(2, 8)])


@generator
def opening_hours(draft):
    twice = [{"start": "07:00", "end": "14:30"}, {"start": "17:00", "end": "01:00"}]
    late = [{"start": "06:00", "end": "02:00"}]
    draft.maybe_set(0.3, draft.site, "opening_hours", twice, late, [draft.random_window(12, 24)])


@generator
def school(draft):
    first = draft.random_day()
    holidays = [{"first": first, "last": first + timedelta(days=8)}]
    draft.maybe_set(0.15, draft.workers[0]["limits"], "school", {"max_weekly_hours": 10}, {"holidays": holidays})


@generator
def school_hours(draft):
    """The generator of `school` draws this too."""


# Roles.


@generator
def skills(draft):
    """Every random worker already holds only some of the roles."""


@generator
def expires(draft):
    for worker in draft.workers:
        role = draft.random.choice(worker["roles"])
        draft.maybe_set(0.15, worker, "expires", {role: draft.random_day()})


# Shifts.


@generator
def breaks(draft):
    short = {"after_hours": 3.5, "minutes": 10, "paid": True, "margin_minutes": 30}
    meal = {"after_hours": 5, "minutes": 45, "start_by_hours": 5}
    pooled = [{"after_hours": 6, "minutes": 30}, {"after_hours": 8, "minutes": 15, "longest_stretch_hours": 5}]
    draft.maybe_limit("breaks", [short, meal], [meal], [], pooled)


@generator
def named_shifts_only(draft):
    named = []
    for start in sorted(draft.random.sample(range(24), 5)):
        end = (start + draft.random.randint(4, 6)) % 24
        named.append({"name": f"From {start}", "start": time(start), "end": time(end)})
    one_only_at_weekends = [*named[1:], named[0] | {"days": ["sat", "sun"]}]
    draft.maybe_set(0.25, draft.rules, "named_shifts", named, one_only_at_weekends)
    if "named_shifts" in draft.rules:
        draft.maybe_set(0.5, draft.rules, "named_shifts_only", True)
        draft.maybe_limit("named_shifts_only", True, False)


@generator
def start_windows(draft):
    three = [{"start": "06:00", "end": "10:00"}, {"start": "14:00"}, {"start": "20:00", "end": "01:00"}]
    draft.maybe_limit("start_windows", three, [draft.random_window(2, 12)])


@generator
def regular_shifts(draft):
    for worker in draft.workers:
        start = draft.random.randrange(20)
        role = draft.random.choice((None, *worker["roles"]))
        regular = {"days": draft.random.sample(WEEKDAYS, 2), "start": time(start), "end": time(start + 4)}
        fortnightly = {"every_weeks": 2, "first_day": draft.random_day() - timedelta(days=21)}
        draft.maybe_set(0.1, worker, "regular_shifts", [regular | {"role": role}], [regular | fortnightly])


@generator
def max_shifts_per_day(draft):
    draft.maybe_set(0.2, draft.rules, "max_shifts_per_day", 2, 2, 3)
    draft.maybe_limit("max_shifts_per_day", 1, 2)
    draft.maybe_limit("split_shift_premium", Decimal("7.31") * draft.money)


@generator
def overlap(draft):
    """It always applies."""


# Totals and sequences.


@generator
def min_weekly_hours(draft):
    draft.maybe_limit("min_weekly_hours", 0, 10, 25)
    for worker in draft.workers:
        draft.maybe_set(0.35, worker, "contract_hours", 8, 20, 37.5)


@generator
def max_average_weekly_hours(draft):
    draft.maybe_limit("max_average_weekly_hours", 20, 30)
    draft.maybe_limit("average_over_weeks", 2, 4)


@generator
def max_night_worker_hours(draft):
    draft.maybe_limit("max_night_worker_hours", 12, 20)
    draft.maybe_limit("night_worker_weeks", 1, 4)


@generator
def max_period_hours(draft):
    draft.maybe_limit("max_period_hours", 18 * draft.weeks, 30 * draft.weeks)


@generator
def min_period_hours(draft):
    draft.maybe_limit("min_period_hours", 6 * draft.weeks, 12 * draft.weeks)


@generator
def max_consecutive_nights(draft):
    draft.maybe_limit("max_consecutive_nights", 0, 1, 3)
    draft.maybe_set(0.3, draft.rules, "night", {"start": "20:00", "least_hours": 2}, {"start": "00:00"})


# The team.


@generator
def incompatible(draft):
    for worker in draft.workers:
        other = draft.random.choice(draft.workers)
        draft.maybe_set(0.12, worker, "incompatible_with", [other["id"]])


@generator
def max_workers_per_day(draft):
    caps = {day: draft.random.randint(1, 4) for day in WEEKDAYS}
    draft.maybe_set(0.3, draft.site, "max_workers_per_day", caps)


@generator
def company(draft):
    random = draft.random
    if random.random() < 0.2:
        draft.rules["always_present"] = ["keyholder"]
        for worker in random.sample(draft.workers, random.randint(1, len(draft.workers))):
            worker["tags"] = ["keyholder"]
            draft.maybe_set(0.2, worker, "expires", {"keyholder": draft.random_day()})
    for worker in draft.workers:
        mentor = random.choice(draft.workers)
        draft.maybe_set(0.06, worker, "mentors", [mentor["id"]], mentor["roles"][:1])


@generator
def most_cover(draft):
    if draft.random.random() < 0.2:
        for row in draft.demand:
            draft.maybe_set(0.9, row, "most", math.ceil(row["people"]), 3)
        draft.maybe_set(0.5, draft.rules, "over_cover_price", draft.money, 6 * draft.money)


@generator
def priority(draft):
    if draft.random.random() < 0.15:
        for row in draft.demand:
            draft.maybe_set(0.6, row, "priority", 1, 5)


@generator
def wage_budget(draft):
    draft.maybe_set(0.15, draft.rules, "wage_budget", 250 * draft.money, 700 * draft.money)
