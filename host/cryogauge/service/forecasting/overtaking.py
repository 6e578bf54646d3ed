"""Whether something was entered that a forecast did not know of."""

from cryogauge.archive import Archive
from cryogauge.core.forecast import Forecast
from cryogauge.service.stations import Station

# Among a forecast's inputs. Times would not do: a replayed station's clock is not the log's.
LAST_CHANGE = "last_change"


def last_change(archive: Archive, station: Station) -> int:
    return next((one.id for one in archive.changes.page(station.id, None, 1)), 0)


def is_overtaken(archive: Archive, station: Station, forecast: Forecast) -> bool:
    """A thinner reading must not stand beside a load that was worked out without it."""
    known = forecast.inputs.get(LAST_CHANGE)
    return any(
        change.time_s > forecast.issued_s if known is None else change.id != known
        for change in archive.changes.page(station.id, None, 1)
    ) or any(reading.time_s > forecast.issued_s for reading in archive.readings.of(station.id))
