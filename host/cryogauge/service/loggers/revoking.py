"""Shutting a station's logger out, and giving it new credentials.

Its update key and its webhook's address follow from its password, so they change with it.
"""

import secrets

from cryogauge.archive import Archive
from cryogauge.archive.stations import REVOKED
from cryogauge.core.errors import InputError
from cryogauge.core.times import iso, wall_clock_s
from cryogauge.service.correcting.logbook import log_with_reason
from cryogauge.service.hosting.mosquitto import MosquittoKeeper
from cryogauge.service.loggers.updates import cancel_update
from cryogauge.service.stations import Station

_PROBLEM = "logger"


def revoke_logger(archive: Archive, station: Station, *, who: str, reason: str = "") -> None:
    """No link takes its records until it is re-keyed. It keeps them, and a cable still can."""
    problem = (
        f"It was revoked at {iso(wall_clock_s())}, and nothing that it sends is taken. "
        f"See `cryogauge logger rekey {station.name}`."
    )
    with archive.transaction():
        if not all(one.is_revoked for one in archive.stations.loggers(station.id)):
            log_with_reason(archive, station, who, "revoke", "Revoked the logger", reason)
            _change_passwords(archive, station, REVOKED, problem)
    _take_effect(archive, station)


def rekey_logger(archive: Archive, station: Station, *, who: str, reason: str = "") -> None:
    """The old credentials end at once. The new ones go to the board by cable."""
    with archive.transaction():
        log_with_reason(archive, station, who, "rekey", "Gave the logger new credentials", reason)
        _change_passwords(archive, station, "", None)
    _take_effect(archive, station)


def _change_passwords(archive: Archive, station: Station, mark: str, problem: str | None) -> None:
    for logger in archive.stations.loggers(station.id):
        archive.stations.set_password(logger.id, mark + secrets.token_hex(16))
    archive.stations.set_problem(station.id, _PROBLEM, problem)
    cancel_update(archive, station)  # It holds the old password.


def _take_effect(archive: Archive, station: Station) -> None:
    try:
        MosquittoKeeper(archive).refresh()
    except InputError as error:
        raise InputError(
            f"The credentials of {station.name} are changed in the archive, but Mosquitto may "
            f"still take the old ones. {error}"
        ) from None
