"""The units of time that learning uses, and its guard against division by zero."""

from datetime import timedelta

HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
WEEK = timedelta(weeks=1)
MINUTES_PER_DAY = 1440
SECONDS_PER_HOUR = 3600

CELL_MINUTES = 15
"""A cell is a quarter hour of the wall clock. History is rounded to cells, whatever the site's slot size."""
CELLS_PER_HOUR = 60 // CELL_MINUTES
CELLS_PER_DAY = MINUTES_PER_DAY // CELL_MINUTES

EPSILON = 1e-9
"""The minimum of a divisor that may be zero, such as the total weight of a worker with no history."""
