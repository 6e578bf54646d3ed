"""Prepares a home for the network. All is checked before anything changes."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import owner_of, save_json
from cryogauge.core.sockets import EVERYWHERE, is_loopback, listen
from cryogauge.core.times import wall_clock_s
from cryogauge.field.authority import PUBLIC_FILE
from cryogauge.formats.text import warn
from cryogauge.service.access.accounts import add_user
from cryogauge.service.alerting.routes import public_url
from cryogauge.service.hosting.certificate_findings import certificate_findings
from cryogauge.service.hosting.certificates import (
    check_for_new_loggers,
    choose_broker_certificate,
    own_certificate,
    renew_console_certificate,
)
from cryogauge.service.hosting.mosquitto import FOLDER, REMOTE_FOLDER, MosquittoKeeper
from cryogauge.service.hosting.network_settings import MQTTS_PORT, BrokerSettings, ConsoleSettings
from cryogauge.service.hosting.privacy import close_secrets
from cryogauge.service.hosting.settings import (
    HostSettings,
    change_host_settings,
    read_host_settings,
)
from cryogauge.service.hosting.systemd import check_home_path, mosquitto_program, write_units
from cryogauge.service.loggers.identity import KEYS_FOLDER, PORT_FILE, open_authority, served_port
from cryogauge.service.loggers.told import in_the_field

Table = TypeVar("Table", BrokerSettings, ConsoleSettings)


@dataclass(frozen=True)
class LiveChoices:
    """None leaves a choice as it was made before. `private` drops the user's certificates."""

    name: str | None = None
    admin: str | None = None
    bind: str | None = None
    port: int | None = None
    public_url: str | None = None
    mqtt_address: str | None = None
    mqtt_port: int | None = None
    mosquitto: bool | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_authority: Path | None = None
    time_server: str | None = None
    private: bool = False
    force: bool = False


@dataclass(frozen=True)
class Live:
    home: Path
    settings: HostSettings
    console_url: str
    new_admin: str | None
    units: list[Path]

    def lines(self) -> list[str]:
        broker = self.settings.broker
        return [
            f"Console: {self.console_url}",
            f"Loggers: mqtts://{broker.name}:{broker.port}",
            f"Authority: {self.home / KEYS_FOLDER / PUBLIC_FILE}",
            *([f"Admin: {self.new_admin}"] if self.new_admin else []),
            *(f"Unit: {unit}" for unit in self.units),
        ]

    def next_steps(self) -> list[str]:
        broker, console = self.settings.broker, self.settings.console
        names = " ".join(unit.stem for unit in self.units)
        steps = [
            "Start it, now and at every boot:",
            f"  sudo install -m 644 {shlex.join(map(str, self.units))} /etc/systemd/system/",
            f"  sudo systemctl daemon-reload && sudo systemctl enable {names}",
            f"  sudo systemctl restart {names}",
        ]
        if broker.kind == "mosquitto" and not broker.mosquitto.is_local:
            steps.append(f"Copy {self.home / FOLDER} to {broker.mosquitto.host}:{REMOTE_FOLDER}.")
        if console.https and not console.tls_cert:
            steps.append("Add the authority to the trusted ones of each browser.")
        return [*steps, "Back the home up: without its keys, every logger needs a visit."]


def go_live(archive: Archive, choices: LiveChoices, password_of: Callable[[str], str]) -> Live:
    """`password_of` is asked only if an admin is to be added."""
    home, now_s = archive.home, wall_clock_s()
    check_home_path(home)
    before = read_host_settings(home)
    broker_changes, console_changes = _changes(archive, before, choices)
    broker = _changed(before.broker, broker_changes)
    console = _changed(before.console, console_changes)
    _check_places(broker, console)
    _check_certificates(broker, console, now_s)
    if not choices.force:
        _check_port_is_known(archive, broker)
    url = console.public_url or public_url(archive) or console.url(console.port)
    new_admin = _add_admin(archive, choices.admin, password_of)
    settings = change_host_settings(home, broker=broker_changes, console=console_changes)
    save_json(home / PORT_FILE, {"port": broker.port})
    open_authority(archive, set())
    if console.https:
        renew_console_certificate(archive, now_s)
    choose_broker_certificate(archive, now_s)
    MosquittoKeeper(archive).refresh()
    units = write_units(home, settings)
    _warn_of_what_is_left(archive, broker, now_s)
    return Live(home, settings, url, new_admin, units)


