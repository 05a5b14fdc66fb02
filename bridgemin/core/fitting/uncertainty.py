"""A standard normal variable, discretised into a few *scenarios*. An unknown factor is an increasing function of it."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from bridgemin.core.base import Floats
from bridgemin.core.quadrature import find_roots

# Evenly spaced scores keep the mixture's density free of bumps. Each omitted tail has a probability of about 1e-4.
NORMAL_SCORES = np.linspace(-3.5, 3.5, 15)
NORMAL_WEIGHTS = np.exp(-(NORMAL_SCORES**2) / 2) / np.exp(-(NORMAL_SCORES**2) / 2).sum()


class Uncertainty(NamedTuple):
    """All variances share one unknown factor, which is `factors[k]` with probability `weights[k]`."""

    factors: Floats
    weights: Floats


CERTAIN = Uncertainty(np.ones(1), np.ones(1))


def student_factors(steps: int) -> Floats:
    """In each scenario, the true sigma2 over its estimate from n steps: n over a chi-square of n degrees of freedom."""
    return np.asarray(steps / chdtri(steps, ndtr(NORMAL_SCORES)))


def normal_quantile(uncertainty: Uncertainty, share: float) -> float:
    """A quantile above the median, of a normal variable whose variance is the unknown factor."""
    scales = np.sqrt(uncertainty.factors)

    def excess(part: Floats) -> Floats:
        return np.asarray(ndtr(part[:, None] * scales.max() / scales) @ uncertainty.weights - share)

    return float(scales.max() * find_roots(excess, 0.0, 2 * float(ndtri(share))))
