"""A way to run the command, and the paper's integrals for a fitted model's scenarios."""

import json

import numpy as np
from scipy.integrate import quad

from tests.support import inquire

PRICES = ([0, 1, 2.5, 3, 4], [10, 12, 11, 14, 13])


def csv_of(t, x):
    return "t,x\n" + "".join(f"{float(a)!r},{float(b)!r}\n" for a, b in zip(t, x, strict=True))


def words_for(keys):
    return [word for key, value in keys.items() for word in ("--set", f"{key}={json.dumps(value)}")]


def ask(shell, points, *options, **keys):
    return shell.table("prob-interval", "--points", "-", *options, *words_for(keys), stdin=csv_of(*points))


def refusal(shell, points, *options, **keys):
    return shell.refusal("prob-interval", "--points", "-", *options, *words_for(keys), stdin=csv_of(*points))


class Scenarios:
    """Reference probabilities, by QUADPACK on each scenario's integral (4). Only the variances are the package's."""

    def __init__(self, t, x, sigma2, log=False, maximum=False):
        self.x = np.array(x, dtype=float)
        self.log = log
        self.sign = -1 if maximum else 1
        fitted = inquire(np.array(t, dtype=float), self.x, sigma2, log=log).model
        self.weights = fitted.uncertainty.weights
        self.variances = np.outer(fitted.uncertainty.factors, fitted.rates(0, 0) * np.diff(t))

    def probability(self, interval, among=None, last_x=None):
        """The probability that an interval goes furthest of those in `among`, if the last value were `last_x`."""
        x = self.x if last_x is None else np.append(self.x[:-1], last_x)
        x = self.sign * (np.log(x) if self.log else x)
        among = np.arange(len(x) - 1) if among is None else np.array(among)
        own = among == interval
        left, right = x[among], x[among + 1]
        lowest = min(left.min(), right.min())

        def integrand(log_depth, variance):
            """The integrand in the logarithm of the depth, since the scenarios differ widely in scale."""
            y = lowest - np.exp(log_depth)
            below = np.exp(-2 * (left - y) * (right - y) / variance)
            density = 2 * (left + right - 2 * y) / variance * below
            return np.exp(log_depth) * np.where(own, density, 1 - below).prod()

        def integral(variance):
            return quad(integrand, -35, 8, args=(variance,), points=range(-30, 8, 5), epsabs=0, epsrel=1e-9)[0]

        return self.weights @ [integral(variance[among]) for variance in self.variances]
