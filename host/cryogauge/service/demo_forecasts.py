"""The forecasts of the demo's slower stations, which fill in while the console is up."""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.service.children import lower_priority, start_child
from cryogauge.service.home import open_archive
from cryogauge.service.stations import get_station
from cryogauge.service.upkeep import judge_station, shown_as_problem


@contextmanager
def filling_in(home: Path, names: Sequence[str]) -> Iterator[None]:
    """In a process of its own, or compiling the models would hold up the console."""
    # In a session of its own, it does not hear Ctrl-C.
    with start_child(
        __name__, home, *names, stdout=subprocess.DEVNULL, start_new_session=True
    ) as process:
        try:
            yield
        finally:
            process.kill()


def fill_in(archive: Archive, name: str) -> None:
    from cryogauge.service.forecasting.forecasts import current_forecast

    station = get_station(archive, name)
    with shown_as_problem(archive, station, "forecast"):
        current_forecast(archive, name)
    archive.stations.update(station.id, changed=True)
    judge_station(archive, station.id, station.now_s())


if __name__ == "__main__":
    lower_priority()
    with open_archive(Path(sys.argv[1])) as opened:
        for one in sys.argv[2:]:
            fill_in(opened, one)
