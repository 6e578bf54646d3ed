"""How a station's record feeds the forecasts of a reservoir, a lake's level and its temperature."""
