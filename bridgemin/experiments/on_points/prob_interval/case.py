"""One set of points in `prob-interval`, and the computation of its interval probabilities by each method."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bridgemin.core.base import AccuracyError, Floats, Ints
from bridgemin.core.bridge.interval_methods import DEFAULT_METHOD, METHODS, MOST_WORK, MethodOptions
from bridgemin.errors import bad_value
from bridgemin.experiments.config.point_configs import ProbIntervalConfig
from bridgemin.experiments.on_points.problem import Problem
from bridgemin.running.blocks import stream


@dataclass(frozen=True)
class Case:
    """A set of points. `name` is its name under the key `sets`, and is part of the seed of the random methods."""

    name: str
    problem: Problem
    config: ProbIntervalConfig

    @cached_property
    def wanted(self) -> Ints:
        """The indices, from 0, of the intervals that are asked about. A config counts intervals from 1."""
        count = len(self.problem.edges) - 1
        asked = self.config.intervals
        if not asked:
            return np.arange(count)
        if max(asked) > count:
            raise bad_value(f"there is no interval {max(asked)}; the points make {count}", "intervals")
        return np.array([number - 1 for number in asked])

    def options(self, method: str, run: int = 0) -> MethodOptions:
        config = self.config
        rng = stream(config.seed, f"{method} {self.name}", run)
        return MethodOptions(config.samples, config.subintervals, config.tolerance, rng)

    def runs(self, method: str) -> int:
        """The number of runs of a method. Only a random method is repeated."""
        return self.config.runs if METHODS[method].random else 1

    def compute(self, method: str, run: int = 0) -> Floats:
        """The chances of the wanted intervals, by one run of a method."""
        # A copy has nothing cached, so a method that is timed does all its own work.
        return METHODS[method].compute(replace(self.problem.exact.mixture), self.wanted, self.options(method, run))

    def require_feasible(self, method: str) -> None:
        """Raises Refusal if the method does not apply to these points, or would take too long."""
        try:
            mixture = self.problem.exact.mixture
            work = self.runs(method) * METHODS[method].work(mixture, self.wanted, self.options(method))
            if not work <= MOST_WORK:
                raise AccuracyError(f"it needs over {work:.0e} evaluations")
        except AccuracyError as error:
            raise bad_value(f"{method} cannot finish here: {error}; {DEFAULT_METHOD} can", "method") from None
