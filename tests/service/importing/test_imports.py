import random
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from cryogauge.archive import FILE_NAME, staging
from cryogauge.archive.database import ArchiveError
from cryogauge.archive.imports import Imports
from cryogauge.core.errors import InputError
from cryogauge.core.qualifiers import ESTIMATED, ICE, says
from cryogauge.service.home import open_archive
from cryogauge.service.importing import storing
from cryogauge.service.importing import undo as undoing
from cryogauge.service.importing.imports import import_files, list_imports
from cryogauge.service.importing.undo import only_importer
from cryogauge.service.upkeep import catch_up
from tests.support.host import LOOP, at
from tests.support.imported import counts, hourly, take, undo, written

SAMPLE = Path(__file__).parents[2] / "fixtures/formats/imports_v5.sql"
RDB = (
    "# U.S. Geological Survey\n#    TS   parameter     statistic     Description\n"
    "#    1       00060     00003     Discharge, cubic feet per second (Mean)\n"
    "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
)
KILLED_IN_ITS_THIRD_TURN = """
import os, sys
from cryogauge.archive import staging
from cryogauge.cli import main
from cryogauge.service.importing import storing
from cryogauge.service.pace import Pace
staging._ROWS_A_CHUNK = storing.VALUES_A_TURN = 2
turns = iter([None, None])
Pace.give_way = lambda *_: next(turns, True) and os._exit(9)
main()
"""


@pytest.fixture
def gauge(make_gauge):
    return make_gauge()


@pytest.fixture
def small_turns(monkeypatch):
    monkeypatch.setattr(staging, "_ROWS_A_CHUNK", 3)
    for module in (storing, undoing):
        monkeypatch.setattr(module, "VALUES_A_TURN", 4)


def ice(rows):
    return hourly("ice_cm", rows)


def rdb(*rows):
    return RDB + "".join(f"USGS\t01\t2024-01-{day:02}\t{row}\n" for day, row in enumerate(rows, 1))


