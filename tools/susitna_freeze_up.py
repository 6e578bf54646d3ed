"""Scores `river winter` on the Susitna's freeze-ups of 1982 and 1983, beside ICECAL's own errors.

The coefficients are the report's, and nothing is fitted. Exits 1 if the highest stages are worse
than ICECAL's, or the front's median error is over 10 days.
"""

import argparse
import sys
import tempfile
from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cryogauge.core.reach import Array
from cryogauge.formats.output import write_csv
from cryogauge.formats.tables.table import Table, read_table
from cryogauge.models.river.winter import Coefficients
from cryogauge.models.river.winter.laws import inflow_m3s
from cryogauge.service.rivers.winter import RiverWinter, river_winter

TABLES = Path(__file__).parents[1] / "tests/fixtures/susitna"
FORCING_1982 = Path(str(files("cryogauge.rig.winters") / "susitna_1982_83.csv"))

FOOT_M, CFS_M3S, MILE_M = 0.3048, 0.028316847, 1609.344
OUTLET_MILE = 98.59
# Above this the river closed by border and anchor ice, and not by a moving front.
LAST_TIMED_MILE = 135.3
BRIDGED = {1982: date(1982, 11, 5), 1983: date(1983, 12, 8)}
CRITICAL_FROUDE = {1982: 0.0935, 1983: 0.096}
LAST_LEGIBLE_DAY = date(1983, 12, 27)
ASSUMED_CFS = 3000
RULE_OF_THUMB_M = 1.9
MOST_DAYS = 10


class Errors(NamedTuple):
    """Computed less observed."""

    miles: Array
    ours_ft: Array
    icecal_ft: Array
    rule_of_thumb_ft: Array


def _table(folder: Path, name: str) -> Table:
    return read_table(folder / f"susitna_{name}.csv", ("date", "river_mile"))


def write_forcing_1983(folder: Path, path: Path) -> Path:
    """Sherman's weather with its gaps interpolated, and Gold Creek's flow and slush."""
    gauge, weather = _table(folder, "goldcreek_1983_84"), _table(folder, "sherman_1983_12")
    ordinals = np.arange(BRIDGED[1983].toordinal(), LAST_LEGIBLE_DAY.toordinal() + 1)

    def daily(table: Table, values: Array) -> Array:
        known, days = ~np.isnan(values), np.array([day.toordinal() for day in table.dates("date")])
        return np.asarray(np.interp(ordinals, days[known], values[known]))

    slush = ("ice_conc_pct", "surface_velocity_ms", "open_width_m")
    seen = zip(*(daily(gauge, gauge.numbers(name)) for name in slush), strict=True)
    cfs = np.nan_to_num(gauge.numbers("discharge_cfs"), nan=ASSUMED_CFS)
    columns = {
        "date": list(map(date.fromordinal, ordinals.tolist())),
        "discharge_m3s": (CFS_M3S * daily(gauge, cfs)).tolist(),
        "air_temp_c": daily(weather, weather.numbers("air_temp_c")).tolist(),
        "wind_ms": daily(weather, weather.numbers("wind_ms")).tolist(),
        "ice_inflow_m3s": [inflow_m3s(pct / 100, ms, m, Coefficients()) for pct, ms, m in seen],
    }
    with path.open("w") as file:
        write_csv(file, list(columns), zip(*columns.values(), strict=True))
    return path


def simulate(folder: Path, year: int) -> RiverWinter:
    with tempfile.TemporaryDirectory() as scratch:
        forcing = (
            FORCING_1982 if year == 1982 else write_forcing_1983(folder, Path(scratch, "f.csv"))
        )
        return river_winter(
            folder / "susitna_effective_sections.csv",
            forcing,
            0,
            BRIDGED[year],
            coefficients={"critical_froude": CRITICAL_FROUDE[year]},
        )


def stage_errors(folder: Path, year: int, result: RiverWinter) -> Errors:
    table, sections = _table(folder, "max_stage"), _table(folder, "effective_sections")
    own = table.numbers("freezeup_year") == year
    miles, observed_ft = table.numbers("river_mile")[own], table.numbers("observed_ft")[own]
    at_m = (miles - OUTLET_MILE) * MILE_M
    ours_m = np.interp(at_m, result.river.chainage_m, result.winter.max_stage_m)
    open_m = np.interp(at_m, sections.numbers("chainage_m"), sections.numbers("level_3000cfs_m"))
    computed_ft = (
        ours_m / FOOT_M,
        table.numbers("icecal_ft")[own],
        (open_m + RULE_OF_THUMB_M) / FOOT_M,
    )
    return Errors(miles, *(each_ft - observed_ft for each_ft in computed_ft))


def front_errors_1982(folder: Path, result: RiverWinter) -> dict[float, float]:
    """Days late by river mile, at the nearest node. Infinite where the front never came."""
    table = _table(folder, "ice_front")
    seen = zip(
        table.numbers("freezeup_year"),
        table.numbers("river_mile").tolist(),
        table.dates("date"),
        strict=True,
    )
    late = {}
    for mile, day in ((mile, day) for year, mile, day in seen if year == 1982):
        arrived = result.winter.freeze_up[result.river.nearest((mile - OUTLET_MILE) * MILE_M)]
        late[mile] = (arrived - day).days if arrived else np.inf
    return late


def median_days(late: dict[float, float]) -> float:
    return float(np.median([abs(days) for mile, days in late.items() if mile <= LAST_TIMED_MILE]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=TABLES, help="of susitna_*.csv")
    folder, passed = parser.parse_args().folder, True
    for year in BRIDGED:
        result = simulate(folder, year)
        miles, *errors_ft = stage_errors(folder, year, result)
        print(
            f"{f'{year}, highest stage, ft':28}", *(f"{mile:6}" for mile in miles), "  mean  bias"
        )
        names = "cryogauge", "ICECAL", f"open water + {RULE_OF_THUMB_M} m"
        means_ft = [np.abs(each_ft).mean() for each_ft in errors_ft]
        for name, each_ft, mean_ft in zip(names, errors_ft, means_ft, strict=True):
            cells = (f"{error_ft:+6.1f}" for error_ft in each_ft)
            print(f"  {name:26}", *cells, f"{mean_ft:6.3f} {each_ft.mean():+.2f}")
        passed &= means_ft[0] <= means_ft[1]
        if year == 1982:
            late = front_errors_1982(folder, result)
            print("1982, front, days late:", ", ".join(f"{d:+g} at {m}" for m, d in late.items()))
            print(f"  median error up to mile {LAST_TIMED_MILE}: {median_days(late):g} days")
            passed &= median_days(late) <= MOST_DAYS
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
