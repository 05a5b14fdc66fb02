"""What a model can report about a series, beyond its variance."""

from typing import NamedTuple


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
