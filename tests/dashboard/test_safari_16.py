"""The browser tests run in Chromium, so this looks for what Safari 16.0 lacks."""

import re

import pytest

from tests.processes import ROOT

SOURCES = [
    *(ROOT / "assets").rglob("*.js"),
    *(ROOT / "assets").rglob("*.css"),
    *(ROOT / "layouts").rglob("*.py"),
]
MISSING = {
    "light-dark()": r"light-dark\(",
    "ranges in media queries": r"@media[^{]*[<>]",
    "OffscreenCanvas": r"OffscreenCanvas",
    "lookbehind": r"/.*\(\?<[=!]",
    "static blocks": r"\bstatic \{",
    "newer functions": r"\.(groupBy|withResolvers|fromAsync|canParse|checkVisibility)\(",
    "requestIdleCallback": r"requestIdleCallback",
}


@pytest.mark.parametrize("feature", MISSING)
def test_no_source_uses(feature):
    pattern = re.compile(MISSING[feature])
    assert [path.name for path in SOURCES if pattern.search(path.read_text("utf-8"))] == []


def test_no_style_is_nested_in_another():
    nested = re.compile(r"(?:^|[{}])\s*[^@{}\s][^{}]*\{[^{}]*\{")
    for path in (path for path in SOURCES if path.suffix == ".css"):
        text = re.sub(r"/\*.*?\*/", "", path.read_text("utf-8"), flags=re.DOTALL)
        assert not nested.search(text), path.name
