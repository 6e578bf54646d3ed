"""Fetches the weather forecast that a station's settings name. A failure is only a warning."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import to_datetime
from cryogauge.forecast.ahead import Prediction
from cryogauge.formats.weather.ahead import WeatherAhead
from cryogauge.formats.weather.feeds import FeedError, fetch_forecast
from cryogauge.formats.weather.forecast_file import read_forecast
from cryogauge.service.importing.weather_files import imported_weather
from cryogauge.service.stations import Station

STALE_AFTER = timedelta(hours=36)
USELESS_AFTER = timedelta(days=5)

# What it said, when, a name for its source, a label for people, and whether it failed just now.
_Candidate = tuple[WeatherAhead, datetime, str, str, bool]


def weather_ahead(
    archive: Archive, station: Station, first: date, now_s: int, warnings: list[str]
) -> Prediction | None:
    """The file, an import or the feed, or else the youngest if stale. Appends to `warnings`."""
    now, stale = to_datetime(now_s), []
    for ahead, issued, source, label, failed in _candidates(archive, station, now, warnings):
        age = now - issued
        if ahead.weather.end < first or ahead.weather.start > first + timedelta(9):
            span = f"{ahead.weather.start} to {ahead.weather.end}"
            warnings.append(f"The weather in {label} is for {span}, so it was not used.")
            continue
        if age > STALE_AFTER:
            fate = "it was not used" if age > USELESS_AFTER else "it counts as stale"
            warnings.append(f"The weather in {label} is {age.days} day(s) old, so {fate}.")
        day = issued.astimezone(station.settings.zone).date()
        prediction = Prediction(ahead.weather, day, source, label, failed or age > STALE_AFTER)
        if not prediction.stale:
            return prediction
        if age <= USELESS_AFTER:
            stale.append(prediction)
    return max(stale, key=lambda prediction: prediction.issued, default=None)


def _candidates(
    archive: Archive, station: Station, now: datetime, warnings: list[str]
) -> Iterator[_Candidate]:
    place, settings = station.settings, station.settings.forecast
    if settings.weather_file:
        path = archive.home / settings.weather_file
        try:
            ahead = read_forecast(path, place.zone)
            issued = ahead.issued or datetime.fromtimestamp(path.stat().st_mtime, UTC)
        except (InputError, OSError) as error:
            warnings.append(f"The weather file was not used. {error}")
        else:
            label = _credited(settings.weather_label or f"the file {path.name}", ahead)
            yield ahead, min(issued, now), "file", label, False
    imported = imported_weather(archive, station.id)
    # Unlike a file that the settings name, an old import is no fault.
    if imported and imported.issued and now - imported.issued <= USELESS_AFTER:
        label = _credited(f"the imported {imported.source}", imported)
        yield imported, min(imported.issued, now), "import", label, False
    if not settings.feed:
        return
    if place.latitude is None or place.longitude is None:
        warnings.append("The weather feed was not used. Give the station a latitude and longitude.")
        return
    failed = False
    try:
        fetched: WeatherAhead | None = fetch_forecast(
            settings.feed,
            place.latitude,
            place.longitude,
            cache_dir=archive.home / "feeds",
            contact=settings.contact or "",
            elevation_m=place.elevation_m,
            zone=place.zone,
            base_url=settings.feed_url,
            api_key=settings.feed_key or "",
            now=now,
        )
    except FeedError as error:
        warnings.append(f"The weather feed failed. {error}")
        fetched, failed = error.last_good, True
    if fetched:
        label = _credited(fetched.source, fetched)
        yield fetched, min(fetched.issued or now, now), settings.feed, label, failed


def _credited(label: str, ahead: WeatherAhead) -> str:
    return f"{label} ({ahead.credit})" if ahead.credit else label
