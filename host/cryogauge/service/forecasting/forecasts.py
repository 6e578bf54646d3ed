"""Issues and stores a station's forecast, with a part for each of its models."""

from functools import partial

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Forecast, RiverForecast
from cryogauge.forecast.issue import Basis, Members, Weather, issue, withheld
from cryogauge.forecast.parameter_file import read_parameters
from cryogauge.forecast.parameters import Parameters, default_parameters
from cryogauge.forecast.river.issue import issue_river
from cryogauge.forecast.settings import ForecastSettings
from cryogauge.models.model import find_model
from cryogauge.service.forecasting.jobs import Compute, here
from cryogauge.service.forecasting.station_reach import ReachRecord
from cryogauge.service.forecasting.subjects import SUBJECTS
from cryogauge.service.forecasting.subjects.subject import Subject
from cryogauge.service.stations import Station, get_station
from cryogauge.service.upkeep import catch_up, shown_as_problem

_PART = "{} forecast"
_STILL_OPEN = (
    "The cover may not have reached this station. These thicknesses are those of still water at "
    "the shore, and the channel may be open."
)


def current_forecast(archive: Archive, name: str, compute: Compute = here) -> Forecast:
    """Issue a forecast from all that the archive now holds."""
    station = get_station(archive, name)
    catch_up(archive, station)
    if forecast := update_forecast(archive, station, station.now_s(), compute):
        return forecast
    if not (models := station.settings.models):
        where = "is on land" if station.settings.kind == "land" else "has ice = false"
        raise InputError(
            f"Station {name} {where}, and forecasts nothing. Add [snow] or [runoff] to its file."
        )
    raise InputError(
        f"Station {name} has nothing to forecast from this season. "
        f"It needs {SUBJECTS[models[0]].lacking}."
    )


def update_forecast(
    archive: Archive, station: Station, now_s: int, compute: Compute = here
) -> Forecast | None:
    """None if there is nothing to forecast from. Uses nothing recorded after `now_s`.

    A model that fails is the station's problem, and leaves the others' forecasts.
    """
    previous = archive.forecasts.latest(station.id)
    earlier = {p.model: p for p in previous.parts if p.issued_s <= now_s} if previous else {}
    subjects = {
        name: SUBJECTS[name](archive, station, now_s, earlier.get(name))
        for name in station.settings.models
    }
    issued: dict[str, Forecast | None] = {}
    for name in SUBJECTS:
        with shown_as_problem(archive, station, _PART.format(name)):
            issued[name] = _issued(name, subjects[name], compute) if name in subjects else None
    river = None
    with shown_as_problem(archive, station, _PART.format("river")):
        river = _river(subjects["ice"], compute) if station.settings.reach else None
    problems = archive.stations.problems(station.id)
    failures = {n: why for n in (*SUBJECTS, "river") if (why := problems.get(_PART.format(n)))}

    if river or any(issued.values()):
        first, *others = (
            issued.get(name) or _withheld(name, subject, failures.get(name))
            for name, subject in subjects.items()
        )
        warnings = (*_of_river(first, river, failures.get("river")), *first.warnings)
        update = {"others": tuple(others), "river": river, "warnings": warnings}
        if (forecast := first.model_copy(update=update)) != previous:
            archive.forecasts.add(station.id, forecast)
        return forecast
    # With nothing to show, the failures are the whole forecast's.
    for name in failures:
        archive.stations.set_problem(station.id, _PART.format(name), None)
    if failures:
        raise InputError(" ".join(dict.fromkeys(failures.values())))
    return None


def _issued(name: str, subject: Subject, compute: Compute) -> Forecast | None:
    if not (subject.basis and subject.member_weather):
        return None
    site = subject.basis.site
    model = find_model(name, site)
    parameters = default_parameters(model, site)
    if subject.params:
        parameters = read_parameters(subject.archive.home / subject.params, model, site)
    grounds = (parameters, subject.basis, subject.member_weather, subject.place.forecast.public())
    return subject.completed(*compute(partial(_issue, name, *grounds, subject.now_s)))


def _issue(
    name: str,
    parameters: Parameters,
    basis: Basis,
    weather: Weather,
    settings: ForecastSettings,
    now_s: int,
) -> tuple[Forecast, Members]:
    """A model holds compiled code, so it travels by name."""
    return issue(find_model(name, basis.site), parameters, basis, weather, settings, now_s)


def _withheld(name: str, subject: Subject, failure: str | None) -> Forecast:
    reason = failure or f"The station needs {subject.lacking}."
    return withheld(name, subject.span()[1], reason, subject.now_s, subject.previous)


def _river(ice: Subject, compute: Compute) -> RiverForecast | None:
    """It shares the ice's weather, and nothing else."""
    if not (ice.place.reach and ice.member_weather):
        return None
    days = ice.member_weather.recorded.central
    record = ReachRecord(ice.archive, ice.station, days.start, days.end, ice.now_s)
    return compute(partial(issue_river, record.basis(ice.place.reach), ice.member_weather))


def _of_river(ice: Forecast, river: RiverForecast | None, failure: str | None) -> list[str]:
    if failure:
        return [f"There is no river forecast. {failure}"]
    return [_STILL_OPEN] if river and ice.variables and not river.has_come("front_arrival") else []
