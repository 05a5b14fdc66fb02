"""Whether values look noisy: whether close points differ by more than a continuous path explains.

Between two points a distance h apart, a smooth function strays from a line by about h^1.5, a Brownian path by h^0.5,
and noise by the same however small h is. So two models are fitted to the bends, as in `smoothness.py`: a smooth
function plus some amount of a Brownian path, and a smooth function plus some amount of noise. The function looks noisy
if the second is far the likelier.

A jump also makes close points differ, but at one place only. So noise must remain the likelier after the step that the
continuous model fits worst is treated as a jump.
"""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats

# The test needs FEWEST_POINTS. With few points a rapidly oscillating function looks like noise, so below FEW_POINTS it
# also needs two points that lie within the fraction CLOSE of the span.
FEWEST_POINTS, FEW_POINTS, CLOSE = 8, 20, 0.005
# The sizes of the windows that are tested, around the best point, where the search puts its closest points. The smaller
# window leaves out distant swings, which would hide the noise.
WINDOWS = (32, 16)
# The threshold for the log likelihood ratio. It was tuned on random functions other than those of the benchmark.
PLAINLY_NOISY = 2.5
# The ratios of the rough part's variance to the smooth part's over which the likelihood is maximised.
SHARES = np.logspace(-14, 4, 19)
# Steps under ROUNDING times the USUAL_HEIGHTS quantile of the heights may be rounding errors, and are not noise.
ROUNDING = 1e-9
USUAL_HEIGHTS = 0.8
# The fewest changes of direction that noise must show. A cusp or a spike is steep too, but does not zigzag.
FEWEST_TURNS = 3
# Keeps a matrix of correlations positive definite, however close the points are.
JITTER = 1e-10
SHORTEST_PIECE = 1e-50


class _Fit(NamedTuple):
    """The log likelihood at the best variance ratio, and the matrix that whitens the bends under that fit."""

    log_likelihood: float
    whitening: Floats


def looks_noisy(t: Floats, heights: Floats) -> bool:
    """Whether sorted points, with heights from 0 to 1, look noisy."""
    if len(t) < FEWEST_POINTS or (len(t) < FEW_POINTS and np.diff(t).min() > CLOSE * (t[-1] - t[0])):
        return False
    firsts = {size: max(0, min(int(heights.argmin()) - size // 2, len(t) - size)) for size in WINDOWS}
    # A quantile stands in for the range, so that a huge penalty value for a forbidden region does not inflate it.
    rounding = ROUNDING * float(np.quantile(heights, USUAL_HEIGHTS, method="lower"))
    windows = (slice(first, first + size) for size, first in firsts.items())
    return any(_zigzags(heights[own], rounding) and _is_noise_likelier(t[own], heights[own]) for own in windows)


def _zigzags(heights: Floats, rounding: float) -> bool:
    steps = np.diff(heights)
    signs = np.sign(steps[np.abs(steps) > rounding])
    return 2 * len(signs) >= len(steps) and int(np.count_nonzero(np.diff(signs))) >= FEWEST_TURNS


def _is_noise_likelier(t: Floats, heights: Floats) -> bool:
    lengths, steps = np.diff(t) / (t[-1] - t[0]), np.diff(heights) / np.ptp(heights)
    if lengths.min() < SHORTEST_PIECE:
        return False

    # A column of `of_step` has the bends caused by one unit step, and one of `spikes` the steps from one unit error.
    of_step = np.diff(np.diag(1 / lengths), axis=0)
    spikes = np.diff(np.eye(len(t)), axis=0)
    smooth = np.diag((lengths[:-1] + lengths[1:]) / 3) + np.diag(lengths[1:-1] / 6, 1) + np.diag(lengths[1:-1] / 6, -1)
    brownian = (of_step * lengths) @ of_step.T
    noise = (of_step @ spikes) @ (of_step @ spikes).T
    bends = of_step @ steps

    continuous = _best_fit(smooth, brownian, bends, of_step[:, :0])
    if _best_fit(smooth, noise, bends, of_step[:, :0]).log_likelihood - continuous.log_likelihood < PLAINLY_NOISY:
        return False
    of_jump = of_step[:, [_hardest_step(continuous.whitening, bends, of_step)]]
    noisy, with_a_jump = (_best_fit(smooth, rough, bends, of_jump).log_likelihood for rough in (noise, brownian))
    return noisy > with_a_jump


def _best_fit(smooth: Floats, rough: Floats, bends: Floats, of_jumps: Floats) -> _Fit:
    """Fit the variance ratio. The overall scale and the size of any jump in `of_jumps` are integrated out."""
    covariances = smooth + SHARES[:, None, None] * rough
    sds = np.sqrt(np.einsum("kii->ki", covariances))
    factors = np.linalg.cholesky(covariances / sds[:, :, None] / sds[:, None, :] + JITTER * np.eye(len(bends)))
    whitening = np.linalg.inv(factors) / sds[:, None, :]
    log_det = np.log(np.einsum("kii->ki", factors) * sds).sum(axis=1)

    explained, triangle = np.linalg.qr(whitening @ of_jumps)
    whitening -= explained @ (explained.transpose(0, 2, 1) @ whitening)
    log_det += np.log(np.abs(np.einsum("kii->ki", triangle))).sum(axis=1)
    misfit = ((whitening @ bends) ** 2).sum(axis=1) + np.finfo(float).tiny
    log_likelihoods = -log_det - (len(bends) - of_jumps.shape[1]) / 2 * np.log(misfit)
    best = int(log_likelihoods.argmax())
    return _Fit(float(log_likelihoods[best]), whitening[best])


def _hardest_step(whitening: Floats, bends: Floats, of_step: Floats) -> int:
    """The index of the step that lowers the residual sum of squares most if it is treated as a jump."""
    columns = whitening @ of_step
    gains = ((whitening @ bends) @ columns) ** 2 / np.maximum((columns**2).sum(axis=0), np.finfo(float).tiny)
    return int(gains.argmax())
