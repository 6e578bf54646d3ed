"""Fitting, simulating and hindcasting a model at a site."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from cryogauge.core.errors import InputError
from cryogauge.core.site import Daily, Site
from cryogauge.forecast.fit import fit as fit_model
from cryogauge.forecast.hindcast import Hindcast, hindcast_readings
from cryogauge.forecast.parameter_file import read_parameters
from cryogauge.forecast.parameters import Parameters, default_parameters
from cryogauge.forecast.simulate import simulate, warn_of_caveats
from cryogauge.formats.sites.folder import read_site
from cryogauge.formats.text import warn
from cryogauge.models.model import find_model


def open_site(site: str | Path, home: Path | None = None, model: str | None = None) -> Site:
    """A site folder, or else a station of that name, as `model` or its first model sees it."""
    path = Path(site)
    if path.name != str(site) or _holds_a_site(path):
        return read_site(path)
    # Imported here so that work on a folder does not wait for the database.
    from cryogauge.service.forecasting.station_site import station_site
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station
    from cryogauge.service.upkeep import catch_up

    try:
        with open_archive(home) as archive:
            station = get_station(archive, str(site))
            catch_up(archive, station)
            try:
                return station_site(archive, station, model and find_model(model).name)
            except InputError as error:
                unusable = error
    except InputError as error:
        if path.exists():
            return read_site(path)
        raise InputError(f"{site}: is neither a site folder nor a station. {error}") from None
    raise unusable


def _holds_a_site(folder: Path) -> bool:
    try:
        return (folder / "site.toml").exists()
    except OSError:
        return True  # The reader explains what is wrong.


def fit(model: str, site: Site, until: date | None = None) -> Parameters:
    """Fit to what was seen up to `until`, or else the site's `fit_until`, or else the end."""
    return fit_model(find_model(model, site), replace(site, fit_until=until or site.fit_until))


def run(model: str, site: Site, params: Parameters | Path | None = None) -> Daily:
    """Simulate from weather alone."""
    return simulate(find_model(model, site), site, _parameters(model, site, params))


def hindcast(
    model: str,
    site: Site,
    params: Parameters | Path | None = None,
    lead_days: int = 1,
    *,
    past_weather: bool = False,
) -> list[Hindcast]:
    """Forecast each reading after the fit period from those at least `lead_days` older.

    The days in between have the weather that really followed, unless `past_weather`.
    """
    found, parameters = find_model(model, site), _parameters(model, site, params)
    fitted_until = parameters.fitted_until if parameters.site == site.name else None
    until = site.fit_until or fitted_until or date.min
    if fitted_until and fitted_until > until:
        warn(f"the parameters were fitted up to {fitted_until}, so they flatter these hindcasts.")
    later = [r for r in site.observed if r.variable == found.target and r.date > until]
    readings = [r for r in later if site.weather.start <= r.date <= site.weather.end]
    if len(readings) < len(later):
        warn(f"{site.name}: left out {len(later) - len(readings)} reading(s) that have no weather.")
    if not later:
        after = f" after {until}, where the fit period ends" if until > date.min else ""
        warn(f"{site.name}: has no readings of {found.target}{after}.")
    warn_of_caveats(found, site)
    readings.sort(key=lambda reading: reading.date)
    return hindcast_readings(
        found, site, parameters, readings, lead_days, past_weather=past_weather
    )


def _parameters(model: str, site: Site, params: Parameters | Path | None) -> Parameters:
    if isinstance(params, Parameters):
        return params
    found = find_model(model, site)
    return read_parameters(Path(params), found, site) if params else default_parameters(found, site)
