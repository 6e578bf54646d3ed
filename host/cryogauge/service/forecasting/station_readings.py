"""A station's probe and field readings, as observations for a model: one a day of each kind."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from statistics import median
from typing import NamedTuple

import numpy as np

from cryogauge.archive import Archive
from cryogauge.core.flags import Sample
from cryogauge.core.site import Observation
from cryogauge.core.times import to_datetime
from cryogauge.formats.tables.limits import OBSERVED
from cryogauge.models.ice.readings import PROBE, TOTAL_PROBE
from cryogauge.models.seasons import season_around
from cryogauge.quality.ice_surface import OPEN_WATER_CM
from cryogauge.service.forecasting.station_weather import midnights_s
from cryogauge.service.stations import Station

GAUGE = "gauge"

_LAST_SAMPLES = 3
_SAME_OFFSET_CM = 0.1
_DRILLED = ("ice_cm", "black_ice_cm", "white_ice_cm", "slush_cm")


class Readings(NamedTuple):
    observed: list[Observation]
    confirmed: date | None
    """The last day with an unflagged reading. After a thaw the ice probe alone gives none."""


def station_readings(
    archive: Archive, station: Station, first: date, last: date, now_s: int
) -> Readings:
    """Whatever was read after `last` but by `now_s` counts for `last`."""
    settings = station.settings
    edges_s = midnights_s(first, last, settings.zone)[:-1]

    def by_day(samples: Iterable[Sample]) -> dict[date, list[Sample]]:
        kept = list(samples)
        days = defaultdict(list)
        for sample, after in zip(
            kept, np.searchsorted(edges_s, [s.time_s for s in kept], "right").tolist(), strict=True
        ):
            days[after - 1].append(sample)
        return {first + timedelta(day): found[-_LAST_SAMPLES:] for day, found in days.items()}

    def read(
        channel: str, like: str, source: Callable[..., list[Sample]] = archive.series.read
    ) -> list[Sample]:
        samples = source(station.id, channel, edges_s[0], now_s + 1)
        most = OBSERVED[like].high
        return [s for s in samples if s.dated and s.usable is not None and -most < s.usable <= most]

    by_hand = [
        Observation(min(to_datetime(r.time_s, settings.zone).date(), last), *r[1:4])
        for r in archive.readings.of(station.id)
        if edges_s[0] <= r.time_s <= now_s
    ]
    base_cm = {s.time_s: s.value for s in read("ice_base_cm", "ice_cm") if s.trusted}
    # What was imported counts as read by hand, unless it came with a probe's ice base.
    imported = {name: read(name, name, archive.imports.samples) for name in _DRILLED}
    imported["ice_cm"] = [s for s in imported["ice_cm"] if s.time_s not in base_cm]
    drilled_s = {s.time_s for s in imported["ice_cm"]}
    entered = {(r.date, r.variable, r.value) for r in by_hand}
    by_hand += [
        Observation(day, name, _median(of_day))
        for name, samples in imported.items()
        for day, of_day in by_day(s for s in samples if s.trusted).items()
        if (day, name, _median(of_day)) not in entered
    ]
    observed = [r for r in by_hand if r.variable in OBSERVED]
    confirmed = [r.date for r in by_hand if r.variable == "ice_cm"]

    sees_base = not any(getattr(c, "measures", None) == "total" for c in settings.calibrations)
    surface_read = {r.date for r in by_hand if r.variable == "surface_offset_cm"}
    # A thickness that is suspect only for want of a surface reading still has an unflagged base.
    probed = (s for s in read("ice_cm", "ice_cm") if s.time_s not in drilled_s)
    usable = (s for s in probed if s.trusted or s.time_s in base_cm)
    season, offset_cm = None, 0.0
    for day, samples in by_day(usable).items():
        latest, method = samples[-1], TOTAL_PROBE
        if sees_base and (latest_base_cm := base_cm.get(latest.time_s)) is not None:
            before = season, offset_cm
            season = season_around(day, settings.latitude or 0)
            offset_cm = (latest.value or 0) - latest_base_cm
            moved = abs(offset_cm - before[1]) > _SAME_OFFSET_CM or day in surface_read
            if moved:
                samples = [latest]
            elif season == before[0]:
                method = PROBE
        ice_cm = _median(samples)
        observed.append(Observation(day, "ice_cm", ice_cm * (ice_cm >= OPEN_WATER_CM), method))
        confirmed += [day] * latest.trusted

    snow = by_day(s for s in read("snow_cm", "snow_cm") if s.trusted)
    observed += [Observation(day, "snow_cm", _median(s), "sensor") for day, s in snow.items()]
    return Readings(sorted(observed, key=lambda r: r.date), max(confirmed, default=None))


def _median(samples: list[Sample]) -> float:
    return max(median(sample.value or 0.0 for sample in samples), 0.0)
