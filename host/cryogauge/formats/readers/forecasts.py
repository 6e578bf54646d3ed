"""JSON saved from a weather service, with every series as the service names it."""

from collections.abc import Iterator

from cryogauge.formats.datafile import Block, DataFile, Head, ReadOptions, column_block
from cryogauge.formats.readers.layout import distinct
from cryogauge.formats.text import check_size
from cryogauge.formats.weather.services import load_response, starts_as_json

MAX_BYTES = 20_000_000


def recognises(head: Head) -> bool:
    return starts_as_json(head.text)


def read(head: Head, options: ReadOptions) -> DataFile:
    check_size(head.path.stat().st_size, MAX_BYTES, head.source)
    service, document = load_response("".join(head.whole()), head.source)
    saved = service.series(document, head.source)

    def blocks() -> Iterator[Block]:
        for place, one in enumerate(saved.series):
            yield column_block(place, one.clocks, saved.offset_s, one.values)

    columns = distinct([one.column for one in saved.series])
    return DataFile(
        service.NAME, head.source, columns, blocks, True, about=saved.about, is_forecast=True
    )
