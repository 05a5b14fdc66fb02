"""Interval probabilities and the two exact laws, against mpmath and closed forms."""

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import erfcx, logit
from scipy.stats import halfnorm

from bridgemin import ConditionedBridge
from bridgemin.core.bridge.laws.depth_law import DepthLaw
from bridgemin.core.bridge.mixture import Mixture
from bridgemin.core.bridge.pieces import Pieces
from bridgemin.core.bridge.single_bridge import location_cdf, location_pdf
from tests.support import ROOT, UNEVEN, Oracle, ignoring

pytestmark = ignoring("the data contradict", "the points do not fit", "t = .* lies far")
CASES = {
    "uneven": (*UNEVEN, 0.7, None),
    "free end": (*UNEVEN, 0.7, 2.6),
    "free from the lowest point": ([0, 1], [1, 0], 1, 1.5),
    "close neighbours": ([0, 0.5, 0.5 + 1e-12, 1], [0.1, 0, 1e-6, 0.2], 1, None),
    "huge jump": ([0, 1, 2, 3], [0, 1e4, 0.3, 0.3], 1, None),
    "ties": ([0, 1, 1.001, 3], [0, 0, 0, 0], 2, None),
}


def both(name):
    t, x, sigma2, until = CASES[name]
    return ConditionedBridge(t, x, sigma2, until=until), Oracle(t, x, sigma2, until)


@pytest.mark.parametrize("name", CASES)
def test_probabilities_and_moments_match_mpmath(name):
    bridge, oracle = both(name)
    found = bridge.interval_probabilities()
    assert_allclose(found, [oracle.probability(i) for i in range(len(found))], atol=1e-13, rtol=0)
    depth = oracle.integral(lambda y: 1 - oracle.survival(y))
    second = oracle.integral(lambda y: 2 * (oracle.lowest - y) * (1 - oracle.survival(y)))
    assert bridge.minimum.mean() == pytest.approx(bridge.x.min() - depth, abs=1e-13)
    assert bridge.minimum.var() == pytest.approx(second - depth**2, rel=1e-11)


@pytest.mark.parametrize("name", CASES)
def test_law_of_the_minimum_matches_mpmath(name):
    bridge, oracle = both(name)
    for y in bridge.x.min() - np.array([1e-7, 0.02, 0.4, 1.5]):
        assert bridge.minimum.sf(y) == pytest.approx(float(oracle.survival(mp.mpf(y))), rel=1e-9, abs=0)
        density = sum(oracle.density(i, y) * oracle.survival(y, i) for i in range(len(oracle.pieces)))
        assert bridge.minimum.pdf(y) == pytest.approx(float(density), rel=1e-9, abs=0)
    shares = np.array([1e-200, 1e-12, 0.025, 0.5, 0.999])
    assert_allclose(bridge.minimum.cdf(bridge.minimum.ppf(shares)), shares, rtol=1e-10)


def test_the_upper_tail_keeps_its_digits():
    # On a level bridge, sf(-z) = 1 - exp(-2z^2).
    p = np.array([1e-40, 1e-17, 0.3])
    assert_allclose(ConditionedBridge([0, 1], [0, 0]).minimum.isf(p), -np.sqrt(-np.log1p(-p) / 2), rtol=1e-12)


def test_far_tail_comes_from_a_piece_that_does_not_contend_for_the_minimum():
    t, x = [0, 1e-4, 2e-4, 100], [0, 0, 60, 60]
    bridge, oracle = ConditionedBridge(t, x), Oracle(t, x)
    assert bridge.interval_probabilities()[2] == 0
    assert bridge.minimum.cdf(-50) == pytest.approx(float(oracle.below(2, -50)), rel=1e-11, abs=0)
    pieces = Pieces.between(np.array(t), np.array(x, float), 1.0)
    assert DepthLaw(Mixture(pieces, np.ones(1), np.ones(1))).log_sf(5000) == pytest.approx(
        float(mp.log(oracle.below(2, -5000))), rel=1e-13
    )


