"""A weather forecast that the user supplies as a file, recognised by its content."""

from datetime import tzinfo
from pathlib import Path

from cryogauge.core.site import Daily
from cryogauge.formats.tables.table import Table, parse_table, table_text
from cryogauge.formats.text import warn
from cryogauge.formats.weather.ahead import WeatherAhead, usable_days
from cryogauge.formats.weather.services import MAX_BYTES, load_response, starts_as_json
from cryogauge.formats.weather.table import COLUMNS, daily_weather


def read_forecast(path: Path, zone: tzinfo | None = None) -> WeatherAhead:
    """A table like weather.csv, or a service's saved JSON. Days run by `zone`, or by the file's."""
    text, source = table_text(path, MAX_BYTES), str(path)
    if not starts_as_json(text):
        return WeatherAhead(_from_table(parse_table(text, source, COLUMNS), zone), None, path.name)
    service, document = load_response(text, source)
    return service.parse(document, source, zone)


def _from_table(table: Table, zone: tzinfo | None) -> Daily:
    source = table.source
    given = daily_weather(table, ["air_temp_c"], zone)
    weather = usable_days(given, source)
    if len(weather) < len(given):
        warn(
            f"{source}: only {weather.start} to {weather.end} is a run of whole days, and is used."
        )
    return weather
