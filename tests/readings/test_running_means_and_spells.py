"""Running means and spells, against plain simulations on a fine grid."""

from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bridgemin import estimate, fit
from bridgemin.readings import running_mean
from bridgemin.readings.paths import blocks, inquiry
from tests.support import UNEVEN, Z, fine_paths, ignoring

T, X = map(np.array, UNEVEN)
SIGMA2, PATHS = 0.7, 3072
WINDOW, LASTING, LEVEL = 0.5, 0.25, 0.1


def agrees(mean, draws, count=PATHS):
    return abs(mean - np.mean(draws)) <= Z * np.std(draws) * np.sqrt(1 / count + 1 / len(draws))


@pytest.fixture(scope="module")
def running():
    """The ends of the whole windows, and each path's mean over each."""
    times, paths = fine_paths(T, X, SIGMA2)
    areas = np.cumsum(np.diff(times) * (paths[:, 1:] + paths[:, :-1]) / 2, axis=1)
    areas, lag = np.insert(areas, 0, 0, axis=1), round(WINDOW / times[1])
    return times[lag:], (areas[:, lag:] - areas[:, :-lag]) / WINDOW


def agrees_on_running(found, times, means, maximum=False):
    signed, level = (-means, -LEVEL) if maximum else (means, LEVEL)
    extremes, when = means[np.arange(len(means)), signed.argmin(axis=1)], times[signed.argmin(axis=1)]
    checks = [agrees(share, extremes < value) for share, value in [(0.025, found.low), (0.5, found.median)]]
    checks += [agrees(0.975, extremes < found.high), agrees(found.chances[LEVEL], signed.min(axis=1) <= level)]
    checks += [agrees(found.time_past[LEVEL].mean, np.trapezoid(1.0 * (signed <= level), times))]
    return all(checks) and abs(found.to_frame().t_median[0] - np.median(when)) < WINDOW / 4


@pytest.mark.parametrize("maximum", [False, True])
def test_the_running_mean_agrees_with_a_plain_simulation_and_another_window_does_not(running, maximum):
    right, wrong = (
        estimate(T, X, sigma2=SIGMA2, running=window, level=LEVEL, maximum=maximum) for window in (WINDOW, 0.2)
    )
    assert agrees_on_running(right, *running, maximum)
    assert not agrees_on_running(wrong, *running, maximum)


def test_the_running_mean_carries_across_blocks(running, monkeypatch):
    monkeypatch.setattr(blocks, "STEPS_IN_A_BLOCK", 8)
    monkeypatch.setattr(running_mean, "VALUES_IN_A_BLOCK", 2**14)
    found = estimate(T, X, sigma2=SIGMA2, running=WINDOW, level=LEVEL)
    times, means = running
    assert agrees(0.5, means.min(axis=1) < found.median)
    assert agrees(found.time_past[LEVEL].mean, np.trapezoid(1.0 * (means <= LEVEL), times))


def test_one_whole_window_has_the_law_of_the_mean():
    found = estimate(T, X, sigma2=SIGMA2, running=2 - 1e-6)
    law = stats.norm(np.trapezoid(X, T) / 2, np.sqrt(SIGMA2 * np.sum(np.diff(T) ** 3) / 12) / 2)
    assert law.cdf([found.low, found.high]) == pytest.approx([0.025, 0.975], abs=Z * 0.156 / np.sqrt(PATHS))


@pytest.mark.parametrize("model", ["learned", "local"])
@ignoring("an interval reaches", "all values are", ".* lies far below")
def test_the_lowest_week_of_a_long_daily_record_is_that_of_a_rolling_mean(model):
    """One day is far lower than the lowest week, so its gaps must not be the only ones drawn."""
    days = pd.date_range("2020-01-01", periods=900)
    flow = pd.Series(50 + np.random.default_rng(0).normal(0, 0.3, 900).cumsum(), days)
    flow.iloc[600:612] -= 20 * np.sin(np.arange(12) / 11 * np.pi)
    flow.iloc[200] = 5
    weeks = flow.rolling(2).mean().rolling(7).mean()
    found = estimate(flow, running="7d", model=model)
    assert found.low - 0.2 < weeks.min() < found.high + 0.2
    assert found.high - found.low < 4
    assert abs(found.to_frame().t_median[0] - weeks.idxmin()) <= pd.Timedelta(days=1)
    assert "Lowest reading" not in found.summary()
    assert "running mean over the last 7 days" in found.summary()
    assert "of the mean of x over 7 days" in found.plot().axes[0].get_title(loc="left")


@ignoring(".* lies far below", "the points do not fit")
def test_a_window_belongs_to_the_period_of_its_end_and_only_whole_windows_count():
    x = pd.Series(10.0, pd.date_range("2026-01-01", "2026-03-01"))
    x["2026-01-25":"2026-01-31"] = 3
    months = fit(x + 0.01 * np.sin(np.arange(len(x))), sigma2=1.5).estimate_per("month", running="6d")
    assert months.since[0] == pd.Timestamp("2026-01-07")
    assert months["median"].tolist() == pytest.approx([3, 3 + 3.5 / 6], abs=0.1)
    with pytest.raises(ValueError, match="no whole window ends before 2026-03-01"):
        estimate(x, sigma2=1, running="100d")


