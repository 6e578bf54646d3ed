"""A cache of numba's results that can be neither stale nor fatal."""

import contextlib
import functools
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core.caching import FunctionCache


def keep_results(compiled: Any, function: Callable[..., Any]) -> None:
    # numba's own key misses changes in other files, so each state of the sources has a folder.
    usual_folder = numba.config.CACHE_DIR
    try:
        numba.config.CACHE_DIR = str(_writable_cache_folder())
        compiled._cache = _ForgivingCache(function)
    except (OSError, RuntimeError):
        pass  # With nowhere to write, every process compiles for itself.
    finally:
        numba.config.CACHE_DIR = usual_folder


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A full disk or a file cut short costs a compilation, not the forecast."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        if not self.cache_path.startswith(numba.config.CACHE_DIR):
            raise OSError("numba fell back on a folder that is not keyed on the sources")

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        # numba adds a pickle of the function's closure, which differs in every process.
        return signature, codegen.magic_tuple()

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(*arguments)


def _writable_cache_folder() -> Path:
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("cryogauge")
    if root.startswith("~"):
        raise OSError("this user has no home folder")
    folder = Path(root).absolute() / "kernels" / _sources_digest()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@functools.cache
def _sources_digest() -> str:
    """Kernels take all their code and constants from this package."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