def sources(gauge, channel="ice_cm"):
    files, times_s = gauge.archive.imports.files(gauge.id), [at(hour) for hour in range(30)]
    held = gauge.archive.imports.held(gauge.id, channel, times_s)
    return {(one.time_s - at(0)) // 3600: (one.value, files[one.journal_id]) for one in held}


def test_a_repeat_or_an_overlap_adds_nothing_twice_and_each_value_has_its_file(gauge):
    assert counts(take(gauge, ice({0: 10, 1: 11}), "a.csv")) == (2, 0, 0)
    again = take(gauge, ice({0: 10, 1: 11}), "copy.csv")
    assert (again.id, counts(again)) == (None, (0, 2, 0))
    assert counts(take(gauge, hourly("ice_m", {1: 0.11, 2: 0.12}), "b.csv")) == (1, 1, 0)
    assert sources(gauge) == {0: (10, "a.csv"), 1: (11, "a.csv"), 2: (12, "b.csv")}
    assert [one.file for one in list_imports(gauge.archive, gauge.station)] == ["b.csv", "a.csv"]


def test_a_value_that_differs_is_reported_and_the_first_stays(make_gauge):
    gauge = make_gauge(LOOP)
    gauge.send(0, stage_ma=5)
    take(gauge, hourly("stage_m", {1: 1.1}), "a.csv")
    text = hourly("stage_m", {0: 9, 1: 9, 2: 1.2}) + "2024-01-01T02:00:00Z,9\n"
    one = take(gauge, text, "b.csv")
    assert [(c.line, c.value, c.kept_value, c.kept_from) for c in one.conflicts] == [
        (2, 9, 1, "the logger"),
        (3, 9, 1.1, "a.csv"),
        (5, 9, 1.2, "b.csv"),
    ]
    assert gauge.values("stage_m") == [1, 1.1, 1.2]


def test_a_dry_run_counts_as_the_import_will_and_leaves_nothing(gauge):
    take(gauge, ice({0: 10, 1: 11}))
    before = gauge.archive.changes.page(gauge.id, None, None)
    text = hourly("ice_cm,snow_cm", {0: "10,1", 1: "12,1"})
    assert counts(take(gauge, text, dry_run=True)) == (2, 1, 1)
    assert [one.name for one in gauge.archive.series.channels(gauge.id)] == ["ice_cm"]
    assert gauge.archive.changes.page(gauge.id, None, None) == before
    assert counts(take(gauge, text)) == (2, 1, 1)


def test_whatever_is_imported_and_undone_the_archive_holds_what_the_standing_files_do(
    make_gauge, small_turns
):
    """The files agree on the value of each hour, so that order cannot matter."""
    rng = random.Random(6)
    gauge, standing = make_gauge(), {}
    for step in range(40):
        if standing and rng.random() < 0.45:
            undo(gauge, standing.pop(rng.choice(sorted(standing)))[0])
        else:
            hours = {
                f"{step}-{n}.csv": rng.choices(range(30), k=8) for n in range(rng.randint(1, 2))
            }
            files = [
                written(gauge, ice({}) + "".join(ice({h: h + 1})[12:] for h in own), name)
                for name, own in hours.items()
            ]
            for one in import_files(gauge.archive, gauge.station, files):
                assert sum(counts(one)[:2]) == 8
                standing |= {one.file: (one, hours[one.file])} if one.id else {}
        wanted = {hour for _, own in standing.values() for hour in own}
        assert gauge.values("ice_cm") == [hour + 1 for hour in sorted(wanted)]
        assert all(hour in standing[file][1] for hour, (_, file) in sources(gauge).items())


def test_an_undo_takes_derived_values_and_new_channels_along_and_is_logged(make_gauge):
    gauge = make_gauge(LOOP)
    gauge.send(5, stage_ma=6)
    one = take(gauge, hourly("stage_ma,snow_cm", {0: "5,1"}))
    assert gauge.values("stage_m") == [1, 2]
    undo(gauge, one)
    assert gauge.values("stage_m") == [2]
    assert {c.name for c in gauge.archive.series.channels(gauge.id)} == {"stage_ma", "stage_m"}
    assert [c.kind for c in gauge.archive.changes.page(gauge.id, None, None)] == ["undo", "import"]
    with pytest.raises(InputError, match="already been undone"):
        undo(gauge, one)
    with pytest.raises(InputError, match="no import 1"):
        undo(make_gauge(name="lake"), one)


def test_one_bad_file_stops_them_all(gauge):
    files = [written(gauge, ice({0: 10}), "a.csv"), written(gauge, ice({1: 1}) + "soon,2\n")]
    with pytest.raises(InputError, match="line 3"):
        import_files(gauge.archive, gauge.station, files)
    assert gauge.archive.series.channels(gauge.id) == []


def test_an_interrupt_while_storing_takes_back_what_was_stored(gauge, small_turns, monkeypatch):
    take(gauge, ice({0: 10}), "a.csv")
    add_values, turns = Imports.add_values, iter(range(2))

    def interrupted(*given):
        if next(turns, None) is None:
            raise KeyboardInterrupt
        add_values(*given)

    monkeypatch.setattr(Imports, "add_values", interrupted)
    with pytest.raises(KeyboardInterrupt):
        take(gauge, ice(dict.fromkeys(range(20), 10)))
    assert sources(gauge) == {0: (10, "a.csv")}
    assert gauge.archive.imports.unfinished() == []


def test_after_a_kill_whoever_opens_the_home_takes_it_back_but_not_from_a_live_import(gauge):
    archive, path = gauge.archive, written(gauge, ice(dict.fromkeys(range(20), 10)))
    command = ["import", path, "--station", "weir", "--home", archive.home]
    ended = subprocess.run([sys.executable, "-c", KILLED_IN_ITS_THIRD_TURN, *command], check=False)
    assert (ended.returncode, len(sources(gauge))) == (9, 6)
    with only_importer(archive, 0):
        open_archive(archive.home).close()
        assert len(sources(gauge)) == 6
        with pytest.raises(ArchiveError, match="Another import"):
            import_files(archive, gauge.station, [path], patience_s=0)
    open_archive(archive.home).close()
    assert (archive.series.channels(gauge.id), archive.imports.files(gauge.id)) == ([], {})


def test_an_agencys_qualifiers_are_kept_and_a_later_word_of_ice_is_news(gauge):
    take(gauge, rdb("100\tA", "100\tA:e", "Ice\tP"))
    approved, estimated, iced = gauge.series("discharge_m3s")
    assert [one.flag for one in (approved, estimated, iced)] == [1, 3, 9]
    assert says(estimated.reason, ESTIMATED) and estimated.reason.endswith("(A:e)")
    assert says(iced.reason, ICE) and iced.value is None
    assert counts(take(gauge, rdb("100\tA:e", "100\tA:e", "Ice\tP"))) == (0, 2, 1)


def test_a_qualifier_outlasts_a_check_that_overrules_it(make_gauge):
    gauge = make_gauge('[[checks]]\nkind = "range"\nchannel = "discharge_m3s"\nfail_max = 1')
    take(gauge, rdb("100\tA:e"))
    assert gauge.reasons("discharge_m3s") == ["impossible"]
    assert counts(take(gauge, rdb("100\tA:e"))) == (0, 1, 0)


def test_a_marker_for_no_value_never_passes_as_a_number(gauge):
    one = take(gauge, hourly("Flow (cfs)", {0: 5, 1: -9999}))
    assert [s.value for s in gauge.series("discharge_m3s") if s.trusted] == [0.141584233]
    assert "--missing" in one.warnings[0]


def test_a_marker_is_suspect_where_no_check_would_catch_it(gauge):
    take(gauge, hourly("Probe (m)", {0: 5, 1: -888.88, 2: -9999}))
    catch_up(gauge.archive, gauge.station)
    assert [one.reason for one in gauge.series("probe_m")] == [None, *["missing_marker"] * 2]


def test_an_export_comes_back_with_its_flags_and_is_not_derived_twice(make_gauge):
    rows = [("stage_ma", 5, "mA", 2), ("stage_m", 7, "m", 3), ("tips", 4, "", 1)]
    rows += [("depth_ft", 2, "ft", 4), ("ice_cm", "", "cm", 9)]
    lines = (f"2024-01-01T05:00:00Z,other,{','.join(map(str, row))}\n" for row in rows)
    gauge = make_gauge(LOOP)
    wrong_clock = "2124-01-01T00:00:00Z,other,tips,5,,3\n"
    one = take(gauge, "time,station,channel,value,unit,flag\n" + "".join(lines) + wrong_clock)
    assert one.warnings == ["1 value(s) are in the future, and are left out."]
    for channel, value, _, flag in rows:
        assert [one[1:3] for one in gauge.series(channel)] == [(value or None, flag)]


@pytest.mark.sqlite_file
def test_an_import_of_format_5_is_listed_remembered_and_undone(gauge):
    with closing(sqlite3.connect(gauge.archive.home / FILE_NAME)) as plain:
        plain.executescript(SAMPLE.read_text())
    catch_up(gauge.archive, gauge.station)
    second, first = list_imports(gauge.archive, gauge.station)
    assert (first.file, counts(second), second.conflicts[0].kept_value) == (
        "a.csv",
        (1, 1, 1),
        50.8,
    )
    take(gauge, "time,Ice\n2024-01-01 03:00,40\n")
    undo(gauge, first)
    assert sources(gauge) == {7: (25.4, "b.csv"), 9: (76.2, "b.csv"), 10: (101.6, "book.csv")}
