from math import log, pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.ndimage import gaussian_filter1d

from bridgemin.core.fitting import local
from bridgemin.core.fitting.steps import rate_at_lag
from bridgemin.models.brownian import UncertainAuto
from bridgemin.options import ModelOptions
from bridgemin.series.points import Points
from tests.support import FALSE_ALARM, inquire, said


def fit(t, x):
    return inquire(t, x, "local").model


def wild_record(seed, size):
    rng = np.random.default_rng(seed)
    return rng.exponential(size=size).cumsum(), rng.standard_t(3, size).cumsum()


def plain_rates_and_factors(t, x):
    """The formulas of docs/models.md, written out as plain loops."""
    c, n = local.FITTED, len(t) - 1
    lengths = [t[i + 1] - t[i] for i in range(n)]
    steps = [(x[i + 1] - x[i]) / max(lengths[i], np.quantile(lengths, 0.75) / 32) ** 0.5 for i in range(n)]
    mean = sum(step**2 for step in steps) / n
    s = [step / mean**0.5 for step in steps]
    together, apart = (np.mean([abs(s[i + 1] + sign * s[i]) for i in range(n - 1)]) + 0.05 for sign in (1, -1))
    smooth = n / (n + 2) * log(together / apart)
    uneven = n / (n + 2) * max(0, log(2 / pi / np.mean(np.abs(s)) ** 2))
    seen = [np.var(x[i : i + 32]) / (mean * (t[i + 31] - t[i]) / 6) for i in range(n - 30)]
    confined = max(0, -log(np.mean(seen)) - c.usual_confinement)

    def mirrored(i):
        return -1 - i if i < 0 else min(i, 2 * n - 1 - i)

    weights = {k: 3.0 ** -abs(k) for k in range(-3, 4)}
    nearby = [
        sum(w * steps[mirrored(i + k)] ** 2 for k, w in weights.items()) / sum(weights.values()) for i in range(n)
    ]
    share = (uneven + 0.1) / (uneven + 0.1 + c.half_unevenness)
    above = (c.sampling_sd**2 / n + c.lasting_sd**2 + c.confinement_sd**2 * confined) ** 0.5
    below = (c.sampling_sd**2 / n + (c.unevenness_sd * uneven) ** 2 + (c.smoothness_sd * max(smooth, 0)) ** 2) ** 0.5
    median = -c.fall_with_smoothness * smooth - c.fall_with_confinement * confined
    factors = [np.exp(median + u * (above if u > 0 else below)) for u in np.arange(-7, 8) / 2]
    rates = [share * rate + (1 - share) * mean for rate in nearby]
    for i, steps_long in enumerate(lengths / np.quantile(lengths, 0.75)):
        if steps_long > 4:
            k = min(2 ** round(np.log2(steps_long / 2)), len(t) // 4)
            triples = [(t[j - k : j + k + 1 : k], x[j - k : j + k + 1 : k]) for j in range(k, len(t) - k)]
            seen = sum((y[1] - np.interp(u[1], u[::2], y[::2])) ** 2 for u, y in triples)
            expected = sum(np.prod(np.diff(u)) / (u[2] - u[0]) for u, _ in triples)
            rates[i] = max(rates[i], seen / expected / np.exp(median))
    return rates, factors


@pytest.mark.parametrize("kind", ["heavy tails", "a cycle"])
def test_the_fit_is_the_documented_formula(kind):
    t, x = wild_record(1, 60)
    if kind == "a cycle":
        x = np.sin(t)
    fitted, (rates, factors) = fit(t, x), plain_rates_and_factors(t, x)
    assert_allclose(fitted.rates(0, 0), rates, rtol=1e-12)
    assert_allclose(fitted.uncertainty.factors, factors, rtol=1e-12)


@given(st.integers(0, 1000), st.sampled_from([2, 3, 6, 40, 9001]), st.integers(-30, 30), st.integers(-30, 30))
def test_shifts_scales_and_reversal_change_nothing(seed, size, t_power, x_power):
    t, x = wild_record(seed, size)
    first = fit(t, x)
    stretch, scale = 10.0**t_power, -(10.0**x_power)
    other = fit((7 - t[::-1]) * stretch, (x[::-1] + 100) * scale)
    assert_allclose(other.rates(2 * stretch, stretch)[::-1] * stretch / scale**2, first.rates(1.0, 2.0), rtol=1e-6)
    assert_allclose(other.uncertainty.factors, first.uncertainty.factors, rtol=1e-6)


def held(sigma2, points, make_path, trials):
    """How many of the 95% intervals hold the minimum of a path that is known on a grid 64 times finer."""
    rng, count = np.random.default_rng(0), 0
    for _ in range(trials):
        sd, x = make_path(64 * (points - 1), rng)
        low = (x[:-1] + x[1:] - np.sqrt(np.diff(x) ** 2 + 2 * sd**2 * rng.standard_exponential(len(sd)))) / 2
        model = inquire(np.arange(float(points)), x[::64], sigma2)
        count += 0.025 <= model.laws.value.cdf(low.min()) <= 0.975
    return count


def brownian(steps, rng):
    return np.ones(steps), np.append(0, rng.standard_normal(steps).cumsum())


def calm_and_wild(steps, rng):
    sd = np.exp(1.2 * np.sin(np.linspace(0, 9, steps) + rng.uniform(0, 2 * pi)))
    return sd, np.append(0, (sd * rng.standard_normal(steps)).cumsum())


@pytest.mark.parametrize(
    ("points", "make_path", "least"),
    [(2, brownian, 0.94), (6, brownian, 0.94), (40, calm_and_wild, 0.92)],
    ids=["two points", "six points", "changing variance"],
)
def test_local_holds_where_auto_does_not(points, make_path, least):
    fewest = stats.binom.ppf(FALSE_ALARM, 600, least)
    assert held("local", points, make_path, 600) >= fewest
    assert held("auto", points, make_path, 600) < fewest


def test_on_a_long_brownian_path_it_is_close_to_the_truth():
    t, x = np.arange(50_000.0), np.random.default_rng(0).standard_normal(50_000).cumsum()
    fitted = fit(t, x)
    assert np.mean(fitted.rates(0, 0)) == pytest.approx(1, abs=0.03)
    assert 0.8 < fitted.uncertainty.factors @ fitted.uncertainty.weights < 1.3


def test_two_readings_almost_at_once_do_not_swamp_the_rest():
    t, x = np.arange(20.0), np.random.default_rng(0).standard_normal(20).cumsum()
    twice = (np.insert(t, 6, 5 + 1e-9), np.insert(x, 6, x[5] + 0.1))
    assert fit(*twice).facts.sigma2 == pytest.approx(fit(t, x).facts.sigma2, rel=0.1)


@pytest.mark.parametrize("size", [40, 100_000])
def test_coarse_rounding_is_flagged_and_leaves_room_for_half_a_unit(size):
    x = np.full(size, 20.0)
    x[size // 50 + 1] = 21
    model = inquire(np.arange(float(size)), x, "local")
    low, high = model.laws.value.interval()
    assert low < 19.5 < high + 1
    assert low < high <= 20
    assert any("coarsely rounded" in warning for warning in said(model.model.warnings()))


def test_the_uncertain_form_of_auto_gives_students_t():
    t, x = wild_record(2, 9)
    factors, weights = UncertainAuto(Points(t, x), ModelOptions("auto")).uncertainty
    at = np.array([0.5, 1.5, 2.5])
    assert_allclose(stats.norm.cdf(at[:, None] / np.sqrt(factors)) @ weights, stats.t.cdf(at, 8), atol=1e-4)


@pytest.mark.parametrize("missing", [48, 96])
def test_an_outage_in_a_smooth_record_seldom_hides_a_deeper_minimum(missing, monkeypatch):
    def deeper():
        rng, kept, count = np.random.default_rng(0), np.r_[:100, 100 + missing : 288], 0
        for _ in range(400):
            x = gaussian_filter1d(rng.standard_normal(500), 10)[100:388]
            count += inquire(kept * 1.0, x[kept], "local").laws.value.cdf(x.min()) < 0.025
        return count

    most = stats.binom.isf(FALSE_ALARM, 400, 0.025)
    assert deeper() <= most
    monkeypatch.setattr(local, "LONG_GAP", np.inf)
    assert deeper() > most


def test_the_rate_at_any_lag_is_sigma2_on_a_brownian_path():
    rng = np.random.default_rng(0)
    lengths = rng.exponential(size=200_000)
    t, x = lengths.cumsum(), (np.sqrt(3 * lengths) * rng.standard_normal(len(lengths))).cumsum()
    assert [rate_at_lag(t, x, lag) for lag in (1, 8)] == pytest.approx([3, 3], rel=0.05)


@pytest.mark.parametrize(("noise", "warned"), [(0.02, False), (1.0, True)], ids=["slight noise", "much noise"])
def test_readings_in_pairs_do_not_swamp_the_rest_without_a_warning(noise, warned):
    rng = np.random.default_rng(0)
    days, x = np.arange(20.0), rng.standard_normal(20).cumsum()
    fitted = fit(np.repeat(days, 2) + np.tile([0, 1e-4], 20), np.repeat(x, 2) + noise * rng.standard_normal(40))
    assert any("almost at once" in warning for warning in said(fitted.warnings())) == warned
    assert (fitted.facts.sigma2 > fit(days, x).facts.sigma2) == warned
