"""The right answers to inputs in which two features meet, beyond what `test_every_question_and_model.py` compares."""

import re

import numpy as np
import pandas as pd
import pytest

from bridgemin import BridgeminWarning, backtest, estimate, fit, read_points
from bridgemin.models.bridges import Bridges
from bridgemin.readings import running_mean
from bridgemin.readings.paths.blocks import PATHS
from tests.support import ROOT, Z, ignoring

EXAMPLES = ROOT / "configs/examples"
DAYS = pd.date_range("2026-01-01", "2026-04-01")
QUIET = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")


@pytest.mark.parametrize("with_guide", [False, True])
@QUIET
def test_a_jump_spends_no_time_in_the_range_that_it_crosses_and_comes_at_a_uniform_time(with_guide):
    t, dense = np.arange(40.0), np.arange(0, 39.01, 0.25)
    wave = 0.1 * np.random.default_rng(0).standard_normal(len(dense)).cumsum()
    x = 10 + wave[::4] + 10 * (t > 20) + 0.01 * np.cos(t)
    found = estimate(t, x, maximum=True, level=15, between=(13, 17), guide=(dense, wave) if with_guide else None)
    assert found.time_between[13, 17] == pytest.approx((0, 0, 0), abs=1e-4 * with_guide)
    assert found.first_past[15] == pytest.approx([20.025, 20.5, 20.975], abs=Z * 0.5 / np.sqrt(PATHS))
    assert found.first_past[15].high - found.first_past[15].low == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize("model", ["learned", "local"])
@pytest.mark.parametrize("count", [2, 3])
def test_a_mean_that_a_few_paths_decide_has_the_paths_interval_and_no_figure(model, count):
    with pytest.warns(BridgeminWarning, match="points say little"):
        fitted = fit([0, 4, 10][:count], [3, 2, 5][:count], log=True, model=model)
    with pytest.warns(BridgeminWarning, match="a few extreme paths decide the expected mean"):
        found = fitted.estimate(mean=True)
    with np.errstate(over="ignore"):
        means = fitted.paths(0.05, 6000).mean().to_numpy()
    outside = [np.mean(means < found.mean.low), np.mean(means > found.mean.high)]
    assert outside == pytest.approx([0.025, 0.025], abs=Z * 0.156 * np.sqrt(1 / PATHS + 1 / 6000))
    assert np.isnan(found.mean.mean)
    assert re.search(r"Mean: +with 95% probability between [\d.]+ and [\d.]+\n", found.summary())


@QUIET
def test_a_running_mean_of_logarithms_stays_above_0():
    assert estimate([0, 4, 10], [3, 2, 5], log=True, model="local", running=2, confidence=0.999).low > 0


@QUIET
@pytest.mark.parametrize(("lasting", "count"), [(12, 0), (10.01, 0), (10, 1), (9, 1)])
def test_no_spell_outlasts_the_record(lasting, count):
    found = estimate([0, 4, 10], [3, 2, 5], sigma2=1, level=100, lasting=lasting)
    assert found.spells[100] == (count, (count,) * 3, pytest.approx((10 * count,) * 3))
    assert ("none, since" in found.summary()) == (not count)


@QUIET
@pytest.mark.parametrize(("lasting", "count"), [("9h", 0), ("8h", 3), ("7.5h", 3)])
def test_no_spell_outlasts_a_night_and_each_whole_night_is_one(lasting, count):
    x = pd.Series(np.sin(np.arange(73)), pd.date_range("2026-01-01 12:00", periods=73, freq="h"))
    _, number, longest = estimate(x, sigma2=9, level=100, lasting=lasting, hours="22:00-06:00").spells[100]
    assert (number.mean, longest.high) == (count, pytest.approx(bool(count) / 3))


@pytest.mark.parametrize("floor", [39, 39.3, 38.5])
def test_the_shortest_interval_is_no_wider_than_the_central_one_at_a_floor(floor):
    found = estimate(read_points(EXAMPLES / "readings.csv"), model="local", floor=floor)
    assert np.ptp(found.hdi) <= found.high - found.low


@QUIET
@pytest.mark.parametrize("spike", [85, 25, -60])
def test_one_faulty_row_of_an_example_changes_little(spike):
    readings, example = read_points(EXAMPLES / "orchard.csv"), read_points(EXAMPLES / "last-spring.csv")
    clean = estimate(readings, like=example).hdi
    example["2025-04-20 03:00"] = spike
    assert estimate(readings, like=example).hdi == pytest.approx(clean, abs=0.1 * np.ptp(clean))


@QUIET
def test_a_ripple_leaves_a_record_its_own_example_and_a_large_cycle_keeps_its_phase():
    rng, t = np.random.default_rng(0), np.arange(4000.0)
    events = np.convolve(rng.random(len(t)) < 0.002, 22 * np.exp(-np.arange(30) / 4))[: len(t)]
    kept, ripple = (t <= 2000) | (t >= 2144), np.sin(2 * np.pi * t / 5.9) + 0.2 * rng.standard_normal(len(t))
    asked = {"maximum": True, "level": 12, "since": 2000, "until": 2144}
    found, without = (estimate(t[kept], (ripple + events)[kept], cycle=cycle, **asked) for cycle in (5.9, "none"))
    assert found.chances[12] == pytest.approx(without.chances[12], abs=0.06)
    assert found.chances[12] > 0.1
    tide = fit(t[kept], ripple[kept])
    assert "move like" not in tide.summary()
    assert np.corrcoef(tide.fill(t[~kept])["median"], ripple[~kept])[0, 1] > 0.9


