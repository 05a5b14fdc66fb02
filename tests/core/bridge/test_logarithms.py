"""The laws' logarithms where the plain values underflow, against mpmath."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from bridgemin import ConditionedBridge
from tests.support import UNEVEN, Oracle, ignoring, inquire

pytestmark = ignoring("the data contradict", "the points do not fit", "t = .* lies far")


def exact_logs(scenarios, y):
    """The logarithms of the minimum's pdf, cdf and sf, for a list of (weight, oracle)."""
    pdf = cdf = sf = 0
    with mp.workdps(700):
        for weight, oracle in scenarios:
            for i in range(len(oracle.pieces)):
                pdf += weight * oracle.density(i, y) * oracle.survival(y, i)
                cdf += weight * oracle.below(i, y) * mp.fprod(1 - oracle.below(j, y) for j in range(i))
            sf += weight * oracle.survival(y)
        return [mp.log(pdf), mp.log1p(-sf) if sf < 0.5 else mp.log(cdf), mp.log1p(-cdf) if cdf < 0.5 else mp.log(sf)]


def logs(law, x):
    return [law.logpdf(x), law.logcdf(x), law.logsf(x)]


EXTREMES = {
    "deep": (*UNEVEN, None, -50),
    "ordinary": (*UNEVEN, None, -0.6),
    "a chance that rounds to 1": (*UNEVEN, None, -6),
    "deep in a free end": (*UNEVEN, 2.6, -100),
    "deep in a piece that does not contend": ([0, 1e-4, 2e-4, 100], [0, 0, 60, 60], None, -500),
    "shallow, with ten level pieces": (range(11), [0] * 11, None, -1e-110),
    "so shallow that the exponent underflows": ([0, 1], [0, 0], None, -1e-200),
    "shallow in a free end": ([0, 1], [1, 0], 2, -1e-305),
}


@pytest.mark.parametrize(("t", "x", "until", "y"), EXTREMES.values(), ids=EXTREMES)
def test_the_minimum_and_the_maximum(t, x, until, y):
    pdf, cdf, sf = map(float, exact_logs([(1, Oracle(t, x, 1, until))], mp.mpf(y)))
    assert_allclose(logs(ConditionedBridge(t, x, until=until).minimum, y), [pdf, cdf, sf], rtol=1e-12)
    assert_allclose(logs(ConditionedBridge(t, -np.array(x), until=until).maximum, -y), [pdf, sf, cdf], rtol=1e-12)


@pytest.mark.parametrize("y", [-50, -0.6])
def test_values_on_a_log_scale(y):
    t, x = np.array(UNEVEN)
    pdf, cdf, sf = map(float, exact_logs([(1, Oracle(t, x))], y))
    lowest, highest = (
        ConditionedBridge(t, np.exp(x), log=True).minimum,
        ConditionedBridge(t, np.exp(-x), log=True).maximum,
    )
    assert_allclose(logs(lowest, np.exp(y)), [pdf - y, cdf, sf], rtol=1e-12)
    assert_allclose(logs(highest, np.exp(-y)), [pdf + y, sf, cdf], rtol=1e-12)


def local_model():
    """A fitted model whose variance is uncertain, and the weight and oracle of each of its scenarios."""
    t, x = [0, 1, 2, 3], [1.0, 0.0, 0.5, 2.0]
    laws = inquire(t, x, "local").laws
    lengths = np.append(0, np.cumsum(laws.mixture.pieces.sd**2))
    pairs = zip(laws.mixture.weights, laws.mixture.scales, strict=True)
    return laws, [(mp.mpf(weight), Oracle(lengths, x, mp.mpf(scale) ** 2)) for weight, scale in pairs]


@pytest.mark.parametrize("y", [-2000, -1, -1e-200])
def test_an_uncertain_variance(y):
    laws, scenarios = local_model()
    assert_allclose(logs(laws.value, y), np.array(exact_logs(scenarios, mp.mpf(y)), float), rtol=1e-12)


