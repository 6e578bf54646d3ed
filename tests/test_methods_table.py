"""The table of methods in the manual leads to code and tests that exist."""

import re
from pathlib import Path

from cryogauge.service.calculating.registry import METHODS

DOCS = Path(__file__).parents[1] / "docs"
TEXT = (DOCS / "methods.md").read_text()
LINK = re.compile(r'\[([^]]*)\]\(([^)# ]*)(?:#[^) ]*)?(?: "(\w+)")?\)')


def test_every_link_leads_to_its_file_and_to_what_it_names():
    for label, target, title in LINK.findall(TEXT):
        text = (DOCS / target).read_text()
        if name := target.endswith(".py") and (title or label.startswith("`") * label.strip("`")):
            assert re.search(rf"^ *(def|class) {name}\b", text, re.MULTILINE), (target, name)


def test_every_row_has_code_and_a_test():
    lines = [line for line in TEXT.splitlines() if line.startswith("| ")]
    rows = [line.strip("|").split("|") for line in lines if not line.startswith("| Card")]
    assert rows
    for card, gives, source, departure, code, test in rows:
        assert all(cell.strip() for cell in (gives, source, departure)), card
        assert ".py)" in code and re.search(r"\(\.\./tests/(\w+/)*test_\w+\.py", test), card


def test_every_calc_method_is_named_and_no_other():
    assert set(re.findall(r"`calc ([a-z][a-z0-9-]*)", TEXT)) == set(METHODS)
