"""A search at one moment: what to evaluate next, and what is left to gain. `suggest` and `Optimizer` share it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import nan
from typing import Any

import numpy as np

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.bridge.extreme_law import ValueScale
from bridgemin.core.fitting.steps import mean_rate
from bridgemin.errors import Refusal, bad_value
from bridgemin.logbook import Logbook
from bridgemin.models.base import check_values, variance_in_words
from bridgemin.models.bridges import Bridges
from bridgemin.models.brownian import UncertainAuto, fit_brownian
from bridgemin.names import AUTO_NOISE
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark, Setting
from bridgemin.search.evaluations import Evaluations
from bridgemin.search.outlook import Outlook, likeliest, pieces_between, without_interval
from bridgemin.search.rule.next_points import next_points
from bridgemin.search.rule.spline import Spline
from bridgemin.search.rule.spline_law import SplineLaw
from bridgemin.series.points import Points

SMOOTH, BROWNIAN, EXHAUSTIVE = "smooth", "Brownian", "exhaustive"
CURVE_POINTS = 500
# Up to this size, doubles are fine enough to place a point between any two whole numbers.
LARGEST_INTEGER = 1e15
# A Brownian path is drawn DRAWS times at up to MOST_DRAWN whole numbers. For more, the law over all t is used.
DRAWS, MOST_DRAWN = 4096, 512
DONE = "every whole number has been tried, so the search is done"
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
    "the function looks smooth, not Brownian, so the interval and the expected gain are unreliable",
    ("without a value for ", Setting("sigma2"), " the search would use that smoothness"),
)


@dataclass(frozen=True)
class Search:
    """A search and its evaluations, `points`, of which the `unvalued` ones failed. Dates are held as numbers of days.

    If the option `sigma2` is a number, the function is taken to be Brownian. A name only selects a variance estimator.
    With `integer`, t is a whole number. The evaluations at the `pending` times are still running.
    """

    points: Points
    bounds: tuple[float, float]
    options: ModelOptions
    budget: int | None = None
    maximum: bool = False
    integer: bool = False
    pending: Floats = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        check_values(self.points, self.options)
        if self.integer:
            times = np.concatenate([self.points.t, self.points.unvalued, self.pending, self.bounds])
            faulty = times[(times % 1 != 0) | (np.abs(times) > LARGEST_INTEGER) | (self.points.calendar is not None)]
            if len(faulty):
                demand = f"the bounds and every t must be whole numbers up to {LARGEST_INTEGER:g}"
                raise bad_value(f"{demand}, not {self.points.label(faulty[0])}", "integer")

    @cached_property
    def known(self) -> Evaluations:
        """The evaluations as the rule sees them: it always looks for a minimum."""
        points, (low, high) = self.points, self.bounds
        values = np.log(points.x) if self.options.log else points.x
        failed = points.unvalued
        if len(failed):
            failed = np.setdiff1d(failed[(low <= failed) & (failed <= high)], points.t)
        known = Evaluations(points.t, -values if self.maximum else values, failed, self.bounds)
        return replace(known, pending=np.setdiff1d(self.pending, known.tried)) if len(self.pending) else known

    @property
    def running(self) -> Floats:
        """The pending times that count. Without noise, a time that has been tried is no longer pending."""
        return self.known.pending

    @property
    def times_left(self) -> float:
        """How many times can still be proposed."""
        return self.known.span + 1 - len(self.known) if self.integer else np.inf

    def as_given(self, t: Any) -> Any:
        """One time or an array of them, as the user's kind of object: floats, integers or dates."""
        if self.integer:
            return t.astype(np.int64) if np.ndim(t) else int(t)
        return self.points.as_given(t)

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
        if self.integer:
            return 1.0
        return 0.0 if self.points.calendar is None else self.points.calendar.resolution

    def propose(self, count: int) -> Floats:
        """The next `count` times, or all the whole numbers that are left if those are fewer."""
        if not self.times_left:
            raise AccuracyError("no whole number is left to try")
        return next_points(self.known, int(min(count, self.times_left)), self.budget, self.given_sigma2, self._step)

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
        outlook = self._outlook(confidence)
        (floor, ceiling), (low, high), x = self.options.bounds, outlook.interval, self.points.x
        outlook = replace(outlook, interval=(max(low, floor), min(high, ceiling)))
        if low < 0 <= x.min() and self.options.floor is None:
            side, bound = "below", "floor"
        elif high > 0 >= x.max() and self.options.ceiling is None:
            side, bound = "above", "ceiling"
        else:
            return outlook
        remedy = (f"if the function cannot go {side} 0, say so with ", Setting(bound, 0))
        outlook.logbook.note("crosses zero", f"the interval reaches {side} 0, and no value does", remedy=remedy)
        return outlook

    def _outlook(self, confidence: float) -> Outlook:
        """The outlook, before its interval is clipped to the floor and the ceiling."""
        outlook = self._outlook_without_noise(confidence)
        t, x = self.points.each_reading
        if np.any((np.diff(t) == 0) & (np.diff(x) != 0)):
            outlook.logbook.warnings.insert(0, PROVED_NOISY)
        elif self.known.looks_noisy:
            outlook.logbook.warnings.insert(0, NOISY)
        return outlook

    def _outlook_without_noise(self, confidence: float) -> Outlook:
        known = self.known
        if not len(known.t):
            return without_interval("every evaluation has failed") if len(known.failed) else Outlook()
        if not self.times_left and not len(known.pending):
            return Outlook(EXHAUSTIVE, DONE, self._interval_from_best(0.0), expected_gain=0.0)
        if self.given_sigma2 is None and known.spread == 0:
            cause = "there is only one value"
            if self.is_constant:
                cause = f"all {len(known.t):,} values are equal, so the function looks constant"
            remedy = ("there is no interval until two values differ or ", Setting("sigma2"), " is given")
            return without_interval(cause, remedy)
        if self.given_sigma2 is None and known.looks_smooth:
            return self._smooth_outlook(confidence)
        try:
            return self._brownian_outlook(confidence)
        except (ValueError, AccuracyError) as error:
            reason = error.remark if isinstance(error, Refusal) else str(error)
            return without_interval(("there is no interval: ", reason))

    def _smooth_outlook(self, confidence: float) -> Outlook:
        law = SplineLaw(Spline(self.known), self.integer)
        depths = law.depths_of_pieces((1 + confidence) / 2)
        estimate = mean_rate(self.known.t, self.known.x)
        return Outlook(
            SMOOTH,
            SMOOTH_DESCRIPTION,
            self._interval_from_best(float(depths.max())),
            expected_gain=self._expected_gain(*law.nodes()),
            sigma2=estimate if 0 < estimate < np.inf else nan,
            candidates=pieces_between(law.edges)[depths > 0],
        )

    def _brownian_outlook(self, confidence: float) -> Outlook:
        # A search starts with few points, so an estimate is never taken as known.
        model = (UncertainAuto if self.options.sigma2 == "auto" else fit_brownian)(self.points, self.options)
        since, until = self.known.reach
        logbook = Logbook(warnings=model.warnings())
        if self.given_sigma2 is not None and self.known.looks_smooth and self.known.best_dip_looks_smooth:
            logbook.warnings.append(NOT_BROWNIAN)
        if self.integer and until - since < MOST_DRAWN:
            return replace(self._outlook_at_whole_numbers(model, confidence), logbook=logbook)
        extreme = model.laws(self.maximum, min(since, self.points.t[0]), max(until, self.points.t[-1]))
        if self.given_sigma2 is not None and not self.integer:
            low, high = extreme.value.interval(confidence)
            interval = float(low), float(high)
        else:
            interval = self._interval_from_best(float(extreme.depth.ppf((1 + confidence) / 2)))
        return Outlook(
            BROWNIAN,
            variance_in_words(model)
            + ("; the interval also allows for t between the whole numbers" if self.integer else ""),
            interval,
            expected_gain=extreme.value.mean_distance
            if self._room == np.inf
            else self._expected_gain(*extreme.depth.nodes),
            sigma2=model.facts.sigma2,
            candidates=pieces_between(extreme.edges)[likeliest(extreme.chances, confidence)],
            logbook=logbook,
        )

    def _outlook_at_whole_numbers(self, model: Bridges, confidence: float) -> Outlook:
        """The Brownian outlook for the best whole number, from paths that are drawn with a fixed seed."""
        (since, until), rng = self.known.reach, np.random.default_rng(0)
        times = np.setdiff1d(np.arange(since, until + 1), self.known.failed)
        y = model.draw(times, model.parameters(DRAWS, rng), rng).y
        below_best = self.known.x.min() - (-y if self.maximum else y)
        below_best[times.searchsorted(self.known.t)] = self.known.x.min() - self.known.x[:, None]
        depths, chances = below_best.max(axis=0), np.bincount(below_best.argmax(axis=0)) / DRAWS
        return Outlook(
            BROWNIAN,
            variance_in_words(model),
            self._interval_from_best(float(np.quantile(depths, (1 + confidence) / 2))),
            expected_gain=self._expected_gain(depths, np.full(DRAWS, 1 / DRAWS)),
            sigma2=model.facts.sigma2,
            candidates=times[likeliest(chances, confidence), None] + [-0.5, 0.5],
        )

    @property
    def _room(self) -> float:
        """How far the floor, or for a maximum the ceiling, lies from the best value."""
        floor, ceiling = self.options.bounds
        return ceiling - self.scale.best if self.maximum else self.scale.best - floor

    def _expected_gain(self, depths: Floats, weights: Floats) -> float:
        return float(weights @ np.minimum(self.scale.distance(depths), self._room))

    def _interval_from_best(self, depth: float) -> tuple[float, float]:
        """The interval from the best value to `depth` past it. Only a Brownian path is sure to pass its best value."""
        low, high = sorted([self.scale.best, float(self.scale.value(depth))])
        return low, high
