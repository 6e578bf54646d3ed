"""Release plans, lake levels and temperature profiles at a station, on simulated records."""

from datetime import date, timedelta
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Forecast
from cryogauge.core.site import Daily
from cryogauge.forecast.lake.ice_below import IceBelow
from cryogauge.service.forecasting.forecast_text import forecast_text
from cryogauge.service.forecasting.forecast_views import forecast_view
from cryogauge.service.forecasting.many import stations_with
from cryogauge.service.station_file import parse_station_file
from cryogauge.service.stations import problems, update_station
from tests.support.gauged import issued, visit
from tests.support.host import NO_SILENCE, at
from tests.support.impounded import (
    DAM,
    EVE,
    NOW,
    PERCHED,
    PROFILE,
    RESERVOIR,
    SHORE,
    dam_station,
    lake_record,
    take_lake,
)
from tests.support.thawing import SPRING, write_weather

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"
GUIDE = """[[reservoir.guide]]
month = 1
expected_m3s = 3
rising_m = [102, 104, 106, 108]
falling_m = [101, 103, 105, 107]
"""


def rule(channel, limit):
    return f'[[alerts]]\nkind = "forecast"\nchannel = "{channel}"\n{limit}\n'


def rewrite(gauge, text):
    update_station(gauge.archive, f'name = "{gauge.name}"\n{text}')


def last_part(gauge, hours=NOW):
    return issued(gauge, hours).parts[-1]


def said(part):
    return " ".join(part.warnings)


def while_jammed(dam, below, monkeypatch):
    jam = [SimpleNamespace(kind="jam")]
    with monkeypatch.context() as patch:
        patch.setattr(dam.archive.alerts, "open", lambda station_id: jam * (station_id == below.id))
        return last_part(dam)


def lake(make_gauge, tables, record=None, without=()):
    gauge = take_lake(make_gauge(SHORE + tables + NO_SILENCE), record or lake_record(), without)
    write_weather(gauge, 3, 0)
    return gauge


def test_a_plan_fills_the_reservoir_conserves_water_and_names_the_rules_it_breaks(make_gauge):
    gauge = dam_station(make_gauge)
    runoff, part = issued(gauge, NOW).parts
    filling, first = part.plan.filling, part.plan.days[0]
    assert part.trusted and (filling.inflow, filling.space_m3) == (runoff.volume, 30e6)
    assert filling.releases_m3s[90] < filling.chosen_m3s < filling.releases_m3s[10]
    assert filling.chosen_m3s == filling.releases_m3s[50] and 0.45 <= filling.chance < 0.7
    inflows_m3s = runoff.variables["discharge_m3s"].q50
    gain_m3 = 86_400 * (sum(inflows_m3s) - sum(day.release_m3s for day in part.plan.days))
    assert part.variables["reservoir_level_m"].q50[-1] == pytest.approx(
        110 + gain_m3 / 2e6, abs=0.03
    )
    assert first.ice == "unknown" and "a reading of ice cover at station weir" in said(part)
    gauge.log(NOW + 2, stage_m=110, release_m3s=9)
    (broken,) = last_part(gauge, NOW + 2).plan.days[0].breaks
    assert broken.startswith("If there is ice below: A change from 9 to")

    visit(gauge, NOW - 72, ice_cover_pct=100)
    rewrite(gauge, DAM.replace("least_m3s = 1", "least_m3s = 35") + NO_SILENCE)
    forecast = issued(gauge, NOW + 2)
    (first, *_), filling = forecast.others[0].plan.days, forecast.others[0].plan.filling
    assert (first.release_m3s, first.rule, first.ice) == (35, "least release", "young-cover")
    assert "above the 30 m³/s" in first.breaks[0] and "More than the 3 m³/s" in first.breaks[1]
    last = forecast.others[0].plan.days[-1]
    assert last.rule == "all that is left" and "too little water" in last.breaks[0]
    assert filling.chance < 0.1
    text = " ".join(forecast_text(forecast, gauge.station, us=True).split())
    assert "! The plan breaks a rule on 2024-04-12" in text and "limits: 1240 cfs" in text


def test_a_level_that_moves_while_the_reservoir_freezes_breaks_a_rule(make_gauge):
    gauge = dam_station(make_gauge)
    text = DAM.replace("ice = false", "").replace("least_m3s = 1", "least_m3s = 8")
    rewrite(gauge, text + 'fishery = "cold"')
    visit(gauge, NOW - 3, ice_cm=1)
    write_weather(gauge, -15, 0)
    broken = last_part(gauge).plan.days[1].breaks[0]
    assert "new ice cracked and unsupported" in broken and "Michigan allows 0.20 m" in broken


