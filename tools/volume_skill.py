"""Scores the season's volume as a live station would have forecast it, on each 1 April.

The site's weather and flows are imported into a station, which is fitted up to the site's
`fit_until`. Each forecast knows nothing of its own day or later, and has no weather forecast.
"""

import argparse
import tempfile
from datetime import UTC, date, timedelta
from pathlib import Path

import numpy as np

from cryogauge.archive import Archive
from cryogauge.core.site import Site
from cryogauge.core.times import DAY_S, to_seconds
from cryogauge.forecast.parameter_file import write_parameters
from cryogauge.formats.sites.folder import read_site
from cryogauge.service.forecasting.forecasts import update_forecast
from cryogauge.service.forecasting.modelling import fit, open_site
from cryogauge.service.importing.imports import import_files
from cryogauge.service.stations import add_station
from cryogauge.service.upkeep import catch_up

SEASON_DAYS = 183


def station_file(site: Site) -> str:
    bands = ", ".join(
        f"{{ {', '.join(f'{name} = {value}' for name, value in vars(band).items())} }}"
        for band in site.bands
    )
    return (
        f'name = "basin"\nlatitude = {site.latitude}\nlongitude = {site.longitude}\n'
        f"elevation_m = {site.elevation_m}\n[forecast]\nice = false\n"
        f'[runoff]\nparams = "fit.toml"\narea_km2 = {site.area_km2}\nbands = [{bands}]\n'
    )


def volumes_m3(site: Site) -> dict[int, float]:
    """Of each year whose April to September was gauged on every day."""
    flows_m3s = {reading.date: reading.value for reading in site.observed}
    totals = {
        year: sum(
            flows_m3s.get(date(year, 4, 1) + timedelta(n), np.nan) for n in range(SEASON_DAYS)
        )
        for year in range(site.weather.start.year, site.weather.end.year + 1)
    }
    return {year: DAY_S * total for year, total in totals.items() if not np.isnan(total)}


def score(folder: Path, home: Path) -> str:
    site = read_site(folder)
    assert site.fit_until
    seen_m3, rows = volumes_m3(site), []
    with Archive(home, create=True) as archive:
        station = add_station(archive, station_file(site))
        files = [folder / "weather.csv", folder / "observed.csv"]
        import_files(archive, station, files, who="volume_skill")
        catch_up(archive, station)
        fitted = fit("runoff", open_site("basin", home), site.fit_until)
        write_parameters(home / "fit.toml", fitted)
        for year in (year for year in seen_m3 if date(year, 4, 1) > site.fit_until):
            forecast = update_forecast(archive, station, to_seconds(date(year, 4, 1), UTC))
            assert forecast and forecast.volume
            usual_m3 = np.mean([m3 for earlier, m3 in seen_m3.items() if earlier < year])
            rows.append([*forecast.volume.exceeded_m3.values(), usual_m3, seen_m3[year]])
    low, middle, high, usual, seen = np.array(rows).T
    return (
        f"{site.name}: mean error {np.mean(abs(middle / seen - 1)):.0%}, "
        f"bias {np.mean(middle / seen - 1):+.0%}, "
        f"that of the earlier years' mean {np.mean(abs(usual / seen - 1)):.0%}; "
        f"{np.sum((low <= seen) & (seen <= high))} of {len(seen)} between the 90% and 10% volumes, "
        f"which are {np.mean((high - low) / middle):.0%} apart"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", type=Path, nargs="+", help="northern basins with a fit_until")
    for one in parser.parse_args().sites:
        with tempfile.TemporaryDirectory() as scratch:
            print(score(one, Path(scratch) / "home"))
