"""Stores a reach in a home, for its stations to be forecast on."""

from pathlib import Path
from typing import Literal

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import save_json
from cryogauge.core.reach import Reach
from cryogauge.formats.reaches import Stretch, read_reach
from cryogauge.formats.reaches.stored import to_fields
from cryogauge.formats.text import warn
from cryogauge.models.river.nodes import refined
from cryogauge.service.rivers.members import forecast_anew, stations_on
from cryogauge.service.rivers.stored_reaches import chainage_on, reach_path
from cryogauge.service.station_file import check_name


def add_reach(
    archive: Archive,
    reach: Path | str,
    name: str,
    *,
    from_section: str | None = None,
    to_section: str | None = None,
    river: str | None = None,
    units: Literal["si", "us"] | None = None,
    replace: bool = False,
) -> Reach:
    """Copies the sections, so that the files may then move. A replaced reach is forecast anew."""
    try:
        path = reach_path(archive.home, check_name(name))
    except ValueError as error:
        raise InputError(f"{error}.") from None
    if path.exists() and not replace:
        raise InputError(f"There is already a reach {name}. Choose another name, or --replace it.")
    found = read_reach(Path(reach), Stretch(from_section, to_section, river, units, own_ice=False))
    refined(found)  # Refuses one that is too long to forecast.
    stations = stations_on(archive, name)
    for station, settings in stations:
        try:
            chainage_on(found, settings)
        except InputError as error:
            raise InputError(f"Station {station.name} would be off the reach. {error}") from None
    save_json(path, to_fields(found))
    forecast_anew(archive, name)
    if stations:
        warn("Readings of the front and station files keep their chainages. Check that they fit.")
    return found
