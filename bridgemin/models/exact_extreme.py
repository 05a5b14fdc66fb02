"""The exact laws of the minimum or the maximum of a path made of bridges."""

from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.bridge.draws import draw_from_mixture
from bridgemin.core.bridge.laws.depth_law import DepthLaw
from bridgemin.core.bridge.laws.extreme_law import ExtremeLaw, ValueScale
from bridgemin.core.bridge.laws.location_law import LocationLaw, place
from bridgemin.core.bridge.mixture import Mixture


@dataclass(frozen=True)
class ExactExtreme:
    """The exact form of `Extreme` (`readings/paths/extremes.py`). `edges` bound the pieces, free ends included."""

    edges: Floats
    scale: ValueScale
    mixture: Mixture

    @cached_property
    def depth(self) -> DepthLaw:
        """The law of how far the modelled path goes beyond its best point."""
        return DepthLaw(self.mixture)

    @cached_property
    def value(self) -> ExtremeLaw:
        return ExtremeLaw(self.depth, self.scale)

    @cached_property
    def time(self) -> LocationLaw:
        return LocationLaw(self.mixture, self.edges, f"the time of {self.value.subject}")

    @cached_property
    def chances(self) -> Floats:
        return self.mixture.interval_probabilities()

    @cached_property
    def gains(self) -> Floats:
        return self.mixture.hidden_gains()

    def chance_of_passing(self, levels: Floats) -> Floats:
        return np.asarray(self.depth.sf(self.scale.depth(levels)))

    def log10_chance_of_passing(self, levels: Floats) -> Floats:
        """The base-10 logarithm of `chance_of_passing`, which stays accurate where the chance itself underflows."""
        return np.array([self.depth.log_sf(depth) / log(10) for depth in self.scale.depth(levels)])

    def interval_less(self, origin: float, confidence: float) -> Floats:
        """The interval for the value minus `origin`, computed without the cancellation of a direct subtraction."""
        ends: Floats = self.scale.beyond(self.scale.distance(np.array(self.depth.interval(confidence))), origin)
        return ends if self.scale.maximum else ends[::-1]

    def sample(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Draws of the value, and the time of each."""
        drawn, contenders = draw_from_mixture(self.mixture.down_to(0), size, rng), self.mixture.contenders
        # If only one piece can hold the extreme, there is no need to look up the piece of each draw.
        piece = contenders if len(contenders) == 1 else contenders[drawn.holder]
        return self.scale.value(drawn.depth), place(self.edges, piece, drawn.fraction)
