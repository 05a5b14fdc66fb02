"""`bridge_minimum` and `bridge_maximum`, against `ConditionedBridge`, mpmath and SciPy's conventions."""

import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from bridgemin import ConditionedBridge, bridge_maximum, bridge_minimum
from tests.support import follows, ignoring

AT_LEVELS = ["pdf", "cdf", "sf", "logpdf", "logcdf", "logsf"]
LAWS = {"minimum": bridge_minimum, "maximum": bridge_maximum}


@ignoring("the data contradict")
@pytest.mark.parametrize("which", LAWS)
def test_each_bridge_agrees_with_conditioned_bridge(which):
    x0, x1, length, sigma2 = np.array([[0, 0, 1, 1], [1, -2, 0.3, 7], [0, 1e6, 2, 0.5], [5, 5.1, 1e-4, 1]]).T
    many = LAWS[which](x0, x1, length, sigma2)
    shares = np.array([0, 1e-90, 1e-9, 0.3, 0.99, 1])[:, None]
    levels = np.vstack([many.ppf(shares), many.isf(shares), x0, x1, np.full(4, np.nan)])
    for i in range(4):
        one = getattr(ConditionedBridge([0, length[i]], [x0[i], x1[i]], sigma2[i]), which)
        for method in AT_LEVELS:
            assert_allclose(getattr(many, method)(levels)[:, i], getattr(one, method)(levels[:, i]), rtol=1e-12)
        assert_allclose(levels[:12, i], [*one.ppf(shares[:, 0]), *one.isf(shares[:, 0])], rtol=1e-12)
        assert many.mean()[i] == pytest.approx(one.mean(), rel=1e-12, abs=0)


@given(st.floats(-300, 3), st.sampled_from([0, 1e-200, 1e-8, 1, 1e8, 1e100]))
def test_the_logarithms_match_mpmath_in_both_tails(power, rise):
    depth = 10.0**power
    with mp.workdps(40):
        q = 2 * mp.mpf(depth) * (mp.mpf(depth) + rise)
        staying = mp.log(-mp.expm1(-q)) if q < 1 else mp.log1p(-mp.exp(-q))
        exact = [float(value) for value in (mp.log(4 * mp.mpf(depth) + 2 * rise) - q, -q, staying)]
    low, high = bridge_minimum(rise, 0), bridge_maximum(0, -rise)
    assert_allclose([low.logpdf(-depth), high.logpdf(depth)], exact[0], rtol=1e-12, atol=1e-14)
    assert_allclose([low.logcdf(-depth), low.logsf(-depth)], exact[1:], rtol=1e-12, atol=1e-300)
    assert_allclose([high.logsf(depth), high.logcdf(depth)], exact[1:], rtol=1e-12, atol=1e-300)


def test_draws_follow_the_law_and_the_textbook_inverse_does_not_on_steep_bridges():
    rng = np.random.default_rng(1)
    rise = np.repeat([0, 1, 1e9], 5000)

    def is_uniform(minima):
        return follows(np.exp(2 * minima * (rise - minima)), stats.uniform.cdf)

    assert is_uniform(bridge_minimum(0, rise).rvs(random_state=rng))
    assert is_uniform(-bridge_maximum(-rise, 0, 4, 0.25).rvs(random_state=rng))
    assert not is_uniform((rise - np.sqrt(rise**2 + 2 * rng.standard_exponential(len(rise)))) / 2)


@pytest.mark.parametrize("size", [None, (2, 3), (5, 2, 3), 3, (1, 3), (2, 3, 5), ()])
def test_size_means_what_it_does_in_scipy(size):
    law, peer = bridge_minimum(0, [0, 1, 2], [[1], [2]]), stats.norm([0, 1, 2], [[1], [2]])
    try:
        shape = peer.rvs(size, random_state=1).shape
    except ValueError:
        with pytest.raises(ValueError, match="shape"):
            law.rvs(size)
    else:
        draws = law.rvs(size, random_state=1)
        assert draws.shape == shape
        assert len(np.unique(draws)) == draws.size
        assert np.array_equal(draws, law.rvs(size, np.random.default_rng(1)))


@pytest.mark.parametrize("make", LAWS.values())
def test_scalars_give_scalars_and_no_bridges_give_no_answers(make):
    for method in [*AT_LEVELS, "ppf", "isf"]:
        assert isinstance(getattr(make(0, 1), method)(0.5), float)
        assert getattr(make([], 1), method)(0.5).shape == (0,)
    assert isinstance(make(0, 1).mean(), float)
    assert isinstance(make(0, 1).rvs(), float)
    assert np.isnan(make(0, 1).ppf([-0.1, 1.1, np.nan])).all()


def test_the_callers_arrays_are_neither_changed_nor_kept():
    x, level = np.array([1.0, 2.0]), np.zeros(2)
    law = bridge_minimum(x, x, x, x)
    before = law.cdf(level)
    assert (x.tolist(), level.tolist()) == ([1, 2], [0, 0])
    x[:] = 9
    assert np.array_equal(law.cdf(level), before)


REFUSALS = {
    r"x1 must be finite, but x1\[1, 0\] is nan": lambda: bridge_minimum(0, [[1], [np.nan]]),
    "x0 must be finite, but x0 is inf": lambda: bridge_maximum(np.inf, np.inf),
    r"length must be finite and above 0, but length\[1\] is 0": lambda: bridge_minimum(0, 1, [1, 0]),
    "length is -1": lambda: bridge_minimum(0, 1, -1, -1),
    "sigma2 is inf": lambda: bridge_minimum(0, 1, sigma2=np.inf),
    r"do not broadcast: x0 \(2,\), x1 \(3,\)": lambda: bridge_minimum([0, 1], [0, 1, 2]),
    r"shape \(3,\) and .* shape \(2,\)": lambda: bridge_minimum([0, 1], 0).cdf([0, 1, 2]),
    "length must hold real numbers": lambda: bridge_minimum(0, 1, np.timedelta64(1, "D")),
    "x0 has masked values": lambda: bridge_minimum(np.ma.array([0, 1], mask=[0, 1]), 1),
    "differ too much in scale": lambda: bridge_minimum(-1e308, 1e308),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_arguments_are_named(message):
    with pytest.raises(ValueError, match=message):
        REFUSALS[message]()


def test_they_load_neither_pandas_nor_scipy_stats():
    check = "from bridgemin import bridge_minimum; import sys; assert not {'pandas', 'scipy.stats'} & {*sys.modules}"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
