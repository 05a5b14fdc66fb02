"""`moment`, `stats`, `expect` and `entropy`, against the SciPy distributions that are special cases, and mpmath."""

import math

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bridgemin import AccuracyError, ConditionedBridge, bridge_minimum
from tests.support import UNEVEN, Oracle, ignoring, inquire

pytestmark = ignoring("the data contradict")
LEVEL = ConditionedBridge([2, 6], [3, 3])
NEARLY_FREE = ConditionedBridge([0, 1e-26], [0, 0], until=1)
KNOWN = {
    "Rayleigh": (LEVEL.maximum, stats.rayleigh(3, 1)),
    "uniform": (LEVEL.argmin, stats.uniform(2, 4)),
    "half-normal": (NEARLY_FREE.maximum, stats.halfnorm()),
    "arcsine": (NEARLY_FREE.argmin, stats.arcsine()),
}


@pytest.mark.parametrize(("law", "known"), KNOWN.values(), ids=KNOWN)
def test_special_cases_match_scipy(law, known):
    assert law.stats("mvsk") == pytest.approx(known.stats("mvsk"), abs=1e-8)
    assert law.stats() == pytest.approx(known.stats())
    assert law.stats(moments="km") == pytest.approx(known.stats("km"))
    assert law.stats("v") == law.var()
    assert [law.moment(n) for n in range(5)] == pytest.approx([known.moment(n) for n in range(5)], rel=1e-8)
    assert law.entropy() == pytest.approx(known.entropy(), abs=1e-8)
    bounds = {"lb": known.ppf(0.2), "ub": known.ppf(0.7), "conditional": True}
    assert law.expect(np.cos, **bounds) == pytest.approx(known.expect(np.cos, **bounds), abs=1e-8)


@pytest.mark.parametrize("log", [False, True])
def test_the_minimum_matches_mpmath(log):
    t, x = np.array(UNEVEN)
    law, oracle = ConditionedBridge(t, np.exp(x) if log else x, 0.7, log=log).minimum, Oracle(t, x, 0.7)
    y = -0.1 - np.exp(np.arange(-12, 2.5, 0.1))
    density = np.array([sum(oracle.density(i, v) * oracle.survival(v, i) for i in range(4)) for v in map(mp.mpf, y)])
    mass = 0.1 * (-0.1 - y) * density.astype(float)
    value, pdf = (np.exp(y), density.astype(float) / np.exp(y)) if log else (y, density.astype(float))
    standard = (value - law.mean()) / law.std()
    assert law.moment(3) == pytest.approx(mass @ value**3, rel=1e-9)
    assert law.stats("sk") == pytest.approx((mass @ standard**3, mass @ standard**4 - 3), abs=1e-9)
    assert law.entropy() == pytest.approx(-mass @ np.log(pdf), abs=1e-9)


@pytest.mark.parametrize(("sigma2", "which"), [("local", "value"), (0.7, "time")])
def test_the_first_two_moments_agree_with_their_own_quadrature(sigma2, which):
    law = getattr(inquire(*UNEVEN, sigma2, until=2.6).laws, which)
    assert law.moment(2) == pytest.approx(law.var() + law.mean() ** 2, rel=1e-10)
    assert law.expect(lambda _: 1, ub=law.ppf(0.3)) == pytest.approx(0.3, rel=1e-9)


def test_narrow_laws_keep_their_shape_or_are_refused():
    far = ConditionedBridge([0, 1], [1e9, 1e9], 1e-18).maximum
    assert far.entropy() == pytest.approx(stats.rayleigh(scale=0.5e-9).entropy(), abs=1e-8)
    assert far.stats("sk") == pytest.approx(stats.rayleigh.stats(moments="sk"))
    with pytest.raises(AccuracyError, match="varies too little"):
        ConditionedBridge([0, 1], [1e9, 1e9], 1e-30, log=True).maximum.stats("s")
    with pytest.raises(AccuracyError, match="too close to a known point"):
        ConditionedBridge([0, 1], [0, 1e60]).argmin.moment(1)
    rising, falling = ConditionedBridge([0, 1], [0, 1e6]).argmin, ConditionedBridge([-1, 0], [1e6, 0]).argmin
    # For a steep bridge, k^2 times the location has the moments 1/2, 1 and 15/4.
    skewness = (15 / 4 - 3 / 2 + 2 / 8) / 0.75**1.5
    assert [rising.stats("s"), falling.stats("s")] == pytest.approx([skewness, -skewness], rel=1e-6)


def test_a_payoff_with_a_kink_in_tiny_units():
    law = ConditionedBridge([0, 1], [0, 0], 4e-24).maximum
    exact = 1e-12 * np.sqrt(2 * np.pi) * stats.norm.sf(0.7)
    assert law.expect(lambda x: max(x - 0.7e-12, 0)) == pytest.approx(exact, rel=1e-8, abs=0)


@pytest.mark.parametrize("law", [LEVEL.minimum, ConditionedBridge(*UNEVEN).argmin], ids=["value", "time"])
def test_a_jump_is_found_wherever_it_lies(law):
    for share in np.random.default_rng(1).uniform(size=4):
        at = law.ppf(share)
        assert law.expect(lambda x, at=at: x < at) == pytest.approx(share, rel=1e-7)
        assert law.expect(lb=at, ub=at) == 0


