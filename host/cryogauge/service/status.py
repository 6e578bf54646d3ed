"""What every page of the console keeps asking: is the host well, and has anything happened?"""

from collections.abc import Mapping
from pathlib import Path

from pydantic import BaseModel, Field

from cryogauge.archive import Archive
from cryogauge.archive.alerts import Alert
from cryogauge.archive.database import ArchiveError
from cryogauge.core.times import iso
from cryogauge.service.alerting.routes import route_states
from cryogauge.service.keeping.host_alerts import read_host_alerts
from cryogauge.service.stations import Station
from cryogauge.service.views import iso_or_none, worst_level


class HostAlertView(BaseModel):
    kind: str = Field(description="`archive`, `broker`, `disk` or `backup`.")
    level: str
    title: str
    message: str
    raised: str
    cleared: str | None


class Status(BaseModel):
    parts: dict[str, str | None] = Field(description="What is wrong with each part of the host.")
    host_alerts: list[HostAlertView] = Field(description="About the host itself, newest first.")
    routes: int = Field(description="How many routes of delivery are set up.")
    delivery_troubles: list[str]
    open_alerts: int
    waiting_alerts: int = Field(description="Open, and neither acknowledged nor shelved.")
    level: str | None = Field(description="That of the most serious waiting alert.")
    alerts_mark: int = Field(description="It changes with each step in any alert's life.")


def host_alert_views(home: Path) -> list[HostAlertView]:
    return [
        HostAlertView(
            kind=one.kind,
            level=one.concern.level,
            title=one.concern.title,
            message=one.message,
            raised=iso(one.raised_s),
            cleared=iso_or_none(one.cleared_s),
        )
        for one in reversed(read_host_alerts(home))
    ]


def archive_trouble(archive: Archive) -> str | None:
    try:
        archive.stations.page(limit=1)
    except ArchiveError as error:
        return str(error)
    return None


def status(archive: Archive, parts: Mapping[str, str | None]) -> Status:
    mark, routing = archive.alerts.last_entry_id(), route_states(archive)
    alerts = archive.alerts.page(is_open=True)
    waiting = [
        one.level for one in alerts if one.acknowledged_s is None and not _is_shelved(archive, one)
    ]
    return Status(
        parts={"archive": None, **parts},
        host_alerts=host_alert_views(archive.home),
        routes=len(routing.routes),
        delivery_troubles=list(routing.troubles),
        open_alerts=len(alerts),
        waiting_alerts=len(waiting),
        level=worst_level(waiting),
        alerts_mark=mark,
    )


def _is_shelved(archive: Archive, alert: Alert) -> bool:
    return alert.shelved_until_s is not None and alert.is_shelved(
        Station(archive.stations.get(alert.station_id)).now_s()
    )
