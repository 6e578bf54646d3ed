"""Simulation from weather alone."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import give_warning
from cryogauge.core.site import Daily, Site
from cryogauge.forecast.ensemble import site_forcing
from cryogauge.forecast.misfit import recency, usable_readings
from cryogauge.forecast.parameters import Parameters, default_parameters
from cryogauge.models.model import Array, Model
from cryogauge.models.seasons import season_around

_KNOTS = np.linspace(0, 365, 37)
_SIMULATED_WIDTH_DAYS, _READ_WIDTH_DAYS = 7.0, 15.0
_IMAGINED_READINGS = 3.0
_SEASONS_FOR_HALF_WEIGHT = 2.0
_SMALL_SHARE = 0.25


def simulate(model: Model, site: Site, parameters: Parameters | None = None) -> Daily:
    """The model's outputs at the end of each day of the site's weather. Uses no reading."""
    parameters = parameters or default_parameters(model, site)
    warn_of_caveats(model, site)
    outputs = _unblended(model, site, parameters)
    if parameters.usual_weight and max(parameters.usual, default=0) > 0:
        target = outputs[model.target]
        knots = np.linspace(0, 365, len(parameters.usual))
        usual = np.interp(_days_into_season(site), knots, parameters.usual)
        # The pull fades with the value itself, so that it neither starts nor ends a season.
        fade = np.maximum(target, _SMALL_SHARE * max(parameters.usual))
        factor = np.maximum(1 + parameters.usual_weight * (usual - target) / fade, 0)
        outputs |= {name: outputs[name] * factor for name in (model.target, *model.parts)}
    return Daily(site.weather.start, {name: outputs[name] for name in model.shown})


def warn_of_caveats(model: Model, site: Site) -> None:
    caveats = model.caveats(site, site_forcing(model, site))
    if model.first_reliable_day(site) > site.weather.start:
        caveats.append(
            f"the weather begins in the cold season, on {site.weather.start}, so the model "
            "misses whatever built up before then in that first season"
        )
    for caveat in caveats:
        give_warning(f"{site.name}: {caveat}", stacklevel=3)


def with_usual_course(model: Model, site: Site, parameters: Parameters) -> Parameters:
    """Add the mean simulated season, corrected by the readings.

    Weather records and models both exaggerate how one year differs from another, so a blend
    with the usual year is closer to the truth than either.
    """
    if not model.treatment.usual_weight:
        return parameters
    readings = [r for r in usable_readings(model, site, model.target) if r.value > 0]
    simulated = _unblended(model, site, parameters)[model.target]
    present, into = simulated > 0, _days_into_season(site)
    if not readings or not present.any():
        return parameters
    near = _nearness(into[present], _SIMULATED_WIDTH_DAYS)
    usual = near @ simulated[present] / np.maximum(near.sum(axis=1), 1e-6)
    days = np.array([(r.date - site.weather.start).days for r in readings])
    misses = np.array([r.value for r in readings]) - np.interp(into[days], _KNOTS, usual)
    near = _nearness(into[days], _READ_WIDTH_DAYS) * recency(days)
    usual += near @ misses / (near.sum(axis=1) + _IMAGINED_READINGS)
    seasons = len({season_around(r.date, site.latitude) for r in readings}) - 1
    weight = model.treatment.usual_weight * seasons / (seasons + _SEASONS_FOR_HALF_WEIGHT)
    course = tuple(np.maximum(usual, 0).round(1).tolist())
    return replace(parameters, usual=course, usual_weight=round(weight, 3))


def _unblended(model: Model, site: Site, parameters: Parameters) -> dict[str, Array]:
    values = np.array([[parameters.values[name]] for name in model.priors(site)], np.float32)
    outputs = model.stepper.run(model.initial_state(site, 1), values, site_forcing(model, site))
    return dict(zip(model.outputs, outputs[:, :, 0].astype(np.float64), strict=True))


def _days_into_season(site: Site) -> NDArray[np.int64]:
    return np.array([(d - season_around(d, site.latitude)[0]).days for d in site.weather.dates])


def _nearness(days: NDArray[np.int64], width_days: float) -> Array:
    return np.exp(-0.5 * ((_KNOTS[:, None] - days) / width_days) ** 2)
