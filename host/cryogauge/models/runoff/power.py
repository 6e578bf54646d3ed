"""Powers, as Python works them out. Kernels take theirs from `compiled_power`."""

import math

from cryogauge.models.compiling import single

TINY = single(1e-30)


def power(base: float, exponent: float) -> float:
    """For a base of zero or more, and a result within the range of 32-bit floats."""
    return float(max(base, TINY) ** exponent)


def decay(rate: float) -> float:
    """exp(-rate), for a rate of zero or more."""
    return math.exp(-rate)
