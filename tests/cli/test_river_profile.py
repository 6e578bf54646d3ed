import csv

import pytest

from tests.support.commands import typed
from tests.support.reaches import (
    NAMES,
    fixed,
    ras_river,
    ras_section,
    write_folder,
    write_geometry,
)
from tools.hec_ras_agreement import worst_gaps_m

__all__ = ["typed"]

RECTANGLES = "chainage_m,bed_elev_m,width_m,bed_manning_n\n0,0,150,0.03\n10000,17,150,0.03\n"
FLOW = "--discharge 60 --stage 12.5"


def column(printed, name="stage_m", kind=float):
    return {row["section"]: kind(row[name]) for row in csv.DictReader(printed.out.splitlines())}


@pytest.fixture(autouse=True)
def reaches(tmp_path):
    write_folder(tmp_path / "cold")
    write_geometry(tmp_path / "cold", ras_river(*map(ras_section, NAMES)))
    (tmp_path / "wide.csv").write_text(RECTANGLES)


def test_a_folder_and_its_geometry_file_give_the_same_profile(typed):
    printed = typed(f"river profile cold {FLOW}")
    assert printed.out.startswith("section,stage_m,")
    assert (tuple(column(printed)), column(printed)["0"], printed.err) == (NAMES, 12.5, "")
    assert typed(f"river profile cold/cold.g01 {FLOW}") == printed
    assert typed(f"river profile cold/sections.csv {FLOW}") == printed


def test_a_stretch_continues_the_profile_below_it(typed):
    whole = column(typed(f"river profile cold {FLOW}"))
    ends = f"--from-section 600 --to-section 300 --stage {whole['300']}"
    part = column(typed(f"river profile cold --discharge 60 {ends}"))
    assert part == pytest.approx({"600": whole["600"], "300": whole["300"]}, abs=2e-4)


def test_distant_rectangles_reach_normal_depth_open_bordered_or_covered(typed):
    def depth_m(ice):
        return column(typed(f"river profile wide.csv --discharge 85 --stage 3 {ice}"))["10000"] - 17

    assert depth_m("") == pytest.approx(0.5877, abs=2e-4)
    assert depth_m("--ice-m 1") == pytest.approx(0.9301 + 0.92, abs=2e-4)
    assert depth_m("") < depth_m("--ice-m 0.2 --open-share 0.5") < depth_m("--ice-m 0.2")


def test_critical_sections_and_overtopped_ends_are_reported(typed):
    low = typed("river profile cold --discharge 60 --stage 10.1 --ice-m 0")
    assert "10.1 m is below critical depth at section 0" in low.err
    assert column(low, "note", str) == {"900": "", "600": "", "300": "", "0": "critical"}
    high = typed("river profile cold --discharge 60 --stage 18.2")
    assert "overtopped at sections 0 (left end by 0.20 m), 0 (right end by 0.20 m)." in high.err
    assert column(high, "note", str)["0"] == "overtopped"


def test_a_section_that_no_stage_balances_says_so(typed, tmp_path):
    # The stage wanted with these blocks dry is above their top, and with them wet it is below.
    blocks = f"#XS Ineff= 2 , 0 \n{fixed([0, 62, 14.5, 78, 0, 14.5])}Exp/Cntr=1,0.1\n"
    write_geometry(tmp_path, ras_river(ras_section("300", blocks), ras_section("0")))
    printed = typed("river profile cold.g01 --discharge 100 --stage 14.38")
    assert "did not converge at section 300" in printed.err
    assert column(printed, "note", str)["300"] == "unbalanced"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("cold --discharge 0 --stage 12", "cold: a discharge of 0 m³/s"),
        ("cold --discharge 60 --stage 9", "below the bed of section 0"),
        (f"cold {FLOW} --from-section 610", "the nearest is 600"),
        (f"cold {FLOW} --from-section 0", "has only section 0"),
        (f"cold {FLOW} --ice-m 74", "--ice-m cannot be 74"),
        (f"cold {FLOW} --open-share 0.5", "ice of --ice-m"),
        (f"cold {FLOW} --units us", "for HEC-RAS files"),
        (f"cold {FLOW} --spacing-m 0", "nodes every 0 m"),
        (f". {FLOW}", "sections.csv: there is no such file"),
    ],
)
def test_a_bad_request_gets_one_message(typed, line, words):
    printed = typed(f"river profile {line}", 2)
    assert (words in printed.err, printed.err.count("\n"), printed.out) == (True, 1, "")


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (("900", "600", "600", "0"), "line 4: section 600 is repeated"),
        (("900", "300", "600", "0"), "line 4: section 600 is out of order after section 300"),
        (NAMES[::-1], "line 2: the bed and the numbers both rise"),
    ],
)
def test_unordered_or_repeated_sections_are_named(typed, tmp_path, names, words):
    write_folder(tmp_path / "cold", names)
    assert f"sections.csv, {words}" in typed(f"river profile cold {FLOW}", 2).err


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("cold/points.csv", "600,56,", "600,46,", "line 13: section 600 goes back"),
        ("cold/points.csv", "\n600,", "\n601,", "section 600 has under two points"),
        ("cold/sections.csv", "600,300,", "600,,", "line 3: distance_to_next_m is empty or 0"),
        (
            "cold/sections.csv",
            "600,300,50,90",
            "600,300,90,50",
            "line 3: section 600 has its banks",
        ),
        ("cold/sections.csv", ",0.5,", ",50,", "looks like centimetres"),
        ("wide.csv", "10000,17", "0,17", "line 3: section 0 is repeated"),
        ("wide.csv", "17,150", "17,", "line 3: width_m is empty"),
    ],
)
def test_a_fault_in_a_table_is_named_by_its_line(typed, tmp_path, file, old, new, words):
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    assert words in typed(f"river profile {file} {FLOW}", 2).err


def test_the_agreement_tool_finds_the_worst_section_of_each_file(typed, tmp_path):
    stages_m = column(typed(f"river profile cold {FLOW}"))
    stages_m["600"] += 0.02
    rows = "".join(f"{name},{stage_m}\n" for name, stage_m in stages_m.items())
    (tmp_path / "cold" / "hec_ras_profile.csv").write_text("section,stage_m\n" + rows)
    expected = ("600", pytest.approx(-0.02, abs=1e-4))
    assert list(worst_gaps_m(tmp_path / "cold", 60).values()) == [expected, expected]
