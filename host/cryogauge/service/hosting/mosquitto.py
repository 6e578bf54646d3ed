"""A home's Mosquitto: how the host signs in, and keeping its files current."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path, PurePosixPath

from cryogauge.alerts.delivery.settings_file import read_settings
from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import owner_of, write_private
from cryogauge.core.sockets import EVERYWHERE, LOOPBACK
from cryogauge.core.times import MINUTE_S, wall_clock_s
from cryogauge.field.authority import SERVER_FILE, Authority
from cryogauge.ingest.access import FOLLOWER_SUFFIX, HOST_USER
from cryogauge.ingest.address import BrokerAddress
from cryogauge.ingest.mosquitto_files import (
    CONFIGURATION,
    PID_FILE,
    Listener,
    Plan,
    mosquitto_files,
)
from cryogauge.ingest.receive import THROTTLED
from cryogauge.service.hosting.network_settings import MosquittoSettings
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.locks import wait_for_lock
from cryogauge.service.loggers.identity import (
    KEYS_FOLDER,
    open_authority,
    served_port,
    shown_to_loggers,
)

FOLDER = "mosquitto"
REMOTE_FOLDER = PurePosixPath("/etc/mosquitto/cryogauge")
SHUT_OUT_S = 10 * MINUTE_S

_LOCK = "mosquitto.lock"
# There from before the files change until Mosquitto has been told, whatever dies in between.
_RELOAD_DUE = "mosquitto.due"
_PATIENCE_S = 30


def mosquitto_address(archive: Archive) -> BrokerAddress | None:
    """None unless the home's settings choose Mosquitto."""
    broker = read_host_settings(archive.home).broker
    if broker.kind != "mosquitto":
        return None
    authority = Authority.load(archive.home / KEYS_FOLDER) or open_authority(archive, set())
    place = broker.mosquitto
    return BrokerAddress(
        LOOPBACK if place.is_local else place.host,
        place.port,
        HOST_USER,
        _secret(authority, "password").hex(),
        None if place.is_local else authority.pem,
        _secret(authority, "share")[:16].hex(),
        speaks_mqtt5=True,
    )


class MosquittoKeeper:
    """Any number of them may work on one home. With the embedded broker, they do nothing."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._folder = archive.home / FOLDER
        self._followers: dict[str, str] = {}
        self._made: tuple[Plan, dict[str, bytes]] | None = None

    def refresh(self) -> None:
        """Write what has changed, and have a running Mosquitto read it."""
        home = self._archive.home
        broker = read_host_settings(home).broker
        if broker.kind != "mosquitto":
            return
        with wait_for_lock(home / _LOCK):
            plan = self._plan(broker.address, broker.mosquitto)
            if self._made is None or self._made[0] != plan:
                self._made = plan, mosquitto_files(plan)
            for name, content in self._made[1].items():
                if not _holds(self._folder / name, content):
                    write_private(home / _RELOAD_DUE, b"")
                    write_private(self._folder / name, content)
            if (home / _RELOAD_DUE).exists():
                _reload(self._folder, broker.mosquitto)
                (home / _RELOAD_DUE).unlink()

    def round(self) -> bool:
        self.refresh()
        return False

    def _plan(self, address: str, place: MosquittoSettings) -> Plan:
        archive, keys = self._archive, self._archive.home / KEYS_FOLDER
        authority = Authority.load(keys)
        if authority is None or not authority.covers(keys, {place.host}):
            authority = open_authority(archive, {place.host})
        pem = (keys / SERVER_FILE).read_bytes()
        passwords = archive.stations.passwords() | self._last_good_followers()
        # A flood fills Mosquitto's one queue to the host, so it must be stopped at the door.
        for name in archive.rejects.loggers_with(THROTTLED, wall_clock_s() - SHUT_OUT_S):
            passwords.pop(name, None)
        shown = shown_to_loggers(archive.home).read_bytes()
        loggers = Listener(address, served_port(archive.home), shown, passwords)
        host = {HOST_USER: _secret(authority, "password").hex()}
        rest = place.queue_messages, _secret(authority, "salt")
        if place.is_local:
            # As the home's owner, it can read files that nobody else can, and be signalled.
            listener = Listener(LOOPBACK, place.port, None, host)
            return Plan(self._folder, owner_of(archive.home), loggers, listener, *rest)
        listener = Listener(EVERYWHERE, place.port, pem, host)
        return Plan(REMOTE_FOLDER, "mosquitto", loggers, listener, *rest)

    def _last_good_followers(self) -> dict[str, str]:
        # A slip in delivery.toml must not keep a revoked logger in.
        with suppress(InputError):
            mqtt = read_settings(self._archive.home).mqtt
            followers = mqtt.subscribers if mqtt else ()
            self._followers = {one.name + FOLLOWER_SUFFIX: one.password for one in followers}
        return self._followers


def _secret(authority: Authority, purpose: str) -> bytes:
    return authority.key_for(f"mosquitto {purpose}", HOST_USER, "")


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False


def _reload(folder: Path, place: MosquittoSettings) -> None:
    """One that is not running reads its files when it starts."""
    if place.reload_command:
        _run(place.reload_command, folder)
    elif not place.is_local or (not _hang_up(folder) and _answers(place.port)):
        raise InputError(
            f"{folder}: has changed, and Mosquitto could not be told. Start it on this computer "
            f"with `mosquitto -c {folder / CONFIGURATION}`, or give a reload_command under "
            "[broker.mosquitto] in host.toml."
        )


def _run(command: tuple[str, ...], folder: Path) -> None:
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    try:
        status = subprocess.call(command, cwd=folder, timeout=_PATIENCE_S, **quiet)  # type: ignore[arg-type]
        cause = f"ended with status {status}" if status else None
    except subprocess.TimeoutExpired:
        cause = f"took over {_PATIENCE_S} s"
    except (OSError, ValueError):
        cause = "cannot be run"
    if cause:
        raise InputError(
            f"Mosquitto has not read its new files: the reload_command in host.toml {cause}. "
            f"Try it by hand in {folder}."
        )


def _hang_up(folder: Path) -> bool:
    """The signal would end any other process, and Mosquitto too until it has started."""
    if sys.platform != "linux":
        return False
    end_s = time.monotonic() + _PATIENCE_S
    with suppress(OSError, ValueError):
        pid = int((folder / PID_FILE).read_text())
        while _runs_on(pid, folder / CONFIGURATION) and time.monotonic() < end_s:
            status = Path(f"/proc/{pid}/status").read_text()
            if int(status.partition("SigCgt:")[2].split()[0], 16) >> signal.SIGHUP - 1 & 1:
                os.kill(pid, signal.SIGHUP)
                return True
            time.sleep(0.02)
    return False


def _runs_on(pid: int, configuration: Path) -> bool:
    program, *arguments = os.fsdecode(Path(f"/proc/{pid}/cmdline").read_bytes()).split("\0")
    given = [Path(f"/proc/{pid}/cwd", one) for one in arguments if one.endswith(CONFIGURATION)]
    return Path(program).name == "mosquitto" and any(map(configuration.samefile, given))


def _answers(port: int) -> bool:
    with socket.socket() as visitor:
        visitor.settimeout(1)
        return visitor.connect_ex((LOOPBACK, port)) == 0
