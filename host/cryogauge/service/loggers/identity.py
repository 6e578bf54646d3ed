"""What makes a logger one of this home's: its credentials, keys and the home's certificate."""

import ssl
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from cryogauge.archive import Archive
from cryogauge.archive.stations import Logger
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json, save_json
from cryogauge.field.uplink import MQTT_PORT, Identity
from cryogauge.formats.text import warn, warner
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.loggers.told import stranded_loggers
from cryogauge.service.stations import Station, credentials, list_stations

if TYPE_CHECKING:
    from cryogauge.field.authority import Authority

KEYS_FOLDER = "keys"
ADOPTED_FILE = "adopted.pem"  # The user's own certificate, while every logger would accept it.
PORT_FILE = "mqtt.json"
LOST_KEYS_CURE = (
    "Put keys/ back from a backup, in place of any new one, and restart `cryogauge serve`. "
    "Failing that, run `cryogauge logger deploy` for each, by cable."
)

_warn_once = warner()


def identity_of(archive: Archive, station: Station) -> Identity:
    """From here on, the home's certificate is good for the host that the station's file names."""
    from cryogauge.field.certificate import der, read_authority

    logger = valid_credentials(archive, station)
    authority = open_authority(archive, _hosts(station))
    key = authority.key_for("update", logger.name, logger.password)
    broker = read_host_settings(archive.home).broker
    own = der(read_authority(Path(broker.tls_authority))) if broker.tls_authority else b""
    place = served_port(archive.home), broker.name
    return Identity(
        logger.name, logger.password, authority.der, key, *place, own, broker.time_server
    )


def shown_to_loggers(home: Path) -> Path:
    """The file of the broker's key and certificate."""
    from cryogauge.field.authority import SERVER_FILE

    adopted = home / KEYS_FOLDER / ADOPTED_FILE
    is_own = adopted.exists() and read_host_settings(home).broker.tls_cert
    return adopted if is_own else home / KEYS_FOLDER / SERVER_FILE


def valid_credentials(archive: Archive, station: Station) -> Logger:
    logger = credentials(archive, station)
    if logger.is_revoked:
        raise InputError(
            f"The logger of {station.name} is revoked. Give it new credentials first, with "
            f"`cryogauge logger rekey {station.name}`."
        )
    return logger


def key_of(archive: Archive, logger: Logger, purpose: str) -> bytes | None:
    """None for a revoked logger, and in a home that has given out no keys."""
    authority = None if logger.is_revoked else load_authority(archive.home)
    return authority.key_for(purpose, logger.name, logger.password) if authority else None


def load_authority(home: Path) -> "Authority | None":
    from cryogauge.field.authority import Authority

    return Authority.load(home / KEYS_FOLDER)


def open_authority(archive: Archive, hosts: set[str]) -> "Authority":
    """Lost keys are replaced, since console and alerts must go on, but never in silence."""
    from cryogauge.field.authority import SERVER_FILE, Authority

    folder = archive.home / KEYS_FOLDER
    name = read_host_settings(archive.home).broker.name
    hosts = hosts | {name} if name else hosts
    # Before the lock, since a large network's files take most of a minute to read.
    if not (folder / SERVER_FILE).exists():
        for station in list_stations(archive):
            with suppress(InputError):
                hosts = hosts | _hosts(station)
    is_lost = load_authority(archive.home) is None and bool(stranded_loggers(archive, None))
    with archive.transaction():  # as a lock: `serve` and `logger deploy` may both be here
        authority = Authority.open(folder, replaces_lost=is_lost)
        authority.cover(folder, hosts)
    if is_lost:
        warn_of_lost_keys(archive)
    return authority


def lost_keys(archive: Archive) -> str | None:
    """What is wrong, until the keys are back or every logger that needs them has the new ones."""
    names = stranded_loggers(archive, load_authority(archive.home))
    if not names:
        return None
    return (
        f"{archive.home / KEYS_FOLDER}: no longer holds the keys that {len(names)} of the "
        f"loggers, such as {names[0]}, were deployed with. They cannot report."
    )


def warn_of_lost_keys(archive: Archive) -> None:
    try:
        trouble = lost_keys(archive)
    except InputError as error:  # Damaged keys must not keep alerts down.
        _warn_once(str(error))
    else:
        if trouble:
            _warn_once(f"{trouble} {LOST_KEYS_CURE}")


def served_port(home: Path) -> int:
    """The MQTT port that loggers are told: that of the settings, else the one last served on."""
    return read_host_settings(home).broker.port or _last_port(home)


def remember_port(home: Path, port: int) -> None:
    """Another port than that of the settings is for this once, and is not remembered."""
    is_standing = read_host_settings(home).broker.port in (None, port)
    with suppress(InputError):
        before = _last_port(home) if is_standing else served_port(home)
        if before != port and (home / KEYS_FOLDER).exists():
            warn(
                f"Loggers deployed so far were told port {before}, and will not find the broker "
                f"on {port}. Serve with --mqtt-port {before}, or deploy them again."
            )
    if is_standing:
        save_json(home / PORT_FILE, {"port": port})


def _last_port(home: Path) -> int:
    cure = "Delete it, and give --mqtt-port."
    return load_json(home / PORT_FILE, lambda fields: int(fields["port"]), cure) or MQTT_PORT


class ServerContext:
    """Call it for the home's side of a TLS connection. It follows a re-issued certificate."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._loaded: tuple[bytes, ssl.SSLContext] | None = None

    def __call__(self) -> ssl.SSLContext:
        path = shown_to_loggers(self._archive.home)
        if not path.exists():
            open_authority(self._archive, set())
        pem, loaded = path.read_bytes(), self._loaded
        if loaded is None or loaded[0] != pem:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.minimum_version = ssl.TLSVersion.TLSv1_2  # the newest that boards speak
            context.options |= ssl.OP_NO_TICKET
            try:
                context.load_cert_chain(path)
            except ssl.SSLError:
                raise InputError(f"{path}: is damaged. Delete it, and it is made again.") from None
            self._loaded = loaded = pem, context
        return loaded[1]


def _hosts(station: Station) -> set[str]:
    logger = station.settings.logger
    return {logger.broker.host} if logger else set()