@ignoring("the data contradict", "the points do not fit")
def test_a_running_mean_that_is_all_but_known_crosses_a_level_between_its_steps():
    t = np.arange(11.0)
    found = estimate(t, 10 - t, sigma2=1e-8, running=4, level=4.9)
    assert found.first_past[4.9] == pytest.approx([7.1] * 3, abs=1e-3)
    assert found.time_past[4.9] == pytest.approx([2.9] * 3, abs=1e-3)


@pytest.fixture(scope="module")
def spells():
    """For each path, the start and the length of each spell, counted one sample at a time."""
    times, paths = fine_paths(T, X, SIGMA2, count=5000)
    step, found = LASTING / 5, []
    for path in paths[:, : -1 : round(step / times[1])]:
        runs = (list(run) for below, run in groupby(range(len(path)), lambda at, x=path: x[at] <= LEVEL) if below)
        found.append([(run[0] * step, len(run) * step) for run in runs if len(run) >= 5])
    return found


def agrees_on_spells(chance, number, longest, spells):
    counts = np.array(list(map(len, spells)))
    lengths = [max((length for _, length in one), default=0) for one in spells]
    return agrees(chance, counts > 0) and agrees(number, counts) and agrees(longest, lengths)


@pytest.mark.parametrize("steps_in_a_block", [2**16, 4])
def test_spells_agree_with_a_plain_count_also_across_blocks(spells, monkeypatch, steps_in_a_block):
    monkeypatch.setattr(blocks, "STEPS_IN_A_BLOCK", steps_in_a_block)
    monkeypatch.setattr(blocks, "VALUES_IN_A_BLOCK", 2**15)
    chance, number, longest = estimate(T, X, sigma2=SIGMA2, level=LEVEL, lasting=LASTING).spells[LEVEL]
    assert agrees_on_spells(chance, number.mean, longest.mean, spells)
    assert (number.low, number.high) == tuple(np.quantile(list(map(len, spells)), [0.025, 0.975]))


def test_spells_of_a_wrong_variance_or_length_fail_that_check_and_a_mirror_image_passes(spells):
    def passes(x=X, level=LEVEL, sigma2=SIGMA2, lasting=LASTING, maximum=False):
        chance, number, longest = estimate(T, x, sigma2=sigma2, level=level, lasting=lasting, maximum=maximum).spells[
            level
        ]
        return agrees_on_spells(chance, number.mean, longest.mean, spells)

    assert passes(-X, -LEVEL, maximum=True)
    assert not passes(sigma2=SIGMA2 / 3)
    assert not passes(lasting=0.8 * LASTING)


def test_a_spell_counts_once_in_the_period_in_which_it_starts(spells):
    model = fit(T, X, sigma2=SIGMA2)
    periods = model.estimate_per(0.5, level=LEVEL, lasting=LASTING)
    for row in periods.to_dict("records"):
        own = [[spell for spell in one if row["since"] <= spell[0] + 1e-9 < row["until"]] for one in spells]
        assert agrees_on_spells(*(row[f"{name}_below_0.1"] for name in ("chance_spell", "spells", "longest")), own)
    whole = model.estimate(level=LEVEL, lasting=LASTING).spells[LEVEL]
    assert periods["spells_below_0.1"].sum() == pytest.approx(whole.number.mean)


@pytest.mark.parametrize("most_gaps", [256, 10**6])
@ignoring("the data contradict", "the points do not fit", ".* far below")
def test_a_dense_record_has_the_spells_that_can_be_counted_in_it(monkeypatch, most_gaps):
    """Both when only the gaps near the level are drawn, and when all are."""
    monkeypatch.setattr(inquiry, "MOST_GAPS", most_gaps)
    x = pd.Series(100.0, pd.date_range("2026-05-01", periods=400, freq="5min"))
    for first, rows in [(20, 2), (100, 6), (200, 1), (300, 12)]:
        x.iloc[first : first + rows] = 40
    found = estimate(x, sigma2=1, level=70, lasting="15min")
    chance, number, longest = found.spells[70]
    assert (chance, *number) == (1, 2, 2, 2)
    assert longest.mean * 24 * 60 == pytest.approx(60, abs=3)
    assert "of 15 minutes or more, if the series is checked every 3 minutes" in found.summary()
    assert "Spells below 70:  2, with at least 95% probability" in found.summary()


def test_spells_need_a_level_and_a_length_that_can_be_drawn(shell):
    shell.write("a.csv", "t,x\n0,1\n1,2\n2,1.5\n3,3\n4,2\n")
    assert "give --level too" in shell.refusal("estimate", "a.csv", "--lasting", 1)
    assert "over the limit" in shell.refusal("estimate", "a.csv", "--lasting", 1e-9, "--level", 1)
