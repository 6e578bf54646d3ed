"""Compilation with numba, which is loaded only once a kernel is made."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Python's checks for division by zero, and with these liberties, loops vectorise.
_OPTIONS = {
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {"nnan", "ninf", "nsz", "arcp", "contract"},
}

# What kernels may call, with its options, for as long as numba has not been told of it.
_waiting: list[tuple[Callable[..., Any], dict[str, bool]]] = []
_telling = threading.Lock()
_has_kernels = threading.Event()


def single(value: float) -> float:
    """A constant for physics. A bare literal would turn the arithmetic around it to 64 bits."""
    return cast(float, np.float32(value))


ZERO, HALF, ONE = single(0), single(0.5), single(1)


def physics(function: Function) -> Function:
    """Mark a function that kernels may call. From Python it stays a plain function."""
    return _callable_by_kernels(function, forceinline=True)


def routine(function: Function) -> Function:
    """Like `physics`, for what is too long to copy into every caller. It can make no arrays."""
    # Counting references to the arrays that it is given would cost more than its arithmetic.
    # Unless told otherwise, numba inlines it whenever its caller is inlined.
    return _callable_by_kernels(function, _nrt=False, forceinline=False)


def kernel(name: str, function: Function) -> Function:
    """Compile a function at its first call, or load it from the cache by its unique name."""
    import numba

    from cryogauge.models.kernel_cache import keep_results

    _has_kernels.set()
    _tell_numba()
    function.__qualname__ = name
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_results(compiled, function)
    return cast(Function, compiled)


def _callable_by_kernels(function: Function, **options: bool) -> Function:
    _waiting.append((function, options))
    if _has_kernels.is_set():
        _tell_numba()
    return function


def _tell_numba() -> None:
    from numba.extending import register_jitable

    with _telling:
        while _waiting:
            function, options = _waiting.pop()
            register_jitable(**options, **_OPTIONS)(function)
