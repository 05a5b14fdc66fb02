"""The volatility, the scales and the lift of a curve, each against its definition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bridgemin.core.gaussian.kernel import Cycle, Rough, Smooth, Sum
from bridgemin.core.paths.scale import Scale
from bridgemin.readings.learned.inference import volatility
from bridgemin.readings.learned.inference.drawing import Curving
from bridgemin.readings.learned.inference.scales import scales_for
from tests.support import follows


@pytest.mark.parametrize("count", [2, 5, 30])
def test_the_factor_of_a_gap_is_that_of_a_plain_loop(count):
    squares, locality = np.random.default_rng(0).chisquare(1, count), volatility.Locality(0.2, 1.0, own=0.25)
    expected = []
    for gap in range(1, count):
        variances = []
        for side in (range(max(1, gap - 4), gap), range(gap + 1, min(count, gap + 5))):
            nearby = np.average(squares[side], weights=[2.0 ** -abs(row - gap) for row in side]) if side else 1
            variances.append(0.2 + 0.8 * nearby)
        likelihoods = stats.t(5, scale=np.sqrt(np.multiply(variances, 3 / 5))).pdf(np.sqrt(squares[gap]))
        expected.append(0.75 * stats.gmean(variances, weights=likelihoods) + 0.25 * squares[gap])
    assert locality.factors_of_gaps(squares) == pytest.approx([expected[0], *expected, expected[-1]])


def test_the_evidence_chooses_how_local_the_variance_is():
    rng = np.random.default_rng(0)
    squares = rng.chisquare(1, (25, 300))
    constant, changing, spiky = (
        volatility.Locality(*np.median(volatility.localities(squares * variances), axis=0))
        for variances in (1, np.repeat([1e-4, 2], 150), 1 / rng.chisquare(3, squares.shape))
    )
    assert (constant.shared, constant.own) == pytest.approx((1, 0), abs=0.1)
    assert changing.shared < 0.01
    assert spiky.own > 0.2


def test_spikiness_recovers_the_variance_of_a_lognormal_volatility():
    normal, scores = np.random.default_rng(0).standard_normal((2, 400_000))
    assert volatility.spikiness(np.array([normal, normal * np.exp(scores * np.sqrt(0.5) / 2)])) == pytest.approx(
        [0, 0.5], abs=0.05
    )


SMOOTH = Sum((Smooth(1.0, 3.0),))


def test_spikes_widen_the_law_of_a_paths_factor_and_a_cycle_lowers_it():
    def drawn(spikes, kernel):
        return np.log(volatility.factors_of_paths(spikes, [kernel], np.array([5000]), np.random.default_rng(0)))

    variance = volatility.LOG_VARIANCE
    law = stats.norm(volatility.ROUGHER - variance / 2, np.sqrt(variance))
    assert follows(drawn(0, SMOOTH), law.cdf)
    assert not follows(drawn(1, SMOOTH), law.cdf)
    assert not follows(drawn(0, Sum((Cycle(1.0, 10.0, 0.1, 100.0, 3),))), law.cdf)
    assert np.exp(drawn(1, SMOOTH)).mean() == pytest.approx(np.exp(volatility.ROUGHER), rel=0.03)
    assert drawn(0, Sum((Rough(1.0, 1e7),))) == pytest.approx(np.zeros(5000), abs=0.01)


def test_the_factor_of_a_single_path_has_the_whole_law():
    rng, variance = np.random.default_rng(0), volatility.LOG_VARIANCE
    firsts = [volatility.factors_of_paths(0, [SMOOTH], np.array([3]), rng)[0] for _ in range(2000)]
    assert follows(np.log(firsts), stats.norm(volatility.ROUGHER - variance / 2, np.sqrt(variance)).cdf)


@given(st.lists(st.floats(0, 100).map(lambda value: round(value, 3)), min_size=2, max_size=9).filter(np.ptp))
def test_every_scale_rises_reads_back_and_has_its_slopes(values):
    x = np.array(values)
    scales, chances = scales_for(x, 0, 100)
    assert chances.sum() == pytest.approx(1)
    together = Scale.of_paths(scales, np.ones(len(scales), dtype=int))
    for column, scale in enumerate(scales):
        assert scale.values(scale.of(x)) == pytest.approx(x, abs=1e-9)
        assert together.of(x[:, None])[:, column] == pytest.approx(scale.of(x))
        assert together.values(together.of(x[:, None]))[:, column] == pytest.approx(x, abs=1e-9)
        assert (scale.of(x + 1e-9) - scale.of(x - 1e-9)) / 2e-9 == pytest.approx(scale.slopes(x), rel=1e-2)


def test_lifted_steps_have_the_area_of_a_parabola_and_leave_the_readings_alone():
    times = np.linspace(0, 2, 9)
    is_read = np.isin(times, [0, 1, 2])
    lift = Curving(times, is_read, np.full(8, True)).lift(times**2)
    assert np.trapezoid(times**2 + lift, times) == pytest.approx(8 / 3)
    assert not lift[is_read].any()
