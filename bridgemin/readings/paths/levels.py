"""When and for how long a Brownian bridge of unit length and variance passes a level.

a and b are the heights of its ends above the level, so they are negative below it. All functions take arrays.
"""

from math import pi, sqrt

import numpy as np
from scipy.special import erfcx, ndtr

from bridgemin.core.base import TINY, Floats

# A bridge is taken never to reach a level if the probability of that is under exp(-OUT_OF_REACH).
OUT_OF_REACH = 40.0


def reaches(a: Floats, b: Floats) -> Floats:
    """The chance of touching the level: exp(-2 max(ab, 0))."""
    return np.asarray(np.exp(-2 * np.maximum(a * b, 0)))


def passes(a: Floats, b: Floats) -> Floats:
    """The chance of being at or below the level at some time."""
    return reaches(np.maximum(a, 0), np.maximum(b, 0))


def passed_by(a: Floats, b: Floats, s: Floats) -> Floats:
    """The chance of having reached the level by the time s in (0, 1), from a > 0.

    The bridge is below the level at s, or else it is above and the part up to s has touched it. With p and r =
    (a(1 - s) +- bs)/sqrt(s(1 - s)) that is Phi(-p) + exp(-2ab) Phi(-r). For r > 0 the second term is
    exp(-p^2/2) erfcx(r/sqrt 2)/2, which cannot overflow.
    """
    spread = np.sqrt(s * (1 - s)) + TINY
    with np.errstate(over="ignore"):
        p, r = (a * (1 - s) + b * s) / spread, (a * (1 - s) - b * s) / spread
        touched = np.where(r > 0, np.exp(-p * p / 2) * erfcx(np.abs(r) / sqrt(2)) / 2, reaches(a, b) * ndtr(-r))
    return np.asarray(ndtr(-p) + touched)


def mean_share_below(a: Floats, b: Floats) -> Floats:
    """The expected share of its time that the bridge spends below the level.

    With M(z) = sqrt(pi/2) erfcx(z/sqrt 2) it is exp(-2 max(ab, 0)) (1 - (a + b) M(|a| + |b|))/2. If both ends are
    below, it is 1 less the share above, which is the same formula mirrored.
    """
    both_below = (a < 0) & (b < 0)
    share = both_below.astype(float)
    near = a * b < OUT_OF_REACH / 2
    a, b, mirrored = a[near], b[near], both_below[near]
    lean = np.where(mirrored, -(a + b), a + b) * sqrt(pi / 2) * erfcx((np.abs(a) + np.abs(b)) / sqrt(2))
    on_the_other_side = reaches(a, b) * np.maximum(1 - lean, 0) / 2
    share[near] = np.where(mirrored, 1 - on_the_other_side, on_the_other_side)
    return share


def draw_share_below(a: Floats, b: Floats, rng: np.random.Generator) -> Floats:
    """An exact draw of the share of its time that the bridge spends below the level.

    A bridge that touches the level is on the side of a until the first touch, and on that of b after the last. Between
    the two it runs from the level to the level, and by Levy's theorem such a bridge has a uniform share below.
    """
    share = (a < 0).astype(float)
    touches = 2 * a * b <= rng.standard_exponential(a.shape)
    a, b = a[touches], b[touches]
    first = draw_first_touch(np.abs(a), np.abs(b), rng)
    # Seen backwards, the last touch is the first of a bridge that ends on the level.
    rest = 1 - first
    after_last = rest * b * b / (b * b + rest * rng.standard_normal(len(b)) ** 2 + TINY)
    share[touches] = first * (a < 0) + after_last * (b < 0) + rng.random(len(b)) * (rest - after_last)
    return share


def draw_first_touch(a: Floats, b: Floats, rng: np.random.Generator) -> Floats:
    """Draw the time of the first touch, given that there is one. Here a and b are the ends' distances from the level.

    It is U/(1 + U), where U is inverse Gaussian with mean a/b and shape a^2. With g = (|N| + sqrt(N^2 + 4ab))/2, U is
    a^2/g^2 with the chance g^2/(g^2 + ab), and otherwise g^2/b^2.
    """
    half = np.abs(rng.standard_normal(len(a))) / 2
    g2 = (half + np.sqrt(half * half + a * b)) ** 2
    early = rng.random(len(a)) * (g2 + a * b) <= g2
    return np.where(early, a * a / (a * a + g2), g2 / (g2 + b * b))
