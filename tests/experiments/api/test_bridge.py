import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import bridgemin
from bridgemin import ConditionedBridge
from tests.support import UNEVEN, ignoring


def test_only_the_listed_names_are_offered_and_they_load_late():
    assert all(callable(getattr(bridgemin, name)) for name in bridgemin.__all__)
    assert not hasattr(bridgemin, "Pieces")
    check = "import sys, bridgemin.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_lists_arrays_and_series_in_any_order_are_the_same():
    t, x = map(np.array, UNEVEN)
    expected, shuffled = ConditionedBridge(*UNEVEN).interval_probabilities(), [3, 0, 4, 1, 2, 0]
    for kind in (list, np.array, lambda values: pd.Series(values, index=list("abcdef"))):
        assert np.array_equal(
            ConditionedBridge(kind(t[shuffled]), kind(x[shuffled])).interval_probabilities(), expected
        )


def test_the_callers_arrays_are_neither_shared_nor_frozen():
    t, x = map(np.array, UNEVEN)
    bridge = ConditionedBridge(t, x)
    x[0] = -99
    assert bridge.x[0] == 0.2


@pytest.mark.parametrize("which", ["minimum", "argmin"])
def test_laws_broadcast_like_scipys(which):
    law = getattr(ConditionedBridge(*UNEVEN), which)
    for method in (law.pdf, law.cdf, law.sf, law.ppf):
        assert isinstance(method(0.4), float)
        assert method(np.full((2, 3), 0.4)) == pytest.approx(np.full((2, 3), method(0.4)), rel=1e-14)
        assert method([]).shape == (0,)
        assert np.isnan(method(np.nan))
    assert law.cdf([-np.inf, -1e300, 1e300, np.inf]).tolist() == [0, 0, 1, 1]
    assert law.pdf([-np.inf, -1e300, np.inf]).tolist() == [0, 0, 0]
    assert tuple(law.ppf([0, 1])) == law.support()
    assert np.isnan(law.ppf([-0.1, 1.1])).all()
    assert law.cdf(law.interval(0.9)) == pytest.approx([0.05, 0.95])


@ignoring("sigma2 is estimated from only")
def test_auto_is_the_mean_squared_increment_per_unit_of_time():
    assert ConditionedBridge([0, 1, 5], [0, 3, 1], "auto").sigma2 == pytest.approx((9 / 1 + 4 / 4) / 2)


def test_a_seed_or_a_generator_repeats_the_draws():
    bridge = ConditionedBridge(*UNEVEN)
    assert np.array_equal(bridge.sample(50, rng=3), bridge.sample(50, rng=np.random.default_rng(3)))
    assert not np.array_equal(bridge.sample(50), bridge.sample(50))
    assert bridge.sample(0).minimum.shape == (0,)


DAYS = pd.to_datetime(["2026-03-01", "2026-03-02", "2026-03-05"])
REFUSALS = {
    "one point": (lambda: ConditionedBridge([0], [0]), "at least two"),
    "unequal lengths": (lambda: ConditionedBridge([0, 1], [0]), "t has 2 values but x has 1"),
    "NaN": (lambda: ConditionedBridge([0, 1], [0, np.nan]), "x must be finite.*position 1"),
    "two values at a time": (lambda: ConditionedBridge([0, 1, 0], [0, 1, 2]), "t = 0 has two values"),
    "two values at a date": (lambda: ConditionedBridge(DAYS[[0, 1, 0]], [0, 1, 2]), "2026-03-01 has two values"),
    "a matrix": (lambda: ConditionedBridge([[0, 1]], [[0, 1]]), "one-dimensional"),
    "durations as values": (lambda: ConditionedBridge([0, 1, 2], DAYS - DAYS[0]), "x must hold real numbers"),
    "masked": (lambda: ConditionedBridge([0, 1], np.ma.array([0, 1], mask=[0, 1])), "masked"),
    "no variance": (lambda: ConditionedBridge([0, 1], [0, 1], 0), "sigma2 must be a positive"),
    "an unknown model": (lambda: ConditionedBridge([0, 1], [0, 1], "locale"), "'local' or 'auto', not 'locale'"),
    "equal values, auto": (lambda: ConditionedBridge([0, 1], [2, 2], "auto"), "all values are equal"),
    "equal values, local": (lambda: ConditionedBridge([0, 1], [2, 2], "local"), "all values are equal"),
    "until too early": (lambda: ConditionedBridge([0, 1], [0, 1], until=1), "until must be"),
    "a number beside dates": (lambda: ConditionedBridge(DAYS, [0, 1, 2], until=9), "until must be a date"),
    "a date beside numbers": (lambda: ConditionedBridge([0, 1], [0, 1], until=DAYS[0]), "until must be a number"),
    "no logarithm": (lambda: ConditionedBridge([0, 7], [1, 0], log=True), "t = 7.*above 0"),
    "out of scale": (lambda: ConditionedBridge([0, 1], [-1e308, 1e308]), "differ too much in scale"),
    "half a draw": (lambda: ConditionedBridge([0, 1], [0, 1]).sample(2.5), "whole number"),
}


