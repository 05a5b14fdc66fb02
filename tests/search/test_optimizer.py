import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from scipy.optimize import OptimizeResult

from bridgemin import BridgeminWarning, ConditionedBridge, Optimizer


def searched(f, bounds, count, **options):
    optimizer = Optimizer(bounds, **options)
    for _ in range(count):
        t = optimizer.ask()
        optimizer.tell(t, f(t))
    return optimizer


def test_the_optimizer_asks_for_the_bounds_and_then_only_for_new_points():
    optimizer = Optimizer([(2, 3)])
    assert optimizer.ask(3).tolist() == [2, 3, 2.5]
    seen = set()
    for _ in range(30):
        batch = optimizer.ask(4)
        seen |= set(batch)
        optimizer.tell(batch, np.zeros(4) if len(seen) < 9 else abs(batch - 2.2))
    assert len(seen) == 120


def test_the_order_of_telling_does_not_matter():
    first = searched(lambda t: np.nan if t > 3 else np.sin(3 * t), (0, 4), 15)
    found, second = first.result(), Optimizer((0, 4))
    second.tell(found.x_iters[::-1], found.func_vals[::-1])
    assert second.ask(3).tolist() == first.ask(3).tolist()


@pytest.mark.parametrize(
    ("t", "x", "message"),
    [
        pytest.param(0, 7, "two values", id="a second value"),
        pytest.param(np.nan, 7, "t must be finite", id="no time"),
        pytest.param(0.5, "low", "x must hold real numbers", id="text"),
        pytest.param(0.5, 1j, "x must hold real numbers", id="a complex value"),
        pytest.param([0.2, 0.5], 7, "t has 2 values but x has 1", id="unequal lengths"),
        pytest.param(pd.Timestamp("2026-01-01"), 7, "both be numbers", id="a date among numbers"),
        pytest.param(0.5, 0, "log needs values above 0", id="no logarithm"),
    ],
)
def test_a_refused_evaluation_changes_nothing(t, x, message):
    optimizer = Optimizer((0, 1), log=True)
    optimizer.tell([0, 1], [5, 6])
    with pytest.raises(ValueError, match=message):
        optimizer.tell(t, x)
    with pytest.warns(BridgeminWarning, match="two values say little"):
        assert optimizer.result().func_vals.tolist() == [5, 6]


@pytest.mark.parametrize("failure", [np.nan, np.inf, None], ids=["NaN", "infinity", "None"])
def test_a_failure_is_recorded_until_a_value_replaces_it(failure):
    optimizer = Optimizer((0, 1))
    optimizer.tell([0, 0.5, 1], [5, 7, 6])
    t = optimizer.ask()
    optimizer.tell(t, failure)
    assert optimizer.ask() != t
    np.testing.assert_equal(optimizer.result().func_vals, [5, 7, 6, np.nan])
    optimizer.tell(t, 4)
    assert optimizer.result().x == t


def test_the_brownian_interval_allows_for_the_uncertainty_in_the_variance():
    """The reference is the law for a known variance, integrated over the inverse gamma law of the variance."""
    t, x = [0, 0.3, 0.45, 0.8, 1], [0.2, -0.1, 0.5, 0.05, 0.6]
    optimizer = Optimizer((0, 1))
    optimizer.tell(t, x)
    found = optimizer.result(0.9)
    variance = stats.invgamma(4 / 2, scale=4 / 2 * found.sigma2)
    shares = np.linspace(0, 1, 202)[1:-1:2]
    with pytest.warns(BridgeminWarning, match="contradict"):
        chances = [ConditionedBridge(t, x, s).minimum.cdf(found.interval[0]) for s in (*variance.ppf(shares), 1e9)]
    assert integrate.trapezoid(chances, [*shares, 1]) == pytest.approx(0.05, abs=0.005)
    assert (found.model, found.interval[1]) == ("Brownian", -0.1)


def test_a_smooth_function_gets_a_narrow_interval_that_holds():
    found = searched(lambda t: np.sin(t) + np.sin(2 * t), (0, 6), 24).result()
    cosine = (np.sqrt(33) - 1) / 8
    assert found.interval[0] <= -np.sqrt(1 - cosine**2) * (1 + 2 * cosine) <= found.interval[1] + 1e-15
    assert 0 < found.interval[1] - found.interval[0] < 1e-6
    assert found.model == "smooth"


def test_a_given_variance_on_a_smooth_function_gets_a_warning():
    optimizer = searched(np.sin, (0, 6), 20, sigma2=0.1)
    with pytest.warns(BridgeminWarning) as caught:
        assert optimizer.result().model == "Brownian"
    assert "looks smooth, not Brownian" in str(caught[-1].message)


def test_local_variances_give_the_models_own_law():
    rng = np.random.default_rng(0)
    t, x = np.linspace(0, 1, 30), (rng.standard_normal(30) * np.linspace(0.1, 3, 30)).cumsum()
    optimizer = Optimizer((0, 1), sigma2="local")
    optimizer.tell(t, x)
    assert optimizer.result().interval[0] == pytest.approx(ConditionedBridge(t, x, "local").minimum.ppf(0.025))


@pytest.mark.parametrize("count", [5, 14], ids=["Brownian", "smooth"])
def test_the_maximum_of_an_exponential_under_log_is_the_same_search(count):
    plain = searched(np.sin, (0, 6), count).result()
    turned = searched(lambda t: np.exp(-np.sin(t)), (0, 6), count, maximum=True, log=True).result()
    assert turned.x_iters == pytest.approx(plain.x_iters)
    assert -np.log(turned.interval[::-1]) == pytest.approx(plain.interval)


def test_dates_go_in_and_come_back():
    start, noon = pd.Timestamp("2026-03-01", tz="Europe/Paris"), pd.Timestamp("2026-03-02 12:34:56", tz="Europe/Paris")
    optimizer = searched(lambda t: (t - noon).total_seconds() ** 2, (start, start + pd.Timedelta(days=5)), 20)
    found = optimizer.result()
    assert found.x == noon
    assert len(set(found.x_iters) | set(optimizer.ask(3))) == 23
    assert found.plot().axes[0].get_xlabel() == "t"


def test_the_result_is_scipys_and_plots_after_pickling():
    optimizer = searched(lambda t: np.nan if t > 3 else np.sin(3 * t), (0, 4), 20)
    found = pickle.loads(pickle.dumps(optimizer.result()))
    assert isinstance(found, OptimizeResult)
    (axes,) = found.plot().axes
    drawn = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    assert sorted([*drawn["evaluations"].get_xdata(), *drawn["failed"].get_xdata()]) == sorted(found.x_iters)
    assert drawn["next"].get_segments()[0][0, 0] == optimizer.ask()
    box = drawn["where the minimum may be (95%)"].get_paths()[0].get_extents()
    assert box.x0 <= np.pi / 2 <= box.x1


def test_an_empty_search_has_a_result_and_a_plot():
    found = Optimizer((0, 1)).result()
    assert (found.success, found.nfev, len(found.plot().axes)) == (False, 0, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        pytest.param(lambda: Optimizer((1, 0)), "low < high", id="reversed bounds"),
        pytest.param(lambda: Optimizer((-1e308, 1e308)), "too far apart", id="vast bounds"),
        pytest.param(lambda: Optimizer((0, 1), sigma2="rough"), "sigma2 must be", id="an unknown model"),
        pytest.param(lambda: Optimizer((0, 1)).result(95), "between 0 and 1", id="a percentage"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
