"""The independent Brownian pieces between known points.

Once a Brownian path is known at some times, what it does between two neighbouring times is a Brownian bridge that
does not depend on the rest. We call it a piece. The minimum of the path is the lowest of the pieces' minima.

Everything is a difference, so results survive any shift or scale of t and x: `a` and `b` are a piece's end
heights above the lowest known value, `sd` is sqrt(sigma2 * length), and z >= 0 is a depth below that value.
"""

from dataclasses import dataclass
from functools import cached_property
from math import log, pi, sqrt

import numpy as np
from scipy.special import erf, erfcx

from bridgemin.core.base import TILE, TINY, Bools, Floats, Ints, tiles

# A piece whose chance of holding the minimum is under exp(-NEGLIGIBLE) / (number of pieces) is left out.
NEGLIGIBLE = 40.0
# The largest height allowed, in units of sd. Heights get squared, and must not overflow.
STEEPEST = 1e150
# The range allowed for an sd, so that the depths and densities derived from it neither overflow nor underflow.
NARROWEST_SD = 1e-280
WIDEST_SD = 1e280


@dataclass(frozen=True)
class Pieces:
    """Bridges from a to b. A `free` piece is a Brownian motion from a, and its b repeats a."""

    a: Floats
    b: Floats
    sd: Floats
    free: Bools

    @classmethod
    def between(
        cls, t: Floats, x: Floats, sigma2: float | Floats, free_lengths: tuple[float, float] = (0, 0)
    ) -> "Pieces":
        """The pieces between the sorted points (t, x), in order of time.

        `free_lengths` says how long the path goes on before the first point and after the last; each that is not 0
        adds a free piece. `sigma2` is one variance per unit of t, or one for each piece.
        """
        with np.errstate(over="ignore"):
            height, length = x - x.min(), t[1:] - t[:-1]
        before, after = free_lengths
        if before > 0:
            height, length = np.append(height[0], height), np.append(before, length)
        if after > 0:
            height, length = np.append(height, height[-1]), np.append(length, after)
        free = np.zeros(len(length), dtype=bool)
        free[0] = before > 0
        free[-1] |= after > 0

        sd = np.sqrt(length, out=length)
        sd *= np.sqrt(sigma2)
        narrowest = float(sd.min())
        if not (narrowest > NARROWEST_SD and sd.max() < WIDEST_SD and height.max() < STEEPEST * narrowest):
            raise ValueError("t, x and sigma2 differ too much in scale for double precision; rescale them")
        return cls(height[:-1], height[1:], sd, free)

    def scaled(self, factor: float) -> "Pieces":
        """The same pieces with every sd multiplied by `factor`."""
        return Pieces(self.a, self.b, self.sd * factor, self.free)

    def __len__(self) -> int:
        return len(self.sd)

    def __getitem__(self, which: Ints | slice) -> "Pieces":
        return Pieces(self.a[which], self.b[which], self.sd[which], self.free[which])

    @cached_property
    def any_free(self) -> bool:
        return bool(np.count_nonzero(self.free))

    def heights(self, z: Floats | float) -> tuple[Floats, Floats]:
        """A = (a + z)/sd and B = (b + z)/sd. Here and below, z broadcasts against the pieces."""
        return (self.a + z) / self.sd, (self.b + z) / self.sd

    def exponent(self, z: Floats | float) -> Floats:
        """The exponent q for which a piece goes below the depth z with probability exp(-q).

        For a bridge q = 2AB, by (2). For a free piece q = -log erfc(A/sqrt 2), by (1).
        """
        left, right = self.heights(z)
        # In place, since this runs over every point of a long record.
        q = right
        q *= left
        q *= 2
        if self.any_free:
            q[..., self.free] = _minus_log_erfc(left[..., self.free] / sqrt(2))
        return q

    def exponent_slope(self, z: Floats | float) -> Floats:
        """dq/dz = 2(A + B)/sd, or sqrt(2/pi) / (sd erfcx(A/sqrt 2)) if free."""
        slope = (self.a + self.b + 2 * z) / self.sd
        slope *= 2 / self.sd
        if self.any_free:
            left, _ = self.heights(z)
            u = left[..., self.free] / sqrt(2)
            slope[..., self.free] = sqrt(2 / pi) / (self.sd[..., self.free] * erfcx(u))
        return slope

    def odds(self, z: Floats | float) -> Floats:
        """r = 1/expm1(q), the odds of going below z. Then log S_i = -log1p(r) and the hazard is r dq/dz."""
        with np.errstate(over="ignore", divide="ignore"):
            return 1 / np.expm1(self.exponent(z))

    def log_survival(self, z: Floats) -> Floats:
        """log S(z), where S = product of (1 - exp(-q_i)) is the chance that no piece goes below z: (3)."""
        result = np.empty(len(z))
        for rows in tiles(len(z), len(self)):
            result[rows] = -np.log1p(self.odds(z[rows, None])).sum(axis=1)
        return result

    def log_joint_density(self, z: Floats) -> Floats:
        """The log density of the event that each piece holds the minimum, at the depth z: the integrand of (4)."""
        with np.errstate(all="ignore"):
            q = self.exponent(z)
            staying = self.log_staying(z)
            others_stay = staying.sum(axis=-1, keepdims=True) - staying
            # An exponent that overflows gives NaN, where the density is 0.
            return np.asarray(np.fmax(others_stay + np.log(self.exponent_slope(z)) - q, -np.inf))

    def log_staying(self, z: Floats) -> Floats:
        """The logarithm of each piece's chance of staying above the depth z, even where its exponent underflows."""
        with np.errstate(over="ignore", divide="ignore"):
            left, right = self.heights(z)
            log_small_q = np.log(left) + np.log(np.where(self.free, sqrt(2 / pi), 2 * right))
            return log_chance_of_staying(self.exponent(z), log_small_q)

    def reach(self, q: float) -> float:
        """A depth at which every piece's exponent is at least q."""
        depth = fall(np.abs(self.a - self.b) / self.sd, q)
        depth[self.free] = sqrt(2 * q)
        return float((self.sd * depth - np.minimum(self.a, self.b)).max())

    def finest_scale(self) -> float:
        """A depth over which no piece's exponent grows by more than 2."""
        return float((self.sd / (1 + (self.a + self.b) / self.sd)).min())

    def hidden_gain(self) -> Floats:
        """The mean of how far each piece goes below the lowest point: the integral of exp(-q) over z.

        For a bridge it is sd sqrt(pi/8) erfcx((A + B)/sqrt 2) exp(-2AB), with A and B taken at z = 0. For a free
        piece it is sd exp(-A^2/2) (sqrt(2/pi) - A erfcx(A/sqrt 2)).
        """
        left, right = self.heights(0.0)
        bridge = sqrt(pi / 8) * erfcx((left + right) / sqrt(2)) * np.exp(-2 * left * right)
        motion = np.exp(-(left**2) / 2) * (sqrt(2 / pi) - left * erfcx(left / sqrt(2)))
        return np.asarray(self.sd * np.where(self.free, motion, bridge))

    def cutoff(self) -> float:
        """The exponent q above which a piece is negligible and is left out."""
        return NEGLIGIBLE + log(len(self))

    def contenders(self, z: float = 0.0) -> Ints:
        """The indices of the pieces needed to give the law of the minimum its relative accuracy down to depth z."""
        with np.errstate(over="ignore"):
            limit = self.cutoff() + (float(self.exponent(z).min()) if z > 0 else 0.0)
        # Working in tiles keeps the temporary arrays in the cache, even for a million pieces.
        parts = [self] if len(self) <= TILE else (self[part] for part in tiles(len(self)))
        return np.concatenate([part.exponent(0.0) <= limit for part in parts]).nonzero()[0]


def log_chance_of_staying(q: Floats, log_small_q: Floats) -> Floats:
    """log(1 - exp(-q)), to full precision. Where q underflows this is log q, which the caller gives separately."""
    with np.errstate(over="ignore", divide="ignore"):
        return np.where(q < TINY, log_small_q, -np.log1p(1 / np.expm1(q)))


def _minus_log_erfc(u: Floats) -> Floats:
    """-log erfc(u), computed from erf where erfc is near 1 and from erfcx where it is near 0, to lose no digits."""
    return np.where(u < 1, -np.log1p(-erf(np.minimum(u, 1))), u * u - np.log(erfcx(u)))


def fall(rise: Floats, q: Floats | float) -> Floats:
    """The depth below its lower end at which a unit bridge has exponent q: q / (k + sqrt(k^2 + 2q)), k = |rise|.

    With q ~ Exp(1) this draws the minimum, without the cancellation of the inverse in the paper's section 4.
    """
    return q / (rise + np.sqrt(rise * rise + 2 * q) + TINY)
