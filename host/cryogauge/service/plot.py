"""A channel thinned for drawing, with its peaks, its flags and its holes kept."""

from datetime import timedelta
from itertools import pairwise
from statistics import median

from pydantic import BaseModel, Field

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.flags import Sample
from cryogauge.core.times import HOUR_S, iso, to_seconds
from cryogauge.service.stations import Station

NO_RECORDS = "no_records"
_BUCKETS = 500
_DRAWN_WHOLE = 2000
_HOLE_STEPS = 3.5


class PlotBand(BaseModel):
    time_s: list[int]
    percentiles: dict[int, tuple[float, ...]]


class Plot(BaseModel):
    """Times are Unix seconds, as plotting libraries take them."""

    start_s: int
    end_s: int
    bucket_s: int = Field(
        description="0 if every sample is given. Else each stretch of this length gives its ends "
        "and its extremes, and a shorter hole in the records may go unseen."
    )
    points: list[tuple[int, float, int, str | None]] = Field(
        description="Time, value, flag and reason. Failed values are left to `holes`."
    )
    holes: list[tuple[int, int, str]] = Field(description="Start, end and cause.")
    forecast: PlotBand | None


def plot(
    archive: Archive, station: Station, channel: str, start_s: int, end_s: int | None = None
) -> Plot:
    """Up to the station's present unless `end_s` is earlier, and from no earlier than its start."""
    now_s = station.now_s()
    if end_s is not None and start_s >= end_s:
        raise InputError(f"The period ends at {iso(end_s)}, before it starts. Swap the two times.")
    is_past = end_s is not None and end_s < now_s
    # A logger's clock may be a little ahead of the host's.
    shown_s, read_s = (end_s, end_s) if end_s is not None and is_past else (now_s, now_s + HOUR_S)
    before = archive.series.last(station.id, channel, end_s=start_s)
    if not before and (first_s := archive.series.next_time(station.id, start_s, dated=True)):
        start_s = max(start_s, min(first_s, shown_s - HOUR_S))
    bucket_s = 0
    if archive.sketches.count(station.id, channel, start_s, read_s, _DRAWN_WHOLE) < _DRAWN_WHOLE:
        found = archive.series.read(station.id, channel, start_s, read_s)
    else:
        bucket_s = (read_s - start_s) // _BUCKETS + 1
        found = archive.sketches.read(station.id, channel, start_s, read_s, bucket_s)
    samples = [sample for sample in found if sample.dated]
    # A sensor that was added late is not to be squeezed into a corner.
    if samples and not before:
        own_start_s = min(samples[0].time_s, shown_s - HOUR_S)
        if own_start_s - start_s > abs(shown_s - start_s) / 2:
            return plot(archive, station, channel, own_start_s, end_s)
    holes = _holes([*before, *samples], start_s, shown_s, bucket_s or 1)
    return Plot(
        start_s=start_s,
        end_s=shown_s,
        bucket_s=bucket_s,
        points=[(s.time_s, v, s.flag, s.reason) for s in samples if (v := s.usable) is not None],
        holes=[(max(a, start_s), b, cause) for a, b, cause in holes if b > start_s],
        forecast=None if is_past else _band(archive, station, channel),
    )


def _holes(
    samples: list[Sample], start_s: int, end_s: int, bucket_s: int
) -> list[tuple[int, int, str]]:
    """Stretches with a failed sensor, or with no record for several of the usual steps."""
    if not samples:
        return []
    # Only across the edge of a bucket are two samples known to be neighbours.
    steps_s = {
        place: later.time_s - earlier.time_s
        for place, (earlier, later) in enumerate(pairwise(samples), 1)
        if (earlier.time_s - start_s) // bucket_s != (later.time_s - start_s) // bucket_s
    }
    known_s = list(steps_s.values())
    usual_s = median(known_s) if len(known_s) > 1 else HOUR_S
    steps_s[len(samples)] = end_s - samples[-1].time_s
    # Where the logger has slowed down, long steps are the rule and no hole.
    after_silence = {
        place
        for n, (place, step_s) in enumerate(steps_s.items())
        if step_s > _HOLE_STEPS * usual_s
        and (len(known_s) < 2 or step_s > _HOLE_STEPS * median(known_s[max(n - 3, 0) : n + 4]))
    }
    holes, last_s, cause = [], samples[0].time_s, None
    for place, sample in enumerate([*samples, Sample(max(end_s, samples[-1].time_s), 0.0, 1)]):
        if sample.usable is None:
            cause = cause or sample.reason or "failed"
            continue
        if cause or place in after_silence:
            holes.append((last_s, sample.time_s, cause or NO_RECORDS))
        last_s, cause = sample.time_s, None
    return holes


def _band(archive: Archive, station: Station, channel: str) -> PlotBand | None:
    try:
        forecast = archive.forecasts.latest(station.id)
    except InputError:
        return None  # The forecast's own route says why. It must not hide the measurements.
    if forecast is None or not (part := forecast.part_with(channel)):
        return None
    band, zone, days = part.variables[channel], station.outline.zone, len(forecast.dates)
    return PlotBand(
        time_s=[to_seconds(day + timedelta(1), zone) for day in forecast.dates],
        percentiles={percent: band.percentile(percent)[:days] for percent in (5, 25, 50, 75, 95)},
    )
