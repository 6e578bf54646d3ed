"""A lake as a stack of layers, by the equations in Harleman (1986), a day at a time.

Layers run from the surface down. Their areas, volumes and heat are per square metre of surface.
This is plain Python, since loading a compiler would take longer than decades of days do.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import mul
from typing import NamedTuple, Self

from cryogauge.core.times import DAY_S
from cryogauge.models.ice.freeze_over import wind_stress_share
from cryogauge.models.lake.surface import AIR_KG_M3, WATER_ALBEDO, Weather

DENSEST_C = 3.9863
MOLECULAR_M2_S, MOST_DIFFUSION_M2_S = 1.4e-7, 1e-4

_LAYERS, _TOP_LAYER_M = 16, 0.5
_WATER_KG_M3, _WATER_J_M3_K, _GRAVITY = 1000.0, 4.19e6, 9.81
_ICE_J_M3, _ICE_W_M_K = 920 * 334.7e3, 2.24
_ABSORBED_AT_SURFACE = 0.5
# The papers leave the rest open.
_DRAG, _DEEP_MIXING, _STIRRING, _SHELTER_PER_KM2 = 1.3e-3, 0.02, 1.0, 0.3
_SNOWY_ALBEDO, _THAWING_ALBEDO, _SNOW_INSULATION, _LIGHT_THROUGH_COVER = 0.75, 0.4, 2.0, 0.05


def density_kg_m3(water_c: float) -> float:
    """Of fresh water, less that at its densest."""
    return -((water_c - DENSEST_C) ** 2) * (water_c + 288.9414) / (508.9292 * (water_c + 68.12963))


class Lake(NamedTuple):
    """`areas` are at each layer's top, and `lit` is its share of the light that enters."""

    area_m2: float
    depth_m: float
    depths_m: tuple[float, ...]
    areas: tuple[float, ...]
    volumes_m: tuple[float, ...]
    lit: tuple[float, ...]
    exposure: float

    @classmethod
    def of(
        cls, area_km2: float, mean_depth_m: float, max_depth_m: float, extinction_per_m: float
    ) -> Self:
        """Its area falls as a power of the height above the bed, to give that mean depth."""
        top_m, power = min(_TOP_LAYER_M, max_depth_m / _LAYERS), max_depth_m / mean_depth_m
        rest_m = max_depth_m - top_m * _LAYERS
        edges_m = [top_m * n + rest_m * (n / _LAYERS) ** 2.5 for n in range(_LAYERS)]
        heights = [1 - edge_m / max_depth_m for edge_m in edges_m]
        areas = [height ** (power - 1) for height in heights]
        below_m = [mean_depth_m * height**power for height in heights]
        light = [a * math.exp(-extinction_per_m * z) for a, z in zip(areas, edges_m, strict=True)]
        return cls(
            1e6 * area_km2,
            max_depth_m,
            tuple((top + base) / 2 for top, base in pairwise([*edges_m, max_depth_m])),
            tuple(areas),
            tuple(top - base for top, base in pairwise([*below_m, 0.0])),
            tuple(top - base for top, base in pairwise([*light, 0.0])),
            1 - math.exp(-_SHELTER_PER_KM2 * area_km2),
        )

    def layer_at(self, depth_m: float) -> int:
        return min(range(_LAYERS), key=lambda layer: abs(self.depths_m[layer] - depth_m))

    def mean(self, values: list[float]) -> float:
        return float(sum(map(mul, self.volumes_m, values)) / sum(self.volumes_m))


