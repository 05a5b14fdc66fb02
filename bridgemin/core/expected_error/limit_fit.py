"""The limit of a quotient of two expected errors as the number of points grows, from its values at a few n."""

from dataclasses import dataclass
from math import exp, nan

import numpy as np

from bridgemin.core.base import Floats

# Three coefficients can fit any three values exactly, so it takes a fourth value to show whether the form fits.
FEWEST_SIZES = 4
# exp overflows a little above this.
LARGEST_LOG = 700.0
# A smaller coefficient or residual is only rounding, as when the quotient is constant.
ROUNDING = 1e-11
WITH_LOG = "limit + (a + b log n)/sqrt(n)"
WITHOUT_LOG = "limit + a/sqrt(n) + b/n"


@dataclass(frozen=True)
class LimitFit:
    """The curve limit + (a + b log n)/sqrt(n) or, without the logarithm, limit + a/sqrt(n) + b/n, by least squares.

    Both errors fall as 1/sqrt(n), and their next terms are smaller by about that factor again. Times that crowd
    towards an end can add a logarithm. Neither form is proved, so `largest_residual` is the evidence for it.
    """

    limit: float
    a: float
    b: float
    largest_residual: float
    has_log: bool

    @classmethod
    def of(cls, n: Floats, quotients: Floats) -> "LimitFit":
        """Fit both forms to the quotients at FEWEST_SIZES or more different sizes n, and keep the better."""
        plain, with_log = (cls._of_form(n, quotients, has_log) for has_log in (False, True))
        return with_log if with_log.largest_residual < plain.largest_residual else plain

    @classmethod
    def _of_form(cls, n: Floats, quotients: Floats, has_log: bool) -> "LimitFit":
        terms = _terms(n, has_log)
        coefficients = np.linalg.lstsq(terms, quotients)[0]
        found = np.append(coefficients, np.abs(terms @ coefficients - quotients).max())
        limit, a, b, residual = map(float, np.where(np.abs(found) < ROUNDING, 0.0, found))
        return cls(limit, a, b, residual, has_log)

    @property
    def form(self) -> str:
        return WITH_LOG if self.has_log else WITHOUT_LOG

    def at(self, n: Floats) -> Floats:
        return np.asarray(_terms(n, self.has_log) @ [self.limit, self.a, self.b])

    @property
    def turning_n(self) -> float:
        """The n at which the form with a logarithm turns, where log n = 2 - a/b, or NaN.

        The other form approaches its limit from one side. It turns only at an n so small that the fit does not hold.
        """
        if not self.has_log or self.b == 0:
            return nan
        log_n = 2 - self.a / self.b
        return exp(log_n) if 0 <= log_n < LARGEST_LOG else nan


def _terms(n: Floats, has_log: bool) -> Floats:
    return np.column_stack([np.ones(len(n)), 1 / np.sqrt(n), np.log(n) / np.sqrt(n) if has_log else 1 / n])
