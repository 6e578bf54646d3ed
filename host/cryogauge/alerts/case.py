"""One rule at one station: from its verdicts to what is raised, updated and cleared."""

from functools import cached_property
from typing import Any

from cryogauge.alerts import history
from cryogauge.alerts.episodes import Episode, episodes_of, worst_of
from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.rule import Rule, Verdict
from cryogauge.archive.alerts import Alert
from cryogauge.archive.stations import latest
from cryogauge.core.times import EARLIEST_S, LATEST_S

_RECENT_REPORTS = 3


class Case:
    def __init__(self, evidence: Evidence, rule: Rule) -> None:
        self._evidence = evidence
        self._archive = evidence.archive
        self._alerts = evidence.archive.alerts
        self._station = evidence.station
        self._now_s = evidence.now_s
        self._rule = rule

    def follow(self, verdicts: list[Verdict], alert: Alert | None) -> None:
        if alert:
            alert = self._call_if_it_came_back(alert, verdicts)
            self._continue(alert, [one for one in verdicts if one.time_s >= alert.breached_s])
        episodes = episodes_of(verdicts)
        if not episodes:
            return
        known = self._alerts.open_or_cleared_since(
            self._station.id, self._rule.key, episodes[0].breaches[0].time_s
        )
        running = episodes.pop() if episodes[-1].clearing is None else None
        # The past first, so that the last word that people get is of the present.
        if missed := [episode for episode in episodes if not _is_told(episode, known)]:
            self._file_late(missed)
        if running and all(one.cleared_s is not None for one in known):
            self._raise(running, known)

    def _call_if_it_came_back(self, alert: Alert, verdicts: list[Verdict]) -> Alert:
        """An alert from a backup may have ended since, and people may have heard that it had."""
        ends_s = [one.time_s for one in verdicts if not one.breached]
        ended_s = min((s for s in ends_s if alert.raised_s < s < alert.breached_s), default=None)
        if ended_s is None or max(ended_s, alert.filed_s) > self._restored_s:
            return alert
        if not verdicts[-1].breached or any(
            one.action == history.AGAIN and one.time_s >= self._restored_s
            for one in self._archive.history.of(alert.id)
        ):
            return alert
        fields: dict[str, Any] = {"acknowledged_s": None, "acknowledged_by": None}
        fields["paging_s"] = None if self._is_replay else self._now_s
        self._alerts.update(alert.id, **fields)
        alert, text = alert._replace(**fields), "It has ended and come back since the backup"
        history.call_again(self._archive, alert, self._now_s, history.AGAIN, text)
        return alert

    def _continue(self, alert: Alert, verdicts: list[Verdict]) -> None:
        now, again = alert._replace(title=self._rule.title), False
        for verdict in verdicts:
            if not verdict.breached:
                now = now._replace(
                    cleared_s=max(verdict.time_s, alert.raised_s),
                    cleared_because=verdict.message,
                    cleared_brief=verdict.brief,
                    message=now.worst_message,
                    brief=now.worst_brief,
                )
                break
            if self._is_new_event(now, verdict):
                now, again = now._replace(acknowledged_s=None, acknowledged_by=None), True
            now = self._breached_again(now, verdict)
        if now == alert:
            return
        before = alert._asdict()
        self._alerts.update(alert.id, **{k: v for k, v in now._asdict().items() if v != before[k]})
        if now.paging_s is not None and alert.paging_s is None:
            history.announce(self._archive, now, self._now_s, history.RAISED, now.message)
        elif again:
            history.call_again(self._archive, now, self._now_s, history.AGAIN, now.message)
        if now.cleared_because is not None:
            history.announce(self._archive, now, self._now_s, history.CLEARED, now.cleared_because)

    def _is_new_event(self, alert: Alert, breach: Verdict) -> bool:
        """An alert that doubt or high water has kept open must not hide the next surge."""
        lull_s = self._rule.lull_s
        after_lull = lull_s is not None and breach.time_s - alert.breached_s > lull_s
        return after_lull and (self._is_news(breach) or self._is_replay)

    def _breached_again(self, alert: Alert, verdict: Verdict) -> Alert:
        fields: dict[str, Any] = {"message": verdict.message, "brief": verdict.brief}
        if verdict.excess > alert.worst_excess:
            fields |= _as_worst(verdict)
        # A clock's verdict repeats at every check, and is not worth a write each time.
        if (self._rule.measured and self._rule.subject) or verdict.value != alert.value:
            fields["breached_s"] = verdict.time_s
        if alert.paging_s is None and self._is_news(verdict):
            fields["paging_s"] = self._now_s
        return alert._replace(value=verdict.value, **fields)

    def _raise(self, episode: Episode, earlier: list[Alert]) -> None:
        last = episode.breaches[-1]
        free_s = latest(*(one.cleared_s for one in earlier)) or EARLIEST_S
        breaches = [one for one in episode.breaches if one.time_s >= free_s] or [last]
        self._add(history.RAISED, breaches, last, self._is_news(last), late=False)

    def _file_late(self, episodes: list[Episode]) -> None:
        """However often the limit was crossed while nobody could know, that is one closed alert."""
        breaches = [verdict for episode in episodes for verdict in episode.breaches]
        clearing = episodes[-1].clearing
        assert clearing is not None
        times = "" if len(episodes) == 1 else f" {len(episodes)} times"
        worst = worst_of(breaches)
        message = f"{worst.message}. Crossed and cleared{times} before the records arrived"
        # What loggers send again after a restore, the host that was lost has told already.
        last_s = breaches[-1].time_s
        is_known = last_s < self._restored_s and not self._is_recent(last_s)
        self._add(
            history.CROSSED,
            breaches,
            worst._replace(message=message),
            self._came_over_link(clearing.time_s) and not is_known,
            late=True,
            cleared_s=clearing.time_s,
            cleared_because=clearing.message,
            cleared_brief=clearing.brief,
        )

    def _add(
        self, action: str, breaches: list[Verdict], shown: Verdict, pages: bool, **more: Any
    ) -> None:
        rule, station, now_s = self._rule, self._station, self._now_s
        until_s, by = self._alerts.shelf(station.id, rule.key, now_s) or (None, None)
        alert_id = self._alerts.add(
            station.id,
            rule=rule.key,
            kind=rule.kind,
            channel=rule.subject,
            level=rule.level,
            title=rule.title,
            message=shown.message,
            brief=shown.brief,
            value=shown.value,
            raised_s=breaches[0].time_s,
            breached_s=breaches[-1].time_s,
            filed_s=now_s,
            paging_s=now_s if pages else None,
            shelved_until_s=until_s,
            shelved_by=by,
            **_as_worst(worst_of(breaches)) | more,
        )
        self._archive.history.add(alert_id, now_s, action, shown.message, waiting=pages)
        if not pages:
            why = self._why_nobody_is_paged(breaches[-1])
            self._archive.history.add(alert_id, now_s, history.WITHHELD, why)

    def _why_nobody_is_paged(self, breach: Verdict) -> str:
        if self._is_replay:
            return "The station is a replay"
        if self._came_over_link(breach.time_s):
            return "It was over before the archive was restored from a backup"
        return "The records are old, and did not just come over the logger's link"

    @property
    def _is_replay(self) -> bool:
        return self._station.clock_s is not None

    def _is_news(self, breach: Verdict) -> bool:
        """Whether it is worth waking someone: last winter's card is not."""
        time_s = breach.time_s if breach.about_s is None else breach.about_s
        return (self._is_recent(time_s) and not self._is_replay) or self._came_over_link(time_s)

    def _is_recent(self, time_s: int) -> bool:
        return self._now_s - time_s <= _RECENT_REPORTS * self._evidence.report_every_s

    @cached_property
    def _restored_s(self) -> int:
        return self._archive.changes.restored_s(self._station.id)

    def _came_over_link(self, time_s: int) -> bool:
        from_s = self._station.live_from_s
        return from_s is not None and time_s >= from_s and not self._is_replay


def _as_worst(verdict: Verdict) -> dict[str, Any]:
    return {
        "worst_message": verdict.message,
        "worst_brief": verdict.brief,
        "worst_excess": verdict.excess,
    }


def _is_told(episode: Episode, alerts: list[Alert]) -> bool:
    """Whether an alert that is already on file covers any of it."""
    first_s = episode.breaches[0].time_s
    end_s = episode.clearing.time_s if episode.clearing else LATEST_S
    return any(
        alert.raised_s < end_s and (alert.cleared_s is None or first_s < alert.cleared_s)
        for alert in alerts
    )
