"""All that a question may ask of a model."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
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

if TYPE_CHECKING:
    from bridgemin.models.exact_extreme import ExactExtreme


FEW_POINTS = 5


class Outline(NamedTuple):
    """A cheap and generous picture of each gap between some readings, which tells the gaps that cannot matter.

    Attributes:
        y: The readings, on the model's scale. The series was within `error` of each.
        sd: In each gap, the series strays from its expected course less than a bridge of this sd does.
        sag: How far that course may run below the straight line between the readings.
        bulge: How far it may run above.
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
    if options.floor is not None:
        points.refuse_any(
            points.x < floor, "beyond a bound", (Setting("floor"), f" needs values of at least {floor:.15g}")
        )
    if options.ceiling is not None:
        points.refuse_any(
            points.x > ceiling, "beyond a bound", (Setting("ceiling"), f" needs values of at most {ceiling:.15g}")
        )


def warnings_about_steps(steps: StepStatistics, points: Points, if_crowded: Words) -> list[Remark]:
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
    """What a series may have done between its readings. A subclass must `draw` paths, and all else is optional.

    A path is its values at some times, and a Brownian bridge from each to the next. A model under which such a bridge
    would miss something, such as a cycle, asks for closer times with `steps_in`.

    Paths are drawn a block at a time. So whatever holds along a whole path, such as an uncertain variance, is drawn
    once, by `parameters`.

    A model that has exact laws offers them, and questions then use those. One that has an `outline` is quick on long
    records.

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
        """What stays the same along each of so many paths, as a row for each."""
        return np.empty((count, 0))

    @abstractmethod
    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        """A path for each row of `parameters`, at these sorted, distinct times and at any others.

        Nobody asks about a step that has a reading inside it. The paths may cross the bounds, which cut them off later.
        """

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        """Into how many steps to cut the time from each start to its end, between which there is no reading."""
        return np.ones(len(start), dtype=np.int64)

    @property
    def turns(self) -> Floats:
        """The sorted times between readings at which the expected course has a corner. Paths are drawn there too."""
        return np.empty(0)

    def scenario_weights(self, times: Floats) -> Floats | None:
        """If the law of the series between these times is a mixture of a few scenarios, their probabilities."""
        return None

    def scenarios(self, times: Floats) -> Paths:
        """One path for each of those scenarios. It is called only for times that have `scenario_weights`."""
        raise NotImplementedError

    def exact_extreme(self, maximum: bool, since: float, until: float) -> "ExactExtreme | None":
        """The laws of the extreme from one time to another, if the model has them."""
        return None

    def exact_band(self, times: Floats, confidence: float) -> Floats | None:
        """The low end, the median and the high end at each of these times, as three rows, if there is a formula."""
        return None

    def outline(self, rows: slice) -> Outline | None:
        """Of the gaps between these readings. Without one, a long record is drawn whole."""
        return None

    def warnings_about_steps_in(self, start: Floats, end: Floats) -> list[Remark]:
        """Whether `steps_in` gives fewer steps than these gaps need."""
        return []

    def warnings_about_times(self, start: Floats, end: Floats) -> list[Remark]:
        """Whether it knows less than usual from some start to its end. Those are in order, and may be the same."""
        return []

    def course_of_guide(self, since: float, until: float) -> tuple[Floats, Floats]:
        """Its times, and its values as they are stretched to the series' range, with NaN in each hole."""
        return np.empty(0), np.empty(0)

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
        """For the work of finding sigma2, which raises a ValueError with the reason if it fails."""
        try:
            yield
        except ValueError as reason:
            if self.options.noise or self.options.cycle:
                # Only `learned` takes these, and it takes no sigma2.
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
