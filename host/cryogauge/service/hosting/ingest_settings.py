"""`[ingest]` of `host.toml`."""

from pydantic import Field

from cryogauge.core.settings import Settings


class IngestSettings(Settings):
    workers: int = Field(0, ge=0, le=64, description="Processes that `serve` runs beside itself.")
