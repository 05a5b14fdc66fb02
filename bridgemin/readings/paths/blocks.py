"""Draws paths in blocks, so that memory limits neither the length of the record nor the number of steps in a gap."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Paths, Steps
from bridgemin.errors import refusal
from bridgemin.models.base import Model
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
# The most values that are kept for the next question. Larger draws are repeated from the same random numbers.
VALUES_KEPT = 2**23
STEPS_ON_A_CURVED_SCALE = 16
NO_TIMES = np.empty(0)


def stream(question: Question, purpose: str, at: float = 0.0) -> np.random.Generator:
    """A random generator for one purpose. Each has its own, so that an added question changes no other answer."""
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
        of_groups: dict[int, Floats] = {}
        for paths, steps in self:
            found = of_block(steps)
            of_groups[paths.start] = combine(of_groups[paths.start], found) if paths.start in of_groups else found
        return np.concatenate(list(of_groups.values()), axis=-1)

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
    def exact(cls, model: Model, edges: Floats, gaps: Ints) -> "Blocks | None":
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


def spans_of(steps: Ints) -> list[slice]:
    """Split the gaps, given the number of `steps` in each, into consecutive runs of about STEPS_IN_A_BLOCK steps."""
    firsts = np.flatnonzero(np.diff((steps.cumsum() - steps) // STEPS_IN_A_BLOCK, prepend=-1)).tolist()
    return list(map(slice, firsts, [*firsts[1:], len(steps)]))


def count_steps(model: Model, start: Floats, end: Floats, also_at: Floats = NO_TIMES) -> Ints:
    """An upper bound on the number of steps into which `times_to_draw` cuts each gap."""
    within = (times.searchsorted(end) - times.searchsorted(start, "right") for times in (model.turns, also_at))
    return np.asarray(model.steps_in(start, end) + sum(within))


def times_to_draw(model: Model, start: Floats, end: Floats, also_at: Floats = NO_TIMES) -> Floats:
    """The times at which to draw in these gaps: the ends of the model's equal steps, its `turns`, and `also_at`."""
    steps = model.steps_in(start, end)
    gap = np.repeat(np.arange(len(steps)), steps)
    within = np.arange(len(gap)) - (steps.cumsum() - steps)[gap]
    turns = np.concatenate([times[slice(*times.searchsorted([start[0], end[-1]]))] for times in (model.turns, also_at)])
    turns = turns[start[end.searchsorted(turns)] < turns]
    return np.union1d(np.append(end, turns), start[gap] + (end - start)[gap] * within / steps[gap])


def times_for_curved_scale(model: Model, start: Floats, end: Floats) -> Floats:
    """Further times for an area, in gaps that are one long step although a logarithm or a bound bends the values."""
    # A model that learns more than a variance cuts its gaps into steps itself.
    if model.traits is not None or not (model.options.log or np.isfinite(model.options.bounds).any()):
        return NO_TIMES
    fractions = np.arange(1, STEPS_ON_A_CURVED_SCALE) / STEPS_ON_A_CURVED_SCALE
    return np.asarray(start[:, None] + np.outer(end - start, fractions)).ravel()
