"""Scores the outburst forecast on Snow River's 14 floods, each left out in turn.

Everything that a forecast rests on is learnt from the other 13: the curve's exponent and bias, the
volume law, the weights and the ranges. Exits 1 if the target is missed.
"""

import argparse
import math
import sys
from collections.abc import Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from statistics import fmean, median, stdev
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.formats.tables.table import read_table
from cryogauge.models.glacier import outburst
from cryogauge.models.glacier.chapman import days_to_come
from cryogauge.models.glacier.drawdown import Drawdown
from cryogauge.models.glacier.growth import Draining, crest, growth_line
from cryogauge.models.glacier.lake import Lake, Storage
from cryogauge.models.glacier.outburst import Errors, Outburst, PastFlood
from cryogauge.models.tables import Array

TABLES = Path(__file__).parents[1] / "tests/fixtures/snow_river"
# Chapman's equation 1.
STORAGE = [Storage(h, 5.06 * (h + 228) ** 3 - 6e7 if h else 0) for h in range(0, 181, 20)]
LAKE = Lake(STORAGE)

DAY = 3
MOST_ERROR_PCT, FEWEST_INSIDE = 12, 12
# Smaller volumes are printed to only a figure or two.
LEAST_RELEASED_M3 = 1e6
FALL_M, NOISE_M = 0.3, 0.02
LEEWAYS = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0)


class Flood(NamedTuple):
    """`days` begins with the last day of no flow."""

    year: int
    days: tuple[Draining, ...]
    peak_m3s: float
    peak_day: int

    @property
    def record(self) -> PastFlood:
        return PastFlood(self.days[0].left_m3, self.peak_m3s)

    @property
    def rising(self) -> list[Draining]:
        return [one for one in self.days[: self.peak_day] if one.released_m3 > LEAST_RELEASED_M3]


class Score(NamedTuple):
    floods: int
    error_pct: float
    too_low: int
    inside: int
    above: int
    day_inside: int
    day_miss: float
    width: float


def read_floods(folder: Path = TABLES) -> list[Flood]:
    events, daily = (
        read_table(folder / f"outburst_snow_river_{name}.csv", ("event_year",))
        for name in ("events", "daily")
    )
    states = np.column_stack(
        [
            daily.numbers("day_index") * DAY_S,
            daily.numbers("end_of_day_discharge_m3_s"),
            daily.numbers("accumulated_outflow_1e6_m3") * 1e6,
            daily.numbers("volume_remaining_1e6_m3") * 1e6,
        ]
    )
    floods, dates = [], daily.dates("date")
    for year, peak_m3s, peak_date in zip(
        events.numbers("event_year"),
        events.numbers("peak_lake_outflow_m3_s").tolist(),
        events.dates("snow_river_peak_date"),
        strict=True,
    ):
        own = np.flatnonzero(daily.numbers("event_year") == year)
        days = tuple(Draining(*row) for row in states[own].tolist())
        floods.append(Flood(int(year), days, peak_m3s, (peak_date - dates[own[0]]).days))
    return floods


@cache
def learn(*floods: Flood) -> Errors:
    """From every day of each flood's rise."""
    exponent = median(growth_line(LAKE, flood.rising)[1] for flood in floods)
    cases = [(flood, state) for flood in floods for state in flood.rising]
    crests = [crest(LAKE, state, exponent) for _, state in cases]
    folds = np.array([outburst.folds_to_come(state) for _, state in cases])
    misses = np.log([f.peak_m3s / c.outflow_m3s for (f, _), c in zip(cases, crests, strict=True)])
    bias = float(np.average(misses, weights=1 / folds))
    # Only the peak's date is known, which says little of a time that is under two days off.
    lateness = [
        math.log(((flood.peak_day - 0.5) * DAY_S - state.time_s) / found.after_s)
        for (flood, state), found in zip(cases, crests, strict=True)
        if found.after_s > 2 * DAY_S
    ]
    errors = Errors(
        exponent,
        bias,
        math.sqrt(fmean((misses - bias) ** 2 / folds)),
        stdev(outburst.log_coefficients([flood.record for flood in floods])),
        1.0,
        1.0,
        fmean(lateness),
        stdev(lateness),
    )
    squares, errors_by_leeway = [], dict.fromkeys(LEEWAYS, 0.0)
    for flood, state in cases:
        past = [one.record for one in floods if one is not flood]
        estimates, truth = (
            outburst.estimates_of(LAKE, state, past, errors),
            math.log(flood.peak_m3s),
        )
        log_m3s, spread = outburst.weighed(estimates)
        squares.append(((truth - log_m3s) / spread) ** 2)
        for leeway in LEEWAYS:
            errors_by_leeway[leeway] += abs(truth - outburst.likeliest(estimates, leeway))
    leeway = min(LEEWAYS, key=errors_by_leeway.__getitem__)
    return errors._replace(leeway=leeway, widening=math.sqrt(fmean(squares)))


