"""Families of test functions on (0, 1) for the search. The rule's constants were not tuned on these cases."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import cos, exp, log, pi, sin
from scipy.optimize import minimize_scalar

from benchmarks.harness import path

# Takes a number or an array.
Function = Callable[[Any], Any]

# A Brownian path is a straight line between this many points.
PATH_POINTS = 2**18 + 1
# The true minimum of any other function is polished from a grid of this many.
GRID_POINTS = 2**15 + 1
# Each bound of a classical function moves inwards by up to this share, so that no optimiser starts on its minimum.
LARGEST_SHIFT = 0.05


class Case(NamedTuple):
    f: Function
    lowest: float
    range: float


def _shubert(wave: Function) -> Function:
    return lambda t: -sum(k * wave((k + 1) * t + k) for k in range(1, 6))


# Standard problems of global optimisation in one variable, with their usual bounds.
CLASSICAL: list[tuple[Function, float, float]] = [
    (lambda t: sin(t) + sin(10 * t / 3), 2.7, 7.5),
    (_shubert(sin), -10, 10),
    (lambda t: -(16 * t**2 - 24 * t + 5) * exp(-t), 1.9, 3.9),
    (lambda t: (3 * t - 1.4) * sin(18 * t), 0, 1.2),
    (lambda t: -(t + sin(t)) * exp(-(t**2)), -10, 10),
    (lambda t: sin(t) + sin(10 * t / 3) + log(t) - 0.84 * t, 2.7, 7.5),
    (_shubert(cos), -10, 10),
    (lambda t: sin(t) + sin(2 * t / 3), 3.1, 20.4),
    (lambda t: -t * sin(t), 0, 10),
    (lambda t: 2 * cos(t) + cos(2 * t), -pi / 2, 2 * pi),
    (lambda t: sin(t) ** 3 + cos(t) ** 3, 0, 2 * pi),
    (lambda t: -(t ** (2 / 3)) - (1 - t**2) ** (1 / 3), 0.001, 0.99),
    (lambda t: -exp(-t) * sin(2 * pi * t), 0, 4),
    (lambda t: (t**2 - 5 * t + 6) / (t**2 + 1), -5, 5),
    (lambda t: -(t - sin(t)) * exp(-(t**2)), -10, 10),
    (lambda t: t * sin(t) + t * cos(2 * t), 0, 10),
    (lambda t: exp(-3 * t) - sin(t) ** 3, 0, 20),
    (lambda t: (6 * t - 2) ** 2 * sin(12 * t - 4), 0, 1),
    (lambda t: sin(10 * pi * t) / (2 * t) + (t - 1) ** 4, 0.5, 2.5),
    (lambda t: 10 + t**2 - 10 * cos(2 * pi * t), -4, 6.24),
]


def _measured(f: Function, points: int = GRID_POINTS) -> Case:
    grid = np.linspace(0, 1, points)
    values = f(grid)
    best = grid[values.argmin()]
    # Searching for the offset from `best` gets round the solver's tolerance, which is relative to its variable.
    step = grid[1]
    near = (max(-step, -best), min(step, 1 - best))
    polished = minimize_scalar(lambda offset: f(best + offset), bounds=near, method="bounded", options={"xatol": 1e-15})
    return Case(f, min(float(values.min()), float(polished.fun)), float(np.ptp(values)))


def classical(seed: int) -> Case:
    function, low, high = CLASSICAL[seed % len(CLASSICAL)]
    shift_low, shift_high = np.random.default_rng(seed).uniform(0, LARGEST_SHIFT * (high - low), 2)
    start, length = low + shift_low, high - low - shift_low - shift_high
    return _measured(lambda t: function(start + length * t))


def parabola(seed: int) -> Case:
    """For the test of noise alone: without noise it is no problem at all."""
    lowest_at = np.random.default_rng(seed).random()
    return _measured(lambda t: (t - lowest_at) ** 2)


def _random_bumps(rng: np.random.Generator) -> Function:
    count = rng.integers(4, 11)
    centres, widths, heights = rng.random(count), rng.uniform(0.03, 0.12, count), rng.uniform(-1, 0.5, count)
    return lambda t: exp(-0.5 * (np.subtract.outer(t, centres) / widths) ** 2) @ heights


def bumps(seed: int) -> Case:
    """A sum of 4 to 10 Gaussian bumps, most of them dips."""
    return _measured(_random_bumps(np.random.default_rng(seed)))


def _random_path(seed: int) -> Function:
    t, x = path(PATH_POINTS, seed)
    return lambda at: np.interp(at, t, x)


def brownian(seed: int) -> Case:
    return _measured(_random_path(seed), PATH_POINTS)


def kinks(seed: int) -> Case:
    """The lowest of three V shapes with unequal sides."""
    rng = np.random.default_rng(seed)
    tips, floors, falls, rises = rng.random(3), rng.uniform(0, 0.3, 3), rng.uniform(1, 5, 3), rng.uniform(1, 5, 3)

    def f(t: Any) -> Any:
        offsets = np.subtract.outer(t, tips)
        return (floors + np.maximum(-falls * offsets, rises * offsets)).min(axis=-1)

    return _measured(f)


def steps(seed: int) -> Case:
    """Bumps with three jumps."""
    rng = np.random.default_rng(seed)
    smooth, places, jumps = _random_bumps(rng), rng.random(3), rng.normal(0, 0.5, 3)
    return _measured(lambda t: smooth(t) + np.greater.outer(t, places) @ jumps)


def plateaus(seed: int) -> Case:
    """Bumps cut off at their 30th percentile, so that the function is flat but for its dips."""
    smooth = _random_bumps(np.random.default_rng(seed))
    ceiling = np.quantile(smooth(np.linspace(0, 1, 1001)), 0.3)
    return _measured(lambda t: np.minimum(smooth(t), ceiling))


def rough_detail(seed: int) -> Case:
    """Bumps plus a Brownian path of a thousandth to a tenth of their size."""
    rng = np.random.default_rng(seed)
    smooth, size, detail = _random_bumps(rng), 10 ** rng.uniform(-3, -1), _random_path(seed)
    return _measured(lambda t: smooth(t) + size * detail(t), PATH_POINTS)


FAMILIES: dict[str, Callable[[int], Case]] = {
    "classical": classical,
    "bumps": bumps,
    "Brownian": brownian,
    "kinks": kinks,
    "steps": steps,
    "plateaus": plateaus,
    "rough detail": rough_detail,
}
