import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cryogauge.service.calculating.registry import METHODS
from tests.support.commands import typed
from tests.support.ratings import NAHMA

__all__ = ["typed"]


def test_ice_load_follows_golds_rule_and_states_its_limits(typed):
    assert json.loads(typed("calc ice-load --ice-cm 30 --a 3.5 --json").out)["load_kg"] == 3150
    printed = typed("calc ice-load --ice-cm 30 --a 3.5 --white-ice-cm 20").out
    assert "load_kg: 1400.0" in printed
    assert "parked loads" in printed


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ice-cm -1 --a 3.5", "ice_cm is -1"),
        ("--ice-cm nan --a 3.5", "ice_cm is nan"),
        ("--ice-cm 30 --a 50", "50 psi"),
        ("--ice-cm 30 --a 3.5 --white-ice-cm 31", "more than all"),
        ("--ice-cm 30", "--a"),
    ],
)
def test_a_wrong_number_gets_a_message(typed, flags, message):
    assert message in typed(f"calc ice-load {flags}", status=2).err


def test_every_method_is_listed_and_help_explains_columns_and_results(typed):
    assert set(METHODS) <= set(typed("calc --help").out.split())
    shown = " ".join(typed("calc ela-runoff --help").out.split())
    assert "cover Of the unit. Required. One of glacier, alpine, forest." in shown
    assert "Gives runoff_m, runoff_m3, discharge_m3s, area_km2, from_glaciers_pct. Of a" in shown


def rows_of(printed):
    return list(csv.DictReader(printed.out.splitlines()))


def test_open_water_area_has_the_flags_and_the_key_that_were_promised(typed):
    line = "calc open-water-area --discharge-m3s 1 --water-temp-c 1 --heat-loss-wm2 200 --json"
    assert json.loads(typed(line).out)["area_m2"] == 20_930


def test_nahma_junction_comes_out_in_the_papers_own_units(typed):
    shutil.copy(NAHMA, "section.csv")
    visit = "--section section.csv --stage-ft 4.92 --float-depth-ft 0.89 --json"
    found = json.loads(typed(f"calc ice-rating {visit} --ice-factor 1.03 --us").out)
    assert found["discharge_cfs"] == pytest.approx(83.25, abs=0.005)
    found = json.loads(typed(f"calc ice-factor {visit} --discharge-cfs 83").out)
    assert found["ice_factor"] == pytest.approx(1.0290, abs=5e-5)


def test_fahrenheit_has_its_own_zero(typed):
    line = "calc open-water-area --discharge-m3s 1 --water-temp-f 33.8 --heat-loss-wm2 200"
    assert "area_m2: 20930.0" in typed(line).out
    assert "Keep one" in typed(f"{line} --water-temp-c 1", status=2).err


def test_each_row_of_a_file_is_a_case_and_keeps_its_own_columns(typed):
    Path("holes.csv").write_text(
        "Road 4\nhole;Ice (in);White ice (cm);load_kg\n=A1;10;;7\nB;;;8\nC;20,0;10,8;9\n"
    )
    printed = typed("calc ice-load holes.csv --a 4")
    rows = rows_of(printed)
    assert [row["hole"] for row in rows] == ["'=A1", "B", "C"]
    assert [row["load_kg"] for row in rows] == ["2580.64", "", "8244.64"]
    assert [row["given_load_kg"] for row in rows] == ["7", "8", "9"]
    assert "holes.csv, line 4: ice_cm is empty" in printed.err
    assert printed.err.count("parked loads") == 1
    whole = json.loads(typed("calc ice-load holes.csv --a 4 --json").out)
    assert (whole["ice_in"], whole["load_kg"]) == ([10, None, 20], [2580.64, None, 8244.64])


def test_a_warning_of_many_rows_is_given_once(typed):
    Path("days.csv").write_text("water_temp_c\n1\n" + "".join(f"{5 + n / 99}\n" for n in range(99)))
    printed = typed("calc open-water-area days.csv --discharge-m3s 1 --heat-loss-wm2 300")
    (warning,) = [line for line in printed.err.splitlines() if "made for" in line]
    assert "line 3" in warning
    assert "99 such" in warning


def test_a_misspelt_column_is_not_passed_over_in_silence(typed):
    Path("holes.csv").write_text("ice_cm,white_ice_mm\n30,200\n")
    assert "If it is white_ice_cm" in typed("calc ice-load holes.csv --a 4").err


