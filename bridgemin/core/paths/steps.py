"""Paths at some times, and the bridges from each time to the next. Arrays have a column for each path."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import Any

import numpy as np

from bridgemin.core.base import TINY, Bools, Floats, Ints
from bridgemin.core.bridge.draws import locate_by_mixture
from bridgemin.core.bridge.pieces import STEEPEST, fall
from bridgemin.core.paths.scale import IDENTITY, Scale


@dataclass(frozen=True)
class Steps:
    """Bridges from `left` at the time `start` to `right` at the time `end`, a row for each.

    `gap` says which gap of the question each belongs to.
    """

    start: Floats
    end: Floats
    gap: Ints
    left: Floats
    right: Floats
    sd: Floats
    scale: Scale

    @property
    def lengths(self) -> Floats:
        """The length of each step. One from a time to the next double stands for an instant, and has the length 0."""
        return np.where(self.end > np.nextafter(self.start, np.inf), self.end - self.start, 0.0)

    def only(self, chosen: Bools) -> "Steps":
        if chosen.all():
            return self
        start, end, left, right, sd = (rows[chosen] for rows in (self.start, self.end, self.left, self.right, self.sd))
        return Steps(start, end, self.gap[chosen], left, right, sd, self.scale)

    def heights(self, level: float, maximum: bool) -> tuple[Floats, Floats]:
        """The distance of each end from a level, in units of sd. It is negative where that end has passed the level.

        A bridge that starts on the level passes it at once, but a value that is held at the level never does.
        """
        y, sd = self.scale.of(level), (-1 if maximum else 1) * (self.sd + TINY)
        with np.errstate(over="ignore"):
            left, right = (np.clip((end - y) / sd, -STEEPEST, STEEPEST) for end in (self.left, self.right))
        if not self.sd.all():
            rests_on_it = (self.sd == 0) & (left == 0)
            left[rests_on_it] = right[rests_on_it] = STEEPEST
        return left, right

    def mean_values(self, bounded: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
        """The expectation and the sd of each step's mean value, given its ends. `bounded` clips values to the bounds.

        The mean of y is normal about the middle of the chord, with the variance sd^2/12. Along the step, y has the
        variance rise^2/12 + sd^2/6 about that middle, so two points that far from it allow for a curved scale.
        """
        middles, spread = (self.left + self.right) / 2, np.hypot((self.right - self.left) / sqrt(12), self.sd / sqrt(6))
        lower, upper = (bounded(self.scale.values(middles + side * spread)) for side in (-1, 1))
        return (lower + upper) / 2, (upper - lower) * (self.sd / (spread + TINY)) / (2 * sqrt(12))

    def as_values(self) -> tuple[Floats, Floats, Floats]:
        """The ends and the sd of bridges in the values' own units. On short steps they stand in for those in y."""
        left, right, middles = self.scale.values(self.left), self.scale.values(self.right), (self.left + self.right) / 2
        if self.scale is IDENTITY:
            return left, right, self.sd
        # On a curved scale the mean of a step is not the middle of its ends, so both ends are moved by the difference.
        shift = self.mean_values(np.asarray)[0] - (left + right) / 2
        sd = self.scale.values(middles + self.sd / 2) - self.scale.values(middles - self.sd / 2)
        return left + shift, right + shift, sd

    def draw_means(self, bounded: Callable[[Floats], Floats], rng: np.random.Generator) -> Floats:
        """A draw of each step's mean value. The mean of y is drawn first, so no draw lies outside the scale's range."""
        middles = (self.left + self.right) / 2 + self.sd / sqrt(12) * rng.standard_normal(self.left.shape)
        spread = np.hypot(self.right - self.left, self.sd) / sqrt(12)
        lower, upper = (bounded(self.scale.values(middles + side * spread)) for side in (-1, 1))
        return (lower + upper) / 2

    def draw_extremes(self, maximum: bool, rng: np.random.Generator) -> Floats:
        """The extreme of y on each step of each path, by the paper's equation (2)."""
        # In units of sd, only a very steep step overflows, and it rightly goes no further than its end.
        with np.errstate(over="ignore"):
            rise = np.abs(self.right - self.left) / (self.sd + TINY)
            beyond = self.sd * fall(rise, rng.standard_exponential(self.left.shape))
        if maximum:
            return np.maximum(self.left, self.right) + beyond
        return np.minimum(self.left, self.right) - beyond

    def draw_times(self, step: Ints, extreme: Floats, rng: np.random.Generator) -> Floats:
        """When each path reaches its `extreme`, given the step in which it does. A held value is there at once."""
        own = step, np.arange(len(step))
        sd = np.broadcast_to(self.sd, self.left.shape)[own] + TINY
        ends = self.left, self.right
        with np.errstate(over="ignore"):
            left, right = (np.minimum(np.abs(end[own] - extreme) / sd, STEEPEST**0.5) for end in ends)
        start, end = self.start[step], self.end[step]
        fractions = np.where(sd > TINY, locate_by_mixture(left, right, rng), 0)
        return np.asarray(np.minimum(start + (end - start) * fractions, end))


