"""A program written against version 0.2.0: the names and arguments that it added, with the numbers that it gave."""

import shutil
from math import nan

import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from bridgemin import BridgeminWarning, ConditionedBridge, Optimizer, backtest, estimate, minimize, read_points
from tests.release import RELEASES


@pytest.fixture(autouse=True)
def data(shell):
    shutil.copytree(RELEASES[1] / "configs", ".", dirs_exist_ok=True)


def is_about(found, released):
    return abs(found - pd.Timestamp(released)) < pd.Timedelta(seconds=1)


def test_read_points():
    with pytest.warns(BridgeminWarning):
        north = read_points(
            path="stations.csv",
            columns=("time", "level"),
            decimal="comma",
            date_order="dmy",
            missing=[-9999],
            timezone="Europe/Berlin",
            where={"station": "north"},
        )
    assert (len(north), north.name, north.min(), north.attrs["notes"]) == (11, "level", 17.98, [])
    assert north.index[0].isoformat() == "2026-03-02T06:00:00+01:00"
    assert read_points("gauges.xlsx", sheet=2, time_format="%Y_%m_%d").min() == 51.5
    with pytest.raises(ValueError, match="gauges"):
        read_points("gauges.xlsx")


def test_estimate():
    levels = read_points("readings.csv")
    found = estimate(levels, maximum=True, level=[43, 44], until="2026-04-15", log=True, confidence=0.8, sigma2="local")
    assert [found.observed, found.median, found.low, found.high] == approx([42.24, 42.645869, 42.358803, 44.511545])
    assert is_about(found.t_low, "2026-03-03 16:24:16.4")
    assert is_about(found.t_high, "2026-04-13 15:46:31.6")
    assert found.chances == approx({43: 0.2908595, 44: 0.13530977})
    assert found.to_frame().chance_above_43[0] == found.chances[43]
    assert "42.24" in found.summary()
    assert found.plot().axes

    with pytest.warns(BridgeminWarning):
        found = estimate(t=[0, 1, 3, 4, 6], x=[2, 1, 1.5, 3, 2.5], level=0.5, sigma2="local")
    assert [found.low, found.t_low, found.chances[0.5]] == approx([-2.4720408, 0.47356215, 0.58919265])


def test_backtest():
    dense = read_points("dense.csv")
    bars = dense.to_frame("Low").assign(High=dense + 0.05)
    found = backtest(dense, every=4, readings=8, maximum=True, log=True, sigma2=["local", 1e-4], bars=bars)
    table = found.to_frame()
    assert (list(table.model), list(table.windows)) == (["local", "0.0001"], [97, 97])
    assert [*table.coverage, *table.score] == approx([0.89690722, 0, 1.7114478, 102.38205])
    assert "local" in found.summary()
    assert found.plot().axes


def test_the_bridge_under_local():
    bridge = ConditionedBridge(read_points("readings.csv"), sigma2="local", log=True)
    assert [bridge.sigma2, bridge.maximum.median()] == approx([0.00016033091, 42.553577])
    assert is_about(bridge.argmax.median(), "2026-03-04 10:00:41.1")
    assert bridge.argmin.cdf("2026-03-12") == approx(0.47006863)
    assert bridge.interval_probabilities(maximum=True)[:2] == approx([0.03561752, 0.24776455])
    assert bridge.minimum.rvs(size=2, random_state=1) == approx([39.2374881, 39.06063482])


def test_the_new_arguments_of_minimize():
    seen = []
    found = minimize(
        lambda t, top: 5 - abs(t - top) ** 0.5,
        (0, 4),
        args=(1.3,),
        tol=0.01,
        callback=seen.append,
        on_failure="continue",
        maximum=True,
        log=True,
        maxiter=20,
        sigma2="local",
    )
    assert (found.nfev, len(seen), found.model, found.warnings) == (14, 14, "Brownian", [])
    assert [found.x, *found.interval] == approx([1.2997023, 4.9827463, 5.0046673])


def test_the_new_arguments_of_the_optimizer():
    optimizer = Optimizer((0, 4), sigma2="local", maximum=True, log=True)
    optimizer.tell([0, 1, 2, 3, 4], [1, 3, nan, 2, 1.5])
    assert optimizer.ask() == approx(1.3750648)
    with pytest.warns(BridgeminWarning):
        result = optimizer.result()
    assert result.interval == approx((3, 48.16206))
    assert [type(warning) for warning in result.warnings] == [str]
