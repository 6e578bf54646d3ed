"""Columns of weather, which may be absent or have holes, as the models take them."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryogauge.models.tables import Array


def known_or(values: Array, otherwise: Array | float) -> Array:
    return np.where(np.isnan(values), otherwise, values)


def measured_or(columns: Mapping[str, Array], name: str, otherwise: Array | float) -> Array:
    """From columns of [day, trace], as what broadcasts to that."""
    return known_or(columns.get(name, np.full((1, 1), np.nan)), otherwise)


def stacked_fields(fields: Mapping[str, ArrayLike], order: Iterable[str]) -> NDArray[np.float32]:
    """As a stepper's weather, which has the fields just before the traces."""
    ordered = np.broadcast_arrays(*(fields[name] for name in order))
    return np.stack(ordered, axis=-2, dtype=np.float32)
