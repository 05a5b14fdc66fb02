"""A program written against version 0.4.0: the names and arguments that it added, with the numbers that it gave."""

import shutil

import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from bridgemin import Optimizer, backtest, design, estimate, fit, minimize, read_points
from tests.release import RELEASES
from tests.release.drawn import agree_within_draws

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")


@pytest.fixture
def air(shell):
    shutil.copytree(RELEASES[3] / "configs", ".", dirs_exist_ok=True)
    return read_points("orchard.csv")


def test_ranges_and_hours(air):
    def figures(seed):
        found = estimate(air, model="local", between=(-4, 15), hours="19:00-07:00", seed=seed)
        spent = found.time_between[-4, 15]
        return [spent.mean, spent.low, spent.high, found.chances_within[-4, 15], found.median]

    assert agree_within_draws(figures, [9.7334222, 6.7992471, 10, 0.58502645, -3.6012307])


def test_long_gaps_are_left_empty(air):
    model, stretch = fit(air, model="local"), {"max_gap": "6h", "since": "2026-04-25T15:00"}
    assert list(model.fill("4h", **stretch).low[:3]) == approx([1.637404, 4.3, float("nan")], nan_ok=True)
    assert model.paths("4h", 2, **stretch).isna().sum().tolist() == [2, 2]


def test_closed_weekends(air):
    closes = read_points("closes.csv")
    found = estimate(closes, model="local", log=True, closed="weekends")
    assert [found.low, found.median] == approx([87.907094, 88.718314])
    row = backtest(closes, model="local", every=4, readings=8, closed="weekends").to_frame().iloc[0]
    assert [row.windows, row.width] == approx([37, 4.6149737])


def test_times_across_the_columns(air):
    rounds = read_points("rounds.csv", across=True)
    assert (len(rounds), rounds.index[-1], rounds.iloc[-1]) == (20, pd.Timestamp("2026-05-05 18:00"), 5.0)


def test_the_papers_words_for_strategies():
    assert design(2, strategy="equiprobable") == approx([0.04498104, 0.20148804])


def test_a_guide(air, few_windows):
    station = read_points("station.csv")
    assert "guide" in fit(air, guide=station).summary()
    found = estimate(air, guide=(station.index, station.to_numpy()))
    assert found.low < found.median < found.high <= found.observed
    table = backtest(station[:80], every=4, readings=7, model="learned", guide=2 * station).to_frame()
    assert list(table.model) == ["learned", "guided"]


def test_a_noisy_search():
    found = minimize(lambda t: (t - 1) ** 2, (0, 4), 12, noise=0.1)
    assert (found.x, found.noise, found.model) == (approx(1, abs=0.2), 0.1, "noisy")
    assert found.observed == approx((found.x - 1) ** 2)
    optimizer = Optimizer((0, 4), noise="auto")
    optimizer.tell([1, 1], [0.5, 0.7])
    assert optimizer.result().observed == approx(0.6)
