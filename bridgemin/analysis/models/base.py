"""All that a question may ask of a model."""

from abc import ABC, abstractmethod
from math import nan
from typing import TYPE_CHECKING

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths import Paths
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

if TYPE_CHECKING:
    from bridgemin.analysis.exact.extreme import ExactExtreme


class Model(ABC):
    """Every model can draw paths. One that also has exact laws offers them, and then questions use those.

    Attributes:
        y: The values as they are modelled: with `log`, their logarithms.
        sigma2: The one number that stands for the model's roughness in tables, per unit of t.
        origin: How that number was found, as in "estimated from 15 points". It is empty if it was given.
    """

    sigma2 = nan
    origin = ""

    def __init__(self, points: Points, options: ModelOptions) -> None:
        if options.log:
            points.require_logarithms()
        self.points = points
        self.options = options
        self.y = np.log(points.x) if options.log else points.x

    @abstractmethod
    def draw(self, times: Floats, count: int, rng: np.random.Generator) -> Paths:
        """Paths at sorted, distinct times, among which are those of all readings between the first and the last."""

    def exact_extreme(self, maximum: bool, since: float, until: float) -> "ExactExtreme | None":
        """The laws of the extreme from one time to another, if the model has them."""
        return None

    def exact_band(self, times: Floats, confidence: float) -> tuple[Floats, Floats] | None:
        """The interval for the series at each of these times, if the model has a formula for it."""
        return None

    def doubts(self) -> list[Remark]:
        """The ways in which the points do not suit the model."""
        return []

    def describe(self) -> str:
        description = f"sigma2 = {self.sigma2:.6g} per {'day' if self.points.calendar else 'unit of t'}"
        if self.options.log:
            description += " for the logarithm"
        return f"{description}, {self.origin}" if self.origin else description
