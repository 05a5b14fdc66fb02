"""A search at one moment: what to evaluate next, and what is left to gain. `suggest` and `Optimizer` share it."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import nan

import numpy as np

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.bridge.extreme_law import ValueScale
from bridgemin.core.fitting.steps import mean_rate
from bridgemin.errors import Refusal
from bridgemin.models.auto import UncertainAuto
from bridgemin.models.brownian import fit_brownian
from bridgemin.names import AUTO_NOISE
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark, Setting
from bridgemin.search.evaluations import Evaluations
from bridgemin.search.outlook import Outlook, likeliest, pieces_between
from bridgemin.search.rule.next_points import next_points
from bridgemin.search.rule.spline import Spline
from bridgemin.search.rule.spline_law import SplineLaw
from bridgemin.series.points import Points

SMOOTH, BROWNIAN = "smooth", "Brownian"
CURVE_POINTS = 500
SMOOTH_DESCRIPTION = "the function looks smooth, so the interval and the expected gain come from a spline"
ALLOW_FOR_NOISE = ("give ", Setting("noise", AUTO_NOISE), ", or the sd of the noise if you know it")
NOISY = Remark(
    "noisy",
    "the function looks noisy, since close points differ by more than a continuous path explains. The best value is "
    "then partly luck, and the interval does not hold for the function without its noise",
    ALLOW_FOR_NOISE,
)
PROVED_NOISY = Remark(
    "noisy", "one t has different values, which is proof of noise, but their mean is taken as exact", ALLOW_FOR_NOISE
)
NOT_BROWNIAN = Remark(
    "not Brownian",
    "the function looks smooth, not Brownian, so the interval and the expected gain are only a guide",
    ("without a value for ", Setting("sigma2"), " the search would use that smoothness"),
)


@dataclass(frozen=True)
class Search:
    """A search and its evaluations, `points`, of which the `unvalued` ones failed. Dates are held as numbers of days.

    If the option `sigma2` is a number, the function is taken to be Brownian. A name only selects a variance estimator.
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

    @property
    def best(self) -> tuple[float, float]:
        """The time to recommend, and the function's value there. There must be a value."""
        return float(self.points.t[self.known.best]), self.scale.best

    @property
    def about_noise(self) -> dict[str, float]:
        """The extra fields that a noisy search adds to its result, by name."""
        return {}

    @property
    def _step(self) -> float:
        return 0.0 if self.points.calendar is None else self.points.calendar.resolution

    def propose(self, count: int) -> Floats:
        return next_points(self.known, count, self.budget, self.given_sigma2, self._step)

    def curve(self, confidence: float) -> tuple[Floats, Floats]:
        """The fitted curve to plot: its times, and three rows for one end of a band, the estimate and the other end.

        Without noise, the band has no width.
        """
        t, x = self.points.t, self.points.x
        if self.given_sigma2 is None and self.known.looks_smooth:
            t = np.union1d(t, np.linspace(t[0], t[-1], CURVE_POINTS))
            x = self.scale.value(-self.known.spread * Spline(self.known).height(t))
        return t, np.array([x, x, x])

    def outlook(self, confidence: float) -> Outlook:
        """The outlook. If no model fits, it warns rather than raises, since the next point is still of use."""
        outlook = self._outlook_without_noise(confidence)
        t, x = self.points.each_reading
        if np.any((np.diff(t) == 0) & (np.diff(x) != 0)):
            return replace(outlook, warnings=(PROVED_NOISY, *outlook.warnings))
        return replace(outlook, warnings=(NOISY, *outlook.warnings)) if self.known.looks_noisy else outlook

    def _outlook_without_noise(self, confidence: float) -> Outlook:
        known = self.known
        if not len(known.t):
            all_failed = Remark("no interval", "every evaluation has failed")
            return Outlook(warnings=(all_failed,) if len(known.failed) else ())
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
            candidates=pieces_between(law.edges)[depths > 0],
        )

    def _brownian_outlook(self, confidence: float) -> Outlook:
        # A search starts with few points, so an estimate is never taken as known.
        model = (UncertainAuto if self.options.sigma2 == "auto" else fit_brownian)(self.points, self.options)
        since, until = self.known.reach
        extreme = model.laws(self.maximum, min(since, self.points.t[0]), max(until, self.points.t[-1]))
        warnings = tuple(model.warnings())
        if self.given_sigma2 is not None:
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
            candidates=pieces_between(extreme.edges)[likeliest(extreme.chances, confidence)],
            warnings=warnings,
        )

    def _interval_from_best(self, depth: float) -> tuple[float, float]:
        """The interval from the best value to `depth` past it. Only a Brownian path is sure to pass its best value."""
        low, high = sorted([self.scale.best, float(self.scale.value(depth))])
        return low, high
