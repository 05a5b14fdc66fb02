"""What is known of the extreme of a stretch, whether a model has laws for it or can only draw paths."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats
from bridgemin.core.paths.steps import Steps


class Quantiles(Protocol):
    def ppf(self, q: ArrayLike) -> Any: ...


class Extreme(Protocol):
    """Nothing here says that the extreme lies beyond the best reading, which may be in error."""

    @property
    def value(self) -> Quantiles: ...

    @property
    def time(self) -> Quantiles: ...

    @property
    def chances(self) -> Floats:
        """The chance that each gap holds it."""

    @property
    def gains(self) -> Floats:
        """How far each gap goes, on average, beyond the most extreme value at the ends of all gaps."""


@dataclass(frozen=True)
class Sample:
    """The quantiles of some draws, which are sorted."""

    draws: Floats

    def ppf(self, q: ArrayLike) -> Any:
        return np.interp(np.multiply(q, len(self.draws) - 1), np.arange(len(self.draws)), self.draws)


class DrawnExtreme:
    """An `Extreme` from the steps of drawn paths. Of all the `gaps`, those without a step cannot hold it."""

    def __init__(self, steps: Steps, gaps: int, maximum: bool, rng: np.random.Generator) -> None:
        self._steps, self._gaps, self._rng = steps, gaps, rng
        self._outwards = 1 if maximum else -1
        self._of_steps = steps.draw_extremes(maximum, rng)
        self._step = self._of_steps.argmax(axis=0) if maximum else self._of_steps.argmin(axis=0)
        self._extreme = self._of_steps[self._step, np.arange(len(self._step))]
        self.value = Sample(np.sort(steps.scale.values(self._extreme)))

    @cached_property
    def time(self) -> Sample:
        return Sample(np.sort(self._steps.draw_times(self._step, self._extreme, self._rng)))

    @cached_property
    def chances(self) -> Floats:
        return np.bincount(self._steps.gap[self._step], minlength=self._gaps) / len(self._step)

    @cached_property
    def gains(self) -> Floats:
        steps = self._steps
        firsts = np.flatnonzero(np.diff(steps.gap, prepend=-1))
        furthest = np.maximum if self._outwards > 0 else np.minimum
        at_ends = furthest(furthest.reduce(steps.left[firsts]), furthest.reduce(steps.right[firsts - 1]))
        of_gaps = np.array([furthest.reduce(part) for part in np.split(self._of_steps, firsts[1:])])
        beyond = self._outwards * (steps.scale.values(of_gaps) - steps.scale.values(at_ends))
        gains = np.zeros(self._gaps)
        gains[steps.gap[firsts]] = np.maximum(beyond, 0).mean(axis=1)
        return gains
