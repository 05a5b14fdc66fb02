"""A program written against the first release: every public name and argument, with the numbers that it gave."""

from math import nan

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.optimize import OptimizeResult

import bridgemin
from bridgemin import AccuracyError, ConditionedBridge, Optimizer, design, expected_error, minimize

T, X = [0, 0.3, 1, 0.45], [0.2, -0.1, 0.6, 0.05]


def test_the_names():
    assert {"AccuracyError", "ConditionedBridge", "Optimizer", "design", "expected_error", "minimize"} <= set(
        bridgemin.__all__
    )
    assert isinstance(bridgemin.__version__, str)


@pytest.mark.filterwarnings("ignore:sigma2 is estimated from only")
def test_the_bridge():
    bridge = ConditionedBridge(t=T, x=X, sigma2=0.5, until=1.5)
    assert (bridge.t.tolist(), bridge.x.tolist(), bridge.sigma2) == ([0, 0.3, 0.45, 1], [0.2, -0.1, 0.05, 0.6], 0.5)
    assert bridge.interval_probabilities() == approx([0.45011826, 0.33347575, 0.13877411, 0.07763187])
    assert ConditionedBridge(T, X).sigma2 == 1
    assert ConditionedBridge(T, X, "auto").sigma2 == approx(1 / 3)

    draws = bridge.sample(size=2, rng=1)
    minima, locations = draws
    assert minima is draws.minimum
    assert locations is draws.argmin
    assert [*minima, *locations] == approx([-0.48019653, -0.24341631, 0.37497722, 0.52709067])


@pytest.mark.parametrize(
    ("name", "at", "released"),
    [
        (
            "minimum",
            -0.3,
            [
                3.8364999,
                0.48066612,
                0.51933388,
                -0.45961559,
                -0.18682426,
                -0.31437127,
                0.014184456,
                0.11909851,
                -0.29500134,
                -0.45961559,
                -0.18682426,
                -0.1,
            ],
        ),
        (
            "argmin",
            0.4,
            [
                1.4944023,
                0.75610711,
                0.24389289,
                0.17027954,
                0.69952123,
                0.40941442,
                0.1067345,
                0.32670247,
                0.3145464,
                0.17027954,
                0.69952123,
                1.5,
            ],
        ),
    ],
)
def test_the_laws(name, at, released):
    law = getattr(ConditionedBridge(T, X, 0.5, until=1.5), name)
    pointwise = [law.pdf(x=at), law.cdf(x=at), law.sf(x=at), law.ppf(q=0.1), law.isf(q=0.1)]
    summaries = [law.mean(), law.var(), law.std(), law.median(), *law.interval(confidence=0.8), law.support()[1]]
    assert pointwise + summaries == approx(released)


def test_fixed_designs():
    ends = {"start": (1, 0), "end": (3, 1)}
    assert design(n=2, strategy="eqp", sigma2=2, **ends) == approx([1.2198863, 1.7293255])
    error = expected_error(points=[1.5, 2], sigma2=2, beta=1, **ends)
    assert error == approx(0.57371403)
    assert error.error < 1e-6
    assert expected_error("rnd", n=4) == approx(0.22500793)
    with pytest.raises(AccuracyError):
        expected_error([0.5], beta=1e6)
    assert issubclass(AccuracyError, ArithmeticError)


def test_the_optimizer():
    optimizer = Optimizer(bounds=(0, 4), sigma2=1.0, budget=10)
    assert optimizer.ask() == 0
    batch = optimizer.ask(n=3)
    assert batch.tolist() == [0, 4, 2]
    optimizer.tell(t=batch, x=abs(batch - 1.3))

    result = optimizer.result(confidence=0.9)
    assert isinstance(result, OptimizeResult)
    assert (result.x, result.fun, result.nfev, result.sigma2, result.success) == (2, approx(0.7), 3, 1, True)
    assert [*result.interval, result.expected_gain] == approx([-0.7883204, 0.50500846, 0.74752422])
    assert result.x_iters.tolist() == [0, 4, 2]
    assert result.func_vals == approx([1.3, 2.7, 0.7])
    assert isinstance(result.message, str)


def test_minimize():
    found = minimize(f=lambda t: abs(t - 1.3), bounds=[(0, 4)], budget=30, sigma2="auto")
    assert (found.x, found.nfev, found.success) == (approx(1.3, abs=0.01), 30, True)
    assert found.interval[0] <= found.interval[1] <= found.fun

    with pytest.warns(RuntimeWarning):
        stopped = minimize(lambda t: nan if t > 3 else t, (0, 4), 10)
    assert (stopped.success, stopped.nfev) == (False, 1)
    assert isinstance(stopped.exception, ValueError)
    assert np.array_equal(stopped.x_iters, [0])