def _changes(
    archive: Archive, before: HostSettings, choices: LiveChoices
) -> tuple[dict[str, Any], dict[str, Any]]:
    """To the two tables, where None removes a key."""
    name = choices.name or before.broker.name
    if name is None:
        raise InputError(
            "Say where loggers and people will find this computer, as in "
            "`cryogauge go-live ice.example.org`."
        )
    first = {} if before.broker.name else {"address": EVERYWHERE}
    is_known = (archive.home / KEYS_FOLDER).exists() or any(in_the_field(archive))
    port = served_port(archive.home) if is_known else before.broker.port or MQTTS_PORT
    broker = first | _given(
        name=name,
        kind=None if choices.mosquitto is None else ("embedded", "mosquitto")[choices.mosquitto],
        address=choices.mqtt_address,
        port=port if choices.mqtt_port is None else choices.mqtt_port,
        time_server=choices.time_server,
    )
    console = first | _given(
        name=name, address=choices.bind, port=choices.port, public_url=choices.public_url
    )
    # Only a proxy on this computer can reach a console on loopback, and it brings its own TLS.
    console["https"] = not (
        (choices.public_url or before.console.public_url)
        and is_loopback(console.get("address", before.console.address), "--bind")
    )
    for_loggers, for_people = _certificate_changes(before, choices)
    return broker | for_loggers, console | for_people


def _certificate_changes(
    before: HostSettings, choices: LiveChoices
) -> tuple[dict[str, Any], dict[str, Any]]:
    if choices.private:
        if choices.tls_cert or choices.tls_key or choices.tls_authority:
            raise InputError("--private drops your own certificates. Give it, or them.")
        none = dict.fromkeys(["tls_cert", "tls_key"])
        return none | {"tls_authority": None}, none
    given = {"tls_cert": _whole(choices.tls_cert), "tls_key": _whole(choices.tls_key)}
    files = given if any(given.values()) else {}
    if choices.tls_authority:
        kept = before.broker if before.broker.tls_cert else before.console
        shared = files or {"tls_cert": kept.tls_cert, "tls_key": kept.tls_key}
        return shared | {"tls_authority": _whole(choices.tls_authority)}, files
    return (files if before.broker.tls_cert else {}), files


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _whole(path: Path | None) -> str | None:
    """Links are not followed: a renewal often points them elsewhere."""
    return None if path is None else str(path.expanduser().absolute())


def _changed(table: Table, changes: dict[str, Any]) -> Table:
    try:
        return table.model_validate(table.model_dump() | changes)
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ")
        for key in ("tls_cert", "tls_key", "tls_authority", "time_server"):
            cause = cause.replace(key, f"--{key.replace('_', '-')}")
        what = f"{str(first['input'])[:60]!r}: " if first["loc"] else ""
        raise InputError(f"{what}{cause}.") from None


def _check_places(broker: BrokerSettings, console: ConsoleSettings) -> None:
    listen(0, "--bind", console.address).close()
    if broker.kind == "embedded" or broker.mosquitto.is_local:
        listen(0, "--mqtt-address", broker.address).close()
        if console.port == broker.port:
            raise InputError(f"Loggers and console cannot share port {broker.port}. Change --port.")


def _check_certificates(broker: BrokerSettings, console: ConsoleSettings, now_s: int) -> None:
    if console.tls_cert:
        certificate = own_certificate(console)
        if certificate.ends_s <= now_s:
            raise InputError(f"{console.tls_cert}: has expired. Renew it, or give --private.")
        if not certificate.covers(console.name or ""):
            raise InputError(
                f"{console.tls_cert}: is not for {console.name}. Give --tls-cert one that is, "
                "or give --private."
            )
    if broker.tls_cert:
        check_for_new_loggers(own_certificate(broker), broker, now_s)


def _check_port_is_known(archive: Archive, broker: BrokerSettings) -> None:
    known = served_port(archive.home)
    if broker.port != known and (names := [name for name, _ in in_the_field(archive)]):
        raise InputError(
            f"{len(names)} of the loggers, such as {names[0]}, may know only port {known}, and "
            "would need a visit. Leave --mqtt-port out, or forward that port to "
            f"{broker.port} and add --force."
        )


def _add_admin(archive: Archive, name: str | None, password_of: Callable[[str], str]) -> str | None:
    admins = [user.name.lower() for user in archive.accounts.users() if user.role == "admin"]
    if name.lower() in admins if name else admins:
        return None
    name = name or "admin"
    return add_user(archive, name, "admin", password_of(name)).name


def _warn_of_what_is_left(archive: Archive, broker: BrokerSettings, now_s: int) -> None:
    if opened := close_secrets(archive.home):
        warn(f"{opened[0]}: was open to other users. Now only its owner reads the home's secrets")
    if owner_of(archive.home) == "root":
        warn("root owns the home, so it would be served as root. Give it to a user of its own")
    if broker.kind == "mosquitto" and broker.mosquitto.is_local and not mosquitto_program():
        warn("Mosquitto is not installed. On Debian: `sudo apt install mosquitto`")
    for finding in certificate_findings(archive, now_s):
        if finding.level != "ok":
            warn(f"{finding.text} {finding.cure}".strip().removesuffix("."))