@dataclass(frozen=True)
class Paths:
    """A row of `y` for each time in `t`, and a row of `sd` for the bridge on each step from one time to the next.

    A path that curves between its times runs above or below its straight steps on average. `lift` is what to add to y
    so that the steps have the curve's own mean height.

    A path may also jump. `ends` then has the y at which each step ends, an instant before the next row of `y`. So the
    path spends no time at the values that it jumps over.
    """

    t: Floats
    y: Floats
    sd: Floats
    scale: Scale
    lift: Floats | None = None
    ends: Floats | None = None

    @classmethod
    def holding(cls, t: Floats, y: Floats) -> "Paths":
        """The paths that keep each row of values until the next time."""
        return cls(t, y, np.zeros((len(t) - 1, y.shape[1])), IDENTITY, ends=y[:-1])

    @cached_property
    def _lifted(self) -> Floats:
        return self.y if self.lift is None else self.y + self.lift

    def values_at(self, times: Floats) -> Floats:
        """The paths' values, transformed back from y, at these times, which must be among the times `t`."""
        return np.asarray(self.scale.values(self.y[self.t.searchsorted(times)]))

    @cached_property
    def _lifted_ends(self) -> Floats:
        if self.ends is None:
            return self._lifted[1:]
        return self.ends if self.lift is None else self.ends + self.lift[1:]

    def joined(self, other: "Paths", is_own: Bools, scale: Scale) -> "Paths":
        """Splice two sets of paths: `self` at the values that `is_own` marks and the steps after them, else `other`."""
        pairs = zip(self.on(scale), other.on(scale), strict=True)
        y, sd, lift, jumps = (np.where(is_own[: len(own)], own, others) for own, others in pairs)
        return Paths(self.t, y, sd, scale, lift, ends=y[1:] - jumps if jumps.any() else None)

    def on(self, scale: Scale) -> tuple[Floats, Floats, Floats, Floats]:
        """The y, sd, lift and jumps of these paths on another scale, on which short steps are nearly bridges too."""

        def moved(y: Floats) -> Floats:
            return y if self.scale is scale else np.asarray(scale.of(self.scale.values(y)))

        y, sd = moved(self.y), self.sd
        if self.scale is not scale:
            middles = (self.y[:-1] + self.y[1:]) / 2
            sd = moved(middles + sd / 2) - moved(middles - sd / 2)
        jumps = np.zeros(sd.shape) if self.ends is None else y[1:] - moved(self.ends)
        return y, sd, moved(self._lifted) - y, jumps

    def within(self, edges: Floats, gaps: Ints) -> Steps:
        """The steps that make up these gaps between `edges`, whose ends must be among the paths' times."""
        first, last = self.t.searchsorted(edges[gaps]), self.t.searchsorted(edges[gaps + 1])
        counts = last - first
        rows: Any = np.repeat(last - counts.cumsum(), counts) + np.arange(counts.sum())
        if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
            # A slice makes no copies.
            rows = slice(rows[0], rows[-1] + 1)
        ends = self._lifted[:-1][rows], self._lifted_ends[rows]
        return Steps(self.t[rows], self.t[1:][rows], np.repeat(gaps, counts), *ends, self.sd[rows], self.scale)