@pytest.mark.parametrize(("call", "message"), REFUSALS.values(), ids=REFUSALS)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_dates_go_in_and_come_back(zone):
    dates, x = DAYS.tz_localize(zone), [1.0, 0.2, 0.9]
    dated = ConditionedBridge(pd.Series(x, dates), sigma2=0.5, until=dates[0] + pd.Timedelta(days=6))
    plain = ConditionedBridge([0, 1, 4], x, 0.5, until=6)

    def days(found):
        return (found - dates[0]) / pd.Timedelta(days=1)

    assert list(dated.t) == list(dates)
    assert dated.minimum.mean() == plain.minimum.mean()
    assert dated.argmin.cdf(dates[1]) == plain.argmin.cdf(1)
    for method in ("mean", "median"):
        assert days(getattr(dated.argmax, method)()) == pytest.approx(getattr(plain.argmax, method)(), abs=2e-5)
    assert [days(end) for end in dated.argmin.interval()] == pytest.approx(plain.argmin.interval(), abs=2e-5)
    assert dated.argmin.std() / pd.Timedelta(days=1) == pytest.approx(plain.argmin.std())
    assert list(days(dated.sample(5, rng=1).argmin)) == pytest.approx(plain.sample(5, rng=1).argmin, abs=2e-5)
    assert dated.argmin.rvs((2, 3), rng=1).shape == (2, 3)
    assert "2026-03-0" in repr(dated.argmin)


@pytest.mark.parametrize("sigma2", [0.7, "local"])
def test_the_maximum_is_the_mirror_of_the_minimum(sigma2):
    t, x = np.array(UNEVEN)
    bridge, mirror = ConditionedBridge(t, x, sigma2, until=3), ConditionedBridge(t, -x, sigma2, until=3)
    assert bridge.maximum.ppf([0.1, 0.7]) == pytest.approx(-mirror.minimum.isf([0.1, 0.7]))
    assert bridge.maximum.sf(1.0) == pytest.approx(mirror.minimum.cdf(-1.0))
    assert (bridge.maximum.mean(), bridge.maximum.std()) == pytest.approx(
        (-mirror.minimum.mean(), mirror.minimum.std())
    )
    assert bridge.argmax.mean() == pytest.approx(mirror.argmin.mean())
    assert bridge.interval_probabilities(maximum=True) == pytest.approx(mirror.interval_probabilities())


def test_log_answers_in_the_units_of_the_values():
    t, x = np.array(UNEVEN)
    logged, plain = ConditionedBridge(t, np.exp(x), 0.7, log=True), ConditionedBridge(t, x, 0.7)
    assert logged.minimum.interval() == pytest.approx(np.exp(plain.minimum.interval()))
    assert logged.maximum.interval() == pytest.approx(np.exp(plain.maximum.interval()))
    assert logged.sample(4, rng=1).minimum == pytest.approx(np.exp(plain.sample(4, rng=1).minimum))
    assert logged.minimum.support()[0] == logged.minimum.cdf(-1) == 0


def test_a_maximum_too_uncertain_for_a_mean_has_none():
    law = ConditionedBridge([0, 1], [1, 2], 5000.0, log=True).maximum
    with pytest.raises(bridgemin.AccuracyError):
        law.std()
    assert 2 < law.median() < np.inf


def test_draws_take_scipys_arguments_and_a_law_describes_itself():
    law = ConditionedBridge([0, 1], [0, 0]).minimum
    assert law.rvs(random_state=1) == law.rvs(size=1, rng=1)[0]
    assert law.rvs((2, 3), np.random.RandomState(1)).shape == (2, 3)
    # The median of this minimum is -sqrt(log(2)/2).
    assert repr(law).startswith(f"<Law of the minimum: median {-np.sqrt(np.log(2) / 2):.6g}, 95% between")


SMOOTH = np.arange(40.0), np.sin(np.arange(40) / 4)
WARNINGS = {
    "only 5 points": (*UNEVEN, "auto"),
    "smoother than": (*SMOOTH, "auto"),
    "contradict sigma2 = 50": (*UNEVEN, 5e4),
    "--log": ([0, 1, 2, 3, 4], [1, 30, 900, 200, 50], "local"),
}


@pytest.mark.parametrize("phrase", WARNINGS)
def test_python_warns_as_the_command_line_does(shell, phrase):
    t, x, sigma2 = WARNINGS[phrase]
    with pytest.warns(bridgemin.BridgeminWarning) as caught:
        ConditionedBridge(t, x, sigma2)
    pd.DataFrame({"t": t, "x": x}).to_csv("points.csv", index=False)
    printed = shell("prob-interval", "points.csv", "--sigma2", sigma2).stderr
    in_flags = [re.sub(r"(\w+)=(True|'(\w+)')", r"--\1 \3", str(warning.message)).strip() for warning in caught]
    assert printed.splitlines() == [f"Warning: points.csv: {warning}" for warning in in_flags]
    assert not any("--" in str(warning.message) for warning in caught)
    assert phrase in printed
    assert caught[0].filename == __file__


def test_a_series_is_data_and_the_papers_example_is_not(recwarn):
    ConditionedBridge([0, 0.25, 0.5, 0.75, 1], [0, 0, 0, 0, 0])
    assert not recwarn
    ConditionedBridge(pd.Series([1.0, np.nan, 2.0], DAYS))
    assert [str(warning.message)[:20] for warning in recwarn] == ["skipped 1 row with a", "sigma2 was left at 1"]
