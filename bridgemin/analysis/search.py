"""A search at one moment: what to evaluate next, and what is left to gain. `suggest` and `Optimizer` share it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import nan

import numpy as np

from bridgemin.analysis.models import fit_model
from bridgemin.analysis.models.auto import UncertainAuto
from bridgemin.analysis.models.bridges import Bridges
from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.bridge.extreme_law import ValueScale
from bridgemin.core.fitting.steps import mean_rate
from bridgemin.core.search.evaluations import Evaluations
from bridgemin.core.search.next_points import next_points
from bridgemin.core.search.spline import Spline
from bridgemin.core.search.spline_law import SplineLaw
from bridgemin.errors import Refusal
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark, Setting
from bridgemin.series.points import Points

SMOOTH, BROWNIAN = "smooth", "Brownian"
SMOOTH_DESCRIPTION = "the function looks smooth, so the interval and the expected gain come from a spline"
NOISY = Remark(
    "noisy",
    "the function looks noisy, since close points differ by more than a continuous path explains. The best value is "
    "then partly luck, and the interval does not hold for the function without its noise",
    "average several evaluations at each t, or use an optimiser that allows for noise",
)
NOT_BROWNIAN = Remark(
    "not Brownian",
    "the function looks smooth, not Brownian, so the interval and the expected gain are only a guide",
    ("without a value for ", Setting("sigma2"), " the search would use that smoothness"),
)


@dataclass(frozen=True)
class Outlook:
    """What the evaluations say about the true extreme. The numbers are NaN where they say nothing.

    `model` is SMOOTH, BROWNIAN or None, and `description` says the same in words. `candidates` has a row (start, end)
    for each piece that may still hold the extreme.
    """

    model: str | None = None
    description: str = ""
    interval: tuple[float, float] = (nan, nan)
    expected_gain: float = nan
    sigma2: float = nan
    candidates: Floats = field(default_factory=lambda: np.empty((0, 2)))
    warnings: tuple[Remark, ...] = ()


@dataclass(frozen=True)
class Search:
    """The evaluations are `points`, of which the `unvalued` ones failed. Times are numbers here; dates count in days.

    A number as `sigma2` states that the function is Brownian. A name only says how to estimate a variance.
    """

    points: Points
    bounds: tuple[float, float]
    options: ModelOptions
    budget: int | None = None
    maximum: bool = False

    def __post_init__(self) -> None:
        if self.options.log:
            self.points.require_logarithms()

    @cached_property
    def known(self) -> Evaluations:
        """The evaluations as the rule sees them: it always looks for a minimum."""
        points, (low, high) = self.points, self.bounds
        values = np.log(points.x) if self.options.log else points.x
        failed = points.unvalued
        if len(failed):
            failed = np.setdiff1d(failed[(low <= failed) & (failed <= high)], points.t)
        return Evaluations(points.t, -values if self.maximum else values, failed, self.bounds)

    @property
    def given_sigma2(self) -> float | None:
        return None if isinstance(self.options.sigma2, str) else self.options.sigma2

    @property
    def scale(self) -> ValueScale:
        return ValueScale(float(self.points.x[self.known.best]), self.maximum, self.options.log)

    @property
    def extreme_name(self) -> str:
        return "maximum" if self.maximum else "minimum"

    @property
    def is_constant(self) -> bool:
        return len(self.known.t) > 1 and self.known.spread == 0

    def propose(self, count: int) -> Floats:
        calendar = self.points.calendar
        step = 0.0 if calendar is None else calendar.resolution
        return next_points(self.known, count, self.budget, self.given_sigma2, step)

    def spline_curve(self, count: int) -> tuple[Floats, Floats]:
        """The smooth model's guess at the function, at the evaluations and at this many even times."""
        t = np.union1d(self.known.t, np.linspace(self.known.t[0], self.known.t[-1], count))
        return t, self.scale.value(-self.known.spread * Spline(self.known).height(t))

    def outlook(self, confidence: float) -> Outlook:
        """It never raises for want of a model: the evaluations and the next point are of use without one."""
        outlook = self._outlook_without_noise(confidence)
        return replace(outlook, warnings=(NOISY, *outlook.warnings)) if self.known.looks_noisy else outlook

    def _outlook_without_noise(self, confidence: float) -> Outlook:
        known = self.known
        if not len(known.t):
            return Outlook(
                warnings=(Remark("no interval", "every evaluation has failed"),) if len(known.failed) else ()
            )
        if self.given_sigma2 is None and known.spread == 0:
            cause = "there is only one value"
            if self.is_constant:
                cause = f"all {len(known.t):,} values are equal, so the function looks constant"
            remedy = ("there is no interval until two values differ or ", Setting("sigma2"), " is given")
            return Outlook(warnings=(Remark("no interval", cause, remedy),))
        if self.given_sigma2 is None and known.looks_smooth:
            return self._smooth_outlook(confidence)
        try:
            return self._brownian_outlook(confidence)
        except (ValueError, AccuracyError) as error:
            reason = error.remark if isinstance(error, Refusal) else str(error)
            return Outlook(warnings=(Remark("no interval", ("there is no interval: ", reason)),))

    def _smooth_outlook(self, confidence: float) -> Outlook:
        law = SplineLaw(Spline(self.known))
        depths = law.depths_of_pieces((1 + confidence) / 2)
        scenarios, weights = law.nodes()
        estimate = mean_rate(self.known.t, self.known.x)
        return Outlook(
            SMOOTH,
            SMOOTH_DESCRIPTION,
            self._interval_from_best(float(depths.max())),
            expected_gain=float(weights @ self.scale.distance(scenarios)),
            sigma2=estimate if 0 < estimate < np.inf else nan,
            candidates=_pieces(law.edges)[depths > 0],
        )

    def _brownian_outlook(self, confidence: float) -> Outlook:
        is_given = self.given_sigma2 is not None
        # A search starts with few points, so an estimate is never taken as known.
        model = (UncertainAuto if self.options.sigma2 == "auto" else fit_model)(self.points, self.options)
        assert isinstance(model, Bridges)
        since, until = self.known.reach
        extreme, warnings = (
            model.laws(self.maximum, min(since, self.points.t[0]), max(until, self.points.t[-1])),
            tuple(model.doubts()),
        )
        if is_given:
            low, high = extreme.value.interval(confidence)
            interval = float(low), float(high)
            if self.known.looks_smooth and self.known.best_dip_looks_smooth:
                warnings += (NOT_BROWNIAN,)
        else:
            interval = self._interval_from_best(float(extreme.depth.ppf((1 + confidence) / 2)))
        return Outlook(
            BROWNIAN,
            model.describe(),
            interval,
            expected_gain=extreme.value.mean_distance,
            sigma2=model.sigma2,
            candidates=_pieces(extreme.edges)[_likeliest(extreme.chances, confidence)],
            warnings=warnings,
        )

    def _interval_from_best(self, depth: float) -> tuple[float, float]:
        """Only a Brownian path is sure to go past its best point. Any other function may have its extreme there."""
        low, high = sorted([self.scale.best, float(self.scale.value(depth))])
        return low, high


def _pieces(edges: Floats) -> Floats:
    return np.column_stack([edges[:-1], edges[1:]])


def _likeliest(probabilities: Floats, total: float) -> list[int]:
    """The fewest pieces whose chances add up to `total`, in the order of time."""
    order = np.argsort(-probabilities, kind="stable")
    count = int(np.searchsorted(probabilities[order].cumsum(), total)) + 1
    return sorted(order[:count].tolist())
