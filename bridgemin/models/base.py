"""The interface that every model offers to the questions."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from math import nan
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.fitting.local import StepStatistics
from bridgemin.core.paths.scale import IDENTITY, LOGARITHM
from bridgemin.core.paths.steps import Paths
from bridgemin.errors import refusal
from bridgemin.models.traits import Traits
from bridgemin.options import ModelOptions
from bridgemin.remarks import DEMAND, Remark, Setting, Words
from bridgemin.series.points import Points
from bridgemin.series.same_axis import on_axis_of

if TYPE_CHECKING:
    from bridgemin.models.exact_extreme import ExactExtreme


FEW_POINTS = 5


class Outline(NamedTuple):
    """Cheap, conservative bounds on the series in each gap, used to screen out gaps that cannot affect an answer.

    Attributes:
        y: The readings, on the model's scale. The series was within `error` of each.
        sd: In each gap, the series strays from its expected course less than a bridge of this sd does.
        sag: How far that course may run below the straight line between the readings.
        bulge: How far that course may run above the line.
    """

    y: Floats
    sd: Floats
    sag: Floats | float = 0.0
    bulge: Floats | float = 0.0
    error: float = 0.0


def check_values(points: Points, options: ModelOptions) -> None:
    """Refuse a reading that has no logarithm, or lies beyond a bound."""
    if options.log:
        points.require_logarithms()
    floor, ceiling = options.bounds
    too_low, too_high = points.x < floor, points.x > ceiling
    points.refuse_any(too_low, "beyond a bound", (Setting("floor"), f" needs values of at least {floor:.15g}"))
    points.refuse_any(too_high, "beyond a bound", (Setting("ceiling"), f" needs values of at most {ceiling:.15g}"))


def warnings_about_steps(steps: StepStatistics, points: Points, if_crowded: Words) -> list[Remark]:
    """The warnings shared by the models that are fitted to the steps between readings."""
    warnings = []
    if steps.crowded:
        cause = "some readings are taken almost at once yet differ, which counts as fast movement"
        warnings.append(Remark("crowded", f"{cause} and widens the interval", if_crowded))
    if steps.rounding is not None:
        cause = "most readings repeat the one before, as if they were coarsely rounded"
        remedy = "the answer is only a guide, since rounding hides how the series moves"
        warnings.append(Remark("rounded", cause, remedy))
    if (count := len(points.t)) < FEW_POINTS:
        cause = f"{count} points say little about how the series moves, so the answer is only a guide"
        warnings.append(Remark("few points", cause))
    return [warning.at(points.origin) for warning in warnings]


class Model(ABC):
    """The law of a series between its readings. A subclass must define `draw`, and everything else is optional.

    A path is its values at some times, and a Brownian bridge from each to the next. A model under which such a bridge
    would miss something, such as a cycle, asks for closer times with `steps_in`.

    Paths are drawn a block at a time. So whatever holds along a whole path, such as an uncertain variance, is drawn
    once, by `parameters`.

    If a model offers exact laws, questions use them instead of paths. An `outline` makes it quick on long records.

    Attributes:
        y: The values on the model's `scale`: with `log`, their logarithms.
        sigma2: The one number that stands for the model's roughness in tables, per unit of t.
        origin: How that number was found, as in "estimated from 15 points". It is empty if it was given.
        is_guided: Whether it follows a related series.
    """

    sigma2 = nan
    origin = ""
    is_guided = False

    def __init__(self, points: Points, options: ModelOptions) -> None:
        check_values(points, options)
        self.points = points
        self.scale = LOGARITHM if options.log else IDENTITY
        self.options = options
        self.y = np.log(points.x) if options.log else points.x

    def parameters(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw the parameters that are constant along a path, with a row for each of `count` paths."""
        return np.empty((count, 0))

    @abstractmethod
    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        """Draw a path for each row of `parameters` at these sorted, distinct times. The model may add other times.

        Callers never use a step that contains a reading. Paths may cross the bounds, and are clipped to them later.
        """

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        """The number of steps into which to cut each interval from `start` to `end`, which contains no reading."""
        return np.ones(len(start), dtype=np.int64)

    @property
    def turns(self) -> Floats:
        """The sorted times between readings at which the expected course has a corner. Paths are drawn there too."""
        return np.empty(0)

    def scenario_weights(self, times: Floats) -> Floats | None:
        """The scenarios' probabilities, if the law of the series between these times is a finite mixture, else None."""
        return None

    def scenarios(self, times: Floats) -> Paths:
        """One path for each scenario of the mixture. It is called only for times that have `scenario_weights`."""
        raise NotImplementedError

    def exact_extreme(self, maximum: bool, since: float, until: float) -> "ExactExtreme | None":
        """The laws of the extreme from one time to another, if the model has them."""
        return None

    def exact_band(self, times: Floats, confidence: float) -> Floats | None:
        """The band's low end, median and high end at these times, as three rows, or None if there is no formula."""
        return None

    def outline(self, rows: slice) -> Outline | None:
        """The `Outline` of the gaps between these readings. If it is None, every gap of a long record is drawn."""
        return None

    def warnings_about_steps_in(self, start: Floats, end: Floats) -> list[Remark]:
        """Warn if `steps_in` gives fewer steps than these gaps need."""
        return []

    def warnings_about_times(self, start: Floats, end: Floats) -> list[Remark]:
        """Warn if the model knows less than usual in any of these intervals. They are sorted, and may have length 0."""
        return []

    @cached_property
    def weights(self) -> Points | None:
        """The guide's own values on the series' axis, whether or not the model follows it."""
        return None if self.options.guide is None else on_axis_of(self.options.guide, self.points, "guide")

    def course_of_guide(self, since: float, until: float) -> tuple[Floats, Floats]:
        """The guide's times and values in this stretch, rescaled to the series' range, with NaN in each hole."""
        return np.empty(0), np.empty(0)

    def is_informed_at(self, times: Floats) -> bool:
        """Whether a guide or an example shows well what the series does at these times, even if they are never read."""
        return False

    @property
    def may_repeat_daily(self) -> bool:
        """Whether the model looks for a daily cycle, and so has to guess at any hours that are never read."""
        return False

    def bounded(self, values: Any) -> Any:
        return np.clip(values, *self.options.bounds)

    def warnings(self) -> list[Remark]:
        """The ways in which the points do not suit the model."""
        return []

    @property
    def traits(self) -> Traits | None:
        """What the model has learned beyond a variance, if anything."""
        return None

    @contextmanager
    def estimating(self) -> Iterator[None]:
        """A context for estimating sigma2. It turns a ValueError, whose message gives the reason, into a Refusal."""
        try:
            yield
        except ValueError as reason:
            if self.options.noise or self.options.cycle:
                # Only `learned` accepts these two options, and it does not accept sigma2.
                leave_out = Setting("noise" if self.options.noise else "cycle")
                remedy = ("leave out ", leave_out, ", and state how far it moves with ", Setting("sigma2"))
                cause = f"nothing shows how the series moves, since {reason}"
                raise refusal("no movement", cause, self.points.origin, remedy) from None
            place = self.points.origin._replace(key=("sigma2",))
            raise refusal(DEMAND, f"cannot be estimated, since {reason}", place, "give it a value") from None

    def describe(self) -> str:
        description = f"sigma2 = {self.sigma2:.6g} per {'day' if self.points.calendar else 'unit of t'}"
        if self.options.log:
            description += " for the logarithm"
        return f"{description}, {self.origin}" if self.origin else description
