"""Draws paths in blocks, so that memory limits neither the length of the record nor the number of steps in a gap."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Paths, Steps
from bridgemin.errors import refusal
from bridgemin.models.base import ExactModel, Model
from bridgemin.models.facts import NO_TIMES
from bridgemin.options import Question
from bridgemin.progress import tracked
from bridgemin.remarks import DEMAND, Place

# The usual number of paths. A probability estimated from them has a standard error of about 0.009 at most.
PATHS = 3072
# The fewest paths that must lie outside an interval. A high confidence therefore takes more paths.
PATHS_OUTSIDE = 30
HIGHEST_CONFIDENCE = 0.9999
# The most values in a block. Long paths are not cut but drawn fewer at a time, since the parts of a path are dependent.
VALUES_IN_A_BLOCK = 2**20
# The most steps in a block. Longer paths are cut into parts, which are independent given the path's parameters.
STEPS_IN_A_BLOCK = 2**16
# The most values that are kept for another pass. Larger draws are repeated from the same random numbers.
VALUES_KEPT = 2**23
STEPS_ON_A_CURVED_SCALE = 16


def stream(question: Question, purpose: str, at: float = 0.0) -> np.random.Generator:
    """A random generator for one purpose. Each has its own, so that one answer does not shift the next."""
    return np.random.default_rng([question.seed, *purpose.encode(), int(np.float64(at).view(np.uint64))])


def paths_needed(question: Question) -> int:
    if question.confidence > HIGHEST_CONFIDENCE:
        cause = f"must be at most {HIGHEST_CONFIDENCE} here, since this answer comes from drawn paths"
        raise refusal(DEMAND, cause, Place(key=("confidence",)))
    return max(PATHS, ceil(PATHS_OUTSIDE / (1 - question.confidence)))


class Block(NamedTuple):
    """The `steps` of some of the paths. They have a column for each path in the slice `paths`."""

    paths: slice
    steps: Steps


@dataclass(frozen=True)
class Blocks:
    """An iterable that yields the same blocks on every pass. The blocks of any one path come in order of time.

    `weights` has the probability of each path.
    """

    weights: Floats
    source: Callable[[], Iterator[Block]]

    def __iter__(self) -> Iterator[Block]:
        return self.source()

    def fold(self, of_block: Callable[[Steps], Floats], combine: np.ufunc = np.add) -> Floats:
        """Reduce each path to a number, or a column of them: `of_block` reduces one block, and `combine` joins two."""
        return _combined(((paths, of_block(steps)) for paths, steps in self), combine)

    def mean(self, of_paths: Floats) -> float:
        return float(np.average(of_paths, weights=self.weights))

    @classmethod
    def cut_from(cls, paths: Paths, edges: Floats, gaps: Ints) -> "Blocks":
        count = paths.y.shape[1]
        return cls(np.full(count, 1 / count), lambda: iter([Block(slice(0, count), paths.within(edges, gaps))]))

    @classmethod
    def drawn(
        cls,
        model: Model,
        edges: Floats,
        gaps: Ints,
        count: int,
        new_rng: Callable[[], np.random.Generator],
        also_at: Floats = NO_TIMES,
    ) -> "Blocks":
        """Draw `count` paths in these gaps, at the times that the model asks for and at the sorted times `also_at`."""
        steps = count_steps(model, edges[gaps], edges[gaps + 1], also_at)
        spans = spans_of(steps)
        width = max(1, VALUES_IN_A_BLOCK // max(min(int(steps.sum()), STEPS_IN_A_BLOCK), int(steps.max())))
        groups = [slice(first, min(first + width, count)) for first in range(0, count, width)]

        def source() -> Iterator[Block]:
            rng = new_rng()
            parameters = model.parameters(count, rng)
            for span, group in tracked(product(spans, groups), len(spans) * len(groups)):
                if group is groups[0]:
                    times = times_to_draw(model, edges[gaps[span]], edges[gaps[span] + 1], also_at)
                yield Block(group, model.draw(times, parameters[group], rng).within(edges, gaps[span]))

        return cls(np.full(count, 1 / count), source if steps.sum() * count > VALUES_KEPT else list(source()).__iter__)

    @classmethod
    def exact(cls, model: ExactModel, edges: Floats, gaps: Ints) -> "Blocks | None":
        """The model's few weighted scenarios, which give exact answers, or None if it has none for these gaps."""
        is_end = np.full(len(edges), False)
        is_end[gaps] = is_end[gaps + 1] = True
        weights = model.scenario_weights(edges[is_end])
        if weights is None:
            return None

        def source() -> Iterator[Block]:
            for start in range(0, len(gaps), STEPS_IN_A_BLOCK):
                span = gaps[start : start + STEPS_IN_A_BLOCK]
                paths = model.scenarios(edges[np.union1d(span, span + 1)])
                yield Block(slice(0, len(weights)), paths.within(edges, span))

        return cls(weights, source)


