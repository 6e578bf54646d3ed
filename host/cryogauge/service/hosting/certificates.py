"""Which certificates the broker and the console show, and their renewal.

Every logger trusts the home's authority, whose certificates hold at any date. So the broker shows
the user's own certificate only while every logger would accept it, and the home's otherwise.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import write_private
from cryogauge.core.sockets import LOOPBACK
from cryogauge.core.times import DAY_S, HOUR_S, iso, to_datetime
from cryogauge.field.certificate import Certificate, der, end_s, read_authority
from cryogauge.service.hosting.network_settings import BrokerSettings, ConsoleSettings
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.loggers.identity import (
    ADOPTED_FILE,
    KEYS_FOLDER,
    load_authority,
    open_authority,
)
from cryogauge.service.loggers.told import TOLD_FOLDER, in_the_field

CONSOLE_FILE = "console.pem"

# Browsers refuse a certificate that lasts long, whoever has signed it.
_CONSOLE_LIFE_S = 365 * DAY_S
_CONSOLE_RENEWAL_S = 120 * DAY_S
# For clocks that are a little off.
_MARGIN_S = DAY_S

_log = logging.getLogger(__name__)


def own_certificate(settings: BrokerSettings | ConsoleSettings) -> Certificate:
    key = settings.tls_key
    return Certificate.read(Path(settings.tls_cert or ""), Path(key) if key else None)


def check_for_new_loggers(certificate: Certificate, broker: BrokerSettings, now_s: int) -> None:
    """Raises unless a logger that is deployed now would accept it."""
    # On a reload it replaces a certificate of the same kind, but goes on showing one of another.
    if broker.kind == "mosquitto" and not certificate.is_ecdsa:
        raise InputError(
            f"{broker.tls_cert}: Mosquitto could not change between it and the home's own "
            "certificate without a restart. Get one with an ECDSA key."
        )
    authority = read_authority(Path(broker.tls_authority or ""))
    objection = certificate.objection(broker.name or LOOPBACK, der(authority))
    ends_s = min(certificate.ends_s, end_s(authority))
    if objection is None and ends_s < now_s + _MARGIN_S:
        objection = f"it or an issuer ends at {iso(ends_s)}"
    if objection:
        raise InputError(
            f"{broker.tls_cert}: loggers would refuse it: {objection}. Give a current chain for "
            f"{broker.name}, and the root above it, to `cryogauge go-live` as --tls-cert and "
            "--tls-authority."
        )


def check_for_all_loggers(archive: Archive, certificate: Certificate, now_s: int) -> None:
    broker = read_host_settings(archive.home).broker
    check_for_new_loggers(certificate, broker, now_s)
    authority = load_authority(archive.home) or open_authority(archive, set())
    ours, objection_of = authority.der, cache(certificate.objection)
    for name, told in in_the_field(archive):
        trusted = told.authorities or (ours,)
        # One that does not trust the home reports to another broker.
        if ours in trusted and (objection := objection_of(told.host, b"".join(trusted))):
            raise InputError(
                f"{broker.tls_cert}: the logger {name}, and perhaps others, would refuse it: "
                f"{objection}. Run `cryogauge logger update` for each station."
            )


def choose_broker_certificate(archive: Archive, now_s: int) -> str | None:
    """Adopt the user's certificate, keep the last good one, or fall back on the home's.

    Gives the reason if the user's present one is not shown.
    """
    broker = read_host_settings(archive.home).broker
    adopted = archive.home / KEYS_FOLDER / ADOPTED_FILE
    if broker.tls_cert is None:
        adopted.unlink(missing_ok=True)
        return None
    try:
        certificate = own_certificate(broker)
        check_for_all_loggers(archive, certificate, now_s)
    except ArchiveError:
        raise
    except InputError as error:
        try:
            check_for_all_loggers(archive, Certificate.read(adopted), now_s)
        except InputError:
            adopted.unlink(missing_ok=True)
        return str(error)
    if not (adopted.exists() and adopted.read_bytes() == certificate.pem):
        write_private(adopted, certificate.pem)
    return None


def renew_console_certificate(archive: Archive, now_s: int) -> Path:
    """The one from the home's authority. It is made again well before it ends."""
    path = archive.home / KEYS_FOLDER / CONSOLE_FILE
    name = read_host_settings(archive.home).console.name
    hosts = {"localhost", LOOPBACK, *([name] if name else [])}
    with suppress(InputError):
        old = Certificate.read(path)
        is_current = _CONSOLE_RENEWAL_S < old.ends_s - now_s <= _CONSOLE_LIFE_S
        if is_current and old.names >= hosts and not _is_of_other_keys(archive.home, old):
            return path
    start_s = now_s - _MARGIN_S
    dates = to_datetime(start_s), to_datetime(start_s + _CONSOLE_LIFE_S)
    write_private(path, open_authority(archive, set()).issue(hosts, dates))
    return path


class CertificateKeeper:
    """The running host's rounds. A certificate that it cannot use is logged once."""

    def __init__(self, archive: Archive, clock: Callable[[], int]) -> None:
        self._archive = archive
        self._clock = clock
        self._objection: str | None = None
        self._seen: object = None

    def round(self) -> bool:
        archive, now_s = self._archive, self._clock()
        settings = read_host_settings(archive.home)
        broker, keys, told = settings.broker, archive.home / KEYS_FOLDER, archive.home / TOLD_FOLDER
        # Asking after every logger takes long in a large network.
        paths = broker.tls_cert, broker.tls_key, broker.tls_authority, keys, told
        state = settings, now_s // HOUR_S, [_changed_ns(Path(path)) for path in paths if path]
        if state != self._seen:
            if settings.console.https:
                renew_console_certificate(archive, now_s)
            objection = choose_broker_certificate(archive, now_s)
            if objection and objection != self._objection:
                _log.warning("%s Meanwhile loggers are shown one that they accept.", objection)
            self._objection, self._seen = objection, state
        return False


def _is_of_other_keys(home: Path, certificate: Certificate) -> bool:
    """As it may be when a backup's keys have been put back over newer ones."""
    with suppress(InputError):
        if authority := load_authority(home):
            return certificate.chain[0].issuer != authority.certificate.subject
    return False


def _changed_ns(path: Path) -> int | None:
    try:
        return path.stat().st_ctime_ns
    except OSError:
        return None