def test_a_table_may_have_words_switches_and_split_times(typed):
    Path("plan.csv").write_text(
        "Date,Time,Discharge (cfs),Phase,Front near\n"
        "2025-01-02,06:00,9000,Stable cover,Yes\n2025-01-01,18:00,5000,stable-cover,\n"
    )
    rows = rows_of(typed("calc release-schedule plan.csv --us"))
    assert [(row["time"], row["discharge_cfs"], row["within_rules"]) for row in rows] == [
        ("2025-01-01T18:00:00", "5000.0", "true"),
        ("2025-01-02T06:00:00", "9000.0", "false"),
    ]


HOLES = "distance_m,depth_m,ice_base_m,v06_ms\n0,0,0,\n"
PLAN = "time,discharge_m3s,phase\n"


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("ice-load --a 4", "ice_cm\n30\n-9999\n", "in.csv, line 3: ice_cm is -9999"),
        ("ice-load --a 4", "ice_cm,white_ice_cm\n30,0\n30,31\n", "line 3: 31 cm of white ice"),
        ("ice-load --a 4", "ice_cm,a\n30,4\n", "line 1: a is also given"),
        ("ice-load --a 4", "ice_cm,ice_in\n30,4\n", "has both"),
        ("ice-load --a 4", "ice_cm\n", "no rows"),
        ("ice-load", "ice_cm\n30\n", "--a is missing. Give it, or a column a"),
        ("ice-gauging", HOLES + "1,1,2,0.3\n2,0,0,\n", "line 3: the hole at 1 m"),
        ("ice-gauging", HOLES + "1,,0.5,0.3\n2,0,0,\n", "line 3: depth_m is empty"),
        ("ice-gauging", HOLES + "1,1,0.5,30\n2,0,0,\n", "line 3: v06_ms is 30"),
        ("ice-gauging", HOLES + "1,1,0.5,1\n1,0,0,\n", "line 4: another row has the same"),
        ("ice-gauging", "distance_m,depth_m\n0,0\n", "no column ice_base_m"),
        ("release-schedule", PLAN + "2025-01-01,5,icy\n", "line 2: phase cannot be 'icy'"),
        ("release-schedule", PLAN + "2025-01-01,5,young-cover\n", "line 2: A young cover"),
        ("release-schedule", PLAN + "2025-01-01,5,open\n2025-01-02T00:00Z,5,open\n", "offset"),
    ],
)
def test_a_wrong_file_gets_its_line_and_no_result(typed, command, text, message):
    Path("in.csv").write_text(text)
    printed = typed(f"calc {command} in.csv", status=2)
    assert message in printed.err
    assert not printed.out


def test_building_the_commands_imports_no_method():
    code = "import sys, cryogauge.cli as c; c.build(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "numba", *(path.split(":")[0] for path in METHODS.values())} & set(modules)


def test_a_divisor_is_converted_the_other_way(typed):
    line = "calc snow-light --thickness-cm 10 --density-kg-ft3 8.495 --us --json"
    assert json.loads(typed(line).out)["extinction_per_ft"] == pytest.approx(31.97 * 0.3048)


def test_a_long_file_keeps_its_rows_in_step_as_csv_and_as_json(typed):
    numbers = range(30_000)
    cells = [f'"hole, {n}",{n % 400 if n != 5000 else ""}\n' for n in numbers]
    Path("holes.csv").write_text("hole,ice_cm\n" + "".join(cells))
    loads = [(n % 400) ** 2 if n != 5000 else None for n in numbers]
    whole = json.loads(typed("calc ice-load holes.csv --a 1 --json").out)
    assert (whole["hole"], whole["load_kg"]) == ([f"hole, {n}" for n in numbers], loads)
    rows = rows_of(typed("calc ice-load holes.csv --a 1"))
    assert [float(row["load_kg"]) if row["load_kg"] else None for row in rows] == loads
    Path("holes.csv").write_text("hole,ice_cm\n" + "".join(cells) + "last,-1\n")
    printed = typed("calc ice-load holes.csv --a 1", status=2)
    assert "line 30002" in printed.err and not printed.out


def test_a_wrong_row_is_named_in_its_own_file_though_another_has_its_twin(typed):
    Path("now.csv").write_text("date,discharge_m3s\n2024-11-05,18\n2024-11-05,18\n")
    Path("past.csv").write_text("date,discharge_m3s\n2023-11-05,9\n2024-11-05,18\n")
    printed = typed("calc recession-fill now.csv --history past.csv", status=2)
    assert "now.csv, line 2: another row has the same date" in printed.err
