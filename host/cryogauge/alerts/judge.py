"""Judges a station's rules.

Alerts follow the present state, so judging the same evidence again changes nothing.
"""

from typing import Any

from cryogauge.alerts import history
from cryogauge.alerts.blindness import Blindness
from cryogauge.alerts.case import Case
from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.watch import Watch
from cryogauge.archive import Archive
from cryogauge.archive.alerts import Alert
from cryogauge.archive.stations import StationRow, earliest
from cryogauge.core.times import EARLIEST_S, MINUTE_S

_BACKLOG_STALLED_S = 10 * MINUTE_S
_BLINDNESS = Blindness()


class RuleError(Exception):
    """One rule could not be judged. What the others found should still be committed."""


def judge(
    archive: Archive, station: StationRow, watch: Watch, now_s: int, listening_s: int = EARLIEST_S
) -> None:
    """Call it in the transaction in which `station` was read.

    A rule that fails does not stop the others; its error is raised once they have been judged.
    """
    derived, whole = station.derive_from_s is None, _is_whole(station, now_s)
    since_s = _since_s(station, now_s)
    evidence = watch.evidence(archive, station, since_s, now_s, listening_s)

    open_alerts = {alert.rule: alert for alert in archive.alerts.open(station.id)}
    parts = watch.parts(evidence, open_alerts) | {_BLINDNESS.key: _BLINDNESS}
    failures = []
    for key, rule in parts.items():
        try:
            verdicts = rule.findings(evidence)
        except Exception as error:
            failures.append(error)
        else:
            Case(evidence, rule).follow(verdicts, open_alerts.get(key))
    for key in open_alerts.keys() - parts.keys():
        _close_orphan(archive, open_alerts[key], now_s)
    if any(alert.shelved_until_s is not None for alert in open_alerts.values()):
        _end_shelves(evidence)

    progress: dict[str, Any] = {"changed": False}
    if derived and not failures:
        progress["judged_s"] = station.fresh_s
        progress |= {"judge_from_s": None, "live_from_s": None} if whole else {}
    if any(getattr(station, field) != value for field, value in progress.items()):
        archive.stations.update(station.id, **progress)
    if failures:
        raise RuleError(failures[0])


def judge_beside(
    archive: Archive, station: StationRow, watch: Watch, neighbour: StationRow, now_s: int
) -> None:
    """Judge the rules that read a neighbour's news, given its row from before it was judged."""
    rules = [rule for rule in watch.rules if neighbour.name in rule.neighbours().values()]
    since_s = min(_since_s(station, now_s), _since_s(neighbour, now_s))
    live_from_s = earliest(station.live_from_s, neighbour.live_from_s)
    informed = station._replace(changed=True, live_from_s=live_from_s)
    evidence = watch.evidence(archive, informed, since_s, now_s)
    open_alerts = {alert.rule: alert for alert in archive.alerts.open(station.id)}
    for key, rule in {rule.key: rule for rule in rules}.items():
        Case(evidence, rule).follow(rule.findings(evidence), open_alerts.get(key))


def judge_blind(archive: Archive, station: StationRow, watch: Watch, now_s: int) -> None:
    """For a station whose rules cannot be read. Its other alerts stay as they are."""
    evidence, key = watch.evidence(archive, station, now_s, now_s), _BLINDNESS.key
    alert = next((one for one in archive.alerts.open(station.id) if one.rule == key), None)
    Case(evidence, _BLINDNESS).follow(_BLINDNESS.findings(evidence), alert)


def _is_whole(station: StationRow, now_s: int) -> bool:
    """A backlog is judged once, when it is all here. Until then only the present is."""
    draining = station.in_backlog and now_s - (station.heard_s or now_s) < _BACKLOG_STALLED_S
    return station.derive_from_s is None and not draining


def _since_s(station: StationRow, now_s: int) -> int:
    waiting_s = station.judge_from_s if _is_whole(station, now_s) else None
    since_s = earliest(station.judged_s, waiting_s)
    if since_s is None:
        return now_s if station.fresh_s is None else station.fresh_s
    return since_s


def _close_orphan(archive: Archive, alert: Alert, now_s: int) -> None:
    why = "its rule was changed or removed"
    archive.alerts.update(alert.id, cleared_s=now_s, cleared_because=why)
    history.announce(archive, alert, now_s, history.CLEARED, why)


def _end_shelves(evidence: Evidence) -> None:
    archive, now_s = evidence.archive, evidence.now_s
    for alert in archive.alerts.open(evidence.station.id):
        if alert.shelved_until_s is not None and not alert.is_shelved(now_s):
            archive.alerts.end_shelf(alert.station_id, alert.rule)
            history.call_again(archive, alert, now_s, history.UNSHELVED, "Its time is up")
