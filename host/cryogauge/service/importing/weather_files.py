"""An imported weather forecast is kept as the station's weather ahead, never as measurements."""

from datetime import timedelta

import numpy as np

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.site import Daily
from cryogauge.core.times import iso, to_datetime, to_seconds
from cryogauge.formats.weather.ahead import WeatherAhead
from cryogauge.formats.weather.forecast_file import read_forecast
from cryogauge.service.importing.report import Report, WeatherKept
from cryogauge.service.importing.sources import Source
from cryogauge.service.stations import Station


def take_weather(source: Source, station: Station, report: Report) -> None:
    zone = station.settings.zone
    try:
        ahead = read_forecast(source.path, zone)
    except InputError as error:
        raise InputError(str(error).replace(str(source.path), source.label)) from None
    weather = ahead.weather
    report.first, report.last = (iso(to_seconds(day, zone)) for day in (weather.start, weather.end))
    # Where the service does not say, an old download must not pass for a fresh one.
    by_s = min(int(source.path.stat().st_mtime), to_seconds(weather.start + timedelta(1), zone))
    report.weather_ahead = WeatherKept(
        issued_s=to_seconds(ahead.issued) if ahead.issued else by_s,
        start=weather.start,
        columns={
            name: [None if np.isnan(value) else value for value in values.tolist()]
            for name, values in weather.columns.items()
        },
        credit=ahead.credit,
    )
    if weather.end < to_datetime(station.now_s(), zone).date():
        report.warnings.append("its days are past, so no forecast will use it.")


def imported_weather(archive: Archive, station_id: int) -> WeatherAhead | None:
    """The one that begins last."""
    for row in archive.imports.forecasts(station_id, 1):
        if kept := Report.model_validate_json(row.body).weather_ahead:
            columns = {name: np.array(values, float) for name, values in kept.columns.items()}
            issued = to_datetime(kept.issued_s)
            return WeatherAhead(Daily(kept.start, columns), issued, row.file, kept.credit)
    return None
