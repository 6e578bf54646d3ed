"""One notice when many stations fall silent together, and one when they return.

Loggers report at different moments, so their alerts are spread over a whole interval. By the time
of the first alert the others are overdue, and so the first notice can speak for them all.
"""

from functools import cached_property

from cryogauge.alerts import history
from cryogauge.alerts.delivery.desk import SILENCE, Desk, urgency_of
from cryogauge.alerts.delivery.wording import about_network, clock_time
from cryogauge.alerts.rules.silence import Silence, silent_since_s
from cryogauge.archive.alerts import Alert
from cryogauge.archive.outages import Outage
from cryogauge.archive.stations import StationRow
from cryogauge.core.times import EARLIEST_S


class Network:
    """The stations and their outages, for one round of delivery."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._archive = desk.archive
        self._too_few: set[str] = set()

    def outage_of(self, alert: Alert) -> Outage | None:
        if alert.kind != SILENCE:
            return None
        own = (one for one in self._outages if alert.station_id in one.station_ids)
        return next((one for one in own if one.level == alert.level), None)

    def find_outage(self, alert: Alert) -> Outage | None:
        """The one that it is part of, which is opened if enough other stations are overdue."""
        if (outage := self.outage_of(alert)) or alert.kind != SILENCE:
            return outage
        if alert.level in self._too_few or alert.station_id not in self._stations:
            return None
        # Those that people already know of are no part of it.
        known = {
            id_ for one in self._outages if one.level == alert.level for id_ in one.station_ids
        }
        called = {alert_id for alert_id, _ in self._archive.outbox.called()}
        for other in self._silences(alert.level):
            if other.id in called or other.is_shelved(self._desk.now_s):
                known.add(other.station_id)
        if alert.station_id in known:
            return None
        silent = [
            row
            for row in self._stations.values()
            if row.id not in known
            and (row.id == alert.station_id or self._is_overdue(row, alert.level))
        ]
        if len(silent) < self._desk.settings.network_stations:
            self._too_few.add(alert.level)
            return None
        ids, since_s = [row.id for row in silent], max(map(silent_since_s, silent))
        outage = self._archive.outages.add(alert.id, alert.level, ids, since_s)
        self._outages.append(outage)
        return outage

    def acknowledge(self, alert: Alert) -> None:
        """Whoever has seen one of its alerts knows of the outage."""
        if outage := self.outage_of(alert):
            self._archive.outages.update(outage.id, acknowledged=True)
            self._outages[self._outages.index(outage)] = outage._replace(acknowledged=True)

    def tell(self, outage: Outage, alert: Alert, route: str, head: str) -> bool:
        """False if the route follows too few of its stations, and is to hear of each instead."""
        desk = self._desk
        if route not in self._archive.outbox.routes_told_of(outage.id):
            names = [row.name for row in self._followed(outage, route)]
            if len(names) < desk.settings.network_stations:
                return False
            when = f"Last record {self._clock_time(alert.station_id, outage.since_s)}"
            notice = about_network(head, f"{len(names)} stations silent", names, when, desk.link())
            desk.post(alert.id, route, SILENCE, notice, urgency_of(alert.level))
        self._archive.outbox.call(alert.id, route, outage.id)
        return True

    def tell_of_returns(self) -> None:
        """At once if all are back, and otherwise when the rest have had their turn to follow."""
        now_s, archive = self._desk.now_s, self._archive
        for outage in self._outages:
            alerts = [one for one in self._silences(outage.level) if self.outage_of(one) == outage]
            rows = [row for id_ in outage.station_ids if (row := self._stations.get(id_))]
            still = {row.id for row in rows if self._is_overdue(row, outage.level, EARLIEST_S)}
            still |= {alert.station_id for alert in alerts}
            if still and len(still) == len(rows):
                if outage.returning_s is not None:
                    archive.outages.update(outage.id, returning_s=None)
            elif still and outage.returning_s is None:
                archive.outages.update(outage.id, returning_s=now_s)
            else:
                turns_end_s = (
                    max(outage.returning_s or now_s, self._listening_s(row))
                    + (self._overdue_s(row, outage.level) or 0)
                    for row in rows
                    if row.id in still
                )
                if all(end_s <= now_s for end_s in turns_end_s):
                    with archive.transaction():
                        self._tell_of_return(outage, still)
                        self._shrink(outage, still, alerts)
        del self._outages

    def _tell_of_return(self, outage: Outage, still: set[int]) -> None:
        desk = self._desk
        for route in self._archive.outbox.routes_told_of(outage.id):
            rows = self._followed(outage, route)
            left = [row.name for row in rows if row.id in still]
            if len(left) == len(rows):
                continue
            news = f"all {len(rows)} stations are back"
            if left:
                news = f"{len(rows) - len(left)} of {len(rows)} back, {len(left)} still silent"
            when = self._clock_time(rows[0].id, desk.now_s)
            notice = about_network("BACK", news, left, when, desk.link())
            desk.post(outage.alert_id, route, SILENCE, notice)

    def _shrink(self, outage: Outage, still: set[int], alerts: list[Alert]) -> None:
        """Those that are back leave it, so that a new silence of theirs is told."""
        archive, text = self._archive, "The rest of the network is back"
        if len(still) >= self._desk.settings.network_stations:
            archive.outages.keep_only(outage.id, still)
            return
        for known in alerts:
            archive.outbox.leave_outage(known.id)
            if (alert := archive.alerts.get(known.id)) and alert.cleared_s is None:
                history.call_again(archive, alert, self._desk.now_s, history.LEFT_BEHIND, text)
        archive.outages.remove(outage.id)

    def _followed(self, outage: Outage, route: str) -> list[StationRow]:
        contacts = [one for one in self._desk.settings.contacts if route in one.routes]
        return [
            row
            for row in self._stations.values()
            if row.id in outage.station_ids
            and any(contact.follows(row.name, outage.level) for contact in contacts)
        ]

    def _is_overdue(self, row: StationRow, level: str, listening_s: int | None = None) -> bool:
        """Time in which the host was not listening is not held against a logger."""
        listening_s = self._listening_s(row) if listening_s is None else listening_s
        after_s = self._overdue_s(row, level)
        quiet_s = self._desk.now_s - max(silent_since_s(row), listening_s)
        return after_s is not None and quiet_s > after_s

    def _listening_s(self, row: StationRow) -> int:
        return self._desk.listening_s(self._desk.watch_of(row).report_every_s)

    def _overdue_s(self, row: StationRow, level: str) -> float | None:
        watch = self._desk.watch_of(row)
        rules = [one for one in watch.rules if isinstance(one, Silence) and one.level == level]
        return min((rule.overdue_s(watch.report_every_s) for rule in rules), default=None)

    def _silences(self, level: str) -> list[Alert]:
        alerts = self._archive.alerts.open_of_kind(SILENCE)
        return [alert for alert in alerts if alert.level == level]

    def _clock_time(self, station_id: int, time_s: int) -> str:
        return clock_time(time_s, self._desk.watch_of(self._archive.stations.get(station_id)).zone)

    @cached_property
    def _outages(self) -> list[Outage]:
        return self._archive.outages.all()

    @cached_property
    def _stations(self) -> dict[int, StationRow]:
        rows = sorted(self._archive.stations.live(), key=lambda row: row.name)
        return {row.id: row for row in rows if not row.simulated}
