"""The last value for a chance, against the paper's integral (4) in mpmath."""

import numpy as np
import pytest

from bridgemin import AccuracyError
from bridgemin.core.bridge.last_value import MovableEnd
from bridgemin.core.bridge.mixture import Mixture
from bridgemin.core.bridge.pieces import Pieces
from tests.support import UNEVEN, Oracle


def movable(t, x, free_length=0):
    t, x = np.array(t, dtype=float), np.array(x, dtype=float)
    return MovableEnd(Mixture(Pieces.between(t, x, 1.0, (0, free_length)), np.ones(1), np.ones(1)), x)


def chance_of_first(t, x, until=None):
    """mpmath stops at an absolute error, so the integrand is scaled to be of order 1."""
    oracle = Oracle(t, x, until=until)
    size = oracle.below(0, oracle.lowest)
    return float(size) * oracle.integral(lambda y: oracle.density(0, y) / size * oracle.survival(y, 0))


@pytest.mark.parametrize("target", [0.3, 1e-9, 1e-20, 1e-30, 1e-300], ids=lambda target: f"chance {target:g}")
def test_tiny_chances_are_met_in_relative_terms(target):
    rise = movable([0, 1, 2], [0, 0, 0]).rise_for(target)
    assert chance_of_first([0, 1, 2], [0, 0, rise]) == pytest.approx(target, rel=1e-8, abs=0)


def test_a_free_end_moves_with_the_last_value():
    t, x = UNEVEN
    rise = movable(t, x, free_length=1).rise_for(1e-25)
    assert chance_of_first(t, [*x[:-1], x[-2] + rise], until=3) == pytest.approx(1e-25, rel=1e-8, abs=0)


def test_a_chance_near_1_leaves_the_right_remainder():
    target = 1 - 1e-9
    rise = movable([0, 1, 2], [0, 0, 0]).rise_for(target)
    # The second bridge goes an exponential depth z of rate 2 * rise, and the first stays above it with chance 2z^2.
    assert 1 / rise**2 == pytest.approx(1 - target, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("t", "target", "why"),
    [
        pytest.param([0, 1, 2], 1 - 1e-13, "too close to 1", id="at the limit of 1"),
        pytest.param([0, 1, 2, 3], 0.5 - 1e-13, "too close to 0.5", id="at a lower limit"),
        pytest.param([0, 1e-12, 1, 2], 1e-40, "cannot be found accurately", id="a tiny first interval"),
    ],
)
def test_a_root_below_the_accuracy_of_the_chances_is_refused(t, target, why):
    with pytest.raises(AccuracyError, match=why):
        movable(t, np.zeros(len(t))).rise_for(target)
