"""The link between a question and a model. It uses an exact law where the model has one, and otherwise draws paths."""

from collections.abc import Callable
from functools import cached_property, partial
from math import nan
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Paths, Steps
from bridgemin.logbook import Logbook
from bridgemin.models.base import ExactModel, Model
from bridgemin.models.facts import NO_TIMES
from bridgemin.options import Question
from bridgemin.readings.paths.blocks import Blocks, Request, paths_needed, serve_together, stream
from bridgemin.readings.paths.extremes import DrawnExtreme, ExactIntervals, Extreme, shortest_of_draws
from bridgemin.readings.paths.levels import OUT_OF_REACH, passes
from bridgemin.readings.paths.screening import Screen
from bridgemin.readings.stretch import Stretch
from bridgemin.remarks import Remark, Setting
from bridgemin.series.points import Limit

if TYPE_CHECKING:
    from bridgemin.models.exact_extreme import ExactExtreme

T = TypeVar("T")

# The most gaps in a stretch that is drawn whole. In a longer one, each question draws only the gaps that matter to it.
MOST_GAPS = 256
# Past so many gaps, or so many further times, a sum gets fewer paths, by at most the factor MOST_THINNING. A sum over
# many steps is nearly normal, so few suffice.
MOST_FURTHER_TIMES = 8192
MOST_THINNING = 12
# If too few gaps were drawn, their number is multiplied by GROWTH, up to MOST_CONTENDERS.
GROWTH = 4
MOST_CONTENDERS = 16_384
# Enough gaps are drawn once omitting the remoter half moves the extreme's interval by under this share of its width.
SETTLED_SHIFT = 0.01


