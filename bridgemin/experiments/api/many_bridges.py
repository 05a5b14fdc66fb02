"""`bridge_minimum` and `bridge_maximum`: the exact laws of many single bridges at once."""

from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats
from bridgemin.core.bridge.laws.array_law import ArrayLaw
from bridgemin.core.bridge.pieces import NARROWEST_SD, STEEPEST, WIDEST_SD


def bridge_minimum(x0: ArrayLike, x1: ArrayLike, length: ArrayLike = 1, sigma2: ArrayLike = 1) -> ArrayLaw:
    """The exact law of the minimum of a Brownian bridge from x0 to x1. The arguments may be arrays that broadcast.

    The law has `pdf`, `cdf`, `sf`, their logarithms, `ppf`, `isf`, `mean` and `rvs`, with one answer for each bridge.

    Args:
        x0, x1: The values at the start and at the end.
        length: The time from the start to the end.
        sigma2: The variance that the path gains in a unit of time.

    Raises:
        ValueError: If a value is not finite, length or sigma2 is not above 0, or the shapes do not broadcast.

    >>> bridge_minimum(0, [0, 1]).cdf(-0.5).round(4).tolist()
    [0.6065, 0.2231]
    """
    return _law(x0, x1, length, sigma2, maximum=False)


def bridge_maximum(x0: ArrayLike, x1: ArrayLike, length: ArrayLike = 1, sigma2: ArrayLike = 1) -> ArrayLaw:
    """The exact law of the maximum of a Brownian bridge from x0 to x1. It works as `bridge_minimum` does.

    Args:
        x0, x1: The values at the start and at the end.
        length: The time from the start to the end.
        sigma2: The variance that the path gains in a unit of time.
    """
    return _law(x0, x1, length, sigma2, maximum=True)


def _law(x0: ArrayLike, x1: ArrayLike, length: ArrayLike, sigma2: ArrayLike, maximum: bool) -> ArrayLaw:
    given = {"x0": x0, "x1": x1, "length": length, "sigma2": sigma2}
    arrays = {name: _real(name, value) for name, value in given.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the shapes do not broadcast: {shapes}") from None

    with np.errstate(all="ignore"):
        unit = np.sqrt(arrays["length"]) * (np.sqrt(arrays["sigma2"]) / sqrt(2))
        rise = np.subtract(arrays["x1"], arrays["x0"], out=np.empty(shape))
        np.abs(rise, out=rise)
        rise /= unit
    # Any bad value shows in `unit` or `rise`, so good input is checked without a pass over each argument.
    if not (np.all(unit > NARROWEST_SD) and np.all(unit < WIDEST_SD) and rise.max(initial=0) < STEEPEST):
        for name, array in arrays.items():
            _check(name, array, positive=name in ("length", "sigma2"))
        raise ValueError("x0, x1, length and sigma2 differ too much in scale for double precision; rescale them")
    best = (np.maximum if maximum else np.minimum)(arrays["x0"], arrays["x1"])
    return ArrayLaw(best, rise, unit, maximum)


def _real(name: str, value: ArrayLike) -> Floats:
    """Refuse what NumPy would convert in silence, such as a duration, which would become a count of nanoseconds."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values")
    array = np.asarray(value)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must hold real numbers, not values of type {array.dtype}")
    return array.astype(float, copy=False)


def _check(name: str, array: Floats, positive: bool) -> None:
    bad = ~np.isfinite(array) | (positive & (array <= 0))
    if bad.any():
        index = np.unravel_index(bad.argmax(), bad.shape)
        entry = f"{name}[{', '.join(map(str, index))}]" if index else name
        raise ValueError(f"{name} must be finite{' and above 0' if positive else ''}, but {entry} is {array[index]:g}")
