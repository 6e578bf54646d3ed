from datetime import date, timedelta

import numpy as np
import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.site import Daily, Observation
from cryogauge.formats.sites.units import check_ice_units

START = date(2023, 8, 1)


def check(factor, summer_c=12.0):
    """Stefan's law with a coefficient of 2, under −10 °C from the hundredth day."""
    weather = Daily(START, {"air_temp_c": np.repeat([summer_c, -10.0], 100)})
    readings = [
        Observation(START + timedelta(99 + days), "ice_cm", factor * 2 * (10 * days) ** 0.5)
        for days in (20, 40, 80)
    ]
    check_ice_units(readings, weather, 60, "o")


@pytest.mark.parametrize(("factor", "unit"), [(10, "millimetres"), (0.01, "like metres")])
def test_ice_that_the_frost_could_not_give_is_refused(factor, unit):
    check(1)
    with pytest.raises(InputError, match=unit):
        check(factor)


def test_thin_ice_and_perennial_ice_only_get_a_warning():
    with pytest.warns(InputWarning, match="inches"):
        check(1 / 2.54)
    with pytest.warns(InputWarning, match="thicker than one winter"):
        check(10, summer_c=1.0)
