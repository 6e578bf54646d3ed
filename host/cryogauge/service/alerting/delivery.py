"""The part of the host that takes alerts to people: dispatch, a courier a route, the heartbeat."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from cryogauge.alerts.delivery.courier import FIRST_RETRY_S, LONGEST_RETRY_S, Courier, Sender
from cryogauge.alerts.delivery.desk import Desk
from cryogauge.alerts.delivery.dispatch import Dispatch
from cryogauge.alerts.delivery.failures import SendError, attempt
from cryogauge.alerts.delivery.settings import HEARTBEAT, MQTT, DeliverySettings, Route
from cryogauge.alerts.delivery.settings_file import read_settings
from cryogauge.alerts.delivery.wording import Notice
from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import MINUTE_S
from cryogauge.ingest.access import FOLLOWER_SUFFIX
from cryogauge.ingest.publisher import Publisher, UnheardError
from cryogauge.service.alerting.handover import SoleCourier
from cryogauge.service.listening import Listening
from cryogauge.service.stations import Station
from cryogauge.service.worker import STUCK_AFTER_S, Worker

_FOLLOW_UP_EVERY_S = 5

_log = logging.getLogger(__name__)


class Surroundings(NamedTuple):
    """What delivery asks of the host."""

    clock: Callable[[], int]
    console_url: Callable[[], str | None]
    is_healthy: Callable[[], bool]
    is_followed: Callable[[], bool]  # Whether anyone would get what is published now.
    is_hearing: Callable[[], bool] = lambda: True  # Whether a logger's report would be stored.
    leads: Callable[[], bool] | None = None  # None if no other process ever can.


class _Line(NamedTuple):
    route: Route | None  # None is MQTT.
    courier: Courier
    worker: Worker


class Delivery:
    """The last good settings stay in force. Until there are any, news waits in the archive."""

    def __init__(
        self,
        archive: Archive,
        publisher: Publisher,
        host: Surroundings,
        check_every_s: float,
        listening: Listening,
    ) -> None:
        self._archive = archive
        self._publisher = publisher
        self._host = host
        self._every_s = min(check_every_s, 1)
        self._follow_up_every_s = min(check_every_s, _FOLLOW_UP_EVERY_S)
        self._listening = listening
        self._next_follow_up = self._next_beat = 0.0
        self._settings: DeliverySettings | None = None
        self._problem: str | None = None
        self._lines: dict[str, _Line] = {}
        self._dispatch = Worker("delivery", self._dispatch_round, self._every_s, STUCK_AFTER_S)
        self._heartbeat = Worker(HEARTBEAT, self._heartbeat_round, self._every_s)
        self._read_settings()

    def start(self) -> None:
        self._dispatch.start()
        self._heartbeat.start()

    def wake(self) -> None:
        self._dispatch.wake()

    def stop(self) -> None:
        self._dispatch.stop()
        workers = [self._heartbeat, *(line.worker for line in self._lines.values())]
        for worker in workers:
            worker.stop(wait_s=0)
        deadline = time.monotonic() + 2
        for worker in workers:
            worker.stop(wait_s=max(deadline - time.monotonic(), 0))
        self._publisher.close()

    def trouble(self) -> str | None:
        """Of the host's own making: a route that fails is no fault of the host."""
        if self._settings is None:
            return "its settings cannot be used. See `cryogauge alerts routes`"
        workers = [self._dispatch, *(line.worker for line in self._lines.values())]
        return next(filter(None, (worker.trouble() for worker in workers)), None)

    def password_of(self, username: str) -> str | None:
        """That of a program which may follow alerts on MQTT."""
        settings = self._settings
        subscribers = settings.mqtt.subscribers if settings and settings.mqtt else ()
        own = (one.password for one in subscribers if one.name + FOLLOWER_SUFFIX == username)
        return next(own, None)

    def _read_settings(self) -> None:
        try:
            settings, self._problem = read_settings(self._archive.home), None
        except InputError as error:
            if str(error) != self._problem:
                _log.error("%s", error)
            self._problem = str(error)
            return
        if settings is not self._settings:
            self._settings, self._next_follow_up, self._next_beat = settings, 0.0, 0.0

    def _dispatch_round(self) -> bool:
        self._read_settings()
        if (settings := self._settings) is None:
            return False
        self._match_lines(settings)
        desk = Desk(
            self._archive,
            settings,
            lambda row: Station(row).outline.watch,
            self._host.console_url(),
            self._host.clock(),
            self._listening.since_s,
        )
        dispatch = Dispatch(desk)
        try:
            more = dispatch.take_news()
            if not more and time.monotonic() >= self._next_follow_up:
                self._wake_couriers(desk.posted)
                self._next_follow_up = time.monotonic() + self._follow_up_every_s
                dispatch.follow_up()
        finally:
            self._wake_couriers(desk.posted)
        return more

    def _wake_couriers(self, routes: set[str]) -> None:
        for name in routes & self._lines.keys():
            self._lines[name].courier.hurry()
            self._lines[name].worker.wake()
        routes.clear()

    def _match_lines(self, settings: DeliverySettings) -> None:
        wanted: dict[str, Route | None] = {route.name: route for route in settings.routes}
        wanted |= {MQTT: None} if settings.mqtt else {}
        lines = {}
        for name, line in self._lines.items():
            if name in wanted and wanted[name] == line.route:
                lines[name] = line
            else:
                line.worker.stop(wait_s=0)
        for name in wanted.keys() - lines.keys():
            route = wanted[name]
            # A subscriber that returns is to be served at once, and asking costs nothing.
            longest_s = LONGEST_RETRY_S if route else FIRST_RETRY_S
            courier = Courier(self._archive, name, self._sender(route), self._host.clock, longest_s)
            carry_one = courier.carry_one
            if leads := self._host.leads:
                carry_one = SoleCourier(courier, self._archive.home, name, leads).carry_one
            worker = Worker(f"route {name}", carry_one, self._every_s)
            worker.start()
            lines[name] = _Line(route, courier, worker)
        self._lines = lines

    def _sender(self, route: Route | None) -> Sender:
        if route is None:
            return self._publish
        from cryogauge.alerts.delivery.senders import AppriseSender  # Slow to import.

        return AppriseSender(route.url, route.subject)

    def _publish(self, notice: Notice, _: int) -> None:
        with suppress(UnheardError):
            if self._host.is_followed():
                return self._publisher.publish(notice.subject, notice.body)
        raise SendError("no subscriber is connected")

    def _heartbeat_round(self) -> bool:
        settings = self._settings
        if not (settings and settings.heartbeat) or time.monotonic() < self._next_beat:
            return False
        # With every route failing, a heartbeat that stops is the only way left to tell anyone.
        failures = [self._archive.outbox.route(route.name).failure for route in settings.routes]
        if (failures and all(failures)) or not self._host.is_healthy():
            return False
        from cryogauge.alerts.delivery.senders import beat

        url, every_s = settings.heartbeat.url, settings.heartbeat.every_minutes * MINUTE_S
        self._next_beat = time.monotonic() + min(every_s, MINUTE_S)
        if (failure := attempt(lambda: beat(url))) is None:
            self._next_beat += max(every_s - MINUTE_S, 0)
        self._archive.outbox.note_attempt(HEARTBEAT, self._host.clock(), failure)
        return False
