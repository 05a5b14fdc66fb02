"""Coverage and false alarms on Brownian paths, by the number of points, and what `local` costs."""

import tracemalloc
import warnings
from concurrent.futures import Executor
from functools import partial

import numpy as np

from benchmarks.harness import duration, path, print_table, race
from bridgemin import ConditionedBridge
from bridgemin.core.fitting.diagnostics import misfit
from bridgemin.experiments.on_points.whole_path import WholePath
from bridgemin.options import ModelOptions, Question
from bridgemin.series.points import Points

TRIALS = 5000
SIZES = (2, 3, 5, 10, 30, 100, 1000)
MODELS = (1.0, "auto", "local")


def _trial(points: int, seed: int) -> list[bool]:
    """Whether each model's 95% interval holds a minimum drawn under the true sigma2, and whether there is a warning."""
    t, x = path(points, seed)
    laws = [WholePath(Points(t, x), ModelOptions(sigma2), Question()).exact.value for sigma2 in MODELS]
    truth = laws[0].rvs(rng=np.random.default_rng([seed, 1]))
    ranks = [law.cdf(truth) for law in laws]
    return [*(0.025 <= rank <= 0.975 for rank in ranks), bool(misfit(t, x, None).pattern)]


def by_size(pool: Executor) -> None:
    def row(points: int) -> list[str]:
        shares = np.mean(list(pool.map(partial(_trial, points), range(TRIALS), chunksize=100)), axis=0)
        return [f"{points:,}", *(f"{share:.1%}" for share in shares)]

    print_table(["points", "true sigma2", "`auto`", "`local`", "warned of"], map(row, SIZES))


def _answer(t: np.ndarray, x: np.ndarray, sigma2: str) -> object:
    bridge = ConditionedBridge(t, x, sigma2)
    return bridge.minimum.interval(), bridge.interval_probabilities()


def _peak_bytes(t: np.ndarray, x: np.ndarray) -> int:
    tracemalloc.start()
    _answer(t, x, "local")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def cost(pool: Executor) -> None:
    """Building the model, the interval for the minimum, and every interval's probability."""
    warnings.simplefilter("ignore")
    rows = []
    for points in (10**5, 10**6, 10**7):
        t, x = path(points)
        (auto, _), (ours, _) = race(partial(_answer, t, x, "auto"), partial(_answer, t, x, "local"))
        per_point = _peak_bytes(t, x) / points
        rows.append([f"{points:,}", duration(auto), duration(ours), f"{ours / auto:.1f}", f"{per_point:.0f}"])
    print_table(["points", "`auto`", "`local`", "ratio", "`local`'s peak bytes a point"], rows)
