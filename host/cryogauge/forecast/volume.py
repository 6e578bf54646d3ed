"""The water that a season will still bring."""

from datetime import date, timedelta

import numpy as np

from cryogauge.core.forecast import Volume
from cryogauge.core.times import DAY_S
from cryogauge.models.model import Array

NO_VOLUME = "The season's volume is not given"


def three_figures(value: float) -> float:
    return float(f"{value:.3g}")


def rest_of_season(first: date, months: tuple[int, int]) -> tuple[date, date]:
    """What is left, from `first` on, of the season under way or else of the next."""
    begins, ends = months
    year = first.year + (first.month > ends)
    start = date(year - (begins > ends), begins, 1)
    return max(start, first), date(year + ends // 12, ends % 12 + 1, 1) - timedelta(1)


def volume_of(discharge_m3s: Array, start: date, first: date, last: date, weather: str) -> Volume:
    """From daily means of [day, member] that begin on `start`."""
    members_m3 = DAY_S * discharge_m3s[(first - start).days : (last - start).days + 1].sum(axis=0)
    low, middle, high = map(three_figures, np.percentile(members_m3, (10, 50, 90)))
    return Volume(
        first=first, last=last, exceeded_m3={90: low, 50: middle, 10: high}, weather=weather
    )
