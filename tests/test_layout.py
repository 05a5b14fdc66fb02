"""The three products stand side by side on shared parts, and imports never form a circle."""

import ast
import re
from collections import Counter
from functools import cache
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.support import ROOT

PACKAGE = ROOT / "bridgemin"
# Each shared part may import only those before it.
SHARED = [
    *("core", "names", "limits", "process", "progress", "remarks", "errors", "logbook", "series"),
    *("option_values", "options", "files", "models", "outputs", "running", "shell"),
]
PRODUCTS = ["experiments", "readings", "search"]
MAY_IMPORT = {part: SHARED[:position] for position, part in enumerate(SHARED)} | dict.fromkeys(PRODUCTS, SHARED)
MAY_IMPORT |= {"paper": [*SHARED, "experiments"], "cli": [*SHARED, *PRODUCTS, "paper"]}
# Each module by its name within the package. The package's own `__init__` only lists the public names.
MODULES = {
    ".".join(file.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): file
    for file in PACKAGE.rglob("*.py")
    if file.parent != PACKAGE or not file.name.startswith("__")
}


def part_of(module):
    return module.partition(".")[0]


@cache
def imported_by(module):
    """The modules that it imports, also late or only for type checking."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text())):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        else:
            continue
        for name in (name.removeprefix("bridgemin.") for name in names if name.startswith("bridgemin.")):
            found.add(name if name in MODULES else name.rpartition(".")[0])
    return found - {""}


def test_every_part_has_its_place():
    assert set(map(part_of, MODULES)) == set(MAY_IMPORT)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_a_part_imports_only_what_lies_beneath_it(part):
    imports = [(module, other) for module in MODULES if part_of(module) == part for other in imported_by(module)]
    assert [pair for pair in imports if part_of(pair[1]) not in (part, *MAY_IMPORT[part])] == []


def test_no_files_import_each_other_in_a_circle():
    imports = {module: imported_by(module) for module in MODULES}
    TopologicalSorter(imports).prepare()
    with pytest.raises(CycleError):
        TopologicalSorter(imports | {"readings.learned.model": {"readings.learned.guide.guided"}}).prepare()


def test_no_report_fits_a_model():
    reports = [module for module in MODULES if "report" in module]
    assert [module for module in reports if imported_by(module) & {"readings.fitting", "models.brownian"}] == []


def test_no_question_reaches_into_a_model():
    users = re.compile(r"readings\.(questions|reports|api|commands)")
    source = "".join(file.read_text() for module, file in MODULES.items() if users.match(module))
    assert re.findall(r"\.(?:mixture|pieces|uncertainty|depth|rates|posterior)\b", source) == []


def test_no_name_stands_for_two_classes():
    nodes = [node for file in MODULES.values() for node in ast.parse(file.read_text()).body]
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    # Each experiment has a class of this name in the same role.
    assert [name for name, count in names.items() if count > 1] == ["Outputs"]


def test_only_its_own_file_knows_a_question():
    elsewhere = [module for module in MODULES if not module.startswith(("readings.questions", "readings.backtest"))]
    known = {other for module in elsewhere for other in imported_by(module) if other.startswith("readings.questions.")}
    assert known == {"readings.questions.base"}
