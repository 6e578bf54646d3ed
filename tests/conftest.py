import os

import pytest

from tests.support.engines import every_home_on_postgres, postgres, postgres_cluster, postgres_home

__all__ = ["every_home_on_postgres", "postgres", "postgres_cluster", "postgres_home"]


@pytest.fixture(autouse=True)
def never_the_users_own_home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("CRYOGAUGE_HOME", str(tmp_path_factory.getbasetemp() / "default-home"))


def pytest_configure(config):
    config.addinivalue_line("markers", "sqlite_file: opens archive.db itself, so stays on SQLite")


def pytest_sessionfinish(session):
    """CI installs everything, so a skip there is a test that silently did not run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CRYOGAUGE_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nNo test may be skipped here.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
