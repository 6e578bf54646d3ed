"""Scores the live river forecast on the Susitna's freeze-up of 1982.

A forecast is issued on each day that the front was seen. It knows the discharge and the fronts up
to that day, and no stage. The air temperatures that followed stand in for a ten-day forecast.
"""

import argparse
import time
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from cryogauge.core.forecast import RiverForecast
from cryogauge.core.site import Daily, Site
from cryogauge.forecast.ahead import Prediction
from cryogauge.forecast.issue import DAYS, Basis, member_weather
from cryogauge.forecast.river.gauge import Gauge
from cryogauge.forecast.river.issue import RiverBasis, issue_river
from cryogauge.forecast.river.settings import FRONT, HIGHEST_STAGE, STAGE, ReachSettings
from cryogauge.formats.reaches import read_reach
from cryogauge.formats.tables.table import read_table
from cryogauge.models.river.nodes import refined
from cryogauge.models.river.winter import River

FIRST_MILE, MILE_M, FOOT_M = 98.59, 1609.344, 0.3048


@dataclass(frozen=True)
class Susitna:
    river: River
    record: Daily
    fronts_m: dict[date, float]
    highest_m: dict[float, float]

    def forecast(self, today: date, chainage_m: float, seen: list[date]) -> RiverForecast:
        past = self.record.between(self.record.start, today)
        ahead = self.record.between(today + timedelta(1), today + timedelta(DAYS))
        site = Site("Susitna", "river", 62.4, -150.1, past)
        prediction = Prediction(ahead, today, "file", "the record")
        weather = member_weather(Basis(site, None, prediction))
        assert weather
        unread = np.full(len(past), np.nan)
        basis = RiverBasis(
            self.river,
            ReachSettings(name="susitna", chainage_m=chainage_m, gauge_zero_m=0),
            [Gauge("susitna", chainage_m, 0, Daily(past.start, {STAGE: unread}), {})],
            {day: self.fronts_m[day] for day in seen},
            Daily(past.start, {**past.columns, "water_temp_c": np.zeros(len(past))}),
        )
        return issue_river(basis, weather)


def read_susitna(folder: Path) -> Susitna:
    def of_1982(name: str) -> tuple[list[bool], list[float]]:
        table = read_table(folder / name, ["river_mile"])
        along_m = np.maximum(table.numbers("river_mile") - FIRST_MILE, 0) * MILE_M
        return (table.numbers("freezeup_year") == 1982).tolist(), along_m.tolist()

    forcing = read_table(folder / "susitna_demo_forcing_1982_83.csv", ["date"])
    columns = {name: forcing.numbers(name) for name in ("air_temp_c", "wind_ms", "discharge_m3s")}
    days = read_table(folder / "susitna_ice_front.csv", ["date"]).dates("date")
    fronts = zip(days, *of_1982("susitna_ice_front.csv"), strict=True)
    levels_ft = read_table(folder / "susitna_max_stage.csv", ["station"]).numbers("observed_ft")
    levels = zip(levels_ft.tolist(), *of_1982("susitna_max_stage.csv"), strict=True)
    return Susitna(
        River(refined(read_reach(folder / "susitna_effective_sections.csv"))),
        Daily(forcing.dates("date")[0], columns),
        {day: at_m for day, wanted, at_m in fronts if wanted},
        {at_m: level_ft * FOOT_M for level_ft, wanted, at_m in levels if wanted},
    )


def claim(forecast: RiverForecast, name: str, row: int, truth: float) -> list[float]:
    band = forecast.variables[name]
    return [band.q05[row], band.q50[row], band.q95[row], truth]


def report(what: str, claims: list[list[float]], unit: str, unit_m: float) -> None:
    q05, q50, q95, truth = np.array(claims).T / unit_m
    print(
        f"{what}: mean error {abs(q50 - truth).mean():.2f} {unit}, bias {(q50 - truth).mean():+.2f}"
        f", mean 5-95% width {(q95 - q05).mean():.2f}, "
        f"{((q05 <= truth) & (truth <= q95)).sum()} of {len(truth)} inside it"
    )


def main(folder: Path) -> None:
    susitna = read_susitna(folder)
    days, top_m = sorted(susitna.fronts_m), susitna.river.chainage_m[-1]
    for what, most in (("corrected", len(days)), ("given only the bridge", 1)):
        claims = []
        for count, today in enumerate(days[:-2], 1):
            forecast = susitna.forecast(today, top_m, days[: min(count, most)])
            claims += [
                claim(forecast, FRONT, row, susitna.fronts_m[day])
                for row, day in enumerate(forecast.dates[:DAYS])
                if day in susitna.fronts_m
            ]
        report(f"Front 1-{DAYS} days ahead, {what}", claims, "km", 1000)
    claims = []
    for at_m, level_m in susitna.highest_m.items():
        if before := [day for day in days if susitna.fronts_m[day] < at_m - 1]:
            forecast = susitna.forecast(before[-1], at_m, before)
            claims.append(claim(forecast, HIGHEST_STAGE, -1, level_m))
    report("Highest stage, from the last sighting below each place", claims, "m", 1)
    began_s = time.process_time()
    susitna.forecast(susitna.record.end, top_m, days)
    used_s = time.process_time() - began_s
    print(f"One forecast after {len(susitna.record)} days: {used_s:.1f} s of CPU")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, help="the folder with the susitna_*.csv tables")
    main(parser.parse_args().tables)
