from math import nan, sqrt

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from bridgemin.core.base import AccuracyError
from bridgemin.core.expected_error import error_law, fixed_points_error, kac
from bridgemin.core.expected_error.error_law import ErrorLaw, chances_above
from bridgemin.core.simulators.ou import FREE, UnitBridge
from bridgemin.core.strategies import Design
from tests.support import ROOT, follows, has_mean

REFERENCE = pd.read_csv(ROOT / "tests/reference/error-law.csv", na_values="free").to_dict("records")
TIMES = st.lists(st.integers(1, 199), min_size=1, max_size=5, unique=True).map(lambda ticks: np.sort(ticks) / 200)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row['strategy']} {row['n']} to {row['x1']}")
def test_the_reference_values(row):
    t = Design.of(row["strategy"], row["n"], row["x1"]).points
    law = ErrorLaw.of(row["x1"], t)
    ours = [law.mean, law.std, sqrt(law.moment(2)), law.quantile(0.95)]
    # The reference is rounded to six decimals, and its chances to seven.
    assert ours == pytest.approx([row[name] for name in ("mean", "std", "rms", "q0.95")], abs=5.2e-7)
    assert chances_above(row["x1"], t, np.array([0.25])) == pytest.approx([row["above_0.25"]], abs=6e-8)


@settings(max_examples=25)
@given(t=TIMES, rise=st.sampled_from([0, 1e-3, 0.4, -1, 3, -12, 200]))
def test_the_first_moment_is_the_exact_mean(t, rise):
    assert ErrorLaw.of(rise, t).mean == pytest.approx(fixed_points_error(UnitBridge(0, rise), t), abs=1e-8)


@pytest.mark.parametrize("n", [1, 2, 7, 100])
def test_with_a_free_end_the_first_moment_is_spitzers(n):
    plain = sqrt(2 / np.pi) - sum(1 / sqrt(2 * np.pi * k * n) for k in range(1, n + 1))
    assert ErrorLaw.of(FREE, np.arange(1, n + 1) / n).mean == pytest.approx(plain, abs=1e-8)
    assert kac.free_equidistant_error(n) == pytest.approx(plain, abs=1e-13)


def test_random_times_with_a_free_end_average_the_error_of_fixed_ones():
    average, _ = integrate.fixed_quad(
        lambda angles: [ErrorLaw.of(FREE, np.array([np.sin(a) ** 2, 1])).mean * np.sin(2 * a) for a in angles],
        0,
        np.pi / 2,
        n=10,
    )
    assert kac.free_random_error(2) == pytest.approx(average, abs=1e-7)
    assert sqrt(10**7) * kac.free_random_error(10**7) == pytest.approx(1 / sqrt(2), rel=1e-3)


@pytest.mark.parametrize("size", [0.01, 0.6, 2.5])
def test_one_sample_against_an_integral_in_mpmath(size):
    """The chance keeps its relative accuracy down to 1e-9, which the largest size has."""
    time, rise = mp.mpf(0.3), 0.5

    def dipping(x):
        floor = min(0, x) - size
        first, second = (mp.exp(-2 * (x - floor) * (end - floor) / h) for end, h in ((0, time), (rise, 1 - time)))
        return (first + second - first * second) * mp.npdf(x, rise * time, mp.sqrt(time * (1 - time)))

    expected = float(mp.quad(dipping, [-6, -1, -0.2, 0, 0.2, 1, 6]))
    assert chances_above(rise, np.array([0.3]), np.array([size])) == pytest.approx([expected], rel=1e-6)


def plain_errors(t, end_is_free, sd=1.0):
    """The errors of the times t on paths from 0, with one draw of the minimum of each piece."""
    rng, times = np.random.default_rng(3), np.union1d(t, [0, 1])
    variances = sd**2 * np.diff(times)
    x = np.cumsum(np.append(0, np.sqrt(variances)) * rng.standard_normal((60_000, len(times))), axis=1)
    if not end_is_free:
        x += times * (-0.7 - x[:, -1:])
    drops = np.sqrt(np.diff(x) ** 2 + 2 * variances * rng.standard_exponential(np.diff(x).shape))
    seen = np.isin(times, [0, *t] if end_is_free else times)
    return x[:, seen].min(axis=1) - ((x[:, 1:] + x[:, :-1] - drops) / 2).min(axis=1)


@pytest.mark.parametrize(
    ("rise", "t"), [(-0.7, [0.1, 0.85, 0.85, 1]), (FREE, [0.02, 0.3, 1]), (FREE, [0.2, 0.6]), (FREE, [0.0])]
)
def test_plain_simulations_follow_it_and_wider_ones_do_not(rise, t):
    law = ErrorLaw.of(rise, np.array(t))
    errors = plain_errors(t, np.isnan(rise))
    assert follows(errors, lambda sizes: 1 - law.sf(sizes))
    assert has_mean(errors**2, law.moment(2))
    assert not follows(plain_errors(t, np.isnan(rise), sd=1.05), lambda sizes: 1 - law.sf(sizes))


def test_a_free_end_alone_has_a_half_normal_error():
    assert ErrorLaw.of(FREE, np.ones(1)).quantile(0.999) == pytest.approx(stats.halfnorm.ppf(0.999, scale=0.5))


def test_parts_of_any_size_give_the_same_chances(monkeypatch):
    t, sizes = np.array([0.2, 0.5]), np.linspace(0.1, 1, 5)
    at_once = [chances_above(rise, t, sizes) for rise in (1, nan)]
    monkeypatch.setattr(error_law, "MOST_HELD", 1)
    assert np.array([chances_above(rise, t, sizes) for rise in (1, nan)]) == pytest.approx(np.array(at_once), abs=1e-14)


def test_what_is_out_of_reach_is_refused():
    with pytest.raises(AccuracyError, match="2,000 points are too many"):
        ErrorLaw.of(0.0, np.arange(1, 2001) / 2001)
    law = ErrorLaw.of(0.0, np.array([0.5]))
    assert chances_above(0.0, np.array([0.5]), np.array([law.quantile(1 - 2e-5)])) == pytest.approx([2e-5], rel=1e-4)
    with pytest.raises(AccuracyError, match="too far in a tail"):
        law.quantile(1 - 1e-7)
