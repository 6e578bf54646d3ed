"""The numbers in tables of sections, and what each can be."""

from collections.abc import Sequence

import numpy as np

from cryogauge.core.reach import OPEN, Array, Cover
from cryogauge.formats.tables.cells import is_missing
from cryogauge.formats.tables.limits import Limits, checked_numbers
from cryogauge.formats.tables.table import Table
from cryogauge.formats.text import closest

LEVEL = Limits(-500, 9000, "m")
POSITION = Limits(-1e7, 1e7, "m")
LENGTH = Limits(0, 1e6, "m")
# HEC-RAS users shut off part of a section with an n of 10 or 100.
ROUGHNESS = Limits(0.001, 1000, "(Manning's n)")
LOSS = Limits(0, 1, "(a coefficient)")
ICE = Limits(0, 30, "m", mistaken_for=(("centimetres", 30, 3000),))
SPECIFIC_GRAVITY = Limits(0.3, 1, "(a ratio)", mistaken_for=(("kg/m³", 300, 1000),))
SHARE = Limits(0, 1, "(a fraction)", mistaken_for=(("percent", 2, 100),))

DEFAULT_SPECIFIC_GRAVITY = 0.92
DEFAULT_ICE_N = 0.05
OPTIONAL = ("contraction", "expansion", "ice_m", "ice_n", "ice_specific_gravity", "open_share")


def numbers(table: Table, name: str, limits: Limits, default: float | Array | None = None) -> Array:
    """A column, which without a `default` must be there and be full."""
    if default is not None and name not in table:
        return np.full(len(table), default, float)
    values = checked_numbers(table, name, limits)
    empty = np.isnan(values)
    if default is not None:
        return np.where(empty, default, values)
    if empty.any():
        raise table.error(int(empty.argmax()), f"{name} is empty. Fill it in, or remove the row")
    return values


def names(table: Table) -> list[str]:
    cells = table.texts("section")
    for row, cell in enumerate(cells):
        if not cell or (is_missing(cell) and len(cell) > 1):
            raise table.error(row, "section is empty. Name it, or remove the row")
    return cells


def losses(table: Table) -> list[list[float]]:
    """Contraction and expansion."""
    columns = numbers(table, "contraction", LOSS, 0.1), numbers(table, "expansion", LOSS, 0.3)
    return [list(pair) for pair in np.transpose(columns).tolist()]


def covers(table: Table) -> list[Cover]:
    gravity = numbers(table, "ice_specific_gravity", SPECIFIC_GRAVITY, DEFAULT_SPECIFIC_GRAVITY)
    drafts_m = numbers(table, "ice_m", ICE, 0) * gravity
    ice_n = numbers(table, "ice_n", Limits(0, 1, ROUGHNESS.unit), DEFAULT_ICE_N)
    if (smooth := (drafts_m > 0) & (ice_n == 0)).any():
        raise table.error(int(smooth.argmax()), "ice_n is 0. Give the ice's Manning's n")
    rows = np.transpose([drafts_m, ice_n, numbers(table, "open_share", SHARE, 0)]).tolist()
    return [Cover((m, m, m), (n, n, n), share) if m else OPEN for m, n, share in rows]


def check_two_rows(table: Table) -> None:
    if len(table) < 2:
        raise table.error(None, "has fewer than two sections below it. Add the others")


def warn_of_misspelt(table: Table, known: Sequence[str]) -> None:
    """Such tables carry columns of their own, but `ice_cm` for `ice_m` would lose the cover."""
    absent = [name for name in known if name not in table]
    others = [
        name
        for name in table.names
        if not closest(name, absent) and not name.lower().startswith("ice")
    ]
    table.warn_of_unused([*known, *others])