@pytest.mark.parametrize("model", ["local", "auto"])
@ignoring("sigma2 is estimated from only")
def test_any_model_takes_weights_and_a_dry_month_is_blank(shell, model):
    flow = pd.Series(np.where((DAYS >= "2026-02-01") & (DAYS <= "2026-03-01"), 0, 2.0), DAYS)
    samples = pd.Series(8 + np.sin(np.arange(len(DAYS))), DAYS)[::10]
    fitted = fit(samples, guide=flow, model=model)
    january = fitted.estimate(weighted=True, until="2026-01-31").total.mean
    assert january == pytest.approx(2 * np.trapezoid(samples[:4], dx=10), rel=0.01)
    with pytest.warns(BridgeminWarning, match="only model='learned' follows a guide"):
        fitted.estimate(mean=True)
    samples.to_csv("samples.csv")
    flow.to_csv("flow.csv")
    words = "estimate", "samples.csv", "--guide", "flow.csv", "--weighted", "--model", model
    printed = shell(*words, "--per", "month").stdout
    assert "weighted mean" in printed
    assert "nan" not in printed + shell(*words, "--since", "2026-02-02", "--until", "2026-02-20").stdout


def test_each_row_of_a_table_of_periods_has_its_own_digits(shell):
    pd.Series(np.geomspace(0.115, 9000, len(DAYS)).round(3), DAYS)[::5].to_csv("wide.csv")
    january = shell("estimate", "wide.csv", "--log", "--per", "month", "--model", "local").stdout.splitlines()[4]
    assert 0.1 <= float(january.split()[3]) <= 0.115


@QUIET
def test_a_window_that_is_far_too_short_is_refused_and_one_at_the_limit_is_not(shell, monkeypatch):
    for window in ("1s", 1e-9):
        assert "too many to draw" in shell.refusal("estimate", EXAMPLES / "glucose.csv", "--running", window)
    monkeypatch.setattr(running_mean, "MOST_WINDOWS", 20)
    assert estimate([0, 4, 10], [3, 2, 5], sigma2=1, running=0.5).low < 2
    with pytest.raises(ValueError, match="too many to draw"):
        estimate([0, 4, 10], [3, 2, 5], sigma2=1, running=0.45)


def test_the_lows_of_bars_do_not_answer_for_a_running_mean(shell):
    bars = [f"2026-01-{day:02},{50.5 + day % 3},55,45,{50 + day % 3}" for day in range(1, 20)]
    shell.write("bars.csv", "\n".join(["Date,Open,High,Low,Close", *bars]))
    assert "already answer" in shell("estimate", "bars.csv", "--model", "local").stderr
    assert "already answer" not in shell("estimate", "bars.csv", "--model", "local", "--running", "3d").stderr


@QUIET
def test_the_sums_of_a_long_record_share_one_draw_and_each_keeps_its_own_number_of_paths(monkeypatch):
    t = np.arange(3000.0)
    model, drawn, draw = fit(t, 5 * np.sin(t / 50) - 9 * (t == 700), sigma2=0.3, floor=-20), [], Bridges.draw

    def counting(self, times, parameters, rng):
        drawn.append(len(times) * len(parameters))
        return draw(self, times, parameters, rng)

    def values_drawn(**asked):
        drawn.clear()
        return model.estimate(since=0.5, **asked), sum(drawn)

    monkeypatch.setattr(Bridges, "draw", counting)
    questions = [{"level": 0}, {"between": (-2, 3)}, {"mean": True}]
    (level, _), (between, _), (mean, most) = (values_drawn(**asked) for asked in questions)
    together, count = values_drawn(level=[0, -4.5], between=(-2, 3), mean=True)
    assert count < 1.6 * most
    pairs = [(together.time_past[0], level.time_past[0]), (together.time_between[-2, 3], between.time_between[-2, 3])]
    for found, alone in [*pairs, (together.mean, mean.mean)]:
        assert found == pytest.approx(alone, abs=0.2 * (alone.high - alone.low))


def test_the_backtest_scores_the_printed_interval_too(monkeypatch):
    monkeypatch.setattr("bridgemin.readings.backtest.windows.MOST_WINDOWS", 400)
    x = np.random.default_rng(0).standard_normal(16_001).cumsum()
    found = backtest(np.arange(len(x)), x, sigma2=1, readings=5, every=10)
    row = found.to_frame().iloc[0]
    assert row.hdi_coverage == pytest.approx(0.95, abs=Z * np.sqrt(0.95 * 0.05 / 400))
    assert row.hdi_width < 0.95 * row.strict_width
    assert f"{row.hdi_coverage:.1%}" in found.summary()
