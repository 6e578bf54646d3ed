"""Forecasts at a lake or a reservoir. Each is one more part of a station's forecast."""
