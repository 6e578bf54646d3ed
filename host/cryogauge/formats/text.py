"""From a user's file to text, however it was saved."""

import codecs
import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from io import IncrementalNewlineDecoder
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from cryogauge.core.errors import InputError, give_warning

MAX_BYTES = 64_000_000
MAX_STREAMED_BYTES = 4_000_000_000

_HEAD_BYTES = 65_536
_PIECE_BYTES = 262_144
_LINE_END = re.compile("\r\r?\n|\r")

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "is a workbook or a zip archive. Save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "is an old or a locked Office document. Save it as xlsx or CSV",
    b"\x1f\x8b": "is compressed with gzip. Unpack it",
    b"%PDF-": "is a PDF document. Export the data as CSV",
    b"{\\rtf": "is a rich-text document. Save it as plain text",
}
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)
}
# Any byte that is not UTF-8, other than a no-break space and the signs in units: ° ² ³ µ.
# In Shift JIS and GBK, the second byte of a letter may be a backslash.
_OTHER_SCRIPT = re.compile("(?=.{0,3}[\udc80-\udcff])[^\x00-\x7f]{4}|[\udc80-\udcff]\\\\")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_DOUBTFUL_BYTE = re.compile("(?![\udca0\udcb0\udcb2\udcb3\udcb5])[\udc80-\udcff]")


# Gives a text from its start each time that it is called, piece by piece.
Text = Callable[[], Iterable[str]]


def read_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """A file's text, with `\\n` for every line end."""
    return decode(read_bytes(path, max_bytes), str(path))


def read_bytes(path: Path, max_bytes: int = MAX_BYTES) -> bytes:
    with _opened(path, str(path)) as file:
        data = file.read(max_bytes + 1)
    check_size(len(data), max_bytes, str(path))
    return data


def read_head(path: Path, source: str, encoding: str | None = None) -> tuple[bytes, str]:
    """The first bytes of a file of any kind, and what they would be as text."""
    if path.is_fifo() or path.is_char_device():
        raise InputError(f"{source}: is a pipe or a device. Save it as a file first.")
    with _opened(path, source) as file:
        check_size(path.stat().st_size, MAX_STREAMED_BYTES, source)
        data = file.read(_HEAD_BYTES)
    text = data.decode(encoding or _marked_encoding(data) or "utf-8", "replace")
    return data, _with_line_feeds(text.replace("\ufeff", ""))


def streamed(path: Path, source: str, encoding: str | None = None) -> Text:
    """As `read_text`, for a file of any size."""
    report = warner()

    def pieces() -> Iterator[str]:
        with _opened(path, source) as file:
            yield from _decoded(
                iter(lambda: file.read(_PIECE_BYTES), b""), source, encoding, report
            )

    return pieces


def check_size(size: int, max_bytes: int, source: str) -> None:
    if size > max_bytes:
        raise InputError(
            f"{source}: is larger than the limit of {max_bytes / 1e6:g} MB. "
            "Check that it is the right file, or shorten it."
        )


