from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from cryogauge.core.errors import InputWarning
from cryogauge.core.site import Daily, winter_of
from cryogauge.forecast.fit import fit
from cryogauge.forecast.hindcast import hindcast_readings
from cryogauge.forecast.simulate import simulate
from cryogauge.models.ice.model import MODEL
from tests.support.lakes import measured_lake, with_values

SITE = measured_lake()
LATER = [reading for reading in SITE.observed if reading.date > SITE.fit_until]


@pytest.fixture(scope="module")
def fitted():
    return fit(MODEL, SITE)


def rmse_cm(parameters):
    ice_cm = simulate(MODEL, SITE, parameters).columns["ice_cm"]
    return np.sqrt(
        np.mean([(ice_cm[(r.date - SITE.weather.start).days] - r.value) ** 2 for r in LATER])
    )


def test_it_says_why_a_first_winter_with_no_summer_before_it_does_not_count():
    first = SITE.observed[0].date
    site = replace(SITE, weather=SITE.weather.between(first, first + timedelta(100)))
    with pytest.warns(InputWarning, match="0 usable readings.*add it from the summer before"):
        assert fit(MODEL, site).fitted_until is None


def test_a_fit_halves_the_error_in_later_winters(fitted):
    assert rmse_cm(fitted) < 0.5 * rmse_cm(None)


def test_the_band_narrows_for_a_lake_that_the_model_suits_and_still_holds(fitted):
    casts = hindcast_readings(MODEL, SITE, fitted, LATER)
    assert fitted.spread < 1
    assert np.mean([cast.q05 <= cast.observed <= cast.q95 for cast in casts]) >= 0.8


def test_nothing_after_the_fit_period_is_used(fitted):
    days = (SITE.fit_until - SITE.weather.start).days + 1
    columns = {n: np.append(v[:days], 2 * v[days:]) for n, v in SITE.weather.columns.items()}
    observed = [replace(r, value=1) if r in LATER else r for r in SITE.observed]
    changed = replace(SITE, weather=Daily(SITE.weather.start, columns), observed=observed)
    assert fit(MODEL, replace(changed, cover_dates=SITE.cover_dates[:5])) == fitted


def test_ice_dates_alone_halve_the_error_in_later_freeze_ups():
    def miss_days(parameters):
        ice_cm = simulate(MODEL, SITE, parameters).columns["ice_cm"]
        icy = [day for day, cm in zip(SITE.weather.dates, ice_cm, strict=True) if cm]
        first = {winter_of(day): day for day in reversed(icy)}
        return sum(abs((first[c.winter] - c.ice_on).days) for c in SITE.cover_dates[5:])

    assert miss_days(fit(MODEL, replace(SITE, observed=[]))) < miss_days(None) / 2


def test_a_simulation_uses_no_reading(fitted):
    with_them, without = (simulate(MODEL, s, fitted) for s in (SITE, replace(SITE, observed=[])))
    assert np.array_equal(with_them.columns["ice_cm"], without.columns["ice_cm"])


def test_the_usual_year_changes_the_thickness_but_neither_the_dates_nor_the_sum(fitted):
    blended = simulate(MODEL, SITE, fitted).columns
    plain_cm = simulate(MODEL, SITE, replace(fitted, usual_weight=0)).columns["ice_cm"]
    assert np.abs(blended["ice_cm"] - plain_cm).max() > 1
    assert np.array_equal(blended["ice_cm"] > 0, plain_cm > 0)
    parts_cm = blended["black_ice_cm"] + blended["white_ice_cm"]
    np.testing.assert_allclose(parts_cm, blended["ice_cm"], atol=1e-3)


@pytest.mark.parametrize(
    "lack", [{"observed": SITE.observed[:3], "cover_dates": []}, {"fit_until": date(1990, 1, 1)}]
)
def test_too_few_readings_give_the_defaults_and_a_warning(lack):
    with pytest.warns(InputWarning, match="the parameters are the defaults"):
        found = fit(MODEL, replace(SITE, **lack))
    assert (found.values, found.fitted_until) == (with_values(SITE).values, None)


def test_weather_that_begins_in_midwinter_is_pointed_out():
    with pytest.warns(InputWarning, match="begins in the cold season"):
        simulate(MODEL, replace(SITE, weather=SITE.weather.between(date(2001, 1, 15), date.max)))
