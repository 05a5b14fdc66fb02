import warnings

import numpy as np
import pytest
from scipy import optimize
from scipy.optimize import Bounds, minimize_scalar

from benchmarks.search_functions import Case, brownian, kinks, parabola, steps
from bridgemin import BridgeminWarning, Optimizer, minimize


def dips(t, centre=0.37):
    return 1 - np.cos(16 * (t - centre)) + 2 * (t - centre) ** 2 * np.exp(t)


def test_the_search_follows_shifts_and_scalings():
    plain = minimize(lambda t: np.sin(9 * t) + t, (0, 1), 15)
    moved = minimize(lambda t: 1e-7 * (np.sin(9 * (t - 50) / 1e3) + (t - 50) / 1e3), (50, 1050), 15)
    np.testing.assert_allclose((moved.x_iters - 50) / 1e3, plain.x_iters, atol=1e-9)


@pytest.mark.parametrize(
    ("options", "count"),
    [({}, 32), ({"budget": 25}, 25), ({"maxiter": 25}, 25)],
    ids=["no options", "budget", "maxiter"],
)
def test_it_is_a_method_of_minimize_scalar(options, count):
    found = minimize_scalar(dips, bounds=(0, 1), args=(0.6,), method=minimize, options=options)
    assert (found.x, found.nfev, found.success) == (pytest.approx(0.6), count, True)


def test_a_tolerance_stops_the_search_once_it_is_met():
    gains = []
    found = minimize(dips, (0, 1), tol=1e-6, callback=lambda intermediate_result: gains.append(intermediate_result))
    assert gains[-2].expected_gain >= 1e-6 > found.expected_gain
    assert (found.success, found.nfev) == (True, len(gains))
    assert found.fun < 1e-6


def test_a_tolerance_that_is_not_met_is_no_success():
    found = minimize(dips, (0, 1), 11, tol=1e-12)
    assert (found.success, found.nfev) == (False, 11)
    assert "the budget ran out" in found.message


def test_a_callback_gets_the_best_t_and_may_stop_the_search():
    seen = []

    def callback(t):
        seen.append(t)
        if len(seen) == 7:
            raise StopIteration

    found = minimize(dips, (0, 1), 20, callback=callback)
    assert (found.nfev, found.success) == (7, False)
    assert seen == [found.x_iters[found.func_vals[:count].argmin()] for count in range(1, 8)]


FAILURES = [
    pytest.param(lambda: 1 / 0, id="an exception"),
    pytest.param(lambda: np.nan, id="NaN"),
    pytest.param(lambda: None, id="None"),
]


@pytest.mark.parametrize("failure", FAILURES)
@pytest.mark.parametrize("good", [0, 5], ids=["at once", "later"])
def test_a_failing_function_loses_no_evaluation(failure, good):
    calls = []

    def f(t):
        calls.append(t)
        return t * t if len(calls) <= good else failure()

    with pytest.warns(RuntimeWarning, match=f"after {good} evaluations"):
        found = minimize(f, (-1, 2), 20)
    assert not found.success
    assert found.x_iters.tolist() == calls[:good]
    assert isinstance(found.exception, Exception)


@pytest.mark.parametrize("failure", FAILURES)
def test_it_can_go_on_after_failures(failure):
    found = minimize(lambda t: failure() if t > 3 else (t - 1.3) ** 2, (0, 4), 24, on_failure="continue")
    assert (found.x, found.nfev, found.success) == (pytest.approx(1.3), 24, True)
    assert np.isnan(found.func_vals).tolist() == (found.x_iters > 3).tolist()
    assert repr(found.exception) in found.message


@pytest.mark.parametrize(
    ("value", "message"), [(3.0, "looks constant"), (np.nan, "every evaluation has failed")], ids=["constant", "NaN"]
)
def test_a_function_that_tells_nothing_is_no_success(value, message):
    with pytest.warns(BridgeminWarning, match=message):
        found = minimize(lambda t: value, (0, 1), 10, on_failure="continue")
    assert (found.success, len(set(found.x_iters))) == (False, 10)
    assert message in found.message


def test_values_too_large_for_an_interval_are_still_returned():
    with pytest.warns(BridgeminWarning, match="there is no interval"):
        found = minimize(np.exp, (0, 400), 5)
    assert (found.x, found.nfev, len(set(found.x_iters))) == (0, 5, 5)
    assert np.isnan(found.interval).all()


