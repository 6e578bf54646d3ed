from pathlib import Path

from tests.support.lakes import measured_lake, write_folder


def test_the_profile_and_the_ice_model_are_scored_on_the_same_winters(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "tools")
    import freeze_up_skill as tool

    monkeypatch.setattr(tool, "AREAS_KM2", (1,))
    monkeypatch.setattr(tool, "OFFSETS_C", (0, 15))
    write_folder(tmp_path / "measured", measured_lake(5, 3))
    tool.main([str(tmp_path)])
    row = capsys.readouterr().out.splitlines()[2]
    name, winters, *errors_days = row.strip("| ").split(" | ")
    # The offset that leaves the lake open must lose the fit.
    assert (name, winters) == ("measured", "2") and max(map(float, errors_days)) < 30
