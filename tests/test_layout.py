"""Data goes one way, and only the analysis knows how a model is made."""

import ast
import re

import pytest

from bridgemin.experiments.catalogue import EXPERIMENTS
from tests.support import ROOT

PACKAGE = ROOT / "bridgemin"
# Each part may import only those before it, so no circle can form.
ORDER = [
    *(
        "core",
        "names",
        "limits",
        "signals",
        "progress",
        "remarks",
        "errors",
        "series",
        "option_values",
        "options",
        "reading",
    ),
    *("analysis", "outputs", "running", "catalogue", "config", "experiments", "reports", "paper", "api", "cli"),
]


def files_of(part):
    return [*(PACKAGE / part).rglob("*.py"), *PACKAGE.glob(f"{part}.py")]


def imported_by(part):
    """Also what is imported late, or only for type checking."""
    names = set()
    for node in (node for file in files_of(part) for node in ast.walk(ast.parse(file.read_text()))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
    return {name.split(".")[1] for name in names if name.startswith("bridgemin.")} - {part, "__version__"}


def test_every_part_has_its_place():
    parts = {path.stem for path in PACKAGE.glob("[a-z]*.py")} | {path.parent.name for path in PACKAGE.glob("*/*.py")}
    assert parts == set(ORDER)


@pytest.mark.parametrize("part", ORDER)
def test_a_part_imports_only_those_before_it(part):
    assert imported_by(part) <= set(ORDER[: ORDER.index(part)])


def test_names_imports_no_other_part():
    assert imported_by("names") == set()
    assert imported_by("options") >= {"names", "series"}


def test_experiments_holds_only_the_papers_five():
    found = {path.stem for path in (PACKAGE / "experiments").glob("[a-z]*")}
    assert found == {kind.module for kind in EXPERIMENTS.values()} | {"dispatch", "problem"}


@pytest.mark.parametrize("part", sorted(set(ORDER) - {"core", "analysis"}))
def test_no_other_part_reaches_into_a_model(part):
    source = "".join(file.read_text() for file in files_of(part))
    assert re.findall(r"\.(?:mixture|pieces|uncertainty|depth|rates)\b", source) == []
