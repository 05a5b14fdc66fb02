"""The result of each design in each cell of a comparison, and the warnings about those results."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import DRAWS, AccuracyError, Estimate, Floats, Sums
from bridgemin.core.montecarlo.comparison import (
    Measured,
    grid_bias,
    grid_resolves,
    mean_and_error,
    quotient,
    too_skewed,
    unpaired_quotient,
)
from bridgemin.core.strategies import STRATEGIES, Design
from bridgemin.experiments.comparison.cells import Cell
from bridgemin.experiments.comparison.settings import title
from bridgemin.outputs.report import Report

# The largest number of rows that one warning names.
MOST_NAMED_ROWS = 5


class Simulated(NamedTuple):
    """A value from simulation, and its standard error."""

    value: float
    error: float


NOT_SIMULATED = Simulated(nan, nan)


@dataclass
class Outcome:
    """The result of the design at `position` among a cell's designs. `sums` is empty if no paths were drawn."""

    cell: Cell
    sums: Sums
    position: int
    design: Design
    report: Report

    @property
    def group(self) -> str:
        """A key that is shared by the outcomes with the same model, the same bridge and the same assumed variance."""
        return str([self.cell.labels, self.cell.assumed_sigma2])

    @property
    def labels(self) -> dict[str, Any]:
        return self.cell.labels | {"strategy": self.design.name, "n": self.cell.n}

    @property
    def on_grid(self) -> bool:
        return "minimum_shift" in self.sums

    @property
    def powers(self) -> Floats:
        """The sums of the powers of this design's errors."""
        return np.asarray(self.sums["powers"][self.position])

    @property
    def mean_error(self) -> Simulated:
        return self._in_units_of_x(mean_and_error(self.powers)) if self.sums else NOT_SIMULATED

    @property
    def draws(self) -> Floats:
        """This design's error on each path, if the simulation kept them."""
        return np.asarray(self.cell.bridge.sd * self.sums[DRAWS][self.position])

    def grid_effects(self) -> dict[str, Simulated]:
        """The grid's effects on the minimum and on the lowest sampled value, by the name of each one's column."""
        return {
            "minimum_shift": self._in_units_of_x(mean_and_error(self.sums["minimum_shift"])),
            "minimum_bias": self._in_units_of_x(grid_bias(self.sums)),
            "design_shift": self._in_units_of_x(mean_and_error(self.sums["design_shift"][self.position])),
        }

    def over(self, base: "Outcome") -> Simulated:
        """This mean error divided by that of `base`. The quotient is more precise if both come from the same paths."""
        if not self.sums:
            return NOT_SIMULATED
        if self.cell.identity == base.cell.identity:
            return Simulated(*quotient(self.sums, self.position, base.position))
        return Simulated(*unpaired_quotient(self.powers, base.powers))

    @cached_property
    def exact(self) -> Estimate:
        """The expected error computed without simulation, or NaN where that is not possible."""
        name, warn = self.design.name, self.report.warn
        try:
            if self.cell.has_exact and (error := self.cell.bridge.error(self.design)) is not None:
                return error
            if not self.sums:
                warn(
                    f"no formula for {name}",
                    f"no exact value is known for {name} under the model {self.cell.labels['model']}",
                )
        except AccuracyError as cause:
            warn(f"{name} out of reach", f"no exact value for {name} at n = {self.cell.n}: {cause}")
        return Estimate(nan, nan)

    def _in_units_of_x(self, measured: Measured) -> Simulated:
        return Simulated(self.cell.bridge.sd * measured.value, self.cell.bridge.sd * measured.standard_error)


def add_remarks(outcomes: Sequence[Outcome], report: Report) -> None:
    for outcome in outcomes:
        strategy = STRATEGIES.get(outcome.design.name)
        if strategy and (caveat := strategy.caveat(outcome.cell.n)):
            report.note("caveat", caveat)
    _warn_of_skew([outcome for outcome in outcomes if outcome.sums], report)
    _warn_of_grids([outcome for outcome in outcomes if outcome.on_grid], report)


def _warn_of_skew(outcomes: Sequence[Outcome], report: Report) -> None:
    skewed = [f"{one.design.name} at n = {one.cell.n}" for one in outcomes if too_skewed(one.powers)]
    if skewed:
        named = ", ".join(list(dict.fromkeys(skewed))[:MOST_NAMED_ROWS])
        report.warn("skew", f"too few paths for errors this skewed, so intervals are rough: {named}")


def _warn_of_grids(outcomes: Sequence[Outcome], report: Report) -> None:
    largest_biases: dict[str, float] = {}
    for outcome in outcomes:
        paths = title(outcome.cell.labels)
        bias = outcome.grid_effects()["minimum_bias"].value
        if not grid_resolves(outcome.sums):
            cause = "the grid is too coarse to find the minimum, so neither the errors nor their bias can be trusted"
            report.warn(f"coarse grid of {paths}", f"{paths}: {cause}", "raise grid")
        elif bias > outcome.mean_error.error:
            largest_biases[paths] = max(bias, largest_biases.get(paths, 0.0))
    for paths, bias in largest_biases.items():
        cause = f"the grid's minimum is about {bias:.2g} above the path's, so mean errors are too low by that"
        report.warn(f"grid bias of {paths}", f"{paths}: {cause}, which is more than their standard error")
