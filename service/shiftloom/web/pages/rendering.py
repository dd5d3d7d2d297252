"""The templates, their filters, and the policy that lets a page run only its own style and script."""

from base64 import b64encode
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from hashlib import sha256
from importlib.resources import files
from urllib.parse import quote, urlencode
from zoneinfo import ZoneInfo

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from shiftloom.solver.model import words
from shiftloom_schemas import Period, Site


def _asset(*names: str) -> Markup:
    return Markup("".join(files(__package__).joinpath("assets", name).read_text("utf-8") for name in names))


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


_STYLE, _SCRIPT = _asset("base.css", "week.css", "forms.css", "print.css"), _asset("pages.js", "edit.js")
POLICY = (
    f"default-src 'none'; style-src {_digest(_STYLE)}; script-src {_digest(_SCRIPT)}; "
    "img-src data:; connect-src 'self'; form-action 'self'; base-uri 'none'"
)


def link(path: str, **query: object) -> str:
    """Return a relative link. Ids go in the query, where `/` and `..` mean nothing to a browser or a proxy."""
    given = {name: value for name, value in query.items() if value is not None}
    return f"{path}?{urlencode(given, quote_via=quote)}" if given else path


def clock(moment: datetime, site: Site) -> str:
    """Return the time on the site's clocks, with the zone's name if they show that time twice."""
    local = moment.astimezone(site.zone)
    twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f"{local:%H:%M %Z}" if twice else f"{local:%H:%M}"


def times(period: Period, site: Site) -> str:
    """Return a period's two clock times."""
    return f"{clock(period.start, site)}\N{EN DASH}{clock(period.end, site)}"


def overnight(period: Period, site: Site) -> bool:
    """Tell whether a period runs on past midnight."""
    return site.local(period.end - timedelta(seconds=1)).date() > site.local(period.start).date()


def days(period: Period, site: Site) -> str:
    """Return a period as its first and last days if it is whole business days, and otherwise with its times."""
    first, after = site.business_day(period.start), site.business_day(period.end)
    if (period.start, period.end) != (site.day_start(first), site.day_start(after)):
        return words.period(site, period.start, period.end)
    last = after - timedelta(days=1)
    return f"all of {words.day(first)}" if first == last else f"{words.day(first)} to {words.day(last)}"


def _hours(time: timedelta | float) -> str:
    """Quarters are exact. Anything else gets one decimal, unless that would show it as none."""
    number = time / timedelta(hours=1) if isinstance(time, timedelta) else time
    return f"{number:,.{1 if number % 0.25 and number > 0.1 else 2}f}".rstrip("0").rstrip(".")


def _money(amount: Decimal | float, signed: bool = False) -> str:
    return format(amount, "+z,.2f" if signed and amount else "z,.2f").replace("-", "\N{MINUS SIGN}")


def _moment(moment: datetime | float, timezone: str | None) -> str:
    moment = moment if isinstance(moment, datetime) else datetime.fromtimestamp(moment, UTC)
    local = moment.astimezone(ZoneInfo(timezone or "UTC"))
    return f"{words.day(local)} {local:%H:%M %Z}"


def _long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _without_overrides(value: object) -> object:
    """A direction override in a name would turn the times after it back to front."""
    return value.translate(_OVERRIDES) if type(value) is str else value


_OVERRIDES = dict.fromkeys([*range(0x202A, 0x202F), *range(0x2066, 0x206A)])
_TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=_without_overrides,
    trim_blocks=True,
)
_TEMPLATES.globals.update(style=_STYLE, script=_SCRIPT, policy=POLICY, link=link, words=words)
_TEMPLATES.filters.update(clock=clock, times=times, overnight=overnight, days=days)
_TEMPLATES.filters.update(hours=_hours, money=_money, moment=_moment, long_date=_long_date)


def render(template: str, **context: object) -> str:
    """Return a page."""
    return _TEMPLATES.get_template(template).render(context)
