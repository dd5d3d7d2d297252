"""Public holidays by region."""

from collections.abc import Mapping
from datetime import date, timedelta

from shiftloom_schemas.base import FieldError
from shiftloom_schemas.site import Site


def with_public_holidays(site: Site, first: date, last: date) -> Site:
    """Return the site with its region's public holidays around those dates listed in `holidays`."""
    if site.holiday_region is None:
        return site
    calendar = region_calendar(site.holiday_region)
    days = (first + timedelta(days=offset) for offset in range(-1, (last - first).days + 3))
    found = {day for day in days if day in calendar}
    return site.model_copy(update={"holidays": tuple(sorted({*site.holidays, *found})), "holiday_region": None})


def region_calendar(region: str) -> Mapping[date, str]:
    """Return the names of a region's public holidays by date."""
    import holidays  # Slow to load, and most sites name no region.

    country, _, subdivision = region.partition("-")
    try:
        return holidays.country_holidays(country, subdiv=subdivision or None)
    except NotImplementedError:
        raise FieldError(("site", "holiday_region"), f"no public holidays are known for {region}") from None
