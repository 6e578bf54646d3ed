"""Readies the alerts of a restored archive, which knows nothing of what was said since its backup.

Nobody is called about them until new records show that they still stand. Then the calls go on
from where they were.
"""

from cryogauge.alerts import history
from cryogauge.alerts.delivery.desk import NO_ALARM
from cryogauge.archive import Archive
from cryogauge.archive.changes import RESTORE
from cryogauge.core.times import HOUR_S, iso

# A backup so young is a move to another computer, and what was on its way is still owed.
STILL_NEWS_S = HOUR_S
_MOST_SKIPPED_IDS = 30_000_000


def hold_old_alerts(archive: Archive, backup_s: int, now_s: int, who: str) -> None:
    summary = f"Restored from the backup of {iso(backup_s)}"
    with archive.transaction():
        for station in archive.stations.live():
            archive.changes.log(station.id, now_s, who, RESTORE, summary)
        # A program takes an event whose id it has seen for a repeat, so each second skips one.
        archive.history.skip_ids(min(max(now_s - backup_s, 0), _MOST_SKIPPED_IDS))
        if now_s - backup_s <= STILL_NEWS_S:
            return
        held = {alert.id for alert in archive.alerts.unanswered()}
        for message in archive.outbox.made_before(now_s):
            archive.outbox.remove(message.id)
            if message.alert_id and message.urgency != NO_ALARM:
                archive.outbox.forget_call(message.alert_id, message.route)
                held.add(message.alert_id)
        while entries := archive.history.waiting(1000):
            for entry in entries:
                archive.history.done(entry.id)
        for alert_id in sorted(held):
            if (alert := archive.alerts.get(alert_id)) and alert.cleared_s is None:
                archive.alerts.update(alert_id, paging_s=None)
                text = f"{summary}. Calls go on once new records show that it still stands"
                archive.history.add(alert_id, now_s, history.WITHHELD, text)
