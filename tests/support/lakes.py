"""A made-up lake, whose readings come from the model with known parameters, plus noise."""

from dataclasses import replace
from datetime import date

import numpy as np

from cryogauge.core.site import CoverDates, Daily, Observation, Site, winter_of
from cryogauge.forecast.parameters import default_parameters
from cryogauge.forecast.simulate import simulate
from cryogauge.models.ice.model import MODEL

TRUTH = {"snow_w_m_k": 0.3, "store_depth_m": 4.0, "rival_growth_cm2_k_d": 6.0}


def made_up_weather(years, first=date(2000, 8, 1), seed=1):
    days, random = round(years * 365.25), np.random.default_rng(seed)
    spells_c = np.convolve(random.normal(0, 1.8, days), np.ones(5), "same")
    air_c = 1 + 15 * np.cos(2 * np.pi * (np.arange(days) + 12) / 365.25) + spells_c
    return Daily(first, {"air_temp_c": air_c, "precip_mm": random.gamma(0.5, 3.2, days)})


def lake(years=2, **fields):
    usual = Site("Made-up", "lake", 63, 27, made_up_weather(years), mean_depth_m=8)
    return replace(usual, **fields)


def with_values(site, **values):
    defaults = default_parameters(MODEL, site)
    return replace(defaults, values=defaults.values | values)


def measured_lake(years=8, fit_years=5):
    site = lake(years, fit_until=date(2000 + fit_years, 7, 31))
    true_cm = simulate(MODEL, site, with_values(site, **TRUTH)).columns["ice_cm"]
    read_cm = true_cm * np.random.default_rng(2).lognormal(0, 0.05, len(true_cm))
    days = list(zip(site.weather.dates, read_cm.round(1).tolist(), strict=True))
    observed = [Observation(day, "ice_cm", cm) for day, cm in days[::14] if cm > 5]
    winters = [[d for d, cm in days if cm and winter_of(d) == 2001 + n] for n in range(years)]
    covers = [CoverDates(2001 + n, icy[0], icy[-1]) for n, icy in enumerate(winters)]
    return replace(site, observed=observed, cover_dates=covers)


def write_folder(folder, site):
    weather = zip(site.weather.dates, *site.weather.columns.values(), strict=True)
    files = {
        "site.toml": ['kind = "lake"', "latitude = 63", "longitude = 27", "mean_depth_m = 8"]
        + [f"fit_until = {site.fit_until}"] * bool(site.fit_until),
        "weather.csv": ["date,air_temp_c,precip_mm"]
        + [f"{day},{air_c:.2f},{mm:.2f}" for day, air_c, mm in weather],
        "observed.csv": ["date,ice_cm"] + [f"{r.date},{r.value}" for r in site.observed],
        "ice_dates.csv": ["winter,ice_on,ice_off"]
        + [f"{c.winter},{c.ice_on},{c.ice_off}" for c in site.cover_dates],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        if len(lines) > 1:
            (folder / name).write_text("\n".join(lines) + "\n")
    return folder
