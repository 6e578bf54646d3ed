"""Fits a model to a site: its parameters, its usual year, and how wide its bands must be."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from cryogauge.core.errors import give_warning
from cryogauge.core.site import Site
from cryogauge.forecast.hindcast import hindcast_readings
from cryogauge.forecast.misfit import Misfit, recency, usable_readings
from cryogauge.forecast.parameters import Parameters, default_parameters
from cryogauge.forecast.search import search
from cryogauge.forecast.simulate import warn_of_caveats, with_usual_course
from cryogauge.models.model import Model
from cryogauge.models.seasons import season_around

FEWEST_READINGS = 8
_MEMBERS = 128
_USUAL_SPREAD, _USUAL_NOISE = 1.15, 1.35
_NARROWEST, _WIDEST = 0.6, 3.0
# Above 90%, because these readings have already been seen by the search for parameters.
_SHARE_IN_BAND = 0.91
_IMAGINED_READINGS = 15


def fit(model: Model, site: Site) -> Parameters:
    """Uses nothing from after the site's `fit_until`."""
    until = min(site.fit_until or date.max, site.weather.end)
    defaults = replace(default_parameters(model, site), site=site.name)
    site = replace(site, weather=site.weather.between(date.min, until))
    misfit = Misfit(model, site) if len(site.weather) else None
    counted = (
        [s for s in misfit.series if s.name == model.target or not s.readings] if misfit else []
    )
    count = sum(len(series.days) for series in counted)
    if misfit is None or count < FEWEST_READINGS:
        message = (
            f"{site.name} has {count} usable readings up to {until} and a fit needs "
            f"{FEWEST_READINGS}, so the parameters are the defaults"
        )
        if misfit and (reliable := model.first_reliable_day(site)) > site.weather.start:
            message += (
                f". None before {reliable} counts, for the weather begins in the cold season: "
                "add it from the summer before"
            )
        give_warning(message, stacklevel=2)
        return defaults
    warn_of_caveats(model, site)
    values = search(model.priors(site), misfit)
    fitted = replace(defaults, values=values, fitted_until=until, readings=count)
    return _with_honest_band(model, site, with_usual_course(model, site, fitted))


def _with_honest_band(model: Model, site: Site, parameters: Parameters) -> Parameters:
    """Scale the errors of model and readings until hindcasts hold their share of the readings."""
    readings = usable_readings(model, site, model.target)
    if len(readings) < FEWEST_READINGS:
        return parameters
    treatment = model.treatment
    earliest = readings[-1].date - timedelta(365 * treatment.band_years)
    first = season_around(earliest, site.latitude)[0]
    warmed_from = first - timedelta(treatment.warm_up_days)
    site = replace(site, weather=site.weather.between(warmed_from, readings[-1].date))
    readings = [r for r in readings if r.date >= first and r.value > 0]
    if len(readings) < FEWEST_READINGS:
        return parameters
    # Tomorrow's reading of a daily gauge would test the gauge, and not the model.
    daily = sum(r.variable == model.target and r.date >= first for r in site.observed)
    is_daily = daily > 2 * len(readings) or treatment.automatic_every_days == 1
    leads_days = treatment.band_leads_days if is_daily else (1,)
    # The leads take turns, and so cost no more than one.
    turns = [(readings[n :: len(leads_days)], lead) for n, lead in enumerate(leads_days)]
    readings = [reading for turn, _ in turns for reading in turn]
    weights = recency(np.array([r.date.toordinal() for r in readings]))
    trust = len(readings) / (len(readings) + _IMAGINED_READINGS)

    # Members answer their spread less than in proportion, so a second round corrects the first.
    spread, noise = _USUAL_SPREAD, _USUAL_NOISE
    for _ in range(2):
        trial = replace(parameters, spread=spread, noise=noise)
        results = [
            result
            for turn, lead in turns
            for result in hindcast_readings(model, site, trial, turn, lead, members=_MEMBERS)
        ]
        q05, q50, q95, read = np.array([(r.q05, r.q50, r.q95, r.observed) for r in results]).T
        needed = np.abs(read - q50) / np.maximum(np.where(read < q50, q50 - q05, q95 - q50), 1e-6)
        scale = np.quantile(needed, _SHARE_IN_BAND, weights=weights, method="inverted_cdf")
        scale = float(np.clip(scale * spread / _USUAL_SPREAD, _NARROWEST, _WIDEST)) ** trust
        spread, noise = _USUAL_SPREAD * scale, _USUAL_NOISE * scale
    return replace(parameters, spread=round(spread, 3), noise=round(noise, 3))
