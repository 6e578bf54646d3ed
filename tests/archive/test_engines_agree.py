"""Every reading of an archive gives the same on both engines, to the type and the order."""

import pytest

from cryogauge.archive import Archive, open_file
from tests.support.filled import BIGGEST, TEXTS, fill
from tests.support.questions import ALL, numbered, of_all, of_station


def answers(archive):
    stations = (of_station(archive, id_) for id_ in (1, 2, BIGGEST))
    for line, answer in numbered(of_all(archive), *stations):
        # Rows are of another class once a query is prepared.
        yield line, repr([tuple(row) for row in answer] if is_rows(answer) else answer)


def is_rows(answer):
    return isinstance(answer, list) and all(hasattr(row, "_fields") for row in answer)


@pytest.fixture
def both(postgres_home, tmp_path):
    open_file(tmp_path / "small", create=True).close()
    with Archive(tmp_path / "small") as small, Archive(postgres_home) as large:
        fill(small), fill(large)
        yield small, large


def test_the_same_changes_lead_to_the_same_answers(both):
    def compare():
        for expected, found in zip(*map(answers, both), strict=True):
            assert found == expected

    compare()
    for archive in both:
        level = archive.series.ids(1, ["level_m"])[0]
        archive.imports.remove_values(2, level, *ALL)
        archive.imports.drop_empty_channels(1)
        # The server writes a changed row anew, after the others.
        archive.stations.update(1, edition=9)
    compare()


def test_text_comes_back_as_it_went_in_and_in_order_of_code_point(archive):
    for text in TEXTS:
        archive.accounts.add_user(text, text, "hash", 0)
    assert [(one.name, one.role) for one in archive.accounts.users()] == [
        (text, text) for text in sorted(TEXTS) if text
    ]
