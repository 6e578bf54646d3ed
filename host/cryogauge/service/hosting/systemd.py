"""Units for systemd, written into the home for the user to install."""

import os
import shutil
import sys
from pathlib import Path

from cryogauge.core.errors import InputError
from cryogauge.core.private_files import owner_of, write_private
from cryogauge.ingest.mosquitto_files import CONFIGURATION
from cryogauge.service.hosting.mosquitto import FOLDER as MOSQUITTO_FOLDER
from cryogauge.service.hosting.settings import HostSettings

FOLDER = "systemd"
HOST_UNIT = "cryogauge.service"
MOSQUITTO_UNIT = "cryogauge-mosquitto.service"

_FIRST_FREE_PORT = 1024


def write_units(home: Path, settings: HostSettings) -> list[Path]:
    broker, console = settings.broker, settings.console
    after = "network-online.target time-sync.target"
    units, host_ports = {}, [console.port]
    if broker.kind == "embedded":
        host_ports += [broker.port] if broker.port else []
    elif broker.mosquitto.is_local:
        command = [mosquitto_program() or "/usr/sbin/mosquitto", "-c"]
        command.append(str(home / MOSQUITTO_FOLDER / CONFIGURATION))
        ports = [broker.port or _FIRST_FREE_PORT, broker.mosquitto.port]
        units[MOSQUITTO_UNIT] = _unit("Mosquitto for cryogauge", command, home, after, ports)
        after += f" {MOSQUITTO_UNIT}"
    command = [sys.executable, "-P", "-m", "cryogauge", "serve", "--home", str(home)]
    units[HOST_UNIT] = _unit("cryogauge", command, home, f"{after} postgresql.service", host_ports)
    if MOSQUITTO_UNIT not in units:
        (home / FOLDER / MOSQUITTO_UNIT).unlink(missing_ok=True)
    for name, text in units.items():
        write_private(home / FOLDER / name, text.encode())
    return [home / FOLDER / name for name in units]


def mosquitto_program() -> str | None:
    folders = [os.environ.get("PATH", ""), "/usr/sbin", "/usr/local/sbin"]
    return shutil.which("mosquitto", path=os.pathsep.join(folders))


def check_home_path(home: Path) -> None:
    if not str(home).isprintable():
        raise InputError(
            f"{str(home)!r}: a service cannot be given a path with such characters. "
            "Rename the home."
        )


def _unit(title: str, command: list[str], home: Path, after: str, ports: list[int]) -> str:
    program, *arguments = command
    words = [_quoted(program), *(_quoted(one).replace("$", "$$") for one in arguments)]
    low_ports = ["AmbientCapabilities=CAP_NET_BIND_SERVICE"] * (min(ports) < _FIRST_FREE_PORT)
    lines = [
        "# Written by `cryogauge go-live`. To change it, use `systemctl edit`.",
        "[Unit]",
        f"Description={title}",
        "Wants=network-online.target",
        f"After={after}",
        f"RequiresMountsFor={_quoted(str(home))}",
        "# It never gives up: nobody may be there to start it again.",
        "StartLimitIntervalSec=0",
        "",
        "[Service]",
        f"User={owner_of(home) or home.stat().st_uid}",
        f"ExecStart={' '.join(words)}",
        "Restart=always",
        "RestartSec=5",
        "KillMode=mixed",
        "LimitNOFILE=65536",
        "UMask=0077",
        "NoNewPrivileges=yes",
        "ProtectSystem=yes",
        "ProtectKernelTunables=yes",
        "ProtectControlGroups=yes",
        *low_ports,
        "",
        "[Install]",
        "WantedBy=multi-user.target",
    ]
    return "\n".join(lines) + "\n"


def _quoted(word: str) -> str:
    escaped = word.replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%")
    return word if word.replace("/", "").replace("-", "").isalnum() else f'"{escaped}"'
