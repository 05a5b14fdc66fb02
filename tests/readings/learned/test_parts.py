"""The volatility, the scales and the lift of a curve, each against its definition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bridgemin.core.paths.scale import Scale
from bridgemin.readings.learned.inference import volatility
from bridgemin.readings.learned.inference.drawing import Curving
from bridgemin.readings.learned.inference.scales import scales_for
from tests.support import follows


@pytest.mark.parametrize("count", [2, 5, 30])
def test_the_factor_of_a_gap_is_that_of_a_plain_loop(count):
    surprises = np.random.default_rng(0).chisquare(1, count)
    nearby = []
    for gap in range(count + 1):
        near = [reading for reading in range(1, count) if abs(reading - gap) <= 4]
        nearby.append(np.average(surprises[near], weights=[2.0 ** -abs(reading - gap) for reading in near]))
    expected = 1 + volatility.NEARBY_SHARE * (np.array(nearby) - 1)
    assert volatility.factors_of_gaps(surprises) == pytest.approx(expected)


def test_spikiness_recovers_the_variance_of_a_lognormal_volatility():
    normal, scores = np.random.default_rng(0).standard_normal((2, 400_000))
    assert volatility.spikiness(np.array([normal, normal * np.exp(scores * np.sqrt(0.5) / 2)])) == pytest.approx(
        [0, 0.5], abs=0.05
    )


def test_spikes_widen_the_law_of_a_paths_factor_and_a_cycle_lowers_it():
    def drawn(spikes, share):
        return np.log(volatility.factors_of_paths(spikes, np.full(5000, share), np.random.default_rng(0)))

    variance = volatility.LEAST_VARIANCE
    law = stats.norm(volatility.ROUGHER - variance / 2, np.sqrt(variance))
    assert follows(drawn(0, 0.0), law.cdf)
    assert not follows(drawn(1, 0.0), law.cdf)
    assert not follows(drawn(0, 1.0), law.cdf)
    assert np.exp(drawn(1, 0.5)).mean() == pytest.approx(1, abs=0.03)


def test_the_factor_of_a_single_path_has_the_whole_law():
    rng, variance = np.random.default_rng(0), volatility.LEAST_VARIANCE
    firsts = [volatility.factors_of_paths(0, np.full(3, 0.5), rng)[0] for _ in range(2000)]
    assert follows(np.log(firsts), stats.norm(-variance / 2, np.sqrt(variance)).cdf)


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
