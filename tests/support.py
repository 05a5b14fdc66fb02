"""Independent routes to the answers, and one harness for all tests of samplers."""

from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from bridgemin.names import HELD, MODELS
from bridgemin.options import ModelOptions, Question
from bridgemin.readings.fitting import fit_model
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.remarks import as_flag, once_each
from bridgemin.series.points import Points

ROOT = Path(__file__).parents[1]
# Each statistical check raises a false alarm with this probability; the few hundred together, under 0.1%.
FALSE_ALARM = 1e-6
Z = stats.norm.isf(FALSE_ALARM / 2)

# The models under which the series between two readings is in doubt.
RANDOM_MODELS = [name for name in MODELS if name != HELD]

UNEVEN = ([0.0, 0.3, 0.45, 1.1, 2.0], [0.2, -0.1, 0.05, 0.6, 0.0])


def follows(draws, cdf):
    return stats.kstest(draws, cdf).pvalue > FALSE_ALARM


def fits_counts(counts, chances):
    counts, chances = np.asarray(counts), np.asarray(chances)
    return stats.chisquare(counts, chances / chances.sum() * counts.sum()).pvalue > FALSE_ALARM


def has_mean(draws, mean, allowance=0.0):
    return abs(np.mean(draws) - mean) <= Z * np.std(draws) / np.sqrt(len(draws)) + allowance


def has_covariance(draws, covariance):
    """For centred Gaussian rows: every entry within Z standard errors."""
    variance = np.diag(covariance)
    error = np.sqrt((np.outer(variance, variance) + covariance**2) / len(draws))
    return bool(np.all(np.abs(draws.T @ draws / len(draws) - covariance) <= Z * error))


class Oracle:
    """The paper's equations as printed, in 25 digits."""

    def __init__(self, t, x, sigma2=1, until=None):
        mp.mp.dps = 25
        t, x = [mp.mpf(v) for v in t], [mp.mpf(v) for v in x]
        self.pieces = [(x[i], x[i + 1], sigma2 * (t[i + 1] - t[i])) for i in range(len(t) - 1)]
        if until is not None:
            self.pieces.append((x[-1], None, sigma2 * (until - t[-1])))
        self.t, self.lowest = (t if until is None else [*t, mp.mpf(until)]), min(x)

    def below(self, i, y):
        a, b, v = self.pieces[i]
        return mp.erfc((a - y) / mp.sqrt(2 * v)) if b is None else mp.exp(-2 * (a - y) * (b - y) / v)

    def density(self, i, y):
        a, b, v = self.pieces[i]
        if b is None:
            return mp.sqrt(2 / (mp.pi * v)) * mp.exp(-((a - y) ** 2) / (2 * v))
        return 2 / v * (a + b - 2 * y) * self.below(i, y)

    def survival(self, y, without=None):
        return mp.fprod(1 - self.below(i, y) for i in range(len(self.pieces)) if i != without)

    def integral(self, f):
        return float(mp.quad(f, [self.lowest - z for z in (30, 4, 1, 0.1, 1e-2, 1e-4, 1e-6, 0)]))

    def probability(self, i):
        return self.integral(lambda y: self.density(i, y) * self.survival(y, i))

    def location_density(self, time):
        """Equation (6), or its free form, against the other pieces' survival."""
        i = max(k for k, start in enumerate(self.t) if start < time)
        (a, b, v), length = self.pieces[i], self.t[i + 1] - self.t[i]
        u = (time - self.t[i]) / length * v
        w = v - u

        def joint(y):
            if b is None:
                return (a - y) / (mp.pi * mp.sqrt(u**3 * w)) * mp.exp(-((a - y) ** 2) / (2 * u))
            exponent = (b - a) ** 2 / (2 * v) - (a - y) ** 2 / (2 * u) - (b - y) ** 2 / (2 * w)
            return (a - y) * (b - y) * mp.sqrt(2 * v / (mp.pi * u**3 * w**3)) * mp.exp(exponent)

        return float(v / length) * self.integral(lambda y: joint(y) * self.survival(y, i))


def fine_paths(t, x, sigma2, until=None, count=8000, step=0.005):
    """Times `step` apart, which must include t, and Brownian paths through the points, one in each row."""
    times = t[0] + step * np.arange(round(((until or t[-1]) - t[0]) / step) + 1)
    walks = np.random.default_rng(0).normal(0, np.sqrt(sigma2 * step), (count, len(times))).cumsum(axis=1)
    misses = x - walks[:, np.rint((t - t[0]) / step).astype(int)]
    return times, walks + misses @ [np.interp(times, t, row) for row in np.eye(len(t))]


def inquire(t, x, sigma2, **options):
    """A model of sorted points with a question to it, and no warnings."""
    model = fit_model(
        Points(np.array(t, dtype=float), np.array(x, dtype=float)),
        ModelOptions.among(options | {"model" if isinstance(sigma2, str) else "sigma2": sigma2}),
    )
    return Inquiry(model, Question.among(options))


def said(remarks):
    """As the command line words them."""
    return once_each(remarks, as_flag)


def ignoring(*starts):
    """Marks a test that expects the warnings which start so."""
    return pytest.mark.filterwarnings(*(f"ignore:{start}:bridgemin.BridgeminWarning" for start in starts))


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def warnings_in_stretch(points, since, until, maximum):
    return points.warnings_about_extreme(points.between(since, until), since, until, maximum)
