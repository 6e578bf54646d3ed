"""Snow and runoff at a live station, on simulated records."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Forecast
from cryogauge.service.forecasting.forecast_text import forecast_text
from cryogauge.service.forecasting.forecast_views import past_forecasts
from cryogauge.service.forecasting.subjects.runoff import Runoff
from cryogauge.service.forecasting.subjects.snow import Snow
from cryogauge.service.host import Host
from cryogauge.service.stations import credentials, problems, update_station
from cryogauge.service.upkeep import catch_up
from cryowire.messages import Batch
from cryowire.record import Record
from tests.support.commands import typed
from tests.support.gauged import issued
from tests.support.host import JOURNAL, at, eventually
from tests.support.thawing import (
    AHEAD,
    AREA_KM2,
    BASIN,
    FITTED,
    FLOOD_M3S,
    PLACE,
    SPRING,
    STATION,
    basin_station,
    hourly,
    hours_of,
    truth,
    write_weather,
)

__all__ = ["typed"]

NOW = hours_of(SPRING) + 1
EVE = SPRING - timedelta(1)
SAMPLE = Path(__file__).parents[2] / "fixtures" / "formats" / "forecast-melt-v1.json"
RUNOFF_ONLY = PLACE + AHEAD + BASIN


def true(name, day):
    return truth().between(day, day).columns[name][0]


def rewrite(gauge, text):
    update_station(gauge.archive, f'name = "{gauge.name}"\n{text}')


def flood_chance(runoff):
    return runoff.variables["highest_discharge_m3s"].chance_above(FLOOD_M3S)[-1]


def test_records_over_mqtt_and_a_warm_storm_raise_a_flood_alert(archive, make_gauge, stand_in):
    gauge = basin_station(make_gauge)
    write_weather(gauge, 10, 30, SPRING + timedelta(1))
    rows = list(hourly(truth().between(SPRING, SPRING)))
    records = [
        Record(gauge.next_seq + seq, at(hour), tuple(round(1e4 * v) for v in values.values()))
        for seq, (hour, values) in enumerate(rows)
    ]
    now_s = [at(NOW + 22)]
    with Host(archive.home, mqtt_port=0, clock=lambda: now_s[0], check_every_s=0.05) as host:
        login = credentials(archive, gauge.station)
        logger = stand_in(host.mqtt_port, login.name, login.password)
        logger.publish(Batch(JOURNAL, tuple((name, 4) for name in rows[0][1]), records).encode())
        assert logger.inbox.get(timeout=20)
        now_s[0] = at(NOW + 24)
        eventually(lambda: archive.forecasts.last_issued_s(gauge.id) == now_s[0], 300)
        (alert,) = eventually(lambda: archive.alerts.open(gauge.id))
    assert f"chance of being above {FLOOD_M3S} m³/s by 2024-04-" in alert.message
    snow, runoff = archive.forecasts.latest(gauge.id).parts
    assert f"(gauge) on {SPRING}" in runoff.started_from and flood_chance(runoff) > 0.9
    assert SPRING + timedelta(5) < snow.events["snow_gone"].q50 < date(2024, 6, 15)


def test_it_starts_from_its_sensors_and_only_a_sound_forecast_clears_the_alert(make_gauge):
    gauge = basin_station(make_gauge)
    snow, runoff = issued(gauge, NOW).parts
    assert (snow.trusted, runoff.trusted, runoff.dates[0]) == (True, True, SPRING)
    depth_cm, flow_m3s = true("snow_depth_cm", EVE), true("discharge_m3s", EVE)
    assert snow.variables["snow_depth_cm"].q50[0] == pytest.approx(depth_cm, rel=0.1)
    assert 2 * depth_cm < snow.variables["swe_mm"].q50[0] < 5 * depth_cm
    assert runoff.variables["discharge_m3s"].q50[0] == pytest.approx(flow_m3s, rel=0.4)
    assert "basin_swe_mm" in runoff.variables and "swe_mm" not in runoff.variables
    assert (flood_chance(runoff), runoff.volume, gauge.judge(NOW)) == (0, None, [])

    write_weather(gauge, 10, 30)
    issued(gauge, NOW + 1)
    assert gauge.judge(NOW + 1)
    (gauge.archive.home / "ahead.csv").write_text(
        "date,air_temp_c\n" + "".join(f"{SPRING + timedelta(n)},-9\n" for n in range(10))
    )
    blind = issued(gauge, NOW + 2).others[0]
    assert flood_chance(blind) < 0.05 and "no storm can be foreseen" in blind.warnings[0]
    assert gauge.judge(NOW + 2)
    write_weather(gauge, -6, 0)
    issued(gauge, NOW + 3)
    assert gauge.judge(NOW + 3) == []

    gauge.log_all((NOW + hour, {"discharge_m3s": 5 + hour}) for hour in range(3, 12))
    assert "has risen above the forecast" in issued(gauge).others[0].warnings[0]
    gauge.log(NOW + 12, discharge_m3s=FLOOD_M3S + 1)
    overtaken = issued(gauge).others[0]
    assert "already above the flood level" in overtaken.warnings[0] and not overtaken.trusted


def test_the_seasons_volume_is_about_what_the_snow_and_the_rain_will_give(make_gauge):
    gauge = basin_station(make_gauge, RUNOFF_ONLY + 'params = "fit.toml"', date.min)
    (gauge.archive.home / "fit.toml").write_text(FITTED)
    forecast = issued(gauge, NOW)
    volume = forecast.volume
    assert (volume.first, volume.last) == (SPRING, date(2024, 9, 30))
    low, middle, high = (volume.exceeded_m3[pct] / AREA_KM2 / 1000 for pct in (90, 50, 10))
    supply_mm = 3 * true("snow_depth_cm", EVE) + 2.5 * 172
    assert 0.3 * supply_mm < low < 0.95 * middle < 0.9 * high < 1.3 * supply_mm
    text = forecast_text(forecast, gauge.station, us=True)
    acre_ft = float(f"{volume.exceeded_m3[50] / 1233.48:.3g}")
    assert f"50% chance of more than {acre_ft:,.0f} acre-ft" in text
    assert "discharge_cfs" in text and "flood, 1589.16 cfs" in text


def test_a_model_that_fails_leaves_the_others_and_keeps_its_track_record(make_gauge):
    text = STATION.replace("ice = false", "")
    gauge = basin_station(make_gauge, text, clock_s=at(NOW))
    issued(gauge, NOW - 24)
    rewrite(gauge, text.replace("[snow]", 'params = "lost.toml"\n[snow]\nparams = "gone.toml"'))
    forecast = issued(gauge, NOW - 23)
    assert [bool(part.variables) for part in forecast.parts] == [False, False, True]
    assert forecast.part_with("swe_mm") is None
    found = problems(gauge.archive, gauge.station)
    assert "lost.toml" in found["ice forecast"] and "gone.toml" in found["snow forecast"]
    assert "There is no snow forecast" in forecast_text(forecast, gauge.station)

    rewrite(gauge, text)
    issued(gauge, NOW)
    assert problems(gauge.archive, gauge.station) == {}
    read = {one.variable: one.read for one in past_forecasts(gauge.archive, gauge.station)}
    assert read == {
        n: pytest.approx(true(n, EVE), 0.01) for n in ("snow_depth_cm", "discharge_m3s")
    }


def test_without_precipitation_there_is_no_flow_and_a_doubted_snow(make_gauge):
    gauge = basin_station(make_gauge, without=["precip_mm"])
    snow, runoff = issued(gauge, NOW).parts
    assert runoff.variables == {} and "has no precip_mm" in runoff.warnings[0]
    assert not snow.trusted and "no precip_mm for 7 of the last 7 days" in snow.warnings[0]
    depth_cm = snow.variables["snow_depth_cm"].q50[0]
    assert depth_cm == pytest.approx(true("snow_depth_cm", EVE), rel=0.15)

    basin_station(make_gauge, PLACE + AHEAD, name="pass")
    rewrite(gauge, RUNOFF_ONLY + 'weather_from = "pass"')
    assert issued(gauge, NOW).trusted


def test_with_neither_depth_nor_precipitation_there_is_no_snow_forecast(make_gauge):
    gauge = make_gauge(f'kind = "land"\n{PLACE}[snow]')
    gauge.log_all((hour, {"air_temp_c": -5 + hour % 3}) for hour in range(48))
    with pytest.raises(InputError, match="no snow depth this season"):
        issued(gauge, 49)


def test_a_record_that_begins_in_midwinter_has_missed_the_basins_snow(make_gauge):
    forecast = issued(basin_station(make_gauge, RUNOFF_ONLY, date(2024, 2, 1)), NOW)
    assert not forecast.trusted and "begins on 2024-02-01" in forecast.warnings[0]


def test_flows_that_are_only_an_upper_bound_are_no_readings(make_gauge):
    rating = '[[calibrations]]\nmethod = "rating"\nstages_m = [1, 2]\ndischarges_m3s = [10, 40]\n'
    gauge = make_gauge(f"{PLACE}{BASIN}{rating}ice_months = [7]")
    gauge.log_all(
        (hour, {"stage_m": 1 + hour % 2 / 100, "air_temp_c": (8 if hour < 48 else -20) + hour % 2})
        for hour in range(24 * 8)
    )
    assert gauge.series("discharge_m3s")[-1].reason.endswith("ice_possible")
    runoff = Runoff(gauge.archive, gauge.station, at(24 * 8))
    observed, confirmed = runoff.readings(date(2024, 1, 1), date(2024, 1, 8))
    assert observed[0].value == pytest.approx(10.1, abs=0.1) and confirmed < date(2024, 1, 5)


def test_radiometers_give_hours_and_albedo_and_a_rain_gauge_counts_only_when_mild(make_gauge):
    gauge = make_gauge(f'kind = "land"\n{PLACE}[snow]\n[[calibrations]]\nmethod = "albedo"')
    first = hours_of(SPRING)
    for hour in range(72):
        sun_wm2 = max(500 * np.sin((hour % 24 - 6) * np.pi / 12), 0)
        is_covered = hour in (57, 58)
        gauge.log(
            first + hour,
            air_temp_c=5 - hour // 24 * 3 + hour % 2 / 2,
            rain_mm=0.2,
            shortwave_in_wm2=sun_wm2 * (0.6 if is_covered else 1),
            shortwave_out_wm2=sun_wm2 * 0.7,
        )
    catch_up(gauge.archive, gauge.station)
    site = Snow(gauge.archive, gauge.station, at(first + 73))
    site = site.site(site.weather(SPRING, SPRING + timedelta(2)), [])
    columns = site.weather.columns
    assert columns["albedo"] == pytest.approx([0.7, 0.7, np.nan], nan_ok=True)
    assert columns["precip_mm"] == pytest.approx([4.8, np.nan, np.nan], nan_ok=True)
    noon_wm2 = site.hours.columns["shortwave_wm2"][:, 12]
    assert noon_wm2 == pytest.approx([500, 500, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("model", "column"), [("snow", "snow_depth_cm"), ("runoff", "discharge_m3s")]
)
def test_a_station_is_a_site_to_fit_run_and_hindcast(make_gauge, typed, model, column):
    basin_station(make_gauge, since=date(2023, 8, 1), clock_s=at(NOW))
    typed(f"fit {model} weir --out fit.toml --until 2024-03-31")
    assert column in typed(f"run {model} weir --params fit.toml").out.split()[0]
    rows = [row.split(",") for row in typed(f"hindcast {model} weir --params fit.toml").out.split()]
    assert (rows[1][0], rows[-1][0]) == ("2024-04-01", str(EVE))
    assert float(rows[-1][2]) == pytest.approx(true(column, EVE), rel=0.6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLACE + BASIN.replace("= 200", "= 300"), "line 5.*add up to 200 km², but area_km2 is 300"),
        (PLACE + BASIN.replace("100 }", "100, glacier_km2 = 120 }"), "line 7.*more than the band"),
        (PLACE + BASIN + "season_months = [4, 13]", "line 9.*season_months"),
        (PLACE + BASIN + 'weather_from = "pass"', "line 9.*no station"),
        (PLACE + "[runoff]\narea_km2 = 5", "bands is missing"),
        ("latitude = 61\nlongitude = 0\n" + BASIN, "line 4.*elevation_m"),
        ("[snow]", "line 2.*latitude"),
    ],
)
def test_a_basin_is_checked_when_it_is_saved(make_gauge, text, message):
    with pytest.raises(InputError, match=message):
        make_gauge(text)


def test_a_real_station_takes_no_simulated_weather(make_gauge):
    make_gauge(PLACE, name="pass", simulated=True)
    with pytest.raises(InputError, match="simulated"):
        make_gauge(PLACE + BASIN + 'weather_from = "pass"')


def test_a_stored_forecast_of_two_models_opens():
    forecast = Forecast.from_json(SAMPLE.read_bytes())
    assert forecast.part_with("discharge_m3s").volume.exceeded_m3[90] == 8e7
    assert Forecast.from_json(forecast.to_json()) == forecast
