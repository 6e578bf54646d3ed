"""What each logger in the field was told of the broker, so that no change strands it unnoticed."""

import json
from base64 import b64decode
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json, save_json
from cryogauge.field.settings import LoggerSettings
from cryogauge.field.uplink import carries_mqtt
from cryogauge.service.stations import Station

if TYPE_CHECKING:
    from cryogauge.field.authority import Authority

TOLD_FOLDER = "told"  # Apart from the keys, so that it outlasts their loss.


class Told(NamedTuple):
    """`host` is empty without TLS. `authorities` are certificates in DER, or None if not noted."""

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
        if (told := _noted(archive.home, name) or _guessed(archive, name)) and told.host:
            yield name, told


def stranded_loggers(archive: Archive, authority: "Authority | None") -> list[str]:
    """Those that need the home's keys to report, and were given others than it has now."""
    ours = authority.der if authority else None
    has_lost_one = authority is None or authority.replaces_lost
    names = []
    for name in archive.stations.passwords():
        told = _noted(archive.home, name)
        if told is None and has_lost_one:
            told = _guessed(archive, name)
        if told and ours not in (told.authorities or ()) and _needs_keys(archive, name, told):
            names.append(name)
    return names


def _needs_keys(archive: Archive, name: str, told: Told) -> bool:
    """For the broker's certificate, or for the address that its satellite gateway posts to."""
    settings = _settings_of(archive, name) or LoggerSettings()
    by_satellite = any(not carries_mqtt([link]) for link in settings.links)
    return by_satellite or bool(told.host and not settings.broker.authority)


def _noted(home: Path, name: str) -> Told | None:
    def read(fields: dict[str, Any]) -> Told:
        return Told(fields["host"] or "", tuple(map(b64decode, fields["authorities"])))

    with suppress(InputError):
        return load_json(_path(home, name), read, "")
    return None


def _guessed(archive: Archive, name: str) -> Told | None:
    """A logger that has reported was deployed, even if no note was kept of it."""
    logger = archive.stations.logger(name)
    if logger and archive.journals.of(logger.id) and (settings := _settings_of(archive, name)):
        over_tls = settings.broker.tls and carries_mqtt(settings.links)
        return Told(settings.broker.host if over_tls else "", None)
    return None


def _settings_of(archive: Archive, name: str) -> LoggerSettings | None:
    logger = archive.stations.logger(name)
    return Station(archive.stations.get(logger.station_id)).outline.logger if logger else None


def _path(home: Path, logger: str) -> Path:
    return home / TOLD_FOLDER / f"{logger}.json"
