"""Times the reading of made-up files against pandas, and measures its memory at two sizes.

The last line is a JSON object of ratios, where more is better. A million values are to take at
most 3 times as long as in pandas, so `read_vs_pandas` should be above 0.33.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from cryogauge.formats.listing import read_file
from cryogauge.formats.readers import open_file

_CHANNELS = 10
_ROWS_AT_ONCE = 10_000
_COMMAND = "from cryogauge.cli import main; main()"
_PANDAS = (
    "import sys, pandas; pandas.read_csv("
    "sys.argv[1], skiprows=[0, 2, 3], parse_dates=['TIMESTAMP'], na_values=['NAN'])"
)


def _rows(values: int) -> Iterator[tuple[int, str, list[str]]]:
    """Every 10 minutes, with four to seven digits as a logger writes them, and 1 in 200 missing."""
    random = np.random.default_rng(1)
    for first in range(0, values // _CHANNELS, _ROWS_AT_ONCE):
        records = np.arange(first, first + _ROWS_AT_ONCE)
        times = np.datetime_as_string(np.datetime64("2000-01-01T00:00:00") + 600 * records)
        numbers = random.normal(0, 15, (_ROWS_AT_ONCE, _CHANNELS))
        numbers[random.random(numbers.shape) < 0.005] = np.nan
        for record, at, row in zip(records.tolist(), times, numbers.tolist(), strict=True):
            yield record, at, [f"{x:.{4 + 3 * (c % 2)}g}" for c, x in enumerate(row)]


def toa5_lines(values: int) -> Iterator[str]:
    yield '"TOA5","simulated","CR1000","1","Std","CPU:x.CR1","1","Table"\r\n'
    yield '"TIMESTAMP","RECORD"' + "".join(f',"T{c}"' for c in range(_CHANNELS)) + "\r\n"
    yield '"TS","RN"' + ',"degC"' * _CHANNELS + "\r\n"
    yield '"",""' + ',"Smp"' * _CHANNELS + "\r\n"
    for record, at, cells in _rows(values):
        numbers = ",".join(cells).replace("nan", '"NAN"')
        yield f'"{at.replace("T", " ")}",{record},{numbers}\r\n'


def long_lines(values: int) -> Iterator[str]:
    yield "time,station,channel,value,unit,flag\n"
    for _, at, cells in _rows(values):
        for channel, cell in enumerate(cells):
            yield f"{at}Z,simulated,t{channel}_c,{cell},degC,1\n"


def _saved(folder: str, lines: Callable[[int], Iterator[str]], values: int) -> Path:
    path = Path(folder, "file")
    with path.open("w", newline="") as file:
        file.writelines(lines(values))
    return path


def _process(program: str, *arguments: object) -> tuple[float, float]:
    """Its CPU time in seconds, and its peak memory in MB."""
    command = [sys.executable, "-c", program, *map(str, arguments)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    per_mb = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / per_mb


def _cpu_s(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def _growth() -> None:
    for name, lines in (("TOA5", toa5_lines), ("long CSV", long_lines)):
        for values in (1_000_000, 10_000_000):
            with tempfile.TemporaryDirectory() as folder:
                cpu_s, peak_mb = _process(_COMMAND, "read", _saved(folder, lines, values))
            print(f"read, {name} of {values:,} values: {cpu_s:.1f} s, {peak_mb:.0f} MB")


def read(quick: bool) -> dict[str, float]:
    # First, since a child's peak memory starts from its parent's.
    if not quick:
        _growth()
    import pandas as pd

    with tempfile.TemporaryDirectory() as folder:
        path = _saved(folder, toa5_lines, 1_000_000)
        parse = partial(
            pd.read_csv, path, skiprows=[0, 2, 3], parse_dates=["TIMESTAMP"], na_values=["NAN"]
        )
        jobs: dict[str, Callable[[], float]] = {
            "pandas": lambda: _cpu_s(parse),
            "into arrays": lambda: _cpu_s(lambda: sum(map(len, open_file(path).blocks()))),
            "into CSV text": lambda: _cpu_s(lambda: sum(map(len, read_file(path).csv()))),
            "pandas as a command": lambda: _process(_PANDAS, path)[0],
            "the command": lambda: _process(_COMMAND, "read", path)[0],
        }
        rounds = [{name: job() for name, job in jobs.items()} for _ in range(3 if quick else 7)]
    best_s = {name: min(one[name] for one in rounds) for name in jobs}
    for name, cpu_s in best_s.items():
        print(f"read, a million values of TOA5, {name}: {cpu_s:.2f} s")
    return {
        "read_vs_pandas": best_s["pandas"] / best_s["into arrays"],
        "read_command_vs_pandas": best_s["pandas as a command"] / best_s["the command"],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the ratios")
    print(json.dumps({name: round(r, 2) for name, r in read(parser.parse_args().quick).items()}))


if __name__ == "__main__":
    main()
