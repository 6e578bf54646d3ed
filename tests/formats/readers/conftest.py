import csv
import io

import pytest

from cryogauge.formats.listing import read_file
from cryogauge.formats.read_options import read_options
from cryogauge.formats.readers import open_file


@pytest.fixture
def shown(saved):
    """The rows that `read` prints for some content, each joined by bars."""

    def show(content, **flags):
        text = "".join(read_file(saved(content), **flags).csv())
        header, *rows = csv.reader(io.StringIO(text))
        assert header == ["time", "column", "value", "unit", "qualifier"]
        return ["|".join(row) for row in rows]

    return show


@pytest.fixture
def opened(saved):
    return lambda content, **flags: open_file(saved(content), read_options(**flags))


@pytest.fixture
def meanings(opened):
    """Each value as import is given it: the number or None, its flag, and the words."""

    def of(content):
        file = opened(content)
        return [
            (value if value == value else None, *vars(file.meaning(qualifier)).values())
            for block in file.blocks()
            for value, qualifier in zip(block.values.tolist(), block.qualifiers, strict=True)
        ]

    return of
