"""`learned` with a guide: the series is a multiple of the guide, plus a residual that is learned like any series.

Three models work together. `_led` has the guide in its mean, and is fitted to the readings that the guide covers.
`_alone` has no guide, and answers where the guide cannot. `_of_guide` models the guide between its own readings.
If the readings leave it open whether the series follows the guide, each path does so with the posterior probability.
"""

from functools import cached_property

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.core.paths.steps import Paths
from bridgemin.models.base import Derived, Outline
from bridgemin.models.brownian import Local
from bridgemin.options import ModelOptions
from bridgemin.readings.learned.guide.coverage import Coverage
from bridgemin.readings.learned.inference.drawing import Parameters, with_guide_uncertainty
from bridgemin.readings.learned.model import Learned
from bridgemin.readings.paths.blocks import times_to_draw
from bridgemin.remarks import Remark
from bridgemin.series.points import Points
from bridgemin.series.same_axis import nearest_among

# The mean squared distance of a Brownian bridge of variance v from its chord is v divided by this number.
BRIDGE_OVER_MEAN_SQUARE = 6
# Paths are drawn at each turn (corner) of the guide that exceeds this fraction of the residual's sd in a usual gap.
# Smaller turns are treated as extra variance.
SMALLEST_TURN = 0.6
# The number of turns is limited to TURNS_GRANTED, plus TURNS_A_READING for each reading of the series.
TURNS_GRANTED, TURNS_A_READING = 2**15, 16
# A guide that explains this share of the moves shows well what happens at hours that are never read.
CLOSE_SHARE = 0.9
# The columns of a path's parameters.
OF_LED, OF_ALONE = slice(0, len(Parameters._fields)), slice(len(Parameters._fields), -2)
OF_GUIDE, FOLLOWS = slice(-2, -1), -1


class Turns:
    """A polyline through the readings at the times `t`, which passes within `tolerance` of all the other readings.

    It is found by the method of Ramer, Douglas and Peucker.
    The readings marked `kept` are always vertices. If more than `most` vertices lie between the two times `within`, the
    refinement stops early and `complete` is false.
    """

    def __init__(
        self, t: Floats, x: Floats, kept: Bools, tolerance: float, most: int, within: tuple[float, float]
    ) -> None:
        kept, counts = kept.copy(), (within[0] <= t) & (t <= within[1])
        kept[[0, -1]] = True
        while True:
            rows = np.flatnonzero(kept)
            errors = np.abs(x - np.interp(t, t[rows], x[rows]))
            piece = kept.cumsum() - 1
            worst = np.flatnonzero((errors > tolerance) & (errors == np.maximum.reduceat(errors, rows)[piece]))
            if not len(worst) or np.count_nonzero(kept & counts) > most:
                break
            kept[worst] = True
        self.t, self.complete = t[rows], not len(worst)
        mean_squares = np.add.reduceat(errors**2, rows)[:-1] / np.diff(rows)
        self._rates = np.concatenate([[0], BRIDGE_OVER_MEAN_SQUARE * mean_squares / np.diff(self.t), [0]])

    def rates(self, times: Floats) -> Floats:
        """At each time, the variance per unit of t of a bridge that scatters about the polyline as the readings do."""
        return self._rates[self.t.searchsorted(times)]