@pytest.mark.parametrize("name", ["uneven", "free end", "free from the lowest point"])
def test_law_of_the_location(name):
    bridge, oracle = both(name)
    law, (start, end) = bridge.argmin, bridge.argmin.support()
    for time in start + (end - start) * np.array([0.03, 0.2, 0.61, 0.97]):
        assert law.pdf(time) == pytest.approx(oracle.location_density(time), rel=1e-9, abs=1e-14)

    def integral(f, upto=end):
        inside = [time for time in bridge.t if start < time < upto]
        return quad(lambda s: f(s) * law.pdf(s), start, upto, points=inside or None, epsabs=1e-10, limit=200)[0]

    for time in start + (end - start) * np.array([0.1, 0.9]):
        assert law.cdf(time) == pytest.approx(integral(lambda s: 1, time), abs=1e-8)
    assert law.mean() == pytest.approx(integral(lambda s: s), abs=1e-8)
    assert law.var() == pytest.approx(integral(lambda s: (s - law.mean()) ** 2), abs=1e-8)
    shares = np.array([1e-6, 0.2, 0.5, 0.9, 1 - 1e-6])
    assert_allclose(law.cdf(law.ppf(shares)), shares, atol=1e-9)


@pytest.mark.parametrize("rise", [0, 0.01, 1, 7, 1e4])
def test_one_bridge_has_its_closed_forms(rise):
    bridge = ConditionedBridge([0, 1], [0, rise])
    s = np.array([1e-9, 1e-3, 0.3, 0.9, 0.999999]) / (1 + rise**2)
    assert bridge.minimum.mean() == pytest.approx(-np.sqrt(np.pi / 8) * erfcx(rise / np.sqrt(2)), rel=1e-13)
    assert_allclose(bridge.argmin.cdf(s), location_cdf(logit(s), rise), atol=1e-12)
    assert_allclose(bridge.argmin.pdf(s), location_pdf(logit(s), rise), rtol=1e-8)


def test_a_sharp_location_keeps_its_spread_at_either_end():
    rising, falling = ConditionedBridge([0, 1], [0, 1e6]), ConditionedBridge([0, 1], [1e6, 0])
    # For a steep bridge, k^2 times the location has mean 1/2 and variance 3/4.
    assert rising.argmin.mean() == pytest.approx(0.5e-12, rel=1e-6, abs=0)
    assert [rising.argmin.var(), falling.argmin.var()] == pytest.approx([0.75e-24] * 2, rel=1e-6, abs=0)


def test_a_nearly_free_motion_has_the_half_normal_and_arcsine_laws():
    motion = ConditionedBridge([0, 1e-20], [0, 0], until=1)
    assert_allclose(motion.minimum.cdf([-0.1, -3]), halfnorm.sf([0.1, 3]), rtol=1e-9)
    assert_allclose(motion.argmin.cdf([0.1, 0.7]), 2 / np.pi * np.arcsin(np.sqrt([0.1, 0.7])), atol=1e-9)
    assert [motion.argmin.mean(), motion.argmin.var()] == pytest.approx([1 / 2, 1 / 8], abs=1e-9)


def test_pairwise_probability_has_the_closed_forms_of_example_3_1(shell):
    def first_is_lower(t, x):
        settings = [f"points={{t: {t}, x: {x}}}", "show=pairs", f"intervals=[1, {len(t) - 1}]"]
        return shell.table("prob-interval", *(f"--set={setting}" for setting in settings)).probability[0]

    assert first_is_lower([0, 0.5, 1], [0, 0, 1.3]) == pytest.approx(
        0.5 + np.sqrt(np.pi / 8) * 1.3 * erfcx(1.3 / 2**0.5)
    )
    assert first_is_lower([0, 0.5, 0.6, 0.8, 1], [0, 0, -9.0, 0, 0]) == pytest.approx(1 / (2 * 0.2 + 1))


