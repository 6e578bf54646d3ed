"""Our channels, units and statistics in the words of the CF conventions."""

# Every name is in the CF standard name table. It has none for the temperature of fresh water.
STANDARD_NAMES = {
    "air_temp_c": "air_temperature",
    "air_pressure_hpa": "surface_air_pressure",
    "albedo": "surface_albedo",
    "discharge_m3s": "water_volume_transport_in_river_channel",
    "ice_cm": "floating_ice_thickness",
    "longwave_in_wm2": "surface_downwelling_longwave_flux_in_air",
    "longwave_out_wm2": "surface_upwelling_longwave_flux_in_air",
    "precip_mm": "lwe_thickness_of_precipitation_amount",
    "rain_mm": "thickness_of_rainfall_amount",
    "rh_pct": "relative_humidity",
    "shortwave_in_wm2": "surface_downwelling_shortwave_flux_in_air",
    "shortwave_out_wm2": "surface_upwelling_shortwave_flux_in_air",
    "snow_cm": "surface_snow_thickness",
    "snow_depth_cm": "surface_snow_thickness",
    "stage_m": "water_surface_height_above_reference_datum",
    "surface_temp_c": "surface_temperature",
    "swe_mm": "lwe_thickness_of_surface_snow_amount",
    "wind_dir_deg": "wind_from_direction",
    "wind_ms": "wind_speed",
}
CELL_METHODS = {
    "mean": "time: mean",
    "sum": "time: sum",
    "min": "time: minimum",
    "max": "time: maximum",
    "last": "time: point (the last sample)",
    "direction": "time: mean (of unit vectors)",
}
