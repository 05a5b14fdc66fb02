"""Direct tests of the samplers of whole paths, for `verify --thorough`.

Mean errors are insensitive to a wrong path, since its lowest sample and its minimum move together. So the values of the
paths are tested directly. Given the value before it and the end of the bridge, each value is normal, with a mean and a
variance in closed form; standardised, the values must be independent standard normals. The closed forms are written
out here, separately from the samplers' own, so that one fault cannot be in both.
"""

from collections.abc import Callable, Iterator
from math import sqrt

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.bridge.draws import draw_paths
from bridgemin.core.expected_error.ou_minimum import expected_minimum
from bridgemin.core.simulators.markov import Markov
from bridgemin.core.simulators.ou import UnitBridge
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.running.blocks import stream

# The strengths of mean reversion: 0 for Brownian paths, and the two of Table 5.
BETAS = (0.0, 0.01, 4.0)
PATHS = 100_000
MINIMA = 200_000
# The number of paths that are drawn at a time, which bounds the memory.
BATCH = 20_000
FIXED_TIMES = np.array([0.05, 0.3, 0.7])

# A function from a number of paths to the times at which to sample them, as one array for each request in turn.
Requests = Callable[[int, np.random.Generator], list[Floats]]
REQUESTS: dict[str, Requests] = {
    "fixed times": lambda count, rng: [np.tile(FIXED_TIMES, (count, 1))],
    "random times, twice": lambda count, rng: [rng.random((count, 2)), rng.random((count, 4))],
    "one time after another": lambda count, rng: [rng.random((count, 1)) for _ in range(3)],
}


def path_comparisons(section: str, seed: int, effort: float) -> Iterator[Comparison]:
    """The comparisons for the paths of Tables 2 to 5, their minima, and the paths of Figure 1."""
    paths = round(effort * PATHS)
    for beta in BETAS:
        bridge = UnitBridge(0.0, 1.0, beta)
        for name, requests in REQUESTS.items():
            found = Comparison(section, f"paths with beta = {beta:g}, at {name}")
            _test_standard_normal(found, _path_residuals(bridge, requests, paths, stream(seed, found.cell)))
            yield found
        found = Comparison(section, f"minima of paths with beta = {beta:g}")
        _test_minima(found, bridge, round(effort * MINIMA), stream(seed, found.cell))
        yield found
    found = Comparison(section, "paths of Figure 1")
    _test_standard_normal(found, _figure_residuals(paths, stream(seed, found.cell)))
    yield found


def _path_residuals(bridge: UnitBridge, requests: Requests, count: int, rng: np.random.Generator) -> Floats:
    paths = Markov().draw(bridge, count, rng)
    asked = requests(count, rng)
    t = np.hstack(asked)
    x = np.hstack([paths.at(times) for times in asked])
    order = np.argsort(t, axis=1, kind="stable")
    return _standardised(bridge, np.take_along_axis(t, order, axis=1), np.take_along_axis(x, order, axis=1))


def _figure_residuals(count: int, rng: np.random.Generator) -> Floats:
    """Residuals of Figure 1's sampler, from `count` bridges joined in one path, which is far quicker than many."""
    known = np.arange(count + 1.0)
    starts = known[:-1, None]
    times = np.append(starts + np.append(0, FIXED_TIMES), count)
    (path,) = draw_paths(known, known, 1.0, times, 1, rng)
    between = path[:-1].reshape(count, -1)[:, 1:] - starts
    return _standardised(UnitBridge(0.0, 1.0), np.tile(FIXED_TIMES, (count, 1)), between)


def _standardised(bridge: UnitBridge, t: Floats, x: Floats) -> Floats:
    """(x - mean)/sd for each value, given the one before it and the end. Rows are paths, at increasing times.

    With S(h) = sinh(beta h)/beta, u the time since the value before and w the time to the end, the mean is
    (S(w) before + S(u) end)/S(u + w), and the variance is S(u) S(w)/S(u + w).
    """

    def stretched(h: Floats) -> Floats:
        return np.sinh(bridge.beta * h) / bridge.beta if bridge.beta else h

    since = np.diff(t, axis=1, prepend=0.0)
    before = np.hstack([np.full((len(x), 1), bridge.x0), x[:, :-1]])
    early, late, whole = stretched(since), stretched(1 - t), stretched(since + 1 - t)
    mean = (late * before + early * bridge.x1) / whole
    return np.asarray((x - mean) / np.sqrt(early * late / whole))


def _test_standard_normal(found: Comparison, residuals: Floats) -> None:
    mean, variance = float(residuals.mean()), float(np.mean(residuals**2))
    found.ours = f"{residuals.size:,} standardised values have mean {mean:.4f} and variance {variance:.4f}"
    found.test_normal("their mean is wrong", mean, sqrt(1 / residuals.size))
    found.test_normal("their variance is wrong", variance - 1, sqrt(2 / residuals.size))


def _test_minima(found: Comparison, bridge: UnitBridge, count: int, rng: np.random.Generator) -> None:
    """Test the mean of minima drawn given only the two ends, so that all of their depth comes from the refinement."""
    sizes = [min(BATCH, count - start) for start in range(0, count, BATCH)]
    minima = np.concatenate([Markov().draw(bridge, size, rng).minimum() for size in sizes])
    mean, exact = float(minima.mean()), float(expected_minimum(bridge))
    found.ours = f"{count:,} minima have mean {mean:.4f}; the exact one is {exact:.4f}"
    found.test_normal("their mean is not the exact value", mean - exact, float(minima.std()) / sqrt(count))
