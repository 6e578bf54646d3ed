import gzip
import socket

import pytest

from cryogauge.formats.weather.feeds.download import DownloadError, download
from cryogauge.formats.weather.services import MAX_BYTES

GZIP = {"Content-Encoding": "gzip"}


def test_redirects_and_gzip_are_followed(mock):
    mock.answers += [(301, {"Location": "/new"}, b""), (200, GZIP, gzip.compress(b"snow"))]
    assert download(mock.url, {"User-Agent": "me"}, 10).body == b"snow"
    assert (mock.requests[1].path, mock.requests[1].headers["User-Agent"]) == ("/new", "me")


def test_a_redirect_to_another_name_is_not_followed(mock):
    mock.answers.append((302, {"Location": mock.url.replace("127.0.0.1", "localhost")}, b""))
    with pytest.raises(DownloadError, match="another host"):
        download(mock.url, {}, 10)
    assert len(mock.requests) == 1


def test_endless_redirects_are_given_up(mock):
    mock.answers += [(302, {"Location": "/again"}, b"")] * 20
    with pytest.raises(DownloadError, match="without end"):
        download(mock.url, {}, 10)


@pytest.mark.parametrize(("headers", "pack"), [({}, bytes), (GZIP, gzip.compress)])
def test_an_oversized_answer_is_refused(mock, headers, pack):
    mock.answers.append((200, headers, pack(bytes(MAX_BYTES + 1))))
    with pytest.raises(DownloadError, match="limit of 5 MB"):
        download(mock.url, {}, 10)


def test_an_answer_that_trickles_meets_the_deadline(mock):
    mock.answers.append((200, {}, None))
    with pytest.raises(DownloadError, match="did not answer within"):
        download(mock.url, {}, 0.2)


def test_a_closed_port_is_reported(mock):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(DownloadError, match="could not be reached"):
            download(f"http://127.0.0.1:{closed.getsockname()[1]}/", {}, 10)
