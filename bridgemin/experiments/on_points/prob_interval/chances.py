"""Two of the paper's questions about intervals: which of a pair goes further, and Example 3.1."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import AccuracyError, Floats, Ints
from bridgemin.core.bridge.last_value import MovableEnd
from bridgemin.models.base import Model
from bridgemin.models.exact_extreme import ExactExtreme


def chances_within(extreme: ExactExtreme, pair: Ints) -> Floats:
    """The probability that each of two intervals goes further than the other, found by ignoring all the rest."""
    both = extreme.mixture[pair]
    lowest = min(both.pieces.a.min(), both.pieces.b.min())
    alone = replace(both.pieces, a=both.pieces.a - lowest, b=both.pieces.b - lowest)
    return replace(both, pieces=alone).interval_probabilities()


class LastValues(NamedTuple):
    """Last values, each with its `rise` from the point before. `sd` is the whole path's, in that point's units."""

    rise: Floats
    last_x: Floats
    sd: float


def last_values(model: Model, extreme: ExactExtreme, targets: list[float]) -> LastValues:
    """The last value that gives the first interval each probability in `targets`. It may raise AccuracyError."""
    # The core works only with minima, so the values are negated for a maximum.
    path = MovableEnd(extreme.mixture, -extreme.scale.direction * model.y)
    depths = -np.array([path.rise_for(target) for target in targets])
    # These depths are measured from the penultimate point, so that point replaces the best one in the scale.
    scale = replace(extreme.scale, best=float(model.points.x[-2]))
    last_x = scale.value(depths)
    if scale.log and not np.all(np.isfinite(last_x) & (last_x >= np.finfo(float).tiny)):
        raise AccuracyError("under log, the last value for one of these chances is out of a double's range")
    # Adding 0 turns -0 into 0.
    return LastValues(scale.direction * scale.distance(depths) + 0.0, last_x, path.sd * float(scale.stretch(0.0)))
