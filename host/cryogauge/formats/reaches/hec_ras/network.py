"""The rivers of a geometry file, what is on them that we do not model, and the way round it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from cryogauge.core.errors import InputError
from cryogauge.formats.reaches.hec_ras.entries import JUNCTION, NODE, RIVER, Entry, Group
from cryogauge.formats.reaches.stretch import Stretch, disorder, key_of, station_of
from cryogauge.formats.text import listed, quoted

_SECTION = "1"
_STRUCTURES = {
    "2": "culvert",
    "3": "bridge",
    "4": "multiple opening",
    "5": "inline weir or dam",
    "6": "lateral structure",
}
_JAM = "computed ice jam"
_MOST_LISTED = 12


@dataclass
class River:
    """What HEC-RAS calls a reach: a river between junctions, upstream first."""

    head: Entry
    nodes: list[Group] = field(default_factory=list)

    @property
    def name(self) -> str:
        return ",".join(self.head.fields)

    @property
    def sections(self) -> list[Group]:
        return list(filter(_is_section, self.nodes))

    def is_called(self, name: str) -> bool:
        wanted = ",".join(part.strip() for part in name.casefold().split(","))
        return wanted in (self.name.casefold(), *map(str.casefold, self.head.fields))

    def has(self, section: str) -> bool:
        return key_of(section) in (key_of(name_of(node)) for node in self.sections)


def name_of(node: Group) -> str:
    return node.head.text(1)


def chosen_sections(groups: list[Group], stretch: Stretch, source: str) -> tuple[str, list[Group]]:
    """The river's name and the stretch's sections, which have nothing unmodelled among them."""
    river = _chosen_river(groups, stretch, source)
    names = list(map(name_of, river.sections))
    if fault := disorder(names, list(map(station_of, names)), falling=True):
        raise river.sections[fault[0]].head.error(fault[1])
    sections = river.sections[stretch.among(names, source)]
    first, last = sections[0].head.line, sections[-1].head.line
    nodes = [node for node in river.nodes if first <= node.head.line <= last]
    if blocked := [node for node in nodes if _feature(node, stretch)]:
        jams = any(_feature(node, stretch) == _JAM for node in blocked)
        raise blocked[0].head.error(
            f"the stretch from {name_of(nodes[0])} to {name_of(nodes[-1])} has what cryogauge "
            f"does not model: {_features(nodes, stretch)}. Choose a stretch without, by "
            f"--from-section and --to-section: {_free_stretches(river, stretch)}"
            + (". In place of a jam, --ice-m sets a thickness" if jams else "")
        )
    return river.name, sections


def _chosen_river(groups: list[Group], stretch: Stretch, source: str) -> River:
    rivers = _rivers(groups)
    if not rivers:
        raise InputError(
            f"{source}: has no river with two cross sections, and storage and 2D areas are not "
            "modelled. Give the geometry of a one-dimensional model."
        )
    named = [river for river in rivers if not stretch.river or river.is_called(stretch.river)]
    if not named:
        known = listed([quoted(river.name) for river in rivers])
        raise InputError(f"{source}: has no river {quoted(stretch.river or '')}. It has {known}.")
    holding = [river for river in named if all(map(river.has, stretch.ends))]
    if len(holding or named) == 1:
        return (holding or named)[0]
    if holding:
        problem = f"has {len(holding)} reaches" + (" with those sections" if stretch.ends else "")
    elif lacking := [end for end in stretch.ends if not any(river.has(end) for river in named)]:
        problem = f"has no section {quoted(lacking[0])}"
    else:
        problem = f"sections {' and '.join(stretch.ends)} are on different reaches"
    junctions = [quoted(group.head.text(0)) for group in groups if group.head.key == JUNCTION]
    if junctions:
        problem += f", and cryogauge does not model the junction at {listed(junctions)}"
    choices = (_described(river, stretch) for river in (holding or named)[:_MOST_LISTED])
    raise InputError(
        f"{source}: {problem}. Choose a stretch of one reach by --from-section and --to-section, "
        f"with --river where section names repeat:{''.join(choices)}"
    )


def _rivers(groups: list[Group]) -> list[River]:
    rivers: list[River] = []
    for group in groups:
        if group.head.key == RIVER:
            rivers.append(River(group.head))
        elif group.head.key == NODE:
            if not rivers:
                raise group.head.error(f"no {RIVER} line comes before this. Give the whole file")
            rivers[-1].nodes.append(group)
    return [river for river in rivers if len(river.sections) > 1]


def _is_section(node: Group) -> bool:
    return node.head.text(0) == _SECTION


def _feature(node: Group, stretch: Stretch) -> str | None:
    if not _is_section(node):
        return _STRUCTURES.get(node.head.text(0), "unknown structure")
    return next(_features_of_section(node, stretch), None)


def _features_of_section(node: Group, stretch: Stretch) -> Iterator[str]:
    for entry in node.entries:
        if entry.key == "XS Rating Curve" and entry.number(0, 0):
            yield "rating curve"
        elif entry.key == "#Mann" and entry.number(2, 0):
            yield "roughness height k"
        elif entry.key == "Vertical n Elevations" and entry.number(0, 0):
            yield "roughness varying with depth"
        elif re.search(r"\bLid\b|^Deck ", entry.key):
            yield "lid"
        elif stretch.own_ice and entry.key in ("Ice Is Channel", "Ice Is OB"):
            yield from [_JAM] * bool(entry.number(0, 0))


def _features(nodes: list[Group], stretch: Stretch) -> str:
    found = []
    for feature, run in groupby(nodes, lambda node: _feature(node, stretch)):
        first, *rest = map(name_of, run)
        if feature:
            found.append(f"{feature} " + (f"from {first} to {rest[-1]}" if rest else f"at {first}"))
    return listed(found, 5 * _MOST_LISTED)


def _free_stretches(river: River, stretch: Stretch) -> str:
    runs = groupby(river.nodes, lambda node: _feature(node, stretch))
    free = [list(map(name_of, run)) for feature, run in runs if not feature]
    return listed([f"{run[0]} to {run[-1]}" for run in free if len(run) > 1]) or "there is none"


def _described(river: River, stretch: Stretch) -> str:
    features = _features(river.nodes, stretch)
    avoided = f" (not modelled: {features})" if features else ""
    return f"\n  {quoted(river.name)}: {_free_stretches(river, stretch)}{avoided}"
