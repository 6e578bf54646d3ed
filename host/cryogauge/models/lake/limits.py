"""Defaults and limits that the methods share with the station file."""

OUTLET_EXPONENT = 1.5
"""That of a broad weir. Marsh does not give his outlet's rating."""
USUAL_EXTINCTION_PER_M = 0.5
MOST_DEPTH_RATIO = 8
"""Of the greatest depth to the mean. Beyond it the deepest layers would hold no water."""
