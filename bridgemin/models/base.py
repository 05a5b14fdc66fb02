"""The interface that every model offers to the questions."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.fitting.local import StepStatistics
from bridgemin.core.paths.scale import IDENTITY, LOGARITHM, Scale
from bridgemin.core.paths.steps import Paths
from bridgemin.errors import refusal
from bridgemin.logbook import Logbook
from bridgemin.models.facts import Facts
from bridgemin.options import ModelOptions
from bridgemin.remarks import DEMAND, Remark, Setting, Words
from bridgemin.series.points import Points

if TYPE_CHECKING:
    from bridgemin.models.exact_extreme import ExactExtreme


FEW_POINTS = 5
SDS_IN_A_SPREAD = 2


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

    def of_readings(self, rows: slice) -> "Outline":
        gaps = slice(rows.start, rows.stop - 1)
        sd, sag, bulge = (np.broadcast_to(bound, self.sd.shape)[gaps] for bound in (self.sd, self.sag, self.bulge))
        return Outline(self.y[rows], sd, sag, bulge, self.error)

    def spreads(self, scale: Scale) -> Floats:
        """How far a mean within each gap may lie from the middle of its readings, in the units of the values."""
        higher, reach = (
            np.maximum(self.y[:-1], self.y[1:]),
            SDS_IN_A_SPREAD * self.sd + self.sag + self.bulge + self.error,
        )
        return np.asarray(
            scale.values(higher + reach) - scale.values(higher) + np.abs(np.diff(scale.values(self.y))) / 2
        )


def check_values(points: Points, options: ModelOptions) -> None:
    """Refuse a reading that has no logarithm, or lies beyond a bound."""
    if options.log:
        points.require_logarithms()
    floor, ceiling = options.bounds
    too_low, too_high = points.x < floor, points.x > ceiling
    points.refuse_any(too_low, "beyond a bound", (Setting("floor"), f" needs values of at least {floor:.15g}"))
    points.refuse_any(too_high, "beyond a bound", (Setting("ceiling"), f" needs values of at most {ceiling:.15g}"))


def warnings_about_steps(steps: StepStatistics, points: Points, if_crowded: Words) -> list[Remark]:
    """The warnings of the models that are fitted to the steps between readings.

    `if_crowded` is the remedy for close readings that differ. It is empty if the model allows for their errors.
    """
    warnings = []
    if if_crowded and steps.crowded:
        cause = "some readings are taken almost at once yet differ, which counts as fast movement"
        warnings.append(Remark("crowded", f"{cause} and widens the interval", if_crowded))
    if if_crowded and steps.rounding is not None:
        cause = "most readings repeat the one before, as if they were coarsely rounded"
        remedy = "the answer is unreliable, since rounding hides how the series moves"
        warnings.append(Remark("rounded", cause, remedy))
    if (count := len(points.t)) < FEW_POINTS:
        cause = f"{count} points say little about how the series moves, so the answer is unreliable"
        warnings.append(Remark("few points", cause))
    return [warning.at(points.origin) for warning in warnings]


@contextmanager
def estimating(points: Points, options: ModelOptions) -> Iterator[None]:
    """A context for estimating sigma2. It turns a ValueError, whose message gives the reason, into a Refusal."""
    try:
        yield
    except ValueError as reason:
        if options.noise or options.cycle:
            # Only `learned` accepts these two options, and it does not accept sigma2.
            leave_out = Setting("noise" if options.noise else "cycle")
            remedy = ("leave out ", leave_out, ", and state how far it moves with ", Setting("sigma2"))
            cause = f"nothing shows how the series moves, since {reason}"
            raise refusal("no movement", cause, points.origin, remedy) from None
        place = points.origin._replace(key=("sigma2",))
        raise refusal(DEMAND, f"cannot be estimated, since {reason}", place, "give it a value") from None


class Model(ABC):
    """The law of a series between its readings. A subclass must define `draw`, and everything else is optional.

    A path is its values at some times, and a Brownian bridge from each to the next. A model under which such a bridge
    would miss something, such as a cycle, asks for closer times with `steps_in`.

    Paths are drawn a block at a time. So whatever holds along a whole path, such as an uncertain variance, is drawn
    once, by `parameters`.

    Attributes:
        y: The values on the model's `scale`: with `log`, their logarithms.
        logbook: The warnings from fitting it.
        facts: What it states about itself and its paths. `state` changes some of them.
    """

    def __init__(self, points: Points, options: ModelOptions) -> None:
        check_values(points, options)
        self.points = points
        self.scale = LOGARITHM if options.log else IDENTITY
        self.options = options
        self.y = np.log(points.x) if options.log else points.x
        self.logbook = Logbook(points.origin)
        self.facts = Facts(span=(float(points.t[0]), float(points.t[-1])))

    def state(self, **facts: Any) -> None:
        self.facts = self.facts._replace(**facts)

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

    def outline(self, rows: slice) -> Outline | None:
        """The `Outline` of the gaps between these readings. If it is None, every gap of a long record is drawn."""
        return None

    def is_known_in(self, start: Floats, end: Floats) -> bool:
        """Whether there is only one possible path in all these intervals, so that answers about them are exact."""
        return False

    def is_informed_at(self, times: Floats) -> bool:
        """Whether a guide or an example shows well what the series does at these times, even if they are never read."""
        return False

    def warnings(self) -> list[Remark]:
        """The ways in which the points do not suit the model."""
        return list(self.logbook.warnings)

    def warnings_in(self, start: Floats, end: Floats) -> list[Remark]:
        """Warn if the model does worse than usual in these sorted intervals. Each is within a gap, or is one time."""
        return []

    def bounded(self, values: Any) -> Any:
        return np.clip(values, *self.options.bounds)


class Derived(Model):
    """A model that is built on another. It has the facts, warnings and methods of that one until it replaces them."""

    def __init__(self, inner: Model) -> None:
        super().__init__(inner.points, inner.options)
        self.inner, self.facts, self.logbook = inner, inner.facts, inner.logbook

    def parameters(self, count: int, rng: np.random.Generator) -> Floats:
        return self.inner.parameters(count, rng)

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        return self.inner.steps_in(start, end)

    def is_informed_at(self, times: Floats) -> bool:
        return self.inner.is_informed_at(times)

    def warnings_in(self, start: Floats, end: Floats) -> list[Remark]:
        return self.inner.warnings_in(start, end)


class ExactModel(Model):
    """A model with exact laws, which questions use in place of drawn paths wherever they apply."""

    @abstractmethod
    def scenario_weights(self, times: Floats) -> Floats | None:
        """The scenarios' probabilities, if the law of the series between these times is a finite mixture, else None."""

    @abstractmethod
    def scenarios(self, times: Floats) -> Paths:
        """One path for each scenario of the mixture. It is called only for times that have `scenario_weights`."""

    @abstractmethod
    def exact_extreme(self, maximum: bool, since: float, until: float) -> "ExactExtreme | None":
        """The laws of the extreme from one time to another, if the model has them for that stretch."""

    @abstractmethod
    def exact_band(self, times: Floats, confidence: float) -> Floats:
        """The band's low end, median and high end at these times, as three rows."""


def variance_in_words(model: Model, axis: str = "t") -> str:
    description = f"sigma2 = {model.facts.sigma2:.6g} per {'day' if model.points.calendar else f'unit of {axis}'}"
    if model.options.log:
        description += " for the logarithm"
    return f"{description}, {model.facts.origin}" if model.facts.origin else description
