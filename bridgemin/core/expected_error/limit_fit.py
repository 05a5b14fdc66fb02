"""The limit of a quotient of two expected errors as the number of points grows, from its values at a few n."""

from dataclasses import dataclass
from math import exp, nan

import numpy as np

from bridgemin.core.base import Floats

# Three coefficients can fit any three values exactly, so it takes a fourth value to show whether the form fits.
FEWEST_SIZES = 4
# exp overflows a little above this.
LARGEST_LOG = 700.0


@dataclass(frozen=True)
class LimitFit:
    """The curve limit + (a + b log n)/sqrt(n), fitted by least squares.

    Both errors fall as 1/sqrt(n), and their next terms are smaller by about that factor again. The logarithm is there
    because the data ask for it. The form is not proved, so `largest_residual` is the evidence for it.
    """

    limit: float
    a: float
    b: float
    largest_residual: float

    @classmethod
    def of(cls, n: Floats, quotients: Floats) -> "LimitFit":
        """Fit the quotients at FEWEST_SIZES or more different sizes n."""
        terms = _terms(n)
        coefficients = np.linalg.lstsq(terms, quotients)[0]
        limit, a, b = map(float, coefficients)
        return cls(limit, a, b, float(np.abs(terms @ coefficients - quotients).max()))

    def at(self, n: Floats) -> Floats:
        return np.asarray(_terms(n) @ [self.limit, self.a, self.b])

    @property
    def turning_n(self) -> float:
        """The n at which the curve's slope is 0: log n = 2 - a/b. It is NaN if there is no such n of 1 or more."""
        if self.b == 0:
            return nan
        log_n = 2 - self.a / self.b
        return exp(log_n) if 0 <= log_n < LARGEST_LOG else nan


def _terms(n: Floats) -> Floats:
    return np.column_stack([np.ones(len(n)), 1 / np.sqrt(n), np.log(n) / np.sqrt(n)])
