"""What a binary file can hold, but no text can spell: infinite values, and times without a date."""

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.formats.datafile import Block

_FIRST, _LAST = np.datetime64("1000-01-01", "ms"), np.datetime64("3000-01-01", "ms")


def checked_block(block: Block, source: str) -> Block:
    if (undated := ~((block.clocks >= _FIRST) & (block.clocks < _LAST))).any():
        raise InputError(
            f"{source}: has a value whose time is missing or impossible "
            f"({block.clocks[undated][0]}). Correct it, or remove the value."
        )
    if (infinite := np.isinf(block.values)).any():
        raise InputError(
            f"{source}: the value at {block.clocks[infinite][0].astype('datetime64[s]')} is "
            "infinite. Correct it, or make it NaN."
        )
    return block
