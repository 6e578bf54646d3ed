"""With statistics or without, PostgreSQL must not read the whole network for one station."""

import pytest

from cryogauge.archive import Archive
from cryogauge.archive.schema import metadata
from cryogauge.archive.settings import archive_url
from cryogauge.core.flags import PASS, Sample
from cryogauge.quality.derive import derive_again
from cryogauge.service.upkeep import derive, judge_station
from cryowire.record import MAX_SEQ
from tests.support.engines import rows_read
from tests.support.filled import fill
from tests.support.host import at
from tests.support.questions import ALL, IDS, numbered, of_station

# 200 more stations, whose rows are copies of the first one's under other ids.
_CROWD = """
    CREATE TEMP TABLE n AS SELECT generate_series(100, 20000, 100) AS n;
    INSERT INTO stations (id, name, file, simulated, added_s, in_backlog, changed, edition)
        SELECT n + 1, n, '', true, 0, false, false, 0 FROM n;
    INSERT INTO loggers SELECT n + id, n + station_id, n, password FROM loggers, n;
"""
_COPIED = {
    "journals": ("id", "logger_id"),
    "channels": ("id", "station_id"),
    "imports": ("id", "station_id"),
    "alerts": ("id", "station_id"),
    "forecasts": ("id", "station_id"),
    "alert_entries": ("id", "alert_id"),
    "rejects": ("id", "logger_id"),
    **dict.fromkeys(("records", "events", "gaps"), ("journal_id",)),
    **dict.fromkeys(("samples", "first_flags", "repeats"), ("channel_id",)),
    **dict.fromkeys(("checkpoints", "readings"), ("station_id",)),
}


def crowd():
    copies = []
    for name, ids in _COPIED.items():
        names = metadata.tables[name].c.keys()
        columns = (f"n + {one}" if one in ids else f'"{one}"' for one in names)
        copies.append(f"INSERT INTO {name} SELECT {', '.join(columns)} FROM {name}, n")
    return _CROWD + ";".join(copies)


def work_on_one_station(archive):
    series, extracts = archive.series, archive.extracts
    yield from (series.rows(IDS, *ALL, True), list(extracts.stretches(IDS, *ALL, 50)))
    yield extracts.dated_rows(1, at(4), at(6), 3)
    yield archive.overview.latest(IDS, 3600, 3600)
    yield derive_again(archive, 1), derive(archive, 1)
    yield judge_station(archive, 1, at(99), is_followed=False)
    (record,) = archive.journals.records(2, MAX_SEQ - 1, MAX_SEQ)
    yield series.redate(1, record, Sample(at(70), None, PASS))
    yield archive.rejects.add(1, "corrupt", "noise", b"", 0)
    yield archive.imports.remove_values(2, series.ids(1, ["level_m"])[0], *ALL)
    yield archive.imports.drop_empty_channels(1)
    yield archive.stations.delete(1)


def costs(archive):
    """The rows that each step read, with its line. Nothing is kept."""
    found = []
    with pytest.raises(ZeroDivisionError), archive.transaction() as connection:
        before = rows_read(connection)
        for line, _ in numbered(of_station(archive, 1), work_on_one_station(archive)):
            found.append((line, -before + (before := rows_read(connection))))
        raise ZeroDivisionError
    return found


def test_the_work_for_a_station_does_not_grow_with_the_network(postgres, postgres_home):
    def dearer():
        pairs = zip(alone, costs(archive), strict=True)
        return [(line, few, many) for (line, few), (_, many) in pairs if many > 2 * few + 150]

    url = archive_url(postgres_home)
    with Archive(postgres_home) as archive:
        fill(archive)
        alone = costs(archive)
        postgres.run(crowd(), url)
        assert dearer() == []
        postgres.run("ANALYZE", url)
        assert dearer() == []