def test_the_bars_of_the_figures_have_their_reference_probabilities():
    laws = {
        2: ConditionedBridge(np.linspace(0, 1, 5), np.zeros(5)).minimum,
        3: ConditionedBridge([0, 0.2, 0.5, 0.8, 1], [0, 0.06, 0.16, 0.26, 0.2]).argmin,
        4: ConditionedBridge([0, 0.5, 1], [0, 0, 0]).argmin,
    }
    for figure, bars in pd.read_csv(ROOT / "tests/reference/histograms.csv").groupby("figure"):
        assert_allclose(laws[figure].cdf(bars.right) - laws[figure].cdf(bars.left), bars.exact_probability, atol=1e-9)


def test_a_hundred_thousand_equal_values_share_the_probability_without_rescaling():
    found = ConditionedBridge(np.arange(100_001), np.full(100_001, 7.0)).interval_probabilities()
    assert_allclose(found, 1e-5, rtol=1e-12)


@st.composite
def point_sets(draw):
    """Multiples of powers of two, so that shifts and scalings of them are exact."""
    count = draw(st.integers(1, 8))
    gaps = draw(st.lists(st.sampled_from([2.0**-12, 0.125, 0.5, 1, 3, 64]), min_size=count, max_size=count))
    x = draw(st.lists(st.sampled_from([0, 0, 2.0**-10, 0.25, 1, -1, 40]), min_size=count + 1, max_size=count + 1))
    return np.append(0, np.cumsum(gaps)), np.array(x, float)


@given(point_sets(), st.integers(-60, 60), st.integers(-60, 60), st.sampled_from([0, 1.7e9]), st.sampled_from([0, 1e9]))
def test_results_follow_shifts_and_scalings(points, t_power, x_power, t_shift, x_shift):
    (t, x), stretch, scale = points, 2.0**t_power, 2.0**x_power
    plain = ConditionedBridge(t, x)
    moved = ConditionedBridge((t + t_shift) * stretch, (x + x_shift) * scale, scale**2 / stretch)
    assert_allclose(moved.interval_probabilities(), plain.interval_probabilities(), atol=1e-13)
    assert moved.minimum.std() / scale == pytest.approx(plain.minimum.std(), rel=1e-11)
    assert moved.minimum.median() / scale - x_shift == pytest.approx(
        plain.minimum.median(), abs=1e-12 + 2e-16 * x_shift
    )
    assert moved.argmin.mean() / stretch - t_shift == pytest.approx(plain.argmin.mean(), abs=1e-10 + 2e-16 * t_shift)


@given(point_sets())
def test_reversing_time_reverses_the_probabilities(points):
    t, x = points
    forward, backward = ConditionedBridge(t, x), ConditionedBridge(-t, x)
    assert_allclose(forward.interval_probabilities(), backward.interval_probabilities()[::-1], atol=1e-13)
    assert forward.argmin.cdf(t[-1] / 3) == pytest.approx(backward.argmin.sf(-t[-1] / 3), abs=1e-11)


@given(st.lists(st.tuples(st.floats(-12, 6), st.floats(-12, 9), st.booleans()), min_size=1, max_size=12), st.booleans())
def test_probabilities_sum_to_one_across_wild_scales(steps, free):
    t = np.append(0, np.cumsum(sorted(10.0**gap for gap, _, _ in steps)))
    x = np.array([0, *(10.0**height * high for _, height, high in steps)])
    bridge = ConditionedBridge(t, x, until=2 * t[-1] if free else None)
    found = bridge.interval_probabilities()
    assert found.min() >= 0
    assert found.max() <= 1
    assert found.sum() == pytest.approx(1, abs=1e-12)
    assert bridge.minimum.cdf(bridge.minimum.ppf(0.3)) == pytest.approx(0.3)
    assert np.all(np.diff(bridge.argmin.ppf([0, 0.1, 0.5, 0.9, 1])) >= 0)
