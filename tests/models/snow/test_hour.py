from dataclasses import replace

import numpy as np
import pytest

from cryogauge.core.site import Daily, Exposure
from cryogauge.forecast.ensemble import site_forcing
from cryogauge.forecast.parameters import Perturber
from cryogauge.formats.tables.limits import WEATHER
from cryogauge.models.snow import conduction, layers, surface
from cryogauge.models.snow.air import exp
from cryogauge.models.snow.constants import FUSION_J_KG
from cryogauge.models.snow.hour import HOUR
from cryogauge.models.snow.model import MODEL
from cryogauge.models.snow.records import Layer, Outputs, Parameters, State, Weather, rows_of
from tests.support.snowfields import simulated, snowfield, steady, values_of

ROWS = rows_of(State)
PACK = np.array(ROWS.pack)
WILD = Exposure("unshielded", leaf_area_index=1, fetch_m=300)
CASES = [
    snowfield(seed=seed, sunny=sunny, mean_c=mean_c, exposure=exposure)
    for seed, (sunny, mean_c, exposure) in enumerate(
        [
            (True, 2, Exposure()),
            (True, 8, Exposure()),
            (True, -25, Exposure(fetch_m=1000)),
            (True, 0, WILD),
            (False, 3, Exposure()),
            (False, -5, WILD),
        ]
    )
]


def days_of(site, members=32):
    """The state before and after each day, for members with parameters far from the usual."""
    priors = MODEL.priors(site)
    centres = {name: prior.centre for name, prior in priors.items()}
    perturb = Perturber(priors, centres, [2 * (p.spread + p.wander) for p in priors.values()])
    values = perturb(np.random.default_rng(7).standard_normal((len(perturb.rows), members)))
    state = MODEL.initial_state(site, members)
    for day in site_forcing(MODEL, site)[:, None]:
        before = state.astype(float)
        outputs = Outputs(*MODEL.stepper.run(state, values, day)[:, 0])
        yield before, state.astype(float), outputs


@pytest.mark.parametrize("site", CASES)
def test_water_is_conserved(site):
    def stored_mm(state):
        return state[PACK[:, 1]].sum(axis=0) + state[ROWS.surface.canopy_mm]

    most_mm = 0
    for before, after, day in days_of(site):
        net_mm = day.snowfall_mm + day.rain_mm - day.lost_mm - day.runoff_mm
        error_mm = stored_mm(after) - stored_mm(before) - net_mm
        assert (np.abs(error_mm) < 1e-3 + 5e-6 * stored_mm(after)).all()
        most_mm = max(most_mm, day.swe_mm.max())
    assert most_mm > 20


@pytest.mark.parametrize("site", CASES)
def test_energy_is_conserved_to_a_hundredth_of_a_watt(site):
    def stored_j_m2(state):
        return state[PACK[:, 2]].sum(axis=0) + np.array(conduction.SOIL_M) @ state[[*ROWS.soil]]

    for before, after, _ in days_of(site):
        error_j_m2 = stored_j_m2(after) - stored_j_m2(before) - after[ROWS.ledger.energy.gained]
        assert np.abs(error_j_m2).max() / 86_400 < 0.01


@pytest.mark.parametrize("site", CASES)
def test_every_member_stays_possible(site):
    for _, state, day in days_of(site):
        assert np.isfinite(state).all()
        assert (state[PACK[:, :2]] >= 0).all()
        assert np.abs(state[ROWS.surface.skin_c]).max() < 90
        assert (day.runoff_mm >= 0).all()
        assert ((day.albedo > 0.19) & (day.albedo < 0.96)).all()
        deep = day.swe_mm > 5
        density = 100 * day.swe_mm[deep] / day.snow_depth_cm[deep]
        assert ((density > 10) & (density < 850)).all()


