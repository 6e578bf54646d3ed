import dataclasses
import inspect
import subprocess
import sys
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import cryogauge
from cryogauge import calc
from cryogauge.models.method import arguments_of
from cryogauge.service.calculating.registry import METHODS
from tools.calc_examples import method_named

PROMISED = Path(__file__).parent / "fixtures" / "calc" / "promised.txt"


def promises():
    """Each public name's arguments, and the fields of its result."""
    found = {}
    for name, one in vars(calc).items():
        if not name.startswith("_"):
            result = get_type_hints(one).get("return")
            result = next(iter(get_args(result)), result)
            fields = dataclasses.fields(result) if dataclasses.is_dataclass(result) else ()
            found[name] = list(inspect.signature(one).parameters), [field.name for field in fields]
    return found


def test_the_names_arguments_and_results_are_those_promised():
    promised = dict(line.split(": ") for line in PROMISED.read_text().splitlines()[1:])
    assert promises() == {
        name: tuple(names.split() for names in line.partition("->")[::2])
        for name, line in promised.items()
    }


def test_every_method_and_its_rows_are_public_under_the_commands_name():
    for name in METHODS:
        method = method_named(name)
        assert getattr(calc, name.replace("-", "_")) is method
        for table in (one for one in arguments_of(method) if one.is_table):
            assert getattr(calc, table.kind.__name__) is table.kind


def test_python_gets_the_commands_checks_and_warnings():
    assert cryogauge.calc.ice_load(ice_cm=30, a=3.5).load_kg == 3150
    with pytest.raises(cryogauge.InputError, match="ice_cm is -1"):
        calc.ice_load(-1, 3.5)
    with pytest.raises(cryogauge.InputError, match="ice_cm is missing"):
        calc.ice_load(None, 3.5)
    with pytest.raises(cryogauge.InputError, match="as a Stake"):
        calc.glacier_balance([(1, 2)])
    with pytest.raises(cryogauge.InputError, match="balance_m is nan"):
        calc.glacier_balance([calc.Stake(1, float("nan"))])
    with pytest.warns(cryogauge.InputWarning, match=r"made for -15 to 10. \(3 such") as caught:
        calc.glacier_balance([calc.Stake(1, 20 + n) for n in range(3)])
    assert len(caught) == 1


def test_rows_are_read_in_any_unit_and_refused_with_their_line(tmp_path):
    (path := tmp_path / "stakes.csv").write_text("area_mi2;Balance (ft)\n1;-10\n2;2,5\n")
    rows = calc.read_rows(path, calc.Stake)
    assert [tuple(row) for row in rows] == [
        pytest.approx(row, rel=1e-4) for row in [(2.59, -3.048), (5.18, 0.762)]
    ]
    path.write_text("area_km2,balance_m\n1,-1\n2,-9999\n")
    with pytest.raises(cryogauge.InputError, match=r"stakes\.csv, line 3: balance_m is -9999"):
        calc.read_rows(path, calc.Stake)


def test_no_method_loads_a_compiler_or_a_database():
    code = "import sys, cryogauge; cryogauge.calc; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "scipy", "sqlalchemy", "pydantic"} & set(modules)
