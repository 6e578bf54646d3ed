"""A rating and a gauging, as a user types them."""

import csv
import shutil
from pathlib import Path

import pytest

from tests.support.commands import typed
from tests.support.ratings import NAHMA, NOTES

__all__ = ["typed"]

FT = 0.3048
NOON = "--time 2024-01-01T12:00"


@pytest.fixture
def gauge(make_gauge, typed):
    made = make_gauge()
    made.log_all((hour, {"stage_m": 4.92 * FT, "air_temp_c": -9}) for hour in (0, 12))
    return made


def exported(typed, *names):
    rows = csv.DictReader(typed("export weir --reasons").out.splitlines())
    return [
        (float(row["value"]), int(row["flag"]), row["reason"])
        for row in rows
        if row["channel"] in names
    ]


def test_the_papers_table_and_visit_give_its_discharge_in_the_export(typed, gauge):
    shutil.copy(NAHMA, "nahma.csv")
    typed("station calibrate weir rating --table nahma.csv ice_factor=1.03 --since 2023-10-01")
    assert {row[1:] for row in exported(typed, "discharge_m3s")} == {
        (3, "open_water_rating: ice_possible")
    }
    typed(f"station reading weir --float-depth-m {0.89 * FT} {NOON}")
    discharge_m3s, *rest = exported(typed, "discharge_m3s")[-1]
    assert (discharge_m3s / FT**3, *rest) == (pytest.approx(83.25, abs=0.02), 1, "ice_rating")
    assert [row[0] for row in exported(typed, "discharge_method")] == [1, 2]


def test_notes_are_kept_with_their_totals_until_replaced_or_withdrawn(typed, archive, gauge):
    def stored():
        readings = archive.readings.of(gauge.id)
        holes = archive.readings.holes(gauge.id, gauge.now_s)
        return {one.variable: one.value for one in readings}, len(holes)

    Path("notes.csv").write_text(NOTES)
    said = typed(f"station reading weir --gauging notes.csv {NOON}").out
    assert "asks for 20 holes" in said and "With no stage" in said
    assert stored() == ({"discharge_m3s": 0.7076, "flow_area_m2": 2.1}, 5)
    typed(f"station reading weir --discharge-m3s 0.8 --ice-cover-pct 100 {NOON}")
    assert stored() == ({"discharge_m3s": 0.8, "ice_cover_pct": 100}, 0)
    typed(f"station reading weir --gauging notes.csv {NOON}")
    typed("station reading weir --withdraw --time 2024-01-01")
    assert stored() == ({}, 0)
    assert "Withdrew discharge_m3s = 0.7076" in typed("station changes weir").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("reading weir --discharge-m3s 4", "whether there was ice"),
        ("reading weir --gauging notes.csv --discharge-m3s 4", "already give discharge_m3s"),
        ("reading weir --gauging notes.csv --ice-cover-pct 0", "holes in ice"),
        ("reading weir --gauging wrong.csv", "wrong.csv, line 4: the hole at 2 m"),
        ("reading weir --withdraw", "Give its --time"),
        (f"reading weir --withdraw {NOON}", "no reading at 2024-01-01 12:00"),
        ("calibrate weir rating --since 2024-01-01 --table half.csv", "half.csv, line 3"),
        (
            "calibrate weir rating --since 2024-01-01 --table falls.csv",
            "line 2: discharge_m3s is less",
        ),
        ("calibrate weir rating --since 2024-01-01", "Nothing changes"),
    ],
)
def test_a_mistake_gets_a_message_and_stores_nothing(typed, archive, gauge, line, message):
    Path("notes.csv").write_text(NOTES)
    Path("wrong.csv").write_text(NOTES.replace("1.5,0.5", "0.5,1.5"))
    Path("falls.csv").write_text("stage_m,discharge_m3s\n2,4\n1,5\n")
    Path("half.csv").write_text("stage_m,area_m2,top_width_m\n1,5,5\n2,10,\n")
    assert message in typed(f"station {line}", status=2).err
    assert not archive.readings.of(gauge.id) and not gauge.station.settings.calibrations
