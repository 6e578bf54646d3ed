"""The `[broker]` and `[console]` tables of `host.toml`: how loggers and people reach the host."""

from ipaddress import IPv4Address, ip_address
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from cryogauge.core.settings import HostName, Settings
from cryogauge.core.sockets import LOOPBACK, is_own_name

MQTTS_PORT = 8883


def _whole_path(path: str) -> str:
    if not (Path(path).is_absolute() and path.isprintable()):
        raise ValueError("it is not a whole path. Write it like /etc/ssl/ice/fullchain.pem")
    return path


File = Annotated[str, AfterValidator(_whole_path)]
Port = Annotated[int, Field(ge=1, le=65535)]


class _OwnCertificate(Settings):
    tls_cert: File | None = None
    tls_key: File | None = None

    @model_validator(mode="after")
    def _key_has_certificate(self) -> Self:
        if self.tls_key and not self.tls_cert:
            raise ValueError("tls_key is of no use alone. Give tls_cert too")
        return self


class MosquittoSettings(Settings):
    host: HostName = Field(LOOPBACK, description="Where the host finds it.")
    port: Port = Field(MQTTS_PORT + 1, description="For the host alone.")
    queue_messages: int = Field(20_000, ge=1, description="That may wait for one client.")
    reload_command: tuple[str, ...] = Field((), description="Run when its files have changed.")

    @property
    def is_local(self) -> bool:
        return is_own_name(self.host)


class BrokerSettings(_OwnCertificate):
    kind: Literal["embedded", "mosquitto"] = "embedded"
    name: HostName | None = Field(None, description="Where loggers are told to find it.")
    address: Annotated[str, AfterValidator(lambda text: str(IPv4Address(text)))] = LOOPBACK
    port: Port | None = None
    tls_authority: File | None = Field(None, description="The root above tls_cert.")
    time_server: HostName | None = None
    mosquitto: MosquittoSettings = MosquittoSettings()

    @model_validator(mode="after")
    def _strands_no_logger(self) -> Self:
        if bool(self.tls_cert) != bool(self.tls_authority):
            raise ValueError("tls_cert and tls_authority go together. Give both, or neither")
        if self.tls_cert and not self.time_server:
            raise ValueError(
                "a logger that has lost its clock would refuse tls_cert for ever. Give a "
                "time_server, such as pool.ntp.org"
            )
        if self.kind == "mosquitto" and self.port == self.mosquitto.port:
            raise ValueError(f"port {self.port} is the host's way into Mosquitto. Choose another")
        return self


class ConsoleSettings(_OwnCertificate):
    name: HostName | None = Field(None, description="That people open it by.")
    address: Annotated[str, AfterValidator(lambda text: str(ip_address(text)))] = LOOPBACK
    port: Port = 8420
    public_url: str | None = None
    https: bool = Field(False, description="From the home's authority, if there is no tls_cert.")

    def url(self, port: int, has_tls: bool = True) -> str:
        scheme, usual = ("https", 443) if has_tls else ("http", 80)
        return f"{scheme}://{self.name}{f':{port}' * (port != usual)}/"
