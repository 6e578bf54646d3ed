"""The `[backup]` table of `host.toml`."""

from pathlib import Path

from pydantic import Field

from cryogauge.core.settings import Settings
from cryogauge.core.times import HOUR_S


class BackupSettings(Settings):
    folder: str = Field("backups", pattern=r"^[^\x00-\x1f]+$", description="From the home.")
    every_hours: float = Field(24, ge=0.25, le=366 * 24)
    keep: int = Field(7, ge=1, le=10_000)

    @property
    def every_s(self) -> float:
        return self.every_hours * HOUR_S

    @property
    def overdue_s(self) -> float:
        return self.every_s + max(self.every_s / 4, HOUR_S)

    def folder_from(self, home: Path) -> Path:
        return home / Path(self.folder).expanduser()
