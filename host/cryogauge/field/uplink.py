"""How a logger finds the host, and who it is there."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from cryogauge.core.firmware import firmware_module
from cryogauge.core.settings import HostName, Settings
from cryogauge.core.sockets import is_own_name
from cryogauge.field.parts import Part
from cryowire.binary import WireError
from cryowire.messages import Batch
from cryowire.record import Record

MQTT_PORT = 1883

_LONGEST_SEND_S = 300


class Broker(Settings):
    host: HostName = "127.0.0.1"
    port: int | None = Field(None, ge=1, le=65535, description="Default: the home's.")
    tls: bool = True
    authority: str | None = Field(None, max_length=8000, description="PEM. Default: the home's.")
    time_server: HostName | None = None

    @property
    def is_loopback(self) -> bool:
        return is_own_name(self.host)

    def host_for(self, homes: str | None) -> str:
        """Loopback means the home's computer, so its name on the network stands in for it."""
        is_home = self.is_loopback and self.tls and not self.authority
        return homes if homes and is_home else self.host

    @field_validator("authority")
    @classmethod
    def _is_one_certificate(cls, text: str | None) -> str | None:
        if text is not None:
            _der(text)
        return text

    @model_validator(mode="after")
    def _is_private(self) -> Self:
        if not (self.tls or self.is_loopback):
            raise ValueError(
                f"without TLS the logger's password would cross the network to {self.host} in "
                "the clear. Remove tls = false, which is only for 127.0.0.1"
            )
        return self


@dataclass(frozen=True)
class Identity:
    """What a home gives a logger. `authority` is a certificate in DER, and `key` signs updates."""

    name: str
    password: str = field(repr=False)
    authority: bytes = field(default=b"", repr=False)
    key: bytes = field(default=b"", repr=False)
    port: int = MQTT_PORT
    host: str | None = None  # The home's on the network.
    own_authority: bytes = field(default=b"", repr=False)  # Above the user's certificate.
    time_server: str | None = None


def uplink_settings(broker: Broker, identity: Identity) -> dict[str, Any]:
    """The part of the firmware's settings that its uplink reads."""
    trusted = [_der(broker.authority)] if broker.authority else [identity.authority]
    if not broker.authority and identity.own_authority:
        trusted.append(identity.own_authority)
    return {
        "send_limit_s": _LONGEST_SEND_S,
        "broker": broker.model_dump()
        | {
            "host": broker.host_for(identity.host),
            "port": broker.port or identity.port,
            "authority": " ".join(b64encode(one).decode() for one in trusted),
            "time_server": broker.time_server or identity.time_server,
            "password": identity.password,
            "key": identity.key.hex(),
        },
    }


def carries_mqtt(links: Sequence[Part]) -> bool:
    return any(link.driver(link.type).carries_mqtt for link in links)


def check_links(links: Sequence[Part], layout: tuple[tuple[str, int], ...]) -> None:
    satellites = sum(link.type == "iridium" for link in links)
    if satellites > 1:
        raise ValueError("a logger has one iridium link at most. Remove the other")
    if satellites:
        limit = firmware_module("links.iridium").MESSAGE_BYTES
        large = Record(1 << 24, 1 << 32, (1 << 24,) * len(layout))
        try:
            Batch(1 << 31, layout, [large], 0, 1 << 24, 1 << 24).encode(limit)
        except WireError:
            raise ValueError(
                f"one record with its {len(layout)} channels' names does not fit the {limit} "
                "bytes of a satellite message. Shorten the names, or record fewer channels"
            ) from None


def _der(pem: str) -> bytes:
    from cryptography import x509
    from cryptography.hazmat.primitives.serialization import Encoding

    try:
        (certificate,) = x509.load_pem_x509_certificates(pem.encode())
    except ValueError:
        raise ValueError(
            "it is not one certificate. Paste the authority's, from -----BEGIN CERTIFICATE----- "
            "to -----END CERTIFICATE-----, between triple quotes"
        ) from None
    return certificate.public_bytes(Encoding.DER)
