"""An archive with something in every table, and with the values that databases disagree on."""

import math
import random

from cryogauge.archive.imports import FORECAST, STORED, STORING
from cryogauge.core.flags import FAIL, PASS, SUSPECT, FieldReading
from cryowire import events
from cryowire.record import EVENT, MAX_SEQ, OVERWRITTEN, Record, gap
from tests.support.host import LOOP, Gauge, at, forecast_of

TEXTS = ["a\0b", "a\1b", "a\1\1b", "a", "B", "_a", "a b", "a-c", "ab", "Älv", "älv", "氷", "🧊", ""]
TEXTS += ["\\N", "tab\tline\r\n\\.", "50% $1 '?\"", "NULL"]
NUMBERS = [math.nan, math.inf, -math.inf, -0.0, 0.1 + 0.2, 5e-324, 1.7976931348623157e308, 3, None]
BIGGEST = 2**63 - 1


def fill(archive):
    with archive.transaction():
        weir = Gauge(
            archive, LOOP + '[[alerts]]\nkind = "threshold"\nchannel = "stage_m"\nabove = 9\n'
        )
        _log(weir)
        _import(archive, weir.id)
        _correct(archive, weir.id)
        _call(archive, weir.id)
        upper = archive.stations.add("Upper_weir", "# DownSTREAM of WEIR \\", 0, True, BIGGEST)
        archive.stations.update(upper, history_from_s=-BIGGEST)
        archive.stations.delete(archive.stations.add("gone", "", 0))
        for name in TEXTS:
            archive.accounts.add_user(name, "viewer", "hash", 0)
        token = {"kind": "api", "label": "", "role": "viewer", "digest": "d", "added_s": 0}
        archive.accounts.add_token(1, **token)


def _log(weir):
    archive, chance = weir.archive, random.Random(1)
    logger = archive.stations.logger("weir")
    archive.stations.set_password(logger.id, "the same each time")
    weir.now_s, layout = at(60), (("stage_ma", 0), ("air_temp_c", 1))
    # Two journals share their times, and few values differ, so that there are many ties.
    for journal in (2**32 - 1, 5):
        some = [(chance.choice([5, 6, 6, 7, "no_reply"]), -chance.randrange(3)) for _ in range(50)]
        weir.store(layout, [Record(n, at(n), one) for n, one in enumerate(some)], journal)
    boot = Record(60, at(51), (events.BOOT, 0, 0, 0), kind=EVENT)
    weir.store(layout, [gap(50, 60, OVERWRITTEN), boot, Record(0, at(0), (1, 1))], 5)
    weir.store(layout, [Record(MAX_SEQ - 1, at(-100_000), (5, 5), synced=False)], 5)
    weir.log(3, stage_m=2)
    weir.log_all((hour, {"stage_ma": 19}) for hour in (57, 58, 59, 60))
    weir.judge()
    archive.rejects.add(logger.id, "corrupt", TEXTS[0], bytes(range(256)), 0)


def _import(archive, station_id):
    (channel,) = archive.series.ids(station_id, ["level_m"])
    for place, (state, layout) in enumerate(((STORED, "b"), (STORED, FORECAST), (STORED, "b"))):
        span = {"first_s": 0, "last_s": at(9), "made_s": 0}
        texts = {"file": TEXTS[place], "body": "{}", "who": "duty"}
        id_ = archive.imports.add(station_id, state=state, layout=layout, **span, **texts)
        times_s = [at(hour + place // 2) for hour in range(len(NUMBERS))]
        flag = (PASS, SUSPECT, FAIL)[place]
        archive.imports.add_values(id_, channel, place == 1, flag, TEXTS[place], times_s, NUMBERS)
    archive.imports.add_repeats([(channel, at(1), 3)])
    archive.imports.forget(
        archive.imports.add(station_id, state=STORING, layout="", **span, **texts)
    )


def _correct(archive, station_id):
    for text in TEXTS:
        archive.readings.put(station_id, FieldReading(at(1), text, -0.0, text, text))
        archive.stations.set_problem(station_id, text, text)
        archive.changes.log(station_id, at(1), text, "note", text)
    archive.readings.put_holes(station_id, at(1), [(m, 1, 0.5, None, math.nan, 0) for m in (2, -1)])
    span = {"start_s": 0, "end_s": 1, "made_s": 0, "undone_s": None, "undone_by": None}
    archive.changes.add_override(station_id, channel="x", flag=FAIL, reason="", who="", **span)
    for cm in (10, 20):
        archive.forecasts.add(station_id, forecast_of([cm], at(0)))


def _call(archive, station_id):
    alert = archive.alerts.open(station_id)[0]
    archive.alerts.update(alert.id, value=math.nan, worst_excess=math.inf, shelved_until_s=BIGGEST)
    outage = archive.outages.add(alert.id, "warning", [station_id], 0)
    for route in TEXTS:
        archive.outbox.call(alert.id, route, outage.id)
        archive.outbox.add(alert.id, route, thread="", urgency=1, subject="", body=route, made_s=0)
        archive.outbox.note_attempt(route, 1, route or None)
