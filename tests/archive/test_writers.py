"""Several writers at once. Each has an Archive of its own, as a process would."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.ingest.store import store_records
from cryogauge.quality.derive import derive_again
from cryogauge.service.upkeep import derive
from cryowire.record import Record
from tests.support.engines import only_on
from tests.support.host import JUMPY, LOOP, at, eventually

LAYOUT = (("stage_ma", 0),)


def at_once(archive, *jobs):
    start = threading.Barrier(len(jobs))

    def run(job):
        with Archive(archive.home) as own:
            start.wait()
            return job(own)

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def waiting(postgres):
    return len(postgres.run("SELECT 1 FROM pg_locks WHERE NOT granted"))


def test_no_update_is_lost_whichever_way_a_station_is_locked(archive, make_gauge):
    ids = [make_gauge(name=name).id for name in "ab"]

    def counting(**scope):
        def count(own):
            for _ in range(25):
                with own.transaction(**scope):
                    for id_ in ids:
                        own.stations.update(id_, edition=own.stations.get(id_).edition + 1)

        return count

    scopes = [{}, {"stations": ids}, {"stations": ids[::-1]}, {"loggers": ["b", "nobody", "a"]}]
    at_once(archive, *(counting(**scope) for scope in scopes))
    assert [archive.stations.get(id_).edition for id_ in ids] == [100, 100]


def test_workers_given_the_same_records_store_and_derive_each_once(archive, make_gauge):
    gauges = [make_gauge(LOOP + JUMPY, name=name) for name in "ab"]
    batches = [[Record(n, at(n), (4 + n % 9,)) for n in range(m, m + 6)] for m in range(0, 45, 3)]

    def ingesting(order):
        def ingest(own):
            pairs = ((name, batch) for batch in batches[::order] for name in "ab"[::order])
            return sum(
                store_records(own, name, 7, LAYOUT, batch, at(50)).new for name, batch in pairs
            )

        return ingest

    def judge(own):
        for gauge in gauges * 8:
            derive(own, gauge.id)
            derive_again(own, gauge.id, at(47))
        return 0

    assert sum(at_once(archive, ingesting(1), ingesting(1), ingesting(-1), judge)) == 2 * 48
    for gauge in gauges:
        assert gauge.values("stage_m") == [n % 9 for n in range(48)]
        (journal,) = archive.journals.of(archive.stations.logger(gauge.name).id)
        assert (journal.next_wanted, archive.journals.count_samples(gauge.id)) == (48, 48)


@only_on("postgres")
def test_only_writers_of_other_stations_go_ahead(archive, make_gauge, postgres):
    a, b = make_gauge(name="a"), make_gauge(name="b")
    with ThreadPoolExecutor(2) as pool, archive.transaction(stations=[a.id]):
        assert pool.submit(b.log, 0, stage_m=1).result().new == 1
        pool.submit(a.log, 0, stage_m=1)
        eventually(lambda: waiting(postgres) == 1)
        pool.submit(archive.stations.add, "c", "", 0)
        eventually(lambda: waiting(postgres) == 2)
    assert a.values("stage_m") == [1] and archive.stations.find("c")


@only_on("postgres")
def test_a_station_that_is_not_locked_cannot_be_changed(archive, make_gauge):
    a, b = make_gauge(name="a"), make_gauge(name="b")
    with archive.transaction(loggers=["a"]):
        archive.stations.update(a.id, edition=1)
        with (
            pytest.raises(ZeroDivisionError),
            archive.attempt(),
            archive.transaction(stations=[b.id]),
        ):
            archive.stations.update(b.id, edition=1)
            raise ZeroDivisionError
        with pytest.raises(RuntimeError, match="not among"):
            archive.stations.update(b.id, edition=2)


def test_a_transaction_goes_on_after_an_attempt_whose_statement_failed(archive):
    with archive.transaction():
        archive.stations.add("weir", "", 0)
        with pytest.raises(Exception, match=r"(?i)unique"), archive.attempt():
            archive.stations.add("weir", "", 0)
        archive.stations.add("next", "", 0)
    assert [row.name for row in archive.stations.page()] == ["next", "weir"]


@only_on("postgres")
def test_a_transaction_that_the_server_has_given_up_does_not_pass_for_stored(archive):
    with pytest.raises(ArchiveError, match="nothing was stored"), archive.transaction():
        archive.stations.add("weir", "", 0)
        with pytest.raises(Exception, match=r"(?i)unique"):
            archive.stations.add("weir", "", 0)
    assert archive.stations.page() == []
