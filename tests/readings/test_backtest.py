from pathlib import Path
from unittest.mock import MagicMock

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.proportion import proportion_confint

from bridgemin import ConditionedBridge, backtest, fit, read_points
from bridgemin.files.arrays import read_arrays
from bridgemin.logbook import Logbook
from bridgemin.progress import showing
from bridgemin.readings.backtest.options import Schedule
from bridgemin.readings.backtest.scoring import error_bar
from bridgemin.readings.backtest.windows import plan_windows
from bridgemin.running.runner import Runner
from tests.support import FALSE_ALARM

COLUMNS = ["model", "windows", "coverage", "coverage_low", "coverage_high", "beyond", "score"]


def walk(rows, seed=0):
    return pd.Series(np.random.default_rng(seed).standard_normal(rows).cumsum(), name="x").rename_axis("t")


@pytest.mark.filterwarnings("ignore:the data contradict")
@pytest.mark.parametrize("maximum", [False, True], ids=["minimum", "maximum"])
def test_the_figures_are_those_of_a_plain_loop(maximum):
    x = walk(301).to_numpy()
    row = backtest(np.arange(301), x, every=4, readings=6, sigma2=0.3, maximum=maximum).to_frame().iloc[0]
    past, short, scores, widths = [], [], [], []
    for start in range(0, 281, 2):
        dense = -x[start : start + 21] if maximum else x[start : start + 21]
        low, high = ConditionedBridge(np.arange(0, 21, 4), dense[::4], 0.3).minimum.interval()
        widths.append(high - low)
        past.append(max(0, low - dense.min()))
        short.append(max(0, dense.min() - np.abs(np.diff(dense)).mean() - high))
        scores.append((high - low + 40 * (past[-1] + short[-1])) / np.sqrt(np.mean(np.diff(dense[::4]) ** 2)))
    assert row.windows == len(scores)
    assert row.coverage == pytest.approx(np.mean(np.add(past, short) == 0))
    side_by_side = 300 / 20
    wilson = proportion_confint(row.coverage * side_by_side, side_by_side, method="wilson")
    assert (row.coverage_low, row.coverage_high) == pytest.approx(wilson)
    assert 0 < row.beyond == pytest.approx(np.mean(np.array(past) > 0))
    assert row.width == pytest.approx(np.median(widths))
    assert row.score == pytest.approx(np.mean(scores))


def test_price_bars_are_judged_by_their_lows(shell, few_windows):
    close = 100 + walk(400).round(2)
    dates = pd.date_range("2020-01-01", periods=400)
    bars = pd.DataFrame({"Date": dates, "Open": close, "High": close, "Low": close - 30, "Close": close})
    bars.to_csv("bars.csv", index=False)
    assert shell.table("backtest", "bars.csv", "--sigma2", 1).beyond[0] == 1
    assert shell.table("backtest", "bars.csv", "--sigma2", 1, "--maximum").beyond[0] < 0.2
    found = backtest(read_points("bars.csv", columns=["Date", "Close"]), sigma2=1, bars=bars.set_index("Date")[::-1])
    assert found.summary() == shell("backtest", "bars.csv", "--sigma2", 1).stdout.rstrip()
    assert "lows and highs" in found.summary()


def test_the_command_and_python_agree_and_give_a_verdict(shell, monkeypatch, few_windows):
    monkeypatch.setattr("bridgemin.readings.backtest.trials.MOST_SLOW_WINDOWS", 6)
    series = pd.Series(np.sin(np.arange(300) / 12) + np.arange(300) / 90, name="x").rename_axis("t")
    series.to_csv("tide.csv")
    found, table = backtest(series), shell.table("backtest", "tide.csv")
    assert list(table)[:7] == COLUMNS
    assert list(table.model) == ["local", "auto", "learned"]
    assert table.windows[0] > table.windows[2] == 6
    pd.testing.assert_frame_equal(table, found.to_frame(), check_dtype=False)
    printed = shell("backtest", "tide.csv", "--plot", "coverage.png", "--out", "out").stdout
    assert found.summary() == printed.rstrip()
    assert "auto seems to run high" in printed
    assert Path("coverage.png").exists()
    assert len(found.plot().axes[0].lines) == 4


def test_a_short_file_says_how_many_rows_it_needs(shell, few_windows):
    walk(84).to_csv("short.csv")
    assert "needs at least 85 rows" in shell.refusal("backtest", "short.csv")
    walk(85).to_csv("enough.csv")
    assert "the figures are rough" in shell("backtest", "enough.csv").stderr


def test_windows_of_equal_readings_are_left_out_with_a_warning(shell, few_windows):
    walk(400).where(lambda x: x.index < 200, 0.0).to_csv("stuck.csv")
    assert "whose readings are all equal" in shell("backtest", "stuck.csv", "--sigma2", "auto").stderr


