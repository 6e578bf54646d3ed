"""The `[dask]` table of `host.toml`. With no such table, models run in one process."""

from ipaddress import ip_address
from typing import Self
from urllib.parse import urlsplit

from pydantic import Field, model_validator

from cryogauge.core.settings import Settings


class DaskSettings(Settings):
    """With no scheduler, a cluster on this computer. Paths are relative to the home."""

    workers: int | None = Field(None, ge=1, le=256, description="Default: one for each core.")
    scheduler: str | None = None
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None
    at_once: int = Field(16, ge=1, le=256, description="Stations in hand at a time.")

    @model_validator(mode="after")
    def _is_one_cluster(self) -> Self:
        files = (self.ca_file, self.cert_file, self.key_file)
        if self.scheduler is not None and self.workers:
            raise ValueError("a scheduler has its own workers. Give scheduler or workers")
        if self.scheduler is not None and _uses_tls(self.scheduler):
            if not all(files):
                raise ValueError("a tls scheduler needs ca_file, cert_file and key_file. Add them")
        elif any(files):
            raise ValueError("certificates are for a tls scheduler. Name one, or remove them")
        return self


def _uses_tls(address: str) -> bool:
    try:
        parts = urlsplit(address)
        is_plain = not (parts.username or parts.password or parts.path or parts.query)
        is_whole = parts.scheme in ("tcp", "tls") and bool(parts.port) and is_plain
    except ValueError:
        is_whole = False
    if not (is_whole and parts.hostname):
        raise ValueError(
            "scheduler is not an address. Copy the one that `dask scheduler` prints, "
            "with its tcp or tls and its port"
        )
    if parts.scheme == "tcp" and not _is_loopback(parts.hostname):
        raise ValueError(
            "whoever answers at a scheduler's address can run code here, so beyond loopback it "
            "must be tls. Give the cluster certificates, or reach it through a tunnel"
        )
    return parts.scheme == "tls"


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
