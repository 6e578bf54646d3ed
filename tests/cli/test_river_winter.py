import csv
from pathlib import Path

import pytest

from cryogauge.formats import extras
from tests.support.commands import typed
from tests.support.reaches import NAMES, ras_river, ras_section, write_folder, write_geometry

__all__ = ["typed"]

RECTANGLES = "chainage_m,bed_elev_m,width_m,bed_manning_n\n0,10,150,0.03\n20000,44,150,0.03\n"
HEADER = "date,discharge_m3s,air_temp_c,wind_ms,ice_inflow_m3s"
ROWS = [f"2020-11-{day},85,-10,2,3" for day in range(13, 18)]
BRIDGE = "--forcing f.csv --bridge-at 1000 --bridge-on 2020-11-14"
WINTER = f"river winter wide.csv {BRIDGE}"


def write_forcing(rows=ROWS, header=HEADER, **columns):
    cells = zip(rows, *columns.values(), strict=True)
    lines = [",".join([header, *columns]), *(",".join(map(str, row)) for row in cells)]
    Path("f.csv").write_text("\n".join(lines))


def with_third(row):
    return [*ROWS[:2], row, *ROWS[3:]]


def table(text):
    return list(csv.DictReader(text.splitlines()))


@pytest.fixture(autouse=True)
def files(typed):
    Path("wide.csv").write_text(RECTANGLES)
    write_forcing()


def test_a_row_for_each_node_and_a_file_of_its_days(typed):
    printed = typed(f"{WINTER} --daily days.csv")
    assert printed.out.startswith("chainage_m,freeze_up_date,max_stage_m,max_thickness_m\n")
    assert "warning" not in printed.err and "1296000 inflow" in printed.err
    nodes, days = table(printed.out), table(Path("days.csv").read_text())
    assert [float(node["chainage_m"]) for node in nodes] == list(range(0, 20_001, 250))
    assert [nodes[at]["freeze_up_date"] for at in (3, 4, 80)] == ["", "2020-11-14", ""]
    assert float(nodes[20]["max_stage_m"]) == pytest.approx(18.5 + 2.5, abs=0.05)
    assert max(float(day["stage_m"]) for day in days[20::81]) == float(nodes[20]["max_stage_m"])
    assert len(days) == 5 * 81 and days[0]["front_m"] == ""
    assert f"reached chainage {float(days[-1]['front_m']):.0f} m on 2020-11-17" in printed.err


def test_the_forcing_reads_the_same_however_it_was_saved(typed):
    clean = typed(WINTER)
    rows = [f"{day}.11.2020;85,0;-10,0;2;3;" for day in range(17, 12, -1)]
    write_forcing(rows, "Date;Discharge (m³/s);Air temp (°C);wind_ms;ice_inflow_m3s;water_temp_c")
    assert typed(WINTER) == clean
    write_forcing([f"{row[:10]} {hour}:00{row[10:]}" for row in ROWS for hour in (0, 6, 12, 18)])
    assert typed(WINTER) == clean


def test_options_change_the_run(typed):
    def front_m(options=""):
        return max(
            float(n["chainage_m"])
            for n in table(typed(f"{WINTER} {options}").out)
            if n["freeze_up_date"]
        )

    Path("cold.csv").write_text("date,air_temp_c\n" + "".join(f"{row[:10]},-40\n" for row in ROWS))
    assert front_m("--coefficient porosity=0.3") < front_m() < front_m("--weather-at 0=cold.csv")
    coarse = typed(f"{WINTER} --spacing-m 1000")
    assert len(table(coarse.out)) == 21 and "zigzag" in coarse.err
    usual, flatter = (table(typed(f"{WINTER} {o}").out)[0] for o in ("", "--outlet-slope 1e-4"))
    assert float(flatter["max_stage_m"]) > float(usual["max_stage_m"]) + 0.5
    write_forcing(observed_front_m=["", "", "", "", 2000])
    assert front_m() == 2000


def test_surveyed_sections_from_a_folder_or_a_geometry_file(typed, tmp_path):
    write_geometry(write_folder(tmp_path / "cold"), ras_river(*map(ras_section, NAMES)))
    options = "--forcing f.csv --bridge-at 0 --bridge-on 2020-11-14 --spacing-m 100"
    printed = typed(f"river winter cold {options}")
    assert "slope of 0.001 that is guessed" in printed.err
    assert all(node["freeze_up_date"] for node in table(printed.out))
    assert typed(f"river winter cold/cold.g01 {options}").out == printed.out
    write_forcing(downstream_stage_m=[19] * 5)
    assert "overtopped at chainage 0 to 900 m" in typed(f"river winter cold {options}").err


