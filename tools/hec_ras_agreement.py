"""Compares `river profile` with HEC-RAS's own stages, and fails if any is over 5 mm out.

The folder has hec_ras_profile.csv (`section,stage_m`, upstream first), and the reach as
sections.csv and points.csv, as geometry files, or both.
"""

import argparse
import sys
from pathlib import Path

from cryogauge.formats.tables.table import read_table
from cryogauge.service.rivers.profiles import river_profile

LIMIT_M = 0.005


def worst_gaps_m(folder: Path, discharge_m3s: float) -> dict[Path, tuple[str, float]]:
    """For each form of the reach, the section that is furthest out, and our stage less theirs."""
    table = read_table(folder / "hec_ras_profile.csv", ["section"])
    names, theirs_m = table.texts("section"), table.numbers("stage_m").tolist()
    reaches = [folder] * (folder / "sections.csv").exists() + sorted(folder.glob("*.g[0-9][0-9]"))
    worst = {}
    for reach in reaches:
        ours = river_profile(
            reach, discharge_m3s, theirs_m[-1], from_section=names[0], to_section=names[-1]
        )
        gaps = [(row.section, row.stage_m - m) for row, m in zip(ours, theirs_m, strict=True)]
        worst[reach] = max(gaps, key=lambda gap: abs(gap[1]))
    return worst


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--discharge", type=float, required=True, help="in m³/s")
    given = parser.parse_args()
    found = worst_gaps_m(given.folder, given.discharge)
    for path, (section, gap_m) in found.items():
        print(f"{path.name}: at worst {1000 * gap_m:+.2f} mm, at section {section}")
    sys.exit(not found or any(abs(gap_m) > LIMIT_M for _, gap_m in found.values()))
