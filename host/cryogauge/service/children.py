"""Our own modules, run as processes beside this one."""

import os
import subprocess
import sys
from typing import Any

_NICENESS = 15


def start_child(module: str, *arguments: object, **options: Any) -> "subprocess.Popen[Any]":
    """Not multiprocessing, which would run the caller's own script a second time."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        **options,
    )


def lower_priority() -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)
