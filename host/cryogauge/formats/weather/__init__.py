"""Daily weather: from tables, from saved forecasts and from the services' feeds."""
