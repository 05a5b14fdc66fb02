"""Draws of the minimum of Ornstein-Uhlenbeck (OU) paths, without a grid.

The minimum of a Brownian bridge can be drawn exactly, and a short piece of an OU path is nearly a Brownian bridge. So
we halve each piece again and again, drop the halves that cannot hold the minimum, and draw a Brownian minimum for
those that have become short enough. Nearly all the work goes where the path is low.

Both decisions rest on one fact. Over a length h, an OU bridge is w(s) B(tau(s)): a Brownian bridge B between the same
two values, run on another clock tau and shrunk by a factor w. B has the variance sinh(beta h)/beta, and w lies between
sech(beta h/2) and 1. So the minimum of B bounds that of the piece, and can stand for it once w is close enough to 1.
"""

from math import log1p
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import TILE, TINY, Bools, Floats, Ints, tiles
from bridgemin.core.bridge.draws import locate_by_mixture
from bridgemin.core.bridge.pieces import fall

# The bias allowed from replacing a piece by B. Dropped pieces add under 1e-6, so the total bias is under 1e-5.
TOLERANCE = 9e-6
# A piece is dropped when its chance of going below the lowest value so far is under exp(-CUTOFF).
CUTOFF = 13.0
# The largest tanh(beta h/2) of a short piece. It keeps B's variance close to h, as `_is_nearly_brownian` assumes.
MOST_TANH = 0.5
# The beta below which a whole path is Brownian to far within the tolerance.
BROWNIAN_BETA = 1e-12
# The largest beta allowed. The work for a path grows in proportion to beta.
MOST_BETA = 1e8


class OpenPieces(NamedTuple):
    """Pieces that may still hold a minimum: the `path` that each belongs to, its two end values, and its length.

    `start` has the times at which they begin. It is None unless the minimum is to be located, as it slows the work.
    """

    path: Ints
    left: Floats
    right: Floats
    length: Floats
    start: Floats | None

    def select(self, which: Ints | slice) -> "OpenPieces":
        start = None if self.start is None else self.start[which]
        return OpenPieces(self.path[which], self.left[which], self.right[which], self.length[which], start)


class Minima:
    """The lowest value found so far on each path and, if the pieces have their times, the piece that holds it."""

    def __init__(self, lowest: Floats) -> None:
        self.lowest = lowest
        self._start, self._length = np.zeros((2, len(lowest)))
        # The heights of that piece's two ends above the minimum, in units of its sd.
        self._left, self._right = np.zeros((2, len(lowest)))

    def finish_as_brownian(self, pieces: OpenPieces, variance: Floats, rng: np.random.Generator) -> None:
        """Draw the minimum of a Brownian bridge over each piece, and keep those that are the lowest so far."""
        # Scaling the exponential by the variance gives a depth in the units of x, and works for a piece of length 0.
        depth = fall(np.abs(pieces.left - pieces.right), variance * rng.standard_exponential(len(variance)))
        minima = np.minimum(pieces.left, pieces.right) - depth
        np.minimum.at(self.lowest, pieces.path, minima)
        if pieces.start is not None:
            best = np.flatnonzero(minima == self.lowest[pieces.path])
            path, sd = pieces.path[best], np.sqrt(variance[best] + TINY)
            self._start[path], self._length[path] = pieces.start[best], pieces.length[best]
            self._left[path], self._right[path] = (
                (end[best] - minima[best]) / sd for end in (pieces.left, pieces.right)
            )

    def draw_times(self, rng: np.random.Generator) -> Floats:
        """Draw the time of each minimum within its piece. So short a piece runs on nearly the same clock as B."""
        return self._start + self._length * locate_by_mixture(self._left, self._right, rng)


