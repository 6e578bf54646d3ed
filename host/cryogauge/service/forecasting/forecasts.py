"""Issues and stores a station's forecast, with a part for each of its models."""

from contextlib import AbstractContextManager
from functools import partial

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Forecast, RiverForecast
from cryogauge.forecast.issue import Basis, Members, Weather, issue, withheld
from cryogauge.forecast.lake.part import LackingError
from cryogauge.forecast.lake.settings import VARIABLES as LAKE_PARTS
from cryogauge.forecast.parameter_file import read_parameters
from cryogauge.forecast.parameters import Parameters, default_parameters
from cryogauge.forecast.river.issue import issue_river
from cryogauge.forecast.settings import ForecastSettings
from cryogauge.models.model import find_model
from cryogauge.service.forecasting.jobs import Compute, here
from cryogauge.service.forecasting.lakes.parts import LakeParts
from cryogauge.service.forecasting.overtaking import LAST_CHANGE, last_change
from cryogauge.service.forecasting.station_reach import ReachRecord
from cryogauge.service.forecasting.subjects import SUBJECTS
from cryogauge.service.forecasting.subjects.subject import Subject
from cryogauge.service.stations import Station, get_station
from cryogauge.service.upkeep import catch_up, shown_as_problem

Runs = dict[str, tuple[Forecast, Members]]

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
    known = {LAST_CHANGE: last_change(archive, station)}
    place, previous = station.settings, archive.forecasts.latest(station.id)
    earlier = _parts_by_model(previous, now_s)
    subjects = {n: SUBJECTS[n](archive, station, now_s, earlier.get(n)) for n in place.models}
    attempt = partial(_attempt, archive, station)

    runs: Runs = {}
    for name in SUBJECTS:
        with attempt(name):
            if name in subjects and (run := _issued(name, subjects[name], compute)):
                runs[name] = run
    issued = {name: part for name, (part, _) in runs.items()}
    river = None
    with attempt("river"):
        river = _river(subjects["ice"], compute) if place.reach else None
    inflow_at = partial(_inflow, archive, station, runs, now_s, compute)
    lake = LakeParts(archive, station, now_s, earlier, issued.get("ice"), inflow_at)
    for name in LAKE_PARTS:
        with attempt(name):
            if name in place.lake_parts:
                issued[name] = lake.issue(name)

    failures = _failures(archive, station)
    # A lake's part that is withheld is stored, so that an old plan does not stand.
    if not (river or issued or place.lake_parts):
        _fail_as_a_whole(archive, station, failures)
        return None
    first, *others = (
        *(issued.get(n) or _withheld(n, one, failures.get(n)) for n, one in subjects.items()),
        *(issued.get(n) or lake.withheld(n, failures[n]) for n in place.lake_parts),
    )
    warnings = (*_of_river(first, river, failures.get("river")), *first.warnings)
    inputs = {**first.inputs, **known}
    update = {"others": tuple(others), "river": river, "warnings": warnings, "inputs": inputs}
    if (forecast := first.model_copy(update=update)) != previous:
        archive.forecasts.add(station.id, forecast)
    return forecast


def _parts_by_model(stored: Forecast | None, now_s: int) -> dict[str, Forecast]:
    return {part.model: part for part in stored.parts if part.issued_s <= now_s} if stored else {}


def _attempt(archive: Archive, station: Station, name: str) -> AbstractContextManager[None]:
    """Made also for a part that the station no longer has, to clear that part's problem."""
    return shown_as_problem(archive, station, _PART.format(name))


def _failures(archive: Archive, station: Station) -> dict[str, str]:
    problems, names = archive.stations.problems(station.id), (*SUBJECTS, "river", *LAKE_PARTS)
    return {name: why for name in names if (why := problems.get(_PART.format(name)))}


def _fail_as_a_whole(archive: Archive, station: Station, failures: dict[str, str]) -> None:
    """With nothing to show, any failures of the parts are the whole forecast's."""
    for name in failures:
        archive.stations.set_problem(station.id, _PART.format(name), None)
    if failures:
        raise InputError(" ".join(dict.fromkeys(failures.values())))


def _issued(name: str, subject: Subject, compute: Compute) -> tuple[Forecast, Members] | None:
    if not (subject.basis and subject.member_weather):
        return None
    site = subject.basis.site
    model = find_model(name, site)
    parameters = default_parameters(model, site)
    if subject.params:
        parameters = read_parameters(subject.archive.home / subject.params, model, site)
    grounds = (parameters, subject.basis, subject.member_weather, subject.place.forecast.public())
    forecast, members = compute(partial(_issue, name, *grounds, subject.now_s))
    return subject.completed(forecast, members), members


def _inflow(
    archive: Archive, station: Station, runs: Runs, now_s: int, compute: Compute, source: Station
) -> tuple[Forecast, Members]:
    """Another station's is run afresh, since a stored forecast has no members, and may be old."""
    if source.id == station.id:
        if "runoff" not in runs:
            raise LackingError("It needs this station's runoff forecast.")
        return runs["runoff"]
    previous = _parts_by_model(archive.forecasts.latest(source.id), now_s).get("runoff")
    subject = SUBJECTS["runoff"](archive, source, now_s, previous)
    if run := _issued("runoff", subject, compute):
        return run
    raise LackingError(f"Station {source.name}, whose flow it needs, lacks {subject.lacking}.")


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
