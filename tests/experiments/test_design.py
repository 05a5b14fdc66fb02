import pytest
from numpy.testing import assert_allclose

from bridgemin import design, expected_error, run
from bridgemin.core.strategies import MOST_POINTS
from bridgemin.core.strategies.planning import FIXED
from bridgemin.experiments.commands import design as command
from tests.support import Z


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


@pytest.mark.parametrize(("strategy", "confidence"), [("eqd", 0.95), ("eqp", 0.7), ("optimal", 0.99)])
def test_the_fewest_points_that_come_within_a_tolerance_with_a_chance(shell, strategy, confidence):
    bridge = ["--from", 2, 5, "--to", 6, 3, "--sigma2", 2, "--strategy", strategy]
    table = shell.table("design", *bridge, "--tolerance", 0.8, "--confidence", confidence)
    assert list(table)[-1] == "chance_within"
    keys = {"bridges": [5, 3], "interval": [2, 6], "sigma2": 2, "strategies": strategy, "paths": 20_000}
    found = run("compare-strategies", **keys, n=[len(table) - 1, len(table)], tolerance=0.8, show="distribution").table
    fewer, enough = found.query("statistic == 'above_0.8'").itertuples()
    assert 1 - fewer.exact < confidence <= 1 - enough.exact == pytest.approx(table.chance_within[0])
    assert abs(enough.estimate - enough.exact) < Z * (enough.exact * (1 - enough.exact) / 20_000) ** 0.5


def test_a_confidence_that_cannot_be_met_is_refused(shell):
    assert "--confidence needs --tolerance" in shell.refusal("design", "-n", 3, "--confidence", 0.9)
    assert "0.999999" in shell.refusal("design", "--tolerance", 1, "--confidence", 95)
    assert "out of reach" in shell.refusal("design", "--tolerance", 1e-4, "--confidence", 0.9)
    assert "The two ends alone" in shell("design", "--tolerance", 5, "--confidence", 0.9).stdout
