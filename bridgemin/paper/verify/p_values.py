"""Two tests whose p-values can be trusted far into the tail, also for rare events and for skewed draws."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincc, stdtr

# A bound on the absolute error of a computed probability, also when many are added up.
CHANCE_ERROR = 1e-10


def of_counts(counts: ArrayLike, total: int, chances: ArrayLike) -> float:
    """The p-value of some counts among `total` draws: the least of their exact binomial ones, times their number."""
    counts, chances = np.atleast_1d(counts), np.atleast_1d(chances)
    if not np.all((counts >= 0) & (counts <= total)):
        return 0.0
    low, high = np.clip(chances - CHANCE_ERROR, 0, 1), np.clip(chances + CHANCE_ERROR, 0, 1)
    at_least = np.where(counts > 0, betainc(counts, total - counts + 1, high), 1)
    at_most = np.where(counts < total, betaincc(counts + 1, total - counts, low), 1)
    return min(1.0, 2 * len(counts) * float(np.minimum(at_least, at_most).min()))


def of_mean(distance: float, draws: int, *standard_errors: float) -> float:
    """The p-value of a mean at this distance from its expectation, by Student's t with the largest standard error.

    Give both the sample's standard error and one that does not depend on the sample. Skewed draws that happen to miss
    their long tail have too small a standard error of their own. Those that hit it move further than a normal law
    allows, but their own standard error grows too. So the larger of the two is safe on both sides.
    """
    if distance <= 0:
        return 1.0
    error = max(standard_errors)
    return 2 * float(stdtr(draws - 1, -distance / error)) if error > 0 and np.isfinite(distance) else 0.0