@pytest.mark.parametrize("seed", range(20))
def test_the_skin_passes_on_what_sun_sky_and_air_give_it(seed):
    uniform = np.random.default_rng(seed).uniform
    air_c, sun, sky, air_ms = uniform(-20, 10), uniform(0, 300), uniform(180, 330), uniform(0, 0.02)
    weather = Weather(air_c, 0, 0, 0, 1, 0, 0, sky, uniform(0.3, 1), 3, air_ms, 0, 1.2)
    setting = surface.Setting(air_c, sun, 0.8, 1, 1e5, conduction.Sink(uniform(-10, 0), 0.3))
    p, skin_c = Parameters(*values_of(CASES[0])[:, 0]), air_c
    for _ in range(5):
        skin_c, conducted, melting, vapour_mm = surface.balance(setting, p, weather, skin_c)
    radiation = sun + 0.99 * (sky - 5.67e-8 * (skin_c + 273.15) ** 4)
    turbulence = 1.2 * 1005 * air_ms * (air_c - skin_c) - 2.838e6 * vapour_mm / 3600
    assert conducted + melting == pytest.approx(radiation + turbulence, abs=0.05)
    assert skin_c <= 1e-4
    assert melting == 0 or skin_c > -1e-4


def test_conduction_is_the_implicit_step_of_a_matrix():
    temp_c, storage, half, light = np.random.default_rng(1).uniform(0.5, 5, (4, 5))
    sink, nodes = conduction.BEDROCK, []
    for slab in reversed(list(map(conduction.Slab, temp_c, storage, half, light))):
        node, sink = conduction.stacked(slab, sink)
        nodes.insert(0, node)
    flux, kept = 20.0, []
    for node in nodes:
        heat, flux = conduction.passed(node, flux)
        kept.append(heat)
    links = np.diag(1 / (half[1:] + half[:-1]), 1)
    matrix = np.diag(storage + (links + links.T).sum(axis=0)) - links - links.T
    after_c = np.linalg.solve(matrix, storage * temp_c + light + 20 * np.eye(5)[0])
    assert kept == pytest.approx(3600 * storage * (after_c - temp_c), rel=1e-4)


def test_the_kernel_agrees_with_the_processes_run_in_plain_python():
    site = CASES[3]
    forcing, values = site_forcing(MODEL, site), values_of(site)
    state = MODEL.initial_state(site, 1)
    MODEL.stepper.run(state, values, forcing[:160])

    def record(rows):
        return type(rows)(*map(record, rows)) if isinstance(rows, tuple) else state[rows, 0]

    plain = record(ROWS)
    for hour in np.concatenate(forcing[160:170]):
        for acts, apply in HOUR:
            if acts(plain):
                plain = apply(plain, Parameters(*values[:, 0]), Weather(*hour[:, 0]))
    MODEL.stepper.run(state, values, forcing[160:170])
    assert layers.whole(plain.pack).mass_kg_m2 > 50
    assert np.array(plain.pack)[:, :2] == pytest.approx(state[PACK[:, :2], 0], rel=2e-3)


def test_the_quick_exponential_is_as_good_as_it_says():
    powers = np.linspace(-6, 6, 200, dtype=np.float32)
    assert [exp(power) for power in powers] == pytest.approx(np.exp(powers), rel=3e-4)
    assert 0 <= exp(np.float32(-1e6)) < 1e-12


def test_drainage_carries_a_days_melt_through_half_a_metre_in_the_published_time():
    """McGurk and Kattelmann: 2 mm an hour takes 2.6 hours."""
    pack = [Layer(0.125, 50, 0)] * 4
    outflow_mm = []
    for melt_mm in [2] * 30 + [2.1] * 30:
        flow = layers.Flow(melt_mm, melt_mm * FUSION_J_KG)
        for number, layer in enumerate(pack):
            pack[number], flow = layers.drained(layer, flow, 0.02, 1.5e-3)
        outflow_mm.append(flow.mass_kg_m2)
    assert outflow_mm[:5] == pytest.approx([0] * 5, abs=0.01)
    assert outflow_mm[29] == pytest.approx(2, abs=1e-3)
    assert sum(2.1 - np.array(outflow_mm[30:])) / 0.1 == pytest.approx(2.59, abs=0.3)


def test_rain_freezes_in_cold_snow_and_runs_through_ripe_snow():
    rain = layers.Flow(5, 5 * FUSION_J_KG)
    cold, out = layers.drained(Layer(0.5, 150, -2100 * 150 * 10), rain, 0, 2e-3)
    assert (out.mass_kg_m2, layers.liquid_kg_m2(cold), cold.depth_m) == (0, 0, 0.5)
    assert layers.temp_c(cold) == pytest.approx(-4.55, abs=0.01)
    ripe, out = layers.drained(Layer(0.05, 15, 0), rain, 0.02, 5e-3)
    assert 3 < out.mass_kg_m2 < 4
    assert layers.liquid_kg_m2(ripe) > 1


