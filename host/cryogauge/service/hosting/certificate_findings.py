"""The state of a home's certificates, for `doctor` and `go-live`. It changes none of them."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.sockets import is_own_name
from cryogauge.core.times import DAY_S, to_datetime
from cryogauge.field.authority import SERVER_FILE
from cryogauge.field.certificate import Certificate, end_s, read_authority
from cryogauge.service.hosting.certificates import (
    CONSOLE_FILE,
    check_for_all_loggers,
    own_certificate,
)
from cryogauge.service.hosting.network_settings import BrokerSettings, ConsoleSettings
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.loggers.identity import (
    ADOPTED_FILE,
    KEYS_FOLDER,
    LOST_KEYS_CURE,
    load_authority,
    lost_keys,
)
from cryogauge.service.loggers.told import in_the_field

_SOON_S = 14 * DAY_S
_AUTHORITY_SOON_S = 365 * DAY_S  # Some loggers are in reach for only part of a year.


class Finding(NamedTuple):
    """`cure` is empty where the text says what to do, or nothing is to be done."""

    level: Literal["ok", "warning", "failure"]
    text: str
    cure: str = ""


def certificate_findings(archive: Archive, now_s: int) -> list[Finding]:
    settings = read_host_settings(archive.home)
    findings = []
    for some in (
        _of_broker(archive, settings.broker, now_s),
        _of_old_names(archive, settings.broker.name),
        _of_console(archive.home, settings.console, now_s),
    ):
        try:
            for finding in some:
                findings.append(finding)
        except InputError as error:
            findings.append(Finding("failure", str(error)))
    return findings


def _of_broker(archive: Archive, broker: BrokerSettings, now_s: int) -> Iterator[Finding]:
    keys = archive.home / KEYS_FOLDER
    if trouble := lost_keys(archive):
        yield Finding("failure", trouble, LOST_KEYS_CURE)
        return
    if load_authority(archive.home) is None:
        if keys.exists() or broker.name:
            cure = "Restore it from a backup, or else deploy every logger again by cable."
            yield Finding("failure", f"{keys}: the home's authority is missing.", cure)
        else:
            yield Finding("ok", "No certificate has been needed yet.")
        return
    if (keys / SERVER_FILE).exists():
        try:
            Certificate.read(keys / SERVER_FILE)
        except InputError:
            cure = "Delete it, and it is made again."
            yield Finding("failure", f"{keys / SERVER_FILE}: is damaged.", cure)
            return
    if broker.tls_cert is None:
        yield Finding("ok", "Loggers are shown the home's own certificate, which never ends.")
        return
    try:
        certificate = own_certificate(broker)
        check_for_all_loggers(archive, certificate, now_s)
    except InputError as error:
        shown = "its last good version" if (keys / ADOPTED_FILE).exists() else "the home's own"
        yield Finding("warning", f"{error} Meanwhile loggers are shown {shown}.")
        return
    yield _of_end(f"The loggers' certificate {broker.tls_cert}", certificate.ends_s, now_s)
    ends_s = end_s(read_authority(Path(broker.tls_authority or "")))
    if ends_s - now_s < _AUTHORITY_SOON_S:
        cure = "Give its successor to `cryogauge go-live --tls-authority`, and update each logger."
        yield Finding("warning", f"{broker.tls_authority} ends on {_day(ends_s)}.", cure)


def _of_old_names(archive: Archive, name: str | None) -> Iterator[Finding]:
    """The certificate keeps every name, but only the user can keep one leading here."""
    hosts = Counter(told.host for _, told in in_the_field(archive)) if name else Counter()
    for host, count in hosts.items():
        if host != name and not is_own_name(host):
            yield Finding(
                "warning",
                f"{count} of the loggers look for the broker at {host}, not at {name}.",
                "Keep that leading here, until `cryogauge logger update` has reached each.",
            )


def _of_console(home: Path, console: ConsoleSettings, now_s: int) -> Iterator[Finding]:
    if console.tls_cert:
        certificate = own_certificate(console)
        yield _of_end(f"The console's certificate {console.tls_cert}", certificate.ends_s, now_s)
        if console.name and not certificate.covers(console.name):
            cure = "Get one that is, or browsers will refuse it."
            yield Finding("failure", f"{console.tls_cert} is not for {console.name}.", cure)
    elif console.https and (path := home / KEYS_FOLDER / CONSOLE_FILE).exists():
        cure = "Start `cryogauge serve`, which renews it."
        yield _of_end("The console's certificate", Certificate.read(path).ends_s, now_s, cure)


def _of_end(what: str, ends_s: int, now_s: int, cure: str = "Renew it in place.") -> Finding:
    if ends_s <= now_s:
        return Finding("failure", f"{what} ended on {_day(ends_s)}.", cure)
    if ends_s - now_s < _SOON_S:
        return Finding("warning", f"{what} ends on {_day(ends_s)}.", cure)
    return Finding("ok", f"{what} holds until {_day(ends_s)}.")


def _day(time_s: int) -> str:
    return to_datetime(time_s).date().isoformat()
