"""`integer`, `floor` and `ceiling`."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from bridgemin import AccuracyError, Optimizer, minimize
from bridgemin.search.state import DRAWS
from tests.support import FALSE_ALARM

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")
THREADS, SECONDS = [1, 8, 16, 32, 64], np.array([61.2, 11.3, 7.9, 9.1, 14.8])
RUN_TIMES = "".join(f"{t},{x}\n" for t, x in zip(THREADS, SECONDS, strict=True))


def result(t, x, **options):
    optimizer = Optimizer((t[0], t[-1]), **options)
    optimizer.tell(t, x)
    return optimizer.result()


@settings(max_examples=30)
@given(st.integers(-(10**14), 10**14), st.integers(2, 24), st.integers(1, 5), st.booleans(), st.integers(0, 99))
def test_each_whole_number_is_asked_for_once_and_then_the_interval_closes(low, count, batch, is_smooth, seed):
    rng = np.random.default_rng(seed)
    values = (np.arange(count) - count * rng.random()) ** 2 if is_smooth else rng.normal(size=count)
    values[1:][rng.random(count - 1) < 0.1] = np.nan
    optimizer, asked = Optimizer((low, low + count - 1), integer=True), []
    while len(asked) < count:
        t = optimizer.ask(batch)
        optimizer.tell(t, values[t - low])
        asked += t.tolist()
    assert sorted(asked) == list(range(low, low + count))
    found = optimizer.result()
    assert (found.x, found.interval) == (low + np.nanargmin(values), (np.nanmin(values),) * 2)
    assert (found.expected_gain, found.model) == (0, "exhaustive")
    with pytest.raises(AccuracyError, match="no whole number is left"):
        optimizer.ask()


@pytest.mark.parametrize("options", [{"budget": 30}, {"budget": 4, "tol": 1e-9}])
def test_minimize_passes_integers_and_ends_when_all_are_tried(options):
    found = minimize([3, 1, 4, 2].__getitem__, (0, 3), integer=True, **options)
    assert (found.x, found.nfev, found.success, found.x_iters.dtype.kind) == (1, 4, True, "i")
    assert "the search is done" in found.message


@pytest.mark.parametrize("sign", [1, -1])
def test_with_one_whole_number_left_the_brownian_gain_is_that_of_one_normal_value(sign):
    found = result([0, 2], [0, 0.6 * sign], integer=True, sigma2=2, maximum=sign < 0)
    law, limit = stats.norm(0.3, 1), stats.norm.isf(FALSE_ALARM / 4) / np.sqrt(DRAWS)
    assert found.expected_gain == pytest.approx(law.expect(np.negative, ub=0), abs=limit * 0.5)
    far_end, near_end = sign * np.array(found.interval[::sign])
    assert (law.cdf(far_end), near_end) == (pytest.approx(0.025, abs=limit * np.sqrt(0.025 * 0.975)), 0)


def test_a_smooth_dip_between_two_whole_numbers_is_no_gain():
    t = np.array([0, 5, 9, 10, 11, 12, 16, 20])
    assert result(t, (t - 10.4) ** 2).expected_gain > 0.15
    assert result(t, (t - 10.4) ** 2, integer=True).expected_gain == 0
    t = np.delete(t, 3)
    assert result(t, (t - 10.4) ** 2, integer=True).expected_gain == pytest.approx(0.6**2 - 0.4**2)


def test_with_noise_whole_numbers_repeat_and_the_interval_is_for_the_best_of_them():
    rng = np.random.default_rng(0)
    found = minimize(lambda t: rng.normal([9, 3, 8, 1, 7][t], 0.01), (0, 4), 10, integer=True, noise=0.01)
    assert (found.x, found.nfev, found.expected_gain) == (3, 10, 0)
    assert found.interval == pytest.approx((1, 1), abs=0.05)


def test_a_fraction_or_a_date_is_refused():
    with pytest.raises(ValueError, match=r"whole numbers .*, not 0\.5"):
        Optimizer((0.5, 4), integer=True)
    with pytest.raises(ValueError, match=r"whole numbers .*, not 1\.5"):
        Optimizer((0, 4), integer=True).tell(1.5, 0)
    with pytest.raises(ValueError, match=r"whole numbers .*, not 2026-01-01"):
        Optimizer(np.array(["2026-01-01", "2026-01-09"], "datetime64[D]"), integer=True)


def test_suggest_prints_whole_numbers_and_says_when_it_is_done(shell):
    words = ["suggest", "--points", "-", "--integer"]
    assert shell(*words, "-n", 5, stdin="1,3\n3,2").stdout.split()[-2:] == ["---", "2"]
    assert "the search is done" in shell(*words, "--plot", "done.png", stdin="1,3\n3,2\n2,1").stdout
    assert shell(*words, "--format", "csv", stdin="1,3\n3,2\n2,1").stdout.split()[1].startswith(",2,1.0,1.0,1.0,0.0,")


@pytest.mark.parametrize("floor", [-0.02, -0.7, -3])
def test_the_gain_above_a_floor_is_the_integral_of_the_bridges_law(floor):
    exact, _ = integrate.quad(lambda level: np.exp(-2 * level * (level - 1)), floor, 0)
    assert result([0, 1], [0, 1], sigma2=1, floor=floor).expected_gain == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("options", [{}, {"integer": True}, {"noise": 5}], ids=str)
@pytest.mark.parametrize(("sign", "bound"), [(1, "floor"), (-1, "ceiling")])
def test_a_bound_is_advised_and_then_holds_the_interval_and_the_gain(sign, bound, options):
    options = {"maximum": sign < 0, **options}
    free, held = (result(THREADS, sign * SECONDS, **options, **more) for more in ({}, {bound: 0}))
    assert f"say so with {bound}=0" in free.message
    assert "say so" not in held.message + result(THREADS, sign * (SECONDS - 9), **options).message
    assert held.interval[::sign] == (0, free.interval[::sign][1])
    assert 0 < held.expected_gain < min(free.expected_gain, max(np.abs(held.interval)))


def test_a_smooth_functions_gain_stops_at_the_floor():
    t = np.linspace(-4.5, 4.5, 10)
    found = result(t, t**2, floor=0.2)
    assert (found.model, found.interval, found.expected_gain) == ("smooth", (0.2, 0.25), pytest.approx(0.05))


def test_suggest_advises_a_floor_and_refuses_a_value_under_it(shell):
    assert "say so with --floor 0" in shell("suggest", "--points", "-", stdin=RUN_TIMES).stderr
    assert "minimum: 0 to 7.9" in shell("suggest", "--points", "-", "--floor", 0, stdin=RUN_TIMES).stdout
    assert "at least 8, not 7.9" in shell.refusal("suggest", "--points", "-", "--floor", 8, stdin=RUN_TIMES)