def test_a_storm_on_a_full_reservoir_alerts_and_an_old_level_withholds_the_plan(make_gauge):
    gauge = dam_station(make_gauge, rule("reservoir_level_m", "above = 125.5"), 124.9)
    write_weather(gauge, 10, 30)
    part = last_part(gauge)
    assert max(part.variables["reservoir_level_m"].q95) == 126
    assert any("spillway runs" in broken for day in part.plan.days for broken in day.breaks)
    assert "flood rule" in [day.rule for day in part.plan.days]
    assert "above 125.5 m" in gauge.judge(NOW)[0].message

    sure_m, unsure_m = (
        np.ptp(one.variables["reservoir_level_m"].percentiles[0])
        for one in (last_part(gauge, NOW - 49), last_part(gauge, NOW + 48))
    )
    assert unsure_m > 2 * sure_m

    gauge.archive.stations.update(gauge.id, clock_s=at(NOW + 120))
    assert forecast_view(gauge.archive, gauge.station).others[0].plan is None
    part = last_part(gauge, NOW + 72)
    assert (part.plan, part.variables) == (None, {})
    assert f"no unflagged stage_m since {SPRING}" in said(part) and gauge.judge(NOW + 72)
    visit(gauge, NOW + 73, stage_m=12)
    assert "far outside the storage table" in said(last_part(gauge, NOW + 74))


def test_without_a_seasons_volume_only_a_guide_gives_a_plan_which_steps_once_a_week(
    make_gauge, monkeypatch
):
    weir = dam_station(make_gauge)
    rewrite(weir, DAM.replace('params = "fit.toml"', ""))
    assert "for want of a fit to this basin" in said(last_part(weir))

    text = f'{SHORE}{RESERVOIR}inflow_from = "weir"\nice_from = "weir"\n{GUIDE}'
    dam = make_gauge(text, name="dam")
    dam.log_all((NOW - h, {"stage_m": 112 + h / 1e4, "release_m3s": 3}) for h in (170, 150, 0))
    edition = dam.station.row.edition
    visit(weir, NOW - 500, ice_cover_pct=100)
    visit(weir, NOW - 5, ice_cover_pct=100)
    assert dam.station.row.edition > edition
    days = last_part(dam).plan.days
    # SPRING is a Friday.
    assert [day.release_m3s for day in days] == [3.6] * 3 + [4.2] * 7
    assert (days[3].rule, days[3].ice, days[3].breaks) == ("guide at 140%", "stable-cover", ())

    assert "Reduce the release" in while_jammed(dam, weir, monkeypatch).plan.days[0].breaks[0]

    weir.archive.stations.delete(weir.id)
    assert "no station 'weir'" in said(last_part(dam)).replace('"', "'")
    assert "reservoir forecast" in problems(dam.archive, dam.station)


@pytest.mark.parametrize(
    ("readings", "air_c", "first", "last"),
    [
        ({}, 8, "open", "open"),
        ({}, -8, "unknown", "unknown"),
        ({0: 0}, -8, "open", "unknown"),
        ({20: 0, 2: 40}, -8, "freeze-up", "freeze-up"),
        ({20: 40, 10: 100}, -8, "young-cover", "stable-cover"),
        ({20: 100}, 2, "unknown", "unknown"),
        ({60: 100}, -8, "unknown", "unknown"),
        ({60: 100, 1: 50}, 2, "break-up", "break-up"),
        ({60: 100, 20: 0}, 2, "open", "open"),
    ],
)
def test_the_ice_below_is_known_only_from_readings_that_still_hold(readings, air_c, first, last):
    air = Daily(SPRING - timedelta(60), {"air_temp_c": np.full(70, float(air_c))})
    below = IceBelow("weir", {SPRING - timedelta(ago): pct for ago, pct in readings.items()})
    phases = list(below.phases(air, SPRING))
    assert (len(phases), phases[0], phases[-1]) == (10, first, last)


def test_a_lake_floods_as_in_past_springs_and_its_forecasts_are_scored(make_gauge):
    gauge = lake(make_gauge, PERCHED + rule("lake_level_m", "above = 4.5"))
    assert stations_with(gauge.archive) == ["weir"]
    issued(gauge, NOW - 24 * 40)
    assert max(last_part(gauge, NOW - 24 * 39).variables["lake_level_m"].q50) < 3.7
    assert last_part(gauge, NOW - 24 * 20).scores[0].share_in_band == 1
    part = last_part(gauge)
    band, flooding = part.variables["lake_level_m"], part.events["river_over_sill"]
    assert part.trusted and band.q50[0] == pytest.approx(3.6, abs=0.03)
    assert band.q95[7] > 5 and flooding.chance > 0.5 and flooding.q05 <= date(2024, 4, 15)
    assert "above 4.5 m" in gauge.judge(NOW)[0].message
    assert "River over sill: 2024-04-1" in forecast_text(part, gauge.station)
    assert "no unflagged river_m since" in said(last_part(gauge, NOW + 96))


