"""How the routes fare, and proving one. Nothing that is returned holds a secret."""

import time
from datetime import UTC
from typing import NamedTuple

from cryogauge.alerts.delivery.failures import attempt
from cryogauge.alerts.delivery.feed import TEST_SUBJECT, event_of_test
from cryogauge.alerts.delivery.settings import HEARTBEAT, MQTT, DeliverySettings, matches
from cryogauge.alerts.delivery.settings_file import FILE_NAME, read_settings
from cryogauge.alerts.delivery.wording import about_test, alert_link, clock_time
from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import wall_clock_s
from cryogauge.formats.text import closest, quoted
from cryogauge.service.alerting.alerts import checked_name
from cryogauge.service.stations import list_stations

HOST_PATIENCE_S = 15


class UnknownRouteError(InputError):
    pass


class RouteState(NamedTuple):
    name: str
    kind: str
    contacts: list[str]
    waiting: int
    last_sent_s: int | None
    failing_since_s: int | None
    failure: str | None


class Routing(NamedTuple):
    """`problem` is what is wrong with the file."""

    problem: str | None
    routes: list[RouteState]
    heartbeat: RouteState | None

    @property
    def with_heartbeat(self) -> list[RouteState]:
        return [*self.routes, self.heartbeat] if self.heartbeat else self.routes

    @property
    def troubles(self) -> list[str]:
        failing = [
            f"Route {one.name} is failing: {one.failure}."
            + (f" Messages waiting: {one.waiting}." if one.waiting else "")
            for one in self.with_heartbeat
            if one.failure
        ]
        return [self.problem, *failing] if self.problem else failing


def public_url(archive: Archive) -> str | None:
    try:
        return read_settings(archive.home).console_url
    except InputError:
        return None


def route_states(archive: Archive) -> Routing:
    waiting = archive.outbox.counts()
    try:
        settings = read_settings(archive.home)
    except InputError as error:
        # A running host goes on with the last good file, so show what is known of its routes.
        known = [row for row in archive.outbox.routes() if row.name != HEARTBEAT]
        states = [RouteState(row.name, "", [], waiting.get(row.name, 0), *row[1:]) for row in known]
        return Routing(str(error), states, None)

    def state(name: str) -> RouteState:
        contacts = [one.name for one in settings.contacts if name in one.routes]
        known = archive.outbox.route(name)[1:]
        return RouteState(name, _kind(settings, name), contacts, waiting.get(name, 0), *known)

    heartbeat = state(HEARTBEAT) if settings.heartbeat else None
    return Routing(None, [state(name) for name in settings.route_names], heartbeat)


def _kind(settings: DeliverySettings, name: str) -> str:
    kinds = {MQTT: "MQTT", HEARTBEAT: "Heartbeat"}
    return kinds.get(name) or next(one.kind for one in settings.routes if one.name == name)


def blind_spots(archive: Archive) -> list[str]:
    """What the file allows but can hardly mean."""
    settings, found = read_settings(archive.home), []
    stations = [one for one in list_stations(archive) if not one.row.simulated]
    for route in settings.routes:
        if not any(route.name in contact.routes for contact in settings.contacts):
            found.append(f"No contact uses the route {route.name}, so it carries nothing.")
    for contact in settings.contacts:
        for pattern in set(contact.stations) - {"*"}:
            if not any(matches(station.name, pattern) for station in stations):
                found.append(f"No station matches {quoted(pattern)} of {quoted(contact.name)}.")
    for level in ("critical", "warning") if settings.contacts else ():
        unheard = [
            station.name
            for station in stations
            if any(rule.level == level for rule in station.outline.rules)
            and all(one.after_s for one in settings.contacts_for(station.name, level))
        ]
        if unheard:
            more = f" and {len(unheard) - 3} more" if len(unheard) > 3 else ""
            names = ", ".join(unheard[:3])
            found.append(f"Nobody is told at once of a {level} alert at {names}{more}.")
    return found


def provable_routes(archive: Archive) -> list[str]:
    """A heartbeat is left out: a test of it would vouch for a host that may be dead."""
    names = read_settings(archive.home).route_names
    if not names:
        raise InputError(
            f"{archive.home / FILE_NAME}: no route is set up, so nobody is told of alerts. "
            "`cryogauge alerts setup` writes a file to begin from."
        )
    return names


def prove_route(archive: Archive, name: str, by: str) -> RouteState:
    """Send a test message now. Its outcome is kept as the route's state."""
    by, settings, now_s = checked_name(by), read_settings(archive.home), wall_clock_s()
    if route := next((one for one in settings.routes if one.name == name), None):
        from cryogauge.alerts.delivery.senders import AppriseSender

        send = AppriseSender(route.url, route.subject)
        stations = list_stations(archive, limit=1)
        when = clock_time(now_s, stations[0].outline.zone if stations else UTC)
        notice = about_test(name, by, when, alert_link(settings.console_url))
        archive.outbox.note_attempt(name, now_s, attempt(lambda: send(notice, 1)))
    elif name == MQTT and settings.mqtt:
        _prove_mqtt(archive, by, now_s)
    elif name == HEARTBEAT and settings.heartbeat:
        from cryogauge.alerts.delivery.senders import beat

        url = settings.heartbeat.url
        archive.outbox.note_attempt(name, now_s, attempt(lambda: beat(url)))
    else:
        meant = closest(name, settings.route_names)
        cure = f"Did you mean {meant}?" if meant else "See `cryogauge alerts routes`."
        raise UnknownRouteError(f"There is no route {quoted(name)}. {cure}")
    routing = route_states(archive)
    if routing.problem:
        raise InputError(routing.problem)
    return next(one for one in routing.with_heartbeat if one.name == name)


def _prove_mqtt(archive: Archive, by: str, now_s: int) -> None:
    """Only the running host can publish, so it is asked to, through the outbox."""
    fields = {"subject": TEST_SUBJECT, "body": event_of_test(by, now_s), "made_s": now_s}
    message_id = archive.outbox.add(None, MQTT, thread=TEST_SUBJECT, urgency=1, **fields)
    deadline = time.monotonic() + HOST_PATIENCE_S
    while (message := archive.outbox.get(message_id)) and not message.attempts:
        if time.monotonic() > deadline:
            archive.outbox.note_attempt(MQTT, now_s, "`cryogauge serve` did not take the message")
            break
        time.sleep(0.05)
    archive.outbox.remove(message_id)