def left_out(
    floods: Sequence[Flood], day: int = DAY, volume_share: float = 1, has_past: bool = True
) -> list[tuple[Flood, Outburst]]:
    """Of the floods that have yet to peak. `volume_share` makes the lake's volume wrong."""
    found = []
    for flood in floods:
        if day < flood.peak_day:
            others, state = [one for one in floods if one is not flood], flood.days[day]
            state = state._replace(left_m3=volume_share * state.volume_m3 - state.released_m3)
            past = [one.record for one in others] * has_past
            found.append((flood, outburst.forecast(LAKE, state, past, learn(*others))))
    return found


def simulated_stages_m(flood: Flood, hours: ArrayLike, noise_m: float = 0.0) -> Array:
    """A smooth curve through its daily volumes. No stage was recorded."""
    times_s = [one.time_s for one in flood.days]
    left_m3 = PchipInterpolator(times_s, [one.left_m3 for one in flood.days])
    stages_m = LAKE.head_m(left_m3(np.clip(np.asarray(hours) * HOUR_S, 0, times_s[-1])))
    return stages_m + np.random.default_rng(flood.year).normal(0, noise_m, len(stages_m))


def from_stages(floods: Sequence[Flood], day: int | None = DAY) -> list[tuple[Flood, Outburst]]:
    """From a noisy stage each hour. With no `day`, as soon as the rule's usual limit is passed."""
    found = []
    for flood in floods:
        hours = np.arange(-72.0, (alert_hour(flood) if day is None else 24 * day) + 1)
        stages_m = simulated_stages_m(flood, hours, NOISE_M)
        drawdown = Drawdown(LAKE, hours * HOUR_S, stages_m, int(stages_m.argmax()), FALL_M)
        if progress := drawdown.at(hours[-1] * HOUR_S):
            others = [one for one in floods if one is not flood]
            past = [one.record for one in others]
            found.append((flood, outburst.forecast(LAKE, progress.widest, past, learn(*others))))
    return found


def alert_hour(flood: Flood) -> int:
    stages_m = simulated_stages_m(flood, range(-24, 24 * flood.peak_day))
    return int((stages_m[:-24] - stages_m[24:] >= FALL_M).argmax())


def papers_peak_m3s(flood: Flood, day: int = DAY) -> float:
    seen = flood.days[1 : day + 1]
    ahead = islice(days_to_come(LAKE, seen[-1], *growth_line(LAKE, seen)), 365)
    return max(one.outflow_m3s for one in (seen[-1], *ahead))


def papers_error_pct(floods: Sequence[Flood]) -> float:
    return 100 * median(abs(papers_peak_m3s(one) / one.peak_m3s - 1) for one in floods)


def score(results: Sequence[tuple[Flood, Outburst]]) -> Score:
    true_m3s, true_day = np.array([(f.peak_m3s, f.peak_day) for f, _ in results]).T
    low, likely, high = np.array([found.peak_m3s for _, found in results]).T
    first, day, last = np.ceil(np.array([found.time_s for _, found in results]).T / DAY_S)
    return Score(
        len(results),
        100 * float(np.median(abs(likely / true_m3s - 1))),
        int(sum(likely < true_m3s)),
        int(sum((low <= true_m3s) & (true_m3s <= high))),
        int(sum(true_m3s > high)),
        int(sum((first <= true_day) & (true_day <= last))),
        float(np.median(abs(day - true_day))),
        float(np.median(high / low)),
    )


