"""Everything that can be asked of the archive that `filled.py` makes."""

from cryogauge.core.times import EARLIEST_S, HOUR_S, LATEST_S
from tests.support.filled import BIGGEST, TEXTS
from tests.support.host import at

ALL = (EARLIEST_S, LATEST_S)
CHANNELS = ("stage_m", "stage_ma", "air_temp_c", "level_m", "a\0b")
IDS = range(1, 7)


def of_station(archive, id_):
    series, imports, journals = archive.series, archive.imports, archive.journals
    yield from (series.channels(id_), series.latest(id_), series.read_all(id_, *ALL))
    yield from (series.undated_at(id_, at(-100_000)), series.failed_since(id_, 0))
    yield from (series.next_time(id_, EARLIEST_S, dated) for dated in (False, True))
    yield from (series.stretch_end(id_, *ALL, 7), series.last_times(id_, *ALL))
    yield from (series.raw_rows(id_, *ALL, dated) for dated in (False, True))
    for name in CHANNELS:
        for seen in (series, archive.logged):
            yield from (
                seen.read(id_, name),
                seen.read(id_, name, limit=9),
                seen.last(id_, name, 9),
            )
        yield from (imports.samples(id_, name), imports.timed_by_file(id_, name, *ALL))
        yield imports.samples(id_, name, daily=True)
        yield from (imports.held(id_, name, times_s) for times_s in ([at(3)], [at(1), at(40)]))
        yield archive.sketches.count(id_, name, *ALL, 20)
        yield archive.sketches.read(id_, name, at(0), at(61), 11 * HOUR_S)
    yield archive.sketches.means(id_, "stage_ma", at(0), at(61), 7 * HOUR_S)
    yield from (imports.page(id_), imports.page(id_, BIGGEST, 2), imports.find(id_, BIGGEST))
    yield from (imports.last_of_each_layout(id_), imports.forecasts(id_, 5), imports.files(id_))
    yield from (journals.count_samples(id_), journals.events(id_), journals.gaps(id_))
    yield from (archive.stations.loggers(id_), archive.stations.problems(id_))
    yield from (
        archive.rejects.of(id_),
        archive.readings.of(id_),
        archive.readings.holes(id_, at(1)),
    )
    yield from (archive.changes.overrides(id_), archive.changes.page(id_, BIGGEST, None))
    yield from (archive.forecasts.between(id_), archive.forecasts.last_issued_s(id_))
    yield from (archive.forecasts.latest(id_), archive.checkpoints.at_or_before(id_, LATEST_S, 2))
    yield from (archive.alerts.open(id_), archive.alerts.count(id_), archive.alerts.get(id_))
    for alert in archive.alerts.page(id_):
        yield archive.alerts.shelf(id_, alert.rule, 0)
        yield archive.alerts.open_or_cleared_since(id_, alert.rule, 0)
    yield from (archive.history.of(id_), archive.outbox.calls(id_), archive.outbox.get(id_))


def of_all(archive):
    stations, outbox, overview = archive.stations, archive.outbox, archive.overview
    yield from (stations.page(), stations.page("V", 1), stations.live(), stations.live(True))
    yield from (stations.mentioning(name) for name in ("weir", "w_ir", "\\", ""))
    yield from (stations.name_like("UPPER_WEIR"), stations.find("WEIR"), stations.logger("w\0"))
    yield from (archive.imports.stations_waiting(), archive.imports.unfinished())
    yield from (
        overview.channels(),
        overview.problems(),
        sorted(overview.forecasts_issued_s().items()),
    )
    yield sorted(overview.latest(IDS, 5 * HOUR_S, 20 * HOUR_S).items())
    yield from (archive.alerts.page(is_open=True), archive.alerts.unanswered())
    yield from (archive.alerts.last_entry_id(), archive.history.waiting(9), archive.outages.all())
    yield from (
        outbox.counts(),
        outbox.routes(),
        outbox.made_before(BIGGEST),
        sorted(outbox.called()),
    )
    yield from (archive.accounts.tokens("api"), outbox.routes_told_of(1))
    yield from (
        archive.series.rows(IDS, *ALL, True),
        list(archive.extracts.stretches(IDS, *ALL, 50)),
    )
    for text in TEXTS:
        yield from (archive.accounts.user(text), archive.accounts.users(text), outbox.next(text))
    for id_ in IDS:
        yield from (archive.journals.of(id_), archive.journals.records(id_, 0, BIGGEST))
        yield from (archive.journals.last_sample(id_), archive.journals.spans(id_))
        yield sorted(archive.extracts.rows(id_, *ALL), key=lambda row: row[:3])
        yield archive.extracts.dated_rows(id_, at(4), at(6), 3)


def numbered(*askings):
    """Each answer with the function and line that asked for it."""
    for asking in askings:
        for answer in asking:
            yield f"{asking.__name__}:{asking.gi_frame.f_lineno}", answer
