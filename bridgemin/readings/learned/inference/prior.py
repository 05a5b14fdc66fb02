"""The prior of `learned` over kernels.

A kernel is a function of independent standard normal scores and of a choice of cycles, so only those have to be
sampled. The constants were tuned on the records that benchmarks/README.md lists as "in view".
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.core.gaussian.kernel import Cycle, Part, Rough, Smooth, Sum
from bridgemin.core.gaussian.sampling import log_uniform

# Log-uniform ranges of time scales, from a number of steps to a number of record spans. A long rough one is Brownian.
ROUGH_TIMES = (0.25, 20.0)
SMOOTH_TIMES = (0.8, 1.0)
# Caps on the time scales, in steps. Beyond them, a step's variance would be lost in rounding the part's variance.
LONGEST_ROUGH, LONGEST_SMOOTH = 1e7, 1e3
# The log-uniform ranges of a cycle's sharpness and of its memory, which is in periods.
SHARPNESSES = (0.02, 0.7)
MEMORIES = (1.0, 300.0)
# The shortest memory of a cycle, in steps. A shape that changed faster could not be told from noise.
SHORTEST_MEMORY = 6.0
# The two possible numbers of harmonics in a cycle, and the sharpness above which it has the larger number.
HARMONICS, SHARP = (3, 6), 0.3
# A part's contribution to the variance of a step, relative to the rough part's, is lognormal with these parameters.
SMOOTH_MEDIAN, CYCLE_MEDIAN, LOG_SHARE_SD = 2.0, 40.0, 2.5
# If the noise is stated, the variance of a step relative to its first estimate is lognormal with this log sd.
LOG_SIZE_SD = 2.0
MOST_CYCLES = 2

# The columns of the scores. The most important come first, where a low-discrepancy sequence is most uniform.
ROUGH_TIME, SMOOTH_SHARE, SMOOTH_TIME, SIZE = range(4)
FIRST_CYCLE, SCORES_A_CYCLE = 4, 3
SCORES = FIRST_CYCLE + MOST_CYCLES * SCORES_A_CYCLE


class Candidate(NamedTuple):
    """A cycle that the series may have, and its prior log odds, which are infinite if the cycle is known to exist."""

    period: float
    log_odds: float = 0.0


@dataclass(frozen=True)
class Prior:
    """The prior over kernels for a record whose length is `span` usual steps."""

    span: float
    candidates: tuple[Candidate, ...] = ()

    @cached_property
    def choices(self) -> list[tuple[Candidate, ...]]:
        """The sets of cycles that the series may have."""
        known = tuple(one for one in self.candidates if one.log_odds == np.inf)
        others = [one for one in self.candidates if one not in known]
        return [known + more for count in range(MOST_CYCLES - len(known) + 1) for more in combinations(others, count)]

    @property
    def chances(self) -> Floats:
        """The prior probability of each of the `choices`."""
        return softmax([sum(one.log_odds for one in choice if one.log_odds < np.inf) for choice in self.choices])

    def used_scores(self, with_size: bool) -> Bools:
        """For each of the `choices`, the scores on which its kernels depend."""
        used = np.array([np.arange(SCORES) < FIRST_CYCLE + SCORES_A_CYCLE * len(choice) for choice in self.choices])
        used[:, SIZE] = with_size
        return used

    def sizes(self, scores: Floats) -> Floats:
        return np.exp(LOG_SIZE_SD * scores[:, SIZE])

    def kernels(self, scores: Floats, choices: Ints) -> Iterator[tuple[Ints, Sum]]:
        """Yield (rows, batch of kernels) until all rows of scores are covered. Each kernel's step variance is 1."""
        cycle_scores = scores[:, FIRST_CYCLE:].reshape(len(scores), MOST_CYCLES, SCORES_A_CYCLE)
        has_cycle = np.arange(MOST_CYCLES) < np.array(list(map(len, self.choices)))[choices, None]
        is_sharp = has_cycle & (log_uniform(cycle_scores[..., 1], *SHARPNESSES) > SHARP)
        # The kernels of a batch must have the same terms, so rows are grouped by their cycles and harmonics.
        forms = (choices << MOST_CYCLES) + is_sharp @ 2 ** np.arange(MOST_CYCLES)
        for form in np.unique(forms):
            rows = np.flatnonzero(forms == form)
            own, first = scores[rows], rows[0]
            longest_rough = min(ROUGH_TIMES[1] * self.span, LONGEST_ROUGH)
            longest_smooth = min(SMOOTH_TIMES[1] * self.span, LONGEST_SMOOTH)
            parts: list[Part] = [
                Rough(1.0, log_uniform(own[:, ROUGH_TIME], ROUGH_TIMES[0], longest_rough)),
                Smooth(1.0, log_uniform(own[:, SMOOTH_TIME], SMOOTH_TIMES[0], longest_smooth)),
            ]
            shares = [np.ones(len(rows)), SMOOTH_MEDIAN * _share(own[:, SMOOTH_SHARE])]
            for place, candidate in enumerate(self.choices[choices[first]]):
                share, sharpness, memory = cycle_scores[rows, place].T
                memories = np.multiply(MEMORIES, max(1, SHORTEST_MEMORY / candidate.period / MEMORIES[0]))
                # A shape may last through a record of any length.
                memories[1] = max(memories[1], self.span / candidate.period)
                shape = log_uniform(sharpness, *SHARPNESSES), log_uniform(memory, *memories)
                parts.append(Cycle(1.0, candidate.period, *shape, HARMONICS[int(is_sharp[first, place])]))
                shares.append(CYCLE_MEDIAN * _share(share))
            yield rows, _with_shares_of_a_step(parts, shares)


def _with_shares_of_a_step(parts: list[Part], shares: list[Floats]) -> Sum:
    # A part that hardly moves in one step is given at least the step variance of the slowest smooth part.
    least = LONGEST_SMOOTH**-2 / 2
    steps = (np.maximum(part.step_variance(), 0 if isinstance(part, Rough) else least) for part in parts)
    variances = (share / sum(shares) / step for share, step in zip(shares, steps, strict=True))
    return Sum(tuple(replace(part, variance=variance) for part, variance in zip(parts, variances, strict=True)))


def _share(score: Floats) -> Floats:
    return np.exp(LOG_SHARE_SD * score)
