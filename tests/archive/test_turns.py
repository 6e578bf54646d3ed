import sqlite3
import threading
from contextlib import closing

import pytest

from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.archive.engines import sqlite
from cryogauge.archive.turns import Turns
from tests.support.host import eventually


def test_a_thread_that_asks_again_at_once_goes_behind_those_that_wait():
    turns, order = Turns(), []

    def take(name):
        with turns:
            order.append(name)

    with turns:
        for place, name in enumerate(["ingest", "courier"], 2):
            threading.Thread(target=take, args=(name,)).start()
            eventually(lambda place=place: len(turns._queue) == place)
    take("judge")
    assert order == ["ingest", "courier", "judge"]


def test_a_writer_in_another_process_is_waited_for_but_not_for_ever(tmp_path, monkeypatch):
    tries, has_begun = [], sqlite._has_begun

    def let_go_at_the_third(*given, **named):
        tries.append(1)
        if len(tries) == 3:
            other.rollback()
        return has_begun(*given, **named)

    with (
        Archive(tmp_path, create=True) as archive,
        closing(sqlite3.connect(tmp_path / "archive.db")) as other,
    ):
        other.execute("BEGIN IMMEDIATE")
        with monkeypatch.context() as patch, pytest.raises(ArchiveError, match="locked"):
            patch.setattr(sqlite, "WAIT_FOR_WRITER_S", 0)
            archive.stations.add("first", "", 0)
        monkeypatch.setattr(sqlite, "_has_begun", let_go_at_the_third)
        archive.stations.add("second", "", 0)
        assert [row.name for row in archive.stations.page()] == ["second"]
