import numpy as np
import pytest
from scipy.special import ndtr

from bridgemin.search.evaluations import Evaluations
from bridgemin.search.rule.spline import Spline
from bridgemin.search.rule.spline_law import SplineLaw


def spline_through(f, t, bounds=(0.0, 1.0)):
    return Spline(Evaluations(t, f(t), np.empty(0), bounds))


def test_the_likely_error_of_a_cubic_is_that_of_its_parabola():
    t, between = np.linspace(0, 1, 8), np.array([0.2])
    parabola = np.polyval(np.polyfit(t[:3], t[:3] ** 3, 2), between)
    assert spline_through(lambda t: t**3, t).likely_error(between) == pytest.approx(abs(parabola - between**3))


@pytest.mark.parametrize("bounds", [(0.0, 1.0), (-0.2, 1.1)], ids=["between the points", "with free ends"])
@pytest.mark.parametrize("score", [-1, 2], ids=["a small error", "a large error"])
def test_depths_match_a_look_at_every_piece_on_a_dense_grid(bounds, score):
    spline = spline_through(lambda t: 5 * np.sin(17 * t) + t, np.linspace(0, 1, 15), bounds)
    law = SplineLaw(spline)
    grid = np.linspace(law.edges[:-1], law.edges[1:], 2001)[1:-1]
    depths = (np.exp(score) * spline.likely_error(grid) - spline.height(grid)).max(axis=0) * spline.known.spread
    assert law.depths_of_pieces(ndtr(score)) == pytest.approx(np.maximum(depths, 0), abs=0.05 * depths.max())
