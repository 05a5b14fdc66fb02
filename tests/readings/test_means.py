"""Means, totals and loads, against closed forms and plain simulations."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bridgemin import BridgeminWarning, backtest, estimate, fit
from bridgemin.readings.paths import blocks
from bridgemin.readings.questions.mean import TimeAverage
from tests.support import FALSE_ALARM, ROOT, UNEVEN, Z, fine_paths, ignoring, inquire

T, X = map(np.array, UNEVEN)
SIGMA2 = 0.7
DAYS = pd.date_range("2026-01-05", periods=120)
FLOW = pd.Series(np.exp(np.sin(np.arange(120) / 5)), DAYS)
NITRATE = pd.Series(8 + np.random.default_rng(0).normal(0, 0.3, 120).cumsum(), DAYS)
PATHS = 3072
UNRELATED = ignoring("the readings do not show that the series follows the guide", "the guide", "in the guide")


def normal_interval(mean, variance):
    return (mean, *stats.norm.interval(0.95, mean, np.sqrt(variance)))


def is_near_draws(found, draws, count=PATHS):
    """Whether the mean and the ends of the interval are those of these draws, within the error of both samples."""
    error = Z * np.sqrt(1 / count + 1 / len(draws))
    shares = np.array([np.mean(draws < found.low), np.mean(draws > found.high)])
    return abs(found.mean - draws.mean()) < error * draws.std() and all(abs(shares - 0.025) < error * 0.156)


@settings(max_examples=20)
@given(st.lists(st.tuples(st.floats(0.1, 5), st.floats(-1, 1)), min_size=2, max_size=6), st.floats(0.5, 9))
def test_under_a_given_variance_the_total_is_normal_about_the_trapezoid_rule(steps, sigma2):
    lengths, x = np.transpose(steps)
    t = lengths.cumsum()
    found_mean, found_total = TimeAverage(inquire(t, x, sigma2, mean=True)).mean_and_total
    total = normal_interval(np.trapezoid(x, t), sigma2 * np.sum(np.diff(t) ** 3) / 12)
    assert found_total == pytest.approx(total, abs=1e-8)
    assert found_mean == pytest.approx(np.divide(total, np.ptp(t)), abs=1e-8)


@pytest.mark.parametrize(("since", "until"), [(0.1, 1.7), (0.5, 0.6), (1.1, 3.0)])
def test_a_stretch_that_ends_between_or_after_readings_agrees_with_a_plain_simulation(since, until):
    times, paths = fine_paths(T, X, SIGMA2, until=3.0)
    inside = (times > since - 1e-9) & (times < until + 1e-9)
    draws = np.trapezoid(paths[:, inside], times[inside])
    found = estimate(T, X, sigma2=SIGMA2, mean=True, since=since, until=until).total
    assert is_near_draws(found, draws)
    assert not is_near_draws(estimate(T, X, sigma2=3 * SIGMA2, mean=True, since=since, until=until).total, draws)


@pytest.mark.parametrize(
    ("options", "values_of"),
    [({"log": True}, np.exp), ({"floor": -0.1}, lambda paths: np.maximum(paths, -0.1))],
    ids=["log", "floor"],
)
def test_a_logarithm_or_a_floor_bends_the_area_as_in_a_plain_simulation(options, values_of):
    times, paths = fine_paths(T, X, SIGMA2)
    found = estimate(T, values_of(X), sigma2=SIGMA2, mean=True, **options).total
    assert is_near_draws(found, np.trapezoid(values_of(paths), times))
    assert found.mean > np.trapezoid(values_of(X), T) + 0.01


@UNRELATED
@pytest.mark.parametrize("steps_in_a_block", [2**16, 32])
def test_a_load_is_the_integral_of_each_path_times_the_flow(monkeypatch, steps_in_a_block):
    model = fit(NITRATE[::17], guide=FLOW)
    paths = model.paths("6h", count=4000)
    flow = FLOW.resample("6h").interpolate().to_numpy()
    monkeypatch.setattr(blocks, "STEPS_IN_A_BLOCK", steps_in_a_block)
    found = model.estimate(weighted=True)
    assert is_near_draws(found.total, np.trapezoid(paths.to_numpy().T * flow, dx=0.25))
    assert not is_near_draws(found.total, np.trapezoid(paths.to_numpy().T * flow.mean(), dx=0.25))
    assert np.divide(found.total, found.mean) == pytest.approx(np.trapezoid(FLOW))


@UNRELATED
def test_a_guide_weighs_even_where_it_explains_nothing():
    read, flood = pd.Series(np.linspace(1, 9, 120), DAYS)[::17] + NITRATE[::17], 1e-9 + 0 * FLOW
    flood[DAYS[-3:]] = 1
    found = estimate(read, guide=flood, weighted=True)
    assert found.mean.mean == pytest.approx(read.iloc[-1], abs=0.5)
    assert "Weighted mean: " in found.summary()
    assert "(value times guide times days)" in found.summary()


@pytest.mark.parametrize("options", [{"model": "local"}, {}, {"guide": FLOW}], ids=["local", "learned", "load"])
@UNRELATED
def test_totals_add_over_periods(options):
    model, asked = fit(NITRATE[::17], **options), {"mean": True, "weighted": "guide" in options}
    whole, months = model.estimate(**asked).total, model.estimate_per("month", **asked)
    assert len(months) == 5
    assert months.total.sum() == pytest.approx(whole.mean, abs=0.02 * (whole.high - whole.low))
    assert months.total_low.sum() < whole.low < whole.high < months.total_high.sum()


@ignoring("the points do not fit")
def test_hours_count_only_their_own_time():
    times = pd.date_range("2026-03-02", periods=24 * 4 + 1, freq="h")
    x = pd.Series(np.where((times.hour >= 8) & (times.hour <= 14), 5.0, 1.0), times)
    found = estimate(x, sigma2=32, hours="08:00-14:00", mean=True)
    assert found.total == pytest.approx(normal_interval(5.0, 32 * 24 / 24**3 / 12))
    assert found.mean == pytest.approx(found.total)


@ignoring("an interval reaches")
def test_the_interval_of_learned_holds_on_series_whose_mean_is_known():
    rng, t, held = np.random.default_rng(0), np.arange(20 * 24 + 1) / 24, []
    for _ in range(12):
        x = 3 * np.sin(2 * np.pi * t) + 0.2 * rng.standard_normal(len(t)).cumsum()
        days = fit(t[::10], x[::10]).estimate_per(1, mean=True)
        truths = [np.trapezoid(x[start : start + 25]) / 24 for start in range(0, 480, 24)]
        held += list((days.mean_low < truths) & (truths < days.mean_high))
        assert np.median(days.mean_high - days.mean_low) < 1
    assert stats.binomtest(sum(held), len(held), 0.95, "less").pvalue > FALSE_ALARM


def test_a_long_stretch_that_is_drawn_in_small_blocks_has_the_closed_form(monkeypatch):
    t = np.arange(600.0)
    x = np.random.default_rng(0).standard_normal(600).cumsum()
    monkeypatch.setattr(blocks, "STEPS_IN_A_BLOCK", 64)
    found = estimate(t, x, sigma2=1, mean=True, since=1e-9).total
    assert found == pytest.approx(normal_interval(np.trapezoid(x, t), 599 / 12))


@pytest.mark.parametrize(
    ("guide", "message"),
    [
        (None, "so give guide too"),
        (FLOW.drop(DAYS[40:50]), "no values to weight by from 2026-02-13 to 2026-02-24"),
        (FLOW[3:], "no values to weight by from 2026-01-05 to 2026-01-08"),
        (FLOW[:-3], "no values to weight by from 2026-05-01 to 2026-05-04"),
        (FLOW.where(DAYS != "2026-02-02", -1.0), "cannot be negative, but the guide is -1 at 2026-02-02"),
    ],
    ids=["none", "hole", "late", "early", "negative"],
)
@UNRELATED
def test_weights_that_are_missing_or_negative_are_refused_with_their_place(guide, message):
    with pytest.raises(ValueError, match=message):
        estimate(NITRATE[::17], guide=guide, weighted=True)


@UNRELATED
def test_a_hole_outside_the_stretch_does_not_matter():
    whole, holed = (
        estimate(NITRATE[::17], guide=guide, weighted=True, since="2026-03-01").total
        for guide in (FLOW, FLOW.drop(DAYS[40:50]))
    )
    assert holed == pytest.approx(whole, abs=0.05 * (whole.high - whole.low))


@UNRELATED
def test_a_dry_period_has_no_load_and_no_mean():
    dry = FLOW.where((DAYS < "2026-02-01") | (DAYS > "2026-03-01"), 0.0)
    february = fit(NITRATE[::17], guide=dry).estimate_per("month", weighted=True).iloc[1]
    assert february.total == february.total_high == 0
    assert np.isnan(february["mean"])


@pytest.mark.parametrize("asked", [{"mean": True}, {"running": "7d"}, {"level": 7, "lasting": "3d"}], ids=str)
def test_readings_on_one_weekday_get_a_warning_for_these_answers_alone(asked):
    with pytest.warns(BridgeminWarning, match="fall on Mondays, so the answer leaves out any weekly cycle"):
        estimate(NITRATE[::7], **asked)
    estimate(NITRATE[::7])
    estimate(NITRATE[::6], **asked)
    estimate(NITRATE[::7], cycle="none", **asked)


def test_the_backtest_scores_the_mean(monkeypatch):
    monkeypatch.setattr("bridgemin.readings.backtest.windows.MOST_WINDOWS", 300)
    x = np.random.default_rng(0).standard_normal(30_001).cumsum()
    row = backtest(np.arange(len(x)), x, sigma2=1, readings=11, every=10).to_frame().iloc[0]
    assert row.mean_width == pytest.approx(2 * 1.96 * np.sqrt(10 * 10**3 / 12) / 100, rel=1e-3)
    assert row.mean_error == pytest.approx(row.mean_straight_error)
    assert row.mean_coverage == pytest.approx(0.95, abs=Z * np.sqrt(0.95 * 0.05 / 300))


def test_the_page_has_the_sentences_the_warnings_the_plot_and_the_command(shell):
    shell.write("my *orchard*.csv", (ROOT / "configs/examples/orchard.csv").read_text())
    words = "estimate", "my *orchard*.csv", "--mean", "--level", 0, "--level", -1
    printed = shell(*words, "--out", "out").stdout
    page = Path("out/estimate.md").read_text()
    assert page.startswith("# my \\*orchard\\*.csv\n")
    (mean,) = (" ".join(line.split()) for line in printed.splitlines() if line.startswith("Mean:"))
    assert f"- {mean}\n" in page
    assert f"- {mean}\n" in shell(*words, "--format", "markdown").stdout
    assert "no reading" in page.partition("## Warnings")[2]
    assert "![The plot](estimate.png)" in page
    assert Path("out/estimate.png").exists()
    assert "    bridgemin estimate 'my *orchard*.csv' --mean --level 0 --level -1\n" in page
    assert "estimate.md" in json.loads(Path("out/manifest.json").read_text())["pages"]


def test_fill_marks_the_readings_in_the_shell_and_python_keeps_its_columns(shell):
    shell.write("a.csv", "t,x\n0,1\n0.3,2\n0.45,1.5\n0.7,3\n1,2\n")
    table = shell.table("fill", "a.csv", "--every", 0.1, "--paths", 1, "--sigma2", 4)
    assert list(table) == ["t", "median", "low", "high", "path_1", "is_reading"]
    assert table.t[table.is_reading].tolist() == pytest.approx([0, 0.3, 0.7, 1])
    assert list(fit(T, X, sigma2=SIGMA2).fill(0.1)) == ["median", "low", "high"]
