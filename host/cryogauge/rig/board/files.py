"""Puts the host's files on the board's flash."""

import os
from binascii import a2b_base64


def put_file(path: str, content_base64: str) -> None:
    folders = path.split("/")[:-1]
    for depth in range(len(folders)):
        try:
            os.mkdir("/".join(folders[: depth + 1]))
        except OSError:
            pass
    with open(path, "wb") as file:
        file.write(a2b_base64(content_base64))
