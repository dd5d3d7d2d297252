"""Labour-law presets. They are a starting point, not legal advice."""

from datetime import date, time
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

from shiftloom_schemas.base import FieldError, Window
from shiftloom_schemas.rules import (
    MAX_BREAKS,
    BreakRule,
    ChangePay,
    ChangeSum,
    Limits,
    Night,
    Overtime,
    PresetName,
    Rules,
    School,
    ShortRestPay,
)

DEFAULTS = Rules(
    min_shift_hours=3,
    max_shift_hours=12,
    min_rest_hours=8,
    adult_age=18,
    average_over_weeks=17,
    max_shifts_per_day=1,
    min_split_gap_hours=1,
    max_daily_span_hours=16,
    night=Night(),
)

_FEDERAL_OVERTIME = Overtime(weekly_after_hours=40, workday="fixed", regular_rate="weighted")
_SECURE_SCHEDULING = Rules(
    min_rest_hours=10,
    notice_days=14,
    change_pay_hours=1,
    short_rest_pay=ShortRestPay(hours=10, multiplier=Decimal("1.5")),
)


def _rest_period(after_hours: float) -> BreakRule:
    return BreakRule(after_hours=after_hours, minutes=10, paid=True, margin_minutes=30)


def _ruhepause(after_hours: float, minutes: int, stretch: float) -> BreakRule:
    return BreakRule(after_hours=after_hours, minutes=minutes, least_part_minutes=15, longest_stretch_hours=stretch)


def _with_grace(minutes: int) -> Rules:
    terms = ChangePay(grace_minutes=minutes, lost_hours_share=Decimal("0.5"))
    return _SECURE_SCHEDULING.model_copy(update={"change_pay": terms})


PRESETS: dict[PresetName, Rules] = {
    # Working Time Regulations 1998: regulations 4, 6 and 10 to 12, and for young workers 5A and 6A.
    "uk": Rules(
        min_rest_hours=11,
        min_weekly_rest_hours=24,
        max_average_weekly_hours=48,
        average_over_weeks=17,
        max_night_worker_hours=48,  # 8 in each 24, once a day of weekly rest is left out.
        breaks=(BreakRule(after_hours=6, minutes=20),),
        young_workers=Limits(
            max_daily_hours=8,
            max_weekly_hours=40,
            min_rest_hours=12,
            min_weekly_rest_hours=48,
            breaks=(BreakRule(after_hours=4.5, minutes=30),),
            no_work=(Window(start=time(22), end=time(6)),),
        ),
    ),
    # Directive 2003/88/EC. Each state sets the length of the break.
    "eu": Rules(
        min_rest_hours=11,
        min_weekly_rest_hours=35,
        max_average_weekly_hours=48,
        average_over_weeks=17,
        max_night_worker_hours=48,
        breaks=(BreakRule(after_hours=6, minutes=30),),
    ),
    # Arbeitszeitgesetz 2 to 6, and Jugendarbeitsschutzgesetz 8 and 11 to 15. The weekly rest is the Directive's.
    "germany": Rules(
        max_daily_hours=10,
        min_rest_hours=11,
        min_weekly_rest_hours=35,
        max_average_weekly_hours=48,
        average_over_weeks=24,
        max_night_worker_hours=48,
        night_worker_weeks=4,
        night=Night(least_hours=121 / 60),
        breaks=(_ruhepause(6, 30, 6), _ruhepause(9, 15, 6)),
        young_workers=Limits(
            max_daily_hours=8,
            max_weekly_hours=40,
            max_days=5,
            max_shift_hours=10,
            max_daily_span_hours=10,
            min_rest_hours=12,
            breaks=(_ruhepause(4.5, 30, 4.5), _ruhepause(6, 30, 4.5)),
            no_work=(Window(start=time(20), end=time(6)),),
        ),
    ),
    # Fair Labor Standards Act, 29 U.S.C. 207; 29 CFR 778.105 and 778.115.
    "us-federal": Rules(overtime=_FEDERAL_OVERTIME),
    # 29 CFR 570.35, for ages 14 and 15.
    "us-minors": Rules(
        adult_age=16,
        young_workers=Limits(
            max_daily_hours=8, max_weekly_hours=40, no_work=(Window(start=time(21), end=time(7)),), school=School()
        ),
    ),
    # California Labor Code 226.7, 510 and 512, and the wage orders' rest periods and split shifts.
    "california": Rules(
        overtime=Overtime(
            **_FEDERAL_OVERTIME.named, daily_after_hours=8, daily_double_after_hours=12, seventh_day=True
        ),
        breaks=(
            _rest_period(3.5),
            BreakRule(after_hours=5, minutes=30, start_by_hours=5),
            _rest_period(6),
            BreakRule(after_hours=10, minutes=30, start_by_hours=10),
            _rest_period(10),
            _rest_period(14),
        ),
        missed_meal_pay_hours=1,
        split_shift_top_up=True,
    ),
    # Seattle Municipal Code 14.22. It also meets Oregon's law, whose grace is longer.
    "fair-workweek": _with_grace(15),
    # Oregon Revised Statutes 653.412 to 653.485.
    "fair-workweek-oregon": _with_grace(30),
    # New York City Administrative Code 20-1221 to 20-1231 (fast food).
    "fair-workweek-nyc": Rules(
        min_rest_hours=11,
        notice_days=14,
        change_pay_hours=1,
        change_pay=ChangePay(
            sums=(
                ChangeSum(notice_hours=14 * 24, changed=Decimal(10), cut=Decimal(20)),
                ChangeSum(notice_hours=7 * 24, changed=Decimal(15), cut=Decimal(45)),
                ChangeSum(notice_hours=24, changed=Decimal(15), cut=Decimal(75)),
            )
        ),
        short_rest_pay=ShortRestPay(hours=11, amount=Decimal(100)),
    ),
}