def test_the_error_bar_allows_for_overlap_and_one_that_does_not_fails():
    """A window of 40 rows starts at every row, and counts as a hit if the walk moved by under one sd across it."""
    hit = 2 * stats.norm.cdf(1) - 1
    moves = [np.abs(x[40:] - x[:-40]) for x in (walk(801, seed).to_numpy() for seed in range(300))]
    shares = [np.mean(move < np.sqrt(40)) for move in moves]

    def held(independent):
        return sum(low <= hit <= high for low, high in (error_bar(share, independent) for share in shares))

    assert held(800 / 40) >= stats.binom.ppf(FALSE_ALARM, len(shares), 0.95) > held(761)


@pytest.mark.filterwarnings("ignore:the data contradict", "ignore:an interval reaches", "ignore:all values are")
def test_the_other_questions_are_those_of_a_plain_loop():
    x = walk(121).to_numpy()
    row = backtest(np.arange(121), x, every=4, readings=4, sigma2=1, level=x[60]).to_frame().iloc[0]
    gaps, times, fills = [], [], []
    for start in np.linspace(0, 108, row.windows).astype(int):
        t, dense = start + np.arange(13), x[start : start + 13]
        model, hidden = fit(t[::4], dense[::4], sigma2=1), t % 4 != start % 4
        gap = model.estimate(since=t[4], until=t[8])
        gaps.append(gap.low <= dense[4:9].min() <= gap.high + np.abs(np.diff(dense[4:9])).mean())
        fine = np.linspace(t[0], t[-1], 24_001)
        truth, straight = (12 * np.mean(np.interp(fine, t[::k], dense[::k]) < x[60]) for k in (1, 4))
        times.append([abs(model.estimate(level=x[60]).time_past[x[60]].mean - truth), abs(straight - truth)])
        filled = model.fill(t[hidden])
        fills.append(
            [
                np.mean((filled.low <= dense[hidden]) & (dense[hidden] <= filled.high)),
                np.mean(abs(filled["median"] - dense[hidden])),
            ]
        )
    assert row.gap_coverage == pytest.approx(np.mean(gaps))
    assert [row.time_error, row.time_straight_error] == pytest.approx(np.mean(times, axis=0), abs=1e-3)
    assert [row.fill_coverage, row.fill_error] == pytest.approx(np.mean(fills, axis=0))


def test_each_schedule_keeps_the_rows_that_it_names():
    hours = pd.date_range("2026-03-01", periods=24 * 40, freq="h", tz="Europe/Berlin")
    points = read_arrays(hours, walk(len(hours)).to_numpy())

    def kept(**schedule):
        return np.array(plan_windows(points, Schedule.among({"readings": 6, **schedule}), Logbook()).kept)

    assert set(hours.hour[kept(at="7,13:00,19").ravel()]) == {7, 13, 19}
    assert np.all(np.diff(kept(every=4, outage=3)) == [4, 4, 16, 4, 4])
    at_random = np.diff(kept(every=4, random=True))
    assert (set(at_random.sum(axis=1)), at_random.min(), at_random.max() > 8) == ({20}, 1, True)


def test_any_number_of_processes_gives_the_same_and_a_terminal_a_bar(shell, monkeypatch, few_windows):
    walk(200).to_csv("walk.csv")
    words = ["backtest", "walk.csv", "--model", "local", "--random", "--format", "csv"]
    assert shell(*words, "--jobs", 2).stdout == shell(*words).stdout
    assert "need a record with dates" in shell.refusal("backtest", "walk.csv", "--at", 7)
    bars = []
    monkeypatch.setattr("tqdm.tqdm", lambda **settings: bars.append(MagicMock(total=settings["total"])) or bars[-1])
    with showing(True):
        assert list(Runner().map(abs, [-1, -2, -3])) == [1, 2, 3]
    assert bars[0].__enter__().update.call_count == bars[0].total == 3


@pytest.mark.filterwarnings("ignore:the data contradict")
def test_without_slack_a_right_model_is_about_right_and_a_wrong_one_is_told_which_way_it_errs(monkeypatch):
    monkeypatch.setattr("bridgemin.readings.backtest.windows.MOST_WINDOWS", 100)
    x = walk(3001).to_numpy()
    found = backtest(np.arange(3001), x, every=4, readings=7, sigma2=[1, 4, 0.1])
    right, rough, calm = found.to_frame().itertuples()
    assert right.strict_beyond < stats.binom.isf(FALSE_ALARM, 100, 0.025) / 100 < calm.strict_beyond
    assert [right.depth_ratio, right.passings_ratio] == pytest.approx([1, 1], abs=0.2)
    assert calm.depth_ratio < 0.5 < 2 < rough.depth_ratio
    for verdict in ("sigma2 = 1 is about right", "sigma2 = 4 runs high", "sigma2 = 0.1 runs low"):
        assert found.summary().count(verdict) == 2
