"""Every question against a plain simulation on a fine grid, for stretches inside and outside the record."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bridgemin.models.bridges import Bridges
from bridgemin.readings.filling import band_at, paths_at
from bridgemin.readings.paths import blocks
from bridgemin.readings.paths import inquiry as inquiry_module
from bridgemin.readings.paths.blocks import PATHS
from bridgemin.readings.questions import Answer
from tests.support import Z, inquire

T = np.array([0, 1, 1.5, 3, 4, 6])
X = np.array([3.2, 2.9, 2.6, 2.5, 3.4, 2.7])
SIGMA2, SIMULATED, STEP = 0.3, 4000, 1 / 400
GRID = np.round(np.arange(-1, 7 + STEP / 2, STEP), 9)
# The mean amount by which the grid misses a Brownian path's extreme: 0.5826 times the sd of one step.
SHORTFALL = 0.5826 * np.sqrt(SIGMA2 * STEP)
RANGE = (2.3, 3.3)
STRETCHES = {
    "the record": (0, 6),
    "between readings": (1, 4),
    "cut in two gaps": (0.6, 3.5),
    "within one gap": (4.5, 5.5),
    "on from a reading": (4, 7),
    "wholly after": (6.25, 7),
    "from before": (-1, 1.2),
}


@pytest.fixture(scope="module")
def fine():
    walks = np.sqrt(SIGMA2 * STEP) * np.random.default_rng(0).standard_normal((SIMULATED, len(GRID))).cumsum(axis=1)
    return np.array([walk + np.interp(GRID, T, X - walk[np.isin(GRID, T)]) for walk in walks])


def is_quantile(value, share, draws, slack=0.0):
    """Whether `value` is the `share` quantile of `draws`, within both Monte Carlo errors and the grid's `slack`."""
    error = Z * np.sqrt(share * (1 - share) * (1 / len(draws) + 1 / PATHS))
    return np.mean(draws < value - slack) - error <= share <= np.mean(draws <= value + slack) + error


def disagreements(fine, since, until, maximum):
    sign, level = (-1, 3.45) if maximum else (1, 2.35)
    side = "above" if maximum else "below"
    asked = inquire(T, X, SIGMA2, since=since, until=until, maximum=maximum, level=level, confidence=0.8, between=RANGE)
    row = Answer("x", asked).row(list)
    times, paths = GRID[(since <= GRID) & (until >= GRID)], sign * fine[:, (since <= GRID) & (until >= GRID)]
    lows, passed = paths.min(axis=1) - SHORTFALL, paths < sign * level + SHORTFALL
    durations = (until - since) * (paths < sign * level).mean(axis=1)
    firsts = times[passed.argmax(axis=1)][passed.any(axis=1)]
    chance, time, first = f"chance_{side}_{level}", f"time_{side}_{level}", f"first_{side}_{level}"
    error = Z * np.sqrt(1 / SIMULATED + 1 / PATHS)
    holds = {
        chance: abs(row[chance] - passed.any(axis=1).mean()) < error * np.sqrt(row[chance] * (1 - row[chance])),
        time: abs(row[time] - durations.mean()) < error * durations.std(),
    }
    values, between = sign * paths, "time_between_2.3_3.3"
    inside = (until - since) * ((RANGE[0] < values) & (values < RANGE[1])).mean(axis=1)
    stayed = (values.min(axis=1) > RANGE[0] + SHORTFALL) & (values.max(axis=1) < RANGE[1] - SHORTFALL)
    holds["chance_within"] = abs(row["chance_within_2.3_3.3"] - stayed.mean()) <= error * stayed.std() + 1 / PATHS
    holds[between] = abs(row[between] - inside.mean()) < error * inside.std()
    for end, share in (("low", 0.1), ("median", 0.5), ("high", 0.9)):
        suffix = "" if end == "median" else f"_{end}"
        holds[end] = is_quantile(row[end], share, sign * lows, SHORTFALL / 4)
        holds[f"t_{end}"] = is_quantile(row[f"t_{end}"], share, times[paths.argmin(axis=1)], STEP)
        holds[first + suffix] = is_quantile(row[first + suffix], share, firsts, STEP)
        if suffix:
            holds[time + suffix] = is_quantile(row[time + suffix], share, durations, STEP)
            holds[between + suffix] = is_quantile(row[between + suffix], share, inside, STEP)
    return [name for name in holds if not holds[name]]


@pytest.mark.parametrize("maximum", [False, True], ids=["minimum", "maximum"])
@pytest.mark.parametrize("name", STRETCHES)
def test_every_column_is_that_of_a_fine_grid(fine, name, maximum):
    assert disagreements(fine, *STRETCHES[name], maximum) == []


@pytest.mark.parametrize("name", ["the record", "cut in two gaps", "from before"])
def test_small_blocks_change_nothing(fine, monkeypatch, name):
    for limit, value in {"STEPS_IN_A_BLOCK": 2, "VALUES_IN_A_BLOCK": 2000, "VALUES_KEPT": 0}.items():
        monkeypatch.setattr(blocks, limit, value)
    assert disagreements(fine, *STRETCHES[name], maximum=False) == []


