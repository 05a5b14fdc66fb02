"""The result of each design in each cell of a comparison, and the warnings about those results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import DRAWS, AccuracyError, Estimate, Floats, Sums
from bridgemin.core.expected_error.error_law import ErrorLaw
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
# On a coarser grid, a rise in the lowest sample counts from this many standard errors and this share of the minimum's.
CLEAR_SHIFT = 3
LARGE_SHIFT = 0.1
# For each sum of powers: what it sums, and which intervals rest on its mean being normal.
SKEWED_QUANTITIES = {
    "powers": ("errors", "intervals"),
    "square_powers": ("squared errors", "the intervals of std and rms"),
    "distance_powers": ("distances", "the intervals of the location"),
}
T = TypeVar("T")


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

    def summed(self, key: str) -> NDArray[Any]:
        """This design's part of one of the cell's sums."""
        return np.asarray(self.sums[key][self.position])

    @property
    def powers(self) -> Floats:
        """The sums of the powers of this design's errors."""
        return self.summed("powers")

    @property
    def mean_error(self) -> Simulated:
        return self._in_units_of_x(mean_and_error(self.powers)) if self.sums else NOT_SIMULATED

    @property
    def mean_distance(self) -> Simulated:
        """The mean distance in t from the best sample to the minimum."""
        return Simulated(*(self.cell.bridge.length * value for value in mean_and_error(self.summed("distance_powers"))))

    @property
    def draws(self) -> Floats:
        """One row of this design's error on each path and one of its distance, if the simulation kept them."""
        return np.asarray(self.summed(DRAWS) * [[self.cell.bridge.sd], [self.cell.bridge.length]])

    @property
    def rate(self) -> float:
        """The known limit of sqrt(n) times the mean error on the unit bridge, or NaN."""
        strategy = self.design.same_as(self.cell.bridge.unit)
        return strategy.rate if strategy and self.cell.labels["model"] == "brownian" else nan

    def grid_effects(self) -> dict[str, Simulated]:
        """The grid's effects on the minimum and on the lowest sampled value, by the name of each one's column."""
        return {
            "minimum_shift": self._in_units_of_x(mean_and_error(self.sums["minimum_shift"])),
            "minimum_bias": self._in_units_of_x(grid_bias(self.sums)),
            "design_shift": self._in_units_of_x(mean_and_error(self.summed("design_shift"))),
        }

    @property
    def bias(self) -> float:
        """How far the grid's minimum lies above the path's. Without a grid it is 0."""
        return self.grid_effects()["minimum_bias"].value if self.on_grid else 0.0

    @cached_property
    def has_only_bounds(self) -> bool:
        """Whether the samples are as close as the grid's nodes, so that the grid's bias cannot be added to the error.

        The grid then keeps the lowest sample too high, as it does the minimum. That shows in an error which is smaller
        than the bias, or in a lowest sample that rises on a coarser grid.
        """
        if not self.on_grid:
            return False
        effects, error = self.grid_effects(), self.mean_error
        bias, shift = self.bias, effects["design_shift"]
        rises = shift.value > max(CLEAR_SHIFT * shift.error, LARGE_SHIFT * effects["minimum_shift"].value)
        return bias > error.error and (bias > error.value or rises)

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
        error = self._if_known("value", self.cell.bridge.error)
        return Estimate(nan, nan) if error is None else error

    @cached_property
    def law(self) -> ErrorLaw | None:
        """The exact law of the error on the unit bridge, or None where it cannot be computed."""
        return self._if_known("distribution", lambda design: design.error_law(self.cell.bridge.unit))

    def _if_known(self, what: str, compute: Callable[[Design], T | None]) -> T | None:
        """An exact result, or None. There is a warning if it is out of reach, or if no simulation takes its place."""
        name = self.design.name
        try:
            found = compute(self.design) if self.cell.has_exact else None
        except AccuracyError as why:
            self.report.logbook.warn(
                f"{name}'s {what} out of reach", f"no exact {what} for {name} at n = {self.cell.n}: {why}"
            )
            return None
        if found is None and not self.sums:
            paths = self.cell.labels["model"] + (" with a free end" if self.cell.bridge.unit.has_free_end else "")
            cause = f"no exact {what} is known for {name} under the model {paths}"
            self.report.logbook.warn(f"no {what} for {name}", cause)
        return found

    def _in_units_of_x(self, measured: Measured) -> Simulated:
        return Simulated(self.cell.bridge.sd * measured.value, self.cell.bridge.sd * measured.standard_error)


def add_remarks(outcomes: Sequence[Outcome], report: Report) -> None:
    for outcome in outcomes:
        strategy = STRATEGIES.get(outcome.design.name)
        if strategy and (caveat := strategy.caveat(outcome.cell.n)):
            report.logbook.note("caveat", caveat)
    _warn_of_skew([outcome for outcome in outcomes if outcome.sums], report)
    _warn_of_grids([outcome for outcome in outcomes if outcome.on_grid], report)


def _named(outcomes: Sequence[Outcome]) -> str:
    names = list(dict.fromkeys(f"{one.design.name} at n = {one.cell.n}" for one in outcomes))
    return ", ".join(names[:MOST_NAMED_ROWS]) + (" and others" if len(names) > MOST_NAMED_ROWS else "")


def _warn_of_skew(outcomes: Sequence[Outcome], report: Report) -> None:
    for key, (quantity, intervals) in SKEWED_QUANTITIES.items():
        if skewed := [one for one in outcomes if key in one.sums and too_skewed(one.summed(key))]:
            cause = f"too few paths for {quantity} this skewed, so {intervals} are rough: {_named(skewed)}"
            report.logbook.warn(f"skew of {quantity}", cause)


def _warn_of_grids(outcomes: Sequence[Outcome], report: Report) -> None:
    biased: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        paths = title(outcome.cell.labels)
        if not grid_resolves(outcome.sums):
            cause = "the grid is too coarse to find the minimum, so neither the errors nor their bias can be trusted"
            report.logbook.warn(f"coarse grid of {paths}", f"{paths}: {cause}", remedy="raise grid")
        elif outcome.bias > outcome.mean_error.error:
            biased.setdefault(paths, []).append(outcome)
    for paths, rows in biased.items():
        bias = max(outcome.bias for outcome in rows)
        cause = f"the grid's minimum is about {bias:.2g} above the path's, so mean errors are too low by up to that"
        report.logbook.warn(f"grid bias of {paths}", f"{paths}: {cause}, which is more than their standard error")
        if bounded := [outcome for outcome in rows if outcome.has_only_bounds]:
            cause = (
                f"{paths}: the samples of {_named(bounded)} are as close as the grid's nodes, so only bounds are "
                "known: the true mean error lies between the one shown and that plus minimum_bias. Do not rank "
                "strategies by it, or by its quotients or its distribution"
            )
            report.logbook.warn(f"samples on the grid of {paths}", cause, remedy="raise grid, or lower n")