@dataclass
class Column:
    """Its ice only shelters the water and stores heat. The ice model is the one for thickness."""

    lake: Lake
    temps_c: list[float]
    ice_m: float = 0.0

    @classmethod
    def mixed(cls, lake: Lake, water_c: float) -> Self:
        return cls(lake, [water_c] * _LAYERS)

    def copy(self) -> Self:
        return replace(self, temps_c=self.temps_c.copy())

    @property
    def mean_c(self) -> float:
        return self.lake.mean(self.temps_c)

    @property
    def heat_j_m2(self) -> float:
        return _WATER_J_M3_K * sum(self.lake.volumes_m) * self.mean_c - _ICE_J_M3 * self.ice_m

    def day(self, weather: Weather) -> float:
        """Gives the heat that came in through the surface, in W/m²."""
        stress_pa = AIR_KG_M3 * _DRAG * weather.wind_ms**2 * wind_stress_share(100 * self.ice_m)
        wind_wm2 = self.lake.exposure * _WATER_KG_M3 * (stress_pa / _WATER_KG_M3) ** 1.5
        if self.ice_m:
            albedo = _SNOWY_ALBEDO if weather.air_c < 0 else _THAWING_ALBEDO
            entering = _LIGHT_THROUGH_COVER
        else:
            albedo, entering = WATER_ALBEDO, 1 - _ABSORBED_AT_SURFACE
        sun_wm2 = weather.shortwave_wm2 * (1 - albedo)
        light_wm2 = entering * sun_wm2
        self._light_and_diffuse(light_wm2, self.diffusivity_m2_s(wind_wm2))
        gain_wm2, transfer_wm2_k = weather.exchange(0.0 if self.ice_m else self.temps_c[0])
        gain_wm2 += sun_wm2 - light_wm2
        if self.ice_m:
            if gain_wm2 < 0:
                gain_wm2 /= 1 + transfer_wm2_k * _SNOW_INSULATION * self.ice_m / _ICE_W_M_K
            self.ice_m -= gain_wm2 * DAY_S / _ICE_J_M3
            self._stir(0.0, 0.0, wind_wm2)
        else:
            gain_wm2 = self._stir(gain_wm2, transfer_wm2_k, wind_wm2)
        self._freeze_or_melt()
        self.overturn()
        return gain_wm2 + light_wm2

    def flow_through(self, flow_m3s: float, inflow_c: float, outlet: int) -> float:
        """A day's inflow settles at its own density, and pushes as much out of the `outlet` layer.

        Gives the outflow's temperature.
        """
        temps_c, volumes_m = self.temps_c, self.lake.volumes_m
        flow_m, density = flow_m3s * DAY_S / self.lake.area_m2, density_kg_m3(inflow_c)
        inlet = next((n for n, t in enumerate(temps_c) if density_kg_m3(t) >= density), _LAYERS - 1)
        way, passing_c = (1 if outlet >= inlet else -1), inflow_c
        for layer in range(inlet, outlet + way, way):
            temps_c[layer] += (passing_c - temps_c[layer]) * flow_m / (flow_m + volumes_m[layer])
            passing_c = temps_c[layer]
        return passing_c

    def diffusivity_m2_s(self, wind_wm2: float) -> float:
        """Harleman's eq. 5, with the height in the potential energy that his eq. 6 omits."""
        if not wind_wm2:
            return MOLECULAR_M2_S
        lake, densities = self.lake, list(map(density_kg_m3, self.temps_c))
        mean = lake.mean(densities)
        layers = zip(densities, lake.depths_m, lake.volumes_m, strict=True)
        stability_j_m2 = _GRAVITY * sum((one - mean) * z * volume for one, z, volume in layers)
        eddies_m2_s = _DEEP_MIXING * wind_wm2 * lake.depth_m**2 / max(stability_j_m2, 1e-12)
        return min(MOLECULAR_M2_S + eddies_m2_s, MOST_DIFFUSION_M2_S)

    def overturn(self) -> None:
        """Mix whatever lies on lighter water."""
        bodies: list[tuple[float, float, float, int]] = []
        for water_c, volume_m in zip(self.temps_c, self.lake.volumes_m, strict=True):
            density, layers = density_kg_m3(water_c), 1
            while bodies and bodies[-1][0] > density:
                _, above_c, above_m, above = bodies.pop()
                volume_m, layers = volume_m + above_m, layers + above
                water_c += (above_c - water_c) * above_m / volume_m
                density = density_kg_m3(water_c)
            bodies.append((density, water_c, volume_m, layers))
        self.temps_c = [water_c for _, water_c, _, layers in bodies for _ in range(layers)]

    def _light_and_diffuse(self, light_wm2: float, diffusivity_m2_s: float) -> None:
        """Implicit in time, by one sweep down and one up. No heat crosses the bed."""
        lake, temps_c = self.lake, self.temps_c
        light_m_k, spread_m2 = light_wm2 * DAY_S / _WATER_J_M3_K, diffusivity_m2_s * DAY_S
        gaps = zip(lake.areas[1:], lake.depths_m, lake.depths_m[1:], strict=False)
        links_m = [spread_m2 * area / (lower - upper) for area, upper, lower in gaps]
        sweep, above_m, pull, own_c = [], 0.0, 0.0, 0.0
        layers = zip(temps_c, lake.volumes_m, lake.lit, [*links_m, 0.0], strict=True)
        for water_c, volume_m, lit, below_m in layers:
            weight_m = volume_m + above_m * (1 - pull) + below_m
            own_c = (volume_m * water_c + light_m_k * lit + above_m * own_c) / weight_m
            pull, above_m = below_m / weight_m, below_m
            sweep.append((own_c, pull))
        below_c = 0.0
        for layer in reversed(range(_LAYERS)):
            own_c, pull = sweep[layer]
            temps_c[layer] = below_c = own_c + pull * below_c

    def _stir(self, gain_wm2: float, transfer_wm2_k: float, wind_wm2: float) -> float:
        """Deepen the mixed layer while it sinks, or the wind can lift what lies below it.

        The air acts on the layer's new temperature, so that a thin one cannot overshoot. Gives the
        heat that was in fact gained, in W/m².
        """
        temps_c, volumes_m, depths_m = self.temps_c, self.lake.volumes_m, self.lake.depths_m
        surface_c, energy_j_m2 = temps_c[0], _STIRRING * wind_wm2 * DAY_S
        mixed_m, centre_m = volumes_m[0], depths_m[0]
        air_m = transfer_wm2_k * DAY_S / _WATER_J_M3_K
        mixed_c, layers = surface_c + gain_wm2 * DAY_S / _WATER_J_M3_K / (mixed_m + air_m), 1
        while layers < _LAYERS:
            below_c, below_m = temps_c[layers], volumes_m[layers]
            drop_m, share = depths_m[layers] - centre_m, below_m / (mixed_m + below_m)
            heavier = density_kg_m3(below_c) - density_kg_m3(mixed_c)
            # Water that has passed through its densest on the way has sunk by itself.
            passed = (mixed_c - DENSEST_C) * (below_c - DENSEST_C) < 0
            cost_j_m2 = 0.0 if passed else _GRAVITY * max(heavier, 0.0) * mixed_m * share * drop_m
            taken = 1.0 if cost_j_m2 <= energy_j_m2 else energy_j_m2 / cost_j_m2
            change_c = taken * (below_c - mixed_c) * below_m / (mixed_m + air_m + below_m)
            mixed_c += change_c
            if taken < 1:
                temps_c[layers] -= change_c * (mixed_m + air_m) / below_m
                break
            energy_j_m2 -= cost_j_m2
            mixed_m, centre_m, layers = mixed_m + below_m, centre_m + share * drop_m, layers + 1
        temps_c[:layers] = [mixed_c] * layers
        return gain_wm2 - transfer_wm2_k * (mixed_c - surface_c)

    def _freeze_or_melt(self) -> None:
        """Water below freezing becomes ice, and the top layer's warmth melts what there is."""
        temps_c, volumes_m = self.temps_c, self.lake.volumes_m
        if not self.ice_m and min(temps_c) >= 0:
            return
        for layer, water_c in enumerate(temps_c):
            if water_c < 0 or not layer:
                self.ice_m -= water_c * volumes_m[layer] * _WATER_J_M3_K / _ICE_J_M3
                temps_c[layer] = 0.0
        if self.ice_m < 0:
            # Heat left over from the last ice is shared out: a thin layer could not take it.
            spare_m_k, self.ice_m = -self.ice_m * _ICE_J_M3 / _WATER_J_M3_K, 0.0
            self.temps_c = [water_c + spare_m_k / sum(volumes_m) for water_c in temps_c]
