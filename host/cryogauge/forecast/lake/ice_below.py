"""The ice below a dam on the days ahead, as far as readings of its cover and the frost tell."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import takewhile
from typing import Literal

from cryogauge.core.site import Daily
from cryogauge.forecast.climate import AIR

Phase = Literal["open", "freeze-up", "young-cover", "stable-cover", "break-up", "unknown"]

_OPEN_PCT, _FULL_PCT = 10, 90
_FRESH_DAYS, _YOUNG_DAYS, _LASTING_DAYS, _REMEMBERED_DAYS = 7, 14, 30, 90


@dataclass(frozen=True)
class IceBelow:
    """`cover_pct` has this winter's readings, in order. `is_jammed` while a jam alert is open."""

    station: str
    cover_pct: Mapping[date, float] = field(default_factory=dict)
    is_jammed: bool = False

    @property
    def formed(self) -> date | None:
        """The first reading of the full cover that there now is."""
        newest_first = reversed(list(self.cover_pct))
        return min(takewhile(lambda d: self.cover_pct[d] >= _FULL_PCT, newest_first), default=None)

    def phases(self, air: Daily, today: date) -> Iterator[Phase]:
        """For each day of `air` from `today` on."""

        def air_c(first: date, last: date) -> list[float]:
            return list(air.between(first, last).columns[AIR])

        read = max(self.cover_pct, default=date.min)
        age_days, formed = (today - read).days, self.formed
        has_ice = age_days <= _REMEMBERED_DAYS and self.cover_pct[read] >= _OPEN_PCT
        is_fresh = age_days <= _FRESH_DAYS
        has_held = age_days <= _LASTING_DAYS and max(air_c(read, today), default=0) < 0
        for day in air.between(today, air.end).dates:
            if formed and (is_fresh or has_held):
                yield "young-cover" if (day - formed).days < _YOUNG_DAYS else "stable-cover"
            elif has_ice and is_fresh:
                yield "break-up" if self._was_full() else "freeze-up"
            else:
                since = today - timedelta(_LASTING_DAYS)
                has_frozen = min(air_c(max(read + timedelta(1), since), day), default=0) < 0
                yield "unknown" if has_ice or has_frozen or self.is_jammed else "open"

    def _was_full(self) -> bool:
        icy = takewhile(lambda pct: pct >= _OPEN_PCT, reversed(list(self.cover_pct.values())))
        return max(icy) >= _FULL_PCT
