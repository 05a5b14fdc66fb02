"""Where a piece has its minimum, given how deep that is: closed forms for the density (9).

`left` and `right` are A and B, the heights of the piece's ends above its minimum in units of its sd. The location is
the fraction s of the piece, and `ratio` is V = (1 - s)/s, which resolves both ends. Phi and phi are the normal
distribution function and density, and p, r = A sqrt(V) -+ B/sqrt(V).
"""

from collections.abc import Callable
from math import log, pi, sqrt

import numpy as np
from scipy.special import erf, erfc, erfcx, log_ndtr, ndtr

from bridgemin.core.base import Bools, Floats

# For c above SERIES_FROM, 1 - M(c) cancels, and four terms of its series in 1/c^2 are exact to rounding.
SERIES_FROM = 100

# A function of (left, right, free, ratio).
Conditional = Callable[[Floats, Floats, Bools, Floats], Floats]


def conditional_cdf(left: Floats, right: Floats, free: Bools, ratio: Floats) -> Floats:
    """The chance that the minimum comes before s.

    Bridge: Phi(-p) + (B - A)/(A + B) exp(2AB) Phi(-r). Free: erfc(A sqrt(V/2)).
    """
    near, far = left * np.sqrt(ratio), right / np.sqrt(ratio)
    reflected = erfcx((near + far) / sqrt(2)) * np.exp(-((near - far) ** 2) / 2) / 2
    bridge = ndtr(far - near) + (right - left) / (left + right) * reflected
    return np.where(free, erfc(near / sqrt(2)), bridge) if np.any(free) else np.asarray(bridge)


def conditional_logcdf(left: Floats, right: Floats, free: Bools, ratio: Floats) -> Floats:
    """The logarithm of `conditional_cdf`. For p > 0 the factor exp(-p^2/2), which may underflow, is taken out."""
    near, far = left * np.sqrt(ratio), right / np.sqrt(ratio)
    direct, reflected = erfcx((near - far) / sqrt(2)), erfcx((near + far) / sqrt(2))
    scaled = np.maximum(direct - reflected, 0) / 2 + right / (left + right) * reflected
    plain = np.maximum(conditional_cdf(left, right, free, ratio), 0)
    bridge = np.where(near > far, np.log(scaled) - (near - far) ** 2 / 2, np.log(plain))
    return np.where(free, log(2) + log_ndtr(-near), bridge)


def conditional_logsf(left: Floats, right: Floats, free: Bools, ratio: Floats) -> Floats:
    """The logarithm of the chance that the minimum comes after s. For a bridge, time is reversed."""
    motion = np.log(erf(left * np.sqrt(ratio / 2)))
    return np.where(free, motion, conditional_logcdf(right, left, free, 1 / ratio))


def conditional_pdf(left: Floats, right: Floats, free: Bools, ratio: Floats) -> Floats:
    return np.exp(conditional_logpdf(left, right, free, ratio))


def conditional_logpdf(left: Floats, right: Floats, free: Bools, ratio: Floats) -> Floats:
    """The logarithm of the density of s, which is as follows.

    Bridge: AB/(A + B) phi(p) (s(1 - s))^(-3/2). Free: A phi(A sqrt V) s^(-3/2) (1 - s)^(-1/2).
    """
    near, far = left * np.sqrt(ratio), right / np.sqrt(ratio)
    log_s, log_rest = -np.log1p(ratio), -np.log1p(1 / ratio)
    bridge = np.log(left * right / (left + right)) - (near - far) ** 2 / 2 - 1.5 * (log_s + log_rest)
    motion = np.log(left) - near**2 / 2 - 1.5 * log_s - 0.5 * log_rest
    return np.where(free, motion, bridge) - log(2 * pi) / 2


def conditional_moments(left: Floats, right: Floats, free: Bools) -> tuple[Floats, Floats, Floats]:
    """E s, E(1 - s) and Var s, with M(c) = c sqrt(pi/2) erfcx(c/sqrt 2).

    Bridge: E s = A/(A + B) and Var s = AB (1 - M(A + B))/(A + B)^2.
    Free: E s = M(A) and E s^2 = (A^2 (1 - M(A)) + M(A))/2.
    """
    total = np.where(free, left, left + right)
    inverse = 1 / np.maximum(total, SERIES_FROM) ** 2
    series = inverse * (1 - inverse * (3 - inverse * (15 - 105 * inverse)))
    deficit = np.where(total > SERIES_FROM, series, 1 - total * sqrt(pi / 2) * erfcx(total / sqrt(2)))
    before = np.where(free, 1 - deficit, left / total)
    after = np.where(free, deficit, right / total)
    variance = np.where(free, (left**2 * deficit + before) / 2 - before**2, before * after * deficit)
    return before, after, variance
