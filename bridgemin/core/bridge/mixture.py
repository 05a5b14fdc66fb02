"""Pieces whose variances share one unknown factor."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from bridgemin.core.base import Floats, Ints, tiles
from bridgemin.core.bridge.depth_rule import interval_probabilities
from bridgemin.core.bridge.pieces import Pieces


@dataclass(frozen=True)
class Mixture:
    """With probability `weights[k]`, every piece has `scales[k]` times the sd that it has in `pieces`.

    Each k is a *scenario* and has the exact laws of the paper, so every probability is a weighted sum of exact ones. No
    scale is over 1: `pieces` is the roughest scenario, and a piece that is negligible there is negligible in all.
    """

    pieces: Pieces
    scales: Floats
    weights: Floats

    def __len__(self) -> int:
        """The number of pieces."""
        return len(self.pieces)

    def __getitem__(self, which: Ints | slice) -> "Mixture":
        """The same scenarios for some of the pieces."""
        return Mixture(self.pieces[which], self.scales, self.weights)

    @cached_property
    def scenarios(self) -> list[tuple[float, Pieces]]:
        """The weight and pieces of each scenario. If there are many pieces, select the contenders to save memory."""
        pairs = zip(self.weights.tolist(), self.scales.tolist(), strict=True)
        return [(weight, self.pieces.scaled(scale)) for weight, scale in pairs]

    @cached_property
    def stacked(self) -> Pieces:
        """All scenarios at once. Results have the axes (scenario, depth, piece)."""
        return replace(self.pieces, sd=self.pieces.sd * self.scales[:, None, None])

    @cached_property
    def contenders(self) -> Ints:
        """The pieces that have a chance of holding the minimum."""
        return self.pieces.contenders()

    def down_to(self, depth: float) -> "Mixture":
        """The mixture of only those pieces that matter to the law of the minimum down to this depth."""
        return self[self.pieces.contenders(depth) if depth > 0 else self.contenders]

    def log_survival(self, z: Floats) -> Floats:
        """The logarithm of the chance that no piece goes below the depth z, accurate in both tails."""
        if len(self.scales) == 1:
            return self.pieces.log_survival(z)
        each = np.empty((len(self.scales), len(z)))
        for rows in tiles(len(z), len(self) * len(self.scales)):
            each[:, rows] = -np.log1p(self.stacked.odds(z[rows, None])).sum(axis=2)
        chance_below = self.weights @ -np.expm1(each)
        rarely_below = chance_below < 0.5
        result = np.empty(len(z))
        result[rarely_below] = np.log1p(-chance_below[rarely_below])
        result[~rarely_below] = np.logaddexp.reduce(each[:, ~rarely_below] + np.log(self.weights)[:, None], axis=0)
        return result

    def log_joint_density(self, z: Floats) -> Floats:
        """The logarithm of the joint density of the scenario, the depth z and the piece that holds the minimum."""
        return np.log(self.weights)[:, None, None] + self.stacked.log_joint_density(z[:, None])

    def log_density(self, z: Floats) -> Floats:
        """The logarithm of the density of the depth."""
        result = np.empty(len(z))
        for rows in tiles(len(z), len(self) * len(self.scales)):
            result[rows] = np.logaddexp.reduce(self.log_joint_density(z[rows]), axis=(0, 2))
        return result

    def log_expected_passes(self, depth: float) -> float:
        """The logarithm of the expected number of pieces that go below this depth."""
        with np.errstate(divide="ignore", over="ignore"):
            each = [logsumexp(-pieces.exponent(depth)) for _, pieces in self.down_to(depth).scenarios]
            return float(logsumexp(each + np.log(self.weights)))

    def interval_probabilities(self) -> Floats:
        """The chance that each piece holds the minimum."""
        if len(self.scales) == 1:
            return interval_probabilities(self.pieces)
        chances = sum(weight * interval_probabilities(pieces) for weight, pieces in self.down_to(0).scenarios)
        probabilities = np.zeros(len(self))
        # Rounding can leave a probability of 1 an ulp too high.
        probabilities[self.contenders] = np.minimum(chances, 1.0)
        return probabilities

    def hidden_gains(self) -> Floats:
        """The mean of how far each piece goes below the lowest point. It is 0 for a piece that is no contender."""
        gains = np.zeros(len(self))
        live = self.pieces[self.contenders]
        gains[self.contenders] = self.weights @ replace(live, sd=live.sd * self.scales[:, None]).hidden_gain()
        return gains

    def share_out(self, size: int, rng: np.random.Generator) -> Iterator[tuple[Pieces, int]]:
        """Split `size` draws among the scenarios at random. A single scenario uses no random numbers."""
        if len(self.scales) == 1:
            yield self.pieces, size
            return
        for (_, pieces), count in zip(self.scenarios, rng.multinomial(size, self.weights).tolist(), strict=True):
            yield pieces, count
