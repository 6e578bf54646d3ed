import tomllib

import pytest

from cryogauge.core.errors import InputError
from cryogauge.service.hosting.settings import read_host_settings


def settings_of(home, text):
    (home / "host.toml").touch(0o600)
    (home / "host.toml").write_text(text)
    return read_host_settings(home)


def test_a_file_of_format_1_still_means_what_it_says(tmp_path, request):
    text = (request.config.rootpath / "tests/fixtures/formats/host_v1.toml").read_text()
    read = settings_of(tmp_path, text).model_dump(mode="json", exclude_unset=True)
    assert read == tomllib.loads(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 2\n[new]\n", "Upgrade cryogauge"),
        ('format = 1\n[broker]\nname = "a\\nlistener 1"\n', "line 3.*not a host"),
        ('format = 1\n[broker]\naddress = "::1"\n', "line 3"),
        ('format = 1\n[console]\ntls_cert = "chain.pem"\n', "line 3.*not a whole path"),
    ],
)
def test_a_wrong_file_is_explained(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        settings_of(tmp_path, text)
