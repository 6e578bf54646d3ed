"""Alerts, their history and their delivery as they are shown."""

from collections.abc import Iterable

from pydantic import BaseModel, Field

from cryogauge.alerts.delivery.settings import HEARTBEAT
from cryogauge.alerts.replay import Firing
from cryogauge.archive import Archive
from cryogauge.archive.alerts import Alert
from cryogauge.core.times import iso
from cryogauge.service.alerting.alerts import alert_history
from cryogauge.service.alerting.routes import RouteState, route_states
from cryogauge.service.stations import Station
from cryogauge.service.views import iso_or_none


class AlertView(BaseModel):
    id: int
    station: str
    station_title: str
    timezone: str
    simulated: bool
    now: str = Field(description="By its station's clock.")
    kind: str
    channel: str | None
    level: str
    state: str = Field(description="`open` or `cleared`.")
    title: str
    message: str
    value: float | None
    raised: str
    breached: str = Field(description="When `value` last broke the rule.")
    late: bool = Field(description="It was over by the time that its records arrived.")
    cleared: str | None
    cleared_because: str | None
    acknowledged: str | None
    acknowledged_by: str | None
    shelved_until: str | None = Field(description="Null unless it is on the shelf now.")
    shelved_by: str | None


class EntryView(BaseModel):
    time: str
    action: str
    by: str | None = Field(description="Null for the host itself.")
    text: str


class RouteView(BaseModel):
    name: str
    kind: str
    contacts: list[str]
    waiting: int
    last_sent: str | None
    failing_since: str | None
    failure: str | None
    testable: bool = Field(description="A heartbeat is not: a test would vouch for a dead host.")


class FiringView(BaseModel):
    title: str
    kind: str
    level: str
    raised: str
    cleared: str | None
    message: str
    value: float | None


def alert_views(archive: Archive, alerts: Iterable[Alert]) -> list[AlertView]:
    stations: dict[int, Station] = {}
    views = []
    for alert in alerts:
        if alert.station_id not in stations:
            stations[alert.station_id] = Station(archive.stations.get(alert.station_id))
        views.append(_alert_view(alert, stations[alert.station_id]))
    return views


def _alert_view(alert: Alert, station: Station) -> AlertView:
    settings, is_shelved = station.outline, alert.is_shelved(station.now_s())
    return AlertView(
        **alert._asdict() | {"shelved_by": alert.shelved_by if is_shelved else None},
        station_title=settings.title or station.name,
        timezone=settings.timezone,
        now=iso(station.now_s()),
        state="open" if alert.cleared_s is None else "cleared",
        raised=iso(alert.raised_s),
        breached=iso(alert.breached_s),
        cleared=iso_or_none(alert.cleared_s),
        acknowledged=iso_or_none(alert.acknowledged_s),
        shelved_until=iso_or_none(alert.shelved_until_s if is_shelved else None),
    )


def history_views(archive: Archive, alert_id: int) -> list[EntryView]:
    entries = alert_history(archive, alert_id)
    return [EntryView(**one._asdict(), time=iso(one.time_s)) for one in entries]


def route_view(route: RouteState) -> RouteView:
    return RouteView(
        name=route.name,
        kind=route.kind,
        contacts=list(route.contacts),
        waiting=route.waiting,
        last_sent=iso_or_none(route.last_sent_s),
        failing_since=iso_or_none(route.failing_since_s),
        failure=route.failure,
        testable=route.name != HEARTBEAT,
    )


def route_views(archive: Archive) -> list[RouteView]:
    return [route_view(one) for one in route_states(archive).with_heartbeat]


def firing_view(firing: Firing) -> FiringView:
    return FiringView(
        **firing._asdict(), raised=iso(firing.raised_s), cleared=iso_or_none(firing.cleared_s)
    )
