"""Libraries that only some formats and settings need, and that are installed as extras."""

import threading
from importlib.util import find_spec

from cryogauge.core.errors import InputError

_EXTRAS = {
    "distributed": "dask",
    "matplotlib": "plots",
    "netCDF4": "netcdf",
    "pandas": "pandas",
    "pyarrow": "parquet",
}

# The NetCDF library crashes if two threads are in it at once, even for different files.
NETCDF_LOCK = threading.RLock()


def is_installed(module: str) -> bool:
    return find_spec(module) is not None


def require(module: str, what: str) -> None:
    if not is_installed(module):
        raise InputError(
            f"{what} needs {module}. Install it with: pip install 'cryogauge[{_EXTRAS[module]}]'"
        )
