from pathlib import Path

import pytest

from cryogauge.core.errors import InputError
from cryogauge.formats.weather.feeds.cache import Memory, load

SAMPLE = Path(__file__).parents[3] / "fixtures/formats/feed_cache_v1.json"


def test_a_cache_of_format_version_1_opens():
    memory = load(SAMPLE)
    assert (memory.wait_s, memory.received.hour) == (3600, 6)
    assert "-7.5" in memory.body


def test_a_newer_cache_is_refused_and_a_damaged_one_forgotten(saved):
    with pytest.raises(InputError, match="newer cryogauge"):
        load(saved('{"format_version": 2}'))
    assert load(saved(SAMPLE.read_text()[:50])) == Memory()
