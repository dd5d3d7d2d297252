"""A random site in the making, to which each rule's generator may add its settings."""

from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from random import Random

from shiftloom_schemas import Problem
from shiftloom_schemas.base import WEEKDAYS
from shiftloom_schemas.rules import Bounds

DAY_MINUTES = 24 * 60
SITE_LIMIT_CHANCE = 0.15
WORKER_LIMIT_CHANCE = 0.08


@dataclass
class SiteDraft:
    """The parts of a problem, as plain dictionaries and lists."""

    random: Random
    week_start: date
    weeks: int
    money: Decimal
    """What all prices are multiplied by, so that the same site can be had in another currency."""
    with_wishes: bool
    """Whether limits may be drawn as wishes too."""
    site: dict = field(default_factory=dict)
    workers: list = field(default_factory=list)
    demand: list = field(default_factory=list)
    leave: list = field(default_factory=list)

    @property
    def rules(self):
        """The site's rules."""
        return self.site["rules"]

    def maybe_set(self, chance, fields, name, *values):
        """With that chance, set a field to one of the values."""
        if self.random.random() < chance:
            fields[name] = self.random.choice(values)

    def maybe_limit(self, name, *values):
        """Perhaps set a limit to one of the values: for the site and for some workers, as a rule and as a wish."""
        self._maybe_limit_in(self.rules, SITE_LIMIT_CHANCE, name, values)
        for worker in self.workers:
            self._maybe_limit_in(worker["limits"], WORKER_LIMIT_CHANCE, name, values)

    def _maybe_limit_in(self, limits, chance, name, values):
        self.maybe_set(chance, limits, name, *values)
        if self.with_wishes and name in Bounds.model_fields and self.random.random() < chance / 2:
            price = self.random.choice((1, 5, 40)) * self.money
            limits.setdefault("wishes", []).append({name: self.random.choice(values), "price": price})

    def random_day(self):
        """Draw one of the roster's days, or the one after."""
        return self.week_start + timedelta(days=self.random.randrange(7 * self.weeks + 1))

    def random_window(self, min_hours, max_hours, day_chance=0.8):
        """Draw a weekly window. Most start on the hour, and some lie off the slots."""
        start = self.random.randrange(0, DAY_MINUTES, self.random.choice((60, 60, 10)))
        end = (start + 60 * self.random.randint(min_hours, max_hours)) % DAY_MINUTES
        days = [day for day in WEEKDAYS if self.random.random() < day_chance]
        return {"days": days, "start": time(*divmod(start, 60)), "end": time(*divmod(end, 60))}

    def to_problem(self):
        """Return the draft as a problem."""
        return Problem(
            site=self.site,
            week_start=self.week_start,
            weeks=self.weeks,
            workers=self.workers,
            demand=self.demand,
            leave=self.leave,
        )
