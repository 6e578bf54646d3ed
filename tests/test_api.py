import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import cryogauge
from cryogauge.web.app import create_app
from tests.support.commands import commands
from tests.support.sites import write_site

# Programs are written against these. A change here must only ever add.
PROMISED = {
    "acknowledge": ["archive", "alert_id", "by"],
    "add_reach": ["archive", "reach", "name"],
    "add_station": ["archive", "text"],
    "back_up": ["file", "home"],
    "current_forecast": ["archive", "name"],
    "export_file": ["archive", "station", "out", "format", "channels", "start", "end"],
    "export_frame": ["archive", "station", "channels", "start", "end"],
    "export_rows": ["archive", "station", "channels", "start_s", "end_s"],
    "fit": ["model", "site", "until"],
    "get_station": ["archive", "name"],
    "hindcast": ["model", "site", "params", "lead_days"],
    "import_files": ["archive", "station", "files", "choices"],
    "list_alerts": ["archive", "station", "is_open"],
    "list_imports": ["archive", "station"],
    "list_stations": ["archive"],
    "open_archive": ["home", "create"],
    "open_site": ["site", "home"],
    "read_file": ["path"],
    "rekey_logger": ["archive", "station", "who"],
    "replace_station_file": ["archive", "text", "source", "who"],
    "restore": ["file", "home", "force"],
    "revoke_logger": ["archive", "station", "who"],
    "river_profile": ["reach", "discharge_m3s", "stage_m"],
    "river_winter": ["reach", "forcing", "bridge_at_m", "bridge_on"],
    "run": ["model", "site", "params"],
    "undo_import": ["archive", "station", "import_id"],
    "verify_backup": ["file"],
}
TYPES = {
    "Archive",
    "Backup",
    "FileValue",
    "Forecast",
    "Import",
    "ImportChoices",
    "InputError",
    "InputWarning",
    "Listing",
    "Restored",
    "RiverWinter",
    "SectionStage",
    "Site",
    "Station",
}


def test_the_public_names_and_their_arguments_are_those_promised():
    assert set(cryogauge.__all__) == set(PROMISED) | TYPES | {"calc"}
    assert all(inspect.isclass(getattr(cryogauge, name)) for name in TYPES)
    for name, arguments in PROMISED.items():
        found = list(inspect.signature(getattr(cryogauge, name)).parameters)
        assert found[: len(arguments)] == arguments


def test_the_commands_options_and_routes_are_those_promised(tmp_path):
    """Lines may be added to the file, and words to its lines. None may go."""
    with cryogauge.open_archive(tmp_path, create=True) as archive:
        paths = create_app(archive).openapi()["paths"]
    found = [
        " ".join(["cryogauge", *path, *sorted(o for p in one.params for o in p.opts if "--" in o)])
        for path, one in commands()
        if path[:1] != ("calc",)  # tests/test_calc_api.py has those
    ]
    found += [
        " ".join([verb.upper(), path, *sorted(one["name"] for one in about.get("parameters", ()))])
        for path, verbs in paths.items()
        for verb, about in verbs.items()
    ]
    promised = Path(__file__).with_name("fixtures") / "promised.txt"
    assert sorted(found) == promised.read_text().splitlines()


def test_a_program_needs_nothing_but_them(tmp_path):
    with cryogauge.open_archive(tmp_path / "home", create=True) as archive:
        station = cryogauge.add_station(archive, 'name = "weir"')
        assert list(cryogauge.export_rows(archive, station)) == []
        with pytest.raises(cryogauge.InputError, match="Did you mean weir"):
            cryogauge.get_station(archive, "wier")
    site = cryogauge.open_site(write_site(tmp_path / "lake", {}))
    assert cryogauge.run("ice", site).columns["ice_cm"].max() > 20


def test_help_imports_nothing_heavy():
    code = "import sys, cryogauge.cli as cli; cli.build(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "typer" in loaded.split()
    assert not {"numpy", "numba", "sqlalchemy", "pydantic", "fastapi"} & set(loaded.split())
