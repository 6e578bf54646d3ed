"""Takes in what a satellite gateway posts. It gives no receipt, so the logger keeps its records."""

import secrets

from cryogauge.archive import Archive
from cryogauge.archive.stations import Logger
from cryogauge.core.errors import InputError
from cryogauge.ingest.receive import receive
from cryogauge.service.loggers.identity import key_of, open_authority, valid_credentials
from cryogauge.service.stations import Station

WEBHOOK_ROOT = "/api/v1/satellite"

_MESSAGE_BYTES = 340


class NotAllowedError(InputError):
    pass


def webhook_path(archive: Archive, station: Station) -> str:
    """Where the gateway must post this station's messages. Whoever knows it can do so too."""
    logger = valid_credentials(archive, station)
    open_authority(archive, set())
    return f"{WEBHOOK_ROOT}/{logger.name}/{_token(archive, logger)}"


def admit(archive: Archive, name: str, token: str) -> Logger:
    logger = archive.stations.logger(name) if name.isascii() and name.isprintable() else None
    expected = logger and _token(archive, logger)
    if not (logger and expected and secrets.compare_digest(expected.encode(), token.encode())):
        raise NotAllowedError("This is not a logger's address. See `station show NAME --webhook`.")
    return logger


def take_message(archive: Archive, logger: Logger, imei: str, data: str) -> bool:
    """Whether its records are stored now. A message that is not one of ours is set aside."""
    station = Station(archive.stations.get(logger.station_id))
    links = station.settings.logger.links if station.settings.logger else ()
    # One address often serves a gateway's whole group of modems.
    if imei not in [link.options.get("imei") for link in links]:
        raise NotAllowedError(f"The file of station {station.name} names no modem with this imei.")
    try:
        message = bytes.fromhex(data)
    except ValueError:
        raise InputError("The field `data` is not hexadecimal.") from None
    if len(message) > _MESSAGE_BYTES:
        raise InputError(f"A satellite message has at most {_MESSAGE_BYTES} bytes.")
    # A modem that only looks for mail sends an empty message.
    return bool(message) and receive(archive, logger.name, message, station.now_s) is not None


def _token(archive: Archive, logger: Logger) -> str | None:
    key = key_of(archive, logger, "satellite")
    return key[:20].hex() if key else None