def decode(data: bytes, source: str) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or Windows-1252, with `\\n` for every line end."""
    return "".join(_decoded(iter([data]), source, None, warn))


def mended(text: str) -> str:
    """Undoes UTF-8 that was opened in a code page and saved again, as in `Â°C`."""
    if not text.isascii():
        for code_page in ("cp1252", "latin-1"):
            with suppress(UnicodeError):
                return text.encode(code_page).decode().removeprefix("\ufeff")
    return text


def refuse_other_code_pages(data: bytes, source: str) -> None:
    """For files whose words matter. No Western word has four accented letters in a row."""
    text = data.decode("utf-8", "surrogateescape")
    if not _marked_encoding(data) and (run := _OTHER_SCRIPT.search(text)):
        line = text.count("\n", 0, run.start()) + 1
        raise InputError(
            f"{source}, line {line}: is in a code page that the file does not name. "
            "Save it as UTF-8."
        )


def warn(message: str) -> None:
    """Reports what was filled in or left out."""
    give_warning(message, stacklevel=3)


def warner() -> Callable[[str], None]:
    """A `warn` that says each thing once, however often a file is read."""
    return cache(warn)


def quoted(text: str) -> str:
    """Users' text for a message: short, on one line, and free of control characters."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(items: Sequence[str], most: int = 12) -> str:
    """For a message: the first few, and how many more there are."""
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if items[most:] else "")


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that was probably meant."""
    known = list(known)
    matches = difflib.get_close_matches(word.lower()[:80], known, n=1, cutoff=0.7)
    without_unit = [name for name in known if name.startswith(f"{word.lower()}_")]
    return next(iter(without_unit + matches), None)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark still shows itself: Latin text has a zero in every other byte.
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


@contextmanager
def _opened(path: Path, source: str) -> Iterator[BinaryIO]:
    try:
        with path.open("rb") as file:
            yield file
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{source}: there is no such file. Check the name and folder.") from None
    except IsADirectoryError:
        raise InputError(f"{source}: is a folder. Name a file inside it.") from None
    except OSError as error:
        raise InputError(
            f"{source}: cannot be read ({error.strerror}). "
            "Check its permissions, and close any program that holds it open."
        ) from None


def _decoded(
    pieces: Iterator[bytes], source: str, encoding: str | None, report: Callable[[str], None]
) -> Iterator[str]:
    first = next(pieces, b"")
    for signature, problem in _NOT_TEXT.items():
        if first.startswith(signature):
            raise InputError(f"{source}: {problem}.")
    stated = encoding or _marked_encoding(first)
    # Byte by byte, since a file edited in two programs may be partly UTF-8.
    decoder = codecs.getincrementaldecoder(stated or "utf-8")(
        "strict" if stated else "surrogateescape"
    )
    line, held, doubted = 1, "", False
    for data in chain([first] if first else [], pieces, [b""]):
        try:
            text = held + decoder.decode(data, final=not data)
        except UnicodeError as error:
            raise _damaged(error, source, line, stated or "") from None
        # Cards and DOS tools pad the end, and the two halves of a line end may be in two pieces.
        end = len(text.rstrip("\x00\x1a").rstrip("\r" if data else ""))
        text, held = text[:end], text[end:][:_PIECE_BYTES]
        # Files joined end to end have marks inside them.
        text = _with_line_feeds(text.replace("\ufeff", ""))
        if "\x00" in text:
            line += text.count("\n", 0, text.index("\x00"))
            raise InputError(
                f"{source}, line {line}: holds binary data, not text. "
                "Check that it is the right file, and save it as UTF-8."
            )
        if not text.isascii():
            # Numbers and dates are the same in every code page, so only letters need a warning.
            if not doubted and (doubtful := _DOUBTFUL_BYTE.search(text)):
                doubted, above = True, text.count("\n", 0, doubtful.start())
                report(
                    f"{source}, line {line + above}: is not UTF-8, and was read as Windows-1252. "
                    f"If {quoted(doubtful[0].translate(_WINDOWS_1252))} is the wrong letter, "
                    "save the file as UTF-8."
                )
            text = _STRAY_BYTES.sub(lambda run: run[0].translate(_WINDOWS_1252), text)
            text = unicodedata.normalize("NFC", text)
        line += text.count("\n")
        yield text


def _with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    newlines = IncrementalNewlineDecoder(None, translate=True)
    fed = newlines.decode(text, final=True)
    # A Windows file that was once more given Windows line ends has \r\r\n.
    return fed if newlines.newlines == "\r\n" else _LINE_END.sub("\n", text)


def _damaged(error: UnicodeError, source: str, line: int, encoding: str) -> InputError:
    if isinstance(error, UnicodeDecodeError):
        line += error.object[: error.start].decode(encoding, "replace").count("\n")
    return InputError(
        f"{source}, line {line}: the {re.sub('-[LB]E$', '', encoding.upper())} text is damaged or "
        "cut short. Copy the file again, or save it as UTF-8."
    )
