"""Teaches numba a `power` and a `decay` that vectorise, good to about 1 part in 10,000."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from cryogauge.models.compiling import HALF, ONE, physics, single
from cryogauge.models.runoff.power import TINY, decay, power

_LEAST_EXPONENT = single(-100)
_INLINE = {"forceinline": True, "error_model": "numpy", "fastmath": {"nnan", "ninf", "arcp"}}
_MANTISSA_BITS, _BIAS = 23, 127
_ROOT_OF_HALF_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))
_LOG_1, _LOG_3, _LOG_5 = (single(2 / (n * math.log(2))) for n in (1, 3, 5))
_EXP_1, _EXP_2, _EXP_3, _EXP_4 = (single(math.log(2) ** n / math.factorial(n)) for n in range(1, 5))


@overload(power, jit_options=_INLINE, strict=False)  # type: ignore[untyped-decorator]
def _compiled_power(base: Any, exponent: Any) -> Any:
    return lambda base, exponent: _exp2(exponent * _log2(max(base, TINY)))


@overload(decay, jit_options=_INLINE, strict=False)  # type: ignore[untyped-decorator]
def _compiled_decay(rate: Any) -> Any:
    return lambda rate: _exp2(-rate / _EXP_1)


@physics
def _log2(value: float) -> float:
    """The float's own exponent, and a series for a mantissa within a factor of √2 of 1."""
    twos = np.int32(np.int32(_bits(value) - _ROOT_OF_HALF_BITS) >> _MANTISSA_BITS)
    mantissa = _float(np.int32(_bits(value) - (twos << _MANTISSA_BITS)))
    z = (mantissa - ONE) / (mantissa + ONE)
    return np.float32(twos) + z * (_LOG_1 + z * z * (_LOG_3 + z * z * _LOG_5))  # type: ignore[no-any-return]


@physics
def _exp2(value: float) -> float:
    value = max(value, _LEAST_EXPONENT)
    whole = np.floor(value + HALF)
    x = value - whole
    series = ONE + x * (_EXP_1 + x * (_EXP_2 + x * (_EXP_3 + x * _EXP_4)))
    return series * _float(np.int32((np.int32(whole) + _BIAS) << _MANTISSA_BITS))  # type: ignore[no-any-return]


def _same_bits(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(target))

    return intrinsic(lambda typing, value: (target(source), generate))


_bits, _float = _same_bits(types.float32, types.int32), _same_bits(types.int32, types.float32)
