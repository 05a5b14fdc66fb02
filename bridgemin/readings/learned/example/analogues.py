"""Paths across one gap, made from its analogues in the example.

At each place the straight line across the gap is subtracted, and the rest is divided by a local step size. Ridge
regression then predicts the hidden values from the readings around the gap. A path is that prediction for the real gap,
plus the residual of one of the analogues that are most like it, scaled back by the real gap's step size.
"""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.readings.learned.example.record import Example

# The readings on each side that are regressors, and those that only give the level and the step size around them.
NEAR, WIDE = 3, 8
# Around an outage those readings are spread out, to at least this fraction of its length apart.
LEAST_SPACING = 0.25
# The weights of the mean absolute step among the near readings, the wide ones and the whole example.
SIZE_WEIGHTS = (0.4, 0.3, 0.3)
PENALTY = 10
FIXED_PART = 3
# Residuals come from this share of the analogues, or from FEWEST_NEAREST if that is more.
NEAREST_SHARE, FEWEST_NEAREST = 0.25, 60
FEWEST_INDEPENDENT = 8
# About the number of coefficients that the penalty leaves free.
FREE_COEFFICIENTS = 4


class Analogues(NamedTuple):
    """The analogues of the gap between two readings.

    Attributes:
        t, y: The times and the values of those two readings.
        places: The start of each analogue in the example, with those most like the real gap first.
        sizes: The step size of each.
        size: The step size of the real gap.
        design: The regressors of each analogue, with a row for each.
        regression: The matrix that turns their hidden values into coefficients.
        own: The regressors of the real gap.
        independent: How many of the analogues do not overlap.
        step_ratio: The size of the steps around the real gap, relative to that in the example.
    """

    t: Floats
    y: Floats
    places: Floats
    sizes: Floats
    size: float
    design: Floats
    regression: Floats
    own: Floats
    independent: int
    step_ratio: float

    @classmethod
    def of(cls, example: Example, t: Floats, y: Floats, before: int, after: int) -> "Analogues | None":
        """The analogues of the gap between the rows `before` and `after` of the series (t, y), or None if too few."""
        rows, ends = _context(t, before, after), [before, after]
        is_near = np.abs(np.arange(len(rows)) - rows.searchsorted(before) - 0.5) < NEAR
        places = example.places(*t[ends])
        values = example.at(np.add.outer(t[rows] - t[before], places)).T
        is_whole = ~np.isnan(values[:, is_near]).any(axis=1)
        # The real gap goes along as the last row.
        places, values = places[is_whole], np.vstack([values[is_whole], y[rows]])
        independent = int(np.minimum(np.diff(places) / (t[after] - t[before]), 1).sum())
        steps = np.abs(np.diff(values))
        near, wide = steps[:, is_near[1:] & is_near[:-1]].mean(axis=1), np.nanmean(steps, axis=1)
        if independent < FEWEST_INDEPENDENT or not wide[:-1].any():
            return None
        usual = wide[:-1].mean()
        sizes = np.dot(SIZE_WEIGHTS, np.broadcast_arrays(near, wide, usual))

        middles = values[:, rows.searchsorted(ends)].mean(axis=1, keepdims=True)
        heights = np.column_stack([values[:, is_near], np.nanmean(values, axis=1)]) - middles
        # The last regressor lets a part of the shape, such as a daily cycle, keep its size whatever the steps are.
        features = np.column_stack([heights, np.full(len(sizes), FIXED_PART * usual)]) / sizes[:, None]
        features -= features[:-1].mean(axis=0)
        distances = ((features[:-1] - features[-1]) ** 2).sum(axis=1) + np.log(sizes[:-1] / sizes[-1]) ** 2
        order = np.argsort(distances, kind="stable")
        design = np.column_stack([np.ones(len(features)), features])
        # Overlapping analogues repeat each other, so the penalty grows with their number. The constant has none.
        penalties = np.append(0, np.full(features.shape[1], PENALTY * np.sqrt(len(places) / independent)))
        regression = np.linalg.solve(design[order].T @ design[order] + np.diag(penalties), design[order].T)
        return cls(
            t[ends],
            y[ends],
            places[order],
            sizes[order],
            sizes[-1],
            design[order],
            regression,
            design[-1],
            independent,
            wide[-1] / usual,
        )

    @property
    def nearest(self) -> int:
        """The number of analogues that give residuals."""
        return min(len(self.places), max(FEWEST_NEAREST, round(NEAREST_SHARE * len(self.places))))

    def courses(self, example: Example, times: Floats) -> tuple[Floats, Floats]:
        """The predicted values at these times in the gap, and the residuals there, with a column for each analogue."""
        elapsed = np.concatenate([[0], times - self.t[0], np.diff(self.t)])
        fractions = elapsed[1:-1] / elapsed[-1]
        values = example.at(np.add.outer(self.places, elapsed))
        chords = values[:, :1] + np.outer(values[:, -1] - values[:, 0], fractions)
        hidden = (values[:, 1:-1] - chords) / self.sizes[:, None]
        coefficients = self.regression @ hidden
        residuals = hidden[: self.nearest] - self.design[: self.nearest] @ coefficients
        # Residuals of a fit are smaller than the errors of a prediction, the more so the fewer the analogues.
        residuals *= self.size * np.sqrt(1 + FREE_COEFFICIENTS / self.independent)
        return np.interp(times, self.t, self.y) + self.size * self.own @ coefficients, residuals.T


def _context(t: Floats, before: int, after: int) -> Ints:
    """The rows of up to WIDE readings on each side of a gap, its own two included."""
    counts, spacing = np.arange(WIDE), LEAST_SPACING * (t[after] - t[before])
    left = np.minimum(before - counts, t.searchsorted(t[before] - counts * spacing, "right") - 1)
    right = np.maximum(after + counts, t.searchsorted(t[after] + counts * spacing))
    return np.asarray(np.unique(np.clip(np.append(left, right), 0, len(t) - 1)))
