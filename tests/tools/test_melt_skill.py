"""Fit, run and hindcast of a made-up basin, as the validation command does them."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from cryogauge.forecast.parameter_file import read_parameters
from cryogauge.models.runoff.model import MODEL
from cryogauge.service.forecasting import modelling
from tests.support.basins import basin, gauged_basin, simulated, write_basin
from tests.support.commands import typed  # noqa: F401
from tools import runoff_skill
from tools.runoff_skill import against_persistence, climatology, nse

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def result():
    return runoff_skill.evaluate(gauged_basin(3, 2))


def test_the_efficiency_of_a_worked_case():
    assert nse(np.array([1, 2, 3, 4, 5, np.nan]), np.array([1.5, 2, 2.5, 4, 4, 9])) == 0.85


def test_a_fit_corrects_biased_precipitation_and_beats_climatology(result):
    unfitted = simulated(result.site)["discharge_m3s"]
    rivals = (nse(result.tested, flows) for flows in (unfitted, climatology(result)))
    assert nse(result.tested, result.simulated) > max(0.95, *rivals)
    gauged = ~np.isnan(result.tested)
    assert result.simulated[gauged].sum() == pytest.approx(result.tested[gauged].sum(), rel=0.08)


def test_the_gauge_improves_on_the_simulation_and_on_persistence(result):
    q05, q50, q95 = result.casts[1]
    assert against_persistence(result, q50, 1) < 0.7
    assert nse(result.tested, q50) > nse(result.tested, result.simulated)
    inside = ((q05 <= result.tested) & (result.tested <= q95))[~np.isnan(result.tested)]
    assert inside.mean() > 0.85
    assert np.nanmean(q95 - q05) < np.nanmean(result.casts[7][2] - result.casts[7][0])


def test_the_command_prints_one_table_and_plots(result, tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "tools")
    import melt_skill

    monkeypatch.setattr(melt_skill.runoff_skill, "evaluate", lambda site: result)
    write_basin(tmp_path / "runoff" / "creek", result.site)
    melt_skill.main([str(tmp_path), "--plots", str(tmp_path / "plots")])
    printed = capsys.readouterr().out
    assert f"| {nse(result.tested, result.simulated):.3f} |" in printed
    assert all(case in printed for case in ("creek, 7 days ahead", "Snow River"))
    assert (tmp_path / "plots" / "creek.png").read_bytes().startswith(b"\x89PNG")


def test_a_hindcast_knows_no_reading_within_its_lead():
    site = replace(gauged_basin(1.1), fit_until=date(2001, 8, 10))
    flooded = [
        replace(r, value=r.value * (1 + (r.date >= date(2001, 8, 20)))) for r in site.observed
    ]
    usual, other = (
        [cast.q50 for cast in modelling.hindcast("runoff", one, lead_days=3)]
        for one in (site, replace(site, observed=flooded))
    )
    assert usual[:12] == other[:12]
    assert other[12] > usual[12]
    assert other[-1] > 1.5 * usual[-1]


def test_a_small_streams_flow_is_not_rounded_away(typed, tmp_path):  # noqa: F811
    site = gauged_basin(1.1)
    bands = [replace(b, area_km2=b.area_km2 / 500, glacier_km2=0) for b in site.bands]
    write_basin(tmp_path / "brook", replace(site, bands=bands, observed=[]))
    (tmp_path / "brook" / "observed.csv").unlink()
    header, *rows = typed("run runoff brook").out.splitlines()
    assert header == "date,discharge_m3s,swe_mm,glacier_melt_mm,frozen_pct"
    assert 0 < float(rows[10].split(",")[1]) < 0.005


def test_parameters_of_format_version_1_open():
    path = ROOT / "tests/fixtures/formats/parameters-runoff-v1.toml"
    assert read_parameters(path, MODEL, basin()).values["precip_factor"] == 1.25


@pytest.mark.filterwarnings("ignore:.*precipitation supplies")
def test_the_band_widens_when_the_gauge_keeps_falling_outside_it():
    site = replace(gauged_basin(1.5), fit_until=date(2001, 10, 1))
    errors = np.random.default_rng(3).lognormal(0, 0.3, len(site.observed))
    noisy = [replace(r, value=r.value * e) for r, e in zip(site.observed, errors, strict=True)]
    steady, rough = (
        np.median([(c.q95 - c.q05) / c.q50 for c in modelling.hindcast("runoff", one)])
        for one in (site, replace(site, observed=noisy))
    )
    assert rough > 2.5 * steady