def test_the_search_ends_when_no_t_is_left():
    found = minimize(lambda t: t, (1, 1 + 4e-15), 100)
    assert found.nfev < 20
    assert "no t is left" in found.message


def test_an_interrupt_carries_the_evaluations():
    def f(t):
        if t not in (0, 1):
            raise KeyboardInterrupt
        return t

    with pytest.raises(KeyboardInterrupt) as caught:
        minimize(f, (0, 1), 9)
    assert caught.value.result.nfev == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        pytest.param({"on_failure": "skip"}, "on_failure must be", id="on_failure"),
        pytest.param({"tol": 0}, "tol must be", id="tol"),
        pytest.param({"callback": 3}, "callback must be", id="callback"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        minimize(dips, (0, 1), **options)


def test_it_keeps_the_conventions_of_scipy():
    options = {"disp": True, "xatol": 1e-5, "xtol": 1e-5, "maxiter": 9, "budget": 20}
    found = minimize_scalar(lambda t: (t - 1) ** 2, bounds=Bounds(0, 4), method=minimize, options=options)
    assert (found.nit, found.nfev, found.x) == (9, 9, pytest.approx(1))
    assert minimize(lambda t: abs(t - 1), Bounds([0], [4]), tol=1e-300, maxfev=12).nit == 12
    with pytest.warns(BridgeminWarning, match="maximize is ignored; the options are budget, .*maximum"):
        minimize(lambda t: (t - 1) ** 2, (0, 4), maximize=True)


def test_it_is_a_method_of_minimize_in_one_variable():
    found = optimize.minimize(lambda x, c: (x[0] - c) ** 2, [3], args=(1,), bounds=Bounds(0, 4), method=minimize)
    assert (found.x.tolist(), found.success) == ([pytest.approx(1)], True)
    with pytest.raises(ValueError, match="one variable"):
        optimize.minimize(sum, [1, 2], bounds=[(0, 4)] * 2, method=minimize)
    with pytest.raises(ValueError, match="bounds are required"):
        minimize_scalar(abs, bracket=(0, 1), method=minimize)


def share_called_noisy(cases, sd):
    rng, warned = np.random.default_rng(0), []
    for case in cases:
        with warnings.catch_warnings(action="ignore", category=BridgeminWarning):
            found = minimize(lambda t, case=case: case.f(t) + sd * case.range * rng.standard_normal(), (0, 1))
        warned.append("looks noisy" in found.message)
    return np.mean(warned)


@pytest.mark.parametrize(
    "f",
    [lambda t: np.log(abs(t) + 1e-9), lambda t: abs(t) ** 0.25, lambda t: t**2 - np.exp(-((t / 0.002) ** 2))],
    ids=["logarithm", "cusp", "spike"],
)
def test_a_sharp_dip_is_no_noise(f):
    assert share_called_noisy((Case(lambda t, c=c: f(t - c), 0, 1) for c in np.linspace(0.1, 0.9, 8)), sd=0) == 0


def test_a_penalty_does_not_hide_noise():
    penalised = Case(lambda t: 1e10 if t > 0.95 else (t - 0.3) ** 2, 0, 0.5)
    assert share_called_noisy([penalised] * 20, sd=0.02) > 0


def test_noise_is_told_from_twelve_values_with_the_option_that_allows_for_it():
    optimizer = Optimizer((0, 1))
    optimizer.tell([0, 0.2, 0.4, 0.6, 0.8, 1], [0.25, 0.09, 0.01, 0.01, 0.09, 0.25])
    optimizer.tell(0.5 + np.arange(6) / 1000, [0.01, -0.02, 0.015, -0.005, 0.02, -0.01])
    with pytest.warns(BridgeminWarning, match="looks noisy.*noise='auto'|do not fit") as told:
        optimizer.result()
    assert "noise='auto'" in str(told[0].message)


def test_a_noisy_function_usually_gets_a_warning():
    # At the measured rate of 93%, under 26 of 40 has a chance of 4e-8.
    assert share_called_noisy(map(parabola, range(40)), sd=0.02) >= 26 / 40


@pytest.mark.parametrize("family", [parabola, steps, kinks, brownian], ids=lambda family: family.__name__)
def test_no_function_without_noise_is_called_noisy(family):
    # At a rate of 1%, over 4 of 15 has a chance of 3e-7.
    assert share_called_noisy(map(family, range(15)), sd=0) <= 4 / 15
