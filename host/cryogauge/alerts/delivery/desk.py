"""Where one round of delivery writes its messages into the outbox."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cryogauge.alerts.delivery.settings import DeliverySettings
from cryogauge.alerts.delivery.trend import trend
from cryogauge.alerts.delivery.wording import Notice, about_alert, alert_link, clock_time
from cryogauge.alerts.rule import LEVELS, Rule
from cryogauge.alerts.watch import Watch
from cryogauge.archive import Archive
from cryogauge.archive.alerts import Alert
from cryogauge.archive.stations import StationRow

NO_ALARM = 0
SILENCE = "silence"


def urgency_of(level: str) -> int:
    return 1 + LEVELS.index(level)


def thread_of(alert: Alert) -> str:
    """Word of one station's silence must keep its place among word of the whole network's."""
    return SILENCE if alert.kind == SILENCE else f"{alert.station_id}|{alert.rule}"


@dataclass
class Desk:
    """`posted` collects the routes that got a message.

    `listening_s` gives since when the host has listened to a logger that reports so often.
    """

    archive: Archive
    settings: DeliverySettings
    watch_of: Callable[[StationRow], Watch]
    console_url: str | None
    now_s: int
    listening_s: Callable[[int], int]
    posted: set[str] = field(default_factory=set)

    def post(
        self, alert_id: int, route: str, thread: str, notice: Notice, urgency: int = NO_ALARM
    ) -> None:
        self.archive.outbox.add(
            alert_id, route, thread=thread, urgency=urgency, made_s=self.now_s, **notice._asdict()
        )
        self.posted.add(route)

    def log(self, alert_id: int, action: str, text: str) -> None:
        self.archive.history.add(alert_id, self.now_s, action, text)

    def link(self, alert_id: int | None = None) -> str:
        return alert_link(self.settings.console_url or self.console_url, alert_id)

    def alarm(self, head: str, alert: Alert) -> Notice:
        return self._notice(head, alert, alert.brief, alert.breached_s)

    def all_clear(self, alert: Alert) -> Notice:
        assert alert.cleared_s is not None
        if not alert.cleared_brief:
            # Nothing was measured to be better, so this must not read like an all-clear.
            facts = "no longer watched by this rule: it was changed or removed"
            return self._notice("CLOSED", alert, facts, alert.cleared_s, with_trend=False)
        head = self._with_what_remains("CLEARED", alert)
        return self._notice(head, alert, alert.cleared_brief, alert.cleared_s)

    def over(self, alert: Alert) -> Notice:
        """The one notice for an alert that ended before anyone could be told of it."""
        assert alert.cleared_s is not None
        zone = self.watch_of(self.archive.stations.get(alert.station_id)).zone
        start = clock_time(alert.raised_s, zone).rpartition(" ")[0]
        ended = "cleared" if alert.cleared_brief else "rule changed"
        when = f"Crossed {start}, {ended} {clock_time(alert.cleared_s, zone)}"
        link = self.link(alert.id)
        head = self._labelled(self._with_what_remains("PAST", alert), alert)
        rule = self._rule_of(alert)
        labelled = rule is None or rule.labelled
        facts = f"was {alert.worst_brief}" if labelled else alert.worst_brief
        return about_alert(
            head, alert, name=None, facts=facts, trend="", when=when, link=link, labelled=labelled
        )

    def is_simulated(self, alert: Alert) -> bool:
        return self.archive.stations.get(alert.station_id).simulated

    def _rule_of(self, alert: Alert) -> Rule | None:
        rules = self.watch_of(self.archive.stations.get(alert.station_id)).rules
        return next((rule for rule in rules if rule.key == alert.rule), None)

    def _labelled(self, head: str, alert: Alert) -> str:
        return f"SIMULATED {head}" if self.is_simulated(alert) else head

    def _with_what_remains(self, head: str, alert: Alert) -> str:
        """The end of one alert must not read as an all-clear while its channel has another."""
        others = self.archive.alerts.open(alert.station_id) if alert.channel else []
        levels = [one.level for one in others if one.channel == alert.channel]
        return f"{head} ({max(levels, key=urgency_of)} open)" if levels else head

    def _notice(
        self, head: str, alert: Alert, facts: str, time_s: int, with_trend: bool = True
    ) -> Notice:
        watch = self.watch_of(self.archive.stations.get(alert.station_id))
        rule, moved = self._rule_of(alert), ""
        if with_trend and rule and rule.shows_trend and alert.channel:
            moved = trend(self.archive, alert.station_id, alert.channel, time_s)
        name, when = rule.name if rule else None, clock_time(time_s, watch.zone)
        head, link = self._labelled(head, alert), self.link(alert.id)
        return about_alert(
            head,
            alert,
            name=name,
            facts=facts,
            trend=moved,
            when=when,
            link=link,
            labelled=rule is None or rule.labelled,
        )
