"""Jobs that kill the Dask worker that runs them."""

import os


def die():
    os._exit(1)


def die_once(mark):
    if not mark.exists():
        mark.touch()
        die()
    return os.getpid()
