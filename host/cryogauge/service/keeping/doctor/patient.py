"""What every check is given."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.service.keeping.host_alerts import HostAlert, Kind, read_host_alerts
from cryogauge.service.locks import SERVING
from cryogauge.service.pace import Pace


class NoArchiveError(Exception):
    """The check of the archive says why."""


@dataclass
class Patient:
    home: Path
    opened: Archive | InputError
    now_s: int

    @cached_property
    def archive(self) -> Archive:
        if isinstance(self.opened, InputError) or not self.opened.database.is_current():
            raise NoArchiveError
        return self.opened

    @cached_property
    def is_served(self) -> bool:
        return (self.home / SERVING).exists() and Pace(self.home).is_served

    def host_alert(self, kind: Kind) -> HostAlert | None:
        """One that the running host has open."""
        alerts = read_host_alerts(self.home) if self.is_served else []
        return next((one for one in alerts if one.kind == kind and one.cleared_s is None), None)
