import pytest
from sqlalchemy import bindparam, func, select

from cryogauge.archive.schema import loggers, stations


@pytest.fixture
def database(archive, make_gauge):
    make_gauge(name="a"), make_gauge(name="b", simulated=True)
    return archive.database


@pytest.mark.parametrize(
    ("query", "values"),
    [
        (select(stations, loggers).join(loggers), {}),
        (select(stations.c.id, stations.c.id, stations.c.changed, stations.c.name), {}),
        (select(stations.c.name, stations.c.id > 1, func.length(stations.c.name)), {}),
        (select(stations).where(stations.c.simulated == bindparam("is_it")), {"is_it": True}),
        (select(stations).where(stations.c.id > 0).limit(bindparam("most")), {"most": 1}),
        (select(stations).where(stations.c.id.in_(bindparam("ids", expanding=True))), {"ids": [2]}),
    ],
)
def test_a_query_gives_the_same_rows_however_often_it_has_run(database, query, values):
    first, *later = (database.rows(query, **values) for _ in range(3))
    for rows in later:
        assert repr(list(map(tuple, rows))) == repr(list(map(tuple, first)))
        assert rows[0].name == first[0].name


def test_one_update_can_set_different_columns_each_time(database):
    update = stations.update().where(stations.c.id == bindparam("station"))
    changes = [{"edition": 5}, {"edition": 6}, {"changed": False}, {"clock_s": 7}]
    assert [database.change(update, station=2, **one) for one in changes] == [1] * 4
    assert database.change(update, station=3, edition=1) == 0
    query = select(*stations.c["edition", "changed", "clock_s"]).order_by(stations.c.id)
    assert list(map(tuple, database.rows(query))) == [(0, True, None), (6, False, 7)]
