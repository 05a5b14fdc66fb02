"""All that a question may ask of a model."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from math import nan
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.fitting.local import Evidence
from bridgemin.core.paths.scale import AS_IT_IS, LOGARITHM, Scale
from bridgemin.core.paths.steps import Paths
from bridgemin.errors import refusal
from bridgemin.options import ModelOptions
from bridgemin.remarks import DEMAND, Remark, Setting, Words
from bridgemin.series.points import Points

if TYPE_CHECKING:
    from bridgemin.analysis.exact.extreme import ExactExtreme
    from bridgemin.core.learning.traits import Traits


FEW_POINTS = 5


class Outline(NamedTuple):
    """A cheap and generous picture of the series, which tells the gaps that cannot matter from those that may.

    At some times, y is within `slack` of `centre`. Between two of them it strays less than a bridge of this `sd` does.
    """

    centre: Floats
    sd: Floats
    slack: float = 0.0


def check_values(points: Points, options: ModelOptions) -> None:
    """Refuse a reading that has no logarithm, or lies beyond a bound."""
    if options.log:
        points.require_logarithms()
    floor, ceiling = options.bounds
    if options.floor is not None:
        points.refuse_any(
            points.x < floor, "beyond a bound", (Setting("floor"), f" needs values of at least {floor:.15g}")
        )
    if options.ceiling is not None:
        points.refuse_any(
            points.x > ceiling, "beyond a bound", (Setting("ceiling"), f" needs values of at most {ceiling:.15g}")
        )


def doubts_about_steps(steps: Evidence, points: Points, if_crowded: Words) -> list[Remark]:
    """For a model that learns from the steps between readings."""
    doubts = []
    if steps.crowded:
        cause = "some readings are taken almost at once yet differ, which counts as fast movement"
        doubts.append(Remark("crowded", f"{cause} and widens the interval", if_crowded))
    if steps.rounding is not None:
        cause = "most readings repeat the one before, as if they were coarsely rounded"
        doubts.append(Remark("rounded", cause, "the answer is only a guide, since rounding hides how the series moves"))
    if (count := len(points.t)) < FEW_POINTS:
        cause = f"{count} points say little about how the series moves, so the answer is only a guide"
        doubts.append(Remark("few points", cause))
    return [doubt.at(points.origin) for doubt in doubts]


class Model(ABC):
    """Every model can draw paths. One that also has exact laws offers them, and then questions use those.

    Attributes:
        y: The values on the model's `scale`: with `log`, their logarithms.
        sigma2: The one number that stands for the model's roughness in tables, per unit of t.
        origin: How that number was found, as in "estimated from 15 points". It is empty if it was given.
    """

    sigma2 = nan
    origin = ""

    def __init__(self, points: Points, options: ModelOptions) -> None:
        check_values(points, options)
        self.points = points
        self.scale = Scale(LOGARITHM if options.log else AS_IT_IS)
        self.options = options
        self.y = np.log(points.x) if options.log else points.x

    @abstractmethod
    def draw(self, times: Floats, count: int, rng: np.random.Generator) -> Paths:
        """Paths at these sorted, distinct times, and at any further ones that it takes to make each step a bridge.

        Nobody asks about a step that has a reading inside it. The paths may cross the bounds, which cut them off later.
        """

    def scenarios(self, times: Floats) -> Paths | None:
        """If a few weighted paths at these times are the whole law of the series between them, those paths."""
        return None

    def exact_extreme(self, maximum: bool, since: float, until: float) -> "ExactExtreme | None":
        """The laws of the extreme from one time to another, if the model has them."""
        return None

    def exact_band(self, times: Floats, confidence: float) -> Floats | None:
        """The low end, the median and the high end at each of these times, as three rows, if there is a formula."""
        return None

    def outline(self, times: Floats) -> Outline | None:
        """For times that leave out no reading between them. Without one, a long record is drawn whole."""
        return None

    def doubts_about(self, since: float, until: float) -> list[Remark]:
        """What the readings cannot show about this stretch."""
        return []

    def bounded(self, values: Any) -> Any:
        return np.clip(values, *self.options.bounds)

    def doubts(self) -> list[Remark]:
        """The ways in which the points do not suit the model."""
        return []

    @property
    def traits(self) -> "Traits | None":
        """What the model has learned beyond a variance, if anything."""
        return None

    @contextmanager
    def estimating(self) -> Iterator[None]:
        """For the work of finding sigma2, which raises a ValueError with the reason if it fails."""
        try:
            yield
        except ValueError as reason:
            place = self.points.origin._replace(key=("sigma2",))
            raise refusal(DEMAND, f"cannot be estimated, since {reason}", place, "give it a value") from None

    def describe(self) -> str:
        description = f"sigma2 = {self.sigma2:.6g} per {'day' if self.points.calendar else 'unit of t'}"
        if self.options.log:
            description += " for the logarithm"
        return f"{description}, {self.origin}" if self.origin else description
