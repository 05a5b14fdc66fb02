"""The mixture of paths from analogues and paths of `learned`."""

from functools import cached_property, lru_cache
from math import isclose

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.gaussian.sampling import lognormal_factors
from bridgemin.core.paths.scale import IDENTITY, Scale
from bridgemin.core.paths.steps import Paths
from bridgemin.models.base import Derived, Outline
from bridgemin.models.brownian import Given
from bridgemin.models.facts import Likeness
from bridgemin.options import ModelOptions
from bridgemin.readings.learned.example.analogues import Analogues
from bridgemin.readings.learned.example.record import Example
from bridgemin.readings.learned.example.trust import trust_in
from bridgemin.readings.learned.inference.readings import scattered
from bridgemin.readings.learned.inference.scales import proportional_scale
from bridgemin.readings.learned.model import Learned
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

# A gap takes analogues if it is at least this many of the example's steps long.
FEWEST_STEPS = 2
LONGEST_IN_PERIODS = 0.25
# A cycle is a mere ripple in a gap that holds FEWEST_RIPPLES of its periods, if its height is under the share
# MINOR_SWING of the range between two quantiles of the example. A compressor's cycle is a ripple, and a tide is not.
FEWEST_RIPPLES, MINOR_SWING, USUAL_RANGE = 4, 1 / 8, (0.005, 0.995)
# With this many independent analogues, half of the paths that trust the example take one. The odds grow as the square
# of their number, so that with two months of nights the tails of `learned` no longer set the width of an interval.
HALF_USED_AT = 8
# The variance of the logarithm of a path's factor on the variance of its residuals.
LOG_VARIANCE = 0.16
# Analogues are drawn in this many steps, unless `learned` asks for more or the example has fewer.
STEPS_IN_A_GAP = 8
# The number of gaps whose analogues are kept, and the number that are looked at for a summary or a warning.
GAPS_KEPT, GAPS_LOOKED_AT = 1024, 32
# The columns of a path's parameters. It takes analogues in the gaps whose weight is above its THRESHOLD.
OF_ALONE, THRESHOLD, FACTOR = slice(0, -2), -2, -1


