"""Cold-regions monitoring, from a probe frozen into the ice to an operator's alert.

The names here are the public API, and keep working in every later release. The modules below them
may change. Each name is imported when it is first used, so that commands start at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cryogauge import calc as calc
    from cryogauge.archive import Archive as Archive
    from cryogauge.archive.backups.reading import Backup as Backup
    from cryogauge.core.errors import InputError as InputError
    from cryogauge.core.errors import InputWarning as InputWarning
    from cryogauge.core.forecast import Forecast as Forecast
    from cryogauge.core.site import Site as Site
    from cryogauge.formats.listing import FileValue as FileValue
    from cryogauge.formats.listing import Listing as Listing
    from cryogauge.formats.listing import read_file as read_file
    from cryogauge.service.alerting.alerts import acknowledge as acknowledge
    from cryogauge.service.alerting.alerts import list_alerts as list_alerts
    from cryogauge.service.correcting.corrections import (
        replace_station_file as replace_station_file,
    )
    from cryogauge.service.export import export_file as export_file
    from cryogauge.service.export import export_frame as export_frame
    from cryogauge.service.export import export_rows as export_rows
    from cryogauge.service.forecasting.forecasts import current_forecast as current_forecast
    from cryogauge.service.forecasting.modelling import fit as fit
    from cryogauge.service.forecasting.modelling import hindcast as hindcast
    from cryogauge.service.forecasting.modelling import open_site as open_site
    from cryogauge.service.forecasting.modelling import run as run
    from cryogauge.service.home import open_archive as open_archive
    from cryogauge.service.importing.imports import import_files as import_files
    from cryogauge.service.importing.imports import list_imports as list_imports
    from cryogauge.service.importing.imports import undo_import as undo_import
    from cryogauge.service.importing.report import Import as Import
    from cryogauge.service.importing.report import ImportChoices as ImportChoices
    from cryogauge.service.keeping.backup import back_up as back_up
    from cryogauge.service.keeping.backup import verify_backup as verify_backup
    from cryogauge.service.keeping.restore import Restored as Restored
    from cryogauge.service.keeping.restore import restore as restore
    from cryogauge.service.loggers.revoking import rekey_logger as rekey_logger
    from cryogauge.service.loggers.revoking import revoke_logger as revoke_logger
    from cryogauge.service.rivers.adding import add_reach as add_reach
    from cryogauge.service.rivers.profiles import SectionStage as SectionStage
    from cryogauge.service.rivers.profiles import river_profile as river_profile
    from cryogauge.service.rivers.winter import RiverWinter as RiverWinter
    from cryogauge.service.rivers.winter import river_winter as river_winter
    from cryogauge.service.stations import Station as Station
    from cryogauge.service.stations import add_station as add_station
    from cryogauge.service.stations import get_station as get_station
    from cryogauge.service.stations import list_stations as list_stations

_NAMES = {
    "archive": ["Archive"],
    "archive.backups.reading": ["Backup"],
    "core.errors": ["InputError", "InputWarning"],
    "core.forecast": ["Forecast"],
    "core.site": ["Site"],
    "formats.listing": ["FileValue", "Listing", "read_file"],
    "service.alerting.alerts": ["acknowledge", "list_alerts"],
    "service.correcting.corrections": ["replace_station_file"],
    "service.export": ["export_file", "export_frame", "export_rows"],
    "service.forecasting.forecasts": ["current_forecast"],
    "service.forecasting.modelling": ["fit", "hindcast", "open_site", "run"],
    "service.home": ["open_archive"],
    "service.importing.imports": ["import_files", "list_imports", "undo_import"],
    "service.importing.report": ["Import", "ImportChoices"],
    "service.keeping.backup": ["back_up", "verify_backup"],
    "service.keeping.restore": ["Restored", "restore"],
    "service.loggers.revoking": ["rekey_logger", "revoke_logger"],
    "service.rivers.adding": ["add_reach"],
    "service.rivers.profiles": ["SectionStage", "river_profile"],
    "service.rivers.winter": ["RiverWinter", "river_winter"],
    "service.stations": ["Station", "add_station", "get_station", "list_stations"],
}
_MODULE_OF = {name: module for module, names in _NAMES.items() for name in names}
__all__ = sorted([*_MODULE_OF, "calc"])


def __getattr__(name: str) -> object:
    if name == "calc":
        return import_module(f"{__name__}.calc")
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
