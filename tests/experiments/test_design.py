import pytest
from numpy.testing import assert_allclose

from bridgemin import design, expected_error
from bridgemin.core.strategies import MOST_POINTS
from bridgemin.core.strategies.planning import FIXED
from bridgemin.experiments.commands import design as command


def test_design(shell):
    table = shell.table("design", "-n", 3, "--from", 10, 2, "--to", 14, -1, "--sigma2", 2)
    bridge = {"start": (10, 2), "end": (14, -1), "sigma2": 2}
    assert_allclose(table["t"], design(3, **bridge))
    assert table["expected_error"][0] == pytest.approx(expected_error(table["t"], **bridge))
    assert table["equidistant_error"][0] == pytest.approx(expected_error([11, 12, 13], **bridge))
    assert len(shell.table("design", "--tolerance", 0.168)) == 4
    assert "ends alone" in shell("design", "--tolerance", 5).stdout
    assert "out of reach" in shell.refusal("design", "--tolerance", 1e-9)
    assert "either -n or --tolerance" in shell.refusal("design")


def test_the_command_offers_what_the_core_has():
    assert set(command.FIXED_STRATEGIES) == set(FIXED)
    assert command.MOST_POINTS == MOST_POINTS
