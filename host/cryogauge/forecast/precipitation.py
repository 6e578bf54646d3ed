"""Precipitation for days that have none on record or in a forecast. Unknown is not dry."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from cryogauge.core.site import Daily
from cryogauge.forecast.ensemble import MEMBERS, normal_draws
from cryogauge.models.model import Array
from cryogauge.models.seasons import YEAR_DAYS

PRECIPITATION = "precip_mm"
_FEWEST_DAYS, _NEAR_DAYS = 30, 45
_WETNESS_SPREAD = 0.5
# With nothing to go by: 900 mm a year, on two days in five.
_ANYWHERE_MM = np.append(np.zeros(60), -6.2 * np.log(np.arange(0.5, 40) / 40))


@dataclass(frozen=True)
class Precipitation:
    """`known` has whole days. `caught` is the least that fell, on days only partly recorded too."""

    known: Daily
    caught: Daily

    def filled(self, columns: dict[str, Array], first: date, years: int = 0) -> dict[str, Array]:
        """Columns of [day, trace] with no holes. If they are past `years`, few show too little."""
        days = len(next(iter(columns.values())))
        amounts_mm = columns.get(PRECIPITATION, np.full((days, 1), np.nan))
        draws = normal_draws(1, MEMBERS, first.toordinal(), 31)
        if years:
            amounts_mm = amounts_mm * _wetness(draws, _WETNESS_SPREAD / years)
        if np.isnan(amounts_mm).any():
            drawn_mm = np.zeros((days, MEMBERS))
            for row in np.flatnonzero(np.isnan(amounts_mm).any(axis=1)).tolist():
                drawn_mm[row] = self._drawn_mm(first.toordinal() + row)
            drawn_mm *= _wetness(draws, _WETNESS_SPREAD)
            amounts_mm = np.where(np.isnan(amounts_mm), drawn_mm, amounts_mm)
        caught_mm = self.caught.columns[PRECIPITATION][(first - self.caught.start).days :][:days]
        least_mm = np.pad(caught_mm, (0, days - len(caught_mm)))[:, None]
        return columns | {PRECIPITATION: np.fmax(amounts_mm, least_mm)}

    def _drawn_mm(self, ordinal: int) -> Array:
        """For each member, another day's: from the same time of year if there are enough."""
        known_mm = self.known.columns.get(PRECIPITATION, np.empty(0))
        rows = np.flatnonzero(~np.isnan(known_mm))
        apart = (rows + self.known.start.toordinal() - ordinal + _NEAR_DAYS) % YEAR_DAYS
        pools = (known_mm[rows[apart <= 2 * _NEAR_DAYS]], known_mm[rows], _ANYWHERE_MM)
        pool = next(pool for pool in pools if len(pool) >= _FEWEST_DAYS)
        return np.random.default_rng(ordinal).choice(pool, MEMBERS)


def _wetness(draws: Array, spread: float) -> Array:
    return np.exp(spread * draws - spread**2 / 2)
