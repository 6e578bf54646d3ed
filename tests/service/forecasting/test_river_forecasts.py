import json
from datetime import date, timedelta
from pathlib import Path

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.forecast import Forecast
from cryogauge.formats.reaches import read_reach
from cryogauge.models.river.geometry import tabulate
from cryogauge.service.forecasting.forecast_text import forecast_text
from cryogauge.service.plot import plot
from cryogauge.service.rivers.adding import add_reach
from cryogauge.service.rivers.stored_reaches import stored_reach
from cryogauge.service.stations import problems
from tests.support.commands import typed
from tests.support.freezing import (
    OPEN_M,
    REACH,
    SECTIONS,
    STATION,
    gauge_day,
    log_days,
    river_station,
    store_reach,
)
from tests.support.gauged import issued, visit, write_ahead
from tests.support.host import JUMPY, NO_SILENCE, at
from tests.support.reaches import fixed, ras_river, ras_section, write_geometry

__all__ = ["typed"]

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"
FLOOD_RULE = '[[alerts]]\nkind = "forecast"\nchannel = "highest_stage_m"\nabove = 2.0\n'


@pytest.fixture
def gauge(make_gauge, archive):
    made = river_station(make_gauge, archive, JUMPY + NO_SILENCE + FLOOD_RULE)
    log_days(made, range(2))
    return made


def band(river, name, day=0):
    found = river.variables[name]
    return found.q05[day], found.q50[day], found.q95[day]


def test_a_front_that_is_seen_narrows_its_arrival_and_raises_the_flood_alert(gauge):
    unseen = issued(gauge).river
    assert "No cover has been seen" in unseen.warnings[0]
    assert band(unseen, "stage_m")[1] == pytest.approx(OPEN_M, abs=0.03)
    assert (unseen.events["front_arrival"].q95, band(unseen, "ice_front_m")[0]) == (None, 0)

    visit(gauge, 40, ice_front_m=4000)
    forecast = issued(gauge)
    river, arrival = forecast.river, forecast.river.events["front_arrival"]
    assert "the channel may be open" in forecast.warnings[0]
    assert forecast == gauge.archive.forecasts.latest(gauge.id)
    assert 4000 < band(river, "ice_front_m")[0] < band(river, "ice_front_m")[1] < 6000
    assert gauge_day(2) <= arrival.q05 < arrival.q50 < arrival.q95 < gauge_day(14)
    low_m, _, high_m = band(river, "highest_stage_m", -1)
    assert OPEN_M + 0.5 < low_m < OPEN_M + 1.917 < high_m  # The worked example's rise.
    (alert,) = gauge.judge()
    assert "chance of being above 2 m by 2024-01-1" in alert.message
    assert "the front seen at chainage 4000 m on 2024-01-02" in forecast_text(
        forecast, gauge.station
    )
    drawn = plot(gauge.archive, gauge.station, "stage_m", at(0), at(10**6)).forecast
    assert drawn.percentiles[50] == river.variables["stage_m"].q50[:10]

    # The cover has let go, and mild weather follows.
    visit(gauge, 41, ice_front_m=-5000)
    write_ahead(gauge, 4, gauge_day(2))
    assert band(issued(gauge).river, "ice_front_m", 5) == (0, 0, 0)
    assert gauge.judge() == []


def test_a_rise_in_frost_is_the_cover_and_the_forecast_goes_on_from_its_stage(gauge):
    log_days(gauge, range(2, 4), stage_m=3.4)
    river = issued(gauge).river
    low_m, middle_m, high_m = band(river, "stage_m")
    assert (middle_m, high_m - low_m < 0.5) == (pytest.approx(3.4, abs=0.1), True)
    assert band(river, "ice_front_m")[0] > 6000
    assert river.events["front_arrival"].q95 == river.events["flood"].q95 == gauge_day(3)
    assert river.trusted

    write_ahead(gauge, 5, gauge_day(4))
    thawing = issued(gauge).river
    assert ("A thaw is ahead" in thawing.warnings[0], thawing.trusted) == (True, False)