def test_a_path_keeps_its_variance_from_block_to_block(monkeypatch):
    """If each block drew its own variance, nearly every path over a long stretch would meet a very large one."""
    t = np.arange(40.0)
    whole = row_of(t, np.sin(t), "local", since=0.5)
    monkeypatch.setattr(blocks, "STEPS_IN_A_BLOCK", 1)
    assert row_of(t, np.sin(t), "local", since=0.5)["median"] == pytest.approx(whole["median"], abs=0.03)


def test_a_sampler_with_too_little_between_its_times_fails_each_question(fine, monkeypatch):
    draw = Bridges.draw
    monkeypatch.setattr(Bridges, "draw", lambda *given: replace(draw(*given), sd=0.4 * draw(*given).sd))
    failed = disagreements(fine, *STRETCHES["cut in two gaps"], maximum=False)
    assert {
        "median",
        "t_low",
        "chance_below_2.35",
        "time_below_2.35",
        "time_below_2.35_high",
        "first_below_2.35_low",
        "time_between_2.3_3.3",
    } <= set(failed)


def test_the_band_and_the_paths_are_those_of_a_fine_grid(fine):
    asked, times = inquire(T, X, SIGMA2, confidence=0.8), np.array([-1, 0.5, 2, 2.5, 3, 7])
    simulated = fine[:, np.isin(GRID, times)].T
    for end, share in zip(band_at(asked.model, times, asked.question), (0.1, 0.5, 0.9), strict=True):
        assert all(is_quantile(value, share, draws, 1e-12) for value, draws in zip(end, simulated, strict=True))
    paths = paths_at(asked.model, times, SIMULATED, np.random.default_rng(1))
    # An increment within one gap distinguishes whole paths from values that are drawn independently at each time.
    assert stats.ks_2samp(paths[3] - paths[2], simulated[3] - simulated[2]).pvalue > 1e-6
    assert stats.ks_2samp(paths[3] - paths[2, ::-1], simulated[3] - simulated[2]).pvalue < 1e-6


def row_of(t, x, model, **options):
    return Answer("x", inquire(t, x, model, **options)).row(list)


@pytest.mark.parametrize("model", ["local", 0.3])
def test_between_readings_only_the_interval_for_the_time_past_depends_on_the_seed(model):
    one, other = (row_of(T, X, model, since=1, until=4, level=2.35, seed=seed) for seed in (1, 2))
    assert [name for name in one if one[name] != other[name]] == ["time_below_2.35_high"]


def test_a_drawn_chance_errs_by_under_a_hundredth():
    chances = [
        row_of(T, X, "local", since=6.25, until=7, level=2.4, seed=seed)["chance_below_2.4"] for seed in range(30)
    ]
    assert 0.3 < np.mean(chances) < 0.7
    assert np.std(chances, ddof=1) < 0.01


@settings(max_examples=20)
@given(st.integers(0, 99), st.floats(0.1, 0.9), st.booleans())
def test_mean_times_add_up_over_stretches_and_over_both_sides(seed, where, log):
    rng = np.random.default_rng(seed)
    t, x = rng.exponential(size=9).cumsum(), np.exp(0.2 * rng.standard_normal(9).cumsum())
    cut, level = t[1 + int(7 * where)], round(float(np.quantile(x, where)), 3)

    def time(side="below", **options):
        return row_of(t, x, "local", level=level, log=log, maximum=side == "above", **options)[
            f"time_{side}_{level:.15g}"
        ]

    assert time(until=cut) + time(since=cut) == pytest.approx(time())
    assert time() + time("above") == pytest.approx(np.ptp(t))


@pytest.mark.parametrize("since", [0, 0.5], ids=["exact", "drawn"])
@pytest.mark.parametrize("maximum", [False, True], ids=["minimum", "maximum"])
def test_drawing_only_the_gaps_that_matter_changes_nothing(monkeypatch, since, maximum):
    t = np.arange(600.0)
    x = 6 * np.sin(t / 20) + np.random.default_rng(0).standard_normal(len(t))
    level, side = (5, "above") if maximum else (-5, "below")
    chosen = row_of(t, x, 2.0, since=since, level=level, maximum=maximum)
    monkeypatch.setattr(inquiry_module, "MOST_GAPS", len(t))
    whole = row_of(t, x, 2.0, since=since, level=level, maximum=maximum)
    assert chosen["median"] == pytest.approx(whole["median"], abs=0.04)
    assert chosen[f"first_{side}_{level}"] == pytest.approx(whole[f"first_{side}_{level}"], abs=0.1)
    low, mean, high = (f"time_{side}_{level}{end}" for end in ("_low", "", "_high"))
    assert [chosen[low], chosen[mean], chosen[high]] == pytest.approx([whole[low], whole[mean], whole[high]], abs=0.7)
