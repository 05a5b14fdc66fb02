"""The search on a logarithmic scale, over a vast range, at a bound of its values, and within narrowed bounds."""

from math import isfinite, isnan, log, sin

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridgemin import BridgeminWarning, Optimizer, minimize
from tests.support import Z, fine_paths, ignoring


def wavy(u):
    return sin(u) + sin(10 * u / 3) + 3


@pytest.mark.parametrize("options", [{}, {"sigma2": 2}, {"maximum": True, "log": True}, {"noise": 0.05}], ids=str)
@ignoring("")
def test_a_logarithmic_search_is_the_search_of_the_logarithm(options):
    ours = minimize(lambda t: wavy(log(t)), (1e-3, 1e2), 11, log_t=True, **options)
    plain = minimize(wavy, (log(1e-3), log(1e2)), 11, **options)
    assert np.log(ours.x_iters) == pytest.approx(plain.x_iters, abs=1e-6)
    assert {1e-3, 1e2, ours.x} <= set(ours.x_iters)
    assert ours.interval == pytest.approx(plain.interval, rel=1e-3)
    assert ours.plot().axes[0].get_xscale() == "log"


@given(st.integers(1, 50), st.integers(1, 25), st.integers(1, 4), st.booleans(), st.integers(0, 99))
@settings(max_examples=30)
@ignoring("")
def test_whole_numbers_on_a_logarithmic_scale_are_each_tried_once(low, span, batch, is_smooth, seed):
    optimizer, rng = Optimizer((low, low + span), integer=True, log_t=True), np.random.default_rng(seed)
    while optimizer.result().model != "exhaustive":
        t = optimizer.ask(batch)
        optimizer.tell(t, np.log(t / (low + 2)) ** 2 if is_smooth else rng.normal(size=len(t)))
    assert sorted(optimizer.result().x_iters) == list(range(low, low + span + 1))


def test_a_small_best_number_is_found_on_a_logarithmic_scale_and_the_other_search_is_advised():
    def loss(neighbours):
        return log(neighbours / 9) ** 2 - 1

    assert minimize(loss, (1, 10_000), 12, integer=True, log_t=True).x == 9
    with pytest.warns(BridgeminWarning, match="a factor of 1,000.*log_t"):
        Optimizer((1, 1000)).result()
    assert Optimizer((1, 999)).result().warnings == Optimizer((0, 1e6)).result().warnings == []


def test_suggest_stays_in_units_of_t_and_leaves_out_what_has_no_logarithm(shell):
    words = ["suggest", "--points", shell.write("a.csv", "t,x\n0,1\n1,5\n100,3\n10000,5\n30,\n"), "--log-t"]
    assert "the bounds must be above 0, not 0" in shell.refusal(*words)
    words += ["--bounds", 1, 10_000, "--integer"]
    row = shell.table(*words).iloc[0]
    assert (row.best_t, row.best_x) == (100, 3)
    assert 100 < row.t < 3000
    printed = shell(*words, "--plot", "a.png")
    assert "per unit of log t" in printed.stdout
    assert "at t = 30, taken as still running" in printed.stderr
    assert "dates have no" in shell.refusal("suggest", "--log-t", "--bounds", "2026-01-01", "2026-02-01")


@pytest.mark.parametrize("shape", [np.square, np.abs])
@pytest.mark.parametrize("best", [7, 123_456, 10**12 - 3])
@ignoring("")
def test_an_interval_does_not_close_while_rounding_may_hide_a_lower_value(shape, best):
    intervals = []

    def note(intermediate_result):
        intervals.append(intermediate_result.interval)

    found = minimize(lambda t: shape(float(t - best)), (0, 10**12), 30, integer=True, callback=note)
    assert found.x == best
    assert not any(low == high > 0 for low, high in intervals)


