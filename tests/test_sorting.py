"""NumPy orders ties differently with AVX-512, with AVX2 and with neither, unless a sort is asked to be stable."""

import ast

from tests.support import ROOT

SORTS_THAT_SHOW_TIES = {"argsort", "argpartition", "sort_values"}


def unstable_sorts(source):
    """The line of each call whose result depends on the order of ties. `argpartition` has no stable kind."""
    lines = []
    for node in ast.walk(ast.parse(source)):
        is_sort = isinstance(node, ast.Call) and getattr(node.func, "attr", None) in SORTS_THAT_SHOW_TIES
        if is_sort and "kind='stable'" not in map(ast.unparse, node.keywords):
            lines.append(node.lineno)
    return lines


def test_every_sort_is_stable():
    files = [*ROOT.glob("bridgemin/**/*.py"), *ROOT.glob("benchmarks/**/*.py")]
    assert [f"{file}:{line}" for file in files for line in unstable_sorts(file.read_text())] == []


def test_an_unstable_sort_is_found():
    assert unstable_sorts("a.argsort()\nnp.argsort(a, kind='stable')\nnp.argpartition(a, 3)") == [1, 3]
