"""Whether and for how long a Brownian bridge of unit length and variance stays in a range. Inputs are arrays."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Bools, Floats
from bridgemin.readings.paths.levels import OUT_OF_REACH, draw_share_below, mean_share_below, passes

# The narrowest range in which a bridge can stay. For a width w the probability is about exp(-pi^2/(2 w^2)), so for a
# narrower range it is under 1e-12 and is taken to be 0.
NARROWEST_KEPT = 0.4
# A bridge is taken to pass at most one level if the product of its two probabilities of passing is under RARELY_BOTH.
RARELY_BOTH = 1e-3
# The most times that a bridge is halved. Even for a very narrow range, the drawn share then has 90% of its variance.
MOST_HALVINGS = 7


class Room(NamedTuple):
    """The distances of a bridge's two ends above the lower level (a and b) and below the upper level (c and d)."""

    a: Floats
    b: Floats
    c: Floats
    d: Floats

    def where(self, chosen: Bools) -> "Room":
        return Room(*(distances[chosen] for distances in self))


def stays_within(room: Room) -> Floats:
    """The chance of touching neither level, by the method of images. With the width w = a + c, it is

        the sum over all whole k of  exp(-2kw(kw + b - a)) - exp(-2(a + kw)(b + kw)).

    The terms are written in the distances to both levels, so that one level may be very far away.
    """
    possible = (np.minimum.reduce(room) > 0) & (room.a + room.c > NARROWEST_KEPT)
    a, b, c, d = room.where(possible)
    width, total = a + c, np.ones(len(a))
    live, k = np.arange(len(a)), 0
    while len(live):
        w, shift = width[live], k * width[live]
        for left, right in ((a, b), (c, d)):
            total[live] -= np.exp(-2 * (left[live] + shift) * (right[live] + shift))
        for left, right in ((c, b), (a, d)):
            total[live] += np.exp(-2 * (shift + w) * (shift + left[live] + right[live]))
        k += 1
        live = live[2 * (k * w) ** 2 < OUT_OF_REACH]
    chance = np.zeros(room.a.shape)
    chance[possible] = np.clip(total, 0, 1)
    return chance


def mean_share_within(room: Room) -> Floats:
    return np.asarray(np.maximum(1 - mean_share_below(room.a, room.b) - mean_share_below(room.c, room.d), 0))


def draw_share_within(room: Room, rng: np.random.Generator, halvings: int = MOST_HALVINGS) -> Floats:
    """A draw of the share of its time that the bridge spends in the range.

    If the bridge passes at most one level, this is 1 minus exact draws of the shares beyond each level. Otherwise those
    shares are dependent, so it is halved at a drawn midpoint. After the last halving, each piece gives its mean share.
    """
    if not halvings:
        return mean_share_within(room)
    may_pass_both = passes(room.a, room.b) * passes(room.c, room.d) > RARELY_BOTH
    share = np.empty(room.a.shape)
    a, b, c, d = room.where(~may_pass_both)
    share[~may_pass_both] = np.maximum(1 - draw_share_below(a, b, rng) - draw_share_below(c, d, rng), 0)
    if may_pass_both.any():
        # Each half has the sd 1/sqrt(2), which becomes the new unit. In the old unit, the midpoint has the sd 1/2.
        a, b, c, d = (sqrt(2) * distances for distances in room.where(may_pass_both))
        deviation = rng.standard_normal(len(a)) / sqrt(2)
        above, below = (a + b) / 2 + deviation, (c + d) / 2 - deviation
        first, second = Room(a, above, c, below), Room(above, b, below, d)
        share[may_pass_both] = sum(draw_share_within(half, rng, halvings - 1) for half in (first, second)) / 2
    return share
