"""What a model states about itself and its paths, and what it has learned about the series."""

from math import inf, nan
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.series.lengths import Length

NO_TIMES = np.empty(0)


class Swing(NamedTuple):
    """A cycle, and how far it goes either way in the values' units: the height of a sine with the same variance."""

    period: float
    height: float


class Following(NamedTuple):
    """How far the series moves for each 1 of the guide, and the share of its steps' variance that this explains."""

    slope: float
    share: float


class Jump(NamedTuple):
    """A jump of this size, in the values' units, at some time from `start` to `end`."""

    start: float
    end: float
    size: float


class Likeness(NamedTuple):
    """An example that the series is taken to move like, and how many gaps like a usual one it has.

    `name` is None if the example is the rest of the record.
    """

    name: str | None
    gaps: int


class Traits(NamedTuple):
    """Times are in units of t. Each trait is empty unless the readings show it.

    Attributes:
        pull: The time over which a departure from the mean, apart from the cycles, falls to 1/e of itself.
        side: 1 if the series moves more where it is higher, and -1 if it does where it is lower.
        following: If there is a guide. The swings and the pull are then those of what it leaves unexplained.
        jumps: The jumps, which the other traits leave out.
    """

    swings: list[Swing]
    pull: float | None
    side: int
    following: Following | None
    jumps: list[Jump]
    likeness: Likeness | None = None


class Facts(NamedTuple):
    """What a model states, so that no question has to ask what kind of model it is.

    Attributes:
        span: The first and the last time of the record, which is the stretch that is asked about by default.
        limits: The first and the last time at which the paths exist. A longer stretch is cut to them.
        subject: What the paths are of, with {} for the name of the series.
        headings: The sentences that a reader needs in order to understand any answer.
        has_readings: Whether the readings are values of the paths, up to their noise. A running mean has none.
        holds_values: Whether the paths stand still on each step, and move only by jumps.
        turns: The sorted times between readings at which paths may jump or turn a corner. They are always drawn there.
        outages: A row (start, end) for each time in which nothing was recorded. By default these are the long gaps.
        period: The length of the periods whose means the values are, if they are means.
        is_fine: Whether `steps_in` cuts every gap into steps that are short enough for a curved scale.
        may_repeat_daily: Whether it looks for a daily cycle, and so has to guess at any hours that are never read.
        sigma2: The one number that stands for the model's roughness in tables, per unit of t.
        origin: How that number was found, as in "estimated from 15 points". It is empty if it was given.
        traits: What it has learned beyond a variance, if anything.
        guide: The times and values of a guide that it follows, rescaled to the series' range, with NaN in each hole.
    """

    span: tuple[float, float]
    limits: tuple[float, float] = (-inf, inf)
    subject: str = "{}"
    headings: tuple[str, ...] = ()
    has_readings: bool = True
    holds_values: bool = False
    turns: Floats = NO_TIMES
    outages: Floats | None = None
    period: Length | None = None
    is_fine: bool = False
    may_repeat_daily: bool = False
    sigma2: float = nan
    origin: str = ""
    traits: Traits | None = None
    guide: tuple[Floats, Floats] | None = None