def exact_location_on_one_bridge(rise, s):
    """The closed forms of `single_bridge.py`, with enough digits to survive their cancellation."""
    with mp.workdps(120):
        k, s = mp.mpf(rise), mp.mpf(s)
        u = k * mp.sqrt(s / (2 * (1 - s)))
        pdf = k * mp.sqrt(2 * (1 - s) / (mp.pi * s)) * mp.exp(-u * u) + (1 - k**2) * mp.erfc(u)
        sf = (1 - s + k**2 * s) * mp.erfc(u) - k * mp.sqrt(2 * s * (1 - s) / mp.pi) * mp.exp(-u * u)
        return [float(mp.log(pdf)), float(mp.log1p(-sf)), float(mp.log(sf))]


@pytest.mark.parametrize("rise", [0, 0.01, 1, 100, 1e6])
@pytest.mark.parametrize("s", [1e-60, 1e-12, 1e-3, 0.5, 0.9999, 1 - 1e-12])
def test_the_location_on_one_bridge(rise, s):
    pdf, cdf, sf = exact_location_on_one_bridge(rise, s)
    assert_allclose(logs(ConditionedBridge([0, 1], [0, rise]).argmin, s)[1:], [cdf, sf], rtol=1e-9)
    mirrored = ConditionedBridge([-1, 0], [-rise, 0]).argmax
    assert_allclose(logs(mirrored, -s)[1:], [sf, cdf], rtol=1e-9)
    assert mirrored.logpdf(-s) == pytest.approx(pdf, rel=1e-10, abs=1e-10)


def log_of_integral(f, lowest, scale):
    """mpmath's tolerance is absolute, so the integrand is divided by a typical value."""
    typical = f(lowest - scale)
    depths = [scale * multiple for multiple in (0, 1, 4, 16, 100)]
    with mp.workdps(17):
        return float(mp.log(typical * mp.quad(lambda z: f(lowest - z) / typical, depths, method="gauss-legendre")))


def test_the_location_in_pieces_that_do_not_contend():
    t, x = [0, 1, 2, 3, 4], [50, 50, 0, 50, 50]
    law, oracle = ConditionedBridge(t, x, until=4.25).argmin, Oracle(t, x, 1, 4.25)
    first = log_of_integral(lambda y: oracle.density(0, y) * oracle.survival(y, 0), 0, 0.005)
    free = log_of_integral(lambda y: oracle.density(4, y) * oracle.survival(y, 4), 0, 0.005)
    assert first < -5000
    assert [law.logcdf(1), law.logsf(4)] == pytest.approx([first, free], abs=1e-8)
    # The first piece is level, so each half of it has the same chance.
    assert law.logcdf(0.5) == pytest.approx(first - np.log(2), abs=1e-8)
    assert law.logpdf(1) == -np.inf

    def in_free_end(y):
        u, w = mp.mpf(0.125), mp.mpf(0.125)
        return (50 - y) / (mp.pi * mp.sqrt(u**3 * w)) * mp.exp(-((50 - y) ** 2) / (2 * u)) * oracle.survival(y, 4)

    assert law.logpdf(4.125) == pytest.approx(log_of_integral(in_free_end, 0, 0.003), abs=1e-8)


@pytest.mark.parametrize("sigma2", [0.7, "local"])
def test_the_quadrature_for_rare_locations_agrees_on_common_ones(sigma2, monkeypatch):
    law = inquire(*UNEVEN, sigma2, until=2.6).laws.time
    times = np.array([0.1, 0.4, 1.5, 2.01, 2.59])
    monkeypatch.setattr("bridgemin.core.bridge.laws.location_law.RARE", np.inf)
    assert_allclose(np.exp(logs(law, times)), [law.pdf(times), law.cdf(times), law.sf(times)], rtol=1e-10)


@pytest.mark.parametrize("which", ["minimum", "maximum", "argmin"])
def test_shapes_and_ends(which):
    law = getattr(ConditionedBridge(*UNEVEN), which)
    at = np.array([[-np.inf, -1e308, -0.4, 0.3], [0.9, 1e308, np.inf, np.nan]])
    for logarithm, plain in [(law.logpdf, law.pdf), (law.logcdf, law.cdf), (law.logsf, law.sf)]:
        assert_allclose(np.exp(logarithm(at)), plain(at), rtol=1e-12)
        assert isinstance(logarithm(0.9), float)
        assert logarithm([]).shape == (0,)
