"""Frost in the ground, and the water that passes it."""
