"""A question put to a model. This is the seam between them: it uses a law where there is one, and otherwise paths."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bridgemin.analysis.extremes import DrawnExtreme, Extreme
from bridgemin.analysis.models.base import Model, Outline
from bridgemin.analysis.stretch import Stretch
from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.levels import OUT_OF_REACH, passes
from bridgemin.core.paths.steps import Paths, Steps
from bridgemin.options import Question

if TYPE_CHECKING:
    from bridgemin.analysis.exact.extreme import ExactExtreme

# A chance that is counted from this many paths has a standard error of at most 0.009.
PATHS = 3072
# A stretch of up to this many gaps is drawn whole. In a longer one, each question draws those that matter to it.
MOST_GAPS = 256
# If the remotest quarter of those has more than this chance of the extreme, too few were drawn.
MOST_CHANCE_OF_REMOTEST = 0.04


def stream(question: Question, purpose: str, at: float = 0.0) -> np.random.Generator:
    """Each purpose has its own random numbers, so that asking one thing more changes no other answer."""
    return np.random.default_rng([question.seed, *purpose.encode(), int(np.float64(at).view(np.uint64))])


class Inquiry:
    """Its gaps lie between the `edges`, which are the ends of the stretch and the readings within it.

    Neighbouring stretches can share `paths`, drawn for all their edges at once.
    """

    def __init__(self, model: Model, question: Question, stretch: Stretch | None = None, paths: Paths | None = None):
        self.model = model
        self.question = question
        self.stretch = stretch or Stretch.of(model.points, question)
        self.points = self.stretch.points
        self.edges = self.stretch.edges()
        self._shared_paths = paths

    @cached_property
    def gaps(self) -> Ints:
        return np.arange(len(self.edges) - 1)

    @cached_property
    def laws(self) -> "ExactExtreme | None":
        """The exact laws of the extreme. With paths at hand, they would take longer than they are worth."""
        if self._shared_paths is not None:
            return None
        return self.model.exact_extreme(self.question.maximum, self.stretch.since, self.stretch.until)

    @cached_property
    def extreme(self) -> Extreme:
        """Before the bounds cut it off."""
        rng = self.stream("extreme")
        return self.laws or DrawnExtreme(self.contenders, len(self.gaps), self.question.maximum, rng)

    def extreme_quantiles(self, shares: Floats | list[float]) -> Floats:
        return np.asarray(self.model.bounded(self.extreme.value.ppf(shares)))

    def chance_of_passing(self, level: float) -> float:
        if self.is_ruled_out(level):
            return 0.0
        if self.laws:
            return float(self.laws.chance_of_passing(np.array(level)))
        # A formula's mean over the paths has less noise than a count of those that pass.
        steps = (self.is_short and self.scenarios(self.gaps)) or self.contenders
        stays_clear = np.prod(1 - passes(*steps.heights(level, self.question.maximum)), axis=0)
        return float(np.average(1 - stays_clear, weights=steps.weights))

    def is_ruled_out(self, level: float) -> bool:
        """Whether a bound, or the logarithm, keeps the series from passing a level."""
        floor, ceiling = self.model.options.bounds
        if self.question.maximum:
            return level >= ceiling
        return level <= floor or (self.model.options.log and level <= 0)

    def stream(self, purpose: str, level: float = 0.0) -> np.random.Generator:
        return stream(self.question, f"{purpose} {level!r}", self.stretch.since)

    @cached_property
    def paths(self) -> Paths:
        """Over the whole stretch. On a long one, ask for the steps of some gaps instead."""
        return self._shared_paths or self.model.draw(self.edges, PATHS, self.stream("paths"))

    def drawn(self, gaps: Ints, count: int = PATHS) -> Steps:
        """Drawn paths in these gaps. Those of a short stretch are the same for every question."""
        if self.is_short:
            return self.paths.within(self.edges, gaps)
        return self.model.draw(self._ends_of(gaps), count, self.stream("paths")).within(self.edges, gaps)

    def scenarios(self, gaps: Ints) -> Steps | None:
        """A few weighted paths in these gaps that give exact answers, if the model has such."""
        paths = self.model.scenarios(self._ends_of(gaps))
        return paths.within(self.edges, gaps) if paths else None

    def _ends_of(self, gaps: Ints) -> Floats:
        return self.edges[np.union1d(gaps, gaps + 1)]

    @cached_property
    def outline(self) -> Outline | None:
        return self.model.outline(self.edges) if len(self.edges) > MOST_GAPS + 1 else None

    @property
    def is_short(self) -> bool:
        return self.outline is None

    @cached_property
    def contenders(self) -> Steps:
        """Drawn paths in the gaps that may hold the extreme."""
        if self.outline is None:
            return self.drawn(self.gaps)
        return self.drawn(likeliest(self._remoteness_from_extreme))

    @cached_property
    def _remoteness_from_extreme(self) -> Floats:
        assert self.outline is not None
        # The outline only guesses at the two ends of the stretch, which need not be readings.
        centre, _, slack = self.outline
        surely_reached = centre[1:-1].max() - slack if self.question.maximum else centre[1:-1].min() + slack
        return self.remoteness(float(self.model.scale.values(surely_reached)), touching=False)

    def has_too_many_contenders(self) -> bool:
        """If the remotest of the gaps that were drawn often hold the extreme, those that were not drawn would too."""
        if self.laws or self.outline is None:
            return False
        drawn = np.unique(self.contenders.gap)
        remotest = drawn[np.argsort(self._remoteness_from_extreme[drawn])[-MOST_GAPS // 4 :]]
        return len(drawn) == MOST_GAPS and bool(self.extreme.chances[remotest].sum() > MOST_CHANCE_OF_REMOTEST)

    def heights(self, level: float) -> Floats:
        """For a long stretch: how far the outline is short of a level at each edge."""
        assert self.outline is not None
        short = self.outline.centre - self.model.scale.of(level)
        return np.asarray(-short if self.question.maximum else short)

    def remoteness(self, level: float, touching: bool) -> Floats:
        """For a long stretch: each gap is past a level, or `touching` it, with a chance under exp(-this)."""
        assert self.outline is not None
        heights, (_, sd, slack) = self.heights(level), self.outline
        if touching:
            clear = np.sign(heights) * np.maximum(np.abs(heights) - slack, 0)
        else:
            clear = np.maximum(heights - slack, 0)
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            remoteness = np.nan_to_num(2 * (clear[:-1] / sd) * (clear[1:] / sd))
            # Of the gaps that may well be past it, those that reach furthest come first.
            furthest = np.minimum(heights[:-1], heights[1:]) - slack - sd
            remoteness = np.where(remoteness > 0, remoteness, np.minimum(furthest, 0))
        remoteness[[0, -1]] = -np.inf
        return remoteness


def likeliest(remoteness: Floats) -> Ints:
    """The gaps that are within reach, in the order of time. If there are too many to draw, the nearest."""
    near = np.flatnonzero(remoteness < OUT_OF_REACH)
    if len(near) <= MOST_GAPS:
        return near
    return np.sort(near[np.argpartition(remoteness[near], MOST_GAPS)[:MOST_GAPS]])