def test_a_conditional_mean_far_in_the_tail_is_right_or_refused():
    exact = 3 - 15 - np.sqrt(2 * np.pi) * stats.norm.sf(15) * np.exp(15**2 / 2)
    assert LEVEL.minimum.expect(ub=3 - 15, conditional=True) == pytest.approx(exact, rel=1e-9)
    with pytest.raises(AccuracyError, match="too rarely"):
        LEVEL.minimum.expect(ub=-100, conditional=True)


def test_high_moments_of_a_maximum_on_a_log_scale_are_right_or_refused():
    law = ConditionedBridge([0, 1], [1, 1], 4.0, log=True).maximum
    # The logarithm is a standard Rayleigh variable.
    assert law.moment(9) == pytest.approx(1 + 9 * np.sqrt(2 * np.pi) * np.exp(9**2 / 2) * stats.norm.cdf(9), rel=1e-10)
    with pytest.raises(AccuracyError, match="orders of magnitude"):
        law.moment(30)


REFUSALS = {
    "order must be a whole number": lambda law: law.moment(1.5),
    "0 or more, not -1": lambda law: law.moment(-1),
    "letters 'mvsk'": lambda law: law.stats("mean"),
    "in order": lambda law: law.expect(lb=1, ub=0),
    "NaN": lambda law: law.expect(lb=np.nan),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_arguments_are_named(message):
    with pytest.raises(ValueError, match=message):
        REFUSALS[message](LEVEL.minimum)


def test_dates():
    start, day = pd.Timestamp("2026-03-01"), pd.Timedelta(days=1)
    law = ConditionedBridge(pd.Series([3.0, 3.0], [start, start + 4 * day]), sigma2=1).argmin
    assert [law.logpdf(start + day), law.logcdf(start + day), law.logsf(start + day)] == pytest.approx(
        np.log([1 / 4, 1 / 4, 3 / 4])
    )
    mean, variance = law.stats()
    assert mean == law.stats("m") == start + 2 * day
    assert [variance, law.stats("k"), law.entropy()] == pytest.approx([16 / 12, -1.2, np.log(4)])
    with pytest.raises(ValueError, match="dates have no zero"):
        law.moment(2)
    with pytest.raises(ValueError, match="times that are numbers"):
        law.expect(lb=start + day)


STANDARD = ConditionedBridge([0, 1], [0, 0])


@pytest.mark.parametrize("law", [STANDARD.maximum, STANDARD.argmin], ids=["value", "time"])
def test_a_narrow_window_is_found_wherever_it_lies_and_any_window_between_bounds(law):
    for share in (0.3, *np.random.default_rng(2).uniform(0, 0.99, 3)):
        low, high = law.ppf([share, share + 0.002])
        assert law.expect(lambda x, low=low, high=high: low < x < high) == pytest.approx(0.002, rel=1e-6)
    assert law.expect(lambda _: 1, 0.7, 0.70001) == pytest.approx(law.cdf(0.70001) - law.cdf(0.7), rel=1e-7)


@pytest.mark.parametrize(
    ("law", "func"),
    [
        (STANDARD.argmin, lambda t: 1 / t),
        (STANDARD.argmin, lambda t: 1 / (1 - t)),
        (STANDARD.argmin, lambda t: 1 / abs(t - 0.3337)),
        (ConditionedBridge([0, 1], [0, 1]).argmin, lambda t: t**-0.5),
        (STANDARD.maximum, lambda x: x**-2),
        (LEVEL.maximum, lambda x: (x - 3) ** -2),
    ],
)
def test_a_divergent_mean_is_refused(law, func):
    with pytest.raises(AccuracyError):
        law.expect(func)


def test_a_singular_function_with_a_mean_gets_it():
    assert STANDARD.argmin.expect(lambda t: t**-0.5) == pytest.approx(2, rel=1e-7)
    assert STANDARD.argmin.expect(lambda t: math.log(1 - t)) == pytest.approx(-1, rel=1e-7)
    assert STANDARD.argmin.entropy() == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("chance", [1e-99, 1e-200, 1e-290, 1e-320])
@pytest.mark.parametrize("sigma2", [1, "auto"])
def test_quantiles_go_as_far_as_doubles_do(chance, sigma2):
    assert STANDARD.maximum.ppf(chance) == pytest.approx(np.sqrt(chance) / np.sqrt(2), rel=1e-9, abs=0)
    assert STANDARD.maximum.isf(chance) == pytest.approx(np.sqrt(-np.log(chance) / 2), rel=1e-9)
    law = inquire([0, 1, 2, 4], [0, 0, 1, 0], sigma2).laws.value
    assert [law.logcdf(law.ppf(chance)), law.logsf(law.isf(chance))] == pytest.approx([np.log(chance)] * 2, rel=1e-9)


@pytest.mark.parametrize("law", [STANDARD.minimum, STANDARD.argmin, bridge_minimum([0, 1], 1)])
def test_numpys_global_seed_decides_the_draws_as_in_scipy(law):
    def two_calls():
        np.random.seed(3)  # noqa: NPY002
        return np.array([law.rvs(2), law.rvs(2)])

    first = two_calls()
    assert np.array_equal(first, two_calls())
    assert len(np.unique(first)) == 4
