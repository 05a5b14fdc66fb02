"""A program written against version 0.5.0: the names and arguments that it added, with the numbers that it gave."""

import shutil

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from bridgemin import ConditionedBridge, bridge_maximum, bridge_minimum, estimate, fit, minimize, read_points, run
from tests.release import RELEASES
from tests.release.drawn import agree_within_draws

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")


@pytest.fixture(autouse=True)
def _released_files(shell):
    shutil.copytree(RELEASES[4] / "configs", ".", dirs_exist_ok=True)


def test_means_and_spells():
    def figures(seed):
        found = estimate(read_points("glucose.csv"), model="local", mean=True, level=80, lasting="30min", seed=seed)
        mean, spells = found.mean, found.spells[80]
        return [mean.mean, mean.low, found.total.high, spells.chance, spells.number.mean, spells.longest.mean]

    assert agree_within_draws(figures, [134.690238, 124.299938, 1966.14355, 1.0, 8.9765625, 0.241575792])


def test_a_running_mean():
    levels = read_points("readings.csv")
    assert agree_within_draws(
        lambda seed: [estimate(levels, model="auto", running="3d", seed=seed).median], [39.618659]
    )


def test_an_example_and_weights():
    air = read_points("orchard.csv")
    low, high = fit(air, like=read_points("last-spring.csv")).estimate().hdi
    assert low < high <= air.min()
    assert air.min() < estimate(air, guide=read_points("flow.csv"), weighted=True).mean.mean < air.max()


def test_the_options_for_reading():
    assert read_points("no-times.csv", step=5).index[-1] == 35
    assert read_points("repeated.csv", separator="~", repeats="mean").tolist() == [1.0, 0.5, 0.9, 1.3]


def test_many_bridges():
    assert bridge_minimum([0, 1], [1, 3], length=2, sigma2=0.5).cdf(-0.2) == approx([0.618783392, 4.61974899e-4])
    assert bridge_maximum(0, 1).mean() == approx(1.32783977)


def test_the_further_methods_of_a_law():
    bridge = ConditionedBridge([0, 1, 3], [0, 0.5, 0.2])
    law = bridge.minimum
    figures = [law.logcdf(-3), law.moment(2), law.expect(lambda x: x * x, lb=-1, ub=0), law.entropy()]
    assert figures == approx([-11.1999446, 0.65314667, 0.29837502, 0.38925620])
    assert bridge.argmin.stats("mv") == approx((1.35450344, 0.96216009))


def test_a_search_of_whole_numbers():
    found = minimize(lambda t: (t - 7) ** 2, (0, 40), 12, integer=True, floor=0)
    assert (found.x, found.fun) == (7, 0)


def test_a_process_of_ones_own():
    def line(t, x0, x1, count, rng):
        walks = np.insert(rng.normal(0, np.sqrt(np.diff(t)), (count, len(t) - 1)).cumsum(axis=1), 0, 0, axis=1)
        return x0 + walks + (x1 - x0 - walks[:, -1:]) * t

    result = run({"experiment": "compare-strategies", "model": {"function": line, "grid": 8}, "n": 2, "paths": 100})
    assert result.table["mean"].tolist() == approx([0.25375167, 0.27759723])
    result.save("out", name="mine")
