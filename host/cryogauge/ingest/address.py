"""Where the host finds its broker, and who it is there."""

import secrets
import socket
import ssl
from dataclasses import dataclass, field
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion


@dataclass(frozen=True)
class BrokerAddress:
    """With an `authority`, which is a certificate in PEM, the connection is verified TLS.

    `share` names the workers' shared subscription. It is a secret, because Mosquitto lets anyone
    join one: a logger that did would read nothing, but would swallow its turns.
    """

    host: str
    port: int
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    authority: str | None = field(default=None, repr=False)
    share: str = field(default="cryogauge", repr=False)
    speaks_mqtt5: bool = False

    def client(self, **options: Any) -> Client:
        """One that is ready to connect. `options` are paho's."""
        # A broker drops the older of two clients that share an id.
        client_id = f"cryogauge-{secrets.token_hex(6)}"
        client = Client(CallbackAPIVersion.VERSION2, client_id, **options)
        client.username_pw_set(self.username, self.password)
        if self.authority:
            client.tls_set_context(ssl.create_default_context(cadata=self.authority))
        client.on_socket_open = send_at_once
        return client


def send_at_once(_: Client, __: Any, connection: Any) -> None:
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
