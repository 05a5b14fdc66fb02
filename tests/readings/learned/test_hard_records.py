"""Ordinary records on which a stationary Gaussian process is plainly wrong."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bridgemin import AccuracyError, BridgeminWarning, fit
from bridgemin.core.gaussian import sampling
from bridgemin.errors import UserError
from bridgemin.readings.learned.guide.coverage import stuck_runs
from bridgemin.readings.learned.inference.jumps import Jumps
from tests.readings.learned.test_learned import weather

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")
FALSE_ALARM = 1e-6
SEEDS = range(3)


def normals(count, seed=0):
    return np.random.default_rng(seed).standard_normal(count)


def said_by(call, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", BridgeminWarning)
        call(*arguments, **keywords)
    return " ".join(str(one.message) for one in caught)


def set_point(seed):
    return np.repeat([10, 20], 40) + 0.03 * normals(80, seed).cumsum()


def tank(seed):
    return 100 - 4 * (np.arange(84) % 21) + 0.05 * normals(84, seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_calm_stretch_is_not_judged_by_a_wild_one(seed):
    x = 10 + (np.repeat([0.02, 2], 60) * normals(120, seed)).cumsum()
    level = x[:60].min() - 0.3
    assert fit(np.arange(120), x).estimate(until=59, level=level).chances[level] < 0.1


def test_on_brownian_paths_the_band_is_as_wide_as_the_true_one():
    t = np.arange(100)
    bands = [fit(t, normals(100, seed).cumsum()).fill(t[:-1] + 0.5) for seed in range(6)]
    widths = np.array([band.high - band.low for band in bands]) / stats.norm.ppf(0.975)
    assert widths.mean() == pytest.approx(1, abs=0.1)
    assert np.median(widths.std(axis=1)) < 0.1


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("record", "level", "jumps"), [(set_point, 9, "once"), (tank, 15, "3 times")])
def test_jumps_are_kept_out_of_the_rest(record, level, jumps, seed):
    x = record(seed)
    model = fit(np.arange(len(x)), x)
    assert model.estimate(level=level).chances[level] < 0.1
    assert f"It jumped {jumps}" in model.summary()
    assert model.paths(np.arange(len(x)), count=3).sub(x, axis=0).abs().max(axis=None) < 1e-9


def test_each_jump_comes_at_a_uniform_time_of_its_own():
    fractions = np.arange(1, 100) / 100
    paths = fit(np.arange(84), tank(0)).paths(np.append(20 + fractions, 41 + fractions), count=2000).to_numpy()
    first, second = ((half < 50).sum(axis=0) for half in np.split(paths, 2))
    counts = np.histogram2d(first, second, bins=4, range=[[0, 100]] * 2)[0].ravel()
    assert stats.chisquare(counts).pvalue > FALSE_ALARM
    assert stats.chisquare(np.histogram2d(first, first, bins=4)[0].ravel()).pvalue < FALSE_ALARM


def test_further_jumps_get_a_warning():
    model = fit(np.arange(84), tank(0))
    assert "does not jump again" in said_by(model.estimate, until=100)
    assert "jump" not in said_by(model.estimate)


@pytest.mark.parametrize(
    "x",
    [
        0.1 * normals(60) + 10 * (np.arange(60) == 30),
        0.1 * normals(60) + 10 * (np.arange(60) >= 30) * 0.6 ** np.abs(np.arange(60) - 30),
        np.round(np.arange(60) / 20),
        normals(20_000).cumsum(),
    ],
    ids=["a spike", "a flood", "rounding", "a long Brownian path"],
)
def test_what_is_no_jump(x):
    assert not len(Jumps.found_in(np.arange(len(x), dtype=float), x, 1.0).gaps)


def test_a_steady_move_in_an_outage_is_no_jump():
    t = np.append(np.arange(30.0), np.arange(230, 260))
    assert not len(Jumps.found_in(t, t + normals(60).cumsum(), 1.0).gaps)


def test_paths_rest_on_a_bound_only_if_readings_come_near_it():
    t, spiky = np.arange(40), 100 + 35 * normals(40, 1).clip(-1.5, 3)
    far, near = fit(t, spiky, floor=0), fit(t, np.maximum(spiky - 80, 0), floor=0)
    assert far.paths(t[:-1] + 0.5, count=3000).min(axis=None) > 0
    assert far.estimate(confidence=0.999).low > 0
    assert (near.paths(t[:-1] + 0.5) == 0).any(axis=None)
    assert fit(t, 300 - spiky, ceiling=300).estimate(maximum=True, confidence=0.999).high < 300


def test_a_chance_beside_a_soft_floor_agrees_with_the_quantile():
    model = fit(np.arange(40), 100 + 35 * normals(40, 1).clip(-1.5, 3), floor=0)
    low = model.estimate(confidence=0.8).low
    assert model.estimate(level=low).chances[low] == pytest.approx(0.1, abs=0.02)


@pytest.mark.parametrize(("count", "hours"), [(700, 24), (25_000, 1), (25_000, 24)])
def test_a_long_record_keeps_its_weekly_cycle(count, hours):
    days = np.cumsum(np.random.default_rng(0).exponential(hours / 24, count) + 1e-4)
    x = np.sin(2 * np.pi * days / 7) + np.interp(days, np.linspace(0, days[-1], 10**5), weather(10**5, 2e5 / days[-1]))
    assert "repeats weekly" in fit(pd.Timestamp("1950-01-01") + pd.to_timedelta(days, "D").round("s"), x).summary()


def test_the_sampler_goes_on_until_it_has_enough_and_warns_if_it_cannot(monkeypatch):
    t = np.arange(150)
    x = 0.1 * t + 3 * np.sin(t) + np.sin(2 * t) + 0.1 * weather(150)
    assert fit(t, x)._model.posterior.effective_size >= sampling.ENOUGH_EFFECTIVE
    assert "converged" not in said_by(fit, t, x)
    monkeypatch.setattr(sampling, "MOST_POINTS", sampling.FIRST_ROUND)
    assert "has not converged" in said_by(fit, t, x)


def site_and_station():
    hours = np.arange(24 * 20)
    air = 10 - 4 * np.cos(2 * np.pi * (hours - 3) / 24) + 2 * weather(len(hours), 30)
    times = pd.date_range("2026-03-02", periods=len(hours), freq="h")
    truth, station = (pd.Series(air + 0.1 * normals(len(air), seed), times).round(2) for seed in (1, 2))
    return truth, truth[np.isin(times.hour, [7, 13, 19])], station


def test_a_stuck_guide_is_a_hole():
    _, site, station = site_and_station()
    night = {"since": "2026-03-10 19:00", "until": "2026-03-11 07:00"}
    stuck = station.index.to_series().between("2026-03-10 14:00", "2026-03-11 10:00")
    guide = station.mask(stuck, station["2026-03-10 14:00"])
    assert "from 2026-03-10T14:00:00 to 2026-03-11T10:00:00, as an offline" in said_by(fit, site, guide=guide)
    with_hole = station[~stuck | (station.index == "2026-03-10 14:00")]
    assert fit(site, guide=guide).estimate(**night).hdi == fit(site, guide=with_hole).estimate(**night).hdi


@pytest.mark.parametrize(
    "x", [np.round(2 * weather(5000, 500)), np.maximum(weather(5000, 20), 0)], ids=["coarse rounding", "dry spells"]
)
def test_natural_runs_are_not_stuck(x):
    assert not len(stuck_runs(x))


def test_a_guide_whose_clock_changes_gets_a_warning_that_says_where():
    _, site, station = site_and_station()
    assert "clock" not in said_by(fit, site, guide=station)
    changed = station.where(station.index < "2026-03-12 12:00", station.shift(3))
    assert "at about 2026-03-12" in (said := said_by(fit, site, guide=changed))
    assert "as they are until then, and 3 hours earlier" in said


def test_past_its_range_a_guide_may_or_may_not_be_followed():
    t = np.arange(200.0)
    guide = weather(200, 10) + 15 * np.exp(-(((t - 105) / 1.5) ** 2))
    x = np.minimum(guide, 2.5)[::10] + 0.05 * normals(20)
    low, high = fit(t[::10], x, guide=(t, guide)).estimate(maximum=True).hdi
    assert low < 3 < 14 < high


def test_a_guide_gains_its_weight_by_degrees():
    t, errors = np.arange(200.0), normals(20, 5)
    guide = weather(200, 10) - 4 * np.exp(-(((t - 105) / 1.5) ** 2))
    chances = []
    for size in np.linspace(0.5, 2.5, 17):
        model = fit(t[::10], guide[::10] + size * errors, guide=(t, guide), cycle="none")._model
        chances.append(model._chance if model.facts.guide else 0)
        if 0 < chances[-1] < 1:
            assert model.parameters(1000, np.random.default_rng(0))[:, -1].mean() == pytest.approx(
                chances[-1], abs=2e-3
            )
    assert (chances[0], chances[-1]) == (1, 0)
    assert np.abs(np.diff(chances)).max() < 0.5


def test_the_tracebacks_of_the_last_release():
    _, site, station = site_and_station()
    assert "too few values" in said_by(fit, site, guide=station.iloc[[0, -1]])
    assert fit(site, floor=-1e308, ceiling=1e308).estimate().hdi == fit(site).estimate().hdi
    t = np.arange(200.0)
    band = fit(t, (t - 200 / 3) ** 2).fill(1e-7, since=3, until=3.0001)
    assert band["median"].to_numpy() == pytest.approx((band.index - 200 / 3) ** 2, abs=0.01)


SHAPES = [np.sin, np.square, np.exp, np.floor, np.abs, np.sign, lambda u: u, lambda u: normals(len(u)).cumsum()]
SIZES = st.sampled_from([1.0, 1e-150, 1e-9, 1e9, 1e150])


@settings(max_examples=30)
@given(
    count=st.sampled_from([2, 3, 5, 9, 30]),
    shapes=st.tuples(st.sampled_from(SHAPES), st.sampled_from(SHAPES)),
    sizes=st.tuples(SIZES, SIZES),
    crowding=st.sampled_from([1, 3, 12]),
    guide_rows=st.sampled_from([0, 0, 2, 6, 100]),
    room=st.sampled_from([None, 0, 1e-300, 1, 1e308]),
    noise=st.sampled_from([None, None, 1e-12, 0.1, 1e6]),
    maximum=st.booleans(),
)
def test_any_record_gets_a_finite_answer_or_a_refusal(count, shapes, sizes, crowding, guide_rows, room, noise, maximum):
    u, dense = (np.linspace(0, 1, rows) for rows in (count, guide_rows))
    t, x = sizes[0] * u**crowding, sizes[1] * shapes[0](6 * u**crowding - 2)
    options = {"noise": noise and noise * sizes[1]}
    if guide_rows:
        options["guide"] = sizes[0] * dense, shapes[1](6 * dense - 2)
    if room is not None:
        options |= {"floor": x.min() - room, "ceiling": x.max() + room}
    try:
        model = fit(t, x, **options)
        found = model.estimate(maximum=maximum)
        band = model.fill(t[-1] * (0.5 + 1e-10 * np.arange(50)))
    except (AccuracyError, UserError):
        return
    assert np.isfinite([*found.hdi, found.median, *band.to_numpy().ravel()]).all()
    assert found.hdi[0] <= found.median <= found.hdi[1]