class Exampled(Derived):
    """`alone` with an example on its axis. Only gaps of at least `shortest` take analogues, and none with a jump."""

    def __init__(self, alone: Learned, example: Points, shortest: float = 0.0) -> None:
        super().__init__(alone)
        self._alone, self._source = alone, example
        self._scale, of_example = self._scale_for(self.points.x), self._scale_for(example.x)
        if self._scale.side != of_example.side:
            self._scale = of_example = IDENTITY
        self._y = self._scale.of(self.points.x)
        self._example = Example(example.t, of_example.of(example.x), example.calendar)
        lengths = np.diff(self.points.t)
        self._is_eligible = lengths >= max(shortest, FEWEST_STEPS * self._example.step * (1 - 1e-9))
        # Analogues match only a daily cycle, so `learned` is left to draw any other that matters in a long gap.
        for period, height in alone.traits.swings:
            if not (isclose(period, 1) and self._example.is_daily):
                is_minor = height < MINOR_SWING * np.ptp(np.quantile(example.x, USUAL_RANGE))
                is_a_ripple = is_minor & (lengths >= FEWEST_RIPPLES * period)
                self._is_eligible &= (lengths < LONGEST_IN_PERIODS * period) | is_a_ripple
        self._is_eligible[alone.posterior.readings.jumps.gaps] = False
        self._analogues = lru_cache(GAPS_KEPT)(self._find_analogues)
        self.trust = 1.0 if example is self.points else trust_in(self._example, self._scale, self._y, alone)
        self.shows_every_day = self._example.is_daily and example is not self.points
        if counts := [found.independent for found in map(self._analogues, self._some_gaps) if found]:
            name = None if example is self.points else example.origin.file or "the example"
            self.state(traits=alone.traits._replace(likeness=Likeness(name, int(np.median(counts)))))

    def _scale_for(self, x: Floats) -> Scale:
        return self.scale if self.options.log else proportional_scale(x, *self.options.bounds)

    def _find_analogues(self, gap: int) -> Analogues | None:
        if not (0 <= gap < len(self._is_eligible) and self._is_eligible[gap]):
            return None
        return Analogues.of(self._example, self.points.t, self._y, gap, gap + 1)

    def _weight(self, gap: int) -> float:
        """The share of the paths that take an analogue in this gap."""
        analogues = self._analogues(gap)
        return 0.0 if analogues is None else self.trust / (1 + (HALF_USED_AT / analogues.independent) ** 2)

    def _gaps_at(self, times: Floats) -> Ints:
        return self.points.t.searchsorted(times, "right") - 1

    @cached_property
    def _some_gaps(self) -> list[int]:
        return list(_some(np.flatnonzero(self._is_eligible)).tolist())

    @property
    def has_analogues(self) -> bool:
        return any(map(self._analogues, self._some_gaps))

    @cached_property
    def usual_weight(self) -> float:
        """The median weight of the gaps that are long enough for analogues."""
        return float(np.median(list(map(self._weight, self._some_gaps)) or [0]))

    def parameters(self, count: int, rng: np.random.Generator) -> Floats:
        thresholds = (rng.permutation(count) + rng.random()) / count
        factors = lognormal_factors(np.zeros(count), LOG_VARIANCE, rng)
        return np.column_stack([self._alone.parameters(count, rng), thresholds, np.sqrt(factors)])

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        t, gaps = self.points.t, np.unique(self._gaps_at(times))
        used = [gap for gap in gaps.tolist() if self._weight(gap) > 0]
        if not used:
            return self._alone.draw(times, parameters[:, OF_ALONE], rng)
        times = np.union1d(times, t[np.add.outer(used, [0, 1])])
        is_read, gaps = np.isin(times, t), self._gaps_at(times)
        # Exact readings need no draw, so `learned` is asked only for the paths that do not take analogues throughout.
        starts_a_step = np.append(np.diff(gaps) == is_read[1:], False)
        least = min(map(self._weight, np.unique(gaps[starts_a_step | ~is_read]).tolist()))
        needs_learned = parameters[:, THRESHOLD] >= (0 if self.options.noise else least)
        y, lift = np.zeros((2, len(times), len(parameters)))
        sd, jumps = np.zeros((2, len(times) - 1, len(parameters)))
        if needs_learned.any():
            learned = self._alone.draw(times, parameters[needs_learned][:, OF_ALONE], rng)
            for whole, part in zip((y, sd, lift, jumps), learned.on(self.scale), strict=True):
                whole[:, needs_learned] = part
        if not self.options.noise:
            y[is_read] = self.y[t.searchsorted(times[is_read]), None]
        for gap in used:
            first, last = times.searchsorted(t[gap : gap + 2])
            paths = np.flatnonzero(parameters[:, THRESHOLD] < self._weight(gap))
            own = times[first : last + 1]
            drawn, sd[first:last, paths], *_ = self._across(gap, own, parameters[paths, FACTOR], rng).on(self.scale)
            # With noise, the path's own values at the two readings take the place of the readings.
            fractions = ((own - own[0]) / (own[-1] - own[0]))[1:-1, None]
            shifts = (y[first, paths] - drawn[0]) * (1 - fractions) + (y[last, paths] - drawn[-1]) * fractions
            y[first + 1 : last, paths], lift[first + 1 : last, paths] = drawn[1:-1] + shifts, 0
        return Paths(times, y, sd, self.scale, lift, ends=y[1:] - jumps if jumps.any() else None)

    def _across(self, gap: int, times: Floats, factors: Floats, rng: np.random.Generator) -> Paths:
        """Paths from analogues, at times that run from one end of a gap to the other."""
        analogues, example = self._analogues(gap), self._example
        assert analogues is not None
        lengths = np.diff(times)
        # The middle of each step shows how far an analogue strays from the straight line across that step.
        with_middles = np.insert(times, np.arange(1, len(times)), times[:-1] + lengths / 2)
        mean, residuals = analogues.courses(example, with_middles)
        bends = np.diff(residuals, 2, axis=0)[::2]
        fine_rate = example.fine_rate * (analogues.size / analogues.sizes.mean()) ** 2
        variances = np.outer(lengths, (bends**2).sum(axis=0) / lengths.sum())
        variances += fine_rate * np.minimum(lengths, example.step)[:, None]
        chosen = rng.integers(analogues.nearest, size=len(factors))
        departures = residuals[::2, chosen]
        if lengths.min() < example.step * (1 - 1e-6):
            departures += np.sqrt(fine_rate) * _between_rows(times, example.step, len(factors), rng)
        y, sd = mean[::2, None] + departures * factors, np.sqrt(variances)[:, chosen] * factors
        return Paths(times, y, sd, self._scale)

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        gaps, steps = self._gaps_at(start), self._alone.steps_in(start, end)
        inside = np.flatnonzero((gaps >= 0) & (gaps < len(self._is_eligible)))
        inside = inside[self._is_eligible[gaps[inside]]]
        lengths = self.points.t[gaps[inside] + 1] - self.points.t[gaps[inside]]
        step = np.maximum(lengths / STEPS_IN_A_GAP, self._example.step)
        steps[inside] = np.maximum(steps[inside], np.rint((end - start)[inside] / step))
        return steps

    def outline(self, rows: slice) -> Outline:
        """The outline of `learned`, widened for shapes that only the example shows."""
        outline = self._alone.outline(rows)
        return outline._replace(sd=outline.sd * (1 + self._is_eligible[rows.start :][: len(outline.sd)]))

    def is_informed_at(self, times: Floats) -> bool:
        return self._example.is_daily and all(self._weight(gap) > 0.5 for gap in _some(self._gaps_at(times)).tolist())

    def warnings_in(self, start: Floats, end: Floats) -> list[Remark]:
        warnings, t, place = self._alone.warnings_in(start, end), self.points.t, self._source.origin
        if self._source is self.points:
            return warnings
        for gap in _some(self._gaps_at(start[start < t[-1]])).tolist():
            span = f"the gap from {self.points.label(t[gap])} to {self.points.label(t[gap + 1])}"
            if gap >= 0 and self._is_eligible[gap] and not self._weight(gap):
                cause = (
                    f"the example has too few stretches with the hours and length of {span}, so it is not used there"
                )
                warnings.append(Remark("example lacks a gap", cause, place=place))
            elif self._weight(gap) and not self._example.has_season_of(t[gap]):
                cause = f"the example has no days in the season of {span}, so its nights may have another shape"
                warnings.append(Remark("example lacks a season", cause, place=place))
        return list({warning.kind: warning for warning in reversed(warnings)}.values())


def _some(gaps: Ints) -> Ints:
    return scattered(np.unique(gaps), GAPS_LOOKED_AT)


def _between_rows(times: Floats, step: float, count: int, rng: np.random.Generator) -> Floats:
    """Standard Brownian bridges that are 0 at the ends of the times, and at every `step` from the first."""
    knots = np.append(np.arange(times[0], times[-1] - step / 2, step), times[-1])
    bridges = Given(Points(knots, np.zeros(len(knots))), ModelOptions(sigma2=1.0))
    return bridges.draw(times, bridges.parameters(count, rng), rng).values_at(times)
