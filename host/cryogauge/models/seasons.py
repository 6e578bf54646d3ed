"""Years that begin in late summer, so that no winter is cut in two."""

from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

YEAR_DAYS = 365.2422


def season_around(day: date, latitude: float) -> tuple[date, date]:
    """Its first and last day: from 1 August in the north, and from 1 February in the south."""
    month = 8 if latitude >= 0 else 2
    year = day.year - (day.month < month)
    return date(year, month, 1), date(year + 1, month, 1) - timedelta(1)


def first_true(holds: NDArray[np.bool_]) -> NDArray[np.float64]:
    """In [day, member]: each member's first such day, or NaN."""
    return np.where(holds.any(axis=0), holds.argmax(axis=0), np.nan)


def longest_spell(holds: NDArray[np.bool_]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """In [day, member]: the first day of the longest true run and the day after it, or NaN."""
    count = np.arange(1, len(holds) + 1, dtype=np.int16)[:, None]
    length = count - np.maximum.accumulate(count * ~holds, axis=0)
    longest = length.max(axis=0)
    after = np.where(longest > 0, length.argmax(axis=0) + 1, np.nan)
    return after - longest, after
