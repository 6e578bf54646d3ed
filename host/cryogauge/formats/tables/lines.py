"""A stream of text as pages of whole lines."""

from collections.abc import Iterable, Iterator

from cryogauge.core.errors import InputError

MAX_LINE_CHARACTERS = 100_000

_PAGE_CHARACTERS = 262_144

# The number of its first line, and its text.
Page = tuple[int, str]


def pages(
    pieces: Iterable[str], source: str, first: int = 1, last: int | None = None
) -> Iterator[Page]:
    """From line `first` to line `last`. Only a file's last page may lack its final line end."""
    for line, text in _all_pages(pieces, source):
        if last is not None and line > last:
            return
        if line < first:
            if text.count("\n") < first - line:
                continue
            line, text = first, text.split("\n", first - line)[-1]
        if last is not None and text.count("\n") > last - line:
            text = text[: len(text) - len(text.split("\n", last - line + 1)[-1])]
        if text:
            yield line, text


def lines_of(text: str) -> list[str]:
    """Unlike `splitlines`, this parts only at line feeds."""
    *whole, rest = text.split("\n")
    return [f"{line}\n" for line in whole] + [rest] * bool(rest)


def _all_pages(pieces: Iterable[str], source: str) -> Iterator[Page]:
    line, rest = 1, ""
    for piece in pieces:
        for start in range(0, len(piece), _PAGE_CHARACTERS):
            text = rest + piece[start : start + _PAGE_CHARACTERS]
            _check_lengths(text, line, source)
            end = text.rfind("\n") + 1
            text, rest = text[:end], text[end:]
            if text:
                yield line, text
                line += text.count("\n")
    if rest:
        yield line, rest


def _check_lengths(text: str, line: int, source: str) -> None:
    start = 0
    while len(text) - start > MAX_LINE_CHARACTERS:
        end = text.rfind("\n", start, start + MAX_LINE_CHARACTERS + 1)
        if end < 0:
            line += text.count("\n", 0, start)
            raise InputError(
                f"{source}, line {line}: is longer than {MAX_LINE_CHARACTERS} characters. "
                "Check that this is a table."
            )
        start = end + 1
