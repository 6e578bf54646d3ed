"""An alert's history, the routes and a replay, as text for a terminal."""

from collections.abc import Iterator, Sequence
from datetime import UTC, tzinfo

from cryogauge.alerts.replay import Firing
from cryogauge.archive import Archive
from cryogauge.archive.alerts import Alert
from cryogauge.core.times import duration, local
from cryogauge.service.alerting.alerts import alert_history, get_alert
from cryogauge.service.alerting.routes import Routing
from cryogauge.service.report import alerts_table, table
from cryogauge.service.stations import get_station


def history_report(archive: Archive, alert_id: int) -> Iterator[str]:
    alert = get_alert(archive, alert_id)
    zone = get_station(archive, alert.station).outline.zone
    yield from alerts_table(archive, [alert])
    yield ""
    rows = [
        (local(one.time_s, zone), one.action.replace("_", " "), one.by, one.text)
        for one in alert_history(archive, alert_id)
    ]
    yield from table([("time", "what", "who", "detail"), *rows])


def shelf_text(archive: Archive, alert: Alert) -> str:
    assert alert.shelved_until_s is not None
    zone = get_station(archive, alert.station).outline.zone
    return f"shelved until {local(alert.shelved_until_s, zone)}"


def routes_table(routing: Routing) -> Iterator[str]:
    rows = []
    for one in routing.with_heartbeat:
        state = "untried" if one.last_sent_s is None else "working"
        if one.failing_since_s is not None:
            state = f"FAILING since {local(one.failing_since_s, UTC)}: {one.failure}"
        last_sent = None if one.last_sent_s is None else local(one.last_sent_s, UTC)
        rows.append((one.name, one.kind, ", ".join(one.contacts), one.waiting, last_sent, state))
    return table([("route", "kind", "contacts", "waiting", "last sent", "state"), *rows])


def firings_table(firings: Sequence[Firing], zone: tzinfo) -> Iterator[str]:
    rows = [
        (
            local(one.raised_s, zone),
            "still open" if one.cleared_s is None else local(one.cleared_s, zone),
            None if one.cleared_s is None else duration(one.cleared_s - one.raised_s),
            one.level,
            f"{one.title}. {one.message}.",
        )
        for one in firings
    ]
    return table([("raised", "cleared", "lasted", "level", "at its worst"), *rows])
