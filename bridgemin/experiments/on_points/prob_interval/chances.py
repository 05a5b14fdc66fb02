"""The paper's questions about intervals: their chances by each method, pair by pair, and Example 3.1."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import AccuracyError, Floats, Ints
from bridgemin.core.bridge.interval_methods import METHODS, MethodOptions
from bridgemin.core.bridge.last_value import MovableEnd
from bridgemin.models.base import Model
from bridgemin.models.exact_extreme import ExactExtreme


def chances_by(method: str, extreme: ExactExtreme, wanted: Ints, options: MethodOptions) -> Floats:
    # A copy has nothing cached, so a method that is timed does all its own work.
    return METHODS[method].compute(replace(extreme.mixture), wanted, options)


def work_of(method: str, extreme: ExactExtreme, wanted: Ints, options: MethodOptions) -> float:
    return METHODS[method].work(extreme.mixture, wanted, options)


def chances_within(extreme: ExactExtreme, pair: Ints) -> Floats:
    """The chance that each of two pieces goes further: its interval probability on a path that has no others."""
    both = extreme.mixture[pair]
    lowest = min(both.pieces.a.min(), both.pieces.b.min())
    alone = replace(both.pieces, a=both.pieces.a - lowest, b=both.pieces.b - lowest)
    return replace(both, pieces=alone).interval_probabilities()


class LastValues(NamedTuple):
    """Each `rise` is from the last point but one. `sd` is that of the whole path there, in the units of the values."""

    rise: Floats
    last_x: Floats
    sd: float


def last_values(model: Model, extreme: ExactExtreme, targets: list[float]) -> LastValues:
    """The last value that gives the first interval each of these chances. Raises AccuracyError."""
    # The mathematics is always about a minimum.
    path = MovableEnd(extreme.mixture, -extreme.scale.direction * model.y)
    depths = -np.array([path.rise_for(target) for target in targets])
    # These depths are below the last point but one, so that point takes the place of the best one in the scale.
    scale = replace(extreme.scale, best=float(model.points.x[-2]))
    last_x = scale.value(depths)
    if scale.log and not np.all(np.isfinite(last_x) & (last_x >= np.finfo(float).tiny)):
        raise AccuracyError("under log, the last value for one of these chances is out of a double's range")
    # Adding 0 turns -0 into 0.
    return LastValues(scale.direction * scale.distance(depths) + 0.0, last_x, path.sd * float(scale.stretch(0.0)))