@pytest.mark.parametrize("words", [["--maximum", "--ceiling", 100], ["--floor", 91]], ids=str)
def test_a_best_value_at_its_bound_leaves_nothing_to_gain(shell, words):
    words = ["suggest", "--points", shell.write("a.csv", "0,91\n1,100\n2,95\n"), "--sigma2", 5, *words]
    row = shell.table(*words).iloc[0]
    assert (row.ci_low, row.ci_high, row.expected_gain) == (row.best_x, row.best_x, 0)
    assert "Expected gain left: 0" in shell(*words).stdout


@pytest.mark.parametrize(
    "options", [{}, {"sigma2": "local"}, {"sigma2": 50}, {"noise": "auto"}, {"integer": True}], ids=str
)
@pytest.mark.parametrize("count", [3, 5, 8])
@ignoring("")
def test_the_gain_of_a_maximum_under_a_logarithm_is_finite(options, count):
    found = minimize(lambda t: np.exp(8 * sin(t / 9)), (0, 100), count, log=True, maximum=True, **options)
    assert isnan(found.interval[1]) or 0 <= found.expected_gain <= found.interval[1] - found.fun
    assert isfinite(found.expected_gain) == isfinite(found.interval[1])


def test_narrowed_bounds_give_the_interval_of_the_paths_between_them():
    t, x = np.array([0, 0.5, 1, 2]), np.array([-3, 0.2, 0.4, 0.1])
    optimizer = Optimizer((0.3, 1.5), sigma2=1)
    optimizer.tell(t, x)
    found = optimizer.result()
    assert (found.x, found.fun, found.nfev, found.interval[1]) == (0.5, 0.2, 4, 0.2)
    assert optimizer.ask(2).tolist() == [0.3, 1.5]
    times, paths = fine_paths(t, x, 1.0, step=0.002, count=4000)
    # A grid misses the minimum by 0.5826 sd of its step on average.
    gains = 0.2 - paths[:, (times > 0.299) & (times < 1.501)].min(axis=1) + 0.5826 * np.sqrt(0.002) / 2
    assert found.expected_gain == pytest.approx(gains.mean(), abs=Z * gains.std() * np.sqrt(2 / 4000))


@pytest.mark.parametrize(
    "options", [[], ["--integer"], ["--noise", "auto"], ["--log-t"], ["--sigma2", "local"]], ids=str
)
def test_suggest_takes_the_points_of_an_earlier_round(shell, options):
    shell.write("a.csv", "".join(f"{t},{wavy(t / 10):.4f}\n" for t in range(10, 101, 10)))
    words = ["suggest", "--points", "a.csv", "-n", 3, "--budget", 14, *options, "--plot", "a.png", "--bounds"]
    found = shell.table(*words, 25, 45)
    assert found.t.between(25, 45).all()
    assert found.best_t[0] in (30, 40)
    assert found.ci_low[0] < found.best_x[0] > wavy(5)
    assert "leave out 8 evaluations" in shell(*words, 25, 45).stderr
    assert "No points within the bounds yet" in shell(*words, 21, 29).stdout


@pytest.mark.parametrize(("best", "largest"), [(9993, 10_000), (9900, 10_000), (999_000, 10**6)])
@ignoring("")
def test_a_turn_just_before_a_bound_is_found(best, largest):
    assert minimize(lambda t: abs(t - best), (1, largest), 30, integer=True, log_t=True).interval[0] <= 0


@ignoring("")
def test_an_interval_stays_open_while_there_is_something_to_gain():
    found = minimize(lambda t: (t - 333_333) ** 2, (1, 10**6), 40, integer=True, log_t=True)
    assert found.expected_gain == 0 or found.interval[0] < found.interval[1]


def test_a_smooth_function_stays_smooth_within_narrowed_bounds(shell):
    words = ["suggest", "--points", shell.write("a.csv", "".join(f"{t},{(t - 43) ** 2}\n" for t in range(0, 101, 10)))]
    whole, around, beside = (shell.table(*words, "--bounds", *ends).iloc[0] for ends in [(0, 100), (30, 60), (45, 65)])
    assert (around.model, around.ci_low) == ("smooth", whole.ci_low)
    assert (beside.ci_low, beside.ci_high) == pytest.approx((4, 49), abs=1e-3)
