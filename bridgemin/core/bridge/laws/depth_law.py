"""The exact law of the depth of the minimum below the lowest point, from the survival function (3)."""

from functools import cached_property
from math import inf, log

import numpy as np

from bridgemin.core.base import Floats, tiles
from bridgemin.core.bridge.depth_rule import depth_rule
from bridgemin.core.bridge.draws import draw_from_mixture
from bridgemin.core.bridge.laws.law import Law
from bridgemin.core.bridge.mixture import Mixture
from bridgemin.core.bridge.pieces import Pieces
from bridgemin.core.quadrature import find_roots

# The probability below which underflow is about to cost digits.
NEARLY_UNDERFLOWING = 1e-280
# The safety margin, in log depth, between a depth that is surely too shallow and the start of a quantile's bracket.
BRACKET_MARGIN = 5
# The logarithm of any positive double is smaller than this in size.
LARGEST_LOG = 750


class DepthLaw(Law):
    """The law of the depth Z >= 0. Both tails keep their relative accuracy.

    The pieces are independent, so P(Z <= z) is the product S(z) of each piece's chance of staying above that depth.
    """

    def __init__(self, mixture: Mixture) -> None:
        self._mixture = mixture

    def support(self) -> tuple[float, float]:
        return 0.0, inf

    def mean(self) -> float:
        depth, mass = self.nodes
        return float((mass * depth).sum())

    def std(self) -> float:
        depth, mass = self.nodes
        mean = self.mean()
        return mean * float(np.sqrt((mass * (depth / mean - 1) ** 2).sum()))

    @cached_property
    def nodes(self) -> tuple[Floats, Floats]:
        """Depths and their probabilities: a quadrature rule for the mean of a smooth function of the depth."""
        return self.nodes_until(None)

    def nodes_until(self, last_exponent: float | None) -> tuple[Floats, Floats]:
        """The rule of `nodes`, extended to depths that are passed with probability exp(-last_exponent)."""
        depths, masses = [], []
        for weight, pieces in self._mixture.down_to(0).scenarios:
            rule = depth_rule(pieces[pieces.contenders()], last_exponent=last_exponent)
            depths.append(rule.depth)
            masses.append(weight * rule.weight * rule.density)
        return np.concatenate(depths), np.concatenate(masses)

    def log_sf(self, depth: float) -> float:
        """log P(Z > depth), even where the probability underflows."""
        chance = float(self.sf(depth))
        if chance > NEARLY_UNDERFLOWING:
            return log(chance)
        if depth == inf:
            return -inf
        # Two pieces hardly ever both go so deep, so the probability equals the expected number that do.
        return self._mixture.log_expected_passes(depth)

    def _draw(self, size: int, rng: np.random.Generator) -> Floats:
        return draw_from_mixture(self._mixture.down_to(0), size, rng, locate=None).depth

    def _log_survival(self, z: Floats) -> Floats:
        return self._mixture.down_to(z.max()).log_survival(z)

    def _cdf(self, x: Floats) -> Floats:
        return np.exp(self._log_survival(x))

    def _sf(self, x: Floats) -> Floats:
        return -np.expm1(self._log_survival(x))

    def _logcdf(self, x: Floats) -> Floats:
        mixture = self._mixture.down_to(0)
        result = np.empty(len(x))
        for rows in tiles(len(x), len(mixture) * len(mixture.scales)):
            in_each_scenario = mixture.stacked.log_staying(x[rows, None]).sum(axis=-1)
            result[rows] = np.logaddexp.reduce(np.log(mixture.weights)[:, None] + in_each_scenario, axis=0)
        return result

    def _logsf(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            result = np.log(self._sf(x))
        rare = result < log(NEARLY_UNDERFLOWING)
        result[rare] = [self.log_sf(depth) for depth in x[rare]]
        return result

    def _logpdf(self, x: Floats) -> Floats:
        return self._mixture.down_to(x.max()).log_density(x)

    def _pdf(self, x: Floats) -> Floats:
        density = np.zeros(len(x))
        for weight, pieces in self._mixture.down_to(x.max()).scenarios:
            density += weight * _density(pieces, x)
        return density

    def _ppf(self, p: Floats) -> Floats:
        return self._where_hazard_is(-np.log(p))

    def _isf(self, p: Floats) -> Floats:
        return self._where_hazard_is(-np.log1p(-p))

    def _where_hazard_is(self, wanted: Floats) -> Floats:
        """Find the depths z at which -log S(z) is `wanted`. On log-log axes the curve is smooth in both tails."""
        roughest = self._mixture.pieces
        deepest = roughest.reach(log(len(roughest)) + 1 - min(0.0, log(wanted.min())))
        mixture = self._mixture.down_to(deepest)
        needs_shallow, needs_deep = wanted.max() > -log(NEARLY_UNDERFLOWING), wanted.min() < NEARLY_UNDERFLOWING

        def excess(log_share: Floats, target: Floats) -> Floats:
            z = deepest * np.exp(log_share)
            with np.errstate(divide="ignore"):
                log_hazard = np.log(-mixture.log_survival(z))
                # The slower formulas in logarithms take over where a tail's chance is about to underflow.
                if needs_shallow and (rare := log_hazard > log(-log(NEARLY_UNDERFLOWING))).any():
                    log_hazard[rare] = np.log(-self._logcdf(z[rare]))
                if needs_deep and (rare := log_hazard < log(NEARLY_UNDERFLOWING)).any():
                    log_hazard[rare] = self._logsf(z[rare])
            return np.asarray(np.clip(log_hazard, -LARGEST_LOG, LARGEST_LOG) - target)

        finest = mixture.pieces.scaled(float(mixture.scales.min())).finest_scale()
        shallowest = log(finest) - log(deepest) - BRACKET_MARGIN - wanted.max()
        return deepest * np.exp(find_roots(excess, shallowest, 0.0, np.log(wanted)))


def _density(pieces: Pieces, z: Floats) -> Floats:
    """The density of the depth: S(z) times the sum of the pieces' hazards."""
    density = np.empty(len(z))
    for rows in tiles(len(z), len(pieces)):
        # Odds of exactly 0 or infinity give 0 * inf, which is NaN. The true limit is 0, so `nansum` skips the term.
        with np.errstate(over="ignore", invalid="ignore"):
            odds = pieces.odds(z[rows, None])
            survival = np.exp(-np.log1p(odds).sum(axis=1, keepdims=True))
            density[rows] = np.nansum(survival * odds * pieces.exponent_slope(z[rows, None]), axis=1)
    return density
