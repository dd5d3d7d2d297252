"""`shiftloom forecast`."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from shiftloom.cli import inputs, outputs
from shiftloom.cli.errors import Failure
from shiftloom.cli.summary import columns, say
from shiftloom.demand import forecasting
from shiftloom.demand.calendar import holiday_region
from shiftloom.demand.plot import draw
from shiftloom.demand.series import Series, TooLittleHistory, day_of
from shiftloom.solver.model import words
from shiftloom_schemas import Site


def _dates(flag: str, help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(flag, formats=["%Y-%m-%d"], metavar="DATE", help=help)
    return option


def forecast(
    history: Annotated[Path, typer.Argument(metavar="HISTORY", help="Past counts by interval, or a log of sales.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Where to write it: .csv or .xlsx.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.svg", help="Where to draw it.")] = None,
    driver: Annotated[str | None, typer.Option(metavar="NAME", help="The column or driver to forecast.")] = None,
    step: Annotated[
        int | None, typer.Option(min=5, metavar="MINUTES", help="By default the history's, or 60 for a log of sales.")
    ] = None,
    region: Annotated[
        str | None,
        typer.Option("--holiday-region", metavar="CODE", help="Such as GB-SCT. By default the time zone's country."),
    ] = None,
    holiday: Annotated[list[datetime] | None, _dates("--holiday", "A further special day. May be repeated.")] = None,
    closed: Annotated[list[datetime] | None, _dates("--closed", "A day with no trade. May be repeated.")] = None,
    day_starts_at: Annotated[
        str, typer.Option(metavar="HH:MM", help="When the business day begins, at a site that trades past midnight.")
    ] = "00:00",
    timezone: inputs.Timezone = None,
    week_start: inputs.WeekStart = None,
    option: inputs.Options = None,
) -> None:
    """Forecast a week of sales, footfall or calls, with an 80% interval. By default, the week after the history."""
    outputs.check_writable([output] if output else [], outputs.TABLES, history)
    outputs.check_writable([plot] if plot else [], (".svg",), history)
    site = inputs.bare_site(
        timezone,
        day_starts_at=day_starts_at,
        holiday_region=region and region.upper(),
        holidays=[day.date() for day in holiday or ()],
        closed_dates=[day.date() for day in closed or ()],
    )
    found = inputs.load_drivers(history, site, driver, option)
    if len(found) > 1:
        raise Failure(f"{history}: it holds {', '.join(each.name for each in found)}; choose one with --driver")
    last = max(count.start for count in found[0].counts)
    first_day = week_start.date() if week_start else site.week_of(day_of(last, found[0], site)) + timedelta(days=7)
    try:
        made = forecasting.forecast(found[0], site, first_day, step)
    except TooLittleHistory as error:
        raise Failure(f"{history}: {error}") from None
    if last >= site.day_start(first_day):
        say(f"warning: the counts from {first_day} on are not used", err=True)
    say(*(f"warning: {warning}" for warning in made.warnings), err=True)
    series = Series.of(found[0], site, first_day, step)
    if output:
        rows = [(outputs.clock_time(c.start, site), c.value, c.low, c.high) for c in made.driver.counts]
        outputs.save_rows(output, [("start", "value", "low", "high"), *rows])
    if plot:
        outputs.save_text(plot, draw(made, series))
    say(*_report(made, site))
    outputs.say_saved([path for path in (output, plot) if path])


def _report(made: forecasting.Forecast, site: Site) -> Iterator[str]:
    first, driver, test = made.week_start, made.driver, made.backtest
    yield f"Forecast of {driver.name} for the week of {words.day(first)} {first.year}, by {made.method}."
    if region := holiday_region(site):
        yield f"Public holidays are those of {region}" + ", going by the time zone" * (not site.holiday_region) + "."
    rows = [_day(made, site, first + timedelta(days=day)) for day in range(7)]
    yield from ("", *columns([["", "Total", "Busiest", "Count", "80% interval", ""], *rows], right=[1, 3]), "")
    yield f"Backtest on the last {words.count(test.weeks, 'week')}: absolute error over total volume"
    ways = {
        "This forecast": test.error,
        "Same as last week": test.last_week_error,
        "Mean of six weeks": test.mean_error,
    }
    yield from columns([[f"  {way}", f"{error:.1%}"] for way, error in ways.items()], right=[1])


def _day(made: forecasting.Forecast, site: Site, day: date) -> list[str]:
    counts = [count for count in made.driver.counts if day_of(count.start, made.driver, site) == day and count.value]
    if not counts:
        return [words.day(day), "closed", "", "", "", made.holidays.get(day, "")]
    peak = max(counts, key=lambda count: count.value)
    total, band = sum(count.value for count in counts), f"{peak.low or 0:,.0f} to {peak.high or 0:,.0f}"
    return [
        words.day(day),
        f"{total:,.0f}",
        f"{peak.start:%H:%M}",
        f"{peak.value:,.0f}",
        band,
        made.holidays.get(day, ""),
    ]