class Inquiry:
    """A question put to a model about one stretch.

    The `edges` are the ends of the stretch and the readings within it. Gap i runs from edge i to the next, and `gaps`
    lists those that are asked about. Neighbouring stretches can share `paths`, drawn for all of them at once.

    A period shares the cached results of the `whole` stretch, which questions may store in its `kept`.
    """

    def __init__(
        self,
        model: Model,
        question: Question,
        stretch: Stretch | None = None,
        paths: Paths | None = None,
        whole: "Inquiry | None" = None,
    ):
        self._whole, self.is_a_period = whole, whole is not None
        self.kept: dict[str, Any] = {}
        self.model = model
        self.question = question
        self.stretch = stretch or Stretch.of(model, question)
        self.points = self.stretch.points
        self.edges = self.stretch.edges()
        self.gaps = self.stretch.gaps(self.edges)
        self.logbook = Logbook(self.points.origin)
        # If there is only one possible path, every answer is exact.
        self.is_known = model.is_known_in(*self.ends_of(self.gaps))
        self._shared_paths = None if self.is_known else paths
        self._waiting: list[Request] = []
        self._chances: dict[float, float] = {}

    @property
    def whole(self) -> "Inquiry":
        return self._whole or self

    def ends_of(self, gaps: Ints) -> tuple[Floats, Floats]:
        return self.edges[gaps], self.edges[gaps + 1]

    def stream(self, purpose: str, level: float = 0.0) -> np.random.Generator:
        return stream(self.question, f"{purpose} {level!r}", self.stretch.since)

    @cached_property
    def blocks(self) -> Blocks:
        """Paths in all the gaps. On a long stretch it is quicker to call `drawn` for only the gaps that matter."""
        if self._shared_paths is not None:
            return Blocks.cut_from(self._shared_paths, self.edges, self.gaps)
        return self.drawn(self.gaps)

    @property
    def _path_count(self) -> int:
        return 1 if self.is_known else paths_needed(self.question)

    def drawn(self, gaps: Ints, also_at: Floats = NO_TIMES, numbers: range | None = None) -> Blocks:
        """The paths with these numbers, or by default as many as the confidence needs."""
        numbers = numbers or range(self._path_count)
        new_rng = partial(self.stream, "paths", float(numbers.start))
        return Blocks.drawn(self.model, self.edges, gaps, len(numbers), new_rng, also_at)

    def scenarios(self, gaps: Ints) -> Blocks | None:
        return Blocks.exact(self.model, self.edges, gaps) if isinstance(self.model, ExactModel) else None

    def request(
        self, of_block: Callable[[Steps], Any], gaps: Ints, also_at: Floats = NO_TIMES, is_a_formula: bool = False
    ) -> Request:
        """Ask for `of_block` of the paths in these gaps, for an answer that adds up over time.

        The longer the paths are, the fewer are drawn. If `of_block` is a formula, and draws nothing itself, it is
        applied to the model's exact scenarios where there are any.
        """
        if is_a_formula and not len(also_at) and (scenarios := self.scenarios(gaps)):
            request = Request(of_block, gaps, also_at, scenarios.weights, self._serve)
            for block in scenarios:
                request.apply(*block)
            return request
        reduction = np.clip(max(len(gaps) / MOST_GAPS, len(also_at) / MOST_FURTHER_TIMES), 1, MOST_THINNING)
        count = max(1, int(self._path_count / reduction))
        self._waiting.append(Request(of_block, gaps, also_at, np.full(count, 1 / count), self._serve))
        return self._waiting[-1]

    def _serve(self) -> None:
        waiting, self._waiting = self._waiting, []
        if len(self.gaps) > MOST_GAPS:
            serve_together(waiting, self.drawn)
            return
        # A short stretch is quick to draw, so here an added question need not change the paths of any other.
        usual = [request for request in waiting if len(request.gaps) == len(self.gaps) and not len(request.also_at)]
        serve_together(usual, lambda *_: self.blocks)
        for request in waiting:
            if request not in usual:
                serve_together([request], self.drawn)

    def gaps_between(self, low: float, high: float) -> tuple[Ints, Ints]:
        """The gaps in which the series is surely between two values, and the others in which it may be."""
        if self.screen is None:
            return self.gaps[:0], self.gaps
        never_below_low, never_above_low, never_below_high, never_above_high = (
            self.screen.remoteness(level, maximum) >= OUT_OF_REACH for level in (low, high) for maximum in (False, True)
        )
        always = (never_below_low | (low == -np.inf)) & (never_above_high | (high == np.inf))
        return self.gaps[always], self.gaps[~(always | never_above_low | never_below_high)]

    @cached_property
    def screen(self) -> Screen | None:
        """The screen that picks the gaps to draw, or None if every question uses `blocks`, as on a short stretch."""
        if len(self.gaps) <= MOST_GAPS or self._shared_paths is not None or self.is_known:
            return None
        return Screen.of(self.model, self.edges[self.gaps], self.stretch.until)

    def from_enough_gaps(self, remoteness: Floats, answer: Callable[[Blocks, Ints], tuple[T, bool]]) -> T:
        """Compute an answer that only a few of many gaps decide, from the gaps with the least `remoteness`.

        `answer` takes paths in some gaps and the indices of the remoter half of those gaps. It returns the answer and
        whether that half is negligible. If it is not, the omitted gaps may matter too, so more are drawn.
        """
        within_reach = np.flatnonzero(remoteness < OUT_OF_REACH)
        count = MOST_GAPS
        while len(within_reach) > count:
            ranked = within_reach[_smallest_first(remoteness[within_reach], count)]
            found, settled = answer(self.drawn(self.gaps[np.sort(ranked)]), self.gaps[ranked[count // 2 :]])
            if settled:
                return found
            if count >= MOST_CONTENDERS:
                cause = "more gaps may decide the answer than can be drawn, so the series may go further than it says"
                remedy = ("ask about shorter stretches, as with ", Setting("per"))
                self.logbook.warn("too many gaps", cause, remedy=remedy)
                return found
            count *= GROWTH
        return answer(self.drawn(self.gaps[within_reach if len(within_reach) else [0]]), self.gaps[:0])[0]

    @cached_property
    def warnings_of_model(self) -> list[Remark]:
        return self.model.warnings_in(*self.ends_of(self.gaps))

    @cached_property
    def best_reading(self) -> tuple[float, float]:
        """The time and value of the stretch's most extreme reading: the first if there is a tie, or NaN if none."""
        t, x = self.points.t[self.stretch.readings], self.points.x[self.stretch.readings]
        if not len(x) or not self.model.facts.has_readings:
            return nan, nan
        best = x.argmax() if self.question.maximum else x.argmin()
        return float(t[best]), float(x[best])

    @cached_property
    def limits(self) -> list[Limit]:
        """What the censored readings in the stretch say."""
        censored = self.points.censored
        if not censored:
            return []
        limits = (censored[row] for row in np.r_[self.stretch.readings].tolist() if row in censored)
        return list({limit.written: limit for limit in limits}.values())

    @cached_property
    def beyond_limit(self) -> Limit | None:
        """The furthest limit that was passed on the side asked about. If there is one, the extreme is unknown."""
        limits = [limit for limit in self.limits if limit.above == self.question.maximum]
        if not limits or not self.model.facts.has_readings:
            return None
        return (max if self.question.maximum else min)(limits, key=lambda limit: limit.taken)

    @cached_property
    def laws(self) -> "ExactExtreme | None":
        """The exact laws of the extreme, or None. They are skipped if there are shared paths, which are quicker."""
        if not isinstance(self.model, ExactModel) or self._shared_paths is not None or len(self.stretch.spans) > 1:
            return None
        return self.model.exact_extreme(self.question.maximum, self.stretch.since, self.stretch.until)

    @property
    def extreme(self) -> Extreme:
        """The law of the extreme, exact or drawn, before it is clipped to the floor and the ceiling."""
        return self.laws or self._drawn_extreme

    @cached_property
    def _drawn_extreme(self) -> DrawnExtreme:
        maximum, (t_best, best) = self.question.maximum, self.best_reading
        if self.screen is None:
            return DrawnExtreme(self.blocks, len(self.edges) - 1, maximum, self.stream("extreme"))
        reached = self.screen.surely_reached(best, maximum)
        remoteness = self.screen.remoteness(reached, maximum)
        remoteness[(self.edges[self.gaps] == t_best) | (self.edges[self.gaps + 1] == t_best)] = -np.inf

        def answer(blocks: Blocks, remoter: Ints) -> tuple[DrawnExtreme, bool]:
            found = DrawnExtreme(blocks, len(self.edges) - 1, maximum, self.stream("extreme"), reached, remoter)
            ends, nearer = (self.model.bounded(law.ppf(self.question.shares)) for law in (found.value, found.nearer))
            return found, bool(np.abs(ends - nearer).max() <= SETTLED_SHIFT * np.ptp(ends))

        return self.from_enough_gaps(remoteness, answer)

    def extreme_quantiles(self, shares: Floats | list[float]) -> Floats:
        return np.asarray(self.model.bounded(self.extreme.value.ppf(shares)))

    @cached_property
    def _exact_intervals(self) -> ExactIntervals:
        return ExactIntervals(self.extreme.value, self.question.confidence)

    @property
    def central_interval(self) -> Floats:
        """The low end, the median and the high end of the extreme, with equal chances on both sides."""
        if self.laws:
            return np.asarray(self.model.bounded(self._exact_intervals.central))
        return self.extreme_quantiles(self.question.shares)

    @cached_property
    def highest_density_interval(self) -> tuple[float, float]:
        """The shortest interval that holds the extreme with the question's confidence."""
        confidence, maximum = self.question.confidence, self.question.maximum
        if self.beyond_limit:
            return nan, nan
        if self.laws:
            return self._exact_intervals.shortest(self.model.options.bounds)
        draws = self.model.bounded(self._drawn_extreme.value.draws)
        return shortest_of_draws(draws, confidence, self.exact_best_reading, maximum)

    @property
    def exact_best_reading(self) -> float:
        """The most extreme reading, or NaN if readings have errors and so set no limit to the extreme."""
        return nan if self.model.options.noise else self.best_reading[1]

    def chance_of_passing(self, level: float) -> float:
        if level not in self._chances:
            self._chances[level] = 0.0 if self.is_ruled_out(level) else self._chance_of_reaching(self.to_pass(level))
        return self._chances[level]

    def _chance_of_reaching(self, level: float) -> float:
        floor, ceiling = self.model.options.bounds
        if not floor <= level <= ceiling:
            return 1.0
        if self.laws:
            return float(self.laws.chance_of_passing(np.array(level)))

        # Averaging each path's conditional probability has less variance than counting the paths that pass.
        def stays_clear(steps: Steps) -> Floats:
            return np.asarray(np.prod(1 - passes(*steps.heights(level, self.question.maximum)), axis=0))

        blocks = self.scenarios(self.gaps) or self._drawn_extreme.blocks
        return blocks.mean(1 - blocks.fold(stays_clear, np.multiply))

    def has_reading_past(self, level: float) -> bool:
        """Whether a reading shows that the level was passed. It may be in error, so the model must be sure too."""
        (_, best), threshold = self.best_reading, self.to_pass(level)
        return self.chance_of_passing(level) == 1 and (
            best >= threshold if self.question.maximum else best <= threshold
        )

    def to_pass(self, level: float) -> float:
        """The value that the series must reach to pass a level.

        A series that rests on its floor is not above it. So that level is passed only by a measurable amount, which is
        half the smallest difference between readings. Likewise for a ceiling.
        """
        floor, ceiling = self.model.options.bounds
        if level != (floor if self.question.maximum else ceiling) or self.is_known:
            return level
        resolution = np.diff(np.union1d(self.points.x, [level])).min(initial=np.inf)
        return float(level + (resolution if self.question.maximum else -resolution) / 2)

    def is_ruled_out(self, level: float) -> bool:
        return self.model.options.rules_out(level, self.question.maximum)


def _smallest_first(values: Floats, count: int) -> Ints:
    """The positions of the `count` smallest values, in order. Ties go to the earlier position on every processor."""
    candidates = np.flatnonzero(values <= np.partition(values, count)[count])
    return candidates[np.argsort(values[candidates], kind="stable")[:count]]
