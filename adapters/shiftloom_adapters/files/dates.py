"""Dates, and dates with times, as people and spreadsheets write them."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.files.clocks import parse_clock
from shiftloom_adapters.messages import option
from shiftloom_schemas.base import YEARS

_DAY_NAMES = (
    "monday mon mo montag lundi lunes maandag lunedì segunda-feira måndag mandag poniedziałek понедельник"
    " 月曜日 月曜 星期一 周一 월요일",
    "tuesday tue tues tu dienstag di mardi martes dinsdag martedì terça-feira tisdag tirsdag wtorek вторник"
    " 火曜日 火曜 星期二 周二 화요일",
    "wednesday wed weds we mittwoch mi mercredi miércoles miercoles woensdag mercoledì quarta-feira onsdag środa среда"
    " 水曜日 水曜 星期三 周三 수요일",
    "thursday thu thur thurs th donnerstag do jeudi jueves donderdag giovedì quinta-feira torsdag czwartek четверг"
    " 木曜日 木曜 星期四 周四 목요일",
    "friday fri fr freitag vendredi viernes vrijdag venerdì sexta-feira fredag piątek пятница"
    " 金曜日 金曜 星期五 周五 금요일",
    "saturday sat sa samstag samedi sábado sabado zaterdag sabato lördag lørdag sobota суббота"
    " 土曜日 土曜 星期六 周六 토요일",
    "sunday sun su sonntag so dimanche domingo zondag domenica söndag søndag niedziela воскресенье"
    " 日曜日 日曜 星期日 周日 일요일",
)
SHORT_DAYS = [
    names.split()
    for names in (
        "lun mar mer jeu ven sam dim",
        "lun mar mié jue vie sáb dom",
        "lun mar mie jue vie sab dom",
        "lun mar mer gio ven sab dom",
        "seg ter qua qui sex sáb dom",
        "segunda terça quarta quinta sexta sábado domingo",
        "ma di wo do vr za zo",
        "月 火 水 木 金 土 日",
        "월 화 수 목 금 토 일",
    )
]
"""Weeks whose names are other words too, and so count only beside one another or beside a date."""
_SHORT_DAYS = {name: day for week in SHORT_DAYS for day, name in enumerate(week)}
DAY_NAMES = {name + s: day for day, names in enumerate(_DAY_NAMES) for name in names.split() for s in ("", "s")}
"""Weekdays from 0 for Monday, by their names in lower case."""

_MONTH_NAMES = "january february march april may june july august september october november december"
_OTHER_MONTHS = (
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
)
MONTHS = {
    name[:length]: month
    for names in (*_OTHER_MONTHS, _MONTH_NAMES)
    for month, name in enumerate(names.split(), 1)
    for length in (3, 4, 10)
    if name[:length] != "jui"
} | {"mrz": 3, "mrt": 3}
_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIAL = re.compile(r"[1-9]\d{4}([.,]\d+)?")
_EPOCH = re.compile(r"1\d{9}(\.\d+)?|1\d{12}")
_OFFSET = r"(?:\s*(z|utc|gmt)|\s*(?:utc|gmt)?([-+])(\d\d):?(\d\d)?)?"
_TIMED = re.compile(
    rf"(?:(.*?)(?:[\s,@]+|(?<=\d)t))??(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?m?\.?)?|\d\d?\s*[ap]\.?m\.?){_OFFSET}"
)
_offset = lru_cache(256)(timezone)


class Moment(NamedTuple):
    """What a cell tells of a moment: its date, its time since midnight and its offset, as far as it has them."""

    day: date | None
    time: timedelta | None
    offset: tzinfo | None = None


def parse_date(text: str, order: str | None = None, near: date | None = None) -> date:
    """Read a date. `order` is "dmy" or "mdy", without which 03/04/2027 is refused. `near` supplies a missing year."""
    readings = date_readings(text, near)
    if not readings:
        raise ValueError(f"{quoted(text)} is not a date, such as 2027-03-28")
    if found := readings.get("") or readings.get(order or ""):
        return found
    if order:
        raise ValueError(f"{quoted(text)} is not a date in the order {order}, which the other dates have")
    if len(set(readings.values())) > 1:
        both = " or ".join(f"{day.day} {day:%B %Y}" for day in readings.values())
        raise ValueError(f"{quoted(text)} could be {both}; set " + option("date_order") + " to dmy or mdy")
    return next(iter(readings.values()))


@lru_cache(4096)
def date_readings(text: str, near: date | None = None) -> dict[str, date]:
    """Return the dates that the text could be, by order. The key is "" where the order does not come into it."""
    plain = unicodedata.normalize("NFKC", text).lower().strip()
    if _SERIAL.fullmatch(plain):
        return {"": _SERIAL_ZERO.date() + timedelta(days=int(plain[:5]))}
    plain = plain.removesuffix(".0") if re.fullmatch(r"\d{7,8}\.0", plain) else plain
    if len(plain) > 50 or ":" in plain:
        return {}
    plain = re.sub(r"^((?:19|20)\d\d)([01]\d)(\d\d)$(?<!19\d\d)", r"\1-\2-\3", plain)
    plain = re.sub(r"^(\d\d?)(\d\d)((?:19|20)\d\d)$", r"\1/\2/\3", plain)
    plain = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|de|feira)\b|(?<=\d)[年月日년월일]", " ", plain)
    words, numbers = re.findall(r"[^\W\d_]+", plain), re.findall(r"[0-9]+", plain)
    if (
        words[:1] == ["mar"]
        and plain.startswith("mar")
        and len(words) + len(numbers) == 4
        and words[-1] not in DAY_NAMES
    ):
        words[0] = "martes"
    months = [MONTHS[word] for word in words if word in MONTHS]
    days = (DAY_NAMES.get(word, _SHORT_DAYS.get(word)) for word in words if word not in MONTHS)
    weekdays = [day for day in days if day is not None]
    if len(months) + len(weekdays) < len(words) or len(months) > 1 or len(months) + len(numbers) not in (2, 3):
        return {}
    first, second, third = (*numbers, "", "")[:3]
    if months:
        forms = {"": (first, months[0], second) if len(first) == 4 else (second, months[0], first)}
    elif len(first) == 4:
        forms = {"": (first, int(second), third)}
    elif re.search(r"\d\. ?\d", plain) and int(second) <= 12:
        forms = {"": (third, int(second), first)} if third or plain.endswith(".") else {}
    else:
        forms = {"dmy": (third, int(second), first), "mdy": (third, int(first), second)}
    readings = {order: day for order, form in forms.items() if (day := _date(*form, near))}
    return {order: day for order, day in readings.items() if all(day.weekday() == named for named in weekdays)}


def _date(year: str, month: int, day: str, near: date | None) -> date | None:
    if len(year) in (2, 4):
        years = [int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)]
    else:
        years = [near.year - 1, near.year, near.year + 1] if near and not year else []
    dates = []
    for number in years:
        with suppress(ValueError, OverflowError):
            dates.append(date(number, month, int(day)))
    return min((day for day in dates if 1900 < day.year < YEARS.stop), key=lambda d: abs(d - (near or d)), default=None)


def date_part(text: str) -> str:
    """Return a cell's text without its time of day."""
    timed = _TIMED.fullmatch(text.lower()) if len(text) < 80 else None
    return timed[1] or "" if timed else text