_MORE_IS_STRICTER = (
    "notice_days",
    "change_pay_hours",
    "rest_after_nights_hours",
    "whole_weekends",
    "named_shifts_only",
    "split_shift_premium",
    "adult_age",
)

L = TypeVar("L", bound=Limits)


@lru_cache(maxsize=256)
@lru_cache(maxsize=256)
def site_rules(rules: Rules) -> Rules:
    """Return the rules in force at a site: the defaults, then its presets, then its own fields."""
    law = _law(rules.presets)
    merged = _override(_override(DEFAULTS, law), rules, law)
    if law.young_workers and rules.young_workers:
        young = _override(law.young_workers, rules.young_workers, law.young_workers)
        return merged.model_copy(update={"young_workers": young})
    return merged


def worker_rules(rules: Rules, own: Limits, birth_date: date | None, day: date) -> Rules:
    """Return the rules in force for one person on a day, given the site's rules and their own limits."""
    return _rules_at_age(rules, own, birth_date and _age(birth_date, day))


@lru_cache(maxsize=1024)
def _rules_at_age(rules: Rules, own: Limits, age: int | None) -> Rules:
    site = site_rules(rules)
    merged = _override(site, own, _law(rules.presets))
    if site.young_workers and age is not None and age < (site.adult_age or 0):
        return _tighten(merged, site.young_workers)
    return merged


@lru_cache(maxsize=256)
def _law(presets: tuple[PresetName, ...]) -> Rules:
    law = Rules()
    for name in presets:
        law = _tighten(law, PRESETS[name])
    if law.young_workers and any(PRESETS[name].young_workers and not PRESETS[name].adult_age for name in presets):
        return law.model_copy(update={"adult_age": DEFAULTS.adult_age})
    return law


def _age(born: date, day: date) -> int:
    return day.year - born.year - ((day.month, day.day) < (born.month, born.day))


def _given(limits: Limits) -> dict[str, Any]:
    return {name: value for name, value in limits if value is not None}


def _override(base: L, other: Limits, law: Limits | None = None) -> L:
    update = _given(other)
    if base.wishes and other.wishes:
        update["wishes"] = base.wishes + other.wishes
    if base.overtime and other.overtime and other.overtime.named:
        update["overtime"] = Overtime(**base.overtime.named | other.overtime.named)
    if law and law.breaks and other.breaks:
        update["breaks"] = _beside(other.breaks, [rule for rule in base.breaks or () if rule in law.breaks])
    return base.model_copy(update=update)


def _beside(own: tuple[BreakRule, ...], by_law: list[BreakRule]) -> tuple[BreakRule, ...]:
    """Return the breaks with those of the law that they do not replace. A short paid rest replaces no meal."""

    def replaces(rule: BreakRule, lawful: BreakRule) -> bool:
        is_meal = not rule.paid or any(not meal.paid and meal.minutes <= rule.minutes for meal in by_law)
        return is_meal != lawful.paid

    kept = [lawful for lawful in by_law if not any(replaces(rule, lawful) for rule in own)]
    if len(own) + len(kept) > MAX_BREAKS:
        raise FieldError(("breaks",), f"these {len(own)} and the presets' {len(kept)} pass the limit of {MAX_BREAKS}")
    return tuple(sorted([*own, *kept], key=lambda rule: (rule.after_hours, rule.paid))) if kept else own


def _tighten(base: L, other: Limits) -> L:
    update = _given(other)
    for name, held in _given(base).items():
        if name not in update:
            continue
        if name == "max_weekends":
            update[name] = min(held, update[name], key=lambda limit: limit.worked / limit.in_weeks)
        elif name.startswith("max_") or name == "average_over_weeks":
            update[name] = min(held, update[name])
        elif name.startswith("min_") or name in _MORE_IS_STRICTER:
            update[name] = max(held, update[name])
        elif name == "breaks":
            update[name] = _both_breaks(held, update[name])
        elif name in ("no_work", "wishes"):
            update[name] = held + update[name]
        elif name == "young_workers":
            update[name] = _tighten(held, update[name])
        elif name == "change_pay":
            update[name] = min(held, update[name], key=lambda terms: terms.grace_minutes)
        elif name == "short_rest_pay":
            update[name] = max(held, update[name], key=lambda terms: terms.hours)
        elif name == "overtime":
            update[name] = max(held, update[name], key=lambda overtime: len(overtime.model_fields_set))
    return base.model_copy(update=update)


def _both_breaks(held: tuple[BreakRule, ...], others: tuple[BreakRule, ...]) -> tuple[BreakRule, ...]:
    """Return breaks that meet both lists. The longest of one list serves as the longest of the other, and so on."""
    longer, shorter = sorted((held, others), key=len, reverse=True)
    both = list(longer)
    places = sorted(range(len(longer)), key=lambda place: -longer[place].minutes)
    for place, other in zip(places, sorted(shorter, key=lambda rule: -rule.minutes), strict=False):
        pair = (longer[place], other)
        parts = [rule.least_part_minutes for rule in pair]
        both[place] = BreakRule(
            after_hours=min(rule.after_hours for rule in pair),
            minutes=max(rule.minutes for rule in pair),
            paid=any(rule.paid for rule in pair),
            start_by_hours=min((rule.start_by_hours for rule in pair if rule.start_by_hours is not None), default=None),
            margin_minutes=max(rule.margin_minutes for rule in pair),
            least_part_minutes=None if None in parts else max(filter(None, parts)),
            longest_stretch_hours=min(filter(None, (rule.longest_stretch_hours for rule in pair)), default=None),
        )
    return tuple(both)
