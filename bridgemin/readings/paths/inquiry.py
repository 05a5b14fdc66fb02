"""The link between a question and a model. It uses an exact law where the model has one, and otherwise draws paths."""

from collections.abc import Callable
from functools import cached_property
from math import nan
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Paths, Steps
from bridgemin.models.base import Model
from bridgemin.options import Question
from bridgemin.readings.paths.blocks import NO_TIMES, Blocks, paths_needed, stream
from bridgemin.readings.paths.extremes import DrawnExtreme, Extreme, shortest_of_draws, shortest_of_law
from bridgemin.readings.paths.levels import OUT_OF_REACH, passes
from bridgemin.readings.paths.screening import Screen
from bridgemin.readings.stretch import Stretch
from bridgemin.remarks import Remark, Setting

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

    The inquiry about a period knows that about the `whole` stretch, whose `kept` results all the periods can share.
    """

    def __init__(
        self,
        model: Model,
        question: Question,
        stretch: Stretch | None = None,
        paths: Paths | None = None,
        whole: "Inquiry | None" = None,
    ):
        self._whole = whole
        self.kept: dict[str, Any] = {}
        self.model = model
        self.question = question
        self.stretch = stretch or Stretch.of(model.points, question)
        self.points = self.stretch.points
        self.edges = self.stretch.edges()
        self._shared_paths = paths
        self._warnings: list[Remark] = []

    @property
    def whole(self) -> "Inquiry":
        return self._whole or self

    @cached_property
    def gaps(self) -> Ints:
        return self.stretch.gaps(self.edges)

    def stream(self, purpose: str, level: float = 0.0) -> np.random.Generator:
        return stream(self.question, f"{purpose} {level!r}", self.stretch.since)

    @cached_property
    def blocks(self) -> Blocks:
        """Paths in all the gaps. On a long stretch it is quicker to call `drawn` for only the gaps that matter."""
        if self._shared_paths is not None:
            return Blocks.cut_from(self._shared_paths, self.edges, self.gaps)
        return self.drawn(self.gaps)

    def drawn(self, gaps: Ints, count: int | None = None, also_at: Floats = NO_TIMES) -> Blocks:
        count = count or paths_needed(self.question)
        return Blocks.drawn(self.model, self.edges, gaps, count, lambda: self.stream("paths"), also_at)

    def drawn_for_a_sum(self, gaps: Ints, also_at: Floats = NO_TIMES) -> Blocks:
        """Paths for an answer that adds up over these gaps. The longer they are, the fewer are drawn."""
        reduction = np.clip(max(len(gaps) / MOST_GAPS, len(also_at) / MOST_FURTHER_TIMES), 1, MOST_THINNING)
        return self.drawn(gaps, int(paths_needed(self.question) / reduction), also_at)

    def scenarios(self, gaps: Ints) -> Blocks | None:
        return Blocks.exact(self.model, self.edges, gaps)

    @cached_property
    def screen(self) -> Screen | None:
        """The screen that picks the gaps to draw, or None if every question uses `blocks`, as on a short stretch."""
        if len(self.gaps) <= MOST_GAPS or self._shared_paths is not None:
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
                self._warnings.append(Remark("too many gaps", cause, remedy, self.points.origin))
                return found
            count *= GROWTH
        return answer(self.drawn(self.gaps[within_reach if len(within_reach) else [0]]), self.gaps[:0])[0]

    def warnings(self) -> list[Remark]:
        """The warnings about limits that the answers so far have met, and the model's warnings about these gaps."""
        spans = self.edges[self.gaps], self.edges[self.gaps + 1]
        return self._warnings + self.model.warnings_about_steps_in(*spans) + self.model.warnings_about_times(*spans)

    @cached_property
    def best_reading(self) -> tuple[float, float]:
        """The time and value of the stretch's most extreme reading: the first if there is a tie, or NaN if none.

        A running mean has no readings of its own.
        """
        t, x = self.points.t[self.stretch.readings], self.points.x[self.stretch.readings]
        if not len(x) or self.question.running:
            return nan, nan
        best = x.argmax() if self.question.maximum else x.argmin()
        return float(t[best]), float(x[best])

    @cached_property
    def laws(self) -> "ExactExtreme | None":
        """The exact laws of the extreme, or None. They are skipped if there are shared paths, which are quicker."""
        if self._shared_paths is not None or len(self.stretch.spans) > 1:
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

    def highest_density_interval(self) -> tuple[float, float]:
        """The shortest interval that holds the extreme with the question's confidence."""
        confidence, maximum = self.question.confidence, self.question.maximum
        if self.laws:
            low, high = self.model.bounded(np.array(shortest_of_law(self.extreme.value, confidence))).tolist()
            return low, high
        # A reading with an error is no limit for the extreme.
        reading = nan if self.model.options.noise else self.best_reading[1]
        return shortest_of_draws(self.model.bounded(self._drawn_extreme.value.draws), confidence, reading, maximum)

    def chance_of_passing(self, level: float) -> float:
        if self.is_ruled_out(level):
            return 0.0
        level = self.to_pass(level)
        if self.laws:
            return float(self.laws.chance_of_passing(np.array(level)))

        # Averaging each path's conditional probability has less variance than counting the paths that pass.
        def stays_clear(steps: Steps) -> Floats:
            return np.asarray(np.prod(1 - passes(*steps.heights(level, self.question.maximum)), axis=0))

        blocks = self.scenarios(self.gaps) or self._drawn_extreme.blocks
        return blocks.mean(1 - blocks.fold(stays_clear, np.multiply))

    def to_pass(self, level: float) -> float:
        """The value that the series must reach to pass a level.

        A series that rests on its floor is not above it. So that level is passed only by a measurable amount, which is
        half the smallest difference between readings. Likewise for a ceiling.
        """
        floor, ceiling = self.model.options.bounds
        if level != (floor if self.question.maximum else ceiling):
            return level
        resolution = np.diff(np.union1d(self.points.x, [level])).min(initial=np.inf)
        return float(level + (resolution if self.question.maximum else -resolution) / 2)

    def is_ruled_out(self, level: float) -> bool:
        return self.model.options.rules_out(level, self.question.maximum)


def _smallest_first(values: Floats, count: int) -> Ints:
    """The positions of the `count` smallest values, in order. Ties go to the earlier position on every processor."""
    candidates = np.flatnonzero(values <= np.partition(values, count)[count])
    return candidates[np.argsort(values[candidates], kind="stable")[:count]]