@lru_cache(4096)
def parse_moment(text: str, order: str | None = None, near: date | None = None) -> Moment:
    """Read a date, a clock time or both. A spreadsheet's serial number and a Unix time will do."""
    if len(text) > 15 and text[4] == text[7] == "-" and text[10] in "T " and text[13] == ":":
        with suppress(ValueError):
            return _split(datetime.fromisoformat(text))
    plain = unicodedata.normalize("NFKC", text).lower()
    if _SERIAL.fullmatch(plain) and len(plain) > 5:
        return _split(_SERIAL_ZERO + timedelta(seconds=round(float(plain.replace(",", ".")) * 86400)))
    if _EPOCH.fullmatch(plain):
        return _split(datetime.fromtimestamp(float(plain) / (1000 if plain.isdigit() and len(plain) > 10 else 1), UTC))
    if len(plain) < 80 and (timed := _TIMED.fullmatch(plain)):
        day, clock, utc, sign, hours, minutes = timed.groups()
        if sign and (not day or int(hours) > 14):
            raise ValueError(f"{quoted(text)} is not one time of day")
        ahead = timedelta(hours=int(hours), minutes=int(minutes or 0)) if sign else timedelta()
        offset = _offset(-ahead if sign == "-" else ahead) if sign or utc else None
        return Moment(parse_date(day, order, near) if day else None, parse_clock(clock), offset)
    if date_readings(text, near):
        return Moment(parse_date(text, order, near), None)
    if len(re.findall(r"[0-9]+", plain)) > 2 or re.search(r"\d[-/]\d", plain):
        raise ValueError(f"{quoted(text)} is not a date or time, such as 2027-03-28 17:30")
    return Moment(None, parse_clock(text))


def _split(moment: datetime) -> Moment:
    if not 1900 < moment.year < YEARS.stop:
        raise ValueError("the year is out of range")
    time = timedelta(0, 3600 * moment.hour + 60 * moment.minute + moment.second, moment.microsecond)
    return Moment(moment.date(), time, moment.tzinfo)


@lru_cache(4096)
def place_in_zone(local: datetime, zone: ZoneInfo, repeated_hour: str | None = None) -> datetime:
    """Give a local time its offset. `repeated_hour`, "first" or "second", settles a time that the clocks show twice."""
    first, second = zone.utcoffset(local), zone.utcoffset(local.replace(fold=1))
    assert first is not None
    assert second is not None
    if first > second and repeated_hour is None:
        cause = "add its UTC offset, or set " + option("repeated_hour") + " to first or second"
        raise ValueError(f"{local:%Y-%m-%d %H:%M} happens twice in {zone.key}; " + cause)
    if first < second and zone.utcoffset((local - timedelta(seconds=1)).replace(fold=1)) != first:
        raise ValueError(f"{local:%Y-%m-%d %H:%M} does not exist in {zone.key}: the clocks skip it")
    return local.replace(tzinfo=_offset(second if first > second and repeated_hour == "second" else first))
