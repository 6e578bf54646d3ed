"""Alerts, and what people do with them."""

from functools import partial
from typing import Literal

from fastapi import APIRouter
from pydantic import Field

from cryogauge.archive import Archive
from cryogauge.archive.alerts import Alert
from cryogauge.service.alerting import alerts as service
from cryogauge.service.alerting.alert_views import (
    AlertView,
    EntryView,
    FiringView,
    alert_views,
    firing_view,
    history_views,
)
from cryogauge.service.alerting.rule_replay import MAX_RULE_LENGTH, replay_rules
from cryogauge.service.upkeep import catch_up
from cryogauge.web.access import OPERATOR, VIEWER, Me
from cryogauge.web.api.common import Body, Id, Page, PageById, TheArchive, TheStation, period_s

router = APIRouter(tags=["Alerts"])


class Note(Body):
    text: str = Field(max_length=service.MAX_NOTE_LENGTH)


class Shelf(Body):
    hours: float = Field(gt=0, le=service.MAX_SHELF_HOURS)
    reason: str = Field("", max_length=service.MAX_NOTE_LENGTH)


class Trial(Body):
    rule: str | None = Field(
        None, max_length=MAX_RULE_LENGTH, description="TOML. Default: its own rules."
    )
    start: str | None = Field(None, max_length=40, description="UTC unless it has an offset.")
    end: str | None = Field(None, max_length=40)


def _view(archive: Archive, alert: Alert) -> AlertView:
    return alert_views(archive, [alert])[0]


@router.get("/alerts", openapi_extra=VIEWER)
def alerts(
    archive: TheArchive,
    page: PageById,
    station: str | None = None,
    state: Literal["open", "cleared"] | None = None,
) -> list[AlertView]:
    """Alerts, the last filed first. Cleared ones are included unless `state` is given."""
    is_open = None if state is None else state == "open"
    return alert_views(archive, page(partial(service.list_alerts, archive, station, is_open)))


@router.get("/alerts/{alert_id}", openapi_extra=VIEWER)
def alert(archive: TheArchive, alert_id: Id) -> AlertView:
    """One alert."""
    return _view(archive, service.get_alert(archive, alert_id))


@router.get("/alerts/{alert_id}/history", openapi_extra=VIEWER)
def history(archive: TheArchive, alert_id: Id, page: Page) -> list[EntryView]:
    """All that has happened to it, oldest first."""
    return page(history_views(archive, alert_id))


@router.post("/alerts/{alert_id}/acknowledge", openapi_extra=OPERATOR)
def acknowledge(archive: TheArchive, alert_id: Id, me: Me) -> AlertView:
    """Say that you have seen it, which ends escalation. It stays open until the data clear it."""
    return _view(archive, service.acknowledge(archive, alert_id, me.name))


@router.post("/alerts/{alert_id}/notes", openapi_extra=OPERATOR, status_code=201)
def add_note(archive: TheArchive, alert_id: Id, note: Note, me: Me) -> AlertView:
    """Add a note to its history."""
    return _view(archive, service.add_note(archive, alert_id, me.name, note.text))


@router.put("/alerts/{alert_id}/shelf", openapi_extra=OPERATOR)
def shelve(archive: TheArchive, alert_id: Id, shelf: Shelf, me: Me) -> AlertView:
    """Send no messages about its rule at its station for some hours."""
    return _view(archive, service.shelve(archive, alert_id, me.name, shelf.hours, shelf.reason))


@router.delete("/alerts/{alert_id}/shelf", openapi_extra=OPERATOR)
def unshelve(archive: TheArchive, alert_id: Id, me: Me) -> AlertView:
    """Take it off the shelf early."""
    return _view(archive, service.unshelve(archive, alert_id, me.name))


@router.post("/stations/{name}/rule-replay", openapi_extra=OPERATOR)
def replay(archive: TheArchive, station: TheStation, trial: Trial, page: Page) -> list[FiringView]:
    """When rules would have fired, by the archive, oldest first. Nothing is stored."""
    start_s, end_s = period_s(trial.start, trial.end)
    period = (start_s if trial.start else None, end_s if trial.end else None)
    catch_up(archive, station)
    firings = replay_rules(archive, station.name, trial.rule, *period)
    return [firing_view(one) for one in page(firings)]
