"""The highest-density interval, which sentences and plots show."""

import numpy as np
import pytest
from scipy import optimize, stats

from bridgemin import ConditionedBridge, estimate, fit
from bridgemin.readings.paths.extremes import shortest_of_draws
from bridgemin.readings.rounding import rounded_extreme

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")


@pytest.mark.parametrize("sign", [1, -1])
def test_for_one_level_bridge_it_is_that_of_rayleighs_law(sign):
    depth = stats.rayleigh(scale=0.5)
    p = optimize.brentq(lambda p: np.diff(depth.pdf(depth.ppf([p, p + 0.9])))[0], 1e-9, 0.1 - 1e-9)
    found = estimate([0, 1], [0, 0], sigma2=1, maximum=sign > 0, confidence=0.9)
    assert found.hdi == pytest.approx(sorted(sign * depth.ppf([p, p + 0.9])), abs=2e-4)
    assert [found.low, found.high] == pytest.approx(sorted(sign * depth.ppf([0.05, 0.95])))


def test_from_draws_it_reaches_the_reading_only_if_that_costs_little():
    shares = (np.arange(10_000) + 0.5) / 10_000
    skewed = stats.gamma(1.5).ppf(shares)
    assert shortest_of_draws(skewed, 0.95, 0.0, maximum=True) == pytest.approx(
        (0, stats.gamma(1.5).ppf(0.95)), abs=2e-3
    )
    assert shortest_of_draws(-skewed[::-1], 0.95, 0.0, maximum=False)[1] == 0
    for reading in (-5.0, np.nan):
        assert shortest_of_draws(stats.norm.ppf(shares), 0.95, reading, True) == pytest.approx((-1.96, 1.96), abs=3e-3)


@pytest.mark.parametrize("model", ["learned", "local", "auto"])
def test_it_is_the_interval_that_is_shown(model):
    t = np.arange(30)
    fitted = fit(t, np.random.default_rng(0).standard_normal(30).cumsum().round(2), model=model)
    found = fitted.estimate()
    low, high = found.hdi
    assert high - low < found.high - found.low
    printed = found.summary().split("How low it went")[1].splitlines()[0].split("between ")[1].split(" and ")
    assert list(map(float, printed)) == pytest.approx([low, high], abs=0.051)
    assert list(found.to_frame())[-3:] == list(fitted.estimate_per(10))[-3:] == ["hdi_low", "hdi_high", "covered"]
    box = next(one for one in found.plot().axes[0].collections if "its time" in one.get_label())
    assert np.unique(box.get_paths()[0].vertices[:, 1]).tolist() == [low, high]


@pytest.mark.parametrize(
    ("value", "maximum", "text"), [(8.7, False, "9"), (9, False, "9"), (4, False, "0"), (9.4, True, "10")]
)
def test_rounding_never_contradicts_the_reading(value, maximum, text):
    assert rounded_extreme(value, 200, 2, 9.0, maximum) == text


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
@pytest.mark.parametrize("options", [{"sigma2": "local"}, {"sigma2": "local", "log": True}, {"sigma2": 1}], ids=str)
@pytest.mark.parametrize("count", [3, 40])
def test_an_exact_interval_has_its_probability_and_no_other_is_shorter(count, options, confidence):
    x = 30 + np.random.default_rng(count).standard_normal(count).cumsum()
    law = ConditionedBridge(np.arange(count), x, **options).maximum
    low, high = estimate(np.arange(count), x, **options, maximum=True, confidence=confidence).hdi
    assert law.cdf(high) - law.cdf(low) == pytest.approx(confidence)
    p = np.linspace(0, 1 - confidence, 100, endpoint=False)
    assert high - low <= 1.001 * np.min(law.ppf(p + confidence) - law.ppf(p))
