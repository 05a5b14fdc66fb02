"""A search at one moment: what to evaluate next, and what is left to gain. `suggest` and `Optimizer` share it."""

from dataclasses import dataclass, replace
from math import nan

import numpy as np

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.fitting.steps import mean_rate
from bridgemin.errors import Refusal
from bridgemin.logbook import Logbook
from bridgemin.models.base import variance_in_words
from bridgemin.models.bridges import Bridges
from bridgemin.models.brownian import UncertainAuto, fit_brownian
from bridgemin.names import AUTO_NOISE
from bridgemin.remarks import Remark, Setting, counted
from bridgemin.search.outlook import Outlook, likeliest, pieces_between, without_interval
from bridgemin.search.problem import SearchProblem
from bridgemin.search.rule.next_points import next_points
from bridgemin.search.rule.spline import Spline
from bridgemin.search.rule.spline_law import SplineLaw
from bridgemin.series.points import Points

SMOOTH, BROWNIAN, EXHAUSTIVE = "smooth", "Brownian", "exhaustive"
CURVE_POINTS = 500
# Positive bounds that are this factor apart get the advice to search on a logarithmic scale.
WIDE_FACTOR = 1000
# A Brownian path is drawn DRAWS times at up to MOST_DRAWN whole numbers. For more, the law over all t is used.
DRAWS, MOST_DRAWN = 4096, 512
DONE = "every whole number has been tried, so the search is done"
SMOOTH_DESCRIPTION = "the function looks smooth, so the interval and the expected gain come from a spline"
BETWEEN_WHOLE_NUMBERS = "the interval also allows for t between the whole numbers"
HEAVY_TAIL = "a few extreme functions decide the expected gain, so the most that the interval allows is given instead"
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
class Search(SearchProblem):
    """The search of a function whose values are exact."""

    @property
    def best(self) -> tuple[float, float]:
        """The time to recommend, and the function's value there. There must be a value."""
        return float(self.points.t[self._inside][self.known.best]), self.scale.best

    @property
    def about_noise(self) -> dict[str, float]:
        """The extra fields that a noisy search adds to its result, by name."""
        return {}

    def propose(self, count: int) -> Floats:
        """The next `count` times, or all the whole numbers that are left if those are fewer."""
        if not self.times_left:
            raise AccuracyError("no whole number is left to try")
        count = int(min(count, self.times_left))
        return self._times(next_points(self.known, count, self._budget_within_bounds, self.given_sigma2))

    def curve(self, confidence: float) -> tuple[Floats, Floats]:
        """The fitted curve to plot: its times, and three rows for one end of a band, the estimate and the other end.

        Without noise, the band has no width.
        """
        t, x = self.known.t, self.points.x[self._inside]
        if self.given_sigma2 is None and self.known.looks_smooth:
            t = np.union1d(t, np.linspace(t[0], t[-1], CURVE_POINTS))
            x = self.scale.value(-self.known.spread * Spline(self.known).height(t))
        return self.axis.times(t), np.array([x, x, x])

    def outlook(self, confidence: float) -> Outlook:
        """The outlook. If no model fits, it warns rather than raises, since the next point is still of use."""
        outlook = self._outlook(confidence)
        low, high = outlook.interval
        if low == high and outlook.expected_gain > 0:
            # A better value is unlikely, but it may remain, so the interval stays open.
            low, high = sorted([low, low + self.scale.direction * outlook.expected_gain])
        low, high = np.clip([low, high], *self.options.bounds).tolist()
        if np.isinf([low, high]).any():
            outlook = without_interval("there is no interval, since it is too wide for double precision")
        elif self.options.log and self.maximum and outlook.model and outlook.expected_gain > high - self.best[1] > 0:
            # The mean of an exponential need not exist.
            outlook = replace(outlook, interval=(low, high), expected_gain=high - self.best[1])
            outlook.logbook.note("heavy tail", HEAVY_TAIL)
        else:
            outlook = replace(outlook, interval=(low, high))
        self._advise(outlook.logbook, *outlook.interval)
        return outlook

    def _advise(self, logbook: Logbook, low: float, high: float) -> None:
        """Add the remarks about the options, given the ends of the interval."""
        x, (first, last) = self.points.x, self.bounds
        if self.count_outside:
            cause = (
                f"the answer is about t within the bounds, which leave out {counted(self.count_outside, 'evaluation')}"
            )
            logbook.note("outside the bounds", cause)
        if not self.log_t and self.points.calendar is None and 0 < WIDE_FACTOR * first <= last:
            cause = f"the bounds span a factor of {last / first:,.0f}, so small values of t are hardly tried"
            logbook.warn(
                "wide bounds", cause, remedy=("to treat all orders of magnitude alike, give ", Setting("log_t"))
            )
        if low < 0 <= x.min() and self.options.floor is None:
            side, bound = "below", "floor"
        elif high > 0 >= x.max() and self.options.ceiling is None:
            side, bound = "above", "ceiling"
        else:
            return
        remedy = (f"if the function cannot go {side} 0, say so with ", Setting(bound, 0))
        logbook.note("crosses zero", f"the interval reaches {side} 0, and no value does", remedy=remedy)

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
            return (
                without_interval("every evaluation has failed within these bounds") if len(known.failed) else Outlook()
            )
        if not self.times_left and not len(known.pending):
            return Outlook(EXHAUSTIVE, DONE, self._interval_from_best(0.0), expected_gain=0.0)
        if self.given_sigma2 is None and self.everything.spread == 0:
            cause = "there is only one value"
            if self.is_constant:
                cause = f"all {len(self.everything.t):,} values are equal, so the function looks constant"
            remedy = ("there is no interval until two values differ or ", Setting("sigma2"), " is given")
            return without_interval(cause, remedy)
        if self.given_sigma2 is None and (known.looks_smooth or self.everything.looks_smooth):
            return self._smooth_outlook(confidence)
        try:
            return self._brownian_outlook(confidence)
        except (ValueError, AccuracyError) as error:
            reason = error.remark if isinstance(error, Refusal) else str(error)
            return without_interval(("there is no interval: ", reason))

    def _smooth_outlook(self, confidence: float) -> Outlook:
        used = self.known if self.known.looks_smooth else self.everything
        law = SplineLaw(Spline(used), self.integer, self.known)
        depths = law.depths_of_pieces((1 + confidence) / 2)
        estimate = mean_rate(used.t, used.x)
        return Outlook(
            SMOOTH,
            SMOOTH_DESCRIPTION,
            self._interval_from_best(float(depths.max())),
            expected_gain=self._expected_gain(*law.nodes()),
            sigma2=estimate if 0 < estimate < np.inf else nan,
            candidates=pieces_between(law.edges)[depths > 0],
        )

    def _brownian_outlook(self, confidence: float) -> Outlook:
        points, (since, until) = self.points, self.known.reach
        if self.log_t:
            points = Points(self.everything.t, points.x[self.axis.holds(points.t)], logbook=points.logbook)
        # A search starts with few points, so an estimate is never taken as known.
        model = (UncertainAuto if self.options.sigma2 == "auto" else fit_brownian)(points, self.options)
        description = variance_in_words(model, "log t" if self.log_t else "t")
        outlook = Outlook(BROWNIAN, description, sigma2=model.facts.sigma2, logbook=Logbook(warnings=model.warnings()))
        if self.given_sigma2 is not None and self.known.looks_smooth and self.known.best_dip_looks_smooth:
            outlook.logbook.warnings.append(NOT_BROWNIAN)
        first, last = self.axis.nearest_times(np.array([since, until]))
        if self.integer and last - first < MOST_DRAWN:
            return self._at_whole_numbers(outlook, model, np.arange(first, last + 1), confidence)
        if self.integer:
            outlook = replace(outlook, description=f"{description}; {BETWEEN_WHOLE_NUMBERS}")
        if self.count_outside:
            return self._between_readings(outlook, model, confidence)
        extreme = model.laws(self.maximum, since, until)
        if self.given_sigma2 is not None and not self.integer:
            low, high = extreme.value.interval(confidence)
            interval = float(low), float(high)
        else:
            interval = self._interval_from_best(float(extreme.depth.ppf((1 + confidence) / 2)))
        is_plain = self._room == np.inf and not (self.options.log and self.maximum)
        return replace(
            outlook,
            interval=interval,
            expected_gain=extreme.value.mean_distance if is_plain else self._expected_gain(*extreme.depth.nodes),
            candidates=pieces_between(extreme.edges)[likeliest(extreme.chances, confidence)],
        )

    def _at_whole_numbers(self, outlook: Outlook, model: Bridges, numbers: Floats, confidence: float) -> Outlook:
        numbers, rng = numbers[~np.isin(self._positions(numbers), self.known.failed)], np.random.default_rng(0)
        times = self._positions(numbers)
        paths = model.draw(times, model.parameters(DRAWS, rng), rng)
        y = paths.y[paths.t.searchsorted(times)]
        below_best = self.known.x.min() - (-y if self.maximum else y)
        below_best[times.searchsorted(self.known.t)] = self.known.x.min() - self.known.x[:, None]
        return self._from_draws(outlook, below_best, self.axis.positions(numbers[:, None] + [-0.5, 0.5]), confidence)

    def _between_readings(self, outlook: Outlook, model: Bridges, confidence: float) -> Outlook:
        """The outlook for bounds that lie between two evaluations, for which there is no exact law."""
        edges, rng = np.union1d(self.known.t, self.known.reach), np.random.default_rng(0)
        steps = model.draw(edges, model.parameters(DRAWS, rng), rng).within(edges, np.arange(len(edges) - 1))
        y = steps.draw_extremes(self.maximum, rng)
        below_best = self.known.x.min() - (-y if self.maximum else y)
        return self._from_draws(outlook, below_best, np.column_stack([steps.start, steps.end]), confidence)

    def _from_draws(self, outlook: Outlook, below_best: Floats, pieces: Floats, confidence: float) -> Outlook:
        """Complete the outlook from how far each path (columns) goes below the best value in each piece (rows)."""
        depths, chances = below_best.max(axis=0), np.bincount(below_best.argmax(axis=0)) / DRAWS
        return replace(
            outlook,
            interval=self._interval_from_best(float(np.quantile(depths, (1 + confidence) / 2))),
            expected_gain=self._expected_gain(depths, np.full(DRAWS, 1 / DRAWS)),
            candidates=pieces[likeliest(chances, confidence)],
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
