"""Fractional Brownian bridges, whose Hurst index H sets how rough they are.

H = 1/2 is Brownian motion. Below it, a rise tends to be followed by a fall and paths are rougher; above it they are
smoother. The covariance is R(t, s) = (t^2H + s^2H - |t - s|^2H)/2.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.simulators.grid import FreePaths, GridSimulator, accumulate
from bridgemin.core.simulators.ou import UnitBridge


@dataclass(frozen=True, kw_only=True)
class Fractional(GridSimulator):
    """Each path draws its Hurst index uniformly from the range `hurst`, whose ends may be equal."""

    hurst: Sequence[float]

    def free_paths(self, bridge: UnitBridge, count: int, rng: np.random.Generator) -> FreePaths:
        low, high = self.hurst
        # A column: one index for all paths, or one for each.
        hurst = np.array([[low]]) if low == high else rng.uniform(low, high, (count, 1))
        increments = _draw_increments(self.steps, hurst, count, rng)
        t = self.times
        regression = (t ** (2 * hurst) + 1 - (1 - t) ** (2 * hurst)) / 2
        return FreePaths(accumulate(bridge.x0, increments), regression, order=hurst[:, 0])


def _draw_increments(steps: int, hurst: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Exact draws by circulant embedding.

    The increments are stationary. Their covariance, mirrored, is that of a sequence twice as long that runs round a
    circle, and such a sequence has independent Fourier coefficients. So we draw those with the right variances (the
    spectrum), transform them back, and keep the first half.
    """
    spectrum = np.fft.hfft(_increment_covariance(steps, hurst), axis=1)[:, : steps + 1]
    # The spectrum is non-negative for every H, apart from rounding errors.
    spectrum = np.maximum(spectrum, 0)
    # A coefficient shares its variance between its real and its imaginary part. The first and the last are real.
    spectrum[:, 1:-1] /= 2
    # Two normals side by side are read as one complex number.
    coefficients = rng.standard_normal((count, 2 * steps + 2)).view(np.complex128)
    step_sd = float(steps) ** -hurst
    coefficients *= np.sqrt(spectrum) * step_sd
    return np.fft.irfft(coefficients, axis=1, norm="ortho")[:, :steps]


def _increment_covariance(steps: int, hurst: Floats) -> Floats:
    """The covariance of two steps of length 1 that lie k = 0..steps apart: ((k + 1)^2H - 2 k^2H + |k - 1|^2H)/2."""
    power = 2 * hurst
    at_lag_0 = np.ones_like(power)
    at_lag_1 = 2 ** (power - 1) - 1
    # The three powers nearly cancel at long lags, so k^2H is factored out.
    lag = np.arange(2.0, steps + 1)
    further = lag**power * (np.expm1(power * np.log1p(1 / lag)) + np.expm1(power * np.log1p(-1 / lag))) / 2
    return np.hstack([at_lag_0, at_lag_1, further])
