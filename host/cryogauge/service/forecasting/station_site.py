"""A station in the archive as a site for models."""

from collections.abc import Sequence
from itertools import pairwise

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.site import Daily, Observation, Site
from cryogauge.core.times import to_datetime
from cryogauge.formats.text import warn
from cryogauge.formats.weather.checks import MAX_GAP_DAYS, complete_weather
from cryogauge.service.forecasting.subjects import SUBJECTS
from cryogauge.service.forecasting.subjects.subject import known_days
from cryogauge.service.stations import Station


def station_site(archive: Archive, station: Station, model: str | None = None) -> Site:
    """The record for that model, or else its first, held to the same checks as a folder's."""
    source, place, now_s = f"station {station.name}", station.settings, station.now_s()
    if place.latitude is None:
        raise InputError(f"{source}: has no latitude, which sunshine needs. Add it to its file.")
    subject = SUBJECTS[model or next(iter(place.models), "snow")](archive, station, now_s)
    first, last = subject.first_day(), to_datetime(now_s, place.zone).date()
    if first is None or first > last:
        raise InputError(f"{source}: has no records yet. Name a site folder, or wait for some.")
    observed = subject.readings(first, last).observed
    source = f"station {subject.source.name}"
    weather = _best_run(subject.weather(first, last), subject.required, observed, source)
    weather = complete_weather(weather, source, place.latitude, subject.required)
    return subject.site(weather, observed)


def _best_run(
    weather: Daily, required: Sequence[str], observed: list[Observation], source: str
) -> Daily:
    """No model runs across the years between imported history and a logger's first record."""
    if not (known := known_days(weather, *required)):
        return weather
    gaps = [pair for pair in pairwise(known) if (pair[1] - pair[0]).days > MAX_GAP_DAYS + 1]
    ends = [known[0], *(day for gap in gaps for day in gap), known[-1]]
    runs = list(zip(ends[::2], ends[1::2], strict=True))
    first, last = max(
        runs, key=lambda run: (sum(run[0] <= r.date <= run[1] for r in observed), run[1] - run[0])
    )
    if len(runs) > 1:
        warn(
            f"{source}: {' or '.join(required)} has {len(gaps)} gap(s) of over {MAX_GAP_DAYS} "
            f"days, so only {first} to {last} is used, which has the most readings. To use more, "
            "import the missing days from a nearby station."
        )
    return weather.between(first, last)
