import json
import subprocess
import sys
from pathlib import Path

TOOL = Path(__file__).parents[2] / "tools" / "calc_benchmark.py"


def test_it_makes_up_a_table_that_the_method_accepts():
    command = [sys.executable, TOOL, "--rows", "400", "glacier-regression"]
    *_, row, last = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    assert "rows 400" in row
    assert json.loads(last)["worst"]["peak_mb"] > 10