def test_another_station_on_the_reach_gives_its_discharge_and_its_sighting(make_gauge, archive):
    below = river_station(
        make_gauge,
        archive,
        text=REACH.replace("6000", "3000").replace("110.2", "105.1") + JUMPY,
        name="below",
    )
    log_days(below, range(1))
    log_days(below, range(1, 2), stage_m=2.5)
    own = make_gauge(STATION + 'discharge_from = "below"\n')
    log_days(own, range(2), stage_m=None, discharge_m3s=None)
    below.judge()
    river = issued(own).river
    assert 3000 < band(river, "ice_front_m")[0] < 6000
    assert ("a discharge of 84.9 m³/s" in river.started_from, river.trusted) == (True, False)
    edition = own.station.row.edition
    visit(below, 40, ice_front_m=3500)
    assert own.station.row.edition > edition


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"discharge_m3s": None}, "has no discharge this season"),
        ({"discharge_m3s": 0}, "has no discharge this season"),
        ({"stage_m": -3}, "below the bed of reach cold at chainage 6000 m"),
        ({"stage_m": 111}, "far above the bed"),
    ],
)
def test_a_river_that_cannot_be_forecast_is_the_stations_problem(
    make_gauge, archive, values, words
):
    gauge = river_station(make_gauge, archive)
    log_days(gauge, range(1), **values)
    forecast = issued(gauge)
    assert (forecast.river, "ice_cm" in forecast.variables) == (None, True)
    assert words in forecast.warnings[0]
    assert words in problems(archive, gauge.station)["river forecast"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"cold"', '"colt"', "line 7: There is no reach 'colt'.*Did you mean cold"),
        ('"cold"', '"../cold"', "There is no reach"),
        ("6000", "12000", "runs from 0 to 10000 m"),
        ("chainage_m = 6000", "section = 9000", "the nearest is 10000"),
        ("chainage_m = 6000", "", "either `chainage_m` or `section`"),
        ("open_above_m = 2000", "bridge_at_m = 7000", "no front would reach"),
        ("open_above_m = 2000", 'discharge_from = "dam"', "no station 'dam'"),
        ("latitude", 'kind = "lake"\nlatitude', "not on a river"),
    ],
)
def test_a_station_that_is_not_on_its_reach_is_refused(make_gauge, archive, old, new, words):
    with pytest.raises(InputError, match=words):
        river_station(make_gauge, archive, text=STATION.replace(old, new))


def test_a_reach_is_replaced_only_on_request_and_never_from_under_a_station(gauge, archive):
    with pytest.raises(InputError, match="already a reach cold"):
        store_reach(archive)
    with pytest.raises(InputError, match="weir would be off the reach"):
        store_reach(archive, SECTIONS.replace("10000", "5000"), replace=True)
    with pytest.warns(InputWarning, match="keep their chainages"):
        store_reach(archive, SECTIONS.replace("150", "120"), replace=True)
    assert stored_reach(archive.home, "cold").sections[0].shape.width_m == 120


def test_a_stored_survey_is_the_one_that_was_read(archive, tmp_path):
    blocks = f"#XS Ineff= 1 ,-1 \n{fixed([0, 30, 14])}Levee=0,,,-1,100,16,,\n"
    path = write_geometry(tmp_path, ras_river(ras_section("300", blocks), ras_section("0")))
    add_reach(archive, path, "surveyed")
    stored, read = tabulate(stored_reach(archive.home, "surveyed")), tabulate(read_reach(path))
    assert [table.tolist() for table in stored] == [table.tolist() for table in read]


def test_the_first_formats_open_and_a_later_or_damaged_reach_is_refused(tmp_path):
    river = Forecast.from_json((FORMATS / "forecast-river-v1.json").read_bytes()).river
    assert (river.flood_stage_m, river.fronts_m) == (2, {gauge_day(1): 4000})
    reach = stored_reach(FORMATS / "reaches_v1", "surveyed")
    assert reach.chainage_m.tolist() == [0, 300]
    assert reach.sections[1].shape.levees == ((100, 160, 16),)
    assert stored_reach(FORMATS / "reaches_v1", "cold").sections[1].shape.bed_m == 117
    (tmp_path / "reaches").mkdir()
    for fields, words in [({"format": 2}, "newer"), ({"format": 1, "sections": []}, "damaged")]:
        (tmp_path / "reaches" / "cold.json").write_text(json.dumps(fields))
        with pytest.raises(InputError, match=words):
            stored_reach(tmp_path, "cold")


def test_a_new_user_adds_a_reach_a_station_and_a_front_and_gets_a_forecast(typed, tmp_path):
    (tmp_path / "cold.csv").write_text(SECTIONS)
    assert "2 sections, from 0 at chainage 0 m" in typed("river add cold.csv --name cold").out
    (tmp_path / "cold.csv").unlink()
    (tmp_path / "town.toml").write_text(f'name = "town"\n{STATION}usual_discharge_m3s = 85\n')
    typed("station add town.toml")
    days = (date.today() + timedelta(day) for day in range(-2, 12))  # noqa: DTZ011
    rows = "".join(f"{day},-12\n" for day in days)
    (tmp_path / "home" / "ahead.csv").write_text("date,air_temp_c\n" + rows)
    typed("station reading town --ice-front-m 4000")
    printed = typed("forecast town").out
    for words in ("freeze-up forecast", "over 2 m", "Front arrival: 20", "usual_discharge_m3s"):
        assert words in printed
