"""Finds which gaps of a long stretch can matter to a question, from the cheap bounds in the model's `Outline`."""

import numpy as np

from bridgemin.core.base import Bools, Floats
from bridgemin.models.base import Model, Outline

# The series is assumed never to deviate from its expected course by more than SURE_SD times the outline's sd.
SURE_SD = 4.5


class Screen:
    """Bounds for the gaps that begin at `starts`. Part of a gap between two readings gets the bounds of the whole."""

    def __init__(self, model: Model, outline: Outline, rows: slice, starts: Floats) -> None:
        self._model, self._outline = model, outline
        t = model.points.t[rows]
        self._around = t.searchsorted(starts, "right") - 1
        self._is_outside = (self._around < 0) | (self._around >= len(outline.sd))
        self._around[self._is_outside] = 0
        self._starts_on_a_reading = t[self._around] == starts

    @classmethod
    def of(cls, model: Model, starts: Floats, until: float) -> "Screen | None":
        t = model.points.t
        rows = slice(max(0, int(t.searchsorted(starts[0], "right")) - 1), int(t.searchsorted(until)) + 1)
        outline = model.outline(rows) if len(t[rows]) > 1 else None
        return None if outline is None else cls(model, outline, rows, starts)

    def remoteness(self, level: float, maximum: bool) -> Floats:
        """For each gap, a number r such that the probability of passing the level there is under exp(-r).

        To pass is to go below, or above for a `maximum`. Likely gaps have r <= 0, and lower r if they reach further.
        """
        y, sd, sag, bulge, error = self._outline
        level = float(self._model.scale.of(level))
        short, slack = (level - y, bulge + error) if maximum else (y - level, sag + error)
        left, right = short[:-1] - slack, short[1:] - slack
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            nearer = np.minimum(left, right)
            remoteness = np.where(nearer > 0, 2 * (left / sd) * (right / sd), nearer - sd)
        return np.where(self._is_outside, -np.inf, remoteness[self._around])

    def surely_past(self, level: float, maximum: bool) -> Bools:
        """Whether each gap starts on a reading that is past a level by more than its error."""
        past = (1 if maximum else -1) * (self._outline.y[self._around] - self._model.scale.of(level))
        return np.asarray(self._starts_on_a_reading & (past > self._outline.error))

    def surely_reached(self, reading: float, maximum: bool) -> float:
        """A value that the extreme is sure to reach. `reading` is the most extreme in the gaps, or NaN for none."""
        y, sd, sag, bulge, error = self._outline
        outwards, scale = (1 if maximum else -1), self._model.scale
        if not np.isnan(reading):
            return float(scale.values(scale.of(reading) - outwards * error))
        least = np.minimum(outwards * y[:-1], outwards * y[1:]) - (sag if maximum else bulge) - error - SURE_SD * sd
        return float(scale.values(outwards * least[self._around[~self._is_outside]].max(initial=-np.inf)))