@pytest.mark.parametrize(
    ("forcing", "doubt"),
    [
        ({"water_temp_c": [0, 0, 20, 20, 20]}, "melted out on 2020-11-1"),
        ({"downstream_stage_m": [10.01] * 5}, "too low to pass the flow on 5 day(s)"),
        ({"downstream_stage_m": [10.01] * 5}, "critical depth was taken at chainage 0 m"),
        ({"downstream_stage_m": [20] * 5}, "border ice closed the river at chainage 0 to"),
        ({"header": HEADER.replace("wind_ms", "gust")}, "the wind is taken as 2 m/s"),
        ({"header": HEADER.replace("ice_inflow", "inflow")}, "no ice enters from upstream"),
    ],
)
def test_what_is_doubtful_is_said(typed, forcing, doubt):
    write_forcing(**forcing)
    assert doubt in typed(WINTER).err


@pytest.mark.parametrize(
    ("forcing", "message"),
    [
        ({"rows": ROWS[:2] + ROWS[4:]}, "line 4: there is a gap before this row, on 2020-11-15 to"),
        ({"rows": with_third("2020-11-15,85,,2,3")}, "line 4: air_temp_c is missing on 2020-11-15"),
        ({"rows": with_third("2020-11-15,85,-9,2,")}, "line 4: ice_inflow_m3s is missing"),
        ({"rows": with_third("2020-11-15,0,-9,2,3")}, "line 4: discharge_m3s 0 carries no ice"),
        ({"rows": with_third("2020-11-15,-999,-9,2,3")}, "line 4: discharge_m3s -999 looks like"),
        ({"rows": with_third("2020-11-14,80,-10,2,3")}, "line 4: repeats the date of line 3"),
        ({"rows": with_third("2022-11-15,85,-10,2,3")}, "the limit is 366 days"),
        ({"rows": ROWS[2:]}, "misses the bridge on 2020-11-14"),
        ({"rows": []}, "has no rows"),
        ({"header": HEADER.replace("_m3s", "_cfs")}, "has no column discharge_m3s"),
        (
            {"downstream_stage_m": [11, 11, 9, 11, 11]},
            "line 4: downstream_stage_m 9 is at or below",
        ),
        ({"water_temp_c": [32, 33, 32, 32, 32]}, "looks like Fahrenheit"),
        ({"observed_front_m": ["", "", 30_000, "", ""]}, "line 4: observed_front_m 30000 is out"),
        ({"observed_front_m": ["", "", 500, "", ""]}, "below or before the bridge"),
    ],
)
def test_bad_forcing_is_refused_by_its_place(typed, forcing, message):
    write_forcing(**forcing)
    printed = typed(WINTER, 2)
    assert "f.csv" in printed.err and message in printed.err and not printed.out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--bridge-at 20001", "outside the reach"),
        ("--bridge-at nan", "outside the reach"),
        ("--spacing-m 0", "Give a spacing above"),
        ("--spacing-m 0.01", "node-days"),
        ("--outlet-slope -1", "slope cannot be -1"),
        ("--coefficient porosty=0.3", "Did you mean porosity?"),
        ("--coefficient critical_froude=0.13", "from 0.01 to 0.1088"),
        ("--coefficient porosity", "Write it like porosity=0.3"),
        ("--weather-at 0=f.csv --weather-at 0.0=f.csv", "twice"),
        ("--plot winter.doc", "End its name in .png"),
        ("--daily nowhere/days.csv", "cannot be written"),
    ],
)
def test_bad_options_are_refused(typed, options, message):
    assert message in typed(f"{WINTER} {options}", 2).err


def test_the_drawing_needs_its_extra(typed, monkeypatch):
    typed(f"{WINTER} --plot winter.svg")
    drawn = Path("winter.svg").read_text()
    assert all(words in drawn for words in ("Simulated", "on 2020-11-17", "Slush", "ice front"))
    monkeypatch.setattr(extras, "is_installed", lambda module: False)
    assert "cryogauge[plots]" in typed(f"{WINTER} --plot winter.png", 2).err
