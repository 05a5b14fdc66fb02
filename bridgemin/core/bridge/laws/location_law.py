"""The exact law of the location of the minimum.

Given that a piece holds the minimum, at heights A and B below its ends (in units of its sd), the location
has density (9). Its distribution function and moments have closed forms, which are integrated over the depth.
"""

from dataclasses import replace
from functools import cached_property
from math import isclose, log, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from bridgemin.core.base import TINY, AccuracyError, Estimate, Floats, Ints, tiles
from bridgemin.core.bridge.depth_rule import depth_rule
from bridgemin.core.bridge.draws import draw_from_mixture
from bridgemin.core.bridge.laws.averages import TOLERANCE
from bridgemin.core.bridge.laws.law import ACCURACY, Integral, Law
from bridgemin.core.bridge.laws.location_given_depth import (
    Conditional,
    conditional_cdf,
    conditional_logcdf,
    conditional_logpdf,
    conditional_logsf,
    conditional_moments,
    conditional_pdf,
)
from bridgemin.core.bridge.laws.location_tails import log_average
from bridgemin.core.bridge.mixture import Mixture
from bridgemin.core.quadrature import find_roots

# The narrowest panel of the fine rule and of the coarse one, as `finest` in `depth_rule`. A location within a fraction
# s of a piece's end comes from depths of order sqrt(s), so the fine rule resolves s = 1e-20.
FINEST = 1e-10
COARSE = 0.02
# An integral is trusted if this rule gives the same.
LESS_FINE = 1e-8
# The search for a quantile skips the nodes that hold less than this fraction of the wanted probability.
NEGLIGIBLE_MASS = 1e-15
# The tolerance of that search, in log odds. Rounding errors are about as large, so a smaller one would only cost time.
LOG_ODDS_TOLERANCE = 1e-12
# A bracket for log((1 - s)/s) that holds the location of the steepest piece allowed.
WIDEST_LOG_ODDS = 700.0
# The largest probability sought within one piece. Rounding can keep its distribution function from getting nearer 1.
LARGEST_SHARE = 1 - 1e-14
# The fine rule has a small absolute error. Its logarithm is used for a chance, or a density per unit of log odds, of at
# least RARE. Anything rarer gets a quadrature of its own.
RARE = 1e-4


class Nodes(NamedTuple):
    """The quadrature nodes, with one row for each depth in each scenario and one column for each piece.

    `left` and `right` are A and B, and `mass` is the chance that this piece holds the minimum at this depth.
    """

    left: Floats
    right: Floats
    mass: Floats


class _Quadrature:
    """A quadrature rule over the depth for each scenario, and each piece's `chance` of holding the minimum."""

    def __init__(self, mixture: Mixture, finest: float) -> None:
        self._mixture = mixture
        self._rules = []
        self.chance = np.zeros(len(mixture))
        for weight, pieces in mixture.down_to(0).scenarios:
            contenders = pieces.contenders()
            self._rules.append(depth_rule(pieces[contenders], finest))
            self.chance[mixture.contenders[contenders]] += weight * self._rules[-1].probabilities
        self.node_count = sum(len(rule.depth) for rule in self._rules)
        self.cumulative = np.concatenate([[0.0], self.chance.cumsum()])

    def nodes(self, piece: Ints) -> Nodes:
        mixture, sizes = self._mixture, [len(rule.depth) for rule in self._rules]
        z = np.concatenate([rule.depth for rule in self._rules])[:, None]
        weight = np.repeat(mixture.weights, sizes) * np.concatenate(
            [rule.weight * rule.survival for rule in self._rules]
        )
        chosen = mixture.pieces[piece]
        # Each node has the sd of its own scenario.
        chosen = replace(chosen, sd=chosen.sd * np.repeat(mixture.scales, sizes)[:, None])
        return Nodes(*chosen.heights(z), weight[:, None] * chosen.odds(z) * chosen.exponent_slope(z))

    def quantiles(self, p: Floats, widest: float) -> tuple[Ints, Floats]:
        """The piece that holds each quantile p, and the quantile's log V in it. Log V is NaN beyond +-`widest`."""
        target = p * self.cumulative[-1]
        piece = np.searchsorted(self.cumulative, target) - 1
        share = np.clip((target - self.cumulative[piece]) / self.chance[piece], 2 * TINY, LARGEST_SHARE)
        parts = [self._solve(piece[part], share[part], widest) for part in tiles(len(p), self.node_count)]
        return piece, np.concatenate(parts)

    def _solve(self, piece: Ints, share: Floats, widest: float) -> Floats:
        nodes, free, chance = self.nodes(piece), self._mixture.pieces.free[piece], self.chance[piece]
        matters = (nodes.mass > NEGLIGIBLE_MASS * share * chance).any(axis=1)
        left, right, mass = (np.ascontiguousarray(column[matters].T) for column in nodes)

        def excess(log_ratio: Floats, which: Ints) -> Floats:
            with np.errstate(over="ignore"):
                before = conditional_cdf(left[which], right[which], free[which, None], np.exp(log_ratio)[:, None])
            used = (mass[which] * before).sum(axis=1) / chance[which]
            # As log odds the share is nearly a straight line in log V, which halves the steps to its root.
            return np.asarray(logit(np.clip(used, TINY, (1 + LARGEST_SHARE) / 2)) - logit(share[which]))

        return find_roots(
            excess, -widest, widest, np.arange(len(piece)), partial=widest < WIDEST_LOG_ODDS, small=LOG_ODDS_TOLERANCE
        )


