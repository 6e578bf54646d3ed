"""The papers' tables, and the files that the examples of `calc` name."""

import csv
from pathlib import Path

from cryogauge import calc
from tools.calc_examples import FILES

TABLES = Path(__file__).parents[1] / "fixtures" / "tables"


def table(name):
    """Its rows, with numbers as floats and empty cells as None."""
    _, *lines = (TABLES / f"{name}.csv").read_text().splitlines()
    return [{key: _value(cell) for key, cell in row.items()} for row in csv.DictReader(lines)]


def example_rows(name, kind):
    return list(calc.read_rows(FILES / f"{name}.csv", kind))


def _value(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None