STORM = (3, {"air_temp_c": -8, "precip_mm": 60})


def test_cold_snow_settles_darkens_and_keeps_its_water():
    run = simulated(steady(STORM, (30, {"air_temp_c": -8})))
    assert run.swe_mm[-1] == pytest.approx(180, abs=0.1)
    assert (np.diff(run.snow_depth_cm[2:]) < 0).all()
    assert 200 < 100 * run.swe_mm[-1] / run.snow_depth_cm[-1] < 350
    assert run.albedo[3] > run.albedo[-1] > 0.6
    assert run.cold_content_mm[-1] > 2
    assert run.ground_light_wm2[-1] < 1e-3


def test_the_index_melts_by_its_degree_day_factor():
    site = steady(STORM, (14, {"air_temp_c": 5}))
    run = simulated(site, melt_mm_c_day=3, sun_melt_factor=0, melt_above_c=1)
    assert run.runoff_mm[3] == 0
    ice_mm = run.swe_mm - run.liquid_mm
    assert -np.diff(ice_mm[10:14]) == pytest.approx(3 * 4, abs=0.3)


def test_the_patches_outlast_the_site_and_bare_the_ground_before_it():
    run = simulated(snowfield(300))
    gone = run.swe_mm.argmax() + np.argmax(run.swe_mm[run.swe_mm.argmax() :] == 0)
    assert run.cover_pct[run.swe_mm.argmax()] == 100
    assert 90 > run.cover_pct[gone - 4] > run.cover_pct[gone] > 20
    assert run.area_swe_mm[gone] > 10
    assert run.cover_pct[-1] == run.area_swe_mm[-1] == 0
    even = simulated(snowfield(300, exposure=Exposure(snow_variation=0)))
    assert even.area_swe_mm == pytest.approx(even.swe_mm, abs=0.2)


def test_forest_and_wind_take_snow_away_and_a_gauges_correction_adds_it():
    def peak_mm(**exposure):
        return simulated(snowfield(mean_c=-6, exposure=Exposure(**exposure))).swe_mm.max()

    sheltered_mm = peak_mm()
    assert 0.5 < peak_mm(leaf_area_index=3) / sheltered_mm < 0.97
    assert 0.4 < peak_mm(fetch_m=300) / sheltered_mm < 0.97
    assert sheltered_mm < peak_mm(gauge="alter") < peak_mm(gauge="unshielded")


def test_radiometers_give_the_albedo_unless_the_upper_dome_is_covered():
    site = snowfield()
    sun_wm2, modelled = site.weather.columns["shortwave_wm2"], simulated(site)

    def measuring(albedo):
        columns = site.weather.columns | {"reflected_wm2": albedo * sun_wm2}
        return simulated(replace(site, weather=Daily(site.weather.start, columns)))

    dirty, lit = measuring(0.5), sun_wm2 > 40
    assert dirty.albedo[lit] == pytest.approx(0.5, abs=1e-4)
    assert not lit.all()
    assert dirty.swe_mm.sum() < 0.95 * modelled.swe_mm.sum()
    assert np.array_equal(measuring(1.3), modelled)


@pytest.mark.parametrize("seed", range(4))
def test_no_weather_that_a_file_may_hold_breaks_the_run(seed):
    random = np.random.default_rng(seed)
    columns = {
        name: random.choice(
            [limits.low, limits.high, *np.linspace(limits.low, limits.high, 9)], 200
        )
        for name, limits in WEATHER.items()
    }
    columns["precip_mm"] *= random.choice([0, 1e-6, 1e-3, 0.03], 200) if seed else 1
    columns["shortwave_wm2"] = np.minimum(columns["shortwave_wm2"], 600)
    del columns["snowfall_mm" if seed % 2 else "pet_mm"]
    site = replace(CASES[3 * (seed // 2)], weather=Daily(CASES[0].weather.start, columns))
    for _, state, day in days_of(site):
        assert np.isfinite(state).all()
        assert np.isfinite(day).all()
        assert (state[PACK[:, :2]] >= 0).all()
        assert np.abs(day.ground_temp_c).max() < 200