class LocationLaw(Law):
    """The law of the minimum's time. `edges` are the end times of the pieces, of which only the last may be free."""

    def __init__(
        self, mixture: Mixture, edges: Floats, subject: str = "the time of the minimum", finest: float = FINEST
    ) -> None:
        self._finest = finest
        self.subject = subject
        self._mixture = mixture
        self._edges = edges

    @cached_property
    def _fine(self) -> _Quadrature:
        return _Quadrature(self._mixture, self._finest)

    @cached_property
    def _coarse(self) -> _Quadrature:
        return _Quadrature(self._mixture, COARSE)

    def support(self) -> tuple[float, float]:
        return float(self._edges[0]), float(self._edges[-1])

    def mean(self) -> float:
        mean, _ = self._mean_and_std
        return mean

    def std(self) -> float:
        _, std = self._mean_and_std
        return std

    def _draw(self, size: int, rng: np.random.Generator) -> Floats:
        drawn = draw_from_mixture(self._mixture.down_to(0), size, rng)
        return place(self._edges, self._mixture.contenders[drawn.holder], drawn.fraction)

    def _average(self, conditional: Conditional, piece: Ints, ratio: Floats) -> Floats:
        """Integrate a function of (A, B, ratio) over the event that `piece` holds the minimum."""
        result = np.zeros(len(piece))
        possible = np.flatnonzero((self._fine.chance[piece] > 0) & np.isfinite(ratio))
        for part in tiles(len(possible), self._fine.node_count):
            rows = possible[part]
            nodes, free = self._fine.nodes(piece[rows]), self._mixture.pieces.free[piece[rows]]
            with np.errstate(over="ignore"):
                result[rows] = (nodes.mass * conditional(nodes.left, nodes.right, free, ratio[rows])).sum(axis=0)
        return result

    def _density_in(self, piece: Ints, ratio: Floats) -> Floats:
        """As `_average` of the density, but quicker for many ratios in one piece, whose nodes are found only once."""
        nodes, free = self._fine.nodes(piece), self._mixture.pieces.free[piece]
        left, right, mass = (column[nodes.mass > 0] for column in nodes)
        parts = [conditional_pdf(left, right, free, ratio[rows, None]) @ mass for rows in tiles(len(ratio), len(mass))]
        return np.concatenate(parts)

    def _locate(self, t: Floats) -> tuple[Ints, Floats]:
        """The piece of each t, and V = (1 - s)/s for its fraction s of that piece."""
        piece = np.searchsorted(self._edges, t, side="right") - 1
        with np.errstate(divide="ignore", over="ignore"):
            return piece, (self._edges[piece + 1] - t) / (t - self._edges[piece])

    def _cdf(self, x: Floats) -> Floats:
        piece, ratio = self._locate(x)
        return np.asarray(np.clip(self._fine.cumulative[piece] + self._average(conditional_cdf, piece, ratio), 0, 1))

    def _pdf(self, x: Floats) -> Floats:
        piece, ratio = self._locate(x)
        return self._average(conditional_pdf, piece, ratio) / (self._edges[piece + 1] - self._edges[piece])

    def _logpdf(self, x: Floats) -> Floats:
        piece, ratio = self._locate(x)
        density = self._average(conditional_pdf, piece, ratio)
        with np.errstate(divide="ignore", over="ignore"):
            result = np.log(density)
            rare = density / (ratio + 2 + 1 / ratio) < RARE
        # At a known point the ratio is infinite, and the density stays 0.
        for row in np.flatnonzero(rare & np.isfinite(ratio)):
            result[row] = log_average(self._mixture, piece[row], ratio[row], conditional_logpdf, np.arange(0))
        return result - np.log(self._edges[piece + 1] - self._edges[piece])

    def _logcdf(self, x: Floats) -> Floats:
        return self._log_tail(x, before=True)

    def _logsf(self, x: Floats) -> Floats:
        return self._log_tail(x, before=False)

    def _log_tail(self, x: Floats, before: bool) -> Floats:
        """The logarithm of the chance that the minimum comes before x, or after it."""
        chance, conditional = (self._cdf(x), conditional_logcdf) if before else (self._sf(x), conditional_logsf)
        result = np.log(np.maximum(chance, RARE))
        piece, ratio = self._locate(x)
        for row in np.flatnonzero(chance < RARE):
            others = np.arange(piece[row]) if before else np.arange(piece[row] + 1, len(self._mixture))
            result[row] = log_average(self._mixture, piece[row], ratio[row], conditional, others)
        return result

    def _nodes_between(self, lb: float, ub: float, u: Floats) -> tuple[Floats, Floats, Floats]:
        """The density is smooth only within a piece. So each gets a row, and u is the log odds of a time in it."""
        live = self._mixture.contenders
        piece = live[(self._edges[live] < ub) & (self._edges[live + 1] > lb), None]
        start, end = self._edges[piece], self._edges[piece + 1]
        first, last = np.clip(lb, start, end), np.clip(ub, start, end)
        elapsed, left = (last - first) * expit(u), (last - first) * expit(-u)
        ratio = (end - last + left) / (first - start + elapsed)
        pdf = np.reshape(list(map(self._density_in, piece, ratio)), ratio.shape) / (end - start)
        return np.where(u < 0, first + elapsed, last - left), pdf, pdf * elapsed * expit(-u)

    def _integral(self, integral: Integral) -> Estimate:
        """The density's error is absolute, and it fails very close to a known point. Make sure that neither matters."""
        _, lb, ub, *_ = integral
        chance = super()._integral(Integral(lambda x, _: x**0, lb, ub))
        if not isclose(chance, self._chance_between(lb, ub), rel_tol=ACCURACY):
            raise AccuracyError(f"{self.subject} lies between lb and ub too rarely, or too close to a known point")
        found = super()._integral(integral)
        less_fine = LocationLaw(self._mixture, self._edges, self.subject, LESS_FINE)
        if abs(Law._integral(less_fine, integral) - found) > found.error * ACCURACY / TOLERANCE:
            raise AccuracyError("the integral may diverge: times extremely close to a known point decide it")
        return found

    def _ppf(self, p: Floats) -> Floats:
        """Try the coarse rule first. It has a third of the nodes, and is as accurate away from a piece's ends."""
        piece, log_ratio = self._coarse.quantiles(p, -2 * log(COARSE))
        if (near_an_end := np.isnan(log_ratio)).any():
            piece[near_an_end], log_ratio[near_an_end] = self._fine.quantiles(p[near_an_end], WIDEST_LOG_ODDS)
        return place(self._edges, piece, expit(-log_ratio))

    @cached_property
    def _mean_and_std(self) -> tuple[float, float]:
        pieces, edges = self._mixture.pieces, self._edges
        # Times are measured from the lower end of the likeliest piece, so that a narrow law keeps its digits.
        likeliest = int(self._fine.chance.argmax())
        origin = edges[likeliest + 1] if pieces.b[likeliest] < pieces.a[likeliest] else edges[likeliest]
        span = edges[-1] - edges[0]
        first_moment = second_moment = 0.0
        for part in tiles(len(self._mixture.contenders), self._fine.node_count):
            piece = self._mixture.contenders[part]
            nodes = self._fine.nodes(piece)
            start, end = (edges[piece] - origin) / span, (edges[piece + 1] - origin) / span
            before, after, variance = conditional_moments(nodes.left, nodes.right, pieces.free[piece])
            centre = start * after + end * before
            first_moment += float((nodes.mass * centre).sum())
            second_moment += float((nodes.mass * (centre**2 + (end - start) ** 2 * variance)).sum())
        return float(origin + span * first_moment), float(span * sqrt(max(0.0, second_moment - first_moment**2)))


def place(edges: Floats, piece: Ints, fraction: Floats) -> Floats:
    """The time at a fraction of a piece, never past its end."""
    start, end = edges[piece], edges[piece + 1]
    return np.minimum(start + (end - start) * fraction, end)
