"""The manual's examples, as one shell script for each page."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = sorted(
    str(page.relative_to(ROOT)) for page in (*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"))
)

_BLOCK = re.compile(
    r'^(<!-- not run: .+ -->\n)?```(\w*)(?: title="(.+)")?\n((?s:.*?))^```$', re.MULTILINE
)
# A host that a page leaves running takes free ports, and is stopped once it is up.
_PREAMBLE = """
set -e
cryogauge() {
    if [ "$1" = serve ] && [[ " $* " != *" --port 0 "* ]]; then
        command cryogauge "$@" --port 0 --mqtt-port 0 > "$TMPDIR/serving" &
        until [ -s "$TMPDIR/serving" ]; do kill -0 $!; sleep 0.2; done
        rm "$TMPDIR/serving"; kill $!; wait $! || true
    elif [ "$1" = serve ] || [ "$2" = emulate ]; then
        exec cryogauge "$@"  # in the background, where `kill` must reach it
    else
        command cryogauge "$@"
    fi
}
"""
_PATCH = """
import pathlib, sys
path, lines = pathlib.Path(sys.argv[1]), sys.argv[2].splitlines(True)
old = "".join(line[1:] for line in lines if line[0] != "+")
assert old in path.read_text()
path.write_text(path.read_text().replace(old, "".join(line[1:] for line in lines)))
"""


@dataclass(frozen=True)
class Block:
    is_run: bool
    language: str
    path: str
    text: str

    @property
    def commands(self):
        lines = self.text.replace("\\\n", " ").splitlines()
        if self.language == "console":
            return [line[2:] for line in lines if line.startswith("$ ")]
        return lines if self.language == "sh" else []

    @property
    def shown(self):
        """Patterns for the lines that it says are printed."""
        lines = self.text.replace("\\\n", " ").splitlines() if self.language == "console" else []
        said = (line.strip() for line in lines if not line.startswith("$ "))
        return [".*".join(re.escape(part.strip()) for part in line.split("…")) for line in said]

    @property
    def script(self):
        text, path = shlex.quote(self.text), shlex.quote(self.path)
        if self.language == "diff":
            return f"python -c {shlex.quote(_PATCH)} {path} {text}"
        if self.path:
            return f'mkdir -p "$(dirname {path})"; printf %s {text} > {path}'
        return f"python -c {text}" if self.language == "python" else "\n".join(self.commands)


def blocks_of(page):
    found = _BLOCK.findall((ROOT / page).read_text("utf-8"))
    return [Block(not excuse, *rest) for excuse, *rest in found]


def script_of(blocks):
    """Empty if there is nothing to run."""
    steps = [block.script for block in blocks if block.is_run and block.script]
    return "\n".join([_PREAMBLE, *steps]) if steps else ""


def links_of(page):
    """Each as a path and the name of a heading, or an empty one."""
    prose = _BLOCK.sub("", (ROOT / page).read_text("utf-8"))
    for target in re.findall(r"\]\(([^)\s]+)\)", prose):
        path, _, heading = target.partition("#")
        if "://" not in path:
            yield ((ROOT / page).parent / path if path else ROOT / page), heading


def headings_of(path):
    titles = re.findall(r"^#+ (.+)", _BLOCK.sub("", path.read_text("utf-8")), re.MULTILINE)
    return [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]
