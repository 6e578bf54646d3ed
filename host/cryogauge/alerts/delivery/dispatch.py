"""Decides who is to be told what, and leaves it in the outbox. Nothing here waits on a network."""

from cryogauge.alerts import history
from cryogauge.alerts.delivery.desk import NO_ALARM, Desk, thread_of, urgency_of
from cryogauge.alerts.delivery.feed import event_json
from cryogauge.alerts.delivery.network import Network
from cryogauge.alerts.delivery.settings import MQTT, Contact
from cryogauge.alerts.delivery.wording import Notice
from cryogauge.archive.alerts import Alert
from cryogauge.archive.history import Entry
from cryogauge.archive.outages import Outage
from cryogauge.core.times import DAY_S, HOUR_S, duration

KEEP_TRYING_S = 3 * DAY_S
# A route that has left the file may only be in the middle of an edit.
KEEP_ORPHANS_S = HOUR_S

_AT_A_TIME = 25
# What calls the first contacts, and the word that their notice begins with.
_CALLS = {
    history.RAISED: "",
    history.AGAIN: "AGAIN ",
    history.UNSHELVED: "STILL ",
    history.LEFT_BEHIND: "STILL ",
}


class Dispatch:
    """One round. Each step commits its messages with the fact that it has been taken."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._archive = desk.archive
        self._outbox = desk.archive.outbox
        self._settings = desk.settings
        self._network = Network(desk)

    def take_news(self) -> bool:
        """Make messages of what has happened. True if more may be waiting."""
        if not self._archive.history.waiting(1):
            return False
        with self._archive.transaction():
            # Read under the lock: a process that led a moment ago may have taken them since.
            entries = self._archive.history.waiting(_AT_A_TIME)
            for entry in entries:
                if alert := self._archive.alerts.get(entry.alert_id):
                    self._take(entry, alert)
                self._archive.history.done(entry.id)
        return len(entries) == _AT_A_TIME

    def follow_up(self) -> None:
        """What falls due by the clock, or by a change of the settings."""
        self._network.tell_of_returns()
        called = self._outbox.called()
        due = [
            alert.id
            for alert in self._archive.alerts.unanswered()
            if any((alert.id, r) not in called for one in self._due(alert) for r in one.routes)
        ]
        for start in range(0, len(due), _AT_A_TIME):
            with self._archive.transaction():
                for alert_id in due[start : start + _AT_A_TIME]:
                    if alert := self._archive.alerts.get(alert_id):
                        self._call(alert, self._due(alert))
        self._give_up()

    def _take(self, entry: Entry, alert: Alert) -> None:
        desk = self._desk
        if self._settings.mqtt:
            body = event_json(entry, alert, desk.link(alert.id), desk.is_simulated(alert))
            event = Notice(alert.station, body)
            desk.post(alert.id, MQTT, MQTT, event)
        if entry.action == history.ACKNOWLEDGED:
            self._network.acknowledge(alert)
        elif entry.action == history.CLEARED:
            self._tell_of_end(alert)
        elif entry.action in (history.RAISED, history.CROSSED) and self._withhold(alert):
            return
        elif alert.cleared_s is None and entry.action in _CALLS:
            # The first contacts hear of it even if someone at the console was quicker.
            first = [one for one in self._contacts(alert) if not one.after_s]
            self._call(alert, first, _CALLS[entry.action])
        elif entry.action in (history.RAISED, history.CROSSED):
            self._tell_of_past(alert)

    def _withhold(self, alert: Alert) -> bool:
        why = None
        if self._desk.now_s < (alert.shelved_until_s or self._desk.now_s):
            why = f"Its rule was shelved by {alert.shelved_by}"
        elif not self._contacts(alert):
            why = "No contact is set up for this station and level"
        if why:
            self._desk.log(alert.id, history.WITHHELD, why)
        return why is not None

    def _contacts(self, alert: Alert) -> list[Contact]:
        return self._settings.contacts_for(alert.station, alert.level)

    def _due(self, alert: Alert) -> list[Contact]:
        """Those whose turn has come because nobody has answered."""
        now_s = self._desk.now_s
        if alert.paging_s is None or alert.acknowledged_s is not None:
            return []
        if alert.shelved_until_s is not None:  # When it has run out, judging starts the calls over.
            return []
        outage = self._network.outage_of(alert)
        waited_s = 0 if outage and outage.acknowledged else max(now_s - alert.paging_s, 0)
        return [one for one in self._contacts(alert) if one.after_s <= waited_s]

    def _call(self, alert: Alert, contacts: list[Contact], prefix: str = "") -> None:
        desk = self._desk
        if not contacts or alert.cleared_s is not None or alert.is_shelved(desk.now_s):
            return
        outage = self._network.find_outage(alert)
        told = {call.route for call in self._outbox.calls(alert.id) if call.current}
        for contact in sorted(contacts, key=lambda one: one.after_s):
            routes = [route for route in dict.fromkeys(contact.routes) if route not in told]
            told.update(routes)
            level = alert.level.upper()
            head = f"{level} (no ack)" if contact.after_s else prefix + level
            alone = [route for route in routes if self._call_route(alert, route, head, outage)]
            if routes and contact.after_s:
                text = f"To {contact.name}, unacknowledged after {duration(contact.after_s)}"
                desk.log(alert.id, history.ESCALATED, text)
            if routes and not alone:
                text = f"{contact.name} gets one notice for all the stations that are silent"
                desk.log(alert.id, history.WITHHELD, text)

    def _call_route(self, alert: Alert, route: str, head: str, outage: Outage | None) -> bool:
        """False if the route hears of the outage instead."""
        if outage and self._network.tell(outage, alert, route, head):
            return False
        notice = self._desk.alarm(head, alert)
        self._desk.post(alert.id, route, thread_of(alert), notice, urgency_of(alert.level))
        self._outbox.call(alert.id, route)
        return True

    def _tell_of_end(self, alert: Alert) -> None:
        desk, thread = self._desk, thread_of(alert)
        for call in self._outbox.calls(alert.id):
            if call.outage_id is not None:
                continue
            # A route that comes back to life is not to sound an alarm that is over.
            is_dead = self._outbox.route(call.route).failure is not None
            unheard = is_dead and self._outbox.withdraw(alert.id, call.route, thread)
            notice = desk.over(alert) if unheard else desk.all_clear(alert)
            desk.post(alert.id, call.route, thread, notice)

    def _tell_of_past(self, alert: Alert) -> None:
        if self._outbox.calls(alert.id) or self._network.outage_of(alert):
            return
        contacts = self._contacts(alert)
        soonest_s = min(one.after_s for one in contacts)
        routes = [route for one in contacts if one.after_s == soonest_s for route in one.routes]
        for route in dict.fromkeys(routes):
            self._desk.post(alert.id, route, thread_of(alert), self._desk.over(alert))

    def _give_up(self) -> None:
        """On what is no alarm and has waited for days. An alarm waits until its alert ends."""
        now_s, names = self._desk.now_s, self._settings.route_names
        for message in self._outbox.made_before(now_s - KEEP_ORPHANS_S):
            if message.route not in names:
                why = "it is no longer set up"
            elif message.urgency == NO_ALARM and now_s - message.made_s > KEEP_TRYING_S:
                why = f"it has failed for {duration(KEEP_TRYING_S)}"
            else:
                continue
            with self._archive.transaction():
                self._outbox.remove(message.id)
                if message.alert_id is None:
                    continue
                if message.urgency != NO_ALARM:
                    self._outbox.forget_call(message.alert_id, message.route)
                self._desk.log(message.alert_id, history.FAILED, f"Gave up {message.route}: {why}")