def test_a_lake_read_once_is_carried_through_flood_and_summer_but_not_through_a_gap(make_gauge):
    gauge = lake(make_gauge, PERCHED, without=["stage_m"])
    assert "no unflagged stage_m." in said(last_part(gauge))
    visit(gauge, NOW - 24 * 375, stage_m=3.0)
    spring = last_part(gauge, NOW - 24 * 335)
    assert spring.variables["lake_level_m"].q50[0] == pytest.approx(3.85, abs=0.06)
    assert not spring.trusted and "No reading has confirmed" in said(spring)

    blind = take_lake(make_gauge(SHORE + PERCHED, name="blind"), lake_record().between(EVE, EVE))
    assert "no flood can be foreseen" in said(last_part(blind))
    rewrite(blind, SHORE + PERCHED + "river_offset_m = 3")
    assert "Check river_offset_m" in said(last_part(blind))
    rewrite(blind, SHORE + PERCHED.replace("area", 'level = "float_depth_m"\narea'))
    visit(blind, NOW - 24 * 20, float_depth_m=3.5)
    assert "in which the lake may have flooded" in said(last_part(blind))


def test_the_profile_passes_through_its_thermometers_and_is_wider_without_them(make_gauge):
    gauge = lake(make_gauge, PROFILE + rule("lake_temp_c", "below = 2"))
    part = last_part(gauge)
    profile = part.profile
    for depth_m, read_c in profile.measured_c:
        assert np.interp(depth_m, profile.depths_m, profile.now.q50) == pytest.approx(
            read_c, abs=0.1
        )
    assert part.trusted and len(profile.measured_c) == 2 and gauge.judge(NOW)
    assert "is at a depth of 3.28 ft" in forecast_text(part, gauge.station, us=True)

    rewrite(gauge, SHORE + PROFILE.partition("sensors")[0])
    blind = last_part(gauge)
    widths_c = [one.profile.now.q95[-2] - one.profile.now.q05[-2] for one in (part, blind)]
    assert not blind.trusted and widths_c[0] < widths_c[1]
    assert "air temperature of 7 of the last 7 days" in said(last_part(gauge, NOW + 24 * 8))
    new = take_lake(make_gauge(SHORE + PROFILE, name="new"), lake_record(), ["deep_temp_c"])
    assert "no recent unflagged deep_temp_c" in said(last_part(new))


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (SHORE + RESERVOIR, "needs a forecast of inflow"),
        (SHORE + RESERVOIR + 'inflow_from = "wier"', "line .*There is no station"),
        (DAM.replace("full_m = 125", "full_m = 25"), "among the levels of storage"),
        (DAM.replace("60e6", "0"), "does not rise at 130"),
        (DAM + 'level = "stage_ft"', "another unit"),
        (DAM + GUIDE.replace("101", "102.5"), "never hold"),
        (DAM + GUIDE.replace("month = 1", "month = 2\nday = 30"), "out of range"),
        (SHORE + PERCHED.replace('river_level = "river_m"', ""), "needs the river's stage"),
        (SHORE + PERCHED.replace("4.25", "3"), "must rise"),
        (SHORE.replace("mean_depth_m = 8", "") + PROFILE, "mean_depth_m"),
        (SHORE + PROFILE.replace("= 15", "= 25"), "below max_depth_m"),
        (SHORE + PROFILE + rule("lake_level_m", "above = 4"), r"Add a \[lake_level\] table"),
    ],
)
def test_a_wrong_table_is_refused_when_it_is_saved(make_gauge, text, problem):
    with pytest.raises(InputError, match=problem):
        make_gauge(text)


def test_the_first_station_file_and_forecast_with_these_parts_still_open():
    station = parse_station_file((FORMATS / "station_lake_v1.toml").read_text(), "sample")
    forecast = Forecast.from_json((FORMATS / "forecast-lake-v1.json").read_bytes())
    assert [part.model for part in forecast.parts] == station.lake_parts
    assert forecast.plan.filling.space_m3 == 30e6 and forecast.others[1].profile.shown_depth_m == 1
    assert Forecast.from_json(forecast.to_json()) == forecast
