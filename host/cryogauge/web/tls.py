"""The console's certificate, which may be renewed while the console runs."""

import logging
import ssl
from pathlib import Path
from typing import NamedTuple

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import wall_clock_s
from cryogauge.formats.text import warn
from cryogauge.service.hosting.certificates import renew_console_certificate
from cryogauge.service.hosting.network_settings import ConsoleSettings

_log = logging.getLogger(__name__)


class Tls(NamedTuple):
    certificate: Path
    key: Path | None = None

    def context(self) -> ssl.SSLContext:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        try:
            context.load_cert_chain(self.certificate, self.key, password="")
        except ssl.SSLError:
            cause = "is not a certificate with its key"
        except OSError as error:
            cause = f"it or its key cannot be read ({error.strerror})"
        else:
            return context
        raise InputError(
            f"{self.certificate}: {cause}. Give --tls-cert a PEM chain, and --tls-key its key, "
            "without a passphrase."
        )

    def version(self) -> object:
        try:
            found = [path.stat() for path in self if path]
        except OSError:
            return None
        return [(one.st_ino, one.st_mtime_ns, one.st_ctime_ns, one.st_size) for one in found]


def checked_tls(certificate: Path | None, key: Path | None) -> Tls | None:
    if certificate is None:
        if key is not None:
            raise InputError("--tls-key is of no use alone. Give --tls-cert too.")
        return None
    tls = Tls(certificate, key)
    tls.context()
    return tls


def standing_tls(archive: Archive, console: ConsoleSettings) -> Tls | None:
    """That of the home's settings. A spoilt certificate must not keep ingest and alerts down."""
    if console.tls_cert:
        key = Path(console.tls_key) if console.tls_key else None
        try:
            return checked_tls(Path(console.tls_cert), key)
        except InputError as error:
            warn(f"{error} Until a restart, the console shows the home's own certificate")
    elif not console.https:
        return None
    return Tls(renew_console_certificate(archive, wall_clock_s()))


class Renewal:
    """Called at each handshake. While the files are half replaced, the last good pair serves."""

    def __init__(self, tls: Tls) -> None:
        self._tls = tls
        self._version, self._context = tls.version(), tls.context()

    def __call__(self, connection: ssl.SSLSocket | ssl.SSLObject, *_: object) -> None:
        if (version := self._tls.version()) != self._version:
            self._version = version
            try:
                self._context = self._tls.context()
            except InputError as error:
                _log.warning("%s The console keeps the certificate that it has.", error)
        connection.context = self._context
