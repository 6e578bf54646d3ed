"""Weather for days that no forecast covers: past years, or failing those a guess."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from cryogauge.core.site import Daily
from cryogauge.forecast.ensemble import normal_draws
from cryogauge.models.model import Array
from cryogauge.models.seasons import YEAR_DAYS

AIR = "air_temp_c"
_MOST_YEARS, _FEWEST_YEARS, _SHIFT_DAYS = 30, 2, 7
_YEAR_TO_YEAR_C = 5.0
_RECENT_DAYS = 14
_DAILY_C, _LASTING_C, _DAILY_MEMORY = 5.0, 4.0, 0.75
_AMPLITUDE_C, _AMPLITUDE_SPREAD_C, _COLDEST_DAY = 14.0, 3.0, 20


@dataclass(frozen=True)
class Traces:
    """Weather as columns of [day, member], where it came from, and from how many past years."""

    columns: dict[str, Array]
    source: str
    years: int = 0


def persistent_noise(days: int, members: int, memory: float, *key: int) -> Array:
    """Standard normal [day, member], with a correlation of `memory` from one day to the next."""
    noise = normal_draws(days, members, *key)
    for day in range(1, days):
        noise[day] = memory * noise[day - 1] + np.sqrt(1 - memory**2) * noise[day]
    return noise


def past_years(history: Daily, first: date, days: int, members: int) -> Traces | None:
    """The same time of year, give or take a week, from whatever `history` has before `first`."""
    offset = (first - history.start).days
    known = ~np.isnan(history.columns[AIR][: max(offset, 0)])
    most = min(offset // 365 + 1, 200)
    candidates = [
        (back, start)
        for shift in range(-_SHIFT_DAYS, _SHIFT_DAYS + 1)
        for back in range(1, most + 1)
        if (start := offset - round(back * YEAR_DAYS) + shift) >= 0
        and np.count_nonzero(known[start : start + days]) == days
    ]
    years = sorted({back for back, _ in candidates})[:_MOST_YEARS]
    if len(years) < _FEWEST_YEARS:
        return None
    starts = [start for back, start in candidates if back in years]
    order = np.random.default_rng(first.toordinal()).permutation(starts)
    rows = np.resize(order, members) + np.arange(days)[:, None]
    columns = {name: values[rows] for name, values in history.columns.items()}
    # A few years show less variety than there is.
    unseen_c = _YEAR_TO_YEAR_C / len(years) * normal_draws(1, members, first.toordinal(), 11)
    columns[AIR] = columns[AIR] + unseen_c
    return Traces(columns, f"the same season in {len(years)} past years", len(years))


def guess(recent: Daily, latitude: float, first: date, days: int, members: int) -> Traces:
    """The last fortnight's air temperature, carried along a rough seasonal cycle."""
    recent_c = recent.columns[AIR][-_RECENT_DAYS:]
    middle = recent.end.toordinal() - (len(recent_c) - 1) / 2
    coldest = date(first.year, 1, _COLDEST_DAY).toordinal() + (latitude < 0) * YEAR_DAYS / 2
    ordinals = np.append(middle, first.toordinal() + np.arange(days))
    cycle = -np.cos(2 * np.pi * (ordinals - coldest) / YEAR_DAYS)
    lasting, amplitude = normal_draws(2, members, first.toordinal(), 12)
    seasonal_c = np.outer(cycle[1:] - cycle[0], _AMPLITUDE_C + _AMPLITUDE_SPREAD_C * amplitude)
    daily_c = _DAILY_C * persistent_noise(days, members, _DAILY_MEMORY, first.toordinal(), 13)
    return Traces(
        {AIR: recent_c.mean() + seasonal_c + _LASTING_C * lasting + daily_c},
        f"a guess with a wide spread (the mean of the last {len(recent_c)} recorded days, "
        f"{recent_c.mean():.0f} °C, on a rough seasonal cycle)",
    )


def climate(
    recent: Daily, history: Daily | None, latitude: float, first: date, days: int, members: int
) -> Traces:
    """The best there is without a forecast. `recent` has no gaps, and ends before `first`."""
    found = past_years(history, first, days, members) if history else None
    return found or guess(recent, latitude, first, days, members)
