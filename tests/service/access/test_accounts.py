import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from cryogauge.archive import FILE_NAME
from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S, wall_clock_s
from cryogauge.service.access import tokens
from cryogauge.service.access.accounts import add_user, change_user, user_with_password
from cryogauge.service.access.tokens import add_token, holder_of, start_session

PASSWORD = "jää kantaa ehkä"


@pytest.fixture
def duty(archive):
    return add_user(archive, "duty", "operator", PASSWORD)


@pytest.mark.sqlite_file
def test_the_archive_holds_no_password_session_or_token(archive, duty):
    secrets = [PASSWORD, start_session(archive, duty), add_token(archive, duty, "script")[1]]
    stored = b"".join(path.read_bytes() for path in archive.home.glob("archive.db*"))
    assert b"$argon2id$" in stored and not any(one.encode() in stored for one in secrets)


def test_a_password_works_however_the_keyboard_spells_its_accents(archive, duty):
    assert user_with_password(archive, "duty", PASSWORD.replace("ä", "a\u0308")) == duty
    assert user_with_password(archive, "duty", PASSWORD.replace("ä", "a")) is None


def test_an_unknown_name_has_no_password_not_even_an_empty_one(archive):
    assert user_with_password(archive, "nobody", "") is None


@pytest.mark.parametrize(
    ("name", "role", "password", "cause"),
    [
        ("DUTY", "viewer", PASSWORD, "already a user duty"),
        ("two words", "viewer", PASSWORD, "cannot be a user's name"),
        ("new", "chief", PASSWORD, "not a role"),
        ("new", "viewer", "short", "12 to 256"),
        ("new", "viewer", "a" * 12, "too easy"),
    ],
)
def test_a_bad_user_is_refused(archive, duty, name, role, password, cause):
    with pytest.raises(InputError, match=cause):
        add_user(archive, name, role, password)


def test_a_token_loses_what_its_user_loses(archive, duty):
    secret = add_token(archive, duty, "script", "operator")[1]
    change_user(archive, "duty", "viewer")
    assert holder_of(archive, secret, "api").role == "viewer"


@pytest.mark.parametrize(("days", "alive"), [(2, 3), (4, 2), (15, 1)])
def test_sessions_and_dated_tokens_run_out(archive, duty, monkeypatch, days, alive):
    made = [(add_token(archive, duty, "script", days=life)[1], "api") for life in (3, None)]
    made.append((start_session(archive, duty), "session"))
    monkeypatch.setattr(tokens, "wall_clock_s", lambda: wall_clock_s() + days * DAY_S)
    assert sum(holder_of(archive, *one) is not None for one in made) == alive


def test_one_session_too_many_ends_only_the_oldest(archive, duty):
    with archive.transaction():
        secrets = [start_session(archive, duty) for _ in range(tokens.MAX_EACH + 1)]
    ended = [one for one in secrets if holder_of(archive, one, "session") is None]
    assert ended == secrets[:1]


@pytest.mark.sqlite_file
def test_passwords_and_tokens_stored_in_format_4_still_work(archive):
    sample = Path(__file__).parents[2] / "fixtures/formats/accounts_v4.sql"
    with closing(sqlite3.connect(archive.home / FILE_NAME)) as plain:
        plain.executescript(sample.read_text())
    assert user_with_password(archive, "duty", "a sample password").role == "operator"
    assert holder_of(archive, "cg_sample", "api")[:2] == ("duty", "viewer")
