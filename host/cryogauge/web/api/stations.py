"""Stations, their loggers and their forecasts."""

from fastapi import APIRouter, Request, Response

from cryogauge.service.forecasting import forecast_views
from cryogauge.service.ground_views import GroundView, ground_view
from cryogauge.service.loggers import logger_views
from cryogauge.service.overview import Summary, overview
from cryogauge.service.sediment_views import CurveView, curve_views
from cryogauge.service.stations import list_stations
from cryogauge.service.views import StationView, station_view
from cryogauge.web.access import VIEWER
from cryogauge.web.api.common import Page, PageSize, TheArchive, TheStation, link_next

router = APIRouter(tags=["Stations"])


@router.get("/overview", openapi_extra=VIEWER)
def worst_first(archive: TheArchive, page: Page) -> list[Summary]:
    """A line for each station, the worst first."""
    return page(overview(archive))


@router.get("/stations", openapi_extra=VIEWER)
def stations(
    archive: TheArchive,
    request: Request,
    response: Response,
    after: str = "",
    limit: PageSize = 100,
) -> list[StationView]:
    """Stations in order of name."""
    found = list_stations(archive, after, limit + 1)
    if len(found) > limit:
        link_next(request, response, after=found[limit - 1].name)
    return [station_view(archive, one) for one in found[:limit]]


@router.get("/stations/{name}", openapi_extra=VIEWER)
def station(archive: TheArchive, station: TheStation) -> StationView:
    """One station, with its latest values, limits and problems."""
    return station_view(archive, station)


@router.get("/stations/{name}/forecast", openapi_extra=VIEWER)
def forecast(archive: TheArchive, station: TheStation) -> forecast_views.ForecastView | None:
    """The latest forecast, or null if none has been issued."""
    return forecast_views.forecast_view(archive, station)


@router.get("/stations/{name}/past-forecasts", openapi_extra=VIEWER)
def past_forecasts(
    archive: TheArchive, station: TheStation, page: Page
) -> list[forecast_views.PastForecast]:
    """Recent forecasts beside what was then read, oldest first."""
    return page(forecast_views.past_forecasts(archive, station))


@router.get("/stations/{name}/sediment-curves", openapi_extra=VIEWER)
def sediment_curves(archive: TheArchive, station: TheStation, page: Page) -> list[CurveView]:
    """The curves that give its sediment now, with their samples."""
    return page(curve_views(archive, station))


@router.get("/stations/{name}/ground", openapi_extra=VIEWER)
def ground(archive: TheArchive, station: TheStation) -> GroundView:
    """The latest temperatures, frost and thaw in the ground, and the latest probings."""
    return ground_view(archive, station)


@router.get("/stations/{name}/loggers", openapi_extra=VIEWER)
def loggers(archive: TheArchive, station: TheStation, page: Page) -> list[logger_views.LoggerView]:
    """Each logger's last contact, backlog and room."""
    return page(logger_views.logger_views(archive, station))


@router.get("/stations/{name}/events", openapi_extra=VIEWER)
def events(archive: TheArchive, station: TheStation, page: Page) -> list[logger_views.EventView]:
    """What its loggers recorded about themselves, newest first."""
    return page(logger_views.event_views(archive, station, page.offset + page.limit + 1))


@router.get("/stations/{name}/gaps", openapi_extra=VIEWER)
def gaps(archive: TheArchive, station: TheStation, page: Page) -> list[logger_views.GapView]:
    """Records that its loggers lost, newest first."""
    return page(logger_views.gap_views(archive, station))


@router.get("/stations/{name}/rejects", openapi_extra=VIEWER)
def rejects(archive: TheArchive, station: TheStation, page: Page) -> list[logger_views.RejectView]:
    """Messages that were set aside, newest first."""
    return page(logger_views.reject_views(archive, station))