class Guided(Derived):
    def __init__(self, alone: Learned, led: Learned, coverage: Coverage, chance: float) -> None:
        super().__init__(alone)
        guide = led.posterior.readings.guide
        assert guide is not None
        self._alone, self._led, self._coverage, self._chance = alone, led, coverage, chance
        self._guide = guide
        self._of_guide = Local(Points(guide.t, guide.x), ModelOptions(model="local"))
        turns = np.union1d(self._turns.t, self._cuts)
        turns = np.concatenate([turns[coverage.leads(turns, turns)], led.facts.turns, alone.facts.turns])
        after_holes = guide.t.searchsorted(coverage.holes[1:-1, 1])
        course = np.insert(guide.t, after_holes, guide.t[after_holes]), np.insert(guide.x, after_holes, np.nan)
        self.state(turns=np.unique(turns), guide=course, traits=(led if chance >= 0.5 else alone).traits)
        if chance < 1:
            unsure = f"it is not clear that the series follows the guide, so that has a weight of {chance:.0%}"
            self.logbook.warnings.append(Remark("guide uncertain", unsure, place=coverage.guide.origin))

    def parameters(self, count: int, rng: np.random.Generator) -> Floats:
        of_models = [model.parameters(count, rng) for model in (self._led, self._alone, self._of_guide)]
        return np.column_stack([*of_models, (rng.permutation(count) + rng.random()) / count < self._chance])

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        is_led = self._coverage.leads(times, times)[:, None] & (parameters[:, FOLLOWS] > 0)
        if not is_led.any():
            return self._alone.draw(times, parameters[:, OF_ALONE], rng)
        led = self._led.draw(times, parameters[:, OF_LED], rng)
        unseen = self._unseen_in_the_guide(times, parameters[:, OF_GUIDE], rng)
        led = with_guide_uncertainty(self._led.posterior, led, Parameters(*parameters[:, OF_LED].T), *unseen)
        if is_led.all():
            return led
        paths = led.joined(self._alone.draw(times, parameters[:, OF_ALONE], rng), is_led, self.scale)
        if not self.options.noise:
            # Restore the exact readings, which the change of scale has rounded.
            paths.y[np.isin(times, self.points.t)] = self.y[np.isin(self.points.t, times), None]
        return paths

    def _unseen_in_the_guide(self, times: Floats, factors: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Draw the guide's departures from linear interpolation at these times, and return its step variances too."""
        t, departures = self._guide.t, np.zeros((len(times), len(factors)))
        is_between = t[np.minimum(t.searchsorted(times), len(t) - 1)] != times
        if is_between.any():
            drawn = self._of_guide.draw(times[is_between], factors, rng).values_at(times[is_between])
            departures[is_between] = drawn - self._guide.at(times[is_between])[:, None]
        lengths = np.diff(times)
        middles = times[:-1] + lengths / 2
        # A step that spans many readings of the guide has only the variance of one of the guide's gaps.
        gaps = np.diff(t, prepend=-np.inf, append=np.inf)[t.searchsorted(middles)]
        variances = self._of_guide.rates_up_to(times)[1:] * np.minimum(lengths, gaps)
        return departures, np.outer(variances, factors) + (self._turns.rates(middles) * lengths)[:, None]

    @cached_property
    def _cuts(self) -> Floats:
        """The times at which the residual is drawn in guided gaps. Each snaps to any near reading of the guide."""
        t = self.points.t
        is_led = self._coverage.gaps[1:-1]
        if not is_led.any():
            return t
        models = [self._led] if self._chance == 1 else [self._led, self._alone]
        cuts = max((times_to_draw(model, t[:-1][is_led], t[1:][is_led]) for model in models), key=len)
        nearest = nearest_among(self._guide.t, cuts)
        room = np.minimum(np.diff(cuts, prepend=-np.inf), np.diff(cuts, append=np.inf)) / 2
        return np.where(np.abs(nearest - cuts) < room, nearest, cuts)

    @cached_property
    def _turns(self) -> Turns:
        posterior, t = self._led.posterior, self.points.t
        tolerance = SMALLEST_TURN * posterior.sd_in_a_usual_gap / max(abs(posterior.coefficient), 1e-9)
        kept = np.isin(self._guide.t, np.concatenate([t, self._cuts, self._coverage.holes.ravel()]))
        most = TURNS_GRANTED + TURNS_A_READING * len(t)
        return Turns(self._guide.t, self._guide.x, kept, tolerance, most, within=(t[0], t[-1]))

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        """The number of steps in each interval. It is 1 in a wholly guided gap, which the `turns` already subdivide."""
        t = self.points.t
        is_cut = self._coverage.leads(start, end) & (t[0] <= start) & (end <= t[-1])
        return np.where(is_cut, 1, np.maximum(self._led.steps_in(start, end), self._alone.steps_in(start, end)))

    def warnings_in(self, start: Floats, end: Floats) -> list[Remark]:
        """Warn also of holes, and of a guide that leaves its range at the readings by more than that range's width."""
        is_led = self._coverage.leads(start, end)
        warnings = self._led.warnings_in(start[is_led], end[is_led])
        warnings += self._alone.warnings_in(start[~is_led], end[~is_led]) + self._coverage.warnings(start, end)
        if not self._turns.complete and np.any(start < end):
            cause = "the guide has more turns than can be drawn, so its smaller ones count as unknown roughness"
            warnings.append(Remark("dense guide", cause, "ask with a shorter record", self._coverage.guide.origin))
        guide, (lowest, highest) = self._guide, self._guide.extremes
        rows = self._of_guide.points.between(start[0], end[-1])
        beyond = np.maximum(lowest - guide.x[rows], guide.x[rows] - highest)
        if beyond.max(initial=0) > highest - lowest:
            cause = (
                f"at {self.points.label(guide.t[rows][beyond.argmax()])} the guide goes far beyond its values at the "
                "readings, and nothing shows that the series follows it so far, so the interval is wide"
            )
            warnings.append(Remark("guide out of range", cause, place=self._coverage.guide.origin))
        return warnings

    def outline(self, rows: slice) -> Outline:
        """The outline without the guide, widened by how far the guide departs from its chord in each gap."""
        outline, t = self._alone.outline(rows), self.points.t[rows]
        times = np.union1d(t, self._guide.t[(t[0] < self._guide.t) & (self._guide.t < t[-1])])
        course = self._led.posterior.coefficient * self._guide.within_reach(self.scale).of(self._guide.at(times))
        firsts = times.searchsorted(t)
        above = course - np.interp(times, t, course[firsts])
        sag, bulge = -np.minimum.reduceat(above, firsts[:-1]), np.maximum.reduceat(above, firsts[:-1])
        sd = np.hypot(outline.sd, sag + bulge)
        return outline._replace(sd=sd, sag=outline.sag + sag, bulge=outline.bulge + bulge)

    def is_informed_at(self, times: Floats) -> bool:
        following = self._led.traits.following
        is_close = self._chance == 1 and following is not None and following.share >= CLOSE_SHARE
        return is_close and bool(self._coverage.leads(times, times).all())
