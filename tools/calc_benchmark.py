"""Measures every method of `cryogauge calc` as a whole command: at rest, and on long tables.

The tables are made up from each method's example. Times are of the processor, so that other work
on the machine matters little. The last line is JSON, and the status is 1 if a target is missed.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from calc_examples import example_arguments, method_named

from cryogauge.formats.output import write_csv
from cryogauge.models.method import Argument, arguments_of, takes_cases
from cryogauge.service.calculating.columns import read_rows
from cryogauge.service.calculating.registry import METHODS

MILLION = 1_000_000
MOST_COLD_S, MOST_MB = 1.0, 500
# Of the time for each row in a long table, to that in one a quarter as long. Quadratic would be 4.
MOST_GROWTH = 1.5

_FIRST_DAY, _DAYS_THAT_ARE_READ = datetime.fromisoformat("1000-01-01"), 730_000
# Columns that must go on rising when rows are repeated, and those that must stay as they are.
_KEYS = ("distance_m", "experiment", "year")
_EXACT = ("elevation_m", "return_years", "rate_pct")

Rows = Iterable[Sequence[object]]


class Cost(NamedTuple):
    cpu_s: float
    peak_mb: float


class RefusedError(Exception):
    pass


def cost_of(words: Sequence[str], folder: Path) -> Cost:
    """As an installed command runs: from cached bytecode, and with its output buffered."""
    unusual = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
    env = {name: value for name, value in os.environ.items() if name not in unusual}
    env["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    # A child starts with its parent's peak of memory, so a small one stands in between.
    measure = (
        "import resource, subprocess, sys;"
        "status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(used.ru_utime + used.ru_stime, used.ru_maxrss); sys.exit(status)"
    )
    cryogauge = str(Path(sys.executable).with_name("cryogauge"))
    command = [sys.executable, "-S", "-c", measure, cryogauge, "calc", *words]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    if done.returncode:
        raise RefusedError(done.stderr.strip().splitlines()[-1])
    cpu_s, peak = map(float, done.stdout.split())
    return Cost(cpu_s, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def command_words(name: str, given: dict[str, Any]) -> list[str]:
    method, words = method_named(name), [name]
    for place, one in enumerate(arguments_of(method)):
        if one.name in given:
            is_file = one.is_table and not place and not takes_cases(method)
            words += [one.flag] * (not is_file) + [str(given[one.name])] * (one.kind is not bool)
    return words


def long_commands(name: str, count: int, path: Path) -> Iterator[tuple[list[str], int]]:
    """Ways to give the method so many rows, each with the number that it could be given."""
    method, given = method_named(name), example_arguments(name)
    arguments = [one for one in arguments_of(method) if one.name in given]
    if takes_cases(method):
        varied = [one for one in arguments if one.kind is float]
        cases = ([_scattered(given[one.name], one) for one in varied] for _ in range(count))
        _write(path, varied, cases)
        fixed = {one.name: given[one.name] for one in arguments if one not in varied}
        yield [*command_words(name, fixed), str(path)], count
        return
    tables = {one: list(read_rows(given[one.name], one.kind)) for one in arguments if one.is_table}
    for table in sorted(tables, key=lambda one: -len(tables[one])):
        fields = arguments_of(table.kind)
        if any(one.kind is date for one in fields):
            count = min(count, _DAYS_THAT_ARE_READ)
        ways: list[Callable[..., Rows]] = [_repeated, _stretched]
        for lengthen in ways:
            rows = _dated(lengthen(tables[table], fields, count), fields)
            _write(path, fields, rows)
            yield command_words(name, given | {table.name: path}), count


def _scattered(value: Any, field: Argument) -> Any:
    """No two rows alike, so that nothing is saved by remembering one."""
    if field.kind is not float or value is None or field.name in _EXACT:
        return value
    scattered = float(f"{value * random.uniform(0.999, 1.001):.7g}")
    return min(max(scattered, field.quantity.least), field.quantity.most)


def _repeated(rows: Sequence[Any], fields: Sequence[Argument], count: int) -> Rows:
    """Rows that await a forecast come only once, at the end."""
    first_gaps = [cell is None for cell in rows[0]]
    is_timed = any(one.kind is datetime for one in fields)
    body = [r for r in rows if not is_timed or [cell is None for cell in r] == first_gaps]
    parts = [body] * ((count - len(rows)) // len(body)) + [rows]
    for turn, row in ((turn, row) for turn, part in enumerate(parts) for row in part):
        yield [
            (cell + turn * len(rows)) / 20 if one.name in _KEYS else _scattered(cell, one)
            for one, cell in zip(fields, row, strict=True)
        ]


def _stretched(rows: Sequence[Any], fields: Sequence[Argument], count: int) -> Rows:
    """Straight lines between the rows, for a table that must rise."""
    for place in range(count):
        before, share = divmod(place * (len(rows) - 1) / count, 1)
        yield [
            a + (b - a) * share if isinstance(a, float) and b is not None else a
            for a, b in zip(rows[int(before)], rows[int(before) + 1], strict=True)
        ]


def _dated(rows: Rows, fields: Sequence[Argument]) -> Rows:
    """A day or an hour apart, from the first day that is read."""
    for place, row in enumerate(rows):
        moments = {date: (_FIRST_DAY + timedelta(place % _DAYS_THAT_ARE_READ)).date()}
        moments[datetime] = _FIRST_DAY + timedelta(hours=place)
        yield [moments.get(one.kind, cell) for one, cell in zip(fields, row, strict=True)]


def _write(path: Path, fields: Sequence[Argument], rows: Rows) -> None:
    rows = iter(rows)
    top = list(islice(rows, 100))
    kept = [at for at in range(len(fields)) if any(row[at] not in (None, "") for row in top)]
    with path.open("w") as file:
        cells = ([row[at] for at in kept] for row in chain(top, rows))
        write_csv(file, [fields[at].name for at in kept], cells)


def long_cost(name: str, count: int, folder: Path) -> tuple[Cost, int]:
    refusals = []
    for words, rows in long_commands(name, count, folder / "long.csv"):
        try:
            return cost_of(words, folder), rows
        except RefusedError as error:
            refusals.append(str(error))
    raise RefusedError(next(iter(refusals), "it takes no table"))


def measured(name: str, count: int, folder: Path) -> dict[str, float]:
    words, method = command_words(name, example_arguments(name)), method_named(name)
    cold_s = min(cost_of(words, folder).cpu_s for _ in range(2))
    if not takes_cases(method) and not arguments_of(method)[0].is_table:
        return {"cold_s": cold_s}
    long, many = long_cost(name, count, folder)
    short, few = long_cost(name, many // 4, folder)
    growth = long.cpu_s / many / (short.cpu_s / few)
    return {"cold_s": cold_s, "rows": many, "growth": growth, **long._asdict()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=sorted(METHODS))
    parser.add_argument("--rows", type=int, default=MILLION)
    options = parser.parse_args()
    random.seed(0)
    targets = {"cold_s": MOST_COLD_S, "growth": MOST_GROWTH, "peak_mb": MOST_MB}
    found, missed = {}, []
    with tempfile.TemporaryDirectory() as folder:
        for name in options.methods:
            try:
                found[name] = figures = measured(name, options.rows, Path(folder))
            except RefusedError as error:
                missed.append(name)
                print(f"{name:24}refused: {error}", flush=True)
                continue
            missed += [name] * any(figures.get(key, 0) > most for key, most in targets.items())
            shown = (f"{key} {round(value, 2)!s:9}" for key, value in figures.items())
            print(f"{name:24}{''.join(shown)}", flush=True)
    worst = {
        key: round(max((one.get(key, 0) for one in found.values()), default=0), 2)
        for key in (*targets, "cpu_s")
    }
    print(json.dumps({"methods": len(found), "worst": worst, "missed": missed}))
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
