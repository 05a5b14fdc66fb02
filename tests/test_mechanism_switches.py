"""The switches of `benchmarks/mechanisms.py` still have their targets. `make mechanisms` runs them."""

import ast
from functools import reduce
from importlib import import_module

import pytest

from benchmarks.mechanisms import MECHANISMS


@pytest.mark.parametrize("mechanism", MECHANISMS, ids=lambda mechanism: mechanism.name)
def test_each_name_that_a_switch_assigns_exists(mechanism):
    """If this fails, the name was changed or moved: update its entry in benchmarks/mechanisms.py."""
    module = import_module("bridgemin." + mechanism.file.removesuffix(".py").replace("/", "."))
    (assignment,) = ast.parse(mechanism.switch).body
    for target in assignment.targets:
        *owners, name = ast.unparse(target).split(".")
        assert hasattr(reduce(getattr, owners, module), name)