def refined_minima(t: Floats, x: Floats, beta: float, rng: np.random.Generator, locates: bool) -> Minima:
    """Draw the minimum of each row's path, given its values x at the sorted times t. Exact for beta = 0."""
    minima = Minima(x.min(axis=1))
    path = np.repeat(np.arange(len(x)), x.shape[1] - 1)
    start = t[:, :-1].ravel() if locates else None
    pieces = OpenPieces(path, x[:, :-1].ravel(), x[:, 1:].ravel(), np.diff(t, axis=1).ravel(), start)
    if beta < BROWNIAN_BETA:
        minima.finish_as_brownian(pieces, pieces.length, rng)
        return minima

    waiting = [pieces]
    while waiting:
        pieces = waiting.pop()
        count = len(pieces.path)
        if count > TILE:
            # One group is refined to the end before the next starts, so that memory does not grow with beta.
            waiting.extend(pieces.select(group) for group in tiles(count, 2))
        elif count > 0:
            waiting.append(_refine_once(minima, pieces, beta, rng))
    return minima


def _refine_once(minima: Minima, pieces: OpenPieces, beta: float, rng: np.random.Generator) -> OpenPieces:
    """Drop or finish the pieces that allow it, and return the halves of the others. New values update `minima`."""
    tanh = np.tanh(beta / 2 * pieces.length)
    sech = np.sqrt(1 - tanh * tanh)
    level = minima.lowest[pieces.path]
    contends = _can_pass(level, pieces, beta, tanh, sech)
    short = _is_nearly_brownian(level, pieces, tanh, sech)

    done = np.flatnonzero(contends & short)
    # B's variance, sinh(beta h)/beta, from the functions of beta h/2 that are at hand.
    variance = 2 / beta * tanh[done] / sech[done] ** 2
    minima.finish_as_brownian(pieces.select(done), variance, rng)

    going = np.flatnonzero(contends & ~short)
    return _halve(minima.lowest, pieces.select(going), beta, tanh[going], sech[going], rng)


def _can_pass(level: Floats, pieces: OpenPieces, beta: float, tanh: Floats, sech: Floats) -> Bools:
    """Whether each piece has more than a negligible chance of going below its level.

    It can do so only if B goes below L = max(level, level/sech), and the chance of that is
    exp(-2 (left - L)(right - L)/variance). Heights are multiplied by sech here, since sech may round to 0.
    """
    bar = np.maximum(level, level * sech)
    clearance = np.maximum(pieces.left * sech - bar, 0) * np.maximum(pieces.right * sech - bar, 0)
    # A stronger pull leaves more pieces to drop, so each must be less likely to matter.
    cutoff = CUTOFF + log1p(beta) / 2
    return np.asarray(clearance < cutoff / beta * tanh)


def _is_nearly_brownian(level: Floats, pieces: OpenPieces, tanh: Floats, sech: Floats) -> Bools:
    """Whether the factor w moves the minimum by less than the tolerance: (1 - sech) |minimum| < TOLERANCE."""
    # A minimum that matters lies within about sqrt(h) of the level.
    size = np.abs(level) + np.sqrt(pieces.length)
    # 1 - sech would cancel. It equals tanh^2/(1 + sech).
    return np.asarray((tanh * tanh * size < TOLERANCE * (1 + sech)) & (tanh < MOST_TANH))


def _halve(
    lowest: Floats, pieces: OpenPieces, beta: float, tanh: Floats, sech: Floats, rng: np.random.Generator
) -> OpenPieces:
    """Draw each piece's midpoint from its exact normal law."""
    mean = (pieces.left + pieces.right) / 2 * sech
    variance = tanh / (2 * beta)
    middle = mean + np.sqrt(variance) * rng.standard_normal(len(mean))
    np.minimum.at(lowest, pieces.path, middle)
    return OpenPieces(
        path=np.tile(pieces.path, 2),
        left=np.concatenate([pieces.left, middle]),
        right=np.concatenate([middle, pieces.right]),
        length=np.tile(pieces.length / 2, 2),
        start=None if pieces.start is None else np.concatenate([pieces.start, pieces.start + pieces.length / 2]),
    )
