"""A Gaussian process with unknown coefficients in its mean, given some readings. celerite2 does the algebra."""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from celerite2 import driver
from scipy.special import gammaln

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.gaussian.kernel import Kernel, Terms

# This fraction of the variance is added to the diagonal, so that K can be factored even if times nearly coincide.
JITTER = 1e-12
MORE_JITTERS = (0, 1e-11, 1e-10, 1e-9)
# Far from t = 0 a wave's phase loses digits. Further jitter, of this fraction of the phase, covers that loss.
PHASE_JITTER = 1e-14
# A floor on the fraction of the misfit that a guide leaves, so that its logarithm is finite for a copy of the series.
LEAST_LEFT = 1e-12


def _rates(terms: Terms) -> Floats:
    return np.concatenate([terms.rate, terms.damping.repeat(2, axis=-1)], axis=-1)


def _jitter(terms: Terms, t: Floats) -> Floats:
    variance = terms.variance.sum(axis=-1) + terms.cosine.sum(axis=-1)
    speed = ((terms.cosine + terms.sine) * terms.frequency).sum(axis=-1)
    return np.asarray(JITTER * variance[..., None] + PHASE_JITTER * speed[..., None] * np.abs(t))


def _factor(terms: tuple[Floats, ...], t: Floats, c: Floats, diagonal: Floats, *results: Floats) -> None:
    """Fill in celerite2's d, U, V and W. If rounding defeats that, as at many close times, try with more jitter."""
    (d, u, v, w), (variance, cosine, _, _) = results, terms
    for jitter in MORE_JITTERS:
        if jitter:
            diagonal = diagonal + jitter * (variance.sum() + cosine.sum())
        driver.get_celerite_matrices(*terms, t, diagonal, d, u, v)
        with suppress(driver.LinAlgError):
            driver.factor(t, c, d, u, v, d, w)
            return
    raise AccuracyError("the times are too close together for the model's covariance in double precision")


class Fits(NamedTuple):
    """Generalised least-squares fits. With the constant integrated out, y has density exp(-(log_volume + misfit)/2).

    Attributes:
        log_volume: log |K| + log(1' K^-1 1), where K is the covariance matrix.
        misfit: The residual sum of squares (y - mean)' K^-1 (y - mean), at the fitted mean.
        coefficient: The guide's coefficient in the fitted mean, or 0 without a guide.
        precision: One over the variance of that coefficient.
    """

    log_volume: Floats
    misfit: Floats
    coefficient: Floats
    precision: Floats

    def deviances(self, degrees: int, sizes: Floats | None) -> Floats:
        """Minus twice the log density of the values, with d degrees of freedom, under the covariance size times K.

        Without `sizes`, the size is integrated out under the prior 1/size, which leaves Gamma(d/2) (pi misfit)^(-d/2).
        """
        if sizes is None:
            return np.asarray(self.log_volume + degrees * np.log(np.pi * self.misfit) - 2 * gammaln(degrees / 2))
        return np.asarray(self.log_volume + degrees * np.log(2 * np.pi * sizes) + self.misfit / sizes)


def fits_of_batch(kernels: Kernel, t: Floats, columns: Floats, errors: Floats, guides: Floats | None = None) -> Fits:
    """Fit each kernel (a row of the result) to each of the `columns` of readings. `errors` may have a row per kernel.

    `guides` gives each column one more regressor besides the constant. The algebra repeats that of `Covariance` and its
    innovations without building objects, since it runs hundreds of times in each fit.
    """
    terms = Terms(*map(np.atleast_2d, kernels.terms))
    rates, diagonals = _rates(terms), errors + _jitter(terms, t)
    pivots = np.empty(diagonals.shape)
    given = [np.ones(len(t)), columns] if guides is None else [np.ones(len(t)), columns, guides]
    whitened = np.tile(np.column_stack(given), (len(rates), 1, 1))
    u, v, w = np.empty((3, len(t), rates.shape[1]))
    each = zip(
        terms.variance, terms.cosine, terms.sine, terms.frequency, rates, diagonals, pivots, whitened, strict=True
    )
    for variance, cosine, sine, frequency, c, diagonal, d, y in each:
        _factor((variance, cosine, sine, frequency), t, c, diagonal, d, u, v, w)
        driver.solve_lower(t, c, u, w, y, y)
    whitened /= np.sqrt(pivots)[..., None]
    with_ones = (whitened[:, None, :, 0] @ whitened)[:, 0]
    whitened -= whitened[..., :1] * (with_ones / with_ones[:, :1])[:, None]
    log_volume = np.log(pivots).sum(axis=1, keepdims=True) + np.log(with_ones[:, :1])
    squares = np.einsum("kij,kij->kj", whitened, whitened)[:, 1:]
    if guides is None:
        return Fits(log_volume, squares, np.zeros_like(squares), np.zeros_like(squares))
    misfit, precision = np.split(squares + np.finfo(float).tiny, 2, axis=1)
    coefficient = np.einsum("kij,kij->kj", *np.split(whitened[..., 1:], 2, axis=2)) / precision
    residual = np.maximum(misfit - coefficient**2 * precision, LEAST_LEFT * misfit)
    return Fits(log_volume, residual, coefficient, precision)


