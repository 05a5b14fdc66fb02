"""`noise` in `minimize`, `Optimizer` and `suggest`, on functions whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.search_functions import brownian
from bridgemin import BridgeminWarning, Optimizer, minimize
from bridgemin.search.noisy import posterior
from tests.support import FALSE_ALARM, ignoring

T = np.linspace(0, 1, 25)


def wave(t):
    """A test function whose minimum is 1, at t = 0.5."""
    return 2 - np.cos(9 * (t - 0.5)) + 2 * (t - 0.5) ** 2


def noisy(seed, sd=0.15):
    rng = np.random.default_rng(seed)
    return lambda t: rng.normal(wave(t), sd)


def told(t, x, **options):
    optimizer = Optimizer((0, 1), **{"noise": "auto"} | options)
    optimizer.tell(t, x)
    return optimizer


def test_it_does_not_chase_the_luckiest_value():
    results = [minimize(noisy(seed), (0, 1), 20, noise="auto") for seed in range(6)]
    errors = np.array([[found.fun - 1, found.func_vals.min() - 1, wave(found.x) - 1] for found in results])
    of_answer, of_luckiest, at_its_point = np.abs(errors).mean(axis=0)
    assert of_answer < of_luckiest / 2
    assert at_its_point < 0.03
    assert np.mean([found.noise for found in results]) == pytest.approx(0.15, rel=0.3)
    for found in results:
        assert found.observed == pytest.approx(found.func_vals[found.x_iters == found.x].mean())
        assert found.interval[0] < found.fun < found.interval[1]
        assert (found.model, found.success, found.nfev) == ("noisy", True, 20)


@pytest.mark.parametrize("noise", ["auto", 0.15])
def test_the_interval_holds_and_with_too_little_variance_would_not(noise, monkeypatch):
    optimizers = [told(T, noisy(seed)(T), noise=noise) for seed in range(30)]

    def holds():
        held = sum(low <= 1 <= high for low, high in (told_again(one).result().interval for one in optimizers))
        return stats.binomtest(held, len(optimizers), 0.95, alternative="less").pvalue > FALSE_ALARM

    def told_again(optimizer):
        optimizer.tell([], [])
        return optimizer

    assert holds()
    monkeypatch.setattr(posterior, "lognormal_factors", lambda means, variance, rng: np.full(len(means), 0.02))
    assert not holds()


def test_many_values_at_one_t_give_the_interval_of_their_mean():
    x = np.random.default_rng(0).normal(0, 0.2, 200)
    found = told([*np.full(200, 0.5), *T], [*x, *(300 * (T - 0.5) ** 2 + np.where(T == 0.5, x.mean(), 0))]).result()
    assert (found.x, found.observed) == (0.5, pytest.approx(x.mean()))
    assert found.noise == pytest.approx(x.std(), rel=0.15)
    assert found.interval[1] - found.fun == pytest.approx(1.96 * stats.sem(x), rel=0.25)


def test_auto_searches_a_function_without_noise_well():
    found = minimize(lambda t: wave(t + 0.0123), (0, 1), 24, noise="auto")
    assert found.fun == pytest.approx(1, abs=1e-4)
    assert wave(found.x + 0.0123) - 1 < 1e-4
    assert found.noise < 1e-3


def test_auto_does_not_smooth_a_rough_function_away():
    t, case = np.sort(np.random.default_rng(0).random(120)), brownian(0)
    found = told(t, case.f(t)).result()
    assert found.fun == pytest.approx(case.f(t).min(), abs=0.01 * case.range)
    assert found.interval[0] < case.lowest


@settings(max_examples=8)
@given(st.floats(-1e6, 1e6), st.floats(-200, 200), st.booleans())
def test_the_units_change_nothing_and_a_maximum_is_a_minimum_upside_down(shift, exponent, is_stated):
    x, factor = noisy(1)(T), 10**exponent
    plain = told(T, x, noise=0.15 if is_stated else "auto")
    other = told(T, -factor * (x + shift), noise=0.15 * factor if is_stated else "auto", maximum=True)
    assert other.ask() == pytest.approx(plain.ask())
    first, second = plain.result(), other.result()
    assert -np.array([second.fun, *second.interval[::-1]]) / factor - shift == pytest.approx(
        [first.fun, *first.interval], abs=1e-4
    )


def test_a_percentage_under_log_is_an_sd_of_the_logarithm():
    x = noisy(2, 0.05)(T)
    plain, logged = told(T, x, noise=0.05).result(), told(T, np.exp(x), noise="5%", log=True).result()
    assert np.log([logged.fun, *logged.interval]) == pytest.approx([plain.fun, *plain.interval])
    assert logged.noise == pytest.approx(0.05 * logged.fun)


def test_a_percentage_goes_by_the_function_and_not_by_its_lucky_values():
    t = np.linspace(0.3, 0.7, 400)
    found = told(t, wave(t) * np.random.default_rng(0).normal(1, 0.3, len(t)), noise="30%").result()
    # Weights of 1/x^2 would give about 0.8.
    assert found.fun == pytest.approx(1, abs=0.08)
    with pytest.warns(BridgeminWarning, match="no interval"):
        told(T, 0 * T, noise="5%").result()


@pytest.mark.parametrize("penalty", [1e3, 1e10])
def test_a_penalty_counts_as_a_failure_and_a_steep_wall_does_not(penalty):
    x = noisy(8)(T)
    with pytest.warns(BridgeminWarning, match=r"at 6 points, from t = 0\.79\d* on, .* count as failed"):
        found = told(T, np.where(T > 0.76, penalty, x)).result()
    assert found.interval == told(T, np.where(T > 0.76, np.nan, x)).result().interval
    assert not told(T, x + np.exp(40 * (T - 0.8))).result().warnings


def test_a_batch_is_distinct_and_spreads_over_dips_that_are_alike():
    t = np.linspace(0, 1, 17)
    errors = np.random.default_rng(0).normal(0, 0.1, len(t))
    batch = told(t, np.cos(4 * np.pi * t) + errors + errors[::-1]).ask(6)
    assert len(set(batch)) == 6
    assert set(np.rint(4 * batch)) == {1, 3}
    assert list(Optimizer((0, 8), noise=1).ask(5)) == [0, 8, 4, 2, 6]


def test_it_keeps_away_from_failures_and_never_asks_for_one_again():
    f = noisy(3)
    found = minimize(lambda t: np.nan if t > 0.7 else f(t), (0, 1), 24, noise="auto", on_failure="continue")
    failed = found.x_iters[np.isnan(found.func_vals)]
    assert len(set(failed)) == len(failed) <= 6
    assert found.x == pytest.approx(0.5, abs=0.05)

    optimizer = told(T, noisy(4)(T))
    for _ in range(3):
        optimizer.tell(t := optimizer.ask(), 1.0)
        optimizer.tell(t, np.nan)
        assert t not in optimizer.ask(3)


@pytest.mark.parametrize("x", [[1, 2, 3], [1] * 6], ids=["few", "equal"])
def test_without_enough_to_go_by_there_is_a_next_point_and_no_interval(x):
    optimizer = told(T[: len(x)], x)
    assert optimizer.ask() == 1
    with pytest.warns(BridgeminWarning, match="no interval until there are 5 values"):
        assert np.isnan(optimizer.result().interval).all()


def test_a_stated_noise_that_the_values_contradict_gets_a_warning():
    t = np.repeat(T[::3], 2)
    assert not told(t, noisy(5)(t), noise=0.15).result().warnings
    with pytest.warns(BridgeminWarning, match=r"differ by far more than noise=0\.02 allows"):
        told(t, noisy(5)(t), noise=0.02).result()


def test_bounds_may_be_dates_and_the_plot_has_the_band():
    days, f = pd.to_datetime(["2026-01-01", "2026-01-11"]), noisy(6, 0.05)
    found = minimize(lambda day: f((day - days[0]) / pd.Timedelta("10D")), days, 16, noise=0.05)
    assert abs(found.x - pd.Timestamp("2026-01-06")) < pd.Timedelta("12h")
    labels = found.plot().axes[0].get_legend_handles_labels()[1]
    assert {"the function without its noise (95%)", "evaluations"} <= set(labels)


@ignoring("the function looks")
def test_suggest_takes_one_t_twice_only_with_noise_and_agrees_with_python(shell):
    t = np.append(T, 0.5)
    x = noisy(7)(t)
    pd.DataFrame({"t": t, "x": x}).to_csv("values.csv", index=False)
    row, optimizer = shell.table("suggest", "--points", "values.csv", "--noise", "auto").iloc[0], told(t, x)
    found = optimizer.result()
    assert list(row[["t", "best_t", "best_x", "ci_low", "ci_high", "observed", "noise"]]) == pytest.approx(
        [optimizer.ask(), found.x, found.fun, *found.interval, found.observed, found.noise]
    )
    assert "proof of noise, so give --noise auto" in shell.refusal("suggest", "--points", "values.csv")
    assert "proof of noise" in shell("suggest", "--points", "values.csv", "--repeats", "mean").stderr
    with pytest.raises(ValueError, match=r"two values.*proof of noise, so give noise='auto'"):
        told(t, x, noise=None)
    with pytest.raises(ValueError, match="leave out sigma2"):
        Optimizer((0, 1), sigma2=2, noise="auto")
    with pytest.raises(ValueError, match="noise must be auto, a positive number"):
        Optimizer((0, 1), noise=-1)