def plot(results: Sequence[tuple[Flood, Outburst]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 6.5), layout="constrained")
    size, timing = figure.subplots(2, sharex=True)
    floods, years = [flood for flood, _ in results], [str(flood.year) for flood, _ in results]
    peaks = np.array([found.peak_m3s for _, found in results]).T
    days = np.array([found.time_s for _, found in results]).T / DAY_S
    for axes, (low, likely, high) in ((size, peaks), (timing, days)):
        bars = (likely - low, high - likely)
        axes.errorbar(years, likely, bars, fmt="o", capsize=4, label="Forecast, with 90% range")
    size.plot(years, [one.peak_m3s for one in floods], "k_", markersize=18, label="Recorded")
    size.plot(years, list(map(papers_peak_m3s, floods)), "x", label="Chapman's method")
    size.set(ylabel="Peak outflow (m³/s)", ylim=(0, None))
    size.set_title(f"Snow River from day {DAY}, each flood left out in turn")
    size.legend()
    peak_days = np.array([one.peak_day for one in floods])
    timing.bar(years, 1, 0.5, peak_days - 1, color="0.8", label="Recorded day")
    timing.set(ylabel="Time of the peak (days)", ylim=(0, None))
    timing.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)


def rows(folder: Path, plots: Path) -> list[tuple[str, str, str, str]]:
    """The case, its target, its baseline and what was measured."""
    floods = read_floods(folder)
    found = score(results := left_out(floods))
    plot(results, plots / "snow_river.png")
    return [
        (
            f"Snow River peaks from day {DAY}, each event left out in turn",
            f"median error under {MOST_ERROR_PCT}%; {FEWEST_INSIDE} of 14 inside the range",
            f"the paper's method, {papers_error_pct(floods):.0f}%",
            f"median error {found.error_pct:.1f}%; {found.inside} of {found.floods} inside",
        )
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=TABLES, help="of outburst_*.csv")
    parser.add_argument("--plots", type=Path, help="a folder for snow_river.png")
    options = parser.parse_args()
    floods = read_floods(options.folder)
    results = left_out(floods)
    print("year  peak   low likely  high paper   day  soonest likely latest")
    for flood, found in results:
        flows = (flood.peak_m3s, *found.peak_m3s, papers_peak_m3s(flood))
        days = (f"{time_s / DAY_S:7.1f}" for time_s in found.time_s)
        print(flood.year, *(f"{one:5.0f}" for one in flows), f"{flood.peak_day:6}", *days)
    cases = {f"day {day}": left_out(floods, day) for day in (1, 2, DAY, 5, 7)}
    cases[f"day {DAY}, no past floods"] = left_out(floods, has_past=False)
    cases[f"day {DAY}, from stages"] = from_stages(floods)
    cases["at the alert, likewise"] = from_stages(floods, None)
    for share in (0.8, 1.2):
        cases[f"day {DAY}, volume x {share}"] = left_out(floods, volume_share=share)
    print(f"\n{'':22}", *(f"{name:>10}" for name in Score._fields))
    for name, each in cases.items():
        print(f"{name:22}", *(f"{one:10.3g}" for one in score(each)))
    print(f"\nChapman's method from day {DAY}: {papers_error_pct(floods):.1f}%")
    leads = sorted(flood.peak_day - 0.5 - alert_hour(flood) / 24 for flood in floods)
    print(f"Days of warning: {leads[0]:.1f} to {leads[-1]:.1f}, median {median(leads):.1f}")
    print("Learnt from all:", *(f"{k} {v:.3f}" for k, v in learn(*floods)._asdict().items()))
    if options.plots:
        plot(results, options.plots / "snow_river.png")
    met = score(results)
    sys.exit(0 if met.error_pct < MOST_ERROR_PCT and met.inside >= FEWEST_INSIDE else 1)


if __name__ == "__main__":
    main()
