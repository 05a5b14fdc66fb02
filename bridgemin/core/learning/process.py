"""A Gaussian process with an unknown constant mean, given some readings. celerite2 does the algebra in linear time."""

from typing import NamedTuple

import numpy as np
from celerite2 import driver

from bridgemin.core.base import Floats
from bridgemin.core.learning.kernel import Kernel, Terms

# This share of the variance is added to the diagonal, so that times a rounding error apart can be factored.
JITTER = 1e-12
# Far from the origin a wave's phase has fewer digits, and this share of the phase covers their loss.
PHASE_JITTER = 1e-14


def _rates(terms: Terms) -> Floats:
    return np.concatenate([terms.rate, terms.damping.repeat(2, axis=-1)], axis=-1)


def _jitter(terms: Terms, t: Floats) -> Floats:
    variance = terms.variance.sum(axis=-1) + terms.cosine.sum(axis=-1)
    speed = ((terms.cosine + terms.sine) * terms.frequency).sum(axis=-1)
    return np.asarray(JITTER * variance[..., None] + PHASE_JITTER * speed[..., None] * np.abs(t))


class Fits(NamedTuple):
    """With the mean integrated out, the density of y under the covariance K is exp(-(log_volume + misfit)/2).

    Attributes:
        log_volume: log |K| + log(1' K^-1 1).
        misfit: (y - mean)' K^-1 (y - mean), for the mean that makes it least.
    """

    log_volume: Floats
    misfit: Floats


def fits_of_batch(kernels: Kernel, t: Floats, columns: Floats, errors: Floats) -> Fits:
    """A row for each kernel, and a column for each column of readings. `errors` may have a row for each kernel too.

    This is `Covariance` and its innovations without the objects, since it runs hundreds of times in each fit.
    """
    terms = kernels.terms
    rates, diagonals = _rates(terms), errors + _jitter(terms, t)
    pivots = np.empty(diagonals.shape)
    whitened = np.tile(np.column_stack([np.ones(len(t)), columns]), (len(rates), 1, 1))
    u, v, w = np.empty((3, len(t), rates.shape[1]))
    each = zip(
        terms.variance, terms.cosine, terms.sine, terms.frequency, rates, diagonals, pivots, whitened, strict=True
    )
    for variance, cosine, sine, frequency, c, diagonal, d, y in each:
        driver.get_celerite_matrices(variance, cosine, sine, frequency, t, diagonal, d, u, v)
        driver.factor(t, c, d, u, v, d, w)
        driver.solve_lower(t, c, u, w, y, y)
    whitened /= np.sqrt(pivots)[..., None]
    with_ones = (whitened[:, None, :, 0] @ whitened)[:, 0]
    whitened -= whitened[..., :1] * (with_ones / with_ones[:, :1])[:, None]
    log_volume = np.log(pivots).sum(axis=1, keepdims=True) + np.log(with_ones[:, :1])
    return Fits(log_volume, np.einsum("kij,kij->kj", whitened, whitened)[:, 1:])


class Covariance:
    """The matrix K of a kernel at sorted times, plus `errors` on its diagonal, factored as L diag(d) L'.

    celerite2's classes take four times as long as its compiled functions at these sizes, so this calls the functions.
    The letters are theirs.
    """

    def __init__(self, terms: Terms, t: Floats, errors: Floats) -> None:
        self.t, self.c = t, _rates(terms)
        self.U, self.V, self.W = np.empty((3, len(t), len(self.c)))
        self.d, diagonal = np.empty(len(t)), errors + _jitter(terms, t)
        variance, _, cosine, sine, _, frequency = terms
        driver.get_celerite_matrices(variance, cosine, sine, frequency, t, diagonal, self.d, self.U, self.V)
        driver.factor(t, self.c, self.d, self.U, self.V, self.d, self.W)

    def innovations(self, columns: Floats) -> Floats:
        """How far each value is from what those before it predict, in sd: diag(d)^(-1/2) L^-1 y."""
        result = np.array(columns, order="C")
        driver.solve_lower(self.t, self.c, self.U, self.W, result, result)
        result /= np.sqrt(self.d)[:, None]
        return result

    def solve(self, innovations: Floats) -> Floats:
        """K^-1 y, from the innovations of y."""
        result = innovations / np.sqrt(self.d)[:, None]
        driver.solve_upper(self.t, self.c, self.U, self.W, result, result)
        return result

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        result = rng.standard_normal((len(self.t), count))
        result *= np.sqrt(self.d)[:, None]
        driver.matmul_lower(self.t, self.c, self.U, self.W, result, result)
        return result

    def spread(self, weights: Floats, onto: "Covariance") -> Floats:
        """k(onto.t, t) times the weights."""
        result = np.zeros((len(onto.t), weights.shape[1]))
        driver.general_matmul_lower(onto.t, self.t, self.c, onto.U, self.V, weights, result)
        driver.general_matmul_upper(onto.t, self.t, self.c, onto.V, self.U, weights, result)
        return result


class Process:
    """Readings y at sorted, distinct times, with `errors` as their variances. The mean has a flat prior."""

    def __init__(self, kernel: Kernel, t: Floats, y: Floats, errors: Floats) -> None:
        self.kernel, self.t, self._errors = kernel, t, errors
        self._covariance = Covariance(kernel.terms, t, errors)
        self._ones, whitened = self._covariance.innovations(np.column_stack([np.ones(len(t)), y])).T
        self._precision = float(self._ones @ self._ones)
        self.mean = float(self._ones @ whitened) / self._precision
        self.innovations: Floats = whitened - self.mean * self._ones

    def part(self, kernel: Kernel) -> Floats:
        """The posterior mean at the readings of the part of the series that has this kernel."""
        covariance = Covariance(kernel.terms, self.t, np.ones(len(self.t)))
        return covariance.spread(self._covariance.solve(self.innovations[:, None]), covariance)[:, 0]

    def draw(self, times: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The posterior mean at these times, which include the readings', and a column for each departure from it.

        By Matheron's rule, a departure is a path from the prior, less what its own readings would predict of it.
        """
        prior = Covariance(self.kernel.terms, times, np.zeros(len(times)))
        paths = prior.draw(count, rng)
        read = paths[times.searchsorted(self.t)]
        if self._errors.any():
            read += np.sqrt(self._errors)[:, None] * rng.standard_normal(read.shape)
        whitened = self._covariance.innovations(read)
        means = self._ones @ whitened / self._precision
        whitened -= self._ones[:, None] * means
        weights = self._covariance.solve(np.column_stack([self.innovations, whitened]))
        predicted = self._covariance.spread(weights, prior)
        paths -= predicted[:, 1:]
        paths -= means
        return predicted[:, 0] + self.mean, paths
