"""Which channel each column goes to, and in what unit its numbers are."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from cryogauge.core.errors import InputError
from cryogauge.core.units import unit_of
from cryogauge.formats.channel_names import INCIDENTAL, Heading, heading_of
from cryogauge.formats.datafile import Column
from cryogauge.formats.measures import NUMBER, Measure, channel_measure, measure_of
from cryogauge.formats.tables.cells import name_key
from cryogauge.formats.text import closest, quoted
from cryogauge.service.importing.barometer import ABSOLUTE, DEPTH, as_pressure
from cryogauge.service.importing.report import ImportChoices, Mapped
from cryowire.layout import MAX_NAME_LENGTH, is_channel_name

_UNVENTED = ("level", "pressure", "water_pressure", "abs_pressure", "depth", "stage")
_EXAMPLES = {
    "temperature": "C or F",
    "length": "m, cm, mm, ft or in",
    "discharge": "m3/s or cfs",
    "pressure": "hPa, kPa or psi",
    "speed": "m/s, km/h or mph",
}


@dataclass
class Route:
    """`problem` and `doubt` matter only if the column turns out to have values."""

    mapped: Mapped
    heading: Heading
    measure: Measure | None
    problem: str | None = None
    doubt: str | None = None


class Wishes:
    """--map, --unit and --skip. Each must name a column in at least one of the files."""

    def __init__(self, choices: ImportChoices) -> None:
        self._channels: dict[str, str | None] = dict(_pairs("--map", choices.map, "ice_cm"))
        self._channels |= dict.fromkeys(choices.skip)
        self._units = _pairs("--unit", choices.unit, "cm")
        self._unmet = {*self._channels, *self._units}
        self._seen: dict[str, None] = {}
        for channel in self._channels.values():
            if channel and not is_channel_name(channel):
                raise InputError(
                    f"--map: {quoted(channel)} cannot be a channel. Use up to {MAX_NAME_LENGTH} "
                    "lower-case letters, digits and underscores, ending in the unit: stage_m."
                )
        for unit in self._units.values():
            if not measure_of(unit):
                raise InputError(
                    f"--unit: {quoted(unit)} is not a known unit. Give one such as cm, ft, F, cfs "
                    "or psi, or `none` to store the numbers as they are."
                )

    def of(self, columns: Sequence[Column]) -> tuple[dict[int, str | None], dict[int, str]]:
        """Channels and units, by the place of their column."""
        self._seen |= dict.fromkeys(column.name for column in columns)
        places = {word: _place(word, columns) for word in (*self._channels, *self._units)}
        found = {word: place for word, place in places.items() if place is not None}
        self._unmet -= found.keys()
        return (
            {found[word]: channel for word, channel in self._channels.items() if word in found},
            {found[word]: unit for word, unit in self._units.items() if word in found},
        )

    def check_all_met(self) -> None:
        if self._unmet:
            word = min(self._unmet)
            meant = closest(word, self._seen)
            cure = f"Did you mean {quoted(meant)}?" if meant else "--dry-run lists the columns."
            raise InputError(f"There is no column {quoted(word)} to import. {cure}")


def _pairs(flag: str, given: Sequence[str], example: str) -> dict[str, str]:
    pairs = {}
    for pair in given:
        column, _, value = (part.strip() for part in pair.rpartition("="))
        if not column or not value:
            raise InputError(f'{flag}: cannot read {quoted(pair)}. Write it as "Ice={example}".')
        pairs[column] = value
    return pairs


def _place(word: str, columns: Sequence[Column]) -> int | None:
    """By its whole name, or without the unit and serial number, or else by how it begins."""
    key = name_key(word) or word
    for places in (
        [at for at, one in enumerate(columns) if one.name == word],
        [at for at, one in enumerate(columns) if name_key(one.name) == key],
        [at for at, one in enumerate(columns) if "".join(heading_of(one).words) == key],
        [at for at, one in enumerate(columns) if one.name.lower().startswith(f"{word.lower()} ")],
    ):
        if len(places) > 1:
            names = " and ".join(quoted(columns[at].name) for at in places[:2])
            raise InputError(f"{quoted(word)} could be {names}. Give the column's whole name.")
        if places:
            return places[0]
    return None


def routes_of(
    columns: Sequence[Column],
    wishes: Wishes,
    remembered: Mapping[str, Mapped],
    kept_names: Collection[str],
) -> list[Route]:
    """A column that is called by one of `kept_names` goes to that channel."""
    channels, units = wishes.of(columns)
    routes = []
    for place, column in enumerate(columns):
        heading = heading_of(column)
        mapped = Mapped(column=column.name, file_unit=heading.unit, unit=heading.unit)
        if earlier := remembered.get(column.name):
            mapped.channel, mapped.by = earlier.channel, "remembered"
            if earlier.file_unit == mapped.file_unit:
                mapped.unit = earlier.unit
        if place in units:
            mapped.unit = units[place]
            mapped.by = mapped.by if mapped.channel else "file"
        if place in channels:
            mapped.channel, mapped.by = channels[place], "given"
        route = Route(mapped, heading, measure_of(mapped.unit))
        if mapped.by == "file":
            _choose_channel(route, kept_names)
        routes.append(route)
    _part_namesakes(routes)
    for route in routes:
        _check_unit(route)
    return routes


def _choose_channel(route: Route, kept_names: Collection[str]) -> None:
    mapped, name = route.mapped, route.mapped.column
    own = channel_measure(name)
    if name in kept_names and (route.measure == own or not mapped.unit):
        mapped.channel, mapped.unit, route.measure = name, mapped.unit or unit_of(name), own
    elif route.measure:
        mapped.channel = route.heading.channel(route.measure)
    elif (known := route.heading.known_channel) and known not in INCIDENTAL:
        mapped.channel = known
    else:
        route.doubt = f"{_unknown_unit(mapped)}, so it is left out"


def _part_namesakes(routes: Sequence[Route]) -> None:
    """Of two thermometers, neither is taken to be the one that the models should read."""
    claims = Counter(route.mapped.channel for route in routes)
    chosen = {route.mapped.channel for route in routes if route.mapped.by != "file"}
    taken = chosen | {channel for channel, count in claims.items() if count == 1}
    for route in sorted(routes, key=lambda one: one.mapped.column != one.mapped.channel):
        mapped, wanted = route.mapped, route.mapped.channel
        if wanted and claims[wanted] > 1 and mapped.by == "file" and route.measure:
            names = (route.heading.own_name(route.measure, n) for n in range(1, len(routes) + 2))
            mapped.channel = next(name for name in names if name not in taken)
            taken.add(mapped.channel)
            if wanted not in chosen and mapped.channel != wanted:
                route.doubt = (
                    f"{quoted(mapped.column)} is not the only column that could be {wanted}, "
                    f"so it goes to {mapped.channel} unless --map says otherwise"
                )


def _check_unit(route: Route) -> None:
    mapped = route.mapped
    if mapped.channel is None:
        return
    stored, column = channel_measure(mapped.channel), quoted(mapped.column)
    if route.measure and mapped.channel == ABSOLUTE:
        route.measure = as_pressure(route.measure)
    if route.measure == NUMBER and stored == measure_of(mapped.file_unit):
        route.measure = stored  # `none` may be remembered from before that unit was known.
    if not route.measure and stored == NUMBER and (mapped.by != "file" or not mapped.unit):
        route.measure = NUMBER
    if not route.measure:
        example = _EXAMPLES.get(stored.kind, unit_of(mapped.channel) or "none")
        route.problem = (
            f'{_unknown_unit(mapped)}. Give --unit "{mapped.column}=UNIT" with {example}, '
            "or --skip it."
        )
    elif route.measure.kind != stored.kind:
        route.problem = (
            f"{column} is in {mapped.unit}, but {mapped.channel} holds a {stored.kind}. "
            "Correct --unit, or give --map a channel that ends in a unit of "
            f"{route.measure.kind}, such as {route.heading.channel(route.measure)}."
        )


def _unknown_unit(mapped: Mapped) -> str:
    if mapped.unit:
        return f"the unit {quoted(mapped.unit)} of {quoted(mapped.column)} is not known"
    return f"{quoted(mapped.column)} has no unit"


def mark_unvented(routes: Sequence[Route], source: str) -> None:
    """Send the one column that can be the pressure under water to ABSOLUTE."""
    if own := next((one.mapped for one in routes if one.mapped.channel == DEPTH), None):
        raise InputError(
            f"{source}: already has a depth, {quoted(own.column)}. Leave out --barometer, or else "
            "--skip that column."
        )
    if any(route.mapped.channel == ABSOLUTE for route in routes):
        return
    found = [
        route
        for route in routes
        if (route.mapped.channel or "").rpartition("_")[0] in _UNVENTED
        and route.mapped.by != "given"
    ]
    if len(found) != 1:
        raise InputError(
            f"{source}: it is not plain which column --barometer should correct. "
            f'Name it with --map "COLUMN={ABSOLUTE}".'
        )
    found[0].mapped.channel = ABSOLUTE
    _check_unit(found[0])
