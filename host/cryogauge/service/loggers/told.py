"""What each logger in the field was told of the broker, so that no change strands it unnoticed."""

import json
from base64 import b64decode
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.field.private_files import load_json, save_json
from cryogauge.field.uplink import carries_mqtt
from cryogauge.service.loggers.identity import KEYS_FOLDER
from cryogauge.service.stations import Station

TOLD_FOLDER = "told"


class Told(NamedTuple):
    """`authorities` are certificates in DER. None means that it is not known: only the home's."""

    host: str
    authorities: tuple[bytes, ...] | None


def note_told(home: Path, logger: str, slot: Mapping[str, bytes]) -> None:
    """For when the logger is known to run `slot`."""
    settings = json.loads(slot["settings.json"])
    broker = settings["broker"]
    has_link = any(link["type"] != "iridium" for link in settings["links"])
    host = broker["host"] if has_link and broker["tls"] else None
    save_json(_path(home, logger), {"host": host, "authorities": broker["authority"].split()})


def in_the_field(archive: Archive) -> Iterator[tuple[str, Told]]:
    """The loggers that will come over TLS, by name."""
    for name in archive.stations.passwords():
        noted = None
        with suppress(InputError):
            noted = load_json(_path(archive.home, name), _read, "")
        if (told := noted or _guessed(archive, name)) and told.host:
            yield name, told


def _read(fields: dict[str, Any]) -> Told:
    return Told(fields["host"] or "", tuple(map(b64decode, fields["authorities"])))


def _guessed(archive: Archive, name: str) -> Told | None:
    """A logger that has reported was deployed, even if no note was kept of it."""
    logger = archive.stations.logger(name)
    if logger is None or not archive.journals.of(logger.id):
        return None
    settings = Station(archive.stations.get(logger.station_id)).outline.logger
    if settings is None or not (settings.broker.tls and carries_mqtt(settings.links)):
        return None
    return Told(settings.broker.host, None)


def _path(home: Path, logger: str) -> Path:
    return home / KEYS_FOLDER / TOLD_FOLDER / f"{logger}.json"