class Covariance:
    """The matrix K of a kernel at sorted times, plus `errors` on its diagonal, factored as L diag(d) L'.

    celerite2's classes take four times as long as its compiled functions at these sizes, so this calls the functions.
    The one-letter names are celerite2's.
    """

    def __init__(self, terms: Terms, t: Floats, errors: Floats) -> None:
        self.t, self.c = t, _rates(terms)
        self.U, self.V, self.W = np.empty((3, len(t), len(self.c)))
        self.d, diagonal = np.empty(len(t)), errors + _jitter(terms, t)
        variance, _, cosine, sine, _, frequency = terms
        _factor((variance, cosine, sine, frequency), t, self.c, diagonal, self.d, self.U, self.V, self.W)

    def innovations(self, columns: Floats) -> Floats:
        """The standardised one-step prediction errors of each column y: diag(d)^(-1/2) L^-1 y."""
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
        """The cross-covariance matrix k(onto.t, t) times the weights."""
        result = np.zeros((len(onto.t), weights.shape[1]))
        driver.general_matmul_lower(onto.t, self.t, self.c, onto.U, self.V, weights, result)
        driver.general_matmul_upper(onto.t, self.t, self.c, onto.V, self.U, weights, result)
        return result


class Process:
    """A process conditioned on readings y at sorted times, with error variances `errors`. Ties in t need errors.

    The columns of `curves` are the mean's regressors (by default a constant), whose `coefficients` have a flat prior.
    """

    def __init__(self, kernel: Kernel, t: Floats, y: Floats, errors: Floats, curves: Floats | None = None) -> None:
        self.kernel, self.t, self.errors = kernel, t, errors
        self._covariance = Covariance(kernel.terms, t, errors)
        whitened = self._covariance.innovations(np.column_stack([np.ones(len(t)) if curves is None else curves, y]))
        self._curves = whitened[:, :-1]
        # Generalised least squares: this gives the coefficients from whitened readings.
        self._regression = np.linalg.pinv(self._curves)
        self.coefficients: Floats = self._regression @ whitened[:, -1]
        self.innovations: Floats = whitened[:, -1] - self._curves @ self.coefficients

    def part(self, kernel: Kernel) -> Floats:
        """The posterior mean at the readings of the part of the series that has this kernel."""
        covariance = Covariance(kernel.terms, self.t, np.ones(len(self.t)))
        return covariance.spread(self._weights, covariance)[:, 0]

    def left_out(self) -> tuple[Floats, Floats]:
        """The error in predicting each reading from the others, and its variance (Rasmussen and Williams, 5.4.2)."""
        precisions = (self._covariance.innovations(np.eye(len(self.t))) ** 2).sum(axis=0)
        return self._weights[:, 0] / precisions, 1 / precisions

    def mean_at(self, times: Floats) -> Floats:
        """The posterior mean at sorted times, if the mean is a constant."""
        onto = Covariance(self.kernel.terms, times, np.ones(len(times)))
        return self._covariance.spread(self._weights, onto)[:, 0] + self.coefficients

    @cached_property
    def _weights(self) -> Floats:
        """K^-1 times the readings less their mean, as a column."""
        return self._covariance.solve(self.innovations[:, None])

    def variance_at(self, times: Floats) -> Floats:
        """The posterior variance: the prior's, less what the readings explain, plus that of the estimated constant."""
        whitened = self._covariance.innovations(self.kernel.at(np.abs(self.t[:, None] - times)))
        ones = self._curves[:, 0]
        of_constant = (1 - ones @ whitened) ** 2 / (ones @ ones)
        return np.asarray(np.maximum(self.kernel.at(0.0) - (whitened**2).sum(axis=0), 0) + of_constant)

    def draw(
        self, times: Floats, count: int, rng: np.random.Generator, curves: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The posterior mean at these times, which include the readings', and a column for each departure from it.

        By Matheron's rule, a departure is a path from the prior, less what its own readings would predict of it.
        `curves` has the regressors of the mean at these times.
        """
        prior = Covariance(self.kernel.terms, times, np.zeros(len(times)))
        paths = prior.draw(count, rng)
        read = paths[times.searchsorted(self.t)]
        if self.errors.any():
            read += np.sqrt(self.errors)[:, None] * rng.standard_normal(read.shape)
        whitened = self._covariance.innovations(read)
        coefficients = self._regression @ whitened
        whitened -= self._curves @ coefficients
        weights = self._covariance.solve(np.column_stack([self.innovations, whitened]))
        predicted = self._covariance.spread(weights, prior)
        paths -= predicted[:, 1:]
        if curves is None:
            curves = np.ones((len(times), 1))
        paths -= curves @ coefficients
        return predicted[:, 0] + curves @ self.coefficients, paths
