import csv
import io
import os

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.times import iso
from cryogauge.formats.output import write_csv
from cryogauge.service.export import HEADER, export_rows
from cryogauge.service.loggers.download import copy_of_card, store_copy
from cryogauge.service.loggers.download_file import Table
from cryogauge.service.station_file import starter_file
from cryogauge.service.stations import add_station
from cryowire import events, faults
from cryowire.record import EVENT, Record
from tests.support.cables import PAST_S, card_with, readings, segment

UNSYNCED = readings(0, 3, synced=False)
CLOCK_SET = Record(3, PAST_S + 9000, (events.CLOCK_SET, 5000, 0), EVENT)


@pytest.fixture
def download(tmp_path):
    def download(records, logger="lake"):
        card = tmp_path / f"card-{len(list(tmp_path.iterdir()))}"
        copy = copy_of_card(card_with(card, segment(records, logger)))
        Table(tmp_path / "out.csv").add(copy)
        with (tmp_path / "out.csv").open() as file:
            return list(csv.DictReader(file))

    return download


def test_the_file_is_what_the_archive_would_export(archive, tmp_path):
    odd = [
        Record(4, PAST_S + 9900, (faults.NO_REPLY,)),
        Record(5, PAST_S + 10800, (faults.SHORT_CIRCUIT,)),
        Record(6, PAST_S + 10801, (7,), synced=False),
    ]
    copy = copy_of_card(card_with(tmp_path / "card", segment([*UNSYNCED, CLOCK_SET, *odd])))
    station, exported = add_station(archive, starter_file("lake")), io.StringIO()
    store_copy(archive, copy)
    write_csv(exported, HEADER, export_rows(archive, station))
    with pytest.warns(InputWarning, match="times of 1 samples are in doubt"):
        Table(tmp_path / "out.csv").add(copy)
    unchecked = exported.getvalue().replace(",1\n", ",2\n")  # only the archive checks quality
    assert (tmp_path / "out.csv").read_text() == unchecked
    assert [line[-1] for line in unchecked.split()[1:]] == list("222943")


def test_a_flag_that_an_export_gave_is_not_taken_back(download, tmp_path):
    download(readings(0, 2))
    path = tmp_path / "out.csv"
    path.write_text(path.read_text().replace(",2\n", ",4\n"))
    assert [row["flag"] for row in download(readings(0, 3))] == ["4", "4", "2"]


def test_rows_that_the_board_has_dropped_stay_and_none_comes_twice(download):
    download(readings(0, 10))
    rows = download(readings(6, 15))
    assert [row["time"] for row in rows] == [iso(one.time_s) for one in readings(0, 15)]


def test_rows_move_when_their_clock_is_set_later(download):
    with pytest.warns(InputWarning):
        assert {row["flag"] for row in download(UNSYNCED)} == {"3"}
    rows = download([*UNSYNCED, CLOCK_SET])
    assert [(row["time"], row["flag"]) for row in rows] == [
        (iso(one.time_s + 5000), "2") for one in UNSYNCED
    ]


def test_a_file_saved_again_on_windows_is_still_added_to(download, tmp_path):
    download(readings(0, 2))
    path = tmp_path / "out.csv"
    path.write_text(path.read_text().replace("T", " ") + "\n", encoding="utf-8-sig", newline="\r\n")
    assert len(download(readings(1, 3))) == 3


@pytest.mark.parametrize(
    "content",
    [b"my notes\n", b"\xff\xfe\x00junk", ",".join(HEADER).encode() + b"\n1/2/24,lake,x,1,,2\n"],
)
def test_an_unrelated_file_is_left_alone(download, tmp_path, content):
    (tmp_path / "out.csv").write_bytes(content)
    with pytest.raises(InputError, match="left alone"):
        download(readings(0, 2))
    assert (tmp_path / "out.csv").read_bytes() == content


def test_another_loggers_file_is_left_alone(download):
    download(readings(0, 2))
    with pytest.raises(InputError, match="records of lake, not of river"):
        download(readings(0, 2), "river")


def test_a_failure_while_writing_leaves_the_earlier_file(download, tmp_path, monkeypatch):
    def on_a_full_disk(_):
        raise OSError(28, "No space left on device")

    download(readings(0, 2))
    before = (tmp_path / "out.csv").read_bytes()
    monkeypatch.setattr(os, "fsync", on_a_full_disk)
    with pytest.raises(InputError, match="No space left"):
        download(readings(0, 9))
    assert [path.read_bytes() for path in tmp_path.glob("*out*")] == [before]


def test_a_folder_or_a_missing_one_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent" / "out.csv"):
        with pytest.raises(InputError, match="--out"):
            Table(path)
