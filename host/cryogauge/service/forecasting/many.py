"""Fits and forecasts of many sites in one go, on Dask if the home's settings say so."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Generic

from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.core.errors import InputError, collected_warnings
from cryogauge.core.forecast import Forecast
from cryogauge.forecast.parameter_file import write_parameters
from cryogauge.forecast.parameters import Parameters
from cryogauge.formats.text import warn
from cryogauge.models.model import find_model
from cryogauge.service.forecasting import modelling
from cryogauge.service.forecasting.cluster import Cluster, dask_settings
from cryogauge.service.forecasting.forecasts import current_forecast
from cryogauge.service.forecasting.jobs import Compute, Result, here
from cryogauge.service.home import find_home
from cryogauge.service.stations import list_stations


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """A site's result, or else why it has none."""

    name: str
    result: Result | None
    failure: str | None = None


def stations_with(archive: Archive, model: str | None = None) -> list[str]:
    """The stations that forecast with that model, or with any. Replays are left out."""
    wanted = model and find_model(model).name
    names = [
        station.name
        for station in list_stations(archive)
        if station.row.clock_s is None
        for outline in [station.outline]
        if any(wanted in (None, name) for name in (*outline.models, *outline.lake_parts))
    ]
    if not names:
        raise InputError(f"No live station forecasts {wanted or 'anything'}. Name one, or add one.")
    return names


def forecast_many(archive: Archive, stations: Sequence[str]) -> Iterator[Outcome[Forecast]]:
    """Issue each station's forecast. They come in the order given.

    A local Dask cluster imports the calling script again: put the call under
    `if __name__ == "__main__":`.
    """
    return _each(list(dict.fromkeys(stations)), partial(current_forecast, archive), archive.home)


def fit_many(
    model: str,
    sites: Sequence[str],
    folder: Path,
    until: date | None = None,
    home: Path | None = None,
) -> Iterator[Outcome[Parameters]]:
    """Fit each site or station, as `forecast_many` forecasts, and write `NAME.toml` in `folder`."""
    find_model(model)
    paths = {site: parameter_file(folder, site) for site in sites}
    for name, count in Counter(path.name.casefold() for path in paths.values()).items():
        if count > 1:
            raise InputError(f"{count} sites would be written to {name}. Fit them separately.")
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be made a folder ({error.strerror}). With several sites, --out "
            "names the folder for their files."
        ) from None

    def fit_one(name: str, compute: Compute) -> Parameters:
        site = modelling.open_site(name, home, model)
        fitted = compute(partial(modelling.fit, model, site, until))
        write_parameters(paths[name], fitted)
        return fitted

    return _each(list(paths), fit_one, find_home(home))


def parameter_file(folder: Path, site: str) -> Path:
    return folder / f"{Path(os.path.abspath(site)).name}.toml"


def _each(
    names: Sequence[str], work: Callable[[str, Compute], Result], home: Path
) -> Iterator[Outcome[Result]]:
    with ExitStack() as stack:
        if len(names) > 1 and (settings := dask_settings(home)):
            pool = ThreadPoolExecutor(settings.at_once)
            stack.callback(pool.shutdown, cancel_futures=True)
            cluster = stack.enter_context(closing(Cluster(settings, home)))
            attempts = pool.map(partial(_attempt, work, cluster), names)
        else:
            attempts = map(partial(_attempt, work, here), names)
        for outcome, warnings in attempts:
            for message in warnings:
                warn(message if outcome.name in message else f"{outcome.name}: {message}")
            yield outcome


def _attempt(
    work: Callable[[str, Compute], Result], compute: Compute, name: str
) -> tuple[Outcome[Result], list[str]]:
    with collected_warnings() as warnings:
        try:
            return Outcome(name, work(name, compute)), warnings
        except ArchiveError:
            raise
        except InputError as error:
            return Outcome(name, None, str(error)), warnings
        except Exception as error:
            return Outcome(name, None, f"{type(error).__name__}: {error}"), warnings
