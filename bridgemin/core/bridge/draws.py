"""Exact draws of the minimum and of its location."""

from collections.abc import Callable
from math import sqrt
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import TILE, TINY, Floats, Ints, tiles
from bridgemin.core.bridge.mixture import Mixture
from bridgemin.core.bridge.pieces import Pieces

# Draws the location within unit bridges, given the heights of their two ends above their minima.
Locator = Callable[[Floats, Floats, np.random.Generator], Floats]

# The size of a tile of draws, in multiples of TILE. It sets the order of the draws, so changing it changes results.
TILES_AT_ONCE = 4


class DrawnMinima(NamedTuple):
    """For each draw: its depth, the piece that holds it, and how far along that piece it lies, if that was drawn."""

    depth: Floats
    holder: Ints
    fraction: Floats


def draw_minima(pieces: Pieces, size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    """The depth of the minimum and the piece that holds it: the deepest of one draw for each piece."""
    depth, holder = np.full(size, -np.inf), np.zeros(size, dtype=np.int64)
    for draws in tiles(size, min(len(pieces), TILES_AT_ONCE)):
        best, best_piece = depth[draws], holder[draws]
        rows = TILE * TILES_AT_ONCE // len(best)
        for first in range(0, len(pieces), rows):
            each = _draw_each(pieces[first : first + rows], len(best), rng)
            deepest = each.max(axis=0)
            # An argmax across rows is several times slower than this.
            row = np.arange(len(each), dtype=np.min_scalar_type(len(each)))[:, None]
            winner = ((each == deepest) * row).max(axis=0)
            if first == 0:
                best[:], best_piece[:] = deepest, winner
            else:
                np.copyto(best_piece, winner.astype(np.int64) + first, where=deepest > best)
                np.maximum(best, deepest, out=best)
    return depth, holder


def _draw_each(pieces: Pieces, size: int, rng: np.random.Generator) -> Floats:
    """One row of depths for each piece: `pieces.fall` of an exponential, or |normal| for a free piece.

    This is the hot loop of every simulation of the minimum, so it works in place.
    """
    each = rng.standard_exponential((len(pieces), size))
    rise = (np.abs(pieces.a - pieces.b) / (sqrt(2) * pieces.sd))[:, None]
    if rise.any():
        root = each + rise * rise
        np.sqrt(root, out=root)
        root += rise + TINY
        each /= root
    else:
        np.sqrt(each, out=each)
    for row in np.flatnonzero(pieces.free):
        each[row] = sqrt(2) * np.abs(rng.standard_normal(size))
    each *= pieces.sd[:, None] / sqrt(2)
    each -= np.minimum(pieces.a, pieces.b)[:, None]
    return each


def locate_by_mixture(left: Floats, right: Floats, rng: np.random.Generator) -> Floats:
    """Draw from (9), given the heights A and B of a unit piece's ends above its minimum.

    V = (1 - s)/s is a mixture of an inverse Gaussian and the reciprocal of one, and under both
    (A sqrt V - B/sqrt V)^2 is a squared normal N^2. With g = (|N| + sqrt(N^2 + 4AB))/2 the two roots are
    s = A^2/(A^2 + g^2) and s = g^2/(g^2 + B^2). The mixture gives the first one the chance
    B(A^2 + g^2)/((A + B)(g^2 + AB)). Nothing is subtracted, so no slope loses digits.
    """
    half = np.abs(rng.standard_normal(len(left))) / 2
    product, left2 = left * right, left * left
    g2 = (half + np.sqrt(half * half + product)) ** 2
    early = rng.random(len(left)) * (left + right) * (g2 + product) < right * (left2 + g2)
    return np.where(early, left2 / (left2 + g2), g2 / (g2 + right * right))


def draw_fractions(pieces: Pieces, depth: Floats, holder: Ints, rng: np.random.Generator, locate: Locator) -> Floats:
    """How far along its piece each minimum lies. In a free piece s = A^2/(A^2 + N^2)."""
    fraction = np.empty(len(depth))
    for draws in tiles(len(depth), 2):
        held = pieces if len(pieces) == 1 else pieces[holder[draws]]
        left, right = held.heights(depth[draws])
        if not held.any_free:
            fraction[draws] = locate(left, right, rng)
            continue
        free, part = np.broadcast_to(held.free, left.shape), fraction[draws]
        part[~free] = locate(left[~free], right[~free], rng)
        part[free] = left[free] ** 2 / (left[free] ** 2 + rng.standard_normal(free.sum()) ** 2)
    return fraction


def draw_from_mixture(
    mixture: Mixture, size: int, rng: np.random.Generator, locate: Locator | None = locate_by_mixture
) -> DrawnMinima:
    """Draw a scenario and then a minimum, `size` times. If `locate` is None, no locations are drawn."""
    parts = []
    for pieces, count in mixture.share_out(size, rng):
        depth, holder = draw_minima(pieces, count, rng)
        fraction = np.empty(0) if locate is None else draw_fractions(pieces, depth, holder, rng, locate)
        parts.append(DrawnMinima(depth, holder, fraction))
    if len(parts) == 1:
        return parts[0]
    # The draws come grouped by scenario, and are independent only once they are shuffled.
    order = rng.permutation(size)
    depth, holder, fraction = (np.concatenate(column) for column in zip(*parts, strict=True))
    return DrawnMinima(depth[order], holder[order], fraction if locate is None else fraction[order])


def draw_paths(
    t: Floats, x: Floats, sigma2: float | Floats, at: Floats, count: int, rng: np.random.Generator
) -> Floats:
    """Paths through the points (t, x), at sorted times that include all of t and may go beyond them.

    Each path is a free Brownian motion plus the linear interpolation of its residuals at the points. `sigma2` is one
    number, or one for each path and each step up to a time of `at`; it must not change between neighbouring points.
    """
    steps = np.sqrt(sigma2 * np.diff(at, prepend=at[0])) * rng.standard_normal((count, len(at)))
    # With time along the first axis, each operation runs over all paths at once.
    motion = np.ascontiguousarray(steps.T).cumsum(axis=0)
    known = np.searchsorted(at, t)
    missed = x[:, None] - motion[known]
    before = np.maximum(np.searchsorted(t, at, "right") - 1, 0)
    after = np.minimum(before + 1, len(t) - 1)
    fraction = np.interp(at, t, np.arange(len(t))) - before
    motion += missed[before] + fraction[:, None] * (missed[after] - missed[before])
    motion[known] = x[:, None]
    return motion.T
