import pytest

from cryogauge.models.ice import flux


def test_the_regressions_give_the_worked_coefficients():
    assert flux.snow_exchange(-10, 3, 80, 5) == pytest.approx((72.03, 20.78), abs=0.005)
    assert flux.ice_exchange(-10, 3, 80, 5) == pytest.approx((66.74, 12.83), abs=0.005)


def test_the_regression_goes_negative_in_calm_cold_air():
    assert flux.snow_exchange(-40, 0, 60, 0)[1] == pytest.approx(-0.80)


def test_a_surface_at_its_equilibrium_neither_gains_nor_loses_heat():
    loss, transfer = flux.TEMPERATURE_ONLY_EXCHANGE
    towards_c = flux.equilibrium_c(-20, 0, loss, transfer)
    assert towards_c == pytest.approx(-21.182, abs=5e-4)
    assert loss + transfer * (towards_c + 20) == pytest.approx(0, abs=1e-9)


def test_a_thaw_brings_the_worked_heat():
    loss, transfer = flux.TEMPERATURE_ONLY_EXCHANGE
    assert -transfer * flux.equilibrium_c(5, 0, loss, transfer) == pytest.approx(-48.18)


def test_flowing_water_gives_the_worked_transfer():
    assert flux.water_transfer_wm2_k(0.6, 2) == pytest.approx(961.5, abs=0.05)
