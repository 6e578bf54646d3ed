"""The text of Mosquitto's configuration, password files and access rules.

Loggers and the host have a listener each, with accounts of its own. On the loggers', a client's id
is its user name, so that none can end another's connection. The host needs many connections.
"""

import hashlib
import hmac
from base64 import b64encode
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.ingest.access import ALERTS_ROOT, HOST_USER, is_account_name, is_follower
from cryogauge.ingest.broker import MAX_PACKET_BYTES
from cryowire import topics

CONFIGURATION = "mosquitto.conf"
PID_FILE = "mosquitto.pid"

_HEADING = "# Written by cryogauge, which overwrites any change. Its settings are in host.toml.\n"
# Stretching adds nothing to 128 random bits, but a person chooses a follower's password.
_RANDOM_ROUNDS, _CHOSEN_ROUNDS = 1, 1000


class Listener(NamedTuple):
    """`pem` is a key and its certificate. Without, it speaks plain MQTT."""

    address: str
    port: int
    pem: bytes | None
    passwords: Mapping[str, str]


class Plan(NamedTuple):
    """`folder` and `user` are as Mosquitto's own computer knows them."""

    folder: PurePath
    user: str | None
    loggers: Listener
    host: Listener
    queue_messages: int
    salt_key: bytes


def mosquitto_files(plan: Plan) -> dict[str, bytes]:
    """By name. The same plan always gives the same bytes."""
    texts = {
        "loggers.passwd": _passwords(plan.loggers.passwords, plan.salt_key),
        "loggers.acl": _loggers_rules(filter(is_follower, plan.loggers.passwords)),
        "host.passwd": _passwords(plan.host.passwords, plan.salt_key),
        "host.acl": _host_rules(),
        CONFIGURATION: _configuration(plan),
    }
    pems = {"loggers.pem": plan.loggers.pem, "host.pem": plan.host.pem}
    return {name: pem for name, pem in pems.items() if pem} | {
        name: (_HEADING + "\n".join(lines) + "\n").encode() for name, lines in texts.items()
    }


def _configuration(plan: Plan) -> list[str]:
    if not str(plan.folder).isprintable():
        raise InputError(
            f"{str(plan.folder)!r}: Mosquitto cannot be given a path with such characters. "
            "Rename the home."
        )
    return [
        "per_listener_settings true",
        *([f"user {plan.user}"] if plan.user else []),
        f"pid_file {plan.folder / PID_FILE}",
        "persistence false",
        "persistent_client_expiration 1d",
        "retain_available false",
        "set_tcp_nodelay true",
        f"max_packet_size {MAX_PACKET_BYTES}",
        f"max_queued_messages {plan.queue_messages}",
        *_listener(plan.loggers, plan.folder / "loggers"),
        "use_username_as_clientid true",
        *_listener(plan.host, plan.folder / "host"),
    ]


def _listener(listener: Listener, stem: PurePath) -> list[str]:
    tls = [f"certfile {stem}.pem", f"keyfile {stem}.pem"]
    return [
        "",
        f"listener {listener.port} {listener.address}",
        "allow_anonymous false",
        f"password_file {stem}.passwd",
        f"acl_file {stem}.acl",
        *(tls if listener.pem else []),
    ]


def _loggers_rules(followers: Iterable[str]) -> list[str]:
    """Two patterns serve any number of loggers. They hold for followers too, unless denied."""
    lines = [f"pattern write {topics.up('%u', '#')}", f"pattern read {topics.down('%u', '#')}"]
    for name in filter(is_account_name, followers):
        lines += ["", f"user {name}", f"topic deny {topics.ROOT}/#", f"topic read {ALERTS_ROOT}/#"]
    return lines


def _host_rules() -> list[str]:
    return [
        f"user {HOST_USER}",
        f"topic read {topics.up('+', '#')}",
        f"topic write {topics.down('+', '#')}",
        f"topic write {ALERTS_ROOT}/#",
    ]


def _passwords(passwords: Mapping[str, str], salt_key: bytes) -> list[str]:
    return [
        f"{name}:{_hashed(name, password, salt_key)}"
        for name, password in passwords.items()
        if is_account_name(name)
    ]


def _hashed(name: str, password: str, salt_key: bytes) -> str:
    rounds = _CHOSEN_ROUNDS if is_follower(name) else _RANDOM_ROUNDS
    salt = hmac.digest(salt_key, name.encode(), "sha256")[:12]
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, rounds)
    return f"$7${rounds}${b64encode(salt).decode()}${b64encode(digest).decode()}"
