"""Takes the host's own alerts to people, without the archive and its outbox."""

import json
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC
from functools import partial
from pathlib import Path

from cryogauge.alerts.delivery.courier import FIRST_RETRY_S, LONGEST_RETRY_S
from cryogauge.alerts.delivery.desk import NO_ALARM, urgency_of
from cryogauge.alerts.delivery.failures import attempt
from cryogauge.alerts.delivery.feed import FORMAT
from cryogauge.alerts.delivery.settings import MQTT, NOTHING, DeliverySettings
from cryogauge.alerts.delivery.settings_file import read_settings
from cryogauge.alerts.delivery.wording import about_host, clock_time
from cryogauge.core.errors import InputError
from cryogauge.core.times import iso
from cryogauge.service.keeping.host_alerts import HostAlert, HostAlerts
from cryogauge.service.worker import Worker

# Where these go instead of to a station's topic. No station can have this name.
HOST_SUBJECT = "_host"

Publish = Callable[[str, str], None]

_log = logging.getLogger(__name__)


class Herald:
    """Each route has a thread, so that one which hangs holds up no other."""

    def __init__(
        self,
        home: Path,
        alerts: HostAlerts,
        clock: Callable[[], int],
        publish: Publish | None,
        every_s: float,
    ) -> None:
        self._home = home
        self._alerts = alerts
        self._clock = clock
        self._publish = publish
        self._every_s = every_s
        self._settings: DeliverySettings = NOTHING
        self._workers: dict[str, Worker] = {}
        self._retries: dict[str, tuple[float, float]] = {}  # When, and after what pause.

    def tend(self, home_is_sound: bool) -> None:
        """A home that has lost its archive may have lost its routes too, so they are remembered."""
        with suppress(InputError):
            if (settings := read_settings(self._home)).route_names or home_is_sound:
                self._settings = settings
        for route in self._settings.route_names:
            if route not in self._workers and self._owed(route):
                worker = Worker(f"host's route {route}", partial(self._tell, route), self._every_s)
                self._workers[route] = worker
                worker.start()

    def stop(self) -> None:
        for worker in self._workers.values():
            worker.stop(wait_s=0.5)

    def _owed(self, route: str) -> HostAlert | None:
        for alert in self._alerts.all:
            is_open = alert.cleared_s is None
            if (route in alert.told) != is_open and (not is_open or self._is_due(alert, route)):
                return alert
        return None

    def _is_due(self, alert: HostAlert, route: str) -> bool:
        """It concerns every station. Nobody can acknowledge it, so it escalates while it lasts."""
        lasted_s = max(self._clock() - alert.raised_s, 0)
        return (route == MQTT and self._publish is not None) or any(
            route in contact.routes
            and urgency_of(contact.from_level) <= urgency_of(alert.concern.level)
            and contact.after_s <= lasted_s
            for contact in self._settings.contacts
        )

    def _tell(self, route: str) -> bool:
        retry_at, pause_s = self._retries.get(route, (0.0, 0.0))
        if route not in self._settings.route_names or time.monotonic() < retry_at:
            return False
        if (alert := self._owed(route)) is None:
            return False
        as_told = alert.model_copy()
        if failure := attempt(lambda: self._send(route, as_told)):
            if not pause_s:
                _log.error("Route %s is failing: %s", route, failure)
            pause_s = min(2 * pause_s or FIRST_RETRY_S, LONGEST_RETRY_S)
            self._retries[route] = time.monotonic() + pause_s, pause_s
            return False
        self._retries.pop(route, None)
        if route in alert.told:
            alert.told.remove(route)
        elif as_told.cleared_s is None:
            alert.told.append(route)
        self._alerts.save()
        return True

    def _send(self, name: str, alert: HostAlert) -> None:
        if name == MQTT and self._publish:
            self._publish(HOST_SUBJECT, _event_json(alert))
            return
        from cryogauge.alerts.delivery.senders import AppriseSender  # Slow to import.

        route = next(one for one in self._settings.routes if one.name == name)
        concern, when = alert.concern, clock_time(alert.cleared_s or alert.raised_s, UTC)
        if alert.cleared_s is None:
            head, news, urgency = concern.level.upper(), concern.title, urgency_of(concern.level)
            cure = "Run cryogauge doctor"
        else:
            head, news, urgency, cure = "CLEARED", concern.over, NO_ALARM, ""
        AppriseSender(route.url, route.subject)(about_host(head, news, cure, when), urgency)


def _event_json(alert: HostAlert) -> str:
    event = "raised" if alert.cleared_s is None else "cleared"
    level, title = alert.concern.level, alert.concern.title
    fields = {"kind": alert.kind, "level": level, "title": title, "message": alert.message}
    time_s = alert.cleared_s or alert.raised_s
    return json.dumps({"format": FORMAT, "event": event, "time": iso(time_s)} | fields)
