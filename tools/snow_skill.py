"""Prints the snow model's skill on a folder of sites, and plots measured and simulated snow.

The sites in the folder's peers.csv are run with the defaults, and scored on every reading. A site
with a `fit_until` is fitted, and scored on the later readings.
"""

import argparse
import csv
import warnings
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from cryogauge.core.errors import InputWarning
from cryogauge.core.site import Daily, Site
from cryogauge.formats.sites.folder import read_site
from cryogauge.models.model import find_model
from cryogauge.service.forecasting import modelling

Row = tuple[str, str, str, str]
Series = Mapping[date, float]

LEADS_DAYS = (1, 3, 10)
_PEER_COLUMNS = {"swe_mm": "swe_rmse_mm", "snow_depth_cm": "depth_rmse_cm"}
_SMOOTHING_DAYS = 7


def rows(folder: Path, plots: Path) -> list[Row]:
    """Each is a case, its target, its peer or baseline, and what was measured."""
    plots.mkdir(parents=True, exist_ok=True)
    peers = {}
    if (folder / "peers.csv").exists():
        with (folder / "peers.csv").open(encoding="utf-8") as file:
            peers = {row["site"]: row for row in csv.DictReader(file)}
    unfitted: list[Row] = []
    fitted: list[Row] = []
    ratios = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        for path in sorted(found.parent for found in folder.glob("**/site.toml")):
            site, peer = read_site(path), peers.get(path.name, {})
            if site.fit_until:
                fitted += _fitted_rows(path.name, site, site.fit_until, plots)
            if peer or not site.fit_until:
                simulated = modelling.run("snow", site)
                plot(site, simulated, plots / f"{path.name}_defaults.png")
                for variable, column in _PEER_COLUMNS.items():
                    if measured := readings(site, variable):
                        error, theirs = rmse(_series(simulated, variable), measured), "–"
                        if peer.get(column):
                            ratios.append(error / float(peer[column]))
                            theirs = f"FSM {peer[column]}"
                        case = f"{path.name}, RMSE of {variable}"
                        unfitted.append((case, "–", theirs, f"{error:.1f}"))
    if ratios:
        case = f"Snow with default parameters, {len(ratios)} RMSEs"
        target = "mean ratio to FSM of 1.0 or less"
        unfitted.insert(0, (case, target, "FSM, uncalibrated", f"{np.mean(ratios):.3f}"))
    return unfitted + fitted


def _fitted_rows(name: str, site: Site, until: date, plots: Path) -> Iterator[Row]:
    target, parameters = find_model("snow", site).target, modelling.fit("snow", site)
    simulated, every = modelling.run("snow", site, parameters), readings(site, target)
    plot(site, simulated, plots / f"{name}_fitted.png")
    later = {day: value for day, value in every.items() if day > until}
    if not later:
        return
    usual = climatology({day: value for day, value in every.items() if day <= until}, list(later))
    yield (
        f"{name}, fitted, RMSE of {target}",
        "–",
        f"climatology {rmse(usual, later):.1f}",
        f"{rmse(_series(simulated, target), later):.1f}",
    )
    for lead in LEADS_DAYS:
        before = {day + timedelta(lead): value for day, value in every.items()}
        results = modelling.hindcast("snow", site, parameters, lead)
        # Bare ground that stays bare would flatter both the error and the band.
        snowy = [r for r in results if r.date in before and (r.observed or before[r.date])]
        if snowy:
            measured = {r.date: r.observed for r in snowy}
            inside = np.mean([r.q05 <= r.observed <= r.q95 for r in snowy])
            yield (
                f"{name}, {lead} day(s) ahead, with snow",
                "–",
                f"persistence {rmse(before, measured):.1f}",
                f"{rmse({r.date: r.q50 for r in snowy}, measured):.1f}; {inside:.0%} in the band",
            )


def readings(site: Site, variable: str) -> Series:
    first, last = site.weather.start, site.weather.end
    return {
        r.date: r.value for r in site.observed if r.variable == variable and first <= r.date <= last
    }


def rmse(guessed: Series, measured: Series) -> float:
    return float(np.sqrt(np.mean([(guessed[day] - value) ** 2 for day, value in measured.items()])))


def climatology(past: Series, days: Sequence[date]) -> Series:
    """The mean of past readings within a week of each day of the year."""
    of_year = np.array([day.timetuple().tm_yday for day in past])
    values, usual = np.array(list(past.values())), {}
    for day in days:
        apart = np.abs((of_year - day.timetuple().tm_yday + 183) % 366 - 183)
        near = values[apart <= _SMOOTHING_DAYS]
        usual[day] = float(near.mean()) if len(near) else 0.0
    return usual


def _series(daily: Daily, variable: str) -> Series:
    return dict(zip(daily.dates, daily.columns[variable].tolist(), strict=True))


def plot(site: Site, simulated: Daily, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(14, 8), layout="constrained")
    variables = (*_PEER_COLUMNS, "albedo")
    panels = figure.subplots(len(variables), sharex=True)
    days = np.array(simulated.dates, "datetime64[D]")
    for axes, variable in zip(panels, variables, strict=True):
        measured = readings(site, variable)
        axes.plot(days, simulated.columns[variable], label="simulated from weather alone")
        read_on = np.array(list(measured), "datetime64[D]")
        axes.plot(read_on, list(measured.values()), "k.", markersize=3, label="measured")
        axes.set(ylabel=variable)
        if site.fit_until:
            axes.axvline(np.datetime64(site.fit_until), color="grey", label="end of the fit period")
    panels[0].set(title=site.name)
    panels[0].legend(loc="upper left")
    figure.savefig(path, dpi=100)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of site folders, or one site")
    parser.add_argument("--plots", type=Path, default=Path("build/skill"), help="(%(default)s)")
    options = parser.parse_args(arguments)
    if not (found := rows(options.folder, options.plots)):
        parser.error(f"{options.folder} holds no site with readings of snow")
    for row in (("Case", "Target", "Peer or baseline", "Measured"), ("---",) * 4, *found):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