def _combined(of_blocks: Iterable[tuple[slice, Floats]], combine: np.ufunc) -> Floats:
    of_groups: dict[int, Floats] = {}
    for paths, found in of_blocks:
        of_groups[paths.start] = combine(of_groups[paths.start], found) if paths.start in of_groups else found
    return np.concatenate(list(of_groups.values()), axis=-1)


class Request:
    """A function to apply to each block of paths in some gaps. It waits until its result is first read.

    `serve` then applies it together with all the other waiting requests, so that the paths are drawn only once.
    """

    def __init__(
        self, of_block: Callable[[Steps], Any], gaps: Ints, also_at: Floats, weights: Floats, serve: Callable[[], None]
    ) -> None:
        self.gaps, self.also_at, self.weights = gaps, also_at, weights
        self._of_block, self._serve = of_block, serve
        self._found: list[tuple[slice, Any]] = []

    def apply(self, paths: slice, steps: Steps) -> None:
        if len(steps.gap):
            self._found.append((paths, self._of_block(steps)))

    def of_blocks(self) -> list[tuple[slice, Any]]:
        """The function's result for each block, with the paths of that block."""
        if not self._found:
            self._serve()
        return self._found

    def sums(self) -> Floats:
        """For each path, the sum of the results over its blocks."""
        return _combined(self.of_blocks(), np.add)

    def mean(self) -> float:
        return float(np.average(self.sums(), weights=self.weights))


def serve_together(requests: list[Request], drawn: Callable[[Ints, Floats, range], Blocks]) -> None:
    """Serve the requests from one draw of paths. `drawn` draws some gaps, further times and numbers of paths.

    A request for few gaps can afford more paths than one for many. So the first paths are drawn in the gaps of all
    the requests, and later paths only in the gaps of those that want more.
    """
    for first, last in pairwise([0, *sorted({len(request.weights) for request in requests})]):
        waiting = [request for request in requests if len(request.weights) >= last]
        gaps = np.unique(np.concatenate([request.gaps for request in waiting]))
        also_at = np.unique(np.concatenate([request.also_at for request in waiting]))
        for paths, steps in drawn(gaps, also_at, range(first, last)):
            for request in waiting:
                own = steps if len(request.gaps) == len(gaps) else steps.only(np.isin(steps.gap, request.gaps))
                request.apply(slice(first + paths.start, first + paths.stop), own)


def spans_of(steps: Ints) -> list[slice]:
    """Split the gaps, given the number of `steps` in each, into consecutive runs of about STEPS_IN_A_BLOCK steps."""
    firsts = np.flatnonzero(np.diff((steps.cumsum() - steps) // STEPS_IN_A_BLOCK, prepend=-1)).tolist()
    return list(map(slice, firsts, [*firsts[1:], len(steps)]))


def count_steps(model: Model, start: Floats, end: Floats, also_at: Floats = NO_TIMES) -> Ints:
    """An upper bound on the number of steps into which `times_to_draw` cuts each gap."""
    within = (times.searchsorted(end) - times.searchsorted(start, "right") for times in (model.facts.turns, also_at))
    return np.asarray(model.steps_in(start, end) + sum(within))


def times_to_draw(model: Model, start: Floats, end: Floats, also_at: Floats = NO_TIMES) -> Floats:
    """The times at which to draw in these gaps: the ends of the model's equal steps, its `turns`, and `also_at`."""
    steps = model.steps_in(start, end)
    gap = np.repeat(np.arange(len(steps)), steps)
    within = np.arange(len(gap)) - (steps.cumsum() - steps)[gap]
    turns = np.concatenate(
        [times[slice(*times.searchsorted([start[0], end[-1]]))] for times in (model.facts.turns, also_at)]
    )
    turns = turns[start[end.searchsorted(turns)] < turns]
    return np.union1d(np.append(end, turns), start[gap] + (end - start)[gap] * within / steps[gap])


def times_for_curved_scale(model: Model, start: Floats, end: Floats) -> Floats:
    """Further times for an area, in gaps that are one long step although a logarithm or a bound bends the values."""
    if model.facts.is_fine or not (model.options.log or np.isfinite(model.options.bounds).any()):
        return NO_TIMES
    return inner_times(start, end, STEPS_ON_A_CURVED_SCALE)


def inner_times(start: Floats, end: Floats, steps: int) -> Floats:
    """The times that cut each interval into this many equal steps."""
    return np.asarray(start[:, None] + np.outer(end - start, np.arange(1, steps) / steps)).ravel()
