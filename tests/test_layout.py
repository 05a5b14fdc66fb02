"""Data goes one way, and only the analysis knows how a model is made."""

import re

import pytest

from tests.support import ROOT

PACKAGE = ROOT / "bridgemin"
MAY_IMPORT = {
    "core": set(),
    "series": {"core"},
    "reading": {"core", "series"},
    "analysis": {"core", "series", "reading", "running"},
}
PARTS = {path.name for path in PACKAGE.iterdir() if (path / "__init__.py").exists()}


def source_of(part):
    return "".join(path.read_text() for path in (PACKAGE / part).rglob("*.py"))


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_a_part_imports_only_those_before_it(part):
    imported = set(re.findall(r"(?:from|import) bridgemin\.(\w+)", source_of(part)))
    assert (imported if part == "core" else imported & PARTS) - {part} <= MAY_IMPORT[part]


@pytest.mark.parametrize("part", sorted(PARTS - {"core", "analysis"}))
def test_no_other_part_reaches_into_a_model(part):
    assert re.findall(r"\.(?:mixture|pieces|uncertainty|depth|rates)\b", source_of(part)) == []
